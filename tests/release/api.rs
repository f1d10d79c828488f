//! A program written against release 1.0, which uses every public item. It must compile and pass unchanged.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use genet::{Change, Error, Observer, Outcome, Progress, Report, Simulation, Value};

use crate::common::repo;

fn is_plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
fn is_key<T: Eq + Hash>() {}
fn is_copy<T: Copy + PartialEq>() {}
fn is_shown<T: Display>() {}

#[test]
fn the_types_keep_their_traits() {
    is_plain::<(Simulation, Report, Error, Outcome, Value, Progress, Change<'_>)>();
    is_key::<(Outcome, Value)>();
    is_copy::<(Outcome, Progress)>();
    is_shown::<Report>();
    is_shown::<Value>();
    let error: Box<dyn std::error::Error + Send + Sync> = Simulation::from_toml("[chp]").unwrap_err().into();
    assert!(error.to_string().contains("did you mean `chip`?"));
    let _: fn() -> std::process::ExitCode = genet::main;
}

#[derive(Default)]
struct Log {
    changes: Vec<(u64, String, Value, Value)>,
    cycles: Vec<(u64, u64, u64, f64, bool, u64)>,
}

impl Observer for Log {
    fn changed(&mut self, change: &Change<'_>) {
        assert_eq!(*change, change.clone());
        let Change { convergence_cycle, variable, from, to, .. } = change.clone();
        self.changes.push((convergence_cycle, variable.to_owned(), from, to));
    }

    fn convergence_cycle_ended(&mut self, progress: &Progress) {
        let Progress {
            convergence_cycles, learning_cycles, clock_cycles, time_ns, quiet, violations, ..
        } = *progress;
        self.cycles.push((convergence_cycles, learning_cycles, clock_cycles, time_ns, quiet, violations));
    }
}

struct Deaf;

impl Observer for Deaf {}

/// An observer need not be `Send`.
struct Shared(std::rc::Rc<std::cell::Cell<u64>>);

impl Observer for Shared {
    fn convergence_cycle_ended(&mut self, progress: &Progress) {
        self.0.set(progress.convergence_cycles);
    }
}

#[test]
fn a_run_gives_what_it_gave() -> Result<(), Error> {
    let mut simulation = Simulation::open(repo("tests/release/1.0/inputs/trap.toml"))?;
    // The library takes a key of any section, whichever operation follows.
    simulation.set("chip.columns", 1)?.set("estimate.trials", "5")?.set("timing.cycle_ns", 1.0 / 3.0)?;
    let mut log = Log::default();
    let report: Report = simulation.clone().run_with(&mut log)?;
    let Report { outcome, convergence_cycles, learning_cycles, clock_cycles, time_ns, violations, .. } =
        report;
    let counts: [u64; 4] = [convergence_cycles, learning_cycles, clock_cycles, violations];
    assert_eq!((outcome, counts, time_ns), (Outcome::Solved, [84, 44, 420, 0], 139.86));
    assert_eq!(log.changes[0], (2, "A".to_owned(), Value::Number(1), Value::Number(3)));
    assert_eq!(log.cycles.last(), Some(&(counts[0], counts[1], counts[2], time_ns, true, 0)));
    let (assignment, warnings): (&Vec<(String, Value)>, &Vec<String>) =
        (&report.assignment, &report.warnings);
    assert_eq!(assignment[0], ("A".to_owned(), Value::Number(2)));
    assert_eq!(warnings, &["`timing.cycle_ns` is rounded to 0.333 ns"]);
    let json: &str = report.json();
    assert!(json.contains("\"outcome\": \"solved\"") && report.to_string().contains("solved"));
    assert_eq!(simulation.run()?.assignment, simulation.run_with(&mut Deaf)?.assignment);
    let mut shared = Shared(Default::default());
    simulation.run_with(&mut shared)?;
    assert_eq!(shared.0.get(), convergence_cycles);
    Ok(())
}

#[test]
fn values_outcomes_and_errors_keep_their_cases() {
    let words = Simulation::from_toml("[problem.variables]\nA = ['red']").unwrap().run().unwrap();
    assert_eq!(words.assignment[0].1, Value::Word("red".to_owned()));
    assert_eq!(words.assignment[0].1.to_string(), "red");
    use Outcome::*;
    let all = [
        Solved,
        TargetReached,
        Limit,
        Deadline,
        Oscillating,
        Stalled,
        FalseSolution,
        Interrupted,
        Unsatisfiable,
    ];
    assert_eq!(all.map(|outcome| outcome as u8), [0, 1, 2, 3, 4, 5, 6, 7, 8]);
    let error: Error = Simulation::from_toml("").unwrap().run().unwrap_err();
    assert_eq!((error.message(), format!("{error:?}")), ("the config names no problem", error.to_string()));
}
