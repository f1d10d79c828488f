//! A config as a report records it, and the way back from a report to a config.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use super::{Config, KeyId, Node, Recorded, Value};
use crate::failure::{Failure, Place, Result};

/// The version of every JSON report.
pub const FORMAT_VERSION: u64 = 1;

/// How every JSON report opens. Take it in with `#[serde(flatten)]`.
#[derive(Clone, Debug, Serialize)]
pub struct Record {
    pub format_version: u64,
    /// By section, every key that has a value.
    pub config: Map<String, Json>,
    /// The keys of `config` that were not given, but worked out from the problem and the other keys.
    pub derived: Map<String, Json>,
}

/// Enough of a run's counts to tell whether another run is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub struct Tally {
    pub convergence_cycles: u64,
    pub clock_cycles: u64,
    pub state_changes: u64,
}

impl Config {
    /// Whether this config came from the report of a run, and that run had other counts.
    pub fn saved_run_differs(&self, tally: Tally) -> bool {
        self.saved_run.is_some_and(|saved| saved != tally)
    }

    /// The resolved config. [`Record::with_design`] adds what depends on the problem.
    pub fn record(&self) -> Record {
        let mut record = Record { format_version: FORMAT_VERSION, config: Map::new(), derived: Map::new() };
        for id in KeyId::all().filter(|&id| self.records(id)) {
            let section = record.config.entry(id.section().name).or_insert_with(|| Map::new().into());
            if let Some(value) = self.value(id) {
                section[id.key().name] = value.to_json();
            }
        }
        record
    }

    fn records(&self, id: KeyId) -> bool {
        match id.section().recorded {
            Recorded::Always => id.section().name != "problem" || crate::problem::uses(self, id.key().name),
            Recorded::WhenPresent => self.has_section(id.section().name),
            Recorded::Never => false,
        }
    }
}

impl Record {
    /// Records the value that a key which was not given turned out to have.
    pub fn derive(&mut self, section: &str, key: &str, value: impl Into<Json>) {
        let Some(Json::Object(keys)) = self.config.get_mut(section) else { return };
        if !keys.contains_key(key) {
            let value = value.into();
            keys.insert(key.to_owned(), value.clone());
            self.derived.insert(format!("{section}.{key}"), value);
        }
    }
}

/// The config of a saved report. A JSON object of sections alone also serves.
pub(super) fn replay(report: &Json, path: &Path) -> Result<Config> {
    let place = Place::file(path);
    let version = report.get("format_version");
    if let Some(version) =
        version.filter(|version| Node::from_json(version, &place).whole() != Some(FORMAT_VERSION.into()))
    {
        let message =
            format!("the report has format_version {version}, and this genet reads {FORMAT_VERSION}");
        return Err(Failure::new(message)
            .at(&place)
            .help("use the release of genet that wrote it, or a later one"));
    }
    let mut sections = match report.get("config") {
        Some(sections) => sections.clone(),
        None if version.is_none() => report.clone(),
        None => {
            return Err(Failure::new("the report holds no `config`")
                .at(&place)
                .help("pass a TOML config instead"));
        }
    };
    // Derived keys go, to be worked out again: otherwise they would override a later `--set` of a preset.
    for (name, value) in report.get("derived").and_then(Json::as_object).into_iter().flatten() {
        let recorded = sections.pointer_mut(&format!("/{}", name.replace('.', "/")));
        if let Some(recorded) = recorded.filter(|recorded| *recorded == value) {
            *recorded = Json::Null;
        }
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut config = Config::default();
    config.add_sections(&Node::from_json(&sections, &place), folder)?;
    if let Some(moved) = config.get("problem.file").and_then(|file: PathBuf| moved_file(&file, folder)) {
        let message = format!("the report's problem file is gone, so {} stands for it", moved.display());
        config.warnings.push(Failure::new(message));
        config.insert(KeyId::find("problem.file")?, Value::Path(moved.into()), place);
    }
    config.saved_run = Tally::deserialize(report).ok().filter(|_| report["outcome"] != "interrupted");
    Ok(config)
}

/// A report and its problem file may have been sent elsewhere together.
fn moved_file(file: &Path, folder: &Path) -> Option<PathBuf> {
    let beside = folder.join(file.file_name()?);
    (!file.exists() && beside.is_file()).then_some(beside)
}
