//! Signals, pipes and full disks.
#![cfg(unix)]

use std::io::{Write, pipe};
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::common::{Ran, Scratch, binary, genet, repo, signal};
use crate::whole;

#[test]
fn ctrl_c_gives_the_report_so_far() {
    for engine in ["fast", "stepped"] {
        // Three queens have no solution. Until the run has begun Ctrl-C just ends the process, so a busy
        // machine gets further, longer tries.
        let interrupted_after = |wait: u64| {
            let endless = ["problem.variables=3", "run.max_convergence_cycles=1e15", "memory.weight_bits=32"];
            let mut command = binary();
            command
                .args(crate::with("run", &repo("configs/queens.toml"), &endless))
                .args(["--json", "--engine", engine]);
            let child = command.stdout(Stdio::piped()).spawn().unwrap();
            sleep(Duration::from_millis(wait));
            signal(&child, "INT");
            Some(child.wait_with_output().unwrap()).filter(|output| output.status.code().is_some())
        };
        let output = [300, 1500, 6000].into_iter().find_map(interrupted_after).unwrap();
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), report["outcome"].as_str()), (Some(130), Some("interrupted")));
        assert_eq!(report["clock_cycles"], whole(&report["convergence_cycles"]));
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let config = repo("configs/queens.toml");
    for args in [
        &["run", &config][..],
        &["check", &config, "--json"],
        &["schema"],
        &["completions", "bash"],
        &["--help"],
    ] {
        let (reader, writer) = pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::of(binary().args(args).stdout(writer)).ok().stderr, "");
    }
}

#[test]
fn a_config_may_come_through_a_pipe() {
    let (reader, mut writer) = pipe().unwrap();
    writer.write_all(b"[problem]\nkind = 'queens'\nvariables = 5\n").unwrap();
    drop(writer);
    Ran::of(binary().args(["run", "/dev/stdin"]).stdin(reader)).ok().says(&["5 queens"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Ran::of(binary().args(["run", &repo("configs/queens.toml")]).stdout(full))
        .refuses(&["cannot write to standard output"]);
}

#[test]
fn an_output_keeps_its_permissions_and_a_read_only_one_is_spared() {
    use std::fs::{Permissions, metadata, set_permissions};
    use std::os::unix::fs::PermissionsExt;

    let scratch = Scratch::new();
    let out = scratch.write("queens.sol", "old");
    let args = ["run", "configs/queens.toml", "--solution-out", &out];
    set_permissions(&out, Permissions::from_mode(0o400)).unwrap();
    genet(&args).refuses(&["read-only"]);
    set_permissions(&out, Permissions::from_mode(0o600)).unwrap();
    genet(&args).ok();
    assert_eq!(metadata(&out).unwrap().permissions().mode() & 0o777, 0o600);
    assert!(scratch.read("queens.sol").contains("q8"));
}

#[test]
fn an_output_may_join_redirected_standard_output() {
    let scratch = Scratch::new();
    let log = std::fs::File::options().append(true).open(scratch.write("log", "earlier\n")).unwrap();
    Ran::of(
        binary().args(["run", &repo("configs/queens.toml"), "--solution-out", "/dev/stdout"]).stdout(log),
    )
    .ok();
    let log = scratch.read("log");
    assert!(log.starts_with("earlier\nProblem") && log.matches("q8").count() == 2, "{log}");
}
