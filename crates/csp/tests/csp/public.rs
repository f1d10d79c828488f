//! Other people's files, and XCSP3's own checker.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use genet_csp::formats::{self, Format};
use genet_csp::{Lowered, Problem, Rule, Var, check, generate};

use crate::common::{assignments, instance, read, solutions, words, written};
use crate::expressions::{numbers, rooms};
use crate::xcsp3::{CASES, FOUR};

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
                ("GraphColoring-1-fullins-3.xml", outcome) => {
                    assert!(outcome.unwrap_err().message.contains("<objectives>"))
                }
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
    assert!(loaded >= 53);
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

/// XCSP3's own checker, from the ACE solver that pycsp3 ships.
struct OfficialChecker {
    jar: String,
    folder: tempfile::TempDir,
}

impl OfficialChecker {
    fn new() -> OfficialChecker {
        let script = "import glob, importlib.util as u; \
                      print(glob.glob(u.find_spec('pycsp3').submodule_search_locations[0] + '/solvers/ace/ACE*.jar')[0])";
        let jar = stdout(Command::new("python3").args(["-c", script])).trim().to_string();
        assert!(Path::new(&jar).is_file(), "pycsp3 is not installed");
        OfficialChecker { jar, folder: tempfile::tempdir().expect("a scratch folder") }
    }

    /// Asserts that XCSP3's checker gives the same verdict as ours.
    fn agrees(&self, xml: &[u8], assignment: &[u32]) {
        let problem = read(xml, "a.xml").expect("it is read").problem;
        let claim = formats::solution(&problem, Some(Format::Xcsp3), assignment);
        for (name, bytes) in [("instance.xml", xml), ("solution.xml", claim.as_bytes())] {
            fs::write(self.folder.path().join(name), bytes).expect(name);
        }
        let arguments = [
            "-XX:TieredStopAtLevel=1",
            "-cp",
            &self.jar,
            "org.xcsp.parser.callbacks.SolutionChecker",
            "instance.xml",
            "solution.xml",
        ];
        let said = stdout(Command::new("java").args(arguments).current_dir(&self.folder));
        let accepted = said.lines().any(|line| line.starts_with("OK"));
        assert_eq!(
            accepted,
            check::is_solution(&problem, assignment),
            "{}{claim}{said}",
            String::from_utf8_lossy(xml)
        );
    }
}

fn stdout(command: &mut Command) -> String {
    String::from_utf8_lossy(&command.output().expect("the program is installed").stdout).into()
}

#[test]
#[ignore = "needs GENET_DATA, java and pycsp3"]
fn the_xcsp3_checker_accepts_our_solutions() {
    let official = OfficialChecker::new();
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
        official.agrees(&fs::read(data().join(&name)).unwrap(), &search(&load(&name)));
    }
}

#[test]
#[ignore = "needs java and pycsp3"]
fn the_xcsp3_checker_reads_what_we_write() {
    let official = OfficialChecker::new();
    let mut problems = vec![
        generate::queens(5).unwrap(),
        written(&numbers(), &["(A - B) % 3 == 1", "A < B <= C", "abs(A) + B / 2 in [1, 2]"]),
        written(
            &[&rooms()[..2], &[("z".into(), words(&["lab"]))]].concat(),
            &["maths == 'room 1'", "z != `art club`"],
        ),
    ];
    problems
        .extend(crate::samples::FILES[..4].iter().map(|(name, text, _)| read(text, name).unwrap().problem));
    for problem in problems {
        official.agrees(&formats::write(&problem, "a.xml").unwrap().bytes, &search(&problem));
    }
}

#[test]
#[ignore = "needs java and pycsp3"]
fn the_xcsp3_checker_gives_constraints_the_same_meaning() {
    let official = OfficialChecker::new();
    for (constraint, _) in CASES {
        let xml = instance(FOUR, constraint);
        let problem = read(&xml, "a.xml").unwrap().problem;
        let right = solutions(&problem);
        let wrong =
            assignments(&problem).into_iter().rfind(|assignment| !right.contains(assignment)).unwrap();
        official.agrees(xml.as_bytes(), &right[right.len() / 2]);
        official.agrees(xml.as_bytes(), &wrong);
    }
}
