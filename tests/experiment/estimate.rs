use serde_json::{Value, json};

use crate::bench;
use crate::common::{Row, Scratch, column, genet, numbers, repeatable, repo};

const MEMORY: &str = "--set memory.latency_ns=45 --set memory.bus_bits=256 --set memory.count_load=true \
                      --set chip.columns=4 --set timing.learn_clocks=3";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// Holds `genet run`, with a listed run's seeds and cycle time, to that run's figures.
fn assert_replays(scratch: &Scratch, settings: &str, row: &Row) {
    let mut line = format!("run small.toml --json {settings} --seed {}", row["seed"]);
    line += &format!(" --set problem.seed={} --set timing.cycle_ns={}", row["problem_seed"], row["cycle_ns"]);
    if !row["die_seed"].is_empty() {
        line += &format!(" --set run.die_seed={}", row["die_seed"]);
    }
    let report = scratch.run(&line).json();
    assert_eq!(report["outcome"], row["outcome"], "{line}");
    for field in ["convergence_cycles", "learning_cycles", "clock_cycles", "time_ns"] {
        assert_eq!(number(&report[field]), row[field].parse::<f64>().unwrap(), "{field} of {line}");
    }
}

#[test]
fn the_papers_problem_takes_about_31_microseconds() {
    let line = "estimate configs/full.toml --cycle-ns 10,300,1000 --instances 20 --trials 50 --json";
    let report = genet(&line.split(' ').collect::<Vec<_>>()).ok().json();
    assert_eq!((&report["runs"], &report["solved"]), (&json!(1000), &json!(1000)));
    let mean = number(&report["total_convergence_cycles"]) / 1000.0;
    assert_eq!(number(&report["convergence_cycles"]["mean"]), mean);
    for (latency, cycle) in report["latencies"].as_array().unwrap().iter().zip([10.0, 300.0, 1000.0]) {
        assert!((number(&latency["time_ns"]["mean"]) / (mean * cycle) - 1.0).abs() < 1e-12);
    }
    let time = &report["latencies"][1]["time_ns"];
    assert!((27e3..35e3).contains(&number(&time["mean"])), "{time}");
    assert!(number(&time["mean_ci95"][0]) < 30.9e3 && 30.9e3 < number(&time["mean_ci95"][1]), "{time}");
}

#[test]
fn threads_and_a_saved_report_change_nothing() {
    let scratch = bench();
    let flags = "--instances 3 --trials 40 --cycle-ns 0.5,7 --deadline 20ns --parallelisms";
    let [one, three] = [1, 3].map(|threads| {
        scratch
            .run(&format!("estimate small.toml {flags} --threads {threads} --csv {threads}.csv --json"))
            .ok()
    });
    assert_eq!(repeatable(one.json()), repeatable(three.json()));
    assert_eq!(scratch.read("1.csv"), scratch.read("3.csv"));
    scratch.write("saved.json", &one.stdout);
    assert_eq!(repeatable(scratch.run("estimate saved.json --json").ok().json()), repeatable(one.json()));
}

#[test]
fn more_trials_and_instances_keep_the_runs_that_there_were() {
    let scratch = bench();
    scratch.run("estimate small.toml --instances 2 --trials 3 --csv few.csv").ok();
    scratch.run("estimate small.toml --instances 3 --trials 5 --csv more.csv").ok();
    let runs = |name| {
        let mut rows = scratch.table(name);
        rows.iter_mut().for_each(|row| row.retain(|name, _| name != "warnings"));
        rows
    };
    let more = runs("more.csv");
    assert!(runs("few.csv").iter().all(|row| more.contains(row)));
    scratch.run("estimate small.toml --instances 2 --trials 3 --csv other.csv --seed 2").ok();
    assert!(runs("other.csv").iter().all(|row| !more.contains(row)));
}

#[test]
fn listed_runs_replay_at_each_cycle_time() {
    let scratch = bench();
    for settings in [MEMORY, "--set run.deadline_ns=100"] {
        let flags = "--instances 2 --trials 2 --cycle-ns 10,44.999,45 --csv runs.csv";
        scratch.run(&format!("estimate small.toml {settings} {flags}")).ok();
        let rows = scratch.table("runs.csv");
        assert_eq!(rows.len(), 12);
        assert_ne!(rows[0]["clock_cycles"], rows[8]["clock_cycles"]);
        rows.iter().for_each(|row| assert_replays(&scratch, settings, row));
    }
}

#[test]
fn figures_follow_from_the_listed_runs() {
    let scratch = bench();
    let flags = "--trials 200 --set run.max_convergence_cycles=20 --deadline 3us --csv runs.csv";
    let report = scratch.run(&format!("estimate small.toml {flags} --json")).ok().json();
    let mut rows = scratch.table("runs.csv");
    assert_eq!(
        number(&report["total_convergence_cycles"]),
        numbers(&rows, "convergence_cycles").iter().sum::<f64>()
    );
    rows.retain(|row| row["outcome"] == "solved");
    let mut times = numbers(&rows, "time_ns");
    times.sort_by(f64::total_cmp);
    assert!((100..180).contains(&times.len()) && report["solved"] == times.len(), "{}", times.len());

    let within = |limit: f64| times.iter().filter(|&&time| time <= limit).count() as f64 / 200.0;
    let latency = &report["latencies"][0];
    assert_eq!(number(&latency["deadline_probability"]), within(3000.0));
    assert_eq!(number(&latency["time_ns"]["median"]), times[99]);
    for hidden in ["mean", "mean_ci95", "p90", "p99"] {
        assert_eq!(latency["time_ns"].get(hidden), Some(&Value::Null));
    }
    let tts = times.iter().map(|&t| t * 0.01_f64.ln() / (1.0 - within(t)).ln()).fold(f64::INFINITY, f64::min);
    assert!((number(&latency["tts99_ns"]) / tts - 1.0).abs() < 1e-9);
    scratch.run(&format!("estimate small.toml {flags}")).ok().says(&["at least 6 µs", "restarting every"]);
}

#[test]
fn the_confidence_decides_which_cycle_times_are_quick_enough() {
    let scratch = bench();
    let line = "estimate small.toml --trials 100 --cycle-ns 1,300 --deadline 6us";
    let verdicts = |confidence: &str| {
        let report = scratch.run(&format!("{line} --confidence {confidence} --json")).ok().json();
        [0, 1].map(|at| report["latencies"][at]["quick_enough"] == true)
    };
    assert_eq!([verdicts("0.3"), verdicts("0.99")], [[true, true], [true, false]]);
    scratch.run(line).ok().says(&["is met in at least 95% of the runs only with: 1 ns"]);
}

#[test]
fn with_no_success_every_figure_is_a_lower_bound() {
    let scratch = bench();
    let line =
        "estimate small.toml --trials 30 --set problem.compatibility=0.3 --set run.max_convergence_cycles=9";
    let report = scratch.run(&format!("{line} --json --plot none.svg")).ok().json();
    assert_eq!((&report["solved"], &report["latencies"][0]["tts99_ns"]), (&json!(0), &Value::Null));
    assert_eq!(report["convergence_cycles"]["median"], Value::Null);
    assert_eq!(report["convergence_cycles"]["at_least"]["median"], 9);
    assert!(!scratch.run(line).ok().says(&["30 limit", "at least 9"]).stdout.contains("unsatisfiable"));
}

#[test]
fn restarts_and_loading_cost_time() {
    let scratch = bench();
    let latency = |count_load: bool| {
        let flags = format!("--set memory.latency_ns=3000 --set memory.count_load={count_load}");
        let line =
            format!("estimate small.toml --trials 100 --set run.max_convergence_cycles=20 {flags} --json");
        scratch.run(&line).ok().json()["latencies"][0].take()
    };
    let (free, loaded) = (latency(false), latency(true));
    let [total, cutoff, tries] =
        ["tts99_ns", "tts99_cutoff_ns", "tts99_tries"].map(|field| number(&free[field]));
    // With no limit to the bus, a restart and a load each take one latency.
    assert!(tries > 1.0 && (total - tries * cutoff - (tries - 1.0) * 3000.0).abs() < 1e-6, "{free}");
    assert!((number(&loaded["tts99_ns"]) - total - 3000.0).abs() < 1e-6);
    assert_eq!(free["load_ns"], 3000);
}

#[test]
fn the_three_parallelisms_differ_in_clock_cycles_alone() {
    let report = bench().run("estimate small.toml --trials 20 --parallelisms --json").ok().json();
    let median = number(&report["convergence_cycles"]["median"]);
    let presets = report["parallelisms"].as_array().unwrap().iter();
    let clocks: Vec<f64> =
        presets.map(|chip| number(&chip["latencies"][0]["clock_cycles"]["median"]) / median).collect();
    assert_eq!(clocks, [1.0, 30.0, 30.0 * 29.0]);
}

#[test]
fn yield_counts_the_dies_whose_runs_succeed() {
    let (scratch, settings) =
        (bench(), "--set analogue.comparator_offset=0.25 --set run.max_convergence_cycles=300");
    let line = format!(
        "estimate small.toml {settings} --dies 30 --trials 4 --confidence 0.75 --csv runs.csv --json"
    );
    let report = scratch.run(&line).ok().json();
    let rows = scratch.table("runs.csv");
    let good = rows
        .chunks(4)
        .filter(|die| column(die, "outcome").iter().filter(|&&o| o == "solved").count() >= 3)
        .count();
    assert!((3..28).contains(&good) && report["good_dies"] == good, "{good}");
    let [low, high] = [0, 1].map(|end| number(&report["yield_ci95"][end]));
    assert!(low < number(&report["yield"]) && number(&report["yield"]) < high && high - low > 0.15);
    assert!(rows.chunks(4).all(|die| die.iter().all(|row| row["die_seed"] == die[0]["die_seed"])));
    rows.iter().step_by(23).for_each(|row| assert_replays(&scratch, settings, row));
}

#[test]
fn amplifiers_that_settle_are_simulated_at_each_cycle_time() {
    let (scratch, settings) = (bench(), "--set analogue.settling_ns=10 --set run.max_convergence_cycles=200");
    let line = format!("estimate small.toml {settings} --trials 3 --cycle-ns 1,300 --csv runs.csv");
    scratch.run(&line).ok().says(&["Each cycle time was simulated on its own"]);
    let rows = scratch.table("runs.csv");
    assert_ne!(column(&rows[..3], "convergence_cycles"), column(&rows[3..], "convergence_cycles"));
    rows.iter().for_each(|row| assert_replays(&scratch, settings, row));
}

#[test]
fn an_overconstrained_problem_gets_its_best_cost_and_a_plot_of_it() {
    let scratch = Scratch::new();
    // Four vertices, all joined, in two colours: two edges stay violated at best.
    scratch.write("k4.col", "p edge 4 6\ne 1 2\ne 1 3\ne 1 4\ne 2 3\ne 2 4\ne 3 4\n");
    let line =
        "estimate k4.col --set problem.colours=2 --trials 20 --set run.max_convergence_cycles=50 --json";
    let report = scratch.run(&format!("{line} --set run.keep_best=true --plot cost.svg")).ok().json();
    assert_eq!((&report["best_cost"]["lowest"], &report["solved"]), (&json!(2), &json!(0)));
    assert!(scratch.read("cost.svg").contains("mean best cost"));
    let report = scratch.run(&format!("{line} --set run.target_cost=2")).ok().json();
    assert_eq!((&report["outcomes"], &report["solved"]), (&json!({"target-reached": 20}), &json!(20)));
}

#[test]
fn what_cannot_apply_is_refused() {
    let scratch = bench();
    for (flags, words) in [
        ("--trials 0", "estimate.trials"),
        ("--trials -3", "estimate.trials"),
        ("--cycle-ns 10,0", "estimate.cycle_ns"),
        ("--deadline soon", "estimate.deadline_ns"),
        ("--threads 0", "--threads"),
        ("--trials 50000000 --instances 50000000", "the limit is 50,000,000"),
        ("--dies 5", "every die of this chip is the same"),
        ("--confidence 0.9", "add --deadline or --dies"),
        ("--confidence 0 --deadline 1ms", "above 0"),
        ("--plot chance.pdf", ".svg or .png"),
        ("--csv small.toml", "it is an input"),
    ] {
        scratch.run(&format!("estimate small.toml {flags}")).refuses(&[words]);
    }
    genet(&["estimate", &repo("configs/queens.toml"), "--instances", "2"]).refuses(&["only one instance"]);
}

#[test]
fn the_energy_to_a_solution_is_that_of_each_run_at_each_cycle_time() {
    let scratch = bench();
    let settings =
        format!("{MEMORY} --set energy.read_pj=0.3 --set energy.write_pj=7 --set energy.clock_pj=2");
    let line = format!("estimate small.toml {settings} --trials 3 --cycle-ns 10,100");
    let report = scratch.run(&format!("{line} --csv runs.csv --json")).ok().json();
    assert_eq!(report["energy_not_counted"], json!(["summation_pj", "comparison_pj", "register_change_pj"]));
    for (at, rows) in scratch.table("runs.csv").chunks(3).enumerate() {
        let replay = |row: &Row| {
            let (seed, cycle) = (&row["seed"], &row["cycle_ns"]);
            let line =
                format!("run small.toml {settings} --json --seed {seed} --set timing.cycle_ns={cycle}");
            number(&scratch.run(&line).json()["energy"]["total_pj"])
        };
        let total: f64 = rows.iter().map(replay).sum();
        let mean = number(&report["latencies"][at]["energy_pj"]["mean"]);
        for estimated in [3.0 * mean, numbers(rows, "energy_pj").iter().sum()] {
            assert!((estimated / total - 1.0).abs() < 1e-12, "{estimated} against {total}");
        }
    }
    scratch.run(&line).ok().says(&["Energy, with a clock cycle of", "it leaves out summations"]);
    let cut = scratch.run(&format!("{line} --set run.max_convergence_cycles=1 --json")).ok().json();
    let hidden = &cut["latencies"][0]["energy_pj"];
    assert!(hidden["mean"].is_null() && number(&hidden["at_least"]["mean"]) > 0.0, "{hidden}");
    assert!(!scratch.run("estimate small.toml --trials 3 --json").ok().stdout.contains("energy"));
}

#[test]
fn a_restart_does_not_escape_a_bad_die() {
    let scratch = bench();
    let line = "estimate small.toml --set chip.columns=1 --set analogue.comparator_offset=0.35 \
                --set run.max_convergence_cycles=200 --trials 200";
    let report = scratch.run(&format!("{line} --json")).ok().json();
    assert!((0.2..0.9).contains(&number(&report["success_rate"])), "{report}");
    assert!(report["latencies"][0]["tts99_ns"].is_null());
    scratch.run(line).says(&["a restart keeps its die", "--dies"]);
}

#[test]
fn few_trials_on_each_instance_get_a_warning_about_tts99() {
    let scratch = bench();
    let warns = |trials| {
        let line =
            format!("estimate small.toml --instances 9 --trials {trials} --set run.max_convergence_cycles=8");
        scratch.run(&line).ok().stdout.contains("comes out too long")
    };
    assert_eq!([2, 20].map(warns), [true, false]);
}

#[test]
fn more_curves_than_colours_get_a_panel_for_each_chip() {
    let scratch = bench();
    let panels = |cycles| {
        scratch
            .run(&format!("estimate small.toml --parallelisms --cycle-ns {cycles} --trials 9 --plot p.svg"))
            .ok();
        scratch.read("p.svg").matches("100%").count()
    };
    assert_eq!(["1,2", "1,2,3"].map(panels), [1, 3]);
}
