//! The host's work grows as the problem does, for hubs and for long sums.

use genet_csp::{Operand, Problem, Relation, Rule, Term, Var};

use super::cases::{Dice, any_chip, simulate};
use crate::effort::assert_nearly_linear;
use crate::testing::{chip, colouring, problem};
use crate::{Amount, Analogue, Engine, Fetch, Parallelism, RunSettings, Scan, Settings, Update};

fn star(vertices: u32) -> Problem {
    colouring(vertices as usize, 3, &(1..vertices).map(|leaf| (0, leaf)).collect::<Vec<_>>())
}

fn sum(vars: impl Iterator<Item = u32>, relation: Relation, bound: u32) -> Rule {
    let terms = vars.map(|var| Term { coefficient: 1, var: Var(var) }).collect();
    Rule::Sum { terms, relation, operand: Operand::Number(bound.into()) }
}

fn long_sum(count: u32) -> Problem {
    problem(&vec![2; count as usize], vec![sum(0..count, Relation::Equal, count / 3).into()])
}

fn assert_runs_in_linear_work(problem: fn(u32) -> Problem, settings: &Settings, engine: Engine) {
    let run = RunSettings { max_convergence_cycles: 2, ..RunSettings::default() };
    assert_nearly_linear(&format!("{settings:?}"), 200, |size| {
        drop(simulate(&chip(&problem(size), settings), &run, engine))
    });
}

#[test]
fn kept_words_are_counted_without_visiting_every_pair_of_clusters() {
    for &scan in Scan::ALL {
        let keeping =
            Settings { scan, fetch: Fetch::OnChange, bus_bits: Some(1 << 40), ..Settings::default() };
        assert_runs_in_linear_work(star, &keeping, Engine::Stepped);
        assert_runs_in_linear_work(
            star,
            &Settings { ports: Some(Amount::Exactly(1)), ..keeping },
            Engine::Fast,
        );
    }
}

#[test]
fn the_plan_of_a_convergence_cycle_does_not_visit_every_slot() {
    let settings = Settings { parallelism: Parallelism::OnePort, bus_bits: Some(8), ..Settings::default() };
    // Variable v feeds v constraint nodes, up to a tenth of the size, so that many groups differ in shape.
    assert_nearly_linear("groups of many shapes", 100, |size| {
        let sums = (1..size / 10).map(|first| sum(first..size / 10 + 2, Relation::AtMost, 1).into());
        chip(&problem(&vec![2; size as usize], sums.collect()), &settings);
    });
}

#[test]
fn a_long_sum_does_not_wake_all_its_feeders_at_every_change() {
    let analogue = Some(Analogue { comparator_offset: 0.1, ..Analogue::default() });
    let synchronous = Settings { update: Some(Update::Synchronous), ..Settings::default() };
    for settings in [Settings::default(), synchronous, Settings { analogue, ..Settings::default() }] {
        assert_runs_in_linear_work(long_sum, &settings, Engine::Fast);
    }
}

#[test]
fn both_engines_agree_on_long_sums_that_overlap() {
    for seed in 0..150 {
        let dice = &mut Dice::new(seed);
        let count = dice.within(40, 90);
        let sums = (0..dice.within(1, 4)).map(|_| {
            let first = dice.within(0, count - 35);
            let end = dice.within(first + 30, count);
            sum(first..end, dice.pick(&Relation::ALL), dice.within(0, 2 * (end - first))).into()
        });
        let problem = problem(&vec![3; count as usize], sums.collect());
        let settings = Settings {
            ports: None,
            parallelism: Parallelism::Full,
            analogue: dice.one_in(3).then(|| dice.analogue()),
            ..dice.free_settings()
        };
        if let Some(chip) = any_chip(&problem, &settings) {
            let run = dice.run();
            assert_eq!(
                simulate(&chip, &run, Engine::Fast),
                simulate(&chip, &run, Engine::Stepped),
                "seed {seed}"
            );
        }
    }
}
