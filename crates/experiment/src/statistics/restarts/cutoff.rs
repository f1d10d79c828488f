//! What a try costs at one cutoff.

/// A time at which the chip could restart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cutoff {
    pub length: f64,
    /// The most that a restart would cost after any run that succeeded within `length`.
    pub restart: f64,
    /// The number of runs that succeeded within `length`.
    pub successes: usize,
}

impl Cutoff {
    /// The time that so many tries take, with the restarts between them.
    pub fn total(self, tries: f64) -> f64 {
        tries * self.length + (tries - 1.0) * self.restart
    }

    /// The tries that fit in a total time, which is the inverse of [`Cutoff::total`].
    pub fn tries_within(self, total: f64) -> f64 {
        (total + self.restart) / (self.length + self.restart)
    }
}
