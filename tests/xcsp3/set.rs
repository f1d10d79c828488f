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
        let (instance, solution) = (format!("instance{at}.xml"), format!("solution{at}.xml"));
        // Two instances call arrays `min` and `max`, which the checker refuses as keywords.
        let renaming = r#"sed -E 's/\b(min|max)([["])/\1_\2/g'"#;
        scratch.bash(&format!("xz -dc '{}' | {renaming} > {instance}", path.display())).ok();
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
    let expected =
        |objective: &Option<i64>| objective.map_or("OK".into(), |objective| format!("OK {objective}"));
    let differing =
        Vec::from_iter(verdicts.iter().zip(said.lines()).filter(|(ours, line)| *line != expected(&ours.1)));
    assert!(differing.is_empty(), "{differing:#?}");
    let with_objective = verdicts.iter().filter(|verdict| verdict.1.is_some()).count();
    println!("{} solutions were checked, {with_objective} with an objective", verdicts.len());
    assert!(instances.len() == 172 && verdicts.len() > 70 && with_objective > 35);
}

/// ACE prints stars for this instance's undefined cells, and for its free variables.
#[test]
#[ignore = "needs GENET_DATA, java and pycsp3"]
fn a_bench_sets_the_chips_objective_beside_the_optimum_that_ace_claims() {
    let scratch = Scratch::new();
    scratch.write("chip.toml", "learning.preset = 'robust'\nrun.max_convergence_cycles = 20000");
    let instance = data("sets/xcsp3/HCPizza-HCPizza_tiny.xml.lzma");
    let ace = format!("ACE=java -jar '{}' {{file}} -t=5s -seed={{seed}}", ace_jar());
    let options = ["--xcsp3-solver", &ace, "--time-limit", "60", "--trials", "1", "--out", "set"];
    scratch
        .genet(&[&["bench", "chip.toml", &instance], &options[..]].concat())
        .ok()
        .says(&["15 (optimum)", "as good on 1,"]);
}
