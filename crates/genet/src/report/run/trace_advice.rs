//! The flags that trace why a run failed.

use genet_chip::{Delays, Design, Outcome, Picoseconds, RunResult, SelfTimedResult};

/// A stretch of convergence cycles that is longer than this is given in clock cycles instead.
const MOST_CLOCKS: u64 = 200_000;
const CONVERGENCE_CYCLES: u64 = 16;
/// A self-timed chip's trace is this many round trips long.
const ROUND_TRIPS: u64 = 12;

pub fn flags(design: &Design, result: &RunResult) -> Option<String> {
    if let Some((delays, own)) = design.delays.as_ref().zip(result.self_timed.as_ref()) {
        return without_clock(delays, own, result);
    }
    let (counters, clocks) = (&result.counters, result.clocks.total().0);
    let cycles = counters.convergence_cycles.0;
    if cycles == 0 || result.is_success() {
        return None;
    }
    let length = if clocks / cycles > MOST_CLOCKS / CONVERGENCE_CYCLES {
        format!("{MOST_CLOCKS}clocks")
    } else {
        format!("{CONVERGENCE_CYCLES}convergence")
    };
    let is_explained_by_its_end =
        matches!(result.outcome, Outcome::FalseSolution | Outcome::Stalled | Outcome::Oscillating);
    let stretch = if counters.saturations > 0
        && !is_explained_by_its_end
        && counters.since_quiet.0 < CONVERGENCE_CYCLES
    {
        format!("--trigger saturation --before {length} --after {length}")
    } else {
        format!("--trigger end --before {length}")
    };
    // An interrupted run is repeated only as far as it had come.
    let limit = (result.outcome == Outcome::Interrupted)
        .then(|| format!("--set run.max_convergence_cycles={cycles} "));
    Some(format!("{}--vcd why.vcd {stretch}", limit.unwrap_or_default()))
}

fn without_clock(delays: &Delays, own: &SelfTimedResult, result: &RunResult) -> Option<String> {
    if own.time.0 == 0 || result.is_success() {
        return None;
    }
    let round_trip = delays.round_trip().0 + if own.locked.is_empty() { delays.learn.0 } else { 0 };
    let length = Picoseconds(round_trip.saturating_mul(ROUND_TRIPS)).ns();
    // An interrupted run is repeated only as far as it had come.
    let limit =
        (result.outcome == Outcome::Interrupted).then(|| format!("--set run.deadline_ns={} ", own.time.ns()));
    Some(format!("{}--vcd why.vcd --trigger end --before {length}ns", limit.unwrap_or_default()))
}
