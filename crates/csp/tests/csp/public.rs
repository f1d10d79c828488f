//! Other people's files, and XCSP3's own checker.

use std::fs;
use std::path::PathBuf;

use genet_csp::formats;
use genet_csp::{Lowered, Problem, Rule, Var, check};

use crate::common::{instance, read};
use crate::official_checker::{Question, assert_same_verdicts};
use crate::xcsp3::{CASES, COUNTED, FOUR};

fn data() -> PathBuf {
    std::env::var_os("GENET_DATA").expect("GENET_DATA names the folder of public problem files").into()
}

fn load(name: &str) -> Problem {
    read(fs::read(data().join(name)).expect(name), name).expect(name).problem
}

#[test]
#[ignore = "needs GENET_DATA"]
fn every_public_file_loads_or_is_refused_by_name() {
    let mut loaded = 0;
    for folder in ["col", "rb", "cnf", "xcsp3", "carseq"] {
        for entry in fs::read_dir(data().join(folder)).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_name().unwrap().to_str().unwrap();
            match (name, read(fs::read(&path).unwrap(), name)) {
                ("GEOM20.col", outcome) => assert!(outcome.unwrap_err().message.contains("p band")),
                (_, outcome) => {
                    let file = outcome.expect(name);
                    assert!(
                        file.warnings.iter().all(|warning| warning.starts_with("ignored")),
                        "{name}: {:?}",
                        file.warnings
                    );
                    assert!(!Lowered::of(&file.problem).expect(name).contradictory);
                    loaded += 1;
                }
            }
        }
    }
    assert!(loaded >= 54);
}

#[test]
#[ignore = "needs GENET_DATA"]
fn public_files_have_their_published_sizes() {
    for (name, variables, constraints) in [
        ("col/homer.col", 561, 1628),
        ("col/queen8_8.col", 64, 728),
        ("rb/frb30-15-1.csp", 30, 284),
        ("cnf/par8-1.cnf", 350, 1149),
        ("cnf/uf100-01.cnf", 100, 430),
    ] {
        let problem = load(name);
        assert_eq!(
            (problem.variable_count(), problem.constraints().len()),
            (variables, constraints),
            "{name}"
        );
    }
    let [text, binary] = ["col/DSJC125.1.col", "col/DSJC125.1.col.b"]
        .map(|name| formats::write(&load(name), "a.col").unwrap());
    assert_eq!(text, binary);
    assert!(check::is_solution(&load("carseq/dincbas-10.txt"), &[0, 1, 5, 2, 4, 3, 3, 4, 2, 5]));
}

/// A first solution by plain backtracking, judged by the checker alone.
fn search(problem: &Problem) -> Vec<u32> {
    fn extend(problem: &Problem, due: &[Vec<Rule>], assignment: &mut Vec<u32>) -> bool {
        let at = assignment.len();
        at == due.len()
            || (0..problem.domain(Var(at as u32)).len()).any(|index| {
                assignment.truncate(at);
                assignment.push(index);
                due[at].iter().all(|rule| check::holds(problem, rule, assignment))
                    && extend(problem, due, assignment)
            })
    }
    let mut due = vec![Vec::new(); problem.variable_count()];
    for constraint in problem.constraints() {
        let rules = match &constraint.rule {
            Rule::AllDifferent(terms) => {
                (2..=terms.len()).map(|len| Rule::AllDifferent(terms[..len].to_vec())).collect()
            }
            rule => vec![rule.clone()],
        };
        rules.into_iter().for_each(|rule| due[rule.scope().last().map_or(0, |var| var.index())].push(rule));
    }
    let mut assignment = Vec::new();
    assert!(extend(problem, &due, &mut assignment));
    assignment
}

#[test]
#[ignore = "needs GENET_DATA, java and pycsp3"]
fn the_xcsp3_checker_accepts_our_solutions() {
    let mut questions = Vec::new();
    for name in [
        "AllInterval-005",
        "Allergy",
        "Langford-2-04",
        "MagicSquare-3-sum",
        "QuasiGroup-3-04",
        "Queens-0008-m1",
        "Zebra",
        "qwh-o005-h10",
    ] {
        let name = format!("xcsp3/{name}.xml");
        let problem = load(&name);
        for xml in [fs::read(data().join(&name)).unwrap(), formats::write(&problem, "a.xml").unwrap().bytes] {
            questions.push(Question { xml, assignments: vec![search(&problem)] });
        }
    }
    assert_same_verdicts(&questions);
}

#[test]
#[ignore = "needs java and pycsp3"]
fn the_xcsp3_checker_gives_constraints_the_same_meaning() {
    let on_four = CASES.iter().map(|case| instance(FOUR, case.0));
    let counted = COUNTED.iter().map(|(variables, constraints, _)| instance(variables, constraints));
    let question = |xml: String| {
        let mut question = Question::sample(xml.clone().into(), 15);
        // The checker rejects an <allEqual> whose items are all excepted, and we accept it. Such assignments
        // satisfy the <allDifferent> of the same items too, which is how they are left out.
        if xml.contains("<allEqual>") && xml.contains("<except>") {
            let problem = read(xml.replace("allEqual", "allDifferent"), "a.xml").unwrap().problem;
            question.assignments.retain(|assignment| !check::is_solution(&problem, assignment));
        }
        question
    };
    assert_same_verdicts(&Vec::from_iter(on_four.chain(counted).map(question)));
}
