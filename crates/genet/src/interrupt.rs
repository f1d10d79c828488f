//! Ctrl-C, as a flag that long loops read.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::failure::Status;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// `timeout` and some shells deliver one Ctrl-C twice, which must not count as impatience.
const ECHO: Duration = Duration::from_millis(500);

/// From the first call on, Ctrl-C sets the flag, and a later second one ends the process.
pub fn flag() -> &'static AtomicBool {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        let mut first = None;
        // Without a handler Ctrl-C still ends the process, only without a report.
        let _ = ctrlc::set_handler(move || {
            INTERRUPTED.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                crate::output::abandon(Status::Interrupted as i32);
            }
        });
    });
    &INTERRUPTED
}
