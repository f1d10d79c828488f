//! The waveforms of a chip without a clock.

use crate::common::{Scratch, repo};
use crate::dump::Dump;
use crate::{run, traced};

pub const SETTLING: &str = "trap.toml chip.update=self-timed timing.wire_ns=7 timing.learn_ns=50 analogue.settling_ns=20 learning.decay_every=9";
const PLAIN: &str = "cryptarithm.toml chip.update=self-timed timing.wire_ns=7 learning.preset=robust";

#[test]
fn each_change_has_its_own_picosecond_and_arrives_a_wire_later() {
    for chip in [SETTLING, PLAIN] {
        let (report, dump) = traced(chip, "");
        let end = (report["time_ns"].as_f64().unwrap() * 1e3).round() as u64;
        assert_eq!((dump.time.clone(), dump.signals.contains_key("clk")), (0..end, false));
        let mut changes = 0;
        for name in dump.scopes("clusters") {
            let [own, arrived] =
                ["value", "arrived"].map(|it| &dump.changes(&format!("clusters.{name}.{it}"))[1..]);
            assert!(own.iter().map(|it| (it.0 + 7_000, &it.1)).eq(arrived.iter().map(|it| (it.0, &it.1))));
            assert!(own.iter().all(|it| !dump.is_high(&format!("clusters.{name}.no_change"), it.0 - 1)));
            assert_eq!(
                dump.number(&format!("clusters.{name}.value"), end),
                report["assignment"][name].as_u64()
            );
            changes += own.len() as u64;
        }
        assert_eq!(Some(changes), report["state_changes"].as_u64());
        assert_eq!(dump.number("controller.learning_cycles", end), report["learning_cycles"].as_u64());
        assert_eq!(Some(dump.real("learning.min_weight", end)), report["min_weight"].as_f64());
        assert!(dump.is_high("no_change", end) && dump.is_high("no_violation", end));
    }
}

#[test]
fn a_level_follows_its_exponential_and_the_wish_ends_where_it_crosses() {
    let scratch = Scratch::new();
    scratch.write(
        "pair.toml",
        "[problem]\nvariables = { A = '0..1', B = '0..1' }\nconstraints = ['A != B']\n[chip]\nupdate = 'self-timed'\n\
         [timing]\ncluster_delay_ns = [100, 170]\n[analogue]\nsettling_ns = 10\n[run]\ninitial = [0, 0]",
    );
    scratch.run("run pair.toml --vcd run.vcd").ok();
    let dump = Dump::read(&scratch.path("run.vcd"));
    let samples = &dump.changes("columns.column_1.level_0")[1..];
    assert!(samples.len() > 40 && samples.windows(2).all(|pair| pair[1].0 - pair[0].0 <= 1_250));
    for (time, level) in samples {
        let exact = -(-((time - 100_000) as f64) / 10_000.0).exp();
        assert!((level.parse::<f64>().unwrap() - exact).abs() < 1e-12, "at {time}");
    }
    let rises = |signal: &str| dump.changes(&format!("clusters.B.{signal}"))[1].0;
    assert_eq!(["no_change", "no_violation"].map(rises), [102_877, 106_932]);
}

#[test]
fn a_window_or_a_trigger_gives_a_part_of_the_whole_in_either_format() {
    let (report, whole) = traced(PLAIN, "");
    let third = whole
        .changes("controller.learning_cycles")
        .iter()
        .find(|it| whole.number("controller.learning_cycles", it.0) >= Some(3));
    let third = third.unwrap().0;
    for (flags, time) in [
        ("--window 500ns..1.5us", 500_000..1_500_000),
        ("--trigger learning:3 --before 100ns --after 50ns", third - 100_000..third + 50_000),
        ("--trigger end", whole.time.end - 8 * 307_000..whole.time.end),
    ] {
        let scratch = Scratch::new();
        let traced = run(&scratch, PLAIN, &format!("--json --vcd run.vcd --fst run.fst {flags}")).json();
        let [vcd, fst] = ["run.vcd", "run.fst"].map(|name| Dump::read(&scratch.path(name)));
        assert_eq!((&vcd.time, &traced["time_ns"]), (&time, &report["time_ns"]), "{flags}");
        assert!(vcd == fst, "{flags}");
        vcd.assert_is_part_of(&whole, flags);
    }
    let scratch = Scratch::new();
    run(&scratch, PLAIN, "--vcd run.vcd --window 1..5clocks").refuses(&["has none", "10us..20us"]);
    run(&scratch, PLAIN, "--vcd run.vcd --window 1ms..").ok().warns(&["ended before the window"]);
}

#[test]
fn a_dump_stops_within_its_size() {
    let scratch = Scratch::new();
    run(&scratch, SETTLING, "--vcd run.vcd --max-megabytes 0.03").ok().warns(&["the dump stops at"]);
    assert!((20_000..=30_000).contains(&scratch.read("run.vcd").len()));
    assert!(Dump::read(&scratch.path("run.vcd")).time.end > 0);
}

#[test]
fn the_suggested_trace_opens_on_the_pair_that_is_locked() {
    let scratch = Scratch::new();
    let chip =
        format!("{} --set timing.jitter=0 --set run.max_state_changes=5000", repo("configs/self-timed.toml"));
    let text = scratch.bash(&format!("genet run {chip}")).exits(1).stdout;
    let row = |label: &str| text.lines().find_map(|line| line.strip_prefix(label)).unwrap().trim();
    let (one, other) = row("Locked").split_once(" with ").unwrap();
    scratch.bash(row("Trace")).exits(1);
    let (dump, layout) = (Dump::read(&scratch.path("why.vcd")), scratch.read("why.gtkw"));
    let [first, second] = [one, other].map(|name| &dump.changes(&format!("clusters.{name}.state"))[1..]);
    assert!(
        first.len() >= 10
            && first.iter().filter(|it| second.iter().any(|other| other.0.abs_diff(it.0) <= 15_000)).count()
                >= 9
    );
    let groups: Vec<_> = layout.lines().filter(|line| line.starts_with('-') && line.len() > 1).collect();
    let after_controller = groups.iter().rposition(|&title| title == "-Controller").unwrap() + 1;
    assert_eq!(groups[after_controller], format!("-Locked: {one} with {other}"));
}
