//! The public benchmark files, against their published answers.

use serde_json::Value;

use crate::common::{Ran, data, genet, repo};

#[derive(Clone, Copy)]
enum Known {
    Satisfiable,
    Solutions(u64),
    Unsatisfiable,
}
use Known::*;

/// A graph has its colours after a colon. Left out are the files that no complete solver here finishes in a
/// few seconds.
const ANSWERS: &[(&str, Known)] = &[
    ("xcsp3/AllInterval-005.xml", Solutions(8)),
    ("xcsp3/Allergy.xml", Satisfiable),
    ("xcsp3/Blackhole-4-04-0_X2.xml", Unsatisfiable),
    ("xcsp3/CarSequencing-dingbas.xml", Solutions(6)),
    ("xcsp3/KnightTour-06-int.xml", Satisfiable),
    ("xcsp3/Knights-008-05.xml", Unsatisfiable),
    ("xcsp3/Langford-2-04.xml", Satisfiable),
    ("xcsp3/Langford-2-05.xml", Unsatisfiable),
    ("xcsp3/MagicSquare-3-sum.xml", Solutions(8)),
    ("xcsp3/QuasiGroup-3-04.xml", Solutions(2)),
    ("xcsp3/Queens-0008-m1.xml", Solutions(92)),
    ("xcsp3/Rlfap-scen-11.xml", Satisfiable),
    ("xcsp3/Sudoku-s01a-alldiff.xml", Solutions(1)),
    ("xcsp3/Zebra.xml", Solutions(48)),
    ("xcsp3/composed-25-01-02-0.xml", Unsatisfiable),
    ("xcsp3/frb-30-15-1_c18.xml", Satisfiable),
    ("xcsp3/qwh-10-57-0_X2.xml", Solutions(37)),
    ("xcsp3/qwh-o005-h10.xml", Solutions(1)),
    ("cnf/aim-50-1_6-yes1-1.cnf", Satisfiable),
    ("cnf/dubois20.cnf", Unsatisfiable),
    ("cnf/flat30-1.cnf", Satisfiable),
    ("cnf/hole6.cnf", Unsatisfiable),
    ("cnf/ii8a1.cnf", Satisfiable),
    ("cnf/par8-1.cnf", Satisfiable),
    ("cnf/uf100-01.cnf", Satisfiable),
    ("cnf/uf20-01.cnf", Satisfiable),
    ("cnf/uf20-02.cnf", Satisfiable),
    ("cnf/uf50-01.cnf", Satisfiable),
    ("cnf/uf50-02.cnf", Satisfiable),
    ("cnf/uuf50-01.cnf", Unsatisfiable),
    ("rb/frb30-15-1.csp", Satisfiable),
    ("rb/frb30-15-2.csp", Satisfiable),
    ("rb/frb35-17-1.csp", Satisfiable),
    ("carseq/dincbas-10.txt", Solutions(6)),
    ("col/DSJC125.1.col:5", Satisfiable),
    ("col/DSJC125.1.col:4", Unsatisfiable),
    ("col/homer.col:13", Satisfiable),
    ("col/le450_5a.col:5", Satisfiable),
    ("col/le450_5a.col:4", Unsatisfiable),
    ("col/myciel5g.col:6", Satisfiable),
    ("col/myciel3.col:4", Satisfiable),
    ("col/myciel3.col:3", Unsatisfiable),
    ("col/queen5_5.col:5", Satisfiable),
    ("col/queen5_5.col:4", Unsatisfiable),
    ("col/r125.1.col:5", Satisfiable),
    ("col/r125.1.col:4", Unsatisfiable),
];

fn solve(file: &str, words: &str) -> Ran {
    let (path, colours) = file.split_once(':').unwrap_or((file, "default"));
    let (path, colours) = (data(path), format!("problem.colours={colours}"));
    genet(
        &[&["solve", &path, "--set", &colours, "--json"], &words.split_whitespace().collect::<Vec<_>>()[..]]
            .concat(),
    )
}

fn solvers(complete: bool) -> Vec<String> {
    let list = genet(&["solve", "--list", "--json"]).ok().json();
    let chosen = list["solvers"].as_array().unwrap().iter().filter(|solver| solver["complete"] == complete);
    chosen.map(|solver| solver["name"].as_str().unwrap().to_owned()).collect()
}

/// Whether the solver finished. If it did, its answer must be the known one.
fn answers(file: &str, known: Known, words: &str) -> bool {
    let ran = solve(file, &format!("{words} {}", if matches!(known, Solutions(_)) { "--count" } else { "" }));
    if ran.stderr.contains("does not suit") || ran.json()["outcome"] == "limit" {
        return false;
    }
    let (outcome, solutions) = match known {
        Satisfiable => ("solved", Value::Null),
        Solutions(count) => ("solved", count.into()),
        Unsatisfiable => ("unsatisfiable", Value::Null),
    };
    assert_eq!(
        (&ran.json()["outcome"], &ran.json()["solutions"]),
        (&outcome.into(), &solutions),
        "{file} {words}"
    );
    true
}

#[test]
#[ignore = "needs GENET_DATA"]
fn a_complete_solver_gives_each_published_answer() {
    for &(file, known) in ANSWERS {
        let solver = match file {
            "cnf/dubois20.cnf" => "tree-decomposition",
            _ if file.ends_with(".cnf") => "dpll",
            _ => "mac --variable-order weighted-degree",
        };
        assert!(answers(file, known, &format!("--solver {solver} --max-steps 5000000")), "{file}");
    }
}

#[test]
#[ignore = "needs GENET_DATA"]
fn no_complete_solver_contradicts_a_published_answer() {
    for solver in solvers(true).into_iter().filter(|solver| solver != "tree") {
        let quick = ANSWERS.iter().filter(|(file, _)| !file.contains("Rlfap"));
        let finished = quick
            .filter(|&&(file, known)| answers(file, known, &format!("--solver {solver} --max-steps 10000")));
        assert!(finished.count() >= 8, "{solver}");
    }
}

#[test]
#[ignore = "needs GENET_DATA"]
fn no_local_solver_solves_a_file_that_has_no_solution() {
    let refuted = ANSWERS.iter().filter(|(_, known)| matches!(known, Unsatisfiable)).map(|answer| answer.0);
    for file in refuted {
        for solver in solvers(false) {
            let ran = solve(file, &format!("--solver {solver} --max-steps 2000"));
            assert!(
                ran.stderr.contains("does not suit") || ran.json()["outcome"] == "limit",
                "{file} {solver}"
            );
        }
    }
}

#[test]
#[ignore = "needs GENET_DATA"]
fn local_solvers_take_clauses_and_car_sequencing() {
    for solver in ["gsat", "walksat", "genet", "breakout"] {
        solve("cnf/uf100-01.cnf", &format!("--solver {solver}")).ok();
    }
    solve("carseq/60-01.txt", "--solver genet").ok();
}

#[test]
#[ignore = "needs GENET_DATA, and Python with ortools"]
fn cp_sat_agrees_and_genet_accepts_its_solutions() {
    let problems = ["rb/frb30-15-1.csp", "col/queen5_5.col:5", "cnf/ii8a1.cnf", "cnf/uuf50-01.cnf"].map(data);
    let mut script = std::process::Command::new(repo("scripts/compare_cp_sat.py"));
    script
        .args(["--genet", env!("CARGO_BIN_EXE_genet"), "--seeds", "1", "--time-limit", "0.5"])
        .args(problems);
    let table = Ran::of(&mut script).ok().stdout;
    let rows: Vec<&str> = table.lines().skip(2).collect();
    assert_eq!(
        rows.iter().map(|row| row.contains("(no solution)")).collect::<Vec<_>>(),
        [false, false, false, true]
    );
    assert!(rows[1..].iter().all(|row| !row.contains("over")), "{table}");
}
