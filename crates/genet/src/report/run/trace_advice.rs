//! The flags that trace why a run failed.

use genet_chip::{Outcome, RunResult};

/// A stretch of convergence cycles that is longer than this is given in clock cycles instead.
const MOST_CLOCKS: u64 = 200_000;
const CONVERGENCE_CYCLES: u64 = 16;

pub fn flags(result: &RunResult) -> Option<String> {
    let (counters, clocks) = (&result.counters, result.clocks.total().0);
    let cycles = counters.convergence_cycles.0;
    if cycles == 0 || result.outcome.is_success() {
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
