//! The stop flag, the threads and the events.

use std::collections::HashSet;
use std::sync::{Arc, Barrier, Mutex, Once};

use genet::{Context, ErrorKind, EstimateOptions, Event, Outcome, RunOptions, SweepOptions};

use crate::common::Scratch;
use crate::queens;

/// A context, and a word for each event that it is told.
fn logging() -> (Context, Arc<Mutex<Vec<String>>>) {
    let log = Arc::new(Mutex::new(Vec::new()));
    let kept = log.clone();
    let context = Context::default().with_listener(move |event| {
        kept.lock().unwrap().push(match event {
            Event::Stage { name, .. } => name.to_owned(),
            Event::Runs { done, total, .. } => format!("{done} of {total}"),
            Event::Warning(warning) => warning.message().to_owned(),
            Event::Note(_) => "note".to_owned(),
            Event::Report(_) => "report".to_owned(),
            _ => unreachable!(),
        });
    });
    (context, log)
}

/// A context that stops itself once some runs are done.
fn stopping() -> Context {
    let context = Context::default();
    context.clone().with_listener(move |event| {
        if let Event::Runs { done: 1.., .. } = event {
            context.stop();
        }
    })
}

#[test]
fn a_listener_hears_of_warnings_stages_runs_and_one_report() {
    let (context, log) = logging();
    let simulation = queens(&[("estimate.trials", "2"), ("timing.cycle_ns", "0.3333")]);
    let rounded = "`timing.cycle_ns` is rounded to 0.333 ns";
    let expected = [
        rounded,
        "Reading the problem",
        "Building the network",
        "Simulating",
        "0 of 2",
        "1 of 2",
        "2 of 2",
        "report",
    ];
    // One context serves any number of operations, and each has warnings of its own.
    let context = context.with_threads(1);
    for _ in 0..2 {
        let warnings = simulation.estimate(&EstimateOptions::default(), &context).unwrap().warnings;
        assert!(matches!(&warnings[..], [first, second] if first == rounded && second.starts_with("TTS99")));
        assert_eq!(std::mem::take(&mut *log.lock().unwrap()), expected);
    }
}

#[test]
fn two_estimates_run_at_once_on_their_own_threads_and_stop_apart() {
    let simulation = queens(&[("estimate.trials", "3000")]);
    let alone = simulation.estimate(&EstimateOptions::default(), &Context::default()).unwrap();
    // Neither can pass its first block of runs until the other has got there too.
    let meeting = Arc::new(Barrier::new(2));
    let estimate = |threads: usize, stops: bool| {
        let (context, once, meeting) =
            (Context::default().with_threads(threads), Once::new(), meeting.clone());
        let workers = Arc::new(Mutex::new(HashSet::new()));
        let (own, seen) = (context.clone(), workers.clone());
        let context = context.with_listener(move |event| {
            if let Event::Runs { done: 1.., .. } = event {
                seen.lock().unwrap().insert(std::thread::current().id());
                once.call_once(|| _ = meeting.wait());
                stops.then(|| own.stop());
            }
        });
        let report = simulation.estimate(&EstimateOptions::default(), &context).unwrap();
        (report, workers.lock().unwrap().clone())
    };
    let ((cut, its_workers), (whole, other_workers)) = std::thread::scope(|scope| {
        let first = scope.spawn(|| estimate(1, true));
        let second = estimate(3, false);
        (first.join().unwrap(), second)
    });
    assert!(cut.interrupted && cut.estimates[0].runs < 3000);
    assert!(!whole.interrupted && whole.estimates == alone.estimates);
    assert!(its_workers.len() == 1 && other_workers.len() <= 3 && its_workers.is_disjoint(&other_workers));
}

#[test]
fn a_stopped_context_gives_the_result_so_far_or_says_that_there_is_none() {
    let stopped = Context::default();
    stopped.stop();
    assert_eq!(
        queens(&[]).run_in(&RunOptions::default(), &stopped, None).unwrap().outcome,
        Outcome::Interrupted
    );
    let nothing = queens(&[]).estimate(&EstimateOptions::default(), &stopped).unwrap_err();
    assert_eq!(nothing.kind(), ErrorKind::Interrupted);

    let (scratch, mut options) = (Scratch::new(), SweepOptions::default());
    options.vary = vec!["run.seed=1..3".into()];
    let in_memory = queens(&[]).sweep(&options, &Context::default()).unwrap();
    options.out = Some(scratch.path("out"));
    assert_eq!(queens(&[]).sweep(&options, &stopping()).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(queens(&[]).sweep(&options, &Context::default()).unwrap().rows, in_memory.rows);
}

#[test]
fn an_abandoned_operation_writes_no_file_of_its_result() {
    let (scratch, context, mut options) = (Scratch::new(), Context::default(), RunOptions::default());
    options.vcd = Some(scratch.path("run.vcd"));
    let context = context.clone().with_listener(move |event| {
        if let Event::Preliminary(_) = event {
            context.abandon();
        }
    });
    assert!(queens(&[]).run_in(&options, &context, None).unwrap().warnings[0].contains("did not write"));
    assert_eq!(std::fs::read_dir(scratch.root()).unwrap().count(), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn the_listener_has_the_report_although_a_file_then_fails() {
    let ((context, log), mut options) = (logging(), EstimateOptions::default());
    options.csv = Some("/dev/full".into());
    let error = queens(&[("estimate.trials", "2")]).estimate(&options, &context).unwrap_err();
    assert!(error.kind() == ErrorKind::Io && log.lock().unwrap().contains(&"report".to_owned()), "{error}");
}
