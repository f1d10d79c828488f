//! All that an operation takes from the process around it: a stop flag, threads, and someone to tell.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::output::Drafts;

/// Problems are read on the pool's threads too, so they get the stack of a main thread.
const STACK_BYTES: usize = 8 << 20;

/// A result in the two forms that the command line prints.
pub trait Render {
    /// For people.
    fn text(&self) -> String;
    /// For scripts, as `--json` prints it.
    fn json(&self) -> String;
}

/// What an operation tells as it goes.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A part of the work begins.
    #[non_exhaustive]
    Stage {
        /// Such as "Reading the problem".
        name: &'a str,
        /// Whether the stop flag ends this stage promptly and keeps its results so far. In any other stage,
        /// ending the process loses nothing that stopping would have kept.
        stoppable: bool,
    },
    /// More runs are done. Any of the operation's threads may send it.
    #[non_exhaustive]
    Runs {
        /// Since the stage began.
        done: u64,
        /// In the whole stage.
        total: u64,
    },
    /// The report lists it too.
    Warning(&'a Warning),
    /// A remark, such as the name of a file that was written.
    Note(&'a str),
    /// The result, once and as soon as it is known. Files that it does not name are written afterwards, so a
    /// listener has the result even if one of them then fails.
    Report(&'a dyn Render),
    /// A run's result before its waveforms are written. `Report` follows, and adds any warnings about those.
    Preliminary(&'a dyn Render),
}

type Listener = dyn Fn(Event<'_>) + Send + Sync;

/// The stop flag, the threads and the listener of any number of operations. Its clones share all three.
///
/// The default has a thread for each core, and tells nobody.
#[derive(Clone, Default)]
pub struct Context {
    stop: Arc<AtomicBool>,
    /// Also stops the files that are written of a stopped operation's result.
    abandon: Arc<AtomicBool>,
    /// 0 stands for one for each core.
    threads: usize,
    /// Started when an operation first needs it.
    pool: Arc<Mutex<Option<Arc<ThreadPool>>>>,
    listener: Option<Arc<Listener>>,
    drafts: Drafts,
    told: Arc<Mutex<Told>>,
}

/// What one operation has told so far.
#[derive(Default)]
struct Told {
    warnings: Vec<String>,
    report: bool,
}

impl Context {
    /// Uses this many threads, or with 0 one for each core. They never change a result.
    pub fn with_threads(self, threads: usize) -> Context {
        Context { threads, pool: Arc::default(), ..self }
    }

    /// Sends every [`Event`] to `listener`.
    pub fn with_listener(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Context {
        Context { listener: Some(Arc::new(listener)), ..self }
    }

    /// Sets the stop flag, for good. Operations end early, with the result so far or with
    /// [`ErrorKind::Interrupted`]. They still write the files of that result, unless
    /// [`abandon`](Context::abandon) is called.
    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    /// Whether [`stop`](Context::stop) has been called.
    pub fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }

    /// Stops every operation, removes its unfinished files, and lets it write no more. The process may then end
    /// at once, and leaves no draft.
    pub fn abandon(&self) {
        self.stop();
        self.abandon.store(true, Relaxed);
        self.drafts.discard();
    }

    /// A clone that has told nothing yet.
    pub(crate) fn for_operation(&self) -> Context {
        Context { told: Arc::default(), ..self.clone() }
    }

    pub(crate) fn stop_flag(&self) -> &AtomicBool {
        &self.stop
    }

    pub(crate) fn abandon_flag(&self) -> &AtomicBool {
        &self.abandon
    }

    pub(crate) fn drafts(&self) -> &Drafts {
        &self.drafts
    }

    /// Does `work` in this context's thread pool.
    pub(crate) fn in_pool<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.pool()?.install(work)
    }

    fn pool(&self) -> Result<Arc<ThreadPool>> {
        let mut slot = locked(&self.pool);
        if let Some(pool) = &*slot {
            return Ok(pool.clone());
        }
        let pool = ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot start the threads: {error}"))
                .help("ask for fewer --threads")
        })?;
        Ok(slot.insert(Arc::new(pool)).clone())
    }

    fn tell(&self, event: Event<'_>) {
        self.listener.iter().for_each(|listener| listener(event));
    }

    /// Begins a stage that the stop flag may not end promptly.
    pub(crate) fn stage(&self, name: &str) {
        self.tell(Event::Stage { name, stoppable: false });
    }

    pub(crate) fn stoppable_stage(&self, name: &str) {
        self.tell(Event::Stage { name, stoppable: true });
    }

    pub(crate) fn runs_done(&self, done: u64, total: u64) {
        self.tell(Event::Runs { done, total });
    }

    pub(crate) fn warn(&self, warning: &Warning) {
        locked(&self.told).warnings.push(warning.message().to_owned());
        self.tell(Event::Warning(warning));
    }

    /// Adds a warning that the report's own text gives, and that the listener therefore need not show.
    pub(crate) fn warn_in_report(&self, message: String) {
        locked(&self.told).warnings.push(message);
    }

    pub(crate) fn note(&self, note: &str) {
        self.tell(Event::Note(note));
    }

    pub(crate) fn preliminary_report(&self, report: &dyn Render) {
        self.tell(Event::Preliminary(report));
    }

    /// Tells the operation's result, unless it has been told already.
    pub(crate) fn report(&self, report: &dyn Render) {
        if !std::mem::replace(&mut locked(&self.told).report, true) {
            self.tell(Event::Report(report));
        }
    }

    /// The message of each warning of this operation so far.
    pub(crate) fn warnings(&self) -> Vec<String> {
        locked(&self.told).warnings.clone()
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("stop", &self.stop)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
