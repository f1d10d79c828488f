//! The fast and the stepped engine give the same results and events.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use genet_csp::check;

use super::cases::{Dice, NEVER, any_chip, simulate};
use super::objectives::assert_checked;
use super::warm::warmed;
use crate::testing::{chip, queens};
use crate::{
    Change, Chip, CycleEnd, Decayed, Engine, FastEngine, Fetch, Learnt, Observer, Outcome, Picoseconds,
    RunSettings, Settings,
};

#[derive(Debug, PartialEq)]
enum Event {
    Started(Vec<u32>, u64),
    Changed(Change),
    Learnt(Learnt),
    Decayed(Decayed),
    Restarted(Vec<u32>, u64),
    Ended(CycleEnd),
}

impl Observer for Vec<Event> {
    fn started(&mut self, assignment: &[u32], violations: u64) {
        self.push(Event::Started(assignment.to_vec(), violations));
    }

    fn changed(&mut self, change: &Change) {
        self.push(Event::Changed(*change));
    }

    fn learnt(&mut self, learnt: &Learnt) {
        self.push(Event::Learnt(*learnt));
    }

    fn decayed(&mut self, decayed: &Decayed) {
        self.push(Event::Decayed(*decayed));
    }

    fn restarted(&mut self, assignment: &[u32], violations: u64) {
        self.push(Event::Restarted(assignment.to_vec(), violations));
    }

    fn cycle_ended(&mut self, end: &CycleEnd) {
        self.push(Event::Ended(*end));
    }
}

fn any_case(seed: u64) -> Option<(Chip, RunSettings)> {
    let dice = &mut Dice::new(seed);
    let problem = if seed % 5 == 4 { dice.optimisation() } else { dice.problem(true) };
    let (mut settings, mut run) = (dice.free_settings(), dice.run());
    if dice.one_in(2) {
        settings = dice.with_costs(settings);
    }
    if dice.one_in(2) {
        settings = dice.with_memory(settings);
    }
    settings.analogue = (settings.fetch != Fetch::Incremental && dice.one_in(3)).then(|| dice.analogue());
    settings.analogue.iter_mut().filter(|_| seed.is_multiple_of(4)).for_each(|it| it.settling_ns = 100.0);
    match (dice.one_in(6).then(|| dice.within(0, 3)), problem.objective()) {
        (target, None) => run.target_cost = target.map(u64::from),
        (target, Some(_)) => run.target_objective = target.map(i64::from),
    }
    run.deadline = dice.one_in(6).then(|| Picoseconds(100_000 * u64::from(dice.within(1, 600))));
    if dice.one_in(2) {
        settings = dice.with_learning(settings);
    }
    if dice.one_in(5) {
        settings.replicas = dice.within(2, 4);
    }
    let chip = any_chip(&problem, &settings)?;
    if dice.one_in(3) {
        run = warmed(dice, &chip, &settings, run);
    }
    chip.check(&run).is_ok().then_some((chip, run))
}

#[test]
fn both_engines_report_and_tell_the_same() {
    let (mut outcomes, mut improved) = (HashSet::new(), 0);
    for (seed, (chip, run)) in (0..10_000).filter_map(|seed| Some((seed, any_case(seed)?))) {
        let (mut fast_told, mut stepped_told) = (Vec::<Event>::new(), Vec::<Event>::new());
        let stepped = chip.run(&run, Engine::Stepped, &NEVER, Some(&mut stepped_told)).unwrap();
        assert_eq!(
            chip.run(&run, Engine::Fast, &NEVER, Some(&mut fast_told)).unwrap(),
            stepped,
            "seed {seed}"
        );
        assert_eq!(fast_told, stepped_told, "seed {seed}");
        assert_eq!(simulate(&chip, &run, Engine::Fast), stepped, "unobserved, seed {seed}");

        let problem = chip.network().problem();
        improved += usize::from(assert_checked(&chip, &run, &stepped, seed) > 1);
        if stepped.outcome != Outcome::Unsatisfiable && problem.objective().is_none() {
            assert_eq!(
                stepped.violations == 0,
                check::is_solution(problem, &stepped.assignment),
                "seed {seed}"
            );
            let prepared = check::Checker::new(problem).is_solution(&stepped.assignment);
            assert_eq!(stepped.violations == 0, prepared, "seed {seed}");
            assert!(stepped.outcome != Outcome::Solved || stepped.violations == 0, "seed {seed}");
        }
        if let (Some(best), None) = (&stepped.best, problem.objective()) {
            assert_eq!(best.last().unwrap().cost, check::cost(problem, &best.assignment), "seed {seed}");
            let met = run.target_cost.is_some_and(|target| best.last().unwrap().cost <= target);
            assert_eq!(
                stepped.outcome.is_success(),
                met || stepped.outcome == Outcome::Solved,
                "seed {seed}"
            );
        }
        let time = stepped.clocks.total().ps(chip.design().cycle);
        assert!(run.deadline.is_none_or(|deadline| time <= deadline.0.into()), "seed {seed}");
        outcomes.insert(stepped.outcome);
    }
    assert_eq!(outcomes.len(), Outcome::ALL.len() - 1, "all but `interrupted`: {outcomes:?}");
    assert!(improved > 150, "{improved}");
}

#[test]
fn the_stepped_engine_takes_over_after_any_convergence_cycle() {
    for (seed, (chip, run)) in (0..1_500).filter_map(|seed| Some((seed, any_case(seed)?))) {
        let run = run.of_replica(seed as u32 % chip.design().replicas);
        if let Some(stepped) = chip.stepped_after(&run, seed % 12, &NEVER).unwrap() {
            assert_eq!(stepped.finish(&NEVER, None), simulate(&chip, &run, Engine::Fast), "seed {seed}");
        }
    }
}

#[test]
fn a_trial_leaves_nothing_behind_for_the_next() {
    for (seed, (chip, run)) in (0..1_000).filter_map(|seed| Some((seed, any_case(seed)?))) {
        let mut engine = FastEngine::new(&chip);
        for run in (0..3).map(|trial| RunSettings { seed: trial, ..run.clone() }) {
            let (trial, whole) = (engine.trial(&run, &NEVER), simulate(&chip, &run, Engine::Stepped));
            assert_eq!((trial.outcome, trial.counters), (whole.outcome, whole.counters), "seed {seed}");
            assert_eq!(trial.weights, whole.weights, "seed {seed}");
            assert_eq!(
                (trial.assignment, trial.best.map(|best| best.0)),
                (&whole.assignment[..], whole.best.as_ref())
            );
            if whole.outcome != Outcome::Unsatisfiable {
                assert_eq!(
                    (chip.timing().clocks(&trial.work), trial.activity),
                    (whole.clocks, whole.activity),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_stopped_run_is_interrupted() {
    let chip = chip(&queens(8), &Settings::default());
    for &engine in Engine::ALL {
        let result = chip.run(&RunSettings::default(), engine, &AtomicBool::new(true), None).unwrap();
        assert_eq!((result.outcome, result.assignment.len()), (Outcome::Interrupted, 8));
    }
}
