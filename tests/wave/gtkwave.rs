//! GTKWave's own programs read what we write.

use std::process::Command;

use crate::common::{Ran, Scratch};
use crate::dump::Dump;
use crate::self_timed::SETTLING;
use crate::{AWKWARD, CHIPS, run};

fn tool(scratch: &Scratch, command: &str) -> Ran {
    let mut words = command.split(' ');
    Ran::of(Command::new(words.next().unwrap()).args(words).current_dir(scratch.root())).ok()
}

/// Each converter, given one format, makes what we wrote in the other. `fst2vcd` rounds real numbers.
fn assert_converts(scratch: &Scratch, context: &str) {
    let ours = Dump::read(&scratch.path("run.vcd"));
    tool(scratch, "vcd2fst run.vcd theirs.fst");
    assert!(Dump::read(&scratch.path("theirs.fst")) == ours, "{context}");
    tool(scratch, "fst2vcd -o theirs.vcd run.fst");
    let theirs = Dump::read(&scratch.path("theirs.vcd"));
    assert_eq!(theirs.time, ours.time, "{context}");
    for (name, changes) in &ours.signals {
        for (time, value) in changes {
            let close =
                || value.contains('.') && (theirs.real(name, *time) - ours.real(name, *time)).abs() < 1e-12;
            assert!(theirs.at(name, *time) == value || close(), "{name} at {time} of {context}");
        }
    }
}

#[test]
#[ignore = "needs vcd2fst and fst2vcd"]
fn the_converters_agree_with_both_formats() {
    let scratch = Scratch::new();
    for chip in CHIPS {
        for window in ["", "--window 4..9convergence"] {
            run(&scratch, chip, &format!("--vcd run.vcd --fst run.fst {window}"));
            assert_converts(&scratch, chip);
        }
    }
    run(&scratch, SETTLING, "--vcd run.vcd --fst run.fst --window 1us..5us");
    assert_converts(&scratch, SETTLING);
    scratch.write("awkward.toml", AWKWARD);
    scratch.genet(&["run", "awkward.toml", "--vcd", "run.vcd", "--fst", "run.fst"]).ok();
    assert_converts(&scratch, "awkward names");
}

#[test]
#[ignore = "needs gtkwave and xvfb-run"]
fn gtkwave_opens_a_moved_layout_and_shows_values_by_name() {
    let scratch = Scratch::new();
    scratch.write("awkward.toml", AWKWARD);
    scratch.genet(&["run", "awkward.toml", "--vcd", "out/run.vcd", "--fst", "out/run.fst"]).ok();
    scratch
        .run("run awkward.toml --set chip.update=self-timed --set analogue.settling_ns=9 --vcd out/timed.vcd")
        .ok();
    std::fs::rename(scratch.path("out"), scratch.path("moved")).unwrap();
    let script = "encoding system utf-8
        for {set row 0} {$row < [gtkwave::getTotalNumTraces]} {incr row} {
            puts \"row [gtkwave::getTraceNameFromIndex $row] = [gtkwave::getTraceValueAtMarkerFromIndex $row]\"
        }
        gtkwave::/File/Quit";
    scratch.write("rows.tcl", script);
    for layout in ["moved/run.gtkw", "moved/run.fst.gtkw", "moved/timed.gtkw"] {
        let shown = tool(&scratch, &format!("xvfb-run -a timeout 40 gtkwave -S rows.tcl {layout}"));
        let shown = shown.says(&["phase = sum", "outcome = running", "value = Gen"]);
        let text = scratch.read(layout);
        let rows = text.lines().filter(|line| line.starts_with(['+', '-'])).count();
        assert_eq!(shown.stdout.lines().filter(|line| line.starts_with("row ")).count(), rows);
    }
}
