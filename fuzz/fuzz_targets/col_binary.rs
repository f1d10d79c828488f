//! DIMACS graphs as bit matrices.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    // A binary graph begins with the length of its preamble. Anything else belongs to the `col` target.
    if bytes.first().is_some_and(u8::is_ascii_digit) {
        genet_fuzz::problem_file(bytes, "a.col.b")
    } else {
        Corpus::Reject
    }
});
