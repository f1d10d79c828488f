//! The order in which the stepped engine spends its clock cycles.
//!
//! What takes no time happens in the clock cycle before: a group latches in its last clock cycle, and free
//! learning is done in the last one of the quiet convergence cycle.

use super::stage::Stage;
use super::{Column, Phase, SteppedEngine, Wait};
use crate::components::{Cluster, CycleSummary};
use crate::ids::ClusterId;
use crate::observer::Watching;
use crate::stop::MidCycleStop;
use crate::{Outcome, Picoseconds};

impl SteppedEngine<'_> {
    /// Simulates one clock cycle and says what it was spent on, or nothing if the run has ended.
    #[inline]
    pub fn tick(&mut self, observer: &mut Watching) -> Option<Phase> {
        self.tick_unless(MidCycleStop::NEVER, observer)
    }

    /// As [`SteppedEngine::tick`], but `stop` leaves the clock cycle unfinished, so the run must then end.
    #[inline]
    pub(super) fn tick_unless(&mut self, stop: MidCycleStop, observer: &mut Watching) -> Option<Phase> {
        self.prepare();
        let (phase, count) = match self.stage {
            Stage::Load => (Phase::Load, &mut self.clocks.load),
            Stage::Fetch => (Phase::Stall, &mut self.clocks.stall),
            Stage::Sum => (Phase::Sum, &mut self.clocks.sum),
            Stage::VerticalCascade | Stage::HorizontalCascade => (Phase::Cascade, &mut self.clocks.cascade),
            Stage::LearnRead | Stage::LearnUpdate(_) | Stage::LearnWrite => {
                (Phase::Learn, &mut self.clocks.learn)
            }
            Stage::NewCycle | Stage::NewGroup | Stage::NewStep | Stage::Done => return None,
        };
        *count += 1;
        self.decided.clear();
        self.latched.clear();
        self.learnt.clear();
        self.learning_ended = false;
        self.wait.tick(self.chip.design());
        (self.latest, self.latest_wait) = (self.stage, self.wait);

        match self.stage {
            Stage::Sum => {
                self.activity.reads += self.words_in_step;
                let delay =
                    if self.sum(stop, observer) { self.chip.design().vertical_delay } else { Picoseconds(0) };
                (self.stage, self.wait) = (Stage::VerticalCascade, Wait::delay(delay));
            }
            Stage::Fetch => self.hold_sums(false),
            Stage::VerticalCascade => self.hold_sums(true),
            Stage::LearnUpdate(left) => self.stage = Stage::LearnUpdate(left - 1),
            _ => {}
        }
        self.conclude(stop, observer);
        Some(phase)
    }

    pub(super) fn begin_load(&mut self) {
        let design = self.chip.design();
        if design.count_load {
            self.wait = Wait::words(design, self.chip.hardware().memory_words, design.latency);
            self.stage = Stage::Load;
            self.conclude(MidCycleStop::NEVER, &mut None);
        }
    }

    /// Does what comes before a clock cycle and takes no time.
    #[inline(always)]
    fn prepare(&mut self) {
        let schedule = self.chip.schedule();
        if self.stage == Stage::NewCycle {
            self.stale.copy_from(&self.state.stale);
            self.state.begin_cycle();
            self.summary = CycleSummary::default();
            self.group = 0;
            self.begin_group();
        } else if self.stage == Stage::NewGroup {
            self.group += 1;
            self.begin_group();
        } else if self.stage == Stage::NewStep {
            self.columns.iter_mut().for_each(|column| column.next_step(schedule));
            self.request_words();
        }
        if self.stage == Stage::Fetch && self.wait.is_nearly_over(self.chip.design()) {
            self.stage = Stage::Sum;
        }
    }

    fn begin_group(&mut self) {
        let schedule = self.chip.schedule();
        let mut clusters = schedule.group(self.group).map(ClusterId);
        self.columns.iter_mut().for_each(|column| column.assign(schedule, clusters.next()));
        self.request_words();
    }

    #[inline(always)]
    fn request_words(&mut self) {
        let (design, schedule) = (self.chip.design(), self.chip.schedule());
        let some_keep_words = self.group == 0 && !schedule.residents().is_empty();
        self.words_in_step = 0;
        for step in self.columns.iter().filter_map(Column::busy) {
            self.primed &= step.step > 0;
            self.words_in_step += if some_keep_words {
                Column::words_to_read(step, schedule, &self.stale)
            } else {
                step.positions.len() as u64
            };
        }
        let latency = if self.primed { Picoseconds(0) } else { design.latency };
        self.primed |= design.pipelined && self.words_in_step > 0;
        (self.stage, self.wait) = (Stage::Fetch, Wait::words(design, self.words_in_step, latency));
    }

    fn hold_sums(&mut self, step_taken: bool) {
        if let Some(lag) = self.die.as_ref().and_then(|die| die.circuit.lag) {
            self.columns.iter_mut().for_each(|column| column.wait(lag, step_taken));
        }
    }

    /// Does what follows a clock cycle and takes no time.
    #[inline(always)]
    fn conclude(&mut self, stop: MidCycleStop, observer: &mut Watching) {
        let design = self.chip.design();
        while self.wait.is_over() {
            self.stage = match self.stage {
                Stage::VerticalCascade if self.columns.iter().any(|column| column.busy().is_some()) => {
                    self.stage = Stage::NewStep;
                    return;
                }
                Stage::VerticalCascade => {
                    self.wait = Wait::delay(design.horizontal_delay);
                    Stage::HorizontalCascade
                }
                Stage::HorizontalCascade => self.end_group(stop, observer),
                Stage::LearnRead => Stage::LearnUpdate(design.learn_clocks),
                Stage::LearnUpdate(0) => {
                    self.wait = Wait::words(design, self.to_learn.words(), design.latency);
                    Stage::LearnWrite
                }
                Stage::LearnWrite => {
                    self.learn(observer);
                    self.between_cycles(observer)
                }
                Stage::Load => self.between_cycles(&mut None),
                _ => return,
            };
        }
    }

    fn end_group(&mut self, stop: MidCycleStop, observer: &mut Watching) -> Stage {
        self.latch_group(stop, observer);
        if stop.is_set() {
            return self.interrupt();
        }
        if self.chip.schedule().group(self.group).end < self.chip.network().cluster_count() {
            return Stage::NewGroup;
        }
        let now = self.clocks.total();
        self.state.end_cycle(self.summary, |_| now);
        if !self.summary.wanted_change {
            let (design, clusters) = (self.chip.design(), self.chip.network().clusters());
            self.to_learn = self.memory.find_violations(&self.state.on, clusters, &self.layer);
            if self.state.begin_learning(self.clusters.iter().all(Cluster::no_violation), self.to_learn) {
                self.wait = Wait::words(design, self.to_learn.words(), design.latency);
                return Stage::LearnRead;
            }
        }
        self.between_cycles(observer)
    }

    /// Ends the run in the middle of a clock cycle, from which it cannot go on.
    pub(super) fn interrupt(&mut self) -> Stage {
        self.state.controller.end(Outcome::Interrupted);
        Stage::Done
    }

    fn between_cycles(&mut self, observer: &mut Watching) -> Stage {
        if let Some(observer) = observer {
            self.state.tell_cycle_end(self.clocks.total(), *observer);
        }
        if self.state.goes_on() { Stage::NewCycle } else { Stage::Done }
    }
}
