//! A sweep's folder: `plan.json`, a file for each shard in `shards/`, and the results.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::report::sweep::figures::PLOTS;
use genet_experiment::sweep::{Grid, Header, Shard};
use genet_plot::words::counted;

use super::plan::Plan;
use crate::error::{Error, Result};
use crate::output::{Drafts, Output, Outputs};
use crate::request::PlotFormat;

pub const FINISHED: &str = "jsonl";
pub const UNFINISHED: &str = "partial";
pub const RESULTS: &str = "results.csv";
const PLAN: &str = "plan.json";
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
        if !paths.is_empty() {
            let plots = PLOTS
                .iter()
                .flat_map(|plot| PlotFormat::ALL.map(|format| format!("{plot}.{}", format.extension())));
            for name in plots.chain([RESULTS, PLAN].map(str::to_owned)) {
                paths.push(self.output(&name)?.path().to_owned());
            }
        }
        let mut present = paths.iter().filter(|path| path.exists());
        present.try_for_each(|path| fs::remove_file(path).map_err(|error| Error::io("remove", path, &error)))
    }

    /// Makes the folder this plan's, unless it holds the work of another.
    pub fn adopt(&self, plan: &Plan, shard: Shard) -> Result<()> {
        let shards = self.begun()?;
        let path = self.plan_path();
        let stored = path.exists().then(|| Plan::read(&path)).transpose()?;
        let refuse = |what: String| Error::refusal(format!("{} holds {what}", self.root.display()));
        if let Some(stored) = stored.as_ref().filter(|stored| stored.id != plan.id && !shards.is_empty()) {
            return Err(refuse(format!("another sweep: {}", plan.difference(stored))).help(START_AFRESH));
        }
        if let Some((_, count)) = shards.iter().find(|(_, count)| *count != shard.count) {
            let cure = format!("go on with --shard I/{count} and `genet merge`; or {START_AFRESH}");
            return Err(
                refuse(format!("this sweep in {}, not {}", counted(count, "shard"), shard.count)).help(cure)
            );
        }
        self.output(RESULTS)?;
        if stored.is_some_and(|stored| {
            (&stored.id, &stored.grid, stored.target()) == (&plan.id, &plan.grid, plan.target())
        }) {
            return Ok(());
        }
        self.output(PLAN)?.write_bytes(serde_json::to_string_pretty(plan).map_err(Error::internal)? + "\n")
    }
}

/// What a shard's file holds, up to its first bad line.
pub struct Scan {
    pub header: Option<Header>,
    /// Where the header ends, and then each point that is whole.
    pub ends: Vec<u64>,
}

impl Scan {
    pub fn of(file: &File, grid: &Grid) -> io::Result<Scan> {
        let mut reader = BufReader::new(file);
        let mut line = Vec::new();
        let mut end = reader.by_ref().take(4096).read_until(b'\n', &mut line)? as u64;
        let Some(header) = Header::from_line(&line) else {
            return Ok(Scan { header: None, ends: Vec::new() });
        };
        let mut ends = vec![end];
        for point in 0..grid.points() {
            line.clear();
            end += reader.read_until(b'\n', &mut line)? as u64;
            if header.part_from_line(grid, point, &line).is_none() {
                break;
            }
            ends.push(end);
        }
        Ok(Scan { header: Some(header), ends })
    }

    pub fn points(&self) -> usize {
        self.ends.len().saturating_sub(1)
    }
}
