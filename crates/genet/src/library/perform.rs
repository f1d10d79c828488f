//! What every public operation has in common: how it is carried out, and how its report prints.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use crate::context::{Context, Render};
use crate::error::Result;
use crate::request::Request;

/// An operation's own report, with the message of each warning that it gave.
pub struct Done<Report> {
    pub report: Arc<Report>,
    pub warnings: Vec<String>,
}

/// Tells the request's warnings, carries the operation out, and tells its report.
pub fn perform<Task, Report: Render>(
    request: &Request<Task>,
    context: &Context,
    operation: impl FnOnce(&Request<Task>, &Context) -> Result<Report>,
) -> Result<Done<Report>> {
    let context = context.for_operation();
    request.warnings.iter().for_each(|warning| context.warn(warning));
    let report = operation(request, &context)?;
    context.report(&report);
    Ok(Done { report: Arc::new(report), warnings: context.warnings() })
}

/// The whole of a report. Its JSON can be large, and so is made only when it is first asked for.
#[derive(Clone)]
pub struct Whole {
    report: Arc<dyn Render + Send + Sync + RefUnwindSafe>,
    json: OnceLock<String>,
}

impl Whole {
    pub fn of(report: Arc<impl Render + Send + Sync + RefUnwindSafe + 'static>) -> Whole {
        Whole { report, json: OnceLock::new() }
    }

    pub fn json(&self) -> &str {
        self.json.get_or_init(|| self.report.json())
    }

    pub fn text(&self) -> String {
        self.report.text()
    }
}

impl fmt::Debug for Whole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// Gives a public report, which has a field `whole`, its `json` method and its `Display`.
macro_rules! prints {
    ($report:ty) => {
        impl $report {
            /// Every figure, as the command prints it with `--json`.
            pub fn json(&self) -> &str {
                self.whole.json()
            }
        }

        impl std::fmt::Display for $report {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.whole.text().trim_end())
            }
        }
    };
}
pub(super) use prints;
