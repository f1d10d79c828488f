//! A shard's file as it grows. It takes its final name only when it is whole, and a rerun keeps every whole line.

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;

use genet_experiment::sweep::{Grid, Header, Part};

use super::folder::{FINISHED, Folder, Scan, UNFINISHED};
use crate::error::{Error, Result};

pub struct Journal {
    header: Header,
    /// None if the shard was finished already.
    file: Option<File>,
    points: usize,
    unfinished: PathBuf,
    finished: PathBuf,
}

impl Journal {
    pub fn open(folder: &Folder, header: &Header, grid: &Grid) -> Result<Journal> {
        let [unfinished, finished] =
            [UNFINISHED, FINISHED].map(|extension| folder.shard_path(header.shard, extension));
        let mut journal = Journal { header: header.clone(), file: None, points: 0, unfinished, finished };
        let failure = |error| Error::io("write", &folder.shard_path(header.shard, UNFINISHED), &error);
        if journal.is_finished(grid).map_err(failure)? {
            return Ok(Journal { points: grid.points(), ..journal });
        }
        journal.resume(grid).map_err(failure)?;
        Ok(journal)
    }

    /// A finished file that is damaged, or of another plan, goes back to being unfinished.
    fn is_finished(&self, grid: &Grid) -> io::Result<bool> {
        if !self.finished.exists() {
            return Ok(false);
        }
        let scan = Scan::of(&File::open(&self.finished)?, grid)?;
        if scan.header.as_ref() == Some(&self.header) && scan.points() == grid.points() {
            return Ok(true);
        }
        fs::rename(&self.finished, &self.unfinished).map(|()| false)
    }

    fn resume(&mut self, grid: &Grid) -> io::Result<()> {
        self.unfinished.parent().map(fs::create_dir_all).transpose()?;
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(&self.unfinished)?;
        // Some cluster file systems have no locks. The checksums still catch two writers there.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other(format!("another process is running shard {}", self.header.shard)));
        }
        let scan = Scan::of(&file, grid)?;
        let kept = scan.ends.last().copied().filter(|_| scan.header.as_ref() == Some(&self.header));
        file.set_len(kept.unwrap_or(0))?;
        file.seek(SeekFrom::End(0))?;
        match kept {
            Some(_) => self.points = scan.points(),
            None => file.write_all(self.header.to_line()?.as_bytes())?,
        }
        self.file = Some(file);
        Ok(())
    }

    /// How many points it holds.
    pub fn points(&self) -> usize {
        self.points
    }

    pub fn add(&mut self, part: &Part) -> Result<()> {
        let line = self.header.part_to_line(self.points, part).map_err(Error::internal)?;
        let written = self.file.iter_mut().try_for_each(|file| file.write_all(line.as_bytes()));
        self.points += 1;
        written.map_err(|error| Error::io("write", &self.unfinished, &error))
    }

    pub fn finish(self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let renamed = file.sync_all().and_then(|()| fs::rename(&self.unfinished, &self.finished));
        renamed.map_err(|error| Error::io("write", &self.finished, &error))
    }
}
