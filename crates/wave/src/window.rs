//! Which stretch of a run a dump holds.

use genet_chip::Picoseconds;

/// A length, in one of the three measures of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stretch {
    ClockCycles(u64),
    /// Each with the learning that follows it.
    ConvergenceCycles(u64),
    Time(Picoseconds),
}

/// An event. It fires in the last clock cycle of a convergence cycle and its learning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// The end of the run, however it ends.
    End,
    /// This learning cycle, counted from 1.
    Learning(u64),
    /// This one, counted from 1, of the learning cycles that meet a weight at its limit.
    Saturation(u64),
    /// The first convergence cycle that leaves at most this many violations.
    Violations(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Window {
    /// Both are measured from the start of the run. With no `until`, it lasts to the end.
    Between { skip: Stretch, until: Option<Stretch> },
    /// The clock cycle of the trigger is the last of `before`.
    Around { trigger: Trigger, before: Stretch, after: Stretch },
}

impl Window {
    pub const WHOLE: Window = Window::Between { skip: Stretch::ClockCycles(0), until: None };
}
