//! Waveforms of a run: VCD, FST and GTKWave layouts.
//!
//! A dump replays a run whose result is already known, so it cannot change that result. [`Trace::new`] finds
//! the window on the fast engine and declares the signals. [`Trace::dump`] ticks the stepped engine through
//! the window, while *probes* read its components and *writers* stream what changed.

mod dump;
mod layout;
mod names;
mod probes;
mod signals;
mod survey;
mod window;
mod writers;

use std::io;

pub use dump::{Dumped, Ending, Files, Trace};
pub use layout::{Layout, Paths};
pub use probes::{Detail, Filter};
pub use survey::MOST_CONNECTIONS;
pub use window::{Stretch, Trigger, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Vcd,
    Fst,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the run took no clock cycle")]
    NoClockCycle,
    #[error("the run ended before the window")]
    WindowMissed,
    #[error("the trigger never fired")]
    TriggerMissed,
    #[error("interrupted before the window")]
    Interrupted,
    #[error("the dump would have more signals than a viewer can take")]
    TooManySignals,
    #[error("the chip has too many amplifiers to tick")]
    TooLarge,
    #[error("the window ends after 2^63 ps, which a dump cannot count")]
    TooLate,
    /// The limit must be at least this many bytes.
    #[error("the size limit leaves no room for one clock cycle")]
    NoRoom(u64),
    #[error("the chip cannot make this run")]
    Refused(genet_chip::Refusal),
    #[error("{1}")]
    Io(Format, io::Error),
}
