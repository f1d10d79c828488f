//! Windows, triggers and filters.

use crate::common::Scratch;
use crate::dump::Dump;
use crate::{CHIPS, cycle_ps, run, traced};

const ONE_PORT: &str = "trap.toml chip.parallelism=one-port";
/// Of that chip, in picoseconds.
const CLOCK: u64 = 300_000;
const CONVERGENCE: u64 = 20 * CLOCK;

#[test]
fn a_window_equals_the_same_stretch_of_the_whole_dump() {
    for chip in CHIPS {
        let (report, whole) = traced(chip, "");
        let total = report["clock_cycles"].as_u64().unwrap();
        // Neighbouring starts fall in different steps, stalls and cascades.
        let starts = [2, total / 3, total - 1, total].into_iter().chain(total / 2..total / 2 + 6);
        for first in starts {
            let window = format!("--window {first}..{}clocks", first + 25);
            let (_, part) = traced(chip, &window);
            assert_eq!(part.time, (first - 1) * cycle_ps(&report)..total.min(first + 25) * cycle_ps(&report));
            part.assert_is_part_of(&whole, &format!("{chip} {window}"));
        }
        for stretch in ["--window 7..9convergence", "--trigger learning:3", "--trigger end --before 3clocks"]
        {
            traced(chip, stretch).1.assert_is_part_of(&whole, &format!("{chip} {stretch}"));
        }
    }
}

#[test]
fn each_measure_finds_its_clock_cycles() {
    let end = traced(ONE_PORT, "").1.time.end;
    let windows = [
        ("--window 3..4convergence", 2 * CONVERGENCE..4 * CONVERGENCE),
        ("--window 7clocks", 6 * CLOCK..7 * CLOCK),
        ("--window 0.6us..1.5us", 2 * CLOCK..5 * CLOCK),
        ("--window 599ns..1501ns", CLOCK..6 * CLOCK),
        ("--window 80..convergence", 79 * CONVERGENCE..end),
        ("--trigger end --before 2convergence", end - 2 * CONVERGENCE..end),
        ("--trigger end --before 1s", 0..end),
    ];
    for (window, time) in windows {
        assert_eq!(traced(ONE_PORT, window).1.time, time, "{window}");
    }
}

#[test]
fn a_trigger_fires_in_the_clock_cycle_of_its_event() {
    let chip = "trap.toml chip.parallelism=one-port memory.weight_bits=2 timing.learn_clocks=3 \
                analogue.noise=0.01 run.max_convergence_cycles=100";
    let (_, whole) = traced(chip, "");
    let nth =
        |signal, n: usize| whole.clocks().into_iter().filter(|&time| whole.is_high(signal, time)).nth(n - 1);
    for (trigger, fired) in
        [("learning:3", nth("learning.enable", 3)), ("saturation:2", nth("learning.saturated", 2))]
    {
        let (_, part) = traced(chip, &format!("--trigger {trigger} --before 5clocks --after 600ns"));
        assert_eq!(part.time, fired.unwrap() - 4 * CLOCK..fired.unwrap() + 3 * CLOCK, "{trigger}");
    }
    let (report, part) = traced(ONE_PORT, "--trigger violations:0 --before 1convergence --after 0clocks");
    assert_eq!(part.time.end, (report["convergence_cycles"].as_u64().unwrap() - 1) * CONVERGENCE);
}

#[test]
fn the_end_of_a_run_too_long_to_tick_through_is_reached() {
    let chip = "one-port.toml problem.compatibility=0.7 run.max_convergence_cycles=5000";
    let (report, dump) = traced(chip, "--trigger end --before 100clocks");
    assert_eq!(report["clock_cycles"], 5000 * 28_730);
    assert_eq!(dump.time, (5000 * 28_730 - 100) * CLOCK..5000 * 28_730 * CLOCK);
    assert_eq!(dump.number("violations", dump.time.end).unwrap(), report["violations"]);
}

#[test]
fn filters_leave_out_signals_and_change_no_others() {
    let (_, whole) = traced("queens.toml", "");
    let (_, some) = traced("queens.toml", "--clusters q{2..3},q7");
    assert_eq!(some.scopes("clusters"), ["q2", "q3", "q7"]);
    assert_eq!(some.scopes("columns"), ["column_1", "column_2", "column_6"]);
    let touches = |scope: &&str| ["q2_", "q3_", "q7_"].iter().any(|end| scope.contains(end));
    assert_eq!(
        some.scopes("connections"),
        whole.scopes("connections").into_iter().filter(touches).collect::<Vec<_>>()
    );
    assert!(some.signals.iter().all(|(name, changes)| whole.changes(name) == changes));

    let has = |dump: &Dump| {
        ["controller.phase", "clusters.q1.state", "memory.read", "columns.column_0.winner"]
            .map(|name| dump.signals.contains_key(name))
    };
    assert_eq!(has(&whole), [true; 4]);
    assert_eq!(has(&traced("queens.toml", "--detail clusters").1), [true, true, false, false]);
    assert_eq!(has(&traced("queens.toml", "--detail controller").1), [true, false, false, false]);
}

#[test]
fn the_config_holds_trace_settings_and_flags_replace_them() {
    let scratch = Scratch::new();
    let problem = "[problem]\nkind = \"queens\"\nvariables = 8\n[chip]\ncolumns = 1\n";
    let trace =
        "[trace]\nvcd = \"a.vcd\"\ntrigger = \"end\"\nbefore = \"3 clock cycles\"\nclusters = [\"q2\"]\n";
    scratch.write("sub/run.toml", format!("{problem}{trace}"));
    scratch.genet(&["run", "sub/run.toml"]).ok();
    let dump = Dump::read(&scratch.path("sub/a.vcd"));
    assert_eq!((dump.clocks().len(), dump.scopes("clusters")), (3, vec!["q2"]));
    scratch.genet(&["run", "sub/run.toml", "--window", "..5clocks", "--vcd", "b.vcd"]).ok();
    assert_eq!(Dump::read(&scratch.path("b.vcd")).time, 0..5 * CLOCK);
}

#[test]
fn a_failed_run_suggests_a_command_that_traces_it() {
    let saturating = "full.toml memory.weight_bits=2 problem.compatibility=0.6 run.max_convergence_cycles=60";
    for (chip, trigger) in
        [("oscillator.toml", "end"), ("trap.toml memory.weight_bits=1", "end"), (saturating, "saturation")]
    {
        let scratch = Scratch::new();
        let report = run(&scratch, chip, "").exits(1).stdout;
        let command = report.lines().find_map(|line| line.strip_prefix("Trace")).unwrap();
        assert!(command.contains(&format!("--trigger {trigger}")), "{command}");
        scratch.genet(&command.split_whitespace().skip(1).collect::<Vec<_>>()).exits(1);
        assert!(!Dump::read(&scratch.path("why.vcd")).clocks().is_empty());
    }
}

#[test]
fn a_stretch_that_the_run_lacks_gives_a_warning_and_no_file() {
    let scratch = Scratch::new();
    run(&scratch, "trap.toml", "--vcd a.vcd --window 1..2s")
        .ok()
        .warns(&["ended before the window", "84 clock cycles"]);
    run(&scratch, "trap.toml", "--vcd a.vcd --trigger saturation")
        .ok()
        .warns(&["never fired", "--trigger end"]);
    run(&scratch, "trap.toml run.deadline_ns=1", "--vcd a.vcd --plot a.svg")
        .exits(1)
        .warns(&["no clock cycle"]);
    assert_eq!(std::fs::read_dir(scratch.root()).unwrap().count(), 1, "only the plot");
}

#[test]
fn what_cannot_apply_is_refused_before_the_run() {
    let refusals = [
        ("--window 1..5clocks", "add --vcd"),
        ("--vcd a.vcd --window 1..5", "100..200clocks"),
        ("--vcd a.vcd --trigger learn", "learning:3"),
        ("--vcd a.vcd --before 5clocks", "needs a trigger"),
        ("--vcd a.vcd --trigger end --after 5clocks", "nothing follows"),
        ("--vcd a.vcd --trigger end --before 0clocks", "nothing to dump"),
        ("--vcd a.vcd --trigger end --set trace.window=1..5clocks", "keep one"),
        ("--vcd a.vcd --clusters A,Z", "no variable is called `Z`"),
        ("--vcd a.vcd --clusters A --detail controller", "has no clusters"),
        ("--vcd a.vcd --max-megabytes 0", "above 0"),
        ("--vcd a.fst", "end its name with .vcd"),
        ("--plot a.pdf", ".svg or .png"),
    ];
    for (args, cure) in refusals {
        run(&Scratch::new(), "trap.toml", args).refuses(&[cure]);
    }
}

#[test]
fn a_trigger_on_the_command_line_keeps_the_configs_stretch() {
    let scratch = Scratch::new();
    let trap = std::fs::read_to_string(crate::repo("configs/trap.toml")).unwrap();
    scratch.write("c.toml", trap + "\n[trace]\ntrigger = 'learning:2'\nbefore = '2clocks'\nafter = '1clock'");
    for (trigger, clocks) in [("learning:3", 3), ("end", 2)] {
        scratch.genet(&["run", "c.toml", "--vcd", "a.vcd", "--trigger", trigger]).ok();
        assert_eq!(Dump::read(&scratch.path("a.vcd")).clocks().len(), clocks);
    }
}

#[test]
fn what_a_dump_leaves_out_is_said() {
    let scratch = Scratch::new();
    run(&scratch, "one-port.toml", "--vcd a.vcd --trigger end --max-megabytes 0.2")
        .ok()
        .warns(&["misses the trigger in 3,160,300", "use --before"]);
    let tight = "full.toml problem.compatibility=0.7 run.max_convergence_cycles=150";
    run(&scratch, tight, "--vcd a.vcd --detail clusters").warns(&["only the first 1,000 weights"]);
    let few = run(&scratch, tight, "--vcd a.vcd --clusters x{0,1},x5");
    assert!(few.stderr.contains("Wrote") && !few.stderr.contains("warning"), "{}", few.stderr);
    run(&scratch, "trap.toml", "--vcd /dev/stdout").refuses(&["the report goes there too"]);
}
