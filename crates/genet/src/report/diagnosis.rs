//! Why a run found no solution, and what to try.

use genet_chip::{Counters, Design, Outcome, RunResult, Update};
use serde::Serialize;

use crate::units::counted;

/// A chip that goes this many convergence cycles without a quiet one is not just settling.
const RESTLESS: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Diagnosis {
    NeverConverging,
    Saturated,
    StillLearning,
    /// It stopped before its first quiet cycle.
    StillSettling,
    /// Analogue errors set the chip's flags wrongly.
    Misread,
}

impl Diagnosis {
    pub fn of(design: &Design, result: &RunResult) -> Option<Diagnosis> {
        let RunResult { outcome, counters, mistakes, .. } = result;
        let missed =
            mistakes.is_some_and(|mistakes| mistakes.missed_solutions > 0 && mistakes.wrong_flags > 0);
        let can_churn = is_simultaneous(design) || design.circuit.is_some();
        let restless = counters.since_quiet.0 >= RESTLESS.min(counters.convergence_cycles.0.max(3));
        Some(match outcome {
            Outcome::Solved | Outcome::TargetReached | Outcome::Unsatisfiable => return None,
            Outcome::FalseSolution => Diagnosis::Misread,
            Outcome::Oscillating => Diagnosis::NeverConverging,
            Outcome::Stalled if counters.saturations == 0 => Diagnosis::Misread,
            _ if can_churn && restless => Diagnosis::NeverConverging,
            _ if missed => Diagnosis::Misread,
            _ if counters.saturations > 0 => Diagnosis::Saturated,
            _ if counters.learning_cycles == 0 => Diagnosis::StillSettling,
            _ => Diagnosis::StillLearning,
        })
    }

    pub fn why(self, design: &Design, counters: &Counters) -> String {
        match self {
            Diagnosis::NeverConverging => format!(
                "The network never converges, so it cannot learn: it has not settled for {}. {}",
                counted(counters.since_quiet.0, "convergence cycle"),
                if is_simultaneous(design) {
                    "Connected clusters change at the same moment, and each spoils the other's move."
                } else {
                    "Analogue errors keep changing the comparators' decisions."
                }
            ),
            Diagnosis::Saturated => format!(
                "Weights saturated at the limit of {}, so learning cannot leave a local minimum.",
                counted(design.weight_bits, "bit")
            ),
            Diagnosis::StillLearning => {
                "Still learning. The problem may have no solution: only a complete search can tell.".into()
            }
            Diagnosis::StillSettling => "The run ended before the network had first settled.".into(),
            Diagnosis::Misread => {
                "Analogue errors made a comparator misjudge whether its cluster has a violation.".into()
            }
        }
    }

    pub fn advice(self, design: &Design, outcome: Outcome) -> String {
        const COMPLETE: &str = "`genet solve --solver mac`";
        let longer = match outcome {
            Outcome::Deadline => "a later run.deadline_ns",
            Outcome::Interrupted => "a longer wait",
            _ => "a higher run.max_convergence_cycles",
        };
        match self {
            Diagnosis::NeverConverging if is_simultaneous(design) => {
                "--set chip.update=arbitrated, which lets only one of two connected clusters change".into()
            }
            Diagnosis::NeverConverging | Diagnosis::Misread => {
                "smaller errors in [analogue]: within ±0.25 of a weight step a channel decides as an ideal one does".into()
            }
            Diagnosis::Saturated if design.weight_bits < 16 => format!("more memory.weight_bits, or a complete search: {COMPLETE}"),
            Diagnosis::Saturated => format!("{COMPLETE}, as weights this heavy suggest that there is no solution"),
            Diagnosis::StillLearning => format!("{longer}, another --seed, or {COMPLETE}"),
            Diagnosis::StillSettling => longer.into(),
        }
    }
}

fn is_simultaneous(design: &Design) -> bool {
    design.columns > 1 && matches!(design.update, Update::Synchronous | Update::Random)
}
