//! Opens what stands for CONFIG: a TOML file, a saved report or a problem file.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use genet_csp::formats::Format;
use genet_csp::text::decode;
use serde_json::Value as Json;

use super::given::Config;
use super::keys::find_section;
use super::keys::problem::{COLOURS, FILE, SECTION};
use super::literal::Literal;
use super::replay::replay;
use super::value::Value;
use crate::error::{Error, Location, Result, SourceText};

/// The largest TOML file, in MiB. A problem past that belongs in a problem file.
const CONFIG_MIB: u64 = 16;
/// The largest JSON file, in MiB. A report holds the value of every variable.
const REPORT_MIB: u64 = 512;
/// Enough of a file to tell what it is.
const HEAD_BYTES: u64 = 4096;

impl Config {
    pub fn open(path: &Path) -> Result<Config> {
        let mut config = Config::default();
        if is_problem_file(path)? {
            config.insert(&FILE, Value::Path(path.into()), Location::file(path));
            return Ok(config);
        }
        let is_json = has_extension(path, "json");
        let source = read_source(path, if is_json { REPORT_MIB } else { CONFIG_MIB })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        if is_json || source.text.trim_start().starts_with('{') {
            config = replay(&parse_json(&source)?, path)?;
        } else {
            config.add_sections(&Literal::from_toml(&source)?, folder)?;
        }
        config.files.push(path.to_owned());
        Ok(config)
    }

    /// Paths are relative to the working directory.
    pub fn from_toml(text: &str) -> Result<Config> {
        let mut config = Config::default();
        config.add_sections(&Literal::from_toml(&SourceText::new("config", text))?, Path::new(""))?;
        Ok(config)
    }

    /// Replaces all of `[problem]` but `colours`, as `--problem` does. A config or a report gives its own.
    pub fn replace_problem(&mut self, file: &Path) -> Result<()> {
        let location = Location::argument("--problem", &file.to_string_lossy());
        let mut other = Config::default();
        if file.is_file() && !is_problem_file(file)? {
            other = Config::open(file)?;
            if other.given_in(&SECTION).next().is_none() {
                let error = Error::refusal(format!("{} has no [problem]", file.display())).at(&location);
                return Err(error.help("name a problem file, or a config that has one"));
            }
        } else {
            other.insert(&FILE, Value::Path(file.into()), location);
        }
        self.take_problem(other);
        Ok(())
    }

    /// As [`replace_problem`](Config::replace_problem), with the content of a problem file that `name` stands for.
    pub fn hold_problem(&mut self, name: &Path, content: Arc<[u8]>) {
        let mut other = Config::default();
        other.insert(&FILE, Value::Path(name.into()), Location::file(name));
        other.held_problem = Some((name.to_owned(), content));
        self.take_problem(other);
    }

    fn take_problem(&mut self, other: Config) {
        self.files = self.inputs().chain(other.files.iter().cloned()).collect();
        let keeps_colours = other.may_be_graph();
        for &key in SECTION.keys {
            match other.given.get(key.name) {
                Some((value, location)) => self.insert(key, value.clone(), location.clone()),
                None if keeps_colours && key.is(&COLOURS) => {}
                None => self.unset(key),
            }
        }
        self.held_problem = other.held_problem;
    }

    fn may_be_graph(&self) -> bool {
        let Some(file) = self.get(&FILE) else { return false };
        let by_content = || match self.problem_content() {
            Some(content) => Format::of_content(&content[..content.len().min(HEAD_BYTES as usize)]),
            None => Format::of_content(&file.is_file().then(|| read_head(&file, HEAD_BYTES))?.ok()?),
        };
        Format::of_name(&file.to_string_lossy())
            .or_else(by_content)
            .is_none_or(|format| format == Format::Col)
    }
}

pub fn read_json(path: &Path) -> Result<Json> {
    parse_json(&read_source(path, REPORT_MIB)?)
}

fn parse_json(source: &Arc<SourceText>) -> Result<Json> {
    serde_json::from_str(&source.text).map_err(|error| {
        let before = source.text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let cure = if error.is_eof() {
            "the file ends too soon: save the report again, with --json"
        } else {
            "a report is what --json prints on standard output, and nothing else"
        };
        let location = Location { source: source.clone(), span: Some(at..at) };
        Error::refusal(format!("this is not valid JSON: {error}")).at(&location).help(cure)
    })
}

fn read_source(path: &Path, most_mib: u64) -> Result<Arc<SourceText>> {
    let most = most_mib << 20;
    let too_large = path.metadata().is_ok_and(|found| found.len() > most);
    let bytes = read_head(path, if too_large { 0 } else { most + 1 })?;
    if too_large || bytes.len() as u64 > most {
        let message = format!("{} is larger than the limit of {most_mib} MiB", path.display());
        return Err(Error::refusal(message)
            .help("keep a large problem in a file of its own, and name it in `problem.file`"));
    }
    Ok(SourceText::new(path.display().to_string(), decode(&bytes).replace("\r\n", "\n").replace('\r', "\n")))
}

fn read_head(path: &Path, most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)).map_err(|error| {
        Error::io("read", path, &error).help("check the path; `genet init` writes a config to start from")
    })?;
    Ok(bytes)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Without a telling extension, the first line that is not a comment decides. A pipe can be read only once,
/// so it counts as a config.
fn is_problem_file(path: &Path) -> Result<bool> {
    if Format::of_name(&path.to_string_lossy()).is_some() {
        return Ok(true);
    }
    if has_extension(path, "toml") || has_extension(path, "json") || !path.is_file() {
        return Ok(false);
    }
    let head = read_head(path, HEAD_BYTES)?;
    let head = decode(&head);
    let first =
        head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    Ok(!first.is_some_and(|line| {
        let opens_with_key = line.split_once('.').is_some_and(|(section, _)| find_section(section).is_ok());
        opens_with_key || line.starts_with('{') || line.starts_with('[') && line.contains(']')
    }))
}
