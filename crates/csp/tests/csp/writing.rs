use genet_csp::formats::{Format, solution, write};
use genet_csp::generate::{Random, colouring, queens, random};
use genet_csp::{Constraint, Domain, Origin, Problem, Variables};

use crate::common::{read, solutions, written};
use crate::expressions::{numbers, rooms};
use crate::samples::FILES;

fn round_trip(problem: &Problem, name: &str) -> Problem {
    let bytes = write(problem, name).expect(name).bytes;
    let loaded =
        read(&bytes, name).unwrap_or_else(|error| panic!("{error}: {}", String::from_utf8_lossy(&bytes)));
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.problem
}

#[test]
fn binary_problems_keep_their_solutions() {
    let small = Random { variables: 4, domain: 3, density: 0.5, compatibility: 0.5, ..Random::paper(3) };
    // The last vertex has no edge, and must not be lost.
    let graph = colouring(4, vec![(0, 1), (1, 2)], 3);
    for problem in [&random(&small).unwrap(), &queens(4).unwrap(), &graph] {
        for name in ["a.csp", "A.CSP.GZ", "a.xml"] {
            assert_eq!(solutions(&round_trip(problem, name)), solutions(problem), "{name}");
        }
        assert_eq!(solutions(&round_trip(problem, "a.cnf")).len(), solutions(problem).len());
    }
    assert_eq!(solutions(&round_trip(&round_trip(&graph, "a.csp"), "a.col")), solutions(&graph));
}

#[test]
fn a_file_is_written_as_it_was_read() {
    for (name, text, _) in &FILES[..3] {
        let problem = read(text, name).unwrap().problem;
        assert_eq!(solutions(&round_trip(&problem, name)), solutions(&problem));
    }
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let expression = |text| written(&numbers(), &[text]);
    let costly = Constraint { cost: Some(2), ..expression("A < B").constraints()[0].clone() };

    for (problem, name, told) in [
        (expression("A + B == C"), "a.csp", "not on two variables"),
        (expression("A + B == C"), "a.cnf", "not on two variables"),
        (expression("A > 0"), "a.csp", "one variable"),
        (expression("A + B > -6"), "a.csp", "how large its domains are"),
        (expression("A < B"), "a.col", "differ"),
        (expression("A != B + 1"), "a.col", "differ"),
        (written(&rooms(), &[]), "a.csp", "different sizes"),
        (written(&[("A".into(), Domain::list(Vec::new()))], &[]), "a.xml", "domain of `A`"),
        (Problem::new(Variables::Named(numbers()), vec![costly], Origin::default()), "a.xml", "cost"),
        (queens(100_000).unwrap(), "a.csp", "limit"),
        (queens(100_000).unwrap(), "a.cnf", "limit"),
        (queens(4).unwrap(), "a.txt", "extension"),
        (queens(4).unwrap(), "a.csp.xz", "extension"),
    ] {
        let error = write(&problem, name).expect_err(told);
        assert!(error.message.contains(told), "{error:?}");
    }
}

#[test]
fn a_change_of_names_is_told() {
    let warnings = |problem: &Problem, name| write(problem, name).unwrap().warnings.concat();
    assert_eq!(warnings(&random(&Random::paper(1)).unwrap(), "a.csp"), "");
    assert!(warnings(&queens(4).unwrap(), "a.csp").contains("from 0"));
    assert!(warnings(&written(&rooms(), &[]), "a.xml").contains("`art club` is `art_club`"));
}

#[test]
fn solutions_follow_their_formats_conventions() {
    let text = |file: usize, assignment: &[u32]| {
        let loaded = read(FILES[file].1, FILES[file].0).unwrap();
        solution(&loaded.problem, Some(loaded.format), assignment)
    };
    assert_eq!(text(0, &[0, 1, 2, 0]), "s col 3\nl 1 1\nl 2 2\nl 3 3\nl 4 1\n");
    assert_eq!(text(1, &[1, 0, 2]), "x0 = 1\nx1 = 0\nx2 = 2\n");
    assert_eq!(text(2, &[1, 0, 1]), "s SATISFIABLE\nv 1 -2 3 0\n");
    assert_eq!(text(2, &[0, 1, 1]), "s UNKNOWN\nv -1 2 3 0\n");
    assert_eq!(text(3, &[0, 1, 0, 1]), "0 1 0 1\n");
    let instantiation =
        "<instantiation type=\"solution\">\n  <list> x[0] x[1] x[2] </list>\n  <values> 2 1 1 </values>\n";
    assert_eq!(text(4, &[2, 1, 1]), format!("{instantiation}</instantiation>\n"));
    assert!(!text(4, &[1, 1, 1]).contains("solution"));
    assert!(
        solution(&written(&rooms(), &[]), None::<Format>, &[0, 1, 0, 0])
            .contains("\"art club\" = \"room 1\"\n")
    );
}
