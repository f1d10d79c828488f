//! Opens what stands for CONFIG: a TOML file, a saved report or a problem file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use genet_csp::formats::Format;
use genet_csp::text::decode;
use serde_json::Value as Json;

use super::sections::{SECTIONS, find_section, unknown_key};
use super::{Config, Field, KeyId, Node, Value, record};
use crate::failure::{Failure, Place, Result, Source};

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
            config.insert(KeyId::find("problem.file")?, Value::Path(path.into()), Place::file(path));
            return Ok(config);
        }
        let is_json = has_extension(path, "json");
        let source = read_source(path, if is_json { REPORT_MIB } else { CONFIG_MIB })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        if is_json || source.text.trim_start().starts_with('{') {
            config = record::replay(&parse_json(&source)?, path)?;
        } else {
            config.add_sections(&Node::from_toml(&source)?, folder)?;
        }
        config.files.push(path.to_owned());
        Ok(config)
    }

    /// Paths are relative to the working directory.
    pub fn from_toml(text: &str) -> Result<Config> {
        let mut config = Config::default();
        config.add_sections(&Node::from_toml(&Source::new("config", text))?, Path::new(""))?;
        Ok(config)
    }

    /// Replaces all of `[problem]` but `colours`, as `--problem` does. A config or a report gives its own.
    pub fn replace_problem(&mut self, file: &Path) -> Result<()> {
        self.files.extend(self.get::<PathBuf>("problem.file"));
        let place = Place::argument("--problem", &file.to_string_lossy());
        let mut other = Config::default();
        if file.is_file() && !is_problem_file(file)? {
            other = Config::open(file)?;
            other.given.retain(|id, _| id.section().name == "problem");
            if other.given.is_empty() {
                let failure = Failure::new(format!("{} has no [problem]", file.display())).at(&place);
                return Err(failure.help("name a problem file, or a config that has one"));
            }
        } else {
            other.insert(KeyId::find("problem.file")?, Value::Path(file.into()), place);
        }
        let may_be_graph = other.get::<PathBuf>("problem.file").is_some_and(|file| may_be_graph(&file));
        self.given
            .retain(|id, _| id.section().name != "problem" || may_be_graph && id.key().name == "colours");
        other.given.into_iter().for_each(|(id, (value, place))| self.insert(id, value, place));
        self.files.extend(other.files);
        Ok(())
    }

    pub(super) fn add_sections(&mut self, root: &Node, folder: &Path) -> Result<()> {
        let fields = root.fields().ok_or_else(|| {
            root.mismatch("a config", "a table of sections")
                .help("pass a TOML config, or a report that --json printed")
        })?;
        fields.iter().try_for_each(|field| self.add_keys(field, folder))
    }

    fn add_keys(&mut self, written: &Field, folder: &Path) -> Result<()> {
        let Some(fields) = written.node.fields() else {
            return Err(match find_section(&written.name) {
                Ok(section) => {
                    let name = SECTIONS[section].name;
                    Failure::new(format!("`{name}` is a section"))
                        .help(format!("write [{name}] once, and its keys below it"))
                }
                Err(_) => unknown_key(None, &written.name),
            }
            .at(&written.place));
        };
        let section = find_section(&written.name).map_err(|failure| failure.at(&written.place))?;
        self.add_section(SECTIONS[section]);
        for field in fields {
            let id = KeyId::find_in(section, &field.name).map_err(|failure| failure.at(&field.place))?;
            if self.given.contains_key(&id) {
                let message = format!("`{id}` is given twice, in two spellings");
                return Err(Failure::new(message).at(&field.place).help("remove one of them"));
            }
            self.set_node(id, &field.node, folder)?;
        }
        Ok(())
    }
}

pub fn read_json(path: &Path) -> Result<Json> {
    parse_json(&read_source(path, REPORT_MIB)?)
}

fn parse_json(source: &Arc<Source>) -> Result<Json> {
    serde_json::from_str(&source.text).map_err(|error| {
        let before = source.text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let cure = if error.is_eof() {
            "the file ends too soon: save the report again, with --json"
        } else {
            "a report is what --json prints on standard output, and nothing else"
        };
        let place = Place { source: source.clone(), span: Some(at..at) };
        Failure::new(format!("this is not valid JSON: {error}")).at(&place).help(cure)
    })
}

fn read_source(path: &Path, most_mib: u64) -> Result<Arc<Source>> {
    let most = most_mib << 20;
    let too_large = path.metadata().is_ok_and(|found| found.len() > most);
    let bytes = read_head(path, if too_large { 0 } else { most + 1 })?;
    if too_large || bytes.len() as u64 > most {
        let message = format!("{} is larger than the limit of {most_mib} MiB", path.display());
        return Err(Failure::new(message)
            .help("keep a large problem in a file of its own, and name it in `problem.file`"));
    }
    Ok(Source::new(path.display().to_string(), decode(&bytes).replace("\r\n", "\n").replace('\r', "\n")))
}

fn read_head(path: &Path, most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)).map_err(|error| {
        Failure::io("read", path, &error).help("check the path; `genet init` writes a config to start from")
    })?;
    Ok(bytes)
}

fn may_be_graph(file: &Path) -> bool {
    let by_content = || Format::of_content(&file.is_file().then(|| read_head(file, HEAD_BYTES))?.ok()?);
    Format::of_name(&file.to_string_lossy()).or_else(by_content).is_none_or(|format| format == Format::Col)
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
