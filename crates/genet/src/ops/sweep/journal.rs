//! A shard's file as it grows. It takes its final name only when it is whole, and a rerun keeps every whole line.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use genet_experiment::sweep::{Grid, Header, Part};

use super::folder::{FINISHED, Folder, UNFINISHED};
use super::lease::Lease;
use super::scan::Scan;
use crate::error::{Error, Result};
use crate::output::{sync, sync_folder};

/// A crash of the machine loses at most the points of this much work.
const SYNC_EVERY: Duration = Duration::from_secs(10);

pub struct Journal<'a> {
    lease: &'a Lease,
    header: Header,
    /// None if the shard was finished already.
    file: Option<File>,
    /// How many points the file holds.
    points: usize,
    /// The good points that stood behind one that must be run again. Each is written back when its turn comes.
    waiting: BTreeMap<usize, Part>,
    synced: Instant,
    unfinished: PathBuf,
    finished: PathBuf,
}

impl<'a> Journal<'a> {
    pub fn open(folder: &Folder, lease: &'a Lease, header: Header, grid: &Grid) -> Result<Journal<'a>> {
        let [unfinished, finished] =
            [UNFINISHED, FINISHED].map(|extension| folder.shard_path(header.shard, extension));
        let (waiting, synced) = (BTreeMap::new(), Instant::now());
        let mut journal =
            Journal { lease, header, file: None, points: 0, waiting, synced, unfinished, finished };
        match journal.is_finished(grid) {
            Ok(true) => journal.points = grid.points(),
            Ok(false) => journal.resume(grid).map_err(|error| journal.error(&error))?,
            Err(error) => return Err(Error::io("read", &journal.finished, &error)),
        }
        Ok(journal)
    }

    /// A finished file that is damaged, of another plan, or has a point to run again goes back to being unfinished.
    fn is_finished(&self, grid: &Grid) -> io::Result<bool> {
        if !self.finished.exists() {
            return Ok(false);
        }
        let scan = Scan::of(&File::open(&self.finished)?, grid)?;
        if scan.header.as_ref() == Some(&self.header)
            && scan.points() == grid.points()
            && scan.first_unrun.is_none()
        {
            return Ok(true);
        }
        fs::rename(&self.finished, &self.unfinished).map(|()| false)
    }

    fn resume(&mut self, grid: &Grid) -> io::Result<()> {
        self.unfinished.parent().map(fs::create_dir_all).transpose()?;
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(&self.unfinished)?;
        let scan = Scan::of(&file, grid)?;
        let is_own = scan.header.as_ref() == Some(&self.header);
        if is_own {
            self.points = scan.first_unrun.unwrap_or(scan.points());
            for point in self.points..scan.points() {
                let part = scan.part(&file, grid, point)?;
                self.waiting.extend((!part.is_unrun()).then_some((point, part)));
            }
        }
        file.set_len(if is_own { scan.ends[self.points] } else { 0 })?;
        file.seek(SeekFrom::End(0))?;
        if !is_own {
            file.write_all(self.header.to_line()?.as_bytes())?;
        }
        self.file = Some(file);
        self.sync_names();
        Ok(())
    }

    /// The points that are still to be run, in the order in which [`add`](Journal::add) takes them.
    pub fn missing(&self, grid: &Grid) -> Vec<usize> {
        (self.points..grid.points()).filter(|point| !self.waiting.contains_key(point)).collect()
    }

    pub fn add(&mut self, part: Part) -> Result<()> {
        self.lease.check()?;
        self.waiting.insert(self.points, part);
        while let Some(part) = self.waiting.remove(&self.points) {
            self.append(&part).map_err(|error| self.error(&error))?;
        }
        Ok(())
    }

    fn append(&mut self, part: &Part) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        file.write_all(self.header.part_to_line(self.points, part)?.as_bytes())?;
        self.points += 1;
        if self.synced.elapsed() > SYNC_EVERY {
            sync(file)?;
            self.synced = Instant::now();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        self.lease.check()?;
        let renamed = sync(file).and_then(|()| fs::rename(&self.unfinished, &self.finished));
        self.sync_names();
        renamed.map_err(|error| Error::io("write", &self.finished, &error))
    }

    /// Has the name of the shard's file, and that of the folder that holds it, written to the disk.
    fn sync_names(&self) {
        self.unfinished.ancestors().skip(1).take(2).for_each(sync_folder);
    }

    fn error(&self, error: &io::Error) -> Error {
        Error::io("write", &self.unfinished, error)
            .help("once that is mended, the same command goes on from there")
    }
}
