//! A process of the user's own.

use crate::common::{Scratch, repeatable};
use crate::small::{number, scratch, with};

const OWN: &str = "small.toml --set technology.process=own.toml";

/// A folder with a copy of sky130, in which the first line that begins like `line` is replaced.
fn edited(line: &str, replacement: &str) -> Scratch {
    let scratch = scratch();
    scratch.run("init own.toml --process sky130").ok().says(&["--set technology.process=own.toml"]);
    let text = scratch.read("own.toml");
    let old = text.lines().find(|it| it.starts_with(line)).unwrap();
    scratch.write("own.toml", text.replacen(&format!("\n{old}\n"), &format!("\n{replacement}\n"), 1));
    scratch
}

#[test]
fn a_copy_costs_the_same_however_it_was_saved() {
    let (scratch, built_in) = (edited("[pads]", "[pads]"), with("check --json", "").json());
    let text = scratch.read("own.toml");
    for saved in
        [text.clone(), format!("\u{feff}{}", text.replace('\n', "\r\n")), text.replace("\"um2\"", "\"µm²\"")]
    {
        scratch.write("own.toml", saved);
        let mut cost = scratch.run(&format!("check {OWN} --json")).ok().json()["technology"].take();
        assert_eq!(std::mem::replace(&mut cost["process"], "sky130".into()), "own.toml");
        assert_eq!(cost, built_in["technology"]);
    }
}

#[test]
fn a_figure_and_its_source_reach_the_report() {
    let cost = |source: &str| {
        let scratch =
            edited("area =", &format!("area = {{ value = 1000, unit = 'um2', {source} = 'a data sheet' }}"));
        scratch.run(&format!("check {OWN} --json")).ok().json()["technology"].take()
    };
    for (source, assumed) in
        [("measured", None), ("read", None), ("cited", None), ("scaled", Some(1.0)), ("assumed", Some(1.0))]
    {
        let cost = cost(source);
        assert_eq!(number(&cost["area_by_part"]["pads"]), number(&cost["pads"]) * 1000.0 / 1e6);
        assert_eq!(cost["assumed"]["area"]["by_part"]["pads"].as_f64(), assumed, "{source}");
    }
}

#[test]
fn every_figure_of_a_process_changes_some_report() {
    let designs = [
        "technology.summation=digital memory.device=on-chip memory.cache_bits=65536 chip.columns=2 chip.ports=2",
        "memory.gb_per_second=100 chip.columns=2 chip.ports=2 chip.max_clusters=30",
        "analogue.noise=0.001 analogue.settling_ns=3 analogue.gain_error=0.001",
        "analogue.gain_error=0.5 analogue.amplifier_offset=5",
        "problem.kind=default problem.variables=default problem.domain=default problem.density=default problem.compatibility=default problem.file=f.cnf memory.fetch=incremental memory.device=on-chip memory.capacity_bits=10000000",
    ];
    let scratch = edited("[pads]", "[pads]");
    scratch.write("f.cnf", "p cnf 4 3\n1 2 3 0\n-1 2 4 0\n-2 -3 -4 0\n");
    let cost = |design: &&str| {
        let settings: String = design.split_whitespace().map(|setting| format!(" --set {setting}")).collect();
        scratch.run(&format!("check {OWN}{settings} --json")).ok().json()["technology"].take()
    };
    let (text, before) = (scratch.read("own.toml"), designs.each_ref().map(cost));
    let lines: Vec<&str> = text.lines().collect();
    let mut idle = Vec::new();
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| !line.starts_with('#')) {
        let Some((head, rest)) = line.split_once("{ value = ") else { continue };
        let (value, tail) = rest.split_once(',').unwrap();
        let mut changed = lines.clone();
        let lower = format!("{head}{{ value = {:e},{tail}", value.parse::<f64>().unwrap() * 0.8);
        changed[at] = &lower;
        scratch.write("own.toml", changed.join("\n"));
        if designs.iter().zip(&before).all(|(design, before)| cost(design) == *before) {
            idle.push(head);
        }
    }
    assert!(lines.len() > 50 && idle.is_empty(), "{idle:?}");
}

#[test]
fn a_mistake_is_refused_at_its_line() {
    for (replacement, words) in [
        ("area = 1000", "its value, its unit and its source"),
        ("area = { value = 1000, unit = 'um2' }", "has no source"),
        ("area = { value = 1000, unit = 'um2', assumed = ' ' }", "has no source"),
        ("area = { value = 1000, assumed = 'x' }", "has no unit"),
        ("area = { unit = 'um2', assumed = 'x' }", "has no value"),
        ("area = { value = 1, unit = 'mm2', assumed = 'x' }", "convert the value to um2"),
        ("area = { value = -1, unit = 'um2', assumed = 'x' }", "must be a number from"),
        ("area = { value = nan, unit = 'um2', assumed = 'x' }", "must be a number from"),
        ("area = { value = 1, unit = 'um2', assumed = 'x', cited = 'y' }", "one source"),
        ("area = { value = 1, unit = 'um2', guessed = 'x' }", "no part of a figure"),
        ("aera = { value = 1, unit = 'um2', assumed = 'x' }", "did you mean `area`"),
        ("[extra]", "no section of a process file"),
    ] {
        let scratch = edited("area =", replacement);
        let line = 1 + scratch.read("own.toml").lines().position(|line| line == replacement).unwrap();
        scratch.run(&format!("check {OWN}")).refuses(&[words, &format!("own.toml:{line}:")]);
    }
    edited("area =", "").run(&format!("check {OWN}")).refuses(&["`pads.area` is missing", "own.toml:"]);
    scratch().run(&format!("check {OWN}")).refuses(&["cannot read", "own.toml"]);
    edited("area =", "").run("check own.toml").refuses(&["a process file is no config"]);
}

#[test]
fn a_sweep_does_not_resume_on_an_edited_process_and_no_output_replaces_it() {
    let scratch = edited("[pads]", "[pads]");
    let sweep = format!("sweep {OWN} --vary chip.ports=1,2 --trials 2 --out out");
    scratch.run(&sweep).ok();
    scratch.run(&format!("estimate {OWN} --trials 2 --csv own.toml")).exits(2);
    scratch.write("own.toml", scratch.read("own.toml") + "# edited\n");
    scratch.run(&sweep).refuses(&["`technology.process` differs, or its file has changed"]);
}

#[test]
fn a_report_finds_its_process_beside_it() {
    let (scratch, elsewhere) = (edited("[pads]", "[pads]"), Scratch::new());
    let first = scratch.run(&format!("run {OWN} --json"));
    elsewhere.write("report.json", &first.stdout);
    std::fs::rename(scratch.path("own.toml"), elsewhere.path("own.toml")).unwrap();
    let again = elsewhere.run("run report.json --json").ok().warns(&["process file is gone"]);
    assert_eq!(repeatable(again.json())["technology"], first.json()["technology"]);
}

#[test]
#[cfg(unix)]
fn a_sweep_over_devices_reads_its_process_once() {
    let scratch = edited("[pads]", "[pads]");
    let sweep = "genet sweep small.toml --vary memory.device=ideal,on-chip --trials 2 --out out";
    scratch.bash(&format!("{sweep} --set technology.process=<(cat own.toml)")).ok();
    assert_eq!(crate::common::column(&scratch.table("out/results.csv"), "status"), ["ok"; 2]);
}
