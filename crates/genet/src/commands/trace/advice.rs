//! The trace command that shows why a run failed.

use genet_chip::{Outcome, RunResult};

use crate::args::ConfigArgs;
use crate::units::shell_word;

/// A stretch of convergence cycles that is longer than this is given in clock cycles instead.
const MOST_CLOCKS: u64 = 200_000;
const CONVERGENCE_CYCLES: u64 = 16;

pub fn advice(args: &ConfigArgs, result: &RunResult) -> Option<String> {
    let (counters, clocks) = (&result.counters, result.clocks.total().0);
    let cycles = counters.convergence_cycles.0;
    if cycles == 0 || matches!(result.outcome, Outcome::Solved | Outcome::TargetReached) {
        return None;
    }
    let length = if clocks / cycles > MOST_CLOCKS / CONVERGENCE_CYCLES {
        format!("{MOST_CLOCKS}clocks")
    } else {
        format!("{CONVERGENCE_CYCLES}convergence")
    };
    let stretch = if counters.saturations > 0
        && result.outcome != Outcome::FalseSolution
        && counters.since_quiet.0 < CONVERGENCE_CYCLES
    {
        format!("--trigger saturation --before {length} --after {length}")
    } else {
        format!("--trigger end --before {length}")
    };
    let mut words = vec!["genet run".to_owned()];
    words.extend(args.config.iter().map(|path| shell_word(&path.to_string_lossy())));
    words
        .extend(args.problem.iter().map(|path| format!("--problem {}", shell_word(&path.to_string_lossy()))));
    words.extend(args.set.iter().map(|setting| format!("--set {}", shell_word(setting))));
    words.extend(args.seed.iter().map(|seed| format!("--seed {}", shell_word(seed))));
    if result.outcome == Outcome::Interrupted {
        words.push(format!("--set run.max_convergence_cycles={cycles}"));
    }
    Some(format!("{} --vcd why.vcd {stretch}", words.join(" ")))
}
