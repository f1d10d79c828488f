//! Runs a chip on the engine that suits it. The engines import `chip.rs`, so these methods cannot be there.

use std::sync::atomic::AtomicBool;

use crate::observer::Watching;
use crate::{Chip, Engine, FastEngine, Outcome, Refusal, RunResult, RunSettings, SteppedEngine};

impl Chip {
    /// Simulates one run, which ends early once `stop` is set.
    pub fn run(
        &self,
        run: &RunSettings,
        engine: Engine,
        stop: &AtomicBool,
        mut observer: Watching,
    ) -> Result<RunResult, Refusal> {
        self.check(run)?;
        Ok(if self.network().is_unsatisfiable() {
            self.unsatisfiable()
        } else if self.engine(engine) == Engine::Stepped {
            SteppedEngine::start(self, run, &mut observer).finish(stop, observer)
        } else {
            FastEngine::new(self).run(run, stop, observer)
        })
    }

    /// A stepped engine that has done `convergence_cycles` of a run at the fast engine's speed, or fewer if
    /// the run ends or is stopped before. A problem that is unsatisfiable from the start has nothing to step.
    pub fn stepped_after(
        &self,
        run: &RunSettings,
        convergence_cycles: u64,
        stop: &AtomicBool,
    ) -> Result<Option<SteppedEngine<'_>>, Refusal> {
        self.check(run)?;
        Ok(if self.network().is_unsatisfiable() {
            None
        } else if convergence_cycles == 0 || self.engine(Engine::Fast) == Engine::Stepped {
            let mut stepped = SteppedEngine::start(self, run, &mut None);
            stepped.advance(convergence_cycles, stop, None);
            Some(stepped)
        } else {
            Some(FastEngine::new(self).hand_over(run, convergence_cycles, stop))
        })
    }

    fn unsatisfiable(&self) -> RunResult {
        let zero = self.design().weight_rule.steps(0);
        RunResult {
            outcome: Outcome::Unsatisfiable,
            counters: Default::default(),
            clocks: Default::default(),
            activity: Default::default(),
            nodes: Vec::new(),
            assignment: Vec::new(),
            violations: 0,
            min_weight: zero,
            min_input: zero,
            ripple_depth: None,
            changes: Vec::new(),
            best: None,
            mistakes: None,
        }
    }
}
