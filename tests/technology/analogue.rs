//! The analogue model against ngspice, on the exported netlist of sky130 devices.
//!
//! The figures come from single devices, and from races of one slice. No size that is checked here set any of them.

use std::process::Command;

use crate::common::{Ran, Scratch, repo};
use crate::netlist::{Netlist, SKY130, altered, figure, models, numbers_in};

/// In percent.
const TARGET: f64 = 30.0;
/// Long enough for every level to come to rest before the race.
const SLOW: &str = "timing.cycle_ns=60";
/// The papers' ports, and then a wide column that is driven harder, and a narrow one with more range.
const DESIGNS: [&str; 5] = [
    "chip.ports=1",
    "chip.ports=16",
    "chip.ports=169",
    "chip.ports=64 problem.domain=9 analogue.settling_ns=2",
    "chip.ports=169 problem.domain=3 analogue.rail_volts=0.48 analogue.volts_per_step=0.04",
];

/// By how many percent the model is off.
fn error(what: &str, model: f64, ngspice: f64) -> f64 {
    let error = 100.0 * (model / ngspice - 1.0);
    println!("{what}: model {model:.4}, ngspice {ngspice:.4}, error {error:+.1}%");
    error.abs()
}

/// The process file states the worst error, which reports quote.
#[track_caller]
fn assert_published(name: &str, errors: impl IntoIterator<Item = f64>, slack: f64) {
    let (worst, published) = (errors.into_iter().fold(0.0, f64::max), figure(SKY130, name));
    assert!(worst < TARGET, "{worst}%");
    assert!((worst - published).abs() < slack, "{name} is {worst}%, and the process file says {published}%");
}

/// The ns that each of these sums takes to come within a quarter step, one after another and from zero. Each is the
/// slower of a channel that is on and one that is off.
fn settling_ns(netlist: &mut Netlist, sums: &[f64]) -> Vec<f64> {
    let (cycle, margin) = (netlist.cycle_ns(), netlist.sized("volts_per_step") / 4.0);
    let race = netlist.sized("comparing_ns") + 0.1;
    netlist.silence(Some(0));
    let sums = [&[0.0], sums].concat();
    (0..2).for_each(|lane| netlist.drive(lane, &sums));
    let levels = netlist.waveforms(sums.len(), &["level0", "level1"]);
    let settled = |level: &Vec<(f64, f64)>, start: f64| {
        let within: Vec<_> =
            level.iter().filter(|(ns, _)| (start..start + cycle - race).contains(ns)).collect();
        let beyond = |at: usize| (within[at].1 - within.last().unwrap().1).abs() - margin;
        let at = (0..within.len()).rfind(|&at| beyond(at) > 0.0).unwrap();
        let share = beyond(at) / (beyond(at) - beyond(at + 1));
        within[at].0 + share * (within[at + 1].0 - within[at].0) - start
    };
    let slower = |clock| levels.iter().map(|level| settled(level, clock as f64 * cycle)).fold(0.0, f64::max);
    (1..sums.len()).map(slower).collect()
}

fn settling_error(process: &str, design: &str) -> f64 {
    let mut netlist = Netlist::with_process(process, &format!("{SLOW} {design}"), 1);
    let range = netlist.report["full_scale"].as_f64().unwrap();
    let ns = settling_ns(&mut netlist, &[range, 0.0, 3.0 * range, 0.0]);
    println!(
        "{design}: {:.2} ns down, {:.2} up, and {:.2} up from three times the range",
        ns[0], ns[1], ns[3]
    );
    error(&format!("{design}: settling in ns"), netlist.sized("settling_ns"), ns[0].max(ns[1]))
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn the_settling_time_is_that_of_ngspice() {
    assert_published("settling_error", DESIGNS.map(|design| settling_error(SKY130, design)), 2.0);
}

/// Runs the netlist as it was exported, requires the simulator's answers, and gives the error in the current.
fn replay(process: &str, design: &str, patterns: u32) -> f64 {
    let netlist = Netlist::with_process(process, &format!("timing.cycle_ns=fastest {design}"), patterns);
    let printed = netlist.run();
    if process == SKY130 {
        assert_answers(&netlist, &printed);
    }
    let microamps = numbers_in(printed.lines().find(|line| line.starts_with("supply ")).unwrap())[0];
    let (technology, channels) = (&netlist.technology, netlist.report["amplifiers"].as_f64().unwrap());
    let parts = ["converters", "amplifiers", "comparators"];
    let static_mw: f64 = parts.iter().map(|part| technology["static_by_part"][part].as_f64().unwrap()).sum();
    let sum_ns = netlist.cycle_ns() * (169.0 / netlist.report["ports"].as_f64().unwrap()).ceil();
    // The price of a comparison has digital parts too, which the netlist lacks.
    let race_pj = figure(process, "race_energy") * netlist.sized("slices") * (channels + 2.0);
    let model = (static_mw + race_pj / sum_ns) * 1e3 / figure(process, "supply");
    error(&format!("{design}: supply in µA"), model, microamps)
}

#[track_caller]
fn assert_answers(netlist: &Netlist, printed: &str) {
    let (expected, range) = (netlist.expected(), netlist.report["full_scale"].as_f64().unwrap());
    let printed: Vec<_> =
        printed.lines().filter(|line| line.starts_with("pattern ")).map(numbers_in).collect();
    assert_eq!(printed.len(), expected.len());
    let (mut clear, mut worst) = (0, 0.0_f64);
    for (theirs, ours) in printed.iter().zip(&expected) {
        let cell = |name: &str| ours[name].parse::<f64>().unwrap();
        let level = |lane: usize| cell(&format!("level_{lane}"));
        if cell("margin") > 0.25 {
            clear += 1;
            assert_eq!(theirs[1], cell("winner"), "{theirs:?}");
        } else {
            assert!(theirs[1] >= 0.0, "{theirs:?}");
            assert!((level(theirs[1] as usize) - level(cell("winner") as usize)).abs() < 0.75, "{theirs:?}");
        }
        assert!(cell("null_margin") <= 0.25 || theirs[2] == cell("no_violation"), "{theirs:?}");
        let lanes = theirs[3..].iter().enumerate().filter(|&(lane, _)| level(lane) >= -range);
        worst = lanes.map(|(lane, theirs)| (theirs - level(lane)).abs()).fold(worst, f64::max);
    }
    println!("{} patterns, {clear} with a clear winner, levels within {worst:.3} steps", printed.len());
    assert!(worst < 0.25 && 2 * clear >= printed.len());
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn a_real_run_at_the_fastest_clock_has_its_winners_and_its_supply_current() {
    let errors =
        DESIGNS.iter().zip([3, 6, 24, 4, 8]).map(|(design, patterns)| replay(SKY130, design, patterns));
    assert_published("current_error", errors, 2.0);
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn a_die_with_large_errors_has_its_winners_too() {
    let errors = "analogue.gain_error=0.1 analogue.amplifier_offset=0.3 analogue.comparator_offset=0.2";
    let netlist = Netlist::of(&format!("problem.domain=3 chip.ports=60 {errors} analogue.noise=0.2"), 12);
    assert_answers(&netlist, &netlist.run());
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn a_tie_of_all_channels_at_the_lowest_level_takes_the_comparing_time() {
    let mut netlist = Netlist::of(SLOW, 1);
    netlist.silence(None);
    (0..6).for_each(|lane| netlist.drive(lane, &[7.0]));
    let (model, high) = (netlist.sized("comparing_ns"), 0.8 * figure(SKY130, "supply"));
    // Twice the time that it should need, so that a late winner is seen.
    netlist.text = netlist.text.replace("\n.param race=", "\n.param race=2*");
    let won = netlist.waveforms(1, &["win0"])[0].iter().find(|&&(_, volts)| volts > high).unwrap().0;
    assert!(error("comparing in ns", model, won - (netlist.cycle_ns() - 2.0 * model)) < TARGET);
}

/// A model file in which each device but the sources draws its own mismatch, by the file's own formulas. The bins
/// of sizes that the netlist lacks are dropped, as ngspice reads the file again for each die.
fn with_mismatch(file: &str, sizes: &[(f64, f64)]) -> String {
    let mut parts = file.split("\n.model ");
    let mut kept = parts.next().unwrap().to_owned();
    for model in parts {
        let model = model.split("\n.ends").next().unwrap();
        let bounds = numbers_in(model.lines().find(|line| line.contains("lmin")).unwrap());
        let within = |um: f64, at: usize| (bounds[at] * 0.999..bounds[at + 1] * 1.001).contains(&(um / 1e6));
        if sizes.iter().any(|&(w, l)| within(l, 0) && within(w, 2)) {
            let draw = if bounds[1] <= 2e-6 { "_slope_spectre*0+agauss(0,1,1)*" } else { "_slope_spectre*" };
            kept += &format!("\n.model {}", model.replace("_slope_spectre*", draw));
        }
    }
    kept + "\n.ends\n"
}

/// The error in the σ of a channel's offset. Each die races two channels whose difference climbs a staircase.
fn offset_error(process: &str, sigma: f64, dies: usize) -> f64 {
    const STAIRS: usize = 8;
    let design =
        format!("problem.domain=2 chip.ports=169 timing.cycle_ns=25 analogue.comparator_offset={sigma}");
    let mut netlist = Netlist::with_process(process, &design, 1);
    let model = netlist.technology["analogue"]["sized_for"]["analogue.comparator_offset"].as_f64().unwrap();
    let stair = 2.0 * model;
    netlist.silence(None);
    netlist.remove(&["Xnull ", "Xon ", "Xnull_track", "Xselector", ".save"]);
    netlist.drive(0, &[1.0; STAIRS]);
    netlist.drive(1, &(0..STAIRS).map(|at| 1.0 + (at as f64 - 3.5) * stair).collect::<Vec<_>>());

    let growth: f64 =
        netlist.text.split(".param growth=").nth(1).unwrap().lines().next().unwrap().parse().unwrap();
    let mut sizes = vec![(0.42, 3.5), (0.42 * growth, 3.5 * growth), (4.0, 1.0), (1.0, 0.25)];
    sizes.extend([0.42, 0.55, 0.84, 1.0, 1.68].map(|w| (w, 0.15)));
    for name in ["nfet", "pfet"].map(|kind| format!("sky130_fd_pr__{kind}_01v8__tt.pm3.spice")) {
        let path = format!("{}/{name}", models());
        netlist.scratch.write(&name, with_mismatch(&std::fs::read_to_string(&path).unwrap(), &sizes));
        netlist.text = netlist.text.replace(&path, &name);
    }
    let transient = netlist.transient(STAIRS, 2.0);
    netlist.control(&format!(
        "setseed 1\nrepeat {dies}\nreset\nsave win0 win1\n{transient}\nlinearize\n\
         let lead = (v(win0) gt 0.9) - (v(win1) gt 0.9)\nlet lead = lead[1,{STAIRS}]\necho lead $&lead\ndestroy all\nend"
    ));
    let printed = netlist.run_with(&[]);
    let leads: Vec<_> = printed.lines().filter(|line| line.starts_with("lead ")).map(numbers_in).collect();
    assert!(leads.len() == dies && leads.iter().all(|lead| lead.len() == STAIRS), "{printed}");
    let shared = leads.iter().flatten().filter(|&&lead| lead == 0.0).count() as f64 / dies as f64;
    println!("both win within {:.3} steps of each other", shared * stair / 2.0);
    // Each stair that a channel wins beyond its half moves the point of balance by one stair.
    let offsets = leads.iter().map(|lead| lead.iter().sum::<f64>() / 2.0);
    let squares = offsets.map(|stairs| stairs * stairs).sum::<f64>() / dies as f64;
    // Rounding to stairs adds a variance of its own, which is less where the two edges of a tie fall apart.
    let (apart, edges) = (shared.fract(), 1.0 / 12.0);
    let rounding = edges - apart * (1.0 - apart) / 4.0;
    let what = format!("{} slices: offset in steps", netlist.sized("slices"));
    error(&what, model, ((squares - rounding) / 2.0).sqrt() * stair)
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn the_comparators_offset_is_that_of_a_monte_carlo_run() {
    // Another build of ngspice draws other dies, and 60 of them fix σ only to 9%.
    assert_published("offset_error", [0.03, 0.015].map(|sigma| offset_error(SKY130, sigma, 60)), 20.0);
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn a_wrong_figure_fails_each_check() {
    assert!(settling_error(&altered("amplifier_conductance", 0.25), DESIGNS[2]) > TARGET);
    assert!(replay(&altered("slice_current", 4.0), DESIGNS[2], 4) > TARGET);
    assert!(offset_error(&altered("slice_offset", 0.35), 0.015, 16) > TARGET);
}

#[test]
#[ignore = "needs ngspice, Python and GENET_DATA"]
fn the_script_gives_the_figures_of_the_process_file() {
    let scratch = Scratch::new();
    let line = SKY130.lines().find(|line| line.starts_with("slice_offset")).unwrap();
    let file = scratch.write("own.toml", SKY130.replace(line, "slice_offset = { value = 0.0 }"));
    Ran::of(Command::new(repo("scripts/measure_analogue.py")).args([&models(), "--process", &file])).ok();
    let (measured, built_in) = (scratch.read("own.toml"), SKY130.parse::<toml::Table>().unwrap());
    for name in built_in["analogue"].as_table().unwrap().keys() {
        assert!((figure(&measured, name) / figure(SKY130, name) - 1.0).abs() < 0.03, "{name}");
    }
}
