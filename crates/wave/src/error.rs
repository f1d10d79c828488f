//! Why a dump could not be made.

use std::io;

use crate::format::Format;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the run took no clock cycle")]
    NoClockCycle,
    #[error("the run took no time")]
    NoTime,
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
