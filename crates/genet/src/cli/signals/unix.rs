//! Signals are blocked in every thread, and one thread waits for them. Their dispositions never change, so the
//! process can still die of one, as its parent expects.

use nix::sys::signal::{self, SIGHUP, SIGINT, SIGTERM, SigSet};

use super::INTERRUPTED;

pub struct Signals(SigSet);

#[derive(Clone, Copy)]
pub struct Signal(signal::Signal);

impl Signals {
    /// Call it before any other thread starts, since threads inherit what is blocked.
    pub fn hold() -> Signals {
        let ignored = ignored_on_linux();
        let heeded =
            [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| ignored >> (signal as i32 - 1) & 1 == 0);
        let heeded: SigSet = heeded.collect();
        // If they cannot be blocked, they still end the process, only without a report.
        let _ = heeded.thread_block();
        Signals(heeded)
    }

    pub fn listen(self, on_signal: impl Fn(Signal) + Send + 'static) {
        let Signals(heeded) = self;
        let wait = move || {
            while let Ok(signal) = heeded.wait() {
                on_signal(Signal(signal));
            }
        };
        if std::thread::Builder::new().spawn(wait).is_err() {
            let _ = heeded.thread_unblock();
        }
    }
}

impl Signal {
    /// Ctrl-C has an exit code. Any other signal kills the process.
    pub fn end_process(self) -> ! {
        if self.0 != SIGINT {
            let _ = SigSet::from(self.0).thread_unblock().and_then(|()| signal::raise(self.0));
            // The first process of a container cannot be killed by its own signal.
            std::process::exit(128 + self.0 as i32);
        }
        std::process::exit(INTERRUPTED)
    }
}

/// The mask of the signals that were inherited as ignored, as under `nohup`. Linux would deliver those once they
/// are blocked, where other systems go on discarding them.
fn ignored_on_linux() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
}
