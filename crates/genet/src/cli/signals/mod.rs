//! The signals that ask a process to end: Ctrl-C, and on Unix also SIGTERM and SIGHUP.

#[cfg(unix)]
mod unix;
#[cfg(not(unix))]
mod windows;

#[cfg(unix)]
pub use unix::Signals;
#[cfg(not(unix))]
pub use windows::Signals;

/// The exit code after Ctrl-C.
const INTERRUPTED: i32 = 130;
