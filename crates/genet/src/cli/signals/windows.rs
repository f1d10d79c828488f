//! Ctrl-C, where there are no other signals.

use super::INTERRUPTED;

pub struct Signals;

#[derive(Clone, Copy)]
pub struct Signal;

impl Signals {
    pub fn hold() -> Signals {
        Signals
    }

    pub fn listen(self, on_signal: impl Fn(Signal) + Send + 'static) {
        // Without a handler Ctrl-C still ends the process, only without a report.
        let _ = ctrlc::set_handler(move || on_signal(Signal));
    }
}

impl Signal {
    pub fn end_process(self) -> ! {
        std::process::exit(INTERRUPTED)
    }
}
