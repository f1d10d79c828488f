//! The host's work grows as the problem does, for hubs and for long sums, and a long cycle can be stopped.

use std::sync::atomic::{AtomicBool, Ordering};

use genet_csp::{Operand, Problem, Relation, Rule, Term, Var};

use super::cases::{Dice, any_chip, simulate};
use crate::effort::assert_nearly_linear;
use crate::testing::{chip, colouring, problem};
use crate::{
    Amount, Analogue, Change, Engine, Fetch, Observer, Outcome, Parallelism, RunSettings, Scan, Settings,
    Update,
};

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

/// Sets its flag at the first change.
struct Stopper<'a>(&'a AtomicBool);

impl Observer for Stopper<'_> {
    fn changed(&mut self, _: &Change) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[test]
fn only_a_cycle_that_could_take_long_is_stopped_in_the_middle() {
    // The sum that must differ from a number is a table node, which is read whole for each node of each
    // feeder.
    let stopped = |count: u32, update, engine| {
        let rules = [sum(0..count, Relation::Equal, count), sum(0..count, Relation::NotEqual, 0)];
        let settings = Settings { update: Some(update), ..Settings::default() };
        let chip = chip(&problem(&vec![2; count as usize], rules.map(Into::into).into()), &settings);
        let run = RunSettings { initial: Some(vec![0; count as usize]), ..RunSettings::default() };
        let stop = AtomicBool::new(false);
        let result = chip.run(&run, engine, &stop, Some(&mut Stopper(&stop))).unwrap();
        assert_eq!(result.outcome, Outcome::Interrupted);
        assert_eq!(u64::from(result.assignment.iter().sum::<u32>()), result.counters.state_changes);
        (result.counters.convergence_cycles.0, result.counters.state_changes)
    };
    for &engine in Engine::ALL {
        for update in [Update::Asynchronous, Update::Synchronous] {
            assert_eq!(stopped(100, update, engine), (1, 100), "{engine}, {update}");
            assert_eq!(stopped(1_500, update, engine), (0, 1), "{engine}, {update}");
        }
    }
}
