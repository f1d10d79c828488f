//! The chip against optima that brute force finds, or that others have published.

use genet::Simulation;
use genet_csp::draws::{Purpose, Stream};
use genet_csp::formats::{self, ReadOptions};
use genet_csp::{Problem, check};

use crate::common::{data, genet};
use crate::instances::{Drawer, KINDS};

fn brute_force_optimum(problem: &Problem) -> Option<i64> {
    let sizes = Vec::from_iter(problem.variables().map(|var| problem.domain(var).len()));
    let state = |mut number: u32| {
        let digit = |size: &u32| {
            let digit = number % size;
            number /= size;
            digit
        };
        Vec::from_iter(sizes.iter().map(digit))
    };
    let objectives =
        (0..sizes.iter().product()).filter_map(|number| check::objective(problem, &state(number)));
    problem.objective()?.sense().best(objectives)
}

/// The runs are not told the optimum, and each has 2,000 convergence cycles.
#[test]
fn the_robust_chip_finds_the_optimum_in_nine_runs_of_ten() {
    let (mut runs, mut found) = (0, 0);
    for seed in 0..600 {
        let stream = &mut Stream::new(seed, Purpose::Resample);
        let xml =
            Drawer::new(seed, false).instance(&[(); 2].map(|()| KINDS[stream.index(KINDS.len())]), true);
        let problem = formats::read(xml.as_bytes(), "a.xml", &ReadOptions::default()).unwrap().problem;
        let Some(optimum) = brute_force_optimum(&problem) else { continue };
        let config =
            format!("learning.preset = 'robust'\nrun = {{ max_convergence_cycles = 2000, seed = {seed} }}");
        let report = Simulation::from_toml(&config).unwrap().set_problem_text("a.xml", &xml).run().unwrap();
        assert_eq!(report.objective, report.curve.last().map(|point| point.1), "{xml}");
        (runs, found) = (runs + 1, found + u32::from(report.objective == Some(optimum)));
    }
    println!("{found} of {runs} runs found the optimum");
    assert!(runs > 200 && 10 * found >= 9 * runs, "{found} of {runs}");
}

#[test]
#[ignore = "needs GENET_DATA"]
fn the_chip_reaches_the_optimum_of_a_maximum_clique_formula() {
    let file = data("sets/wcnf/MANN_a9.clq.wcnf.xz");
    for preset in ["learning.preset=paper", "learning.preset=robust"] {
        assert_eq!(
            genet(&["run", &file, "--set", preset, "--json"]).ok().json()["objective"],
            29,
            "{preset}"
        );
    }
}
