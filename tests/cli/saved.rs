//! Configs as people save and type them give the result of the clean file.

use serde_json::Value;

use crate::common::{Scratch, genet, repeatable};
use crate::{result, run, with};

const CLEAN: &str = "# Zürich\n[problem]\nkind = \"random\"\nvariables = 20\ndomain = 4\ndensity = 0.07\n\
                     compatibility = 0.85\n\n[chip]\nparallelism = \"one-port\"\n\n[timing]\ncycle_ns = 300\n";

fn report_of(name: &str, content: impl AsRef<[u8]>) -> Value {
    let scratch = Scratch::new();
    scratch.write(name, content);
    repeatable(scratch.genet(&["run", name, "--json"]).ok().json())
}

#[test]
fn every_encoding_and_line_ending_reads_alike() {
    let clean = report_of("a.toml", CLEAN);
    let marked = format!("\u{feff}{CLEAN}");
    for content in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.chars().map(|letter| letter as u8).collect(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(' ', "\t").replace('\n', "\n\n").trim_end().into(),
    ] {
        assert_eq!(report_of("a.toml", content), clean);
    }
    for name in ["A.TOML", "my chips/café 1.toml", "chip.toml.txt", "chip"] {
        assert_eq!(report_of(name, CLEAN), clean, "{name}");
    }
}

#[test]
fn every_spelling_of_a_value_reads_alike() {
    let clean = report_of("a.toml", CLEAN);
    for (usual, other) in [
        ("300", "300.0"),
        ("300", "\"0.3 us\""),
        ("0.07", "\"7%\""),
        ("= 4", "= 4.0"),
        ("= 20", "= 20.0"),
        ("= 20", "= \"20\""),
        ("one-port", "One_Port"),
        ("cycle_ns", "Cycle-NS"),
        ("[chip]", "[Chip]"),
    ] {
        assert_eq!(report_of("a.toml", CLEAN.replace(usual, other)), clean, "{other}");
    }
}

#[test]
fn paths_follow_the_config_or_the_working_directory() {
    let scratch = Scratch::new();
    scratch.write("my graphs/Tri é.COL", "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n");
    scratch.write("edge.col", "p edge 2 1\ne 1 2\n");
    scratch.write("pair.csp", "0 1: (0 0) (1 1)\n");
    let variables = |args: &[&str]| {
        scratch.genet(&[args, &["--json"]].concat()).ok().json()["problem"]["variables"].take()
    };
    for file in ["\"../my graphs/Tri é.COL\"", "'..\\my graphs\\Tri é.COL'"] {
        scratch.write("configs/a.toml", format!("[problem]\nfile = {file}\ncolors = 3\n"));
        assert_eq!(variables(&["run", "configs/a.toml"]), 3);
    }
    assert_eq!(variables(&["run", "configs/a.toml", "--problem", "edge.col"]), 2);
    assert_eq!(variables(&["run", "configs/a.toml", "--problem", "pair.csp"]), 2);
    assert_eq!(variables(&["run", "configs/a.toml", "--set", "problem.file=edge.col"]), 2);
}

#[test]
fn a_fraction_of_a_picosecond_is_rounded_with_a_warning() {
    let args = with("run", "configs/queens.toml", &["timing.cycle_ns=3.33333"]);
    let ran = genet(&[&args[..], &["--json"]].concat()).ok().warns(&["rounded to 3.333 ns"]);
    assert_eq!(result(ran.json()), result(run("configs/queens.toml", &["timing.cycle_ns=3.333"])));
    assert_eq!(genet(&[&args[..], &["--quiet"]].concat()).ok().stderr, "");
    for exact in ["0.002", "1.001", "4.35", "16.667"] {
        assert_eq!(
            genet(&with("run", "configs/queens.toml", &[&format!("timing.cycle_ns={exact}")])).ok().stderr,
            ""
        );
    }
}
