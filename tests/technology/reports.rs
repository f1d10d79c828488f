//! The four figures in `check`, `run`, `estimate` and `compare`.

use serde_json::{Value, json};

use crate::common::{numbers, repeatable};
use crate::small::{assert_near, number, scratch, with};

fn sum(parts: &Value) -> f64 {
    parts.as_object().unwrap().values().map(number).sum()
}

fn run(settings: &str) -> Value {
    with("run --json", settings).ok().json()
}

fn cost(settings: &str) -> Value {
    with("check --json", settings).ok().json()["technology"].take()
}

const DESIGNS: [&str; 6] = [
    "",
    "technology.summation=digital chip.columns=2 chip.ports=3 memory.bus_bits=32",
    "technology.process=asap7 memory.device=on-chip memory.cache_bits=960",
    "memory.device=ddr4-3200 memory.fetch=incremental chip.columns=1 timing.cycle_ns=fastest",
    "analogue.comparator_offset=0.05 chip.channels=2 chip.rows=2",
    "energy.read_pj=3 energy.clock_pj=0",
];

#[test]
fn every_command_gives_the_same_design_and_its_parts_add_up() {
    for settings in DESIGNS {
        let commands = ["check", "run", "estimate --trials 5", "compare --trials 2 --solvers genet"];
        let costs = commands
            .map(|command| with(&format!("{command} --json"), settings).ok().json()["technology"].take());
        for cost in &costs {
            assert_near(sum(&cost["area_by_part"]), number(&cost["area_mm2"]));
            assert_near(sum(&cost["static_by_part"]), number(&cost["static_mw"]));
            assert_near(sum(&cost["energy_by_part"]), number(&cost["energy_pj"]));
            let path: f64 =
                cost["critical_path"].as_array().unwrap().iter().map(|stage| number(&stage["ns"])).sum();
            assert!((number(&cost["min_cycle_ns"]) - path).abs() < 1.001e-3);
            assert!(number(&cost["mean_power_mw"]) > 0.0);
            for field in ["area_by_part", "critical_path", "static_mw", "prices_pj"] {
                assert_eq!(cost[field], costs[0][field], "{settings}");
            }
        }
        for command in commands {
            with(command, settings).ok().says(&[
                "Area",
                "Min. cycle",
                "Power",
                "Energy",
                "Sources",
                "Model error",
            ]);
        }
    }
}

#[test]
fn a_runs_energy_is_its_prices_times_its_events_and_its_power_that_over_its_time() {
    for settings in DESIGNS {
        let report = run(settings);
        let (cost, energy) = (&report["technology"], &report["energy"]);
        assert_near(number(&energy["total_pj"]), number(&cost["energy_pj"]));
        assert_near(number(&energy["total_pj"]) / number(&report["time_ns"]), number(&cost["mean_power_mw"]));
        for (price, count) in [
            ("read_pj", "/activity/reads"),
            ("summation_pj", "/activity/summations"),
            ("clock_pj", "/clock_cycles"),
        ] {
            let expected = number(&cost["prices_pj"][price]) * number(report.pointer(count).unwrap());
            assert_near(number(&energy["by_event"][price]), expected);
        }
        assert_eq!(energy["not_counted"], json!([]));
        assert_eq!(repeatable(with("run --json --engine stepped", settings).json()), repeatable(report));
    }
}

#[test]
fn a_process_changes_no_run() {
    let (priced, plain) = (run(""), run("technology.process=default"));
    for field in ["assignment", "clock_cycles", "time_ns", "activity", "chip"] {
        assert_eq!(priced[field], plain[field]);
    }
    assert_eq!([&plain["technology"], &plain["energy"]], [&Value::Null; 2]);
}

#[test]
fn a_price_that_is_given_wins_and_the_others_stay() {
    let (modelled, given) = (run(""), run("energy.summation_pj=1000"));
    let summing = 1000.0 * number(&given["activity"]["summations"]);
    assert_eq!(number(&given["energy"]["by_event"]["summation_pj"]), summing);
    assert_near(number(&given["technology"]["energy_by_part"]["your_figures"]), summing);
    assert_eq!(given["energy"]["by_event"]["clock_pj"], modelled["energy"]["by_event"]["clock_pj"]);
}

#[test]
fn prices_grow_with_word_width_ports_and_array_size() {
    let price = |event: &str, settings: String| {
        number(&cost(&format!("chip.columns=2 {settings}"))["prices_pj"][event])
    };
    let rises = |event: &str, around: &str, key: &str, values: [u32; 2]| {
        let [less, more] = values.map(|value| price(event, format!("{around} {key}={value}")));
        assert!(more > less, "{event} is {less}, and {more} with more {key} and {around}");
    };
    for summation in ["technology.summation=analogue", "technology.summation=digital"] {
        rises("read_pj", summation, "memory.weight_bits", [4, 16]);
        rises("summation_pj", summation, "chip.ports", [2, 16]);
    }
    rises("summation_pj", "technology.summation=digital", "memory.weight_bits", [4, 16]);
    rises("burst_pj", "memory.device=on-chip", "memory.capacity_bits", [1 << 17, 1 << 24]);
}

#[test]
fn leakage_and_bias_are_paid_while_the_chip_waits() {
    let (quick, slow) = (run("memory.latency_ns=300"), run("memory.latency_ns=3000"));
    let more = |field: &str| number(slow.pointer(field).unwrap()) - number(quick.pointer(field).unwrap());
    assert!(more("/energy/total_pj") >= number(&slow["technology"]["static_mw"]) * more("/time_ns"));
    // The same clock cycles at another length differ by the static power alone.
    let [short, long] = [100, 1100].map(|ns| run(&format!("timing.cycle_ns={ns}")));
    let extra = number(&long["energy"]["total_pj"]) - number(&short["energy"]["total_pj"]);
    assert_near(extra, number(&long["technology"]["static_mw"]) * 1000.0 * number(&long["clock_cycles"]));
}

#[test]
fn the_fastest_clock_is_the_shortest_that_gets_no_warning() {
    let fastest = run("timing.cycle_ns=fastest");
    let least = number(&fastest["technology"]["min_cycle_ns"]);
    assert_near(number(&fastest["time_ns"]), least * number(&fastest["clock_cycles"]));
    assert_eq!(
        [&fastest["warnings"], &run(&format!("timing.cycle_ns={least}"))["warnings"]],
        [&json!([]); 2]
    );
    for command in ["check", "run", "estimate --trials 2", "compare --trials 1 --solvers genet"] {
        let ran = with(&format!("{command} --json"), &format!("timing.cycle_ns={:.3}", least - 0.001));
        assert!(ran.json()["warnings"].to_string().contains("too short"), "{command}");
        ran.ok().warns(&["too short", "sky130", "\"fastest\""]);
    }
}

#[test]
fn a_die_that_no_reticle_holds_gets_a_warning() {
    let huge = "memory.device=on-chip memory.capacity_bits=200000000";
    with("check", huge).ok().warns(&["larger than a reticle"]);
    assert_eq!(with("check", &format!("{huge} chip.columns_per_chip=5")).ok().stderr, "");
}

#[test]
fn the_minimum_cycle_that_is_shown_is_long_enough() {
    for ports in 1..8 {
        let text = with("check", &format!("chip.ports={ports}")).stdout;
        let shown = text.split_once("Min. cycle").unwrap().1.split_once(':').unwrap().0.replace(' ', "");
        assert_eq!(with("check", &format!("chip.ports={ports} timing.cycle_ns={shown}")).ok().stderr, "");
    }
    with("check", "analogue.comparator_offset=1e-200").ok().warns(&["it needs more than 1 s"]);
}

#[test]
fn the_fastest_clock_waits_for_an_amplifier_that_is_slower_than_its_transistors() {
    for slow in ["analogue.settling_ns=100", "analogue.gain_bandwidth_mhz=30"] {
        let report = run(&format!("chip.columns=1 timing.cycle_ns=fastest {slow}"));
        assert!(number(&report["technology"]["min_cycle_ns"]) > 300.0);
        assert!(number(&report["technology"]["analogue"]["time_constant_ns"]) >= 100.0);
    }
}

#[test]
fn a_run_warns_of_a_weight_beyond_the_range_that_is_priced() {
    let warns = |settings: &str| {
        let hard = "problem.compatibility=0.5 run.max_convergence_cycles=500";
        with("run", &format!("{hard} {settings}")).stderr.contains("the circuits that are priced saturate")
    };
    let rails = "analogue.volts_per_step=0.05 analogue.rail_volts=0.35";
    assert_eq!(
        ["", "technology.summation=digital", "memory.weight_bits=3", rails].map(warns),
        [true, false, false, false]
    );
}

#[test]
fn a_store_that_nothing_reads_still_takes_area() {
    for store in ["max_table_bits", "max_constraint_nodes", "max_links"] {
        let area =
            |count: u32| number(&cost(&format!("chip.{store}={count}"))["area_by_part"]["constraint_nodes"]);
        assert!(area(100_000) > area(100), "{store}");
    }
    with("check", "chip.max_links=30 chip.max_constraint_nodes=10").ok().says(&["an upper bound"]);
}

#[test]
fn static_power_and_pads_are_named_for_what_they_are() {
    let dram = with("check", "memory.device=hbm2").ok();
    dram.says(&["mW of the DRAM's background and", "one ring of them would make it larger"]);
    let sram = with("check", "memory.device=on-chip").ok().says(&["the SRAM's rate of its device file"]);
    assert!(!sram.stdout.contains("DRAM") && !sram.stdout.contains("ring of"));
    with("check", "energy.clock_pj=1").ok().says(&["which energy.clock_pj replaces"]);
}

#[test]
fn a_saved_report_replays_at_its_own_fastest_clock() {
    let scratch = scratch();
    let first =
        scratch.run("run small.toml --set timing.cycle_ns=fastest --set memory.latency_ns=100 --json");
    scratch.write("report.json", &first.stdout);
    assert_eq!(first.json()["config"]["timing"]["cycle_ns"], "fastest");
    assert_eq!(repeatable(scratch.run("run report.json --json").json()), repeatable(first.json()));
}

#[test]
fn an_asynchronous_update_has_to_fit_its_ripple() {
    let rippling = |more: &str| run(&format!("chip.update=asynchronous timing.cycle_ns=fastest {more}"));
    let least = |report: &Value| number(&report["technology"]["min_cycle_ns"]);
    let any = rippling("");
    let depth = any["ripple_depth"].as_u64().unwrap();
    let [enough, short] =
        [depth, depth - 1].map(|depth| rippling(&format!("technology.ripple_depth={depth}")));
    assert!(
        least(&any) > least(&enough) && least(&enough) > least(&short) && least(&short) > least(&run(""))
    );
    for (report, fits) in [(any, true), (enough, true), (short, false)] {
        assert_eq!(report["warnings"].to_string().contains("the clock allows for"), !fits);
        assert_eq!(report["assumptions"].to_string().contains("asynchronous settling"), !fits);
    }
}

#[test]
fn summation_chooses_between_amplifiers_and_adders() {
    let has = |settings: &str| {
        let cost = cost(settings);
        (cost["summation"].as_str().unwrap().to_owned(), cost["area_by_part"].get("amplifiers").is_some())
    };
    assert_eq!(has(""), ("analogue".to_owned(), true));
    for digital in ["technology.summation=digital", "technology.process=asap7", "memory.fetch=incremental"] {
        assert_eq!(has(digital), ("digital".to_owned(), false));
    }
    let [old, new] = ["technology.summation=digital", "technology.process=asap7"].map(cost);
    assert!(number(&new["area_by_part"]["adders"]) < number(&old["area_by_part"]["adders"]) / 10.0);
}

#[test]
fn reports_say_what_rests_on_assumptions() {
    let share = |settings: &str| cost(settings)["assumed"]["area"]["by_part"]["weight_memory"].as_f64();
    assert_eq!(
        [share("memory.device=on-chip"), share("memory.device=on-chip technology.process=asap7")],
        [None, Some(1.0)]
    );
    with("check", "").ok().says(&[
        "no area or energy for the weight memory itself",
        "against Yosys and OpenSTA",
        "against ngspice",
    ]);
}

#[test]
fn a_gain_bandwidth_product_gives_each_design_its_own_time_constant() {
    // 19 ports take every source, and 4 need one more input for the held sum.
    for (ports, inputs) in [(19, 19.0), (4, 5.0)] {
        let settling_ns = 40.0;
        let mhz = 1e3 * (1.0 + inputs) / (std::f64::consts::TAU * settling_ns);
        let around =
            format!("chip.columns=1 chip.ports={ports} timing.cycle_ns=30 run.max_convergence_cycles=20");
        let report = |setting: String| with("run --json", &format!("{around} analogue.{setting}")).json();
        let (from_product, given) =
            (report(format!("gain_bandwidth_mhz={mhz}")), report(format!("settling_ns={settling_ns}")));
        assert_eq!(
            [&from_product["mistakes"], &from_product["assignment"]],
            [&given["mistakes"], &given["assignment"]]
        );
        assert_ne!(from_product["mistakes"], report("gain_bandwidth_mhz=10000".to_owned())["mistakes"]);
        assert_near(
            number(&from_product["technology"]["static_mw"]),
            number(&given["technology"]["static_mw"]),
        );
    }
}

#[test]
fn an_estimate_adds_up_its_runs() {
    let scratch = scratch();
    let line = "estimate small.toml --trials 300 --cycle-ns fastest,500 --csv runs.csv --json";
    let (report, rows) = (scratch.run(line).ok().json(), scratch.table("runs.csv"));
    for (at, rows) in report["latencies"].as_array().unwrap().iter().zip(rows.chunks(300)) {
        let [energy, time] = ["energy_pj", "time_ns"].map(|name| numbers(rows, name));
        assert_near(
            energy.iter().sum::<f64>() / time.iter().sum::<f64>(),
            number(&at["technology"]["mean_power_mw"]),
        );
        assert_near(number(&at["energy_pj"]["mean"]), number(&at["technology"]["energy_pj"]));
        let tries = || {
            energy
                .iter()
                .zip(&time)
                .filter(|(_, time)| **time <= number(&at["tts99_cutoff_ns"]) * (1.0 + 1e-9))
        };
        let power = tries().map(|it| it.0).sum::<f64>() / tries().map(|it| it.1).sum::<f64>();
        assert_near(number(&at["ets99_pj"]), power * number(&at["tts99_ns"]));
    }
    assert_eq!(report["latencies"][0]["cycle_ns"], report["technology"]["min_cycle_ns"]);
    assert_eq!(repeatable(scratch.run(&format!("{line} --threads 1")).json()), repeatable(report));
}

#[test]
fn one_fastest_clock_serves_every_instance() {
    let (scratch, design) =
        (scratch(), "small.toml --set chip.scan=neighbours --set timing.cycle_ns=fastest --json");
    let report =
        scratch.run(&format!("estimate {design} --instances 12 --trials 1 --csv runs.csv")).ok().json();
    let own = |row: &crate::common::Row| {
        let check = scratch.run(&format!("check {design} --set problem.seed={}", row["problem_seed"])).json();
        ["min_cycle_ns", "area_mm2"].map(|field| number(&check["technology"][field]))
    };
    let each: Vec<[f64; 2]> = scratch.table("runs.csv").iter().map(own).collect();
    let most = [0, 1].map(|at| each.iter().map(|it| it[at]).fold(0.0, f64::max));
    assert!(each.iter().any(|it| it[0] < most[0]));
    assert_eq!(
        [number(&report["latencies"][0]["cycle_ns"]), number(&report["technology"]["area_mm2"])],
        most
    );
}

#[test]
fn each_command_draws_the_breakdown() {
    let scratch = scratch();
    for command in ["check", "run", "estimate --trials 5", "compare --trials 2 --solvers genet"] {
        scratch.run(&format!("{command} small.toml --plot cost.svg")).ok();
        let plot = scratch.read("cost.svg");
        for words in ["share of the area", "share of the minimum cycle", "share of the energy", "converters"]
        {
            assert!(plot.contains(words), "{command}: {words}");
        }
        std::fs::remove_file(scratch.path("cost.svg")).unwrap();
    }
}

#[test]
fn a_setting_that_cannot_apply_is_refused() {
    for (settings, words) in [
        ("technology.process=default timing.cycle_ns=fastest", "depends on the process"),
        ("technology.process=default technology.summation=digital", "needs a process"),
        ("technology.process=asap7 technology.summation=analogue", "no analogue figures"),
        ("technology.process=asap7 analogue.noise=0.1", "sums digitally"),
        ("technology.summation=digital analogue.noise=0.1", "sums digitally"),
        ("technology.summation=analogue memory.fetch=incremental", "digital registers"),
        ("technology.ripple_depth=3", "no change ripples"),
        ("technology.process=sky13", "did you mean \"sky130\""),
        ("timing.cycle_ns=fastst", "did you mean \"fastest\""),
        ("analogue.gain_bandwidth_mhz=100 analogue.settling_ns=3", "remove one of them"),
    ] {
        for command in ["check", "run", "estimate", "sweep --out out --vary run.seed=1,2"] {
            // A sweep makes a row of a chip that only contradicts itself.
            let ran = with(command, settings);
            if ran.code == Some(0) && command.starts_with("sweep") {
                ran.says(&["refused"]);
            } else {
                ran.refuses(&[words]);
            }
        }
    }
    with("check --plot cost.svg", "technology.process=default").refuses(&["no process"]);
}

#[test]
fn the_library_has_the_same_figures() {
    let scratch = scratch();
    let (simulation, context) =
        (genet::Simulation::open(scratch.path("small.toml")).unwrap(), genet::Context::default());
    let (report, json) = (simulation.run().unwrap(), run(""));
    let cost = report.technology.unwrap();
    let figures = [
        cost.area_mm2,
        cost.min_cycle_ns,
        cost.static_mw,
        cost.mean_power_mw.unwrap(),
        report.energy_pj.unwrap(),
    ];
    let fields = ["area_mm2", "min_cycle_ns", "static_mw", "mean_power_mw", "energy_pj"];
    figures
        .into_iter()
        .zip(fields)
        .for_each(|(figure, field)| assert_near(figure, number(&json["technology"][field])));
    assert_eq!(simulation.check(&context).unwrap().technology.unwrap().area_by_part, cost.area_by_part);
    let estimate = simulation.estimate(&Default::default(), &context).unwrap().estimates.remove(0);
    assert!(estimate.ets99_pj.is_some() && estimate.technology.unwrap().critical_path == cost.critical_path);
}
