//! `plan.json`: all that a merge needs to know about a sweep, and the identity that its shards share.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use crate::config::FORMAT_VERSION;
use genet_chip::Picoseconds;
use genet_csp::limits::FILE_BYTES;
use genet_experiment::estimate::Target;
use genet_experiment::sweep::Grid;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json, json};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::vary::{CYCLE, Points, SIMULATED, is_path};
use crate::config::{Config, KeyId, read_json};
use crate::failure::{Failure, Place, Result};

/// How a report opens. A saved plan therefore stands for a config too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredRecord {
    pub format_version: u64,
    pub config: Map<String, Json>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    #[serde(flatten)]
    pub record: StoredRecord,
    /// A hash of `settings` and `grid`: all that decides the runs, and nothing else.
    pub id: String,
    /// The keys that are varied or differ from their defaults, with a file's hash in place of its path. So
    /// neither a later release with more keys nor a move to another folder changes it.
    settings: BTreeMap<String, Json>,
    pub grid: Grid,
    /// Each problem file's hash, by its path.
    files: BTreeMap<String, String>,
    deadline_ps: Option<u64>,
    confidence: f64,
}

impl Plan {
    pub fn of(points: &Points, target: Target) -> Result<Plan> {
        let mut files = BTreeMap::new();
        let mut settings = BTreeMap::new();
        for id in KeyId::all().filter(|id| SIMULATED.contains(&id.section().name)) {
            let json = |config: &Config| config.value(id).map(|value| value.to_json());
            let mut values = match points.axes.iter().find(|axis| axis.id == id) {
                Some(axis) => axis.values.clone(),
                None if id.to_string() == CYCLE || json(&points.base) == json(&Config::default()) => {
                    continue;
                }
                None => json(&points.base).into_iter().collect(),
            };
            for value in values.iter_mut().filter(|_| is_path(id)) {
                if let Some(path) = value.as_str().map(str::to_owned) {
                    let hash = hash_file(Path::new(&path))
                        .map_err(|error| Failure::io("read", Path::new(&path), &error))?;
                    *value = hash.as_str().into();
                    files.insert(path, hash);
                }
            }
            settings.insert(id.to_string(), Json::Array(values));
        }
        let mut record = points.base.record();
        record.derive("estimate", "trials", points.grid.trials);
        let record = StoredRecord { format_version: FORMAT_VERSION, config: record.config };
        let grid = points.grid.clone();
        let (deadline_ps, confidence) = (target.deadline.map(|deadline| deadline.0), target.confidence);
        Ok(Plan { record, id: identity(&settings, &grid), settings, grid, files, deadline_ps, confidence })
    }

    pub fn read(path: &Path) -> Result<Plan> {
        let refuse = |message: String, cure: &str| Failure::new(message).at(&Place::file(path)).help(cure);
        let json = read_json(path)?;
        if let Some(version) = json.get("format_version").filter(|version| **version != FORMAT_VERSION) {
            let message =
                format!("the sweep has format_version {version}, and this genet reads {FORMAT_VERSION}");
            return Err(refuse(message, "use the release of genet that wrote it, or a later one"));
        }
        let damaged = |why: String| {
            refuse(
                format!("the plan is damaged: {why}"),
                "delete it and rerun a shard, which writes it again",
            )
        };
        let plan: Plan = serde_json::from_value(json).map_err(|error| damaged(error.to_string()))?;
        if plan.id != identity(&plan.settings, &plan.grid) {
            return Err(damaged("it does not match its id".to_owned()));
        }
        Ok(plan)
    }

    pub fn target(&self) -> Target {
        Target { deadline: self.deadline_ps.map(Picoseconds), confidence: self.confidence }
    }

    /// The same runs, judged by another target.
    pub fn with_target(mut self, target: Target) -> Plan {
        let changed = target != self.target();
        if let Some(Json::Object(keys)) = self.record.config.get_mut("estimate")
            && changed
        {
            keys.insert("deadline_ns".to_owned(), target.deadline.map(Picoseconds::ns).into());
            keys.insert("confidence".to_owned(), target.confidence.into());
        }
        Plan {
            deadline_ps: target.deadline.map(|deadline| deadline.0),
            confidence: target.confidence,
            ..self
        }
    }

    /// What differs from another plan, in words.
    pub fn difference(&self, other: &Plan) -> String {
        let key = self
            .settings
            .keys()
            .chain(other.settings.keys())
            .find(|key| self.settings.get(*key) != other.settings.get(*key));
        match key.map(String::as_str) {
            Some("problem.file") => "the problem file has changed".to_owned(),
            Some(key) => format!("`{key}` differs"),
            None if self.grid.grouping() != other.grid.grouping() => {
                format!("it has {}", crate::units::runs_in_words(other.grid.grouping()))
            }
            None if self.grid.cycles_ps != other.grid.cycles_ps => "the cycle times differ".to_owned(),
            None => "its dies or the order of its keys differ".to_owned(),
        }
    }

    /// A problem file that is still in its place, but is no longer the one that was swept.
    pub fn changed_file(&self) -> Option<&str> {
        let changed =
            |path: &Path, hash: &str| path.is_file() && hash_file(path).is_ok_and(|now| now != hash);
        self.files.iter().find(|(path, hash)| changed(Path::new(path), hash)).map(|(path, _)| path.as_str())
    }
}

fn identity(settings: &BTreeMap<String, Json>, grid: &Grid) -> String {
    let varied: Vec<_> = grid.varied.iter().map(|varied| json!([varied.key, varied.values.len()])).collect();
    let all = json!([settings, varied, grid.cycles_ps, grid.instances, grid.dies, grid.trials]);
    format!("{:016x}", xxh3_64(all.to_string().as_bytes()))
}

fn hash_file(path: &Path) -> io::Result<String> {
    let mut reader = BufReader::new(File::open(path)?.take(FILE_BYTES + 1));
    let mut hash = Xxh3::new();
    while let bytes @ [_, ..] = reader.fill_buf()? {
        hash.update(bytes);
        let length = bytes.len();
        reader.consume(length);
    }
    Ok(format!("{:032x}", hash.digest128()))
}
