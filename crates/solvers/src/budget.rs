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

pub(crate) struct Budget<'a> {
    limits: Limits<'a>,
    steps: u64,
    started: Instant,
    last_look: Duration,
    stride: u32,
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
            until_look: 1,
        }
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
        self.stride = if quick { LONGEST_STRIDE.min(2 * self.stride) } else { 1 };
        (self.last_look, self.until_look) = (now, self.stride);
        if self.limits.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupt);
        }
        if self.limits.time.is_some_and(|limit| now >= limit) { Err(Stop::Time) } else { Ok(()) }
    }
}
