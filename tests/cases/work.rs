//! No work is lost to a bad output or a signal, and nothing half-written stays.

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::common::{Scratch, binary, signal, wait_until};
use crate::{hidden, inputs};

/// Three queens have no solution, so only a signal ends this.
const ENDLESS: &str =
    "queens.toml --set problem.variables=3 --set run.max_convergence_cycles=1e15 --set memory.weight_bits=32";
const SIGNALS: [(&str, i32); 3] = [("HUP", 1), ("TERM", 15), ("INT", 2)];

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_work() {
    let scratch = inputs();
    for command in [
        "run --solution-out tiny.toml/s",
        "run --plot tiny.toml/p.svg",
        "run --vcd tiny.toml/r.vcd",
        "estimate --csv tiny.toml/r.csv",
        "estimate --plot tiny.toml/p.svg",
        "compare --time-limit 1e6 --plot tiny.toml/p.svg",
        "sweep --vary run.seed=1,2 --out tiny.toml/o",
    ] {
        scratch.run(&format!("{command} {ENDLESS}")).refuses(&["tiny.toml"]);
    }
}

#[test]
fn so_is_a_name_that_no_file_can_have_and_a_sweeps_plot() {
    let scratch = inputs();
    for name in ["/dev/fd/199", "folder/", &"long".repeat(100)] {
        scratch.run(&format!("estimate {ENDLESS} --csv {name}")).refuses(&["cannot write"]);
    }
    std::fs::create_dir_all(scratch.path("o/time.svg")).unwrap();
    scratch.run(&format!("sweep {ENDLESS} --vary run.seed=1,2 --out o")).refuses(&["time.svg"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_on_standard_input_is_not_overwritten() {
    for name in ["formula.cnf", "tiny.toml"] {
        inputs().bash(&format!("genet run - --solution-out {name} < {name}")).refuses(&["an input"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_fails_does_not_cost_the_others() {
    let scratch = inputs();
    scratch.run("estimate tiny.toml --csv /dev/full --plot a.svg").exits(2);
    let ran = scratch.run("run tiny.toml --solution-out /dev/full --plot b.svg --vcd c.vcd --json").exits(2);
    assert_eq!(ran.json()["outcome"], "solved");
    assert!(["a.svg", "b.svg", "c.vcd"].iter().all(|name| scratch.path(name).is_file()));
}

/// Not even root can make a file in `/proc`, though it is a folder.
#[test]
#[cfg(target_os = "linux")]
fn so_is_a_folder_that_takes_no_file() {
    for command in ["estimate --csv /proc/r.csv", "compare --time-limit 1e6 --plot /proc/p.svg"] {
        inputs().run(&format!("{command} {ENDLESS}")).refuses(&["/proc/"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_report_is_printed_although_a_file_then_fails() {
    let scratch = inputs();
    std::os::unix::fs::symlink("/dev/full", scratch.path("full.svg")).unwrap();
    for command in [
        "run --solution-out /dev/full",
        "run --plot full.svg",
        "estimate --csv /dev/full",
        "solve --solver mac --solution-out /dev/full",
        "compare --trials 1 --plot full.svg",
    ] {
        scratch.run(&format!("{command} tiny.toml")).exits(2).says(&["Problem"]).warns(&["cannot write"]);
    }
}

/// Starts a short run whose dump has millions of clock cycles, and waits until some of the dump is written.
fn dumping(scratch: &Scratch, mut command: std::process::Command) -> Child {
    command.current_dir(scratch.root()).stdout(Stdio::piped()).stderr(Stdio::null());
    let child = command.args("run one-port.toml --json --vcd run.vcd".split(' ')).spawn().unwrap();
    let is_begun = |name: &String| scratch.path(name).metadata().is_ok_and(|found| found.len() > 0);
    wait_until("a draft", || hidden(scratch, ".").iter().any(is_begun));
    child
}

/// Its report, once it has ended as that signal should end it.
fn ended_by(child: Child, (name, number): (&str, i32)) -> Option<Value> {
    signal(&child, name);
    let output = child.wait_with_output().unwrap();
    let report = serde_json::from_slice(&output.stdout).ok()?;
    let expected = if name == "INT" { (Some(130), None) } else { (None, Some(number)) };
    assert_eq!((output.status.code(), output.status.signal()), expected);
    Some(report)
}

#[test]
fn a_signal_during_a_dump_keeps_the_report_and_the_dump_so_far() {
    for each in SIGNALS {
        let scratch = inputs();
        assert_eq!(ended_by(dumping(&scratch, binary()), each).unwrap()["outcome"], "solved");
        assert!(scratch.path("run.vcd").is_file() && scratch.path("run.gtkw").is_file());
        assert_eq!(hidden(&scratch, "."), [""; 0]);
    }
}

#[test]
fn a_signal_gives_the_report_so_far() {
    let scratch = inputs();
    for each in SIGNALS {
        // Until the runs have begun a signal just ends the process, so a busy machine gets further, longer tries.
        let report = |command: &str| {
            let after = |milliseconds| {
                let child = scratch.start(command);
                std::thread::sleep(std::time::Duration::from_millis(milliseconds));
                ended_by(child, each)
            };
            [200, 1000, 5000].into_iter().find_map(after).unwrap()
        };
        assert_eq!(report(&format!("run {ENDLESS} --json"))["outcome"], "interrupted");
        assert_eq!(report("estimate full.toml --trials 50000000 --json --csv runs.csv")["interrupted"], true);
        assert_eq!(hidden(&scratch, "."), [""; 0]);
    }
}

#[test]
fn a_signal_that_was_inherited_as_ignored_stays_so() {
    let (scratch, mut shell) = (inputs(), std::process::Command::new("sh"));
    shell.args(["-c", "trap '' HUP INT; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_genet")]);
    let child = dumping(&scratch, shell);
    ["HUP", "INT"].into_iter().for_each(|name| signal(&child, name));
    assert_eq!(ended_by(child, ("TERM", 15)).unwrap()["outcome"], "solved");
}

#[test]
#[cfg(target_os = "linux")]
fn the_draft_of_a_killed_run_is_cleared_by_the_next() {
    let scratch = inputs();
    let mut child = dumping(&scratch, binary());
    scratch.run("run tiny.toml --vcd other.vcd").ok();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(hidden(&scratch, ".").len(), 1);
    scratch.run("run tiny.toml --vcd other.vcd").ok();
    assert_eq!(hidden(&scratch, "."), [""; 0]);
}
