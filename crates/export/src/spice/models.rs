//! The folder of sky130's model files, as a netlist can name it.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use genet_chip::Refusal;

/// In the order in which a netlist has to include them.
pub const MODEL_FILES: [&str; 5] = [
    "sky130_fd_pr__nfet_01v8__mismatch.corner.spice",
    "sky130_fd_pr__pfet_01v8__mismatch.corner.spice",
    "lod.spice",
    "sky130_fd_pr__nfet_01v8__tt.pm3.spice",
    "sky130_fd_pr__pfet_01v8__tt.pm3.spice",
];

/// A path that ngspice reads as a path and as nothing else. It prints as the lines that include the models.
#[derive(Clone, Debug)]
pub struct ModelFolder {
    path: String,
    quote: char,
}

impl ModelFolder {
    /// ngspice has no escapes, and cuts a comment off a line even within quotes, so some paths are refused.
    pub fn new(path: &Path) -> Result<ModelFolder, Refusal> {
        let refusal = |what: String| Refusal {
            key: "--transistors",
            message: format!("ngspice cannot include a file whose path has {what}"),
            cure: "rename the folder, or give a link to it that has a plainer path".to_owned(),
        };
        let path = path.to_str().ok_or_else(|| refusal("bytes that are no text".to_owned()))?;
        if let Some(odd) = path.chars().find(|&it| it.is_control() || [';', '$'].contains(&it)) {
            return Err(refusal(format!("{odd:?}")));
        }
        match ['"', '\''].into_iter().find(|&quote| !path.contains(quote)) {
            Some(quote) => Ok(ModelFolder { path: path.trim_end_matches('/').to_owned(), quote }),
            None => Err(refusal("both kinds of quotation mark".to_owned())),
        }
    }
}

impl Display for ModelFolder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ModelFolder { path, quote } = self;
        MODEL_FILES.iter().try_for_each(|file| writeln!(f, ".include {quote}{path}/{file}{quote}"))
    }
}
