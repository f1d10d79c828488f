//! Ordinary input is read, and a format that is not read is named.

use std::fs::File;

use serde_json::Value;

use crate::common::{Ran, binary, repeatable};
use crate::{inputs, suggested};

#[test]
fn each_form_of_xcsp3_has_its_number_of_solutions() {
    let scratch = inputs();
    for (name, solutions) in [("hyphen-symbol", 6), ("ne3", 6), ("clause", 7), ("allequal-except", 15)] {
        let counted = scratch.run(&format!("solve {name}.xml --solver mac --count --json")).ok().json();
        assert_eq!(counted["solutions"], solutions, "{name}");
        scratch.run(&format!("run {name}.xml")).ok();
    }
    scratch.run("run zero.cnf").ok().says(&["Outcome solved"]);
}

fn without_config(ran: Ran) -> Value {
    let mut report = repeatable(ran.ok().json());
    report["config"].take();
    report
}

#[test]
fn a_compressed_file_or_standard_input_gives_the_files_run() {
    let scratch = inputs();
    let expected = without_config(scratch.run("run formula.cnf --json"));
    for name in ["formula.cnf", "formula.cnf.bz2", "formula.cnf.zst"] {
        assert_eq!(without_config(scratch.run(&format!("run {name} --json"))), expected);
        let file = File::open(scratch.path(name)).unwrap();
        assert_eq!(without_config(Ran::of(binary().args(["run", "-", "--json"]).stdin(file))), expected);
    }
}

#[test]
#[cfg(unix)]
fn a_pipe_is_read_once_by_every_command() {
    let scratch = inputs();
    let expected = without_config(scratch.run("run formula.cnf --json"));
    for command in
        ["run <(cat formula.cnf.bz2)", "run /dev/stdin < <(cat formula.cnf)", "run - < <(cat formula.cnf)"]
    {
        assert_eq!(without_config(scratch.bash(&format!("genet {command} --json"))), expected);
    }
    for command in [
        "check",
        "estimate --parallelisms",
        "solve --solver mac",
        "compare --trials 1",
        "generate --out x.xml",
    ] {
        scratch.bash(&format!("genet {command} <(cat formula.cnf)")).ok();
        scratch.bash(&format!("genet {command} queens.toml --problem <(cat formula.cnf)")).ok();
    }
    let sweep = "genet sweep --vary problem.colours=2..5 --trials 3";
    scratch
        .bash(&format!("{sweep} --problem <(cat k.col) --out piped && {sweep} --problem k.col --out plain"))
        .ok();
    assert_eq!(scratch.read("piped/results.csv"), scratch.read("plain/results.csv"));
}

#[test]
fn a_solution_file_is_judged() {
    let scratch = inputs();
    for problem in ["k.col --set problem.colours=9", "formula.cnf", "ne3.xml", "timetable.toml", "tiny.toml"]
    {
        scratch.run(&format!("run {problem} --solution-out s")).ok();
        scratch.run(&format!("check {problem} --solution s")).ok().says(&["Solution right"]);
    }
    scratch.write("s", "s col 1\nl 1 1\nl 2 1\n");
    scratch.run("check k.col --set problem.colours=9 --solution s").exits(1).says(&["Violated"]);
}

#[test]
fn a_refutation_is_written_as_one() {
    let scratch = inputs();
    scratch.run("solve unsat-no-file.cnf --solver dpll --solution-out u").exits(1);
    assert_eq!(scratch.read("u"), "s UNSATISFIABLE\n");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let scratch = inputs();
    for (name, text, format) in [
        ("a.fzn", "var 1..3: x;\nsolve satisfy;\n", "FlatZinc"),
        ("a.opb", "* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1 ;\n", "OPB"),
        ("a.wcsp", "a 2 2 1 9\n2 2\n2 0 1 0 1\n0 0 1\n", "wcsp"),
        ("a.xml", "<instance><presentation format=\"XCSP 2.1\"/></instance>", "XCSP 2"),
        ("a.tar", "a.cnf\0", "tar archive"),
    ] {
        scratch.write(name, text);
        scratch.run(&format!("run {name}")).refuses(&[format, "help:"]);
    }
}

#[test]
fn a_suggested_command_works_for_a_name_that_starts_with_a_dash() {
    let scratch = inputs();
    scratch.write("-x.toml", scratch.read("oscillator.toml"));
    let failed = scratch.run("run -- -x.toml").exits(1);
    scratch.run(suggested(&failed)).exits(1);
    assert!(scratch.path("why.vcd").is_file());
}
