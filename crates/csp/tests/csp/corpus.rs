//! Saves the tests' inputs as the first corpus of the fuzz targets, where `GENET_FUZZ_CORPUS` names a folder.

use std::cell::Cell;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use genet_csp::formats::{Format, is_packed};

/// Longer inputs would only slow the fuzzer down.
const MOST_BYTES: usize = 4096;
/// Some tests draw thousands of inputs that are much alike.
const MOST_FROM_ONE_TEST: u32 = 300;

thread_local!(static SAVED: Cell<u32> = const { Cell::new(0) });

pub fn save(target: &str, bytes: &[u8]) {
    let Some(corpus) = std::env::var_os("GENET_FUZZ_CORPUS") else { return };
    if bytes.len() > MOST_BYTES || SAVED.replace(SAVED.get() + 1) >= MOST_FROM_ONE_TEST {
        return;
    }
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    let folder = Path::new(&corpus).join(target);
    let file = folder.join(format!("test-{:016x}", hasher.finish()));
    fs::create_dir_all(folder).and_then(|()| fs::write(file, bytes)).expect("the corpus can be written");
}

pub fn save_problem_file(bytes: &[u8], name: &str) {
    let target = match Format::of_name(name).or_else(|| Format::of_content(bytes)) {
        Some(Format::Col) if bytes.first().is_some_and(u8::is_ascii_digit) => "col_binary",
        Some(format) if !is_packed(bytes) => format.word(),
        _ => "unpack",
    };
    save(target, bytes);
}
