//! Weighted formulas, in both forms.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { genet_fuzz::problem_file(bytes, "a.wcnf") });
