//! The arguments of every command that takes a config.

use std::path::PathBuf;

use clap::ValueHint;

use crate::config::{Config, KeyId};
use crate::console::Console;
use crate::failure::{Failure, Place, Result};
use crate::units::listed;

/// The sections that only some commands read. A config may hold them all, and `check` validates any.
const READ_BY: [(&str, &[&str]); 5] = [
    ("estimate", &["estimate", "sweep"]),
    ("sweep", &["sweep"]),
    ("solve", &["solve"]),
    ("compare", &["compare"]),
    ("trace", &["run"]),
];

#[derive(Debug, clap::Args)]
pub struct ConfigArgs {
    /// A TOML config, a saved JSON report, or a problem file for the default chip
    #[arg(value_name = "CONFIG", value_hint = ValueHint::FilePath, required_unless_present_any = ["problem", "set"])]
    pub config: Option<PathBuf>,
    /// Take the problem from a problem file or another config. It replaces all of [problem] but `colours`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Config")]
    pub problem: Option<PathBuf>,
    /// Set any config key, such as chip.columns=8. May be repeated
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Config")]
    pub set: Vec<String>,
    /// The same as --set run.seed=S
    #[arg(long, value_name = "S", allow_negative_numbers = true, help_heading = "Config")]
    pub seed: Option<String>,
}

impl ConfigArgs {
    /// The config of `genet COMMAND`, with the arguments applied. Its warnings are printed.
    pub fn load(&self, command: &str, console: Console) -> Result<Config> {
        let mut config = self.config.as_deref().map(Config::open).transpose()?.unwrap_or_default();
        if let Some(file) = &self.problem {
            config.replace_problem(file)?;
        }
        for setting in &self.set {
            let place = Place::argument("--set", setting);
            let (key, value) = setting.split_once('=').ok_or_else(|| {
                Failure::new("--set takes a key and a value")
                    .at(&place)
                    .help("for example: --set chip.columns=8")
            })?;
            refuse_unread(command, key).map_err(|failure| failure.at(&place))?;
            config.set(key, value, &place)?;
        }
        config.set_flag("run.seed", "--seed", self.seed.as_ref())?;
        if config.is_typed("chip.parallelism")
            && !config.is_typed("chip.columns")
            && !config.is_typed("chip.ports")
        {
            config.overridden_preset().iter().for_each(|warning| console.warn(warning));
        }
        config.take_warnings().iter().for_each(|warning| console.warn(warning));
        Ok(config)
    }
}

fn refuse_unread(command: &str, key: &str) -> Result<()> {
    let id = KeyId::find(key)?;
    match READ_BY.iter().find(|(section, _)| *section == id.section().name) {
        Some((_, readers)) if command != "check" && !readers.contains(&command) => {
            let readers = listed(readers.iter().map(|reader| format!("`genet {reader}`")), "or");
            Err(Failure::new(format!("`genet {command}` does not read `{id}`"))
                .help(format!("leave it out, or use {readers}")))
        }
        _ => Ok(()),
    }
}
