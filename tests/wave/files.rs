//! Names, layouts, plots, and dumps that cannot be finished.

use std::fs;

use crate::common::Scratch;
use crate::dump::Dump;
use crate::{AWKWARD, CHIPS, run};

#[test]
fn awkward_names_stay_distinct_and_values_keep_their_meaning() {
    let scratch = Scratch::new();
    let config = scratch.write("awkward.toml", AWKWARD);
    let report = scratch.genet(&["run", &config, "--json", "--vcd", "a.vcd", "--fst", "a.fst"]).ok().json();
    let dump = Dump::read(&scratch.path("a.vcd"));
    assert!(dump == Dump::read(&scratch.path("a.fst")));
    assert_eq!(
        dump.scopes("clusters"),
        ["Z_rich", "_end", "below_zero", "room_1", "room_1_2", "room_1_3", "x_3"]
    );
    let negative = dump.number("clusters.below_zero.value", dump.time.end).unwrap() as i64 - 512;
    assert_eq!(negative, report["assignment"]["below zero"]);
    assert_eq!(scratch.read("a.names/values_3.txt").lines().next(), Some("0 Genève"));
    assert!(scratch.read("a.gtkw").contains("-Zürich\n"));
}

#[test]
fn a_layout_names_only_signals_and_files_that_are_there_by_relative_paths() {
    for chip in CHIPS {
        let scratch = Scratch::new();
        run(
            &scratch,
            chip,
            &format!("--vcd {0}/out/run.vcd --fst {0}/out/run.fst", scratch.root().display()),
        );
        fs::rename(scratch.path("out"), scratch.path("moved")).unwrap();
        for (layout, name) in [("run.gtkw", "run.vcd"), ("run.fst.gtkw", "run.fst")] {
            let (text, dump) =
                (scratch.read(&format!("moved/{layout}")), Dump::read(&scratch.path("moved").join(name)));
            assert!(text.starts_with(&format!("[dumpfile] \"{name}\"\n[savefile] \"{layout}\"\n")));
            let signals: Vec<_> = text.lines().filter_map(|line| line.split_once("} genet.")).collect();
            assert!(signals.len() > 50);
            signals.iter().for_each(|(_, signal)| {
                assert!(dump.signals.contains_key(signal.split('[').next().unwrap()))
            });
            for (_, table) in text.lines().filter_map(|line| line.strip_prefix('^')?.split_once(' ')) {
                assert!(scratch.path("moved").join(table).is_file(), "{table}");
            }
        }
    }
}

#[test]
fn a_dump_stops_cleanly_at_its_size_limit() {
    for (flag, name) in [("--vcd", "a.vcd"), ("--fst", "a.fst")] {
        let scratch = Scratch::new();
        let ran = run(&scratch, "one-port.toml", &format!("{flag} {name} --max-megabytes 0.5"));
        ran.ok().warns(&[
            "size limit of 0.5 MB",
            "--window",
            "--trigger",
            "--clusters",
            "--detail",
            "--max-megabytes",
        ]);
        let size = fs::metadata(scratch.path(name)).unwrap().len();
        assert!((300_000..=500_000).contains(&size), "{size}");
        let cut = Dump::read(&scratch.path(name));
        run(
            &scratch,
            "one-port.toml",
            &format!("--vcd longer.vcd --window ..{}clocks", cut.clocks().len() + 9),
        )
        .ok();
        cut.assert_is_part_of(&Dump::read(&scratch.path("longer.vcd")), name);
    }
    run(&Scratch::new(), "full.toml", "--vcd a.vcd --max-megabytes 0.01")
        .exits(2)
        .warns(&["no room", "use --max-megabytes 0."]);
}

#[test]
fn a_chip_too_large_to_trace_is_refused_with_the_cure() {
    for (queens, cure) in [(1500, "--clusters"), (5000, "fewer chip.columns")] {
        let chip = format!("queens.toml problem.variables={queens} run.max_convergence_cycles=1");
        run(&Scratch::new(), &chip, "--vcd a.vcd").exits(2).warns(&[cure]);
    }
}

#[test]
fn an_fst_of_several_blocks_equals_the_vcd() {
    let scratch = Scratch::new();
    run(&scratch, "one-port.toml", "--vcd a.vcd --fst a.fst --window 2..4convergence --clusters x0").ok();
    const BLOCK_COUNT: std::ops::Range<usize> = 65..73;
    let file = fs::read(scratch.path("a.fst")).unwrap();
    assert!(u64::from_be_bytes(file[BLOCK_COUNT].try_into().unwrap()) > 1);
    assert!(Dump::read(&scratch.path("a.vcd")) == Dump::read(&scratch.path("a.fst")));
}

#[test]
fn no_output_replaces_an_input() {
    let scratch = Scratch::new();
    scratch.write("a.toml", AWKWARD);
    scratch.genet(&["run", "a.toml", "--vcd", "a.toml"]).refuses(&["it is an input"]);
    assert_eq!(scratch.read("a.toml"), AWKWARD);
}

#[test]
fn a_plot_shows_the_run_in_either_format() {
    let scratch = Scratch::new();
    run(&scratch, "trap.toml", "--plot a.svg").ok();
    let svg = scratch.read("a.svg");
    for words in [
        "solved, after 84 convergence cycles",
        "violations",
        "learning cycles",
        "chip time",
        "cluster that changed",
    ] {
        assert!(svg.contains(words), "{words}");
    }
    run(&scratch, "trap.toml", "--plot b.svg --engine stepped").ok();
    assert_eq!(scratch.read("b.svg"), svg);
    run(&scratch, "full.toml", "--plot a.png").ok();
    assert!(fs::read(scratch.path("a.png")).unwrap().starts_with(b"\x89PNG"));
}

#[cfg(unix)]
mod unix {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    use super::*;
    use crate::common::{Ran, binary, repo, signal, wait_until};

    /// A limit on the size of files stands for a full disk.
    #[test]
    fn a_write_that_fails_leaves_a_clear_message_and_the_old_dump() {
        for (flag, name, cure) in [("--vcd", "a.vcd", "or --fst"), ("--fst", "a.fst", "or --trigger")] {
            let scratch = Scratch::new();
            scratch.write(name, "old");
            let mut shell = Command::new("sh");
            shell.current_dir(scratch.root()).args(["-c", "trap '' XFSZ; ulimit -f 40; exec \"$@\"", "sh"]);
            shell.arg(env!("CARGO_BIN_EXE_genet")).args([
                "run",
                &repo("configs/d-processors.toml"),
                flag,
                name,
            ]);
            Ran::of(&mut shell).exits(2).warns(&[&format!("cannot write {name}"), "free some space", cure]);
            assert_eq!(
                (scratch.read(name), fs::read_dir(scratch.root()).unwrap().count()),
                ("old".into(), 1)
            );
        }
    }

    #[test]
    fn a_device_takes_a_vcd_without_a_layout_but_no_fst() {
        let ran = run(&Scratch::new(), "trap.toml", "--vcd /dev/null").ok().warns(&["Wrote /dev/null"]);
        assert!(!ran.stderr.contains("gtkw"));
        run(&Scratch::new(), "trap.toml", "--fst /dev/null").exits(2).warns(&["--fst needs a file"]);
    }

    /// Sends Ctrl-C once the scratch folder holds what `is_ready` waits for.
    fn interrupt(scratch: &Scratch, args: &str, is_ready: impl Fn(&fs::DirEntry) -> bool) -> String {
        let mut command = binary();
        command
            .current_dir(scratch.root())
            .args(["run", &repo("configs/one-port.toml")])
            .args(args.split(' '));
        let child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        wait_until("a draft", || {
            fs::read_dir(scratch.root()).unwrap().flatten().any(|entry| is_ready(&entry))
        });
        signal(&child, "INT");
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(130));
        String::from_utf8(output.stderr).unwrap()
    }

    #[test]
    fn ctrl_c_during_a_dump_leaves_one_that_opens() {
        let scratch = Scratch::new();
        let has_changes = |draft: &fs::DirEntry| draft.metadata().is_ok_and(|draft| draft.len() > 200_000);
        let said = interrupt(&scratch, "--vcd a.vcd --fst a.fst", has_changes);
        assert!(said.contains("interrupted: the dump stops after clock cycle"), "{said}");
        assert!(Dump::read(&scratch.path("a.vcd")) == Dump::read(&scratch.path("a.fst")));
        assert!(scratch.path("a.gtkw").exists());
    }

    #[test]
    fn a_second_ctrl_c_leaves_no_draft() {
        let scratch = Scratch::new();
        let endless = "--set problem.compatibility=0.7 --set run.max_convergence_cycles=1000000000";
        let args = format!("{endless} --fst out/a.fst --trigger end --before 1000000convergence");
        let mut command = binary();
        command
            .current_dir(scratch.root())
            .args(["run", &repo("configs/one-port.toml")])
            .args(args.split(' '));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let drafts = || fs::read_dir(scratch.path("out")).map(Iterator::count).ok();
        for awaited in [0, 1] {
            wait_until("a draft", || drafts() == Some(awaited));
            std::thread::sleep(Duration::from_millis(700));
            signal(&child, "INT");
        }
        assert_eq!((child.wait().unwrap().code(), drafts()), (Some(130), Some(0)));
    }

    #[test]
    fn the_end_of_an_interrupted_run_is_traced() {
        let scratch = Scratch::new();
        let endless = "--set problem.compatibility=0.7 --set run.max_convergence_cycles=1000000000";
        // The folder is made just before the run begins.
        let has_run = |folder: &fs::DirEntry| {
            folder.metadata().unwrap().modified().unwrap().elapsed().is_ok_and(|age| age.as_millis() > 700)
        };
        let said = interrupt(
            &scratch,
            &format!("{endless} --vcd out/a.vcd --trigger end --before 50clocks"),
            has_run,
        );
        assert!(said.contains("Interrupted. Tracing the run so far"), "{said}");
        assert_eq!(Dump::read(&scratch.path("out/a.vcd")).clocks().len(), 50);
    }
}
