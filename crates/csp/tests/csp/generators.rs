use std::collections::BTreeSet;

use genet_csp::generate::{Random, Sampling, colouring, queens, random};
use genet_csp::{Lowered, Problem, draws};

use crate::common::solutions;

/// Each constraint's variables, and how many pairs it forbids.
fn shape(problem: &Problem) -> Vec<(u32, u32, u64)> {
    let lowered = Lowered::of(problem).expect("it is small");
    lowered.pairs.iter().map(|pairs| (pairs.x.0, pairs.y.0, pairs.forbidden.len())).collect()
}

#[test]
fn the_papers_problem_forbids_5_of_36_pairs_in_1437_constraints() {
    let problem = random(&Random::paper(1)).unwrap();
    let shape = shape(&problem);
    assert!(shape.iter().all(|&(x, y, forbidden)| x < y && y < 170 && forbidden == 5));
    assert_eq!((shape.len(), BTreeSet::from_iter(shape).len()), (1437, 1437));
    let tightness = problem.origin().log10_tightness.unwrap();
    assert!((tightness - 14_365.0 * 0.985f64.log10()).abs() < 1e-9);
}

#[test]
fn a_seed_names_one_problem_for_good() {
    let fingerprint = |settings: Random| {
        let mut print = 0;
        for pairs in Lowered::of(&random(&settings).unwrap()).unwrap().pairs {
            let mut absorb = |a: u32, b: u32| print = draws::mix(print ^ (u64::from(a) << 32 | u64::from(b)));
            absorb(pairs.x.0, pairs.y.0);
            pairs.forbidden.for_each(absorb);
        }
        print
    };
    let paper = Random::paper(1);
    let settings = [
        paper,
        Random::paper(2),
        Random { sampling: Sampling::Independent, ..paper },
        Random { max_domain: Some(9), ..paper },
    ];
    assert_eq!(
        settings.map(fingerprint),
        [1553300585347206208, 5823531186974964890, 8847147079508379410, 9031076197527126917]
    );
}

#[test]
fn both_samplings_treat_all_pairs_alike() {
    for sampling in [Sampling::Exact, Sampling::Independent] {
        let (mut scopes, mut cells) = ([[0; 5]; 5], [0; 4]);
        for seed in 0..4000 {
            let settings = Random {
                variables: 5,
                domain: 2,
                density: 0.3,
                compatibility: 0.75,
                sampling,
                ..Random::paper(seed)
            };
            for pairs in Lowered::of(&random(&settings).unwrap()).unwrap().pairs {
                scopes[pairs.x.index()][pairs.y.index()] += 1;
                pairs.forbidden.for_each(|a, b| cells[(2 * a + b) as usize] += 1);
            }
        }
        // Within four standard deviations of 1,200 and of 3,000.
        assert!((0..5).all(|y| (0..y).all(|x| (1084..1316).contains(&scopes[x][y]))), "{scopes:?}");
        assert!(cells.iter().all(|count| (2790..3210).contains(count)), "{cells:?}");
    }
}

#[test]
fn only_independent_sampling_lets_the_counts_vary() {
    let shape = shape(&random(&Random { sampling: Sampling::Independent, ..Random::paper(1) }).unwrap());
    assert!(BTreeSet::from_iter(shape.iter().map(|each| each.2)).len() > 8);
}

#[test]
fn shares_of_none_and_all_are_met() {
    for sampling in [Sampling::Exact, Sampling::Independent] {
        let with = |density, compatibility| {
            random(&Random { variables: 3, domain: 2, density, compatibility, sampling, ..Random::paper(1) })
                .unwrap()
        };
        assert_eq!(shape(&with(0.0, 0.5)), []);
        assert_eq!(shape(&with(1.0, 1.0)), [(0, 1, 0), (0, 2, 0), (1, 2, 0)]);
        assert_eq!(shape(&with(1.0, 0.0)), [(0, 1, 4), (0, 2, 4), (1, 2, 4)]);
        assert_eq!(with(1.0, 0.0).origin().log10_tightness, None);
    }
}

#[test]
fn domain_sizes_vary_about_their_exact_mean() {
    let problem = random(&Random { max_domain: Some(9), ..Random::paper(1) }).unwrap();
    let sizes: Vec<u64> = problem.variables().map(|var| problem.domain(var).len().into()).collect();
    assert_eq!(sizes.iter().sum::<u64>(), 170 * 6);
    assert!(sizes.iter().max() == Some(&9) && (1..6).contains(sizes.iter().min().unwrap()));
    for (x, y, forbidden) in shape(&problem) {
        let cells = sizes[x as usize] * sizes[y as usize];
        assert_eq!(cells - forbidden, (cells * 85 + 50) / 100);
    }
}

#[test]
fn a_bad_parameter_is_refused_by_its_key() {
    let paper = Random::paper(1);
    for (settings, key) in [
        (Random { variables: 0, ..paper }, "variables"),
        (Random { variables: u64::MAX, ..paper }, "variables"),
        (Random { variables: 1_000_000, ..paper }, "variables"),
        (Random { domain: 0, ..paper }, "domain"),
        (Random { max_domain: Some(5), ..paper }, "max_domain"),
        (Random { density: f64::NAN, ..paper }, "density"),
        (Random { density: 10.0, ..paper }, "density"),
        (Random { compatibility: -0.1, ..paper }, "compatibility"),
    ] {
        assert_eq!(random(&settings).unwrap_err().key, key);
    }
    assert_eq!(queens(0).unwrap_err().key, "variables");
}

#[test]
fn queens_have_their_known_numbers_of_solutions() {
    assert_eq!([1, 2, 3, 4, 5, 6].map(|n| solutions(&queens(n).unwrap()).len()), [1, 0, 0, 2, 10, 4]);
    assert_eq!(Lowered::of(&queens(1_000_000).unwrap()).unwrap().differents.len(), 3);
}

#[test]
fn colouring_drops_loops_and_repeats() {
    let problem = colouring(4, vec![(1, 0), (0, 1), (2, 2), (1, 2)], 2);
    assert_eq!((problem.constraints().len(), solutions(&problem).len()), (2, 4));
}
