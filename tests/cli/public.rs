//! The public benchmark files.

use std::fs;

use crate::common::{data, genet};
use crate::{run, whole, with};

/// The files of a folder, each with its name.
fn files(folder: &str) -> Vec<(String, String)> {
    let names =
        fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let files: Vec<_> = names.map(|name| (data(&format!("{folder}/{name}")), name)).collect();
    assert!(!files.is_empty());
    files
}

fn median_convergence_cycles(file: &str) -> u64 {
    let mut taken: Vec<_> = (1..=21)
        .map(|seed| whole(&run(&data(file), &[&format!("run.seed={seed}")])["convergence_cycles"]))
        .collect();
    taken.sort_unstable();
    taken[10]
}

#[test]
#[ignore = "needs GENET_DATA"]
fn real_problems_print_checked_solutions() {
    genet(&["run", &data("rb/frb30-15-1.csp")]).ok().says(&["solved", "checked against all", "x29="]);
    genet(&with("run", &data("col/DSJC125.5.col"), &["problem.colours=18"]))
        .ok()
        .says(&["checked against all 3,891", "v1="]);
}

#[test]
#[ignore = "needs GENET_DATA"]
fn every_file_makes_a_chip() {
    for (path, name) in files("col").into_iter().filter(|(_, name)| name != "GEOM20.col") {
        let ran = genet(&with("check", &path, &["problem.colours=5"])).ok();
        assert_eq!(ran.stderr.contains("loop"), name == "homer.col", "{name}: {}", ran.stderr);
    }
    for (path, _) in ["rb", "cnf", "carseq", "xcsp3"].into_iter().flat_map(files) {
        genet(&["check", &path]).ok();
    }
}

#[test]
#[ignore = "needs GENET_DATA"]
fn the_chip_solves_every_uf_file_and_every_line_of_200_cars() {
    let uniform = files("cnf").into_iter().filter(|(_, name)| name.starts_with("uf"));
    let lines = files("carseq").into_iter().filter(|(_, name)| name.ends_with("-01.txt"));
    for (path, _) in uniform.chain(lines) {
        genet(&["run", &path]).ok().says(&["checked against all"]);
    }
}

#[test]
#[ignore = "needs GENET_DATA"]
fn general_constraints_take_about_what_a_separate_sketch_takes() {
    for (file, sketch) in [("cnf/uf100-01.cnf", 600), ("carseq/60-01.txt", 50), ("carseq/90-01.txt", 800)] {
        let median = median_convergence_cycles(file);
        assert!((sketch / 3..sketch * 3).contains(&median), "{file} takes {median} convergence cycles");
    }
}

#[test]
#[ignore = "needs GENET_DATA"]
fn no_unsatisfiable_file_is_solved() {
    for file in [
        "cnf/dubois20.cnf",
        "cnf/hole6.cnf",
        "cnf/uuf50-01.cnf",
        "xcsp3/Blackhole-4-04-0_X2.xml",
        "xcsp3/Knights-008-05.xml",
        "xcsp3/Langford-2-05.xml",
        "xcsp3/composed-25-01-02-0.xml",
    ] {
        genet(&with("run", &data(file), &["run.max_convergence_cycles=5000"])).exits(1);
    }
}
