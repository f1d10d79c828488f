//! The step limit, the time limit and Ctrl-C, in one place.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits<'a> {
    pub steps: Option<u64>,
    pub time: Option<Duration>,
    pub interrupt: Option<&'a AtomicBool>,
}

/// Why a search ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps,
    Time,
    /// The tables of a tree decomposition outgrew their limit.
    Memory,
    Interrupt,
}

/// The clock is read about this often. A step takes from nanoseconds to milliseconds, so the number of steps
/// between two readings adapts.
const LOOK_EVERY: Duration = Duration::from_micros(200);
const LONGEST_STRIDE: u32 = 256;
/// At most about this many items are visited between two readings of the clock.
const ITEMS_IN_A_STRIDE: usize = 1 << 22;

pub(crate) struct Budget<'a> {
    limits: Limits<'a>,
    steps: u64,
    started: Instant,
    last_look: Duration,
    stride: u32,
    longest_stride: u32,
    until_look: u32,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits<'a>) -> Budget<'a> {
        Budget {
            limits,
            steps: 0,
            started: Instant::now(),
            last_look: Duration::ZERO,
            stride: 1,
            longest_stride: LONGEST_STRIDE,
            until_look: 1,
        }
    }

    /// Reads the clock more often if one step may visit this many items. A run of quick steps would otherwise
    /// lengthen the stride, and the slow steps after it would overrun the limits.
    pub fn expect_steps_over(&mut self, items: usize) {
        self.longest_stride = (ITEMS_IN_A_STRIDE / items.max(1)).clamp(1, LONGEST_STRIDE as usize) as u32;
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Counts one more step, unless a limit forbids it.
    #[inline]
    pub fn step(&mut self) -> Result<(), Stop> {
        if self.limits.steps == Some(self.steps) {
            return Err(Stop::Steps);
        }
        self.tick()?;
        self.steps += 1;
        Ok(())
    }

    /// Checks the time limit and the stop flag during work that is not a step.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.until_look -= 1;
        if self.until_look == 0 { self.look() } else { Ok(()) }
    }

    #[cold]
    fn look(&mut self) -> Result<(), Stop> {
        let now = self.elapsed();
        let quick = now.saturating_sub(self.last_look) < LOOK_EVERY;
        self.stride = if quick { self.longest_stride.min(2 * self.stride) } else { 1 };
        (self.last_look, self.until_look) = (now, self.stride);
        if self.limits.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupt);
        }
        if self.limits.time.is_some_and(|limit| now >= limit) { Err(Stop::Time) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_larger_a_step_may_be_the_sooner_the_stop_flag_is_seen() {
        for (items, most_ticks) in [(1, 256), (1 << 20, 4), (1 << 30, 1)] {
            let flag = AtomicBool::new(false);
            let mut budget = Budget::new(Limits { interrupt: Some(&flag), ..Limits::default() });
            budget.expect_steps_over(items);
            (0..1_000).try_for_each(|_| budget.tick()).unwrap();
            flag.store(true, Ordering::Relaxed);
            assert_eq!((0..most_ticks).try_for_each(|_| budget.tick()), Err(Stop::Interrupt));
        }
    }
}
