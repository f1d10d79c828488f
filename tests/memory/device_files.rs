//! Device files: the built-in ones, copies of them, and mistakes in them.

use std::fs;

use crate::common::{Scratch, column, repo};
use crate::{scratch, with};

/// Writes DDR4's file with one change.
fn edited(scratch: &Scratch, name: &str, from: &str, to: &str) {
    let text = fs::read_to_string(repo("devices/ddr4-3200.toml")).unwrap();
    assert_eq!(text.matches(from).count(), 1, "{from}");
    scratch.write(name, text.replace(from, to));
}

fn time(scratch: &Scratch, device: &str) -> f64 {
    with(scratch, "run small.toml --json", &format!("memory.device={device}")).ok().json()["time_ns"]
        .as_f64()
        .unwrap()
}

#[test]
fn a_copy_of_a_built_in_device_behaves_as_it_does_and_every_figure_has_a_source() {
    let scratch = scratch();
    for (name, peak) in [("on-chip", 32.7), ("ddr4-3200", 25.4), ("lpddr4-2400", 19.3), ("hbm2", 256.0)] {
        scratch
            .run(&format!("init mine.toml --device {name} --force"))
            .ok()
            .says(&["memory.device=mine.toml"]);
        assert_eq!(time(&scratch, "mine.toml"), time(&scratch, name));
        let report = with(&scratch, "run small.toml --json", &format!("memory.device={name}")).json();
        assert!(
            (report["memory"]["peak_bits_per_second"].as_f64().unwrap() / 8e9 - peak).abs() < 0.05,
            "{name}"
        );
        let text = scratch.read("mine.toml");
        let mut figures = text.lines().filter(|line| line.contains(" = ") && !line.starts_with("kind"));
        assert!(figures.all(|line| line.contains(" # ")), "{name}");
    }
}

#[test]
fn an_edited_timing_changes_the_time_and_a_file_is_found_beside_its_config() {
    let scratch = scratch();
    edited(&scratch, "chips/slow.toml", "cl = 22", "cl = 44");
    assert!(time(&scratch, "chips/slow.toml") > time(&scratch, "ddr4-3200"));
    scratch.write("chips/chip.toml", format!("{}memory.device = 'slow.toml'", crate::SMALL));
    let saved = scratch.run("run chips/chip.toml --json").ok();
    assert_eq!(saved.json()["time_ns"], time(&scratch, "chips/slow.toml"));
    scratch.write("chips/saved.json", &saved.stdout);
    fs::rename(scratch.path("chips"), scratch.path("moved")).unwrap();
    let replayed = scratch.run("run moved/saved.json --json").ok().warns(&["device file is gone"]);
    assert_eq!(replayed.json()["time_ns"], saved.json()["time_ns"]);
}

#[test]
fn a_file_as_windows_saves_it_works() {
    let (scratch, text) = (scratch(), fs::read_to_string(repo("devices/hbm2.toml")).unwrap());
    scratch.write("bom.toml", format!("\u{feff}{}", text.replace('\n', "\r\n").replace("trcd =", "tRCD =")));
    scratch.write(
        "wide.toml",
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert_eq!(["bom.toml", "wide.toml"].map(|name| time(&scratch, name)), [time(&scratch, "hbm2"); 2]);
}

#[test]
fn a_mistake_is_refused_with_its_line_and_its_cure() {
    let scratch = scratch();
    for (from, to, said) in [
        ("trcd = 22", "trdc = 22", &["bad.toml:26", "did you mean `trcd`?"][..]),
        ("trcd = 22", "trcd = 13.75", &["bad.toml:26", "whole number", "in clock cycles"]),
        ("trcd = 22", "trcd = 0", &["bad.toml:26", "from 1 to"]),
        ("trcd = 22", "trcd = ", &["bad.toml:26"]),
        ("trcd = 22", "", &["bad.toml:23", "`timing.trcd` is missing"]),
        ("trcd = 22", "trcd = 22\nTRCD = 23", &["bad.toml:27", "given twice"]),
        ("ranks = 2", "cl = 2", &["bad.toml:15", "move it under [timing]"]),
        ("[controller]", "[controler]", &["bad.toml:43", "did you mean `controller`?"]),
        ("ranks = 2", "ranks = 3", &["bad.toml:15", "power of two", "2 or 4"]),
        ("trefi = 12480", "trefi = 600", &["bad.toml:40", "no time for an access"]),
        ("clock_ns = 0.63", "clock_ns = 0", &["bad.toml:8", "0.625"]),
        ("rochrababgco", "rochrabacoco", &["bad.toml:20", "each of ch, ra"]),
        ("\"dram\"", "\"sram\"", &["bad.toml:14", "no section of an SRAM"]),
        ("\"dram\"", "\"ddr\"", &["bad.toml:7", "\"dram\" or \"sram\""]),
    ] {
        edited(&scratch, "bad.toml", from, to);
        with(&scratch, "check small.toml", "memory.device=bad.toml").refuses(said);
    }
    for (device, said) in [
        ("ddr4", "did you mean \"ddr4-3200\"?"),
        ("hmb2", "did you mean \"hbm2\"?"),
        ("gone.toml", "cannot read gone.toml"),
        ("small.toml", "no section of a device file"),
    ] {
        with(&scratch, "check small.toml", &format!("memory.device={device}")).refuses(&[said]);
    }
}

#[test]
fn no_output_replaces_a_device_file() {
    let scratch = scratch();
    edited(&scratch, "mine.toml", "cl = 22", "cl = 23");
    with(&scratch, "run small.toml --memory-trace mine.toml", "memory.device=mine.toml")
        .refuses(&["it is an input"]);
}

#[test]
fn a_sweep_knows_its_devices_by_their_content() {
    let scratch = scratch();
    let sweep = "sweep small.toml --trials 5 --out out --vary memory.device=ideal,ddr4-3200,parts/mine.toml";
    edited(&scratch, "parts/mine.toml", "cl = 22", "cl = 44");
    scratch.run(sweep).ok();
    assert_eq!(
        column(&scratch.table("out/results.csv"), "memory.device"),
        ["ideal", "ddr4-3200", "mine.toml"]
    );
    scratch.run(sweep).ok();
    edited(&scratch, "parts/mine.toml", "cl = 22", "cl = 45");
    scratch.run(sweep).refuses(&["memory.device", "its file has changed"]);
    edited(&scratch, "parts/mine.toml", "cl = 22", "cl = -1");
    scratch.run(&format!("{sweep} --overwrite")).refuses(&["mine.toml:24"]);
}

#[test]
fn a_cure_suits_the_kind_of_file() {
    let (scratch, sram) = (Scratch::new(), repo("devices/on-chip.toml"));
    scratch.genet(&["check", &sram]).refuses(&["--set memory.device=FILE"]);
    scratch.write("bad.toml", fs::read_to_string(&sram).unwrap().replace("latency = 1", ""));
    scratch
        .genet(&["check", &repo("configs/queens.toml"), "--set", "memory.device=bad.toml"])
        .refuses(&["`timing.latency` is missing", "--device on-chip"]);
}

#[test]
fn a_drams_energy_is_given_whole_or_not_at_all() {
    let (scratch, text) = (scratch(), fs::read_to_string(repo("devices/ddr4-3200.toml")).unwrap());
    scratch.write("bare.toml", text.split_once("[energy]").unwrap().0);
    assert_eq!(time(&scratch, "bare.toml"), time(&scratch, "ddr4-3200"));
    for (from, to, said) in [
        ("row_pj = 4234", "", &["bad.toml:49", "`energy.row_pj` is missing"][..]),
        ("row_pj = 4234", "row_pj = 4.2", &["bad.toml:51", "whole number", "in the unit that ends its name"]),
    ] {
        edited(&scratch, "bad.toml", from, to);
        with(&scratch, "check small.toml", "memory.device=bad.toml").refuses(said);
    }
}
