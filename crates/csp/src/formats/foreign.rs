//! Recognises files that are not read here, so that the error can name the format and say what to do instead.

use super::ReadError;
use crate::text;

struct Foreign {
    /// Completes the sentence "the file is …".
    description: &'static str,
    extensions: &'static [&'static str],
    cure: &'static str,
}

const TAR: Foreign = Foreign {
    description: "a tar archive",
    extensions: &["tar", "tgz", "tbz2", "txz"],
    cure: "unpack it with `tar -xf FILE`, and name one of the files in it",
};
const ZIP: Foreign = Foreign {
    description: "a zip archive",
    extensions: &["zip"],
    cure: "unpack it with `unzip FILE`, and name one of the files in it",
};
const UNIX_COMPRESS: Foreign = Foreign {
    description: "packed with Unix `compress`",
    extensions: &[],
    cure: "unpack it with `gzip -d FILE`",
};
const FLATZINC: Foreign = Foreign {
    description: "a FlatZinc or MiniZinc model",
    extensions: &["fzn", "mzn"],
    cure: "restate the model in PyCSP3, which writes XCSP3, or in a config under `problem.variables` and \
           `problem.constraints`",
};
const OPB: Foreign = Foreign {
    description: "a pseudo-Boolean problem in OPB format",
    extensions: &["opb"],
    cure: "convert its constraints to CNF with MiniSat+, as in `minisat+ FILE.opb -cnf=FILE.cnf`, or restate \
           each as a `sum` in a config",
};
const WCSP: Foreign = Foreign {
    description: "a weighted problem in wcsp format",
    extensions: &["wcsp"],
    cure: "restate it in a config, where the tuples of each cost become a `forbidden` table with that `cost`",
};

impl Foreign {
    fn error(&self) -> ReadError {
        ReadError::new(format!("the file is {}, which is not supported", self.description), self.cure)
    }
}

/// The error for an archive, which its first bytes give away.
pub(super) fn archive(bytes: &[u8]) -> Option<ReadError> {
    const TAR_MAGIC_AT: usize = 257;
    let tar_magic = bytes.get(TAR_MAGIC_AT..).unwrap_or_default();
    match bytes {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(ZIP.error()),
        [0x1f, 0x9d, ..] => Some(UNIX_COMPRESS.error()),
        _ if tar_magic.starts_with(b"ustar\0") || tar_magic.starts_with(b"ustar  \0") => Some(TAR.error()),
        _ => None,
    }
}

/// The error for a file whose extension is that of a foreign format. The name must be in lower case.
pub(super) fn by_name(name: &str) -> Option<ReadError> {
    let extension = name.rsplit_once('.')?.1;
    let formats = [TAR, ZIP, FLATZINC, OPB, WCSP];
    formats.iter().find(|format| format.extensions.contains(&extension)).map(Foreign::error)
}

/// The error for text whose first lines are those of a foreign format.
pub(super) fn by_content(bytes: &[u8]) -> Option<ReadError> {
    let text = text::decode(bytes);
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let first_past = |comment: char| lines.clone().find(|line| !line.starts_with(comment));
    let format = if first_past('%').is_some_and(is_flatzinc_item) {
        FLATZINC
    } else if lines.clone().next()?.starts_with("* #variable=") || first_past('*').is_some_and(is_opb_line) {
        OPB
    } else if is_wcsp(lines.clone()) {
        WCSP
    } else {
        return None;
    };
    Some(format.error())
}

fn is_flatzinc_item(line: &str) -> bool {
    const KEYWORDS: [&str; 9] =
        ["predicate", "array", "var", "int", "bool", "set", "constraint", "solve", "include"];
    line.contains(';')
        && line.split([' ', '\t', ':', '[']).next().is_some_and(|word| KEYWORDS.contains(&word))
}

/// An objective or a constraint, such as `min: +1 x1 ;` or `+1 x1 -2 ~x2 >= 0 ;`.
fn is_opb_line(line: &str) -> bool {
    let mut words = line.strip_prefix("min:").unwrap_or(line).split_whitespace();
    line.ends_with(';')
        && words.next().is_some_and(|coefficient| coefficient.parse::<i128>().is_ok())
        && words.next().is_some_and(|literal| literal.starts_with(['x', '~']))
}

/// The header has a name, the number of variables and three more numbers. The next line has each domain's size.
fn is_wcsp<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    let is_number = |word: &str| word.parse::<i128>().is_ok();
    let header: Vec<&str> = lines.next().unwrap_or_default().split_whitespace().take(6).collect();
    let [name, variables, _, _, _] = header[..] else { return false };
    let mut sizes = lines.next().unwrap_or_default().split_whitespace();
    // A name of `c` would begin a DIMACS comment, and a number would begin a clause.
    name != "c"
        && !is_number(name)
        && header[1..].iter().copied().all(is_number)
        && variables.parse() == Ok(sizes.clone().count())
        && sizes.all(is_number)
}
