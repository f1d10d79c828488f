//! Bad input exits with 2, and shows the line and the cure.

use crate::common::{Ran, Scratch, genet};
use crate::with;

const QUEENS: &str = "[problem]\nkind = \"queens\"\nvariables = 8\n";

/// Runs a config whose lines from the fourth on are `rest`.
fn queens_and(rest: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("chip.toml", format!("{QUEENS}{rest}\n"));
    scratch.genet(&["run", "chip.toml"])
}

#[test]
fn a_misspelt_name_suggests_the_nearest() {
    queens_and("[chip]\ncolums = 8").refuses(&["chip.toml:5:1", "colums = 8", "did you mean `columns`?"]);
    queens_and("[timming]").refuses(&["chip.toml:4:2", "did you mean `timing`?"]);
    queens_and("[timing]\ncycle_time = 8").refuses(&["did you mean `cycle_ns`?"]);
    queens_and("[chip]\ncycle_ns = 8").refuses(&["`timing.cycle_ns` (under [timing])"]);
    queens_and("[chip]\nupdate = \"syncronous\"")
        .refuses(&["chip.toml:5:10", "did you mean \"synchronous\"?"]);
    genet(&with("run", "configs/queens.toml", &["columns=8"]))
        .refuses(&["--set columns=8", "`chip.columns`"]);
}

#[test]
fn values_out_of_range_are_refused() {
    queens_and("[memory]\nweight_bits = 33").refuses(&["chip.toml:5:15", "from 1 to 32, not 33"]);
    for value in ["0", "-1", "nan", "inf", "-inf", "0.001", "1e300", "true", "[1]", "\"soon\""] {
        queens_and(&format!("[timing]\ncycle_ns = {value}")).refuses(&["chip.toml:5:12", "from 2 ps to 1 s"]);
    }
    for key in ["chip.columns", "chip.ports", "chip.rows", "memory.bus_bits", "run.max_convergence_cycles"] {
        for value in ["0", "-3", "2.5", "nan", "inf", "99999999999999999999", ""] {
            genet(&with("run", "configs/queens.toml", &[&format!("{key}={value}")]))
                .refuses(&[key, "whole number"]);
        }
    }
    genet(&["run", "configs/queens.toml", "--seed", "-1"]).refuses(&["--seed -1", "run.seed"]);
}

#[test]
fn an_ambiguous_share_names_both_readings() {
    genet(&with("run", "configs/full.toml", &["problem.density=10"])).refuses(&["write \"10%\" or 0.1"]);
}

#[test]
fn broken_toml_gets_the_cure_for_its_slip() {
    for (line, cure) in [
        ("update = synchronous", "text needs quotes: \"synchronous\""),
        ("latch_probability = 10%", "text needs quotes: \"10%\""),
        ("latch_probability = 0,5", "decimal point"),
        ("latch_probability = .5", "write 0.5"),
        ("update = “random”", "straight quotes"),
        ("rows = True", "write true"),
        ("rows: 2", "`key = value`"),
    ] {
        queens_and(&format!("[chip]\n{line}")).refuses(&["chip.toml:5:", cure]);
    }
    queens_and("[chip]\nrows = 1\nrows = 2").refuses(&["chip.toml:6:1", "each key once"]);
    queens_and("[chip]\nrows = 1\nROWS = 2").refuses(&["chip.toml:6:1", "given twice"]);
}

#[test]
fn the_chips_refusal_points_at_the_line() {
    queens_and("[chip]\nports = 1\nupdate = \"asynchronous\"").refuses(&["chip.toml:6:10", "help:"]);
    queens_and("[chip]\nlatch_probability = 0.5").refuses(&["chip.toml:5:21", "random"]);
    queens_and("[memory]\ncapacity_bits = 10").refuses(&["chip.toml:5:17", "help:"]);
}

#[test]
fn a_key_of_another_sort_of_problem_is_refused() {
    queens_and("density = 0.1").refuses(&["chip.toml:4:11", "does not apply to the queens problem"]);
    queens_and("file = \"a.col\"").refuses(&["either `kind` or `file`"]);
    genet(&["run", "--set", "problem.kind=random"]).refuses(&["`problem.variables` is missing"]);
    genet(&["run", "--set", "chip.rows=2"]).refuses(&["names no problem"]);
}

#[test]
fn a_start_state_must_fit_the_problem() {
    queens_and("[run]\ninitial = [1, 2]").refuses(&["has 2 values, and the problem has 8 variables"]);
    queens_and("[run]\ninitial = [1, 2, 3, 0, 5, 6, 7, 8]").refuses(&[
        "chip.toml:5:21",
        "`0` is not a value of `q4`",
        "1 to 8",
    ]);
    queens_and("[run]\ninitial = { q1 = 1 }").refuses(&["no value for `q2`"]);
}

#[test]
fn a_broken_problem_file_shows_its_line() {
    let scratch = Scratch::new();
    scratch.write("g.col", "c a graph\np edge 3 2\ne 1 2\ne 2 9\n");
    scratch.genet(&with("run", "g.col", &["problem.colours=3"])).refuses(&["g.col:4:", "e 2 9", "help:"]);
    scratch.write("g.col", "p edge 3 1\ne 1 2\n");
    scratch.genet(&["run", "g.col"]).refuses(&["g.col", "colours"]);
    scratch.write("chip.toml", "[problem]\nfile = \"gone.csp\"\n");
    scratch.genet(&["run", "chip.toml"]).refuses(&["cannot read gone.csp", "chip.toml:2:8"]);
    scratch.genet(&["run", "gone.toml"]).refuses(&["cannot read gone.toml"]);
}

#[test]
fn deep_nesting_is_refused_without_a_crash() {
    queens_and(&format!("[run]\ninitial = {}", "[".repeat(100_000))).refuses(&["chip.toml:5:"]);
    queens_and(&format!("[run{}]", ".a".repeat(100_000))).refuses(&["chip.toml"]);
    let scratch = Scratch::new();
    scratch.write("deep.json", format!("{{\"config\": {}", "[".repeat(100_000)));
    scratch.genet(&["run", "deep.json"]).refuses(&["deep.json:1:"]);
}

#[test]
fn a_key_of_another_command_may_stand_in_a_config_but_not_on_the_command_line() {
    queens_and("[estimate]\ntrials = 5\n[compare]\ntrials = 5").ok();
    genet(&with("check", "configs/queens.toml", &["estimate.trials=5", "trace.detail=all"])).ok();
    genet(&with("estimate", "configs/queens.toml", &["estimate.trials=5"])).ok();
    for (command, setting, reader) in [
        ("run", "estimate.trials=5", "`genet estimate` or `genet sweep`"),
        ("run", "solve.count=true", "`genet solve`"),
        ("estimate", "sweep.vary={}", "`genet sweep`"),
        ("estimate", "trace.vcd=a.vcd", "`genet run`"),
        ("solve", "compare.trials=5", "`genet compare`"),
        ("compare", "solve.time_limit=1", "`genet solve`"),
    ] {
        genet(&with(command, "configs/queens.toml", &[setting])).refuses(&[setting, "does not read", reader]);
    }
}

#[test]
fn a_problem_past_a_limit_is_refused_with_its_place() {
    genet(&with("run", "configs/queens.toml", &["problem.variables=10000000"]))
        .refuses(&["--set problem.variables=10000000", "up to 5,477 queens"]);
    let scratch = Scratch::new();
    scratch.write("wide.csp", "0 9999999: (0 9)\n");
    scratch.genet(&["run", "wide.csp"]).refuses(&["--> wide.csp", "nodes"]);
}

#[test]
fn sums_that_could_overflow_are_refused() {
    let scratch = Scratch::new();
    let run = |coefficient: i64, copies: usize, bits: u32| {
        let sum = format!("{{ sum = 'x{{1..3}}', coefficients = [{coefficient}, 1, 1], at_most = 0 }},");
        let constraints = format!("constraints = [{}]", sum.repeat(copies));
        scratch.write("sums.toml", format!("[problem]\n{constraints}\nvariables.'x{{1..3}}' = '0..2'\n"));
        scratch.genet(&with("run", "sums.toml", &[&format!("memory.weight_bits={bits}")]))
    };
    run(i64::MAX, 1, 16).refuses(&["sums.toml:2:", "past the 64-bit limit"]);
    run(500_000_000, 5, 32).refuses(&["memory.weight_bits", "an input past 64 bits"]);
    run(500_000_000, 5, 31).ok();
}

#[test]
fn an_empty_clause_on_no_variable_is_unsatisfiable() {
    let scratch = Scratch::new();
    scratch.write("false.cnf", "p cnf 0 1\n0\n");
    for args in [&["run"][..], &["solve", "--solver", "dpll"]] {
        let ran = scratch.genet(&[args, &["false.cnf", "--json"]].concat()).exits(1);
        assert_eq!(ran.json()["outcome"], "unsatisfiable");
    }
}

#[test]
fn a_preset_that_the_config_overrides_gets_a_warning() {
    let warns = |config| genet(&["check", config, "--set", "chip.parallelism=one-port"]).ok().stderr;
    assert!(warns("configs/dram.toml").contains("changes nothing"));
    assert_eq!(warns("configs/full.toml"), "");
}

#[test]
fn a_cascade_error_needs_a_node_beyond_the_first_row() {
    let args = ["check", "configs/full.toml", "--set=chip.rows=2", "--set=analogue.cascade_error=1"];
    genet(&args).refuses(&["would change nothing", "chip.channels"]);
    genet(&[&args[..], &["--set=chip.channels=5"]].concat()).ok();
}
