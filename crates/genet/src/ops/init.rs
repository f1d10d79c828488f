//! Writes a built-in example, memory device or process as a file to start from.

use std::path::Path;

use genet_csp::formats::Format;

use crate::config::examples::{self, EXAMPLES};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::output::Outputs;
use crate::text::listed;

pub fn init(file: &Path, example: &str, force: bool, context: &Context) -> Result<()> {
    let text = examples::find(example).ok_or_else(|| {
        let names = listed(EXAMPLES.iter().map(|(name, _)| name), "and");
        Error::refusal(format!("no example is called `{example}`")).help(format!("the examples are {names}"))
    })?;
    let name = file.display().to_string();
    if EXAMPLES.iter().any(|(example, _)| example.eq_ignore_ascii_case(&name)) {
        let cure = format!("for that example, run: genet init {name}.toml --example {name}");
        return Err(Error::refusal(format!("`{name}` names an example, where a file is expected")).help(cure));
    }
    if Format::of_name(&name).is_some() || name.to_lowercase().ends_with(".json") {
        let error = Error::refusal(format!("`{name}` would not be read as a config"));
        return Err(error.help("end the name with .toml; `genet generate` writes problem files"));
    }
    if file.is_file() && !force {
        return Err(
            Error::refusal(format!("{name} exists already")).help("name another file, or pass --force")
        );
    }
    Outputs::sparing(&[], context.drafts()).claim(file)?.write_bytes(text)
}
