//! A sweep's folder: `plan.json`, a file for each shard in `shards/`, and the results.

use std::fs;
use std::path::{Path, PathBuf};

use crate::report::sweep::figures::PLOTS;
use genet_experiment::sweep::Shard;
use genet_plot::words::counted;

use super::plan::Plan;
use super::scan::read_header;
use crate::error::{Error, Result};
use crate::output::{Drafts, Output, Outputs};
use crate::request::PlotFormat;

pub const FINISHED: &str = "jsonl";
pub const UNFINISHED: &str = "partial";
pub const RESULTS: &str = "results.csv";
const PLAN: &str = "plan.json";
const MOVE_PLAN: &str = "move that file away, or choose another --out";
const START_AFRESH: &str = "choose another --out, or discard that sweep with --overwrite (without --shard)";

pub struct Folder {
    root: PathBuf,
    inputs: Vec<PathBuf>,
    drafts: Drafts,
}

impl Folder {
    pub fn new(root: &Path, inputs: &[PathBuf], drafts: &Drafts) -> Folder {
        Folder { root: root.to_owned(), inputs: inputs.to_vec(), drafts: drafts.clone() }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn output(&self, name: &str) -> Result<Output> {
        Outputs::sparing(&self.inputs, &self.drafts).claim(&self.root.join(name))
    }

    pub fn plan_path(&self) -> PathBuf {
        self.root.join(PLAN)
    }

    pub fn shard_path(&self, shard: Shard, extension: &str) -> PathBuf {
        self.root.join("shards").join(format!("{}-of-{}.{extension}", shard.index, shard.count))
    }

    /// The shard files with an extension, in order of name.
    pub fn shard_files(&self, extension: &str) -> Result<Vec<PathBuf>> {
        let folder = self.root.join("shards");
        if !folder.is_dir() {
            return Ok(Vec::new());
        }
        let paths =
            fs::read_dir(&folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = paths.map_err(|error| Error::io("read", &folder, &error))?;
        let hidden =
            |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        paths.retain(|path| path.extension().is_some_and(|found| found == extension) && !hidden(path));
        paths.sort();
        Ok(paths)
    }

    /// The shard files that bear the names we give them, finished or not, each with the number of shards.
    pub fn begun(&self) -> Result<Vec<(PathBuf, usize)>> {
        let count = |path: &Path| {
            path.file_stem()?.to_str()?.replace("-of-", "/").parse().ok().map(|shard: Shard| shard.count)
        };
        let paths = [self.shard_files(FINISHED)?, self.shard_files(UNFINISHED)?].concat();
        Ok(paths.into_iter().filter_map(|path| count(&path).map(|count| (path, count))).collect())
    }

    /// Removes a sweep's files, so that none of its plots passes for the next one's, and no file of anyone else's.
    pub fn clear(&self) -> Result<()> {
        let mut paths: Vec<PathBuf> = self.begun()?.into_iter().map(|(path, _)| path).collect();
        if !paths.is_empty() || matches!(Plan::read(&self.plan_path()), Ok(Ok(_))) {
            for name in plot_names().chain([RESULTS, PLAN].map(str::to_owned)) {
                paths.push(self.output(&name)?.path().to_owned());
            }
        }
        let mut present = paths.iter().filter(|path| path.exists());
        present.try_for_each(|path| fs::remove_file(path).map_err(|error| Error::io("remove", path, &error)))
    }

    /// Makes the folder this plan's, unless it holds the work of another.
    pub fn adopt(&self, plan: &Plan, shard: Shard) -> Result<()> {
        let (shards, path) = (self.begun()?, self.plan_path());
        let refuse = |what: String| Error::refusal(format!("{} holds {what}", self.root.display()));
        let stored = match path.exists().then(|| Plan::read(&path)).transpose()? {
            Some(Ok(stored)) => Some(stored),
            // With no shard beside it, it may be a file of the user's own that only has the same name.
            Some(Err(damage)) if shards.is_empty() && !is_blank(&path) => return Err(damage.help(MOVE_PLAN)),
            _ => None,
        };
        match &stored {
            Some(stored)
                if stored.id != plan.id && (!shards.is_empty() || self.root.join(RESULTS).exists()) =>
            {
                return Err(refuse(format!("another sweep: {}", plan.difference(stored))).help(START_AFRESH));
            }
            // The shards name their plan too, so they stand in for one that a crash has lost.
            None if shards.iter().filter_map(|(path, _)| read_header(path)).any(|it| it.plan != plan.id) => {
                return Err(
                    refuse("the shards of another sweep, whose plan is lost".to_owned()).help(START_AFRESH)
                );
            }
            _ => {}
        }
        if let Some((_, count)) = shards.iter().find(|(_, count)| *count != shard.count) {
            let cure = format!("go on with --shard I/{count} and `genet merge`; or {START_AFRESH}");
            return Err(
                refuse(format!("this sweep in {}, not {}", counted(count, "shard"), shard.count)).help(cure)
            );
        }
        let mut outputs = Outputs::sparing(&self.inputs, &self.drafts);
        for name in plot_names().filter(|name| self.root.join(name).exists()).chain([RESULTS.to_owned()]) {
            outputs.claim(&self.root.join(name))?;
        }
        if stored.is_some_and(|stored| {
            (&stored.id, &stored.grid, stored.target()) == (&plan.id, &plan.grid, plan.target())
        }) {
            return Ok(());
        }
        self.output(PLAN)?
            .durable()
            .write_bytes(serde_json::to_string_pretty(plan).map_err(Error::internal)? + "\n")
    }
}

fn plot_names() -> impl Iterator<Item = String> {
    PLOTS.iter().flat_map(|plot| PlotFormat::ALL.map(|format| format!("{plot}.{}", format.extension())))
}

/// Whether a file holds nothing, or only the zeros that a crash can leave in place of its content.
fn is_blank(path: &Path) -> bool {
    fs::read(path).is_ok_and(|bytes| bytes.iter().all(|&byte| byte == 0))
}
