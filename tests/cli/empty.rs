//! A problem with no variable, which the empty assignment solves.

use crate::common::Scratch;

#[test]
fn a_formula_with_no_variable_is_solved() {
    let scratch = Scratch::new();
    scratch.write("zero.cnf", "p cnf 0 0\n");
    scratch.genet(&["check", "zero.cnf"]).ok();
    scratch.genet(&["estimate", "zero.cnf", "--trials", "5"]).ok().says(&["5 solved"]);
    for (command, flag, choice) in [
        ("run", "--engine", "fast"),
        ("run", "--engine", "stepped"),
        ("solve", "--solver", "dpll"),
        ("solve", "--solver", "walksat"),
        ("solve", "--solver", "mac"),
    ] {
        scratch.genet(&[command, "zero.cnf", flag, choice, "--solution-out", choice]).ok();
        assert_eq!(scratch.read(choice), "s SATISFIABLE\nv 0\n");
    }
}

#[test]
fn a_chip_with_no_cluster_is_not_exported() {
    let scratch = Scratch::new();
    scratch.write("zero.cnf", "p cnf 0 0\n");
    for kind in ["verilog", "spice"] {
        scratch.genet(&["export", kind, "zero.cnf", "--out", kind]).refuses(&["no variable"]);
    }
}
