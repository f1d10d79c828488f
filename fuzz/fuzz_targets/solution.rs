//! Solution files, each held against a problem of every kind.

#![no_main]

use std::sync::LazyLock;

use genet_csp::formats::{SolutionFile, read_solution};
use genet_csp::{Domain, Problem};
use genet_fuzz::common::{instance, read, words, written};
use libfuzzer_sys::fuzz_target;

static PROBLEMS: LazyLock<Vec<Problem>> = LazyLock::new(|| {
    let arrays = r#"<array id="x" size="[2][2]"><domain for="x[0][0] x[1][]"> -1..2 </domain></array>
        <var id="s" type="symbolic"> box2 red </var> <var id="free"> 5 6 </var>"#;
    let files = [
        ("a.cnf", "p cnf 4 2\n1 -2 0\n-1 2 3 0\n"),
        ("a.cnf", "p cnf 0 0\n"),
        ("a.col", "p edge 4 3\ne 1 2\ne 2 3\ne 3 1\n"),
        ("a.xml", &instance(arrays, "<allDifferent> x[1][] </allDifferent>")),
    ];
    let named = [("s".into(), Domain::Range { first: -1, len: 3 }), ("v[1]".into(), words(&["3", "red"]))];
    let problems = files.map(|(name, text)| read(text, name).expect("it is valid").problem);
    problems.into_iter().chain([written(&named, &[])]).collect()
});

fuzz_target!(|bytes: &[u8]| {
    for problem in PROBLEMS.iter() {
        match read_solution(bytes, problem) {
            Ok(SolutionFile::Values(assignment)) => {
                assert_eq!(assignment.len(), problem.variable_count());
                assert!(problem.variables().all(|var| assignment[var.index()] < problem.domain(var).len()));
                genet_fuzz::check_solution_file(problem, None, &assignment);
            }
            Ok(SolutionFile::Misfit(why)) => assert!(!why.contains(char::is_control), "{why:?}"),
            Ok(SolutionFile::Unsatisfiable) => {}
            Err(error) => genet_fuzz::check_error(&error),
        }
    }
});
