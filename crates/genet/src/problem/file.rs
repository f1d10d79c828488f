//! A problem read from a file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use genet_csp::formats::{self, Format, ReadError, ReadOptions};
use genet_csp::limits;

use super::{Loaded, variable_count};
use crate::config::{Config, Node};
use crate::failure::{Failure, Place, Result, Source};

pub fn read(config: &Config) -> Result<Loaded> {
    let path: PathBuf = config.require("problem.file")?;
    let format = config.get::<&str>("problem.format");
    let options = ReadOptions {
        format: format.and_then(Format::from_word),
        colours: config.get("problem.colours"),
        variables: config.get::<Arc<Node>>("problem.variables").as_deref().map(variable_count).transpose()?,
        domain: config.get("problem.domain"),
    };
    let bytes = bytes_of(&path).map_err(|failure| failure.at(config.place("problem.file")))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let loaded = formats::read(&bytes, &name, &options).map_err(|error| failure(error, &path, config))?;
    let warnings =
        loaded.warnings.iter().map(|warning| Failure::new(format!("{}: {warning}", path.display())));
    Ok(Loaded { problem: loaded.problem, format: Some(loaded.format), warnings: warnings.collect() })
}

fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error| {
        Failure::io("read", path, &error)
            .help("a path in a config is relative to the config, and one on the command line to the working directory")
    };
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    limits::within("bytes of file", length.into(), limits::FILE_BYTES)?;
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// Points at the file's line, or else at the key that is at fault, or else at the file.
fn failure(error: ReadError, path: &Path, config: &Config) -> Failure {
    let line = error.place.map(|place| Place {
        source: Arc::new(Source {
            name: path.display().to_string(),
            text: place.text,
            first_line: place.line,
        }),
        span: Some(place.span),
    });
    let key = error.option.and_then(|key| config.place(&format!("problem.{key}")));
    Failure::new(error.message).at(line.as_ref()).at(key).at(&Place::file(path)).help(error.cure)
}
