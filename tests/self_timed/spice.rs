//! A whole chip in ngspice, in closed loop, against the engine.

use std::process::Command;

use rayon::prelude::*;
use serde_json::Value;

use crate::common::{Ran, Scratch};
use crate::{PAPER, TRAP, number, on};

/// Of the run's time.
const TOLERANCE: f64 = 0.02;

/// It has to learn its way out of the trap. Its delays are a list, and nothing is drawn.
const IN_THE_TRAP: &str = "configs/trap.toml chip.update=self-timed chip.ties=lowest run.initial=1,3,1,3,1 \
                           timing.cluster_delay_ns=100,120,140,160,180 timing.wire_ns=6 timing.learn_ns=20 \
                           analogue.settling_ns=25";
/// Drawn delays and ties, and amplifiers that differ and saturate.
const QUEENS: &str = "configs/queens.toml problem.variables=5 chip.update=self-timed timing.wire_ns=10 timing.jitter=0.2 \
                      analogue.settling_ns=60 analogue.gain_error=0.05 analogue.amplifier_offset=0.05 \
                      analogue.converter_mismatch=0.02 analogue.volts_per_step=0.3 analogue.rail_volts=1 run.seed=23";
/// A sum node and a table node with link weights and decay, and levels that settle at once.
const WITH_NODES: &str = "[problem]\nvariables = { '{A,B,C,D}' = '0..2' }\n\
                          constraints = ['A + 2*B + C + D == 7', '(A * B + C) % 3 == 2', 'A != D', 'B != C']\n\
                          [chip]\nupdate = 'self-timed'\n[timing]\nwire_ns = 5\nlearn_ns = 40\n[run]\nseed = 4\n\
                          [learning]\nconstraint_nodes = 'per-link'\nexcess = 'logarithmic'\ndecay_every = 3\n";

struct Export {
    scratch: Scratch,
    ours: Value,
}

impl Export {
    fn of(chip: &str) -> Export {
        let scratch = Scratch::new();
        let ours =
            on("export spice", chip, &format!("--json --out {}", scratch.root().display())).ok().json();
        Export { scratch, ours }
    }

    fn has_race(&self) -> bool {
        self.ours["warnings"].to_string().contains("a race")
    }

    /// The largest difference in time as a share of the run's, if ngspice makes our changes in our order and solves.
    fn deviation(&self) -> Result<f64, String> {
        let ran = Ran::of(Command::new("ngspice").args(["-b", "chip.cir"]).current_dir(self.scratch.root()));
        let words = |start: &str| -> Vec<Vec<&str>> {
            ran.stdout
                .lines()
                .filter(|line| line.starts_with(start))
                .map(|line| line.split_whitespace().collect())
                .collect()
        };
        let (theirs, end, ours) =
            (words("change "), words("outcome solved").pop(), self.scratch.table("expected.csv"));
        let is_same =
            theirs.iter().map(|it| [it[4], it[6]]).eq(ours.iter().map(|it| [&*it["cluster"], &*it["node"]]));
        let learns_alike = |end: &Vec<&str>| end[5].parse() == Ok(number(&self.ours, "/learning_cycles"));
        let end = end.filter(|end| is_same && learns_alike(end) && ran.code == Some(0));
        let end =
            end.ok_or_else(|| format!("{}{}{}", self.scratch.read("expected.csv"), ran.stdout, ran.stderr))?;
        let (ns, whole) = (|text: &str| text.parse::<f64>().unwrap(), number(&self.ours, "/time_ns"));
        let apart = theirs.iter().zip(&ours).map(|(theirs, ours)| ns(theirs[2]) - ns(&ours["time_ns"]));
        Ok(apart.chain([ns(end[3]) - whole]).map(f64::abs).fold(0.0, f64::max) / whole)
    }
}

fn assert_solves_alike(chip: &str) {
    let export = Export::of(chip);
    assert!(
        export.ours["outcome"] == "solved" && number(&export.ours, "/learning_cycles") >= 2.0,
        "{}",
        export.ours
    );
    assert!(!export.has_race());
    let deviation = export.deviation().unwrap_or_else(|printed| panic!("{printed}"));
    println!("{} changes, within {:.2}% of the run's time", export.ours["state_changes"], 100.0 * deviation);
    assert!(deviation < TOLERANCE);
}

#[test]
#[ignore = "needs ngspice"]
fn ngspice_learns_its_way_out_of_the_trap() {
    assert_solves_alike(IN_THE_TRAP);
}

#[test]
#[ignore = "needs ngspice"]
fn ngspice_places_queens_with_jitter_and_mismatch() {
    assert_solves_alike(QUEENS);
}

#[test]
#[ignore = "needs ngspice"]
fn ngspice_solves_with_constraint_nodes_link_weights_and_decay() {
    assert_solves_alike(&Scratch::new().write("nodes.toml", WITH_NODES));
}

#[test]
#[ignore = "needs ngspice"]
fn ngspice_agrees_with_every_seed_that_gets_no_warning() {
    let chips = [
        "configs/map-colouring.toml timing.wire_ns=15 analogue.settling_ns=30",
        "configs/map-colouring.toml timing.learn_ns=50",
        "configs/queens.toml problem.variables=4 timing.wire_ns=10 timing.jitter=0.2 analogue.settling_ns=60 \
         analogue.gain_error=0.05 analogue.amplifier_offset=0.05",
    ];
    let seeded =
        |seed| chips.map(|chip| Export::of(&format!("{chip} chip.update=self-timed run.seed={seed}")));
    let clear = (1..=12).into_par_iter().flat_map(seeded).filter(|export| !export.has_race());
    let deviations: Vec<f64> = clear.map(|export| export.deviation().unwrap()).collect();
    let largest = deviations.iter().copied().fold(0.0, f64::max);
    println!("{} of 36 runs have no race, and are within {:.2}%", deviations.len(), 100.0 * largest);
    assert!(deviations.len() >= 24 && largest < TOLERANCE);
}

#[test]
#[ignore = "needs ngspice"]
fn a_time_constant_that_is_a_quarter_too_long_fails() {
    let export = Export::of(QUEENS);
    let netlist = export.scratch.read("chip.cir");
    assert!(netlist.contains(".param settling=6e-8\n"));
    export.scratch.write("chip.cir", netlist.replace(".param settling=6e-8\n", ".param settling=7.5e-8\n"));
    let deviation = export.deviation();
    assert!(
        deviation.as_ref().map_or_else(|printed| printed.contains("outcome "), |&it| it > TOLERANCE),
        "{deviation:?}"
    );
}

/// With seed 5, a cluster drops its wish just before it would latch. With 11, two latch 0.7 ns apart.
#[test]
fn a_race_that_is_too_close_for_the_netlist_gets_a_warning() {
    let map = "configs/map-colouring.toml chip.update=self-timed timing.wire_ns=15 analogue.settling_ns=30";
    for (seed, alike) in [(5, "1 change"), (11, "0 changes")] {
        let warnings = Export::of(&format!("{map} run.seed={seed}")).ours["warnings"].to_string();
        assert!(warnings.contains(&format!("after {alike}, a race of under 1.5 ns")), "{warnings}");
    }
}

#[test]
fn the_netlist_holds_nothing_of_a_run() {
    let netlist =
        |limit| Export::of(&format!("{IN_THE_TRAP} run.max_state_changes={limit}")).scratch.read("chip.cir");
    assert_eq!(netlist(1), netlist(1000));
}

#[test]
fn what_the_netlist_cannot_express_is_refused() {
    let scratch = Scratch::new();
    let out = format!("--out {}", scratch.path("out").display());
    on("export spice", PAPER, &out).refuses(&["smaller problem"]);
    on("export spice", &format!("{TRAP} timing.cluster_delay_ns=0.5"), &out).refuses(&["1 ns or more"]);
    on("export spice", &format!("{TRAP} timing.cluster_delay_ns=30ms"), &out).refuses(&["over 1 ms"]);
    for flag in ["--cluster A", "--after 1", "--patterns 3", "--transistors models"] {
        on("export spice", TRAP, &format!("{out} {flag}")).refuses(&["written whole"]);
    }
    assert!(!scratch.path("out").join("chip.cir").exists());
    on("export spice", &format!("{TRAP} run.deadline_ns=500"), &out)
        .ok()
        .warns(&["no solution within 500 ns"]);
    on("export spice", &format!("{TRAP} run.max_state_changes=2"), &out).ok().warns(&["ngspice goes on"]);
}
