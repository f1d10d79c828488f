//! The reports of a sweep, and of one of its shards.

pub mod figures;
mod notes;
pub mod table;
mod text;

use std::path::PathBuf;

use genet_experiment::estimate::Target;
use genet_experiment::sweep::{Grid, Row, Shard, resources};
use serde::Serialize;
use serde_json::{Map, Value as Json};

pub use notes::{RowNotes, SweepWarning};

use super::caveats::Caveats;
use super::json::pretty;
use crate::config::SweepRecord;
use crate::context::Render;
use crate::text::shell_word;

pub struct SweepReport {
    pub record: SweepRecord,
    /// The identity of the sweep's plan.
    pub plan: String,
    pub grid: Grid,
    pub target: Target,
    pub rows: Vec<Row>,
    pub notes: RowNotes,
    pub caveats: Caveats,
    pub folder: Option<PathBuf>,
    /// The files that were written, within the folder.
    pub files: Vec<String>,
}

/// What one shard of several has to say. Only a merge gives rows.
pub struct ShardReport {
    pub record: SweepRecord,
    pub plan: String,
    pub shard: Shard,
    pub points: usize,
    /// The points that an earlier try had finished.
    pub skipped: usize,
    pub folder: PathBuf,
    pub caveats: Caveats,
}

pub enum Swept {
    Whole(SweepReport),
    Shard(ShardReport),
}

impl Render for SweepReport {
    fn text(&self) -> String {
        text::of(self)
    }

    fn json(&self) -> String {
        #[derive(Serialize)]
        struct Fields<'a> {
            #[serde(flatten)]
            record: &'a SweepRecord,
            plan: &'a str,
            files: &'a [String],
            /// As in `results.csv`.
            rows: Vec<Map<String, Json>>,
            /// What the Pareto front and the smallest designs count as hardware.
            resources: Vec<String>,
            #[serde(flatten)]
            caveats: &'a Caveats,
        }
        let dimensions = self.grid.dimensions();
        let cells = |row| table::cells(self, &dimensions, row).into_iter().collect();
        let resources = resources(&dimensions, &self.rows);
        let rows = self.rows.iter().map(cells).collect();
        pretty(&Fields {
            record: &self.record,
            plan: &self.plan,
            files: &self.files,
            rows,
            resources,
            caveats: &self.caveats,
        })
    }
}

impl Render for ShardReport {
    fn text(&self) -> String {
        let folder = shell_word(&self.folder.to_string_lossy());
        format!("Shard {} is finished. When all are: genet merge {folder}\n", self.shard)
    }

    fn json(&self) -> String {
        #[derive(Serialize)]
        struct Fields<'a> {
            #[serde(flatten)]
            record: &'a SweepRecord,
            plan: &'a str,
            shard: usize,
            shards: usize,
            points: usize,
            host_points_skipped: usize,
            #[serde(flatten)]
            caveats: &'a Caveats,
        }
        pretty(&Fields {
            record: &self.record,
            plan: &self.plan,
            shard: self.shard.index,
            shards: self.shard.count,
            points: self.points,
            host_points_skipped: self.skipped,
            caveats: &self.caveats,
        })
    }
}

impl Render for Swept {
    fn text(&self) -> String {
        self.inner().text()
    }

    fn json(&self) -> String {
        self.inner().json()
    }
}

impl Swept {
    fn inner(&self) -> &dyn Render {
        match self {
            Swept::Whole(report) => report,
            Swept::Shard(report) => report,
        }
    }
}
