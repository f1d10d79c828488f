//! Weighted formulas, in both forms, and their solution files.

use genet_csp::formats::{self, Format, SolutionFile};
use genet_csp::{Problem, check};

use crate::common::{assignments, marked, read};

const OLD: &str = "c two hard\np wcnf 3 5 10\n10 1 2 0\n11 -1 -2 0\n3 -1 0\n9 -2\n3 0\n4 0\n";
const NEW: &str = "c two hard\nh 1 2 0\nh -1 -2 0\n3 -1 0\n9 -2 3 0\n4 0";

fn objectives(problem: &Problem) -> Vec<Option<i64>> {
    assignments(problem).iter().map(|it| check::objective(problem, it)).collect()
}

#[test]
fn both_forms_give_the_same_costs_whatever_the_files_name() {
    let expected = [None, None, Some(13), Some(4), Some(7), Some(7), None, None];
    for (text, name) in [(OLD, "a.wcnf"), (NEW, "A.WCNF"), (OLD, "pipe"), (NEW, "pipe")] {
        let loaded = read(text, name).unwrap();
        assert_eq!((loaded.format, &loaded.warnings[..]), (Format::Wcnf, &[][..]));
        assert_eq!(objectives(&loaded.problem), expected);
        for name in ["copy.wcnf", "copy.xml"] {
            let copy = read(formats::write(&loaded.problem, name).unwrap().bytes, name).unwrap();
            assert_eq!(objectives(&copy.problem), expected, "{name}");
        }
    }
}

#[test]
fn without_a_top_weight_every_clause_is_soft_and_weights_may_be_huge() {
    let problem = read("p wcnf 2 2\n1000000000000000000 1 0\n0 -1 0\n", "a.wcnf").unwrap().problem;
    let huge = Some(10i64.pow(18));
    assert_eq!(objectives(&problem), [huge, huge, Some(0), Some(0)]);
    let copy = read(formats::write(&problem, "a.wcnf").unwrap().bytes, "a.wcnf").unwrap().problem;
    assert_eq!(objectives(&copy), objectives(&problem), "a variable that is in no clause stays");
}

#[test]
fn a_faulty_file_is_refused_at_its_place() {
    let cases = [
        ("h 1 2 0\n3 -1", (2, "")),
        ("h 1 2 0\n-3 1 0\n", (2, "-3")),
        ("1.5 1 0\n", (1, "1.5")),
        ("p cnf 1 1\n1 0\n", (1, "cnf")),
        ("2000000000000000000 1 0\n2000000000000000000 2 0\n", (2, "2000000000000000000")),
    ];
    cases
        .iter()
        .for_each(|(text, place)| assert_eq!(marked(&read(text, "a.wcnf").unwrap_err()), *place, "{text}"));
    assert!(read("p wcnf 1 2 5\n5 1 0\n", "a.wcnf").unwrap().warnings[0].contains("may be cut short"));
}

#[test]
fn a_solution_file_has_its_cost_and_reads_back_in_either_form() {
    let problem = read(NEW, "a.wcnf").unwrap().problem;
    assert_eq!(formats::solution(&problem, Some(Format::Wcnf), &[0, 1, 1]), "o 4\ns SATISFIABLE\nv 011\n");
    assert_eq!(formats::optimum(&problem, Some(Format::Wcnf), &[0, 1, 1]), "o 4\ns OPTIMUM FOUND\nv 011\n");
    assert_eq!(formats::solution(&problem, Some(Format::Wcnf), &[1, 1, 1]), "s UNKNOWN\nv 111\n");
    for text in [
        "o 4\ns SATISFIABLE\nv 011\n",
        "o 7\nv 100\no 4\nv 011\n",
        "o 4\ns OPTIMUM FOUND\nv -1 2 3\n",
        "v -1 2\nv 3 0",
    ] {
        assert_eq!(
            formats::read_solution(text.as_bytes(), &problem).unwrap(),
            SolutionFile::Values(vec![0, 1, 1]),
            "{text}"
        );
    }
    assert!(matches!(formats::read_solution(b"v 01\n", &problem).unwrap(), SolutionFile::Misfit(_)));
}
