//! A tap on one column's ports, which keeps what its amplifiers were given.

use super::{Arrival, SteppedEngine};

impl SteppedEngine<'_> {
    /// What has reached a column's ports since the last call. The first call attaches the tap.
    pub fn tap(&mut self, column: u32) -> Vec<Arrival> {
        self.columns[column as usize].tap.replace(Vec::new()).unwrap_or_default()
    }
}
