//! Standard output for results, and standard error for everything else.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use genet::{Error, ErrorKind, Event, Render};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A command that ends sooner shows no progress.
const PROGRESS_AFTER: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);
const STAGE: &str = "{spinner} {msg}, {elapsed}";
const RUNS: &str = "{wide_bar} {human_pos} of {human_len} runs, about {eta} left";

#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct ConsoleArgs {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Print no progress, notes or warnings
    #[arg(long, short)]
    quiet: bool,
}

/// What became of a preliminary report.
enum Held {
    /// Text goes out at once, and later warnings follow it on standard error.
    Printed,
    /// JSON must hold every warning, so it waits for the final report, and stands in if a signal prevents that.
    Json(String),
}

pub struct Console {
    args: ConsoleArgs,
    shows_progress: bool,
    progress: ProgressBar,
    held: Mutex<Option<Held>>,
    /// Why a result could not be printed.
    failure: OnceLock<io::Error>,
}

impl Console {
    pub fn new(args: ConsoleArgs) -> Console {
        let progress = ProgressBar::hidden().with_style(style(STAGE)).with_message("Reading the config");
        let shows_progress = !args.quiet && io::stderr().is_terminal();
        if shows_progress {
            let progress = progress.clone();
            // Without the thread there is only no progress to see.
            let _ = std::thread::Builder::new().spawn(move || {
                std::thread::sleep(PROGRESS_AFTER);
                progress.set_draw_target(ProgressDrawTarget::stderr());
                progress.enable_steady_tick(TICK);
            });
        }
        Console { args, shows_progress, progress, held: Mutex::default(), failure: OnceLock::new() }
    }

    pub fn show(&self, event: Event<'_>) {
        match event {
            Event::Stage { name, .. } => {
                self.progress.set_style(style(STAGE));
                self.progress.set_message(name.to_owned());
            }
            Event::Runs { done: 0, total, .. } => {
                self.progress.set_length(total);
                self.progress.set_position(0);
                self.progress.reset_eta();
                self.progress.set_style(style(RUNS));
            }
            Event::Runs { done, total, .. } if done == total => self.progress.set_style(style(STAGE)),
            Event::Runs { done, .. } => self.progress.set_position(done),
            Event::Warning(warning) => {
                self.note(&if wants_colour() { warning.coloured() } else { warning.to_string() })
            }
            Event::Note(note) => self.note(note),
            Event::Preliminary(report) if self.args.json => self.hold(Held::Json(report.json() + "\n")),
            Event::Preliminary(report) => {
                self.print_report(report);
                self.hold(Held::Printed);
            }
            Event::Report(report) if !matches!(self.take_held(), Some(Held::Printed)) => {
                self.print_report(report)
            }
            _ => {}
        }
    }

    pub fn print_report(&self, report: &dyn Render) {
        self.print(&if self.args.json { report.json() + "\n" } else { report.text() });
    }

    /// Writes to standard output. A reader that has gone, as `head` does, is no error.
    pub fn print(&self, text: &str) {
        let written = self.progress.suspend(|| {
            let mut out = io::stdout().lock();
            out.write_all(text.as_bytes()).and_then(|()| out.flush())
        });
        if let Some(error) = written.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            self.failure.get_or_init(|| error);
        }
    }

    pub fn print_error(&self, error: &Error) {
        match error.kind() {
            ErrorKind::Interrupted => self.note(error.message()),
            _ => self.print_aside(&if wants_colour() { error.coloured() } else { error.to_string() }),
        }
    }

    /// For a process that ends at once. The bar's own lock may be held by a write that is blocked, so this goes
    /// round it.
    pub fn close_at_once(&self) {
        if self.shows_progress {
            let _ = write!(io::stderr(), "\r\x1b[2K");
        }
        if let Some(Held::Json(report)) = self.take_held() {
            let _ = io::stdout().write_all(report.as_bytes());
        }
    }

    /// Clears the progress, and says whether every result was printed.
    pub fn close(&self) -> bool {
        self.progress.finish_and_clear();
        let failure = self.failure.get();
        failure
            .iter()
            .for_each(|error| self.print_aside(&format!("error: cannot write to standard output: {error}")));
        failure.is_none()
    }

    fn hold(&self, held: Held) {
        *self.held.lock().unwrap_or_else(PoisonError::into_inner) = Some(held);
    }

    fn take_held(&self) -> Option<Held> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn note(&self, line: &str) {
        if !self.args.quiet {
            self.print_aside(line);
        }
    }

    fn print_aside(&self, line: &str) {
        // With standard error gone too, there is nobody left to tell.
        let _ = self.progress.suspend(|| writeln!(io::stderr(), "{line}"));
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

fn wants_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
