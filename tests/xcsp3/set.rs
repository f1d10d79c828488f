//! The public set of XCSP3 instances: each loads, and XCSP3's checker accepts what the chip finds.

use std::fs;
use std::process::Command;

use crate::common::{Ran, Scratch, ace_jar, data, repo};

#[test]
#[ignore = "needs GENET_DATA, java and pycsp3"]
fn every_instance_loads_and_the_xcsp3_checker_accepts_each_solution_and_its_objective() {
    let scratch = Scratch::new();
    let instances =
        Vec::from_iter(fs::read_dir(data("sets/xcsp3")).unwrap().map(|entry| entry.unwrap().path()));
    let (mut pairs, mut verdicts) = (Vec::new(), Vec::new());
    for (at, path) in instances.iter().enumerate() {
        let (instance, solution) = (format!("{at}.xml"), format!("{at}-solution.xml"));
        scratch.bash(&format!("xz -dc '{}' > {instance}", path.display())).ok();
        let chip = scratch.run(&format!("check {instance} --json")).ok().json()["chip"].take();
        let is_large =
            chip["nodes"].as_u64() > Some(10_000) || chip["constraint_nodes"].as_u64() > Some(5_000);
        let cycles = if is_large { 5 } else { 1000 };
        let settings = format!("--set learning.preset=robust --set run.max_convergence_cycles={cycles}");
        let ran = scratch.run(&format!("run {instance} {settings} --solution-out {solution} --json"));
        assert!(matches!(ran.code, Some(0 | 1)), "{path:?}: {}", ran.stderr);
        if ran.code == Some(0) {
            verdicts.push((path, ran.json()["objective"].as_i64()));
            pairs.extend([instance, solution]);
        }
    }
    let driver = ["-cp", &ace_jar(), &repo("crates/csp/tests/csp/CheckMany.java")];
    let said = Ran::of(Command::new("java").args(driver).args(pairs).current_dir(scratch.root())).ok().stdout;
    assert_eq!(said.lines().count(), verdicts.len());
    for ((path, objective), line) in verdicts.iter().zip(said.lines()) {
        assert_eq!(line, objective.map_or("OK".into(), |objective| format!("OK {objective}")), "{path:?}");
    }
    let with_objective = verdicts.iter().filter(|verdict| verdict.1.is_some()).count();
    assert!(
        instances.len() == 172 && verdicts.len() > 70 && with_objective > 35,
        "{} and {with_objective}",
        verdicts.len()
    );
}
