//! XCSP3's own checker, from the ACE solver that pycsp3 ships.

use std::fs;
use std::path::Path;
use std::process::Command;

use genet_csp::check;
use genet_csp::formats::{self, Format};

use crate::common::{assignments, read};

/// An instance, and assignments to judge.
pub struct Question {
    pub xml: Vec<u8>,
    pub assignments: Vec<Vec<u32>>,
}

impl Question {
    /// Asks about up to `each` solutions and as many other assignments, spread evenly over all.
    pub fn sample(xml: Vec<u8>, each: usize) -> Question {
        let problem = read(&xml, "a.xml").expect("it is read").problem;
        let (right, wrong): (Vec<_>, Vec<_>) = assignments(&problem)
            .into_iter()
            .partition(|assignment| check::is_solution(&problem, assignment));
        let spread = |all: Vec<Vec<u32>>| {
            let step = all.len().div_ceil(each).max(1);
            all.into_iter().skip(step / 2).step_by(step)
        };
        Question { xml, assignments: spread(right).chain(spread(wrong)).collect() }
    }
}

/// Asserts that XCSP3's checker accepts exactly the assignments that ours does, with the same objective. It compares the
/// `cost` that we claim with its own.
pub fn assert_same_verdicts(questions: &[Question]) {
    // A batch is one command line, whose length is limited.
    let disagreements = Vec::from_iter(questions.chunks(1000).flat_map(disagreements));
    let first = &disagreements[..disagreements.len().min(30)];
    assert!(disagreements.is_empty(), "{} disagreements:\n{}", disagreements.len(), first.join("\n"));
}

fn disagreements(questions: &[Question]) -> Vec<String> {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let save = |name: String, bytes: &[u8]| {
        fs::write(folder.path().join(&name), bytes).map(|()| name).expect("it is saved")
    };
    let (mut files, mut asked) = (Vec::new(), Vec::new());
    for (at, Question { xml, assignments }) in questions.iter().enumerate() {
        let problem = read(xml, "a.xml").expect("it is read").problem;
        let instance = save(format!("instance{at}.xml"), xml);
        for assignment in assignments {
            let claim = formats::solution(&problem, Some(Format::Xcsp3), assignment);
            files.extend([instance.clone(), save(format!("solution{}.xml", asked.len()), claim.as_bytes())]);
            asked.push((xml, claim, check::is_solution(&problem, assignment)));
        }
    }
    let driver = save("CheckMany.java".into(), include_bytes!("CheckMany.java"));
    let options = ["-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", "-cp", &jar(), &driver];
    let said = stdout(Command::new("java").args(options).args(files).current_dir(&folder));
    assert_eq!(said.lines().count(), asked.len(), "{said}");
    let answers = asked.iter().zip(said.lines());
    let differing = answers.filter(|((_, _, is_solution), answer)| answer.starts_with("OK") != *is_solution);
    differing
        .map(|((xml, claim, _), answer)| format!("{}{claim}{answer}\n", String::from_utf8_lossy(xml)))
        .collect()
}

fn jar() -> String {
    let script = "import glob, importlib.util as u; \
                  print(glob.glob(u.find_spec('pycsp3').submodule_search_locations[0] + '/solvers/ace/ACE*.jar')[0])";
    let jar = stdout(Command::new("python3").args(["-B", "-c", script])).trim().to_string();
    assert!(Path::new(&jar).is_file(), "pycsp3 is not installed");
    jar
}

fn stdout(command: &mut Command) -> String {
    let output = command.output().expect("the program is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}
