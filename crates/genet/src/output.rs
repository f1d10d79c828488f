//! Files that operations write: never over an input, and whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

/// The files that one operation reads and writes.
#[derive(Debug)]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    claimed: Vec<PathBuf>,
    drafts: Drafts,
}

/// A path that may be written.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    drafts: Drafts,
}

impl Outputs {
    pub fn sparing(inputs: &[PathBuf], drafts: &Drafts) -> Outputs {
        Outputs { inputs: inputs.to_vec(), claimed: Vec::new(), drafts: drafts.clone() }
    }

    /// Checks `path` and makes its folder. Call it before the work, so that a mistake costs no time.
    pub fn claim(&mut self, path: &Path) -> Result<Output> {
        let refuse = |why: &str| {
            Err(Error::refusal(format!("cannot write {}: {why}", path.display())).help("name another file"))
        };
        if path.is_dir() || path.file_name().is_none() {
            return refuse("it is a folder");
        }
        fs::create_dir_all(folder_of(path)).map_err(|error| Error::io("write", path, &error))?;
        if !is_stream(path) {
            let target = resolved(path);
            if self.inputs.iter().any(|input| resolved(input) == target) {
                return refuse("it is an input of this command");
            }
            if target.metadata().is_ok_and(|found| found.permissions().readonly()) {
                return refuse("it is read-only");
            }
            if self.claimed.contains(&target) {
                return refuse("another output of this command has that name");
            }
            self.claimed.push(target);
        }
        Ok(Output { path: path.to_owned(), drafts: self.drafts.clone() })
    }

    /// Claims the path of an output that need not be asked for.
    pub fn claim_any(&mut self, path: Option<&Path>) -> Result<Option<Output>> {
        path.map(|path| self.claim(path)).transpose()
    }
}

impl Output {
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn write_bytes(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write(|file| file.write_all(bytes.as_ref()))
    }

    pub fn write<T>(&self, fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<T>) -> Result<T> {
        self.write_at(|draft| {
            let written = File::options()
                .write(true)
                .append(is_stream(draft))
                .open(draft)
                .map(BufWriter::new)
                .and_then(|mut file| {
                    let made = fill(&mut file)?;
                    file.flush().map(|()| made)
                });
            written.map_err(|error| self.error(&error))
        })
    }

    /// For writers that want a path: `fill` gets a draft with the same extension, which then takes the name.
    pub fn write_at<T>(&self, fill: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        if is_stream(&self.path) {
            return fill(&self.path);
        }
        let target = resolved(&self.path);
        let suffix = format!(".{}", self.path.extension().unwrap_or_default().display());
        // `make_in`, because the usual temporary file is private to its owner, and would stay so.
        let draft = tempfile::Builder::new()
            .prefix(".genet-")
            .suffix(suffix.trim_end_matches('.'))
            .make_in(folder_of(&target), |path| File::create_new(path))
            .map_err(|error| self.error(&error))?
            .into_temp_path();
        self.drafts.add(&draft).map_err(|error| self.error(&error))?;
        let made = fill(&draft);
        self.drafts.remove(&draft);
        let made = made?;
        if let Ok(old) = target.metadata() {
            fs::set_permissions(&draft, old.permissions()).map_err(|error| self.error(&error))?;
        }
        draft.persist(target).map_err(|error| self.error(&error.error))?;
        Ok(made)
    }

    fn error(&self, error: &io::Error) -> Error {
        Error::io("write", &self.path, error)
    }
}

/// The unfinished files that must go if the process ends early. Its clones share them.
#[derive(Clone, Debug, Default)]
pub struct Drafts(Arc<Mutex<(Vec<PathBuf>, bool)>>);

impl Drafts {
    /// Fails once the drafts have been discarded.
    pub fn add(&self, path: &Path) -> io::Result<()> {
        let (paths, discarded) = &mut *self.locked();
        paths.push(path.to_owned());
        if *discarded { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }

    pub fn remove(&self, path: &Path) {
        self.locked().0.retain(|open| open != path);
    }

    pub fn discard(&self) {
        let (paths, discarded) = &mut *self.locked();
        *discarded = true;
        paths.drain(..).for_each(|path| _ = fs::remove_file(path));
    }

    fn locked(&self) -> MutexGuard<'_, (Vec<PathBuf>, bool)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A device or a pipe, which is written to and cannot be replaced.
fn is_stream(path: &Path) -> bool {
    // These may lead to a plain file that the shell has opened, and that must stay the same file.
    let is_inherited = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
    is_inherited || fs::metadata(path).is_ok_and(|found| !found.is_file())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The one spelling of a path whose file need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let in_folder =
        |_| folder_of(path).canonicalize().map(|folder| folder.join(path.file_name().unwrap_or_default()));
    path.canonicalize().or_else(in_folder).unwrap_or_else(|_| path.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let output = Outputs::sparing(&[], &Drafts::default()).claim(&folder.path().join("a.txt")).unwrap();
        output.write_bytes("good").unwrap();
        let broken = output.write(|file| file.write_all(b"half").and(Err::<(), _>(io::Error::other("full"))));
        assert!(broken.unwrap_err().message().ends_with("a.txt: full"));
        assert_eq!(fs::read_to_string(output.path()).unwrap(), "good");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn one_file_cannot_be_two_outputs() {
        let folder = tempfile::tempdir().unwrap();
        let mut outputs = Outputs::sparing(&[], &Drafts::default());
        outputs.claim(&folder.path().join("a.txt")).unwrap();
        assert!(outputs.claim(&folder.path().join("sub/../a.txt")).is_err());
    }
}
