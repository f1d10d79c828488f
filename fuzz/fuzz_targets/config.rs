//! Configs in TOML, with the problems that are written by hand in them.

#![no_main]

use genet::{Context, Simulation};
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let Ok(text) = str::from_utf8(bytes) else { return Corpus::Reject };
    // No file may be read, and a generator can make a vast problem from a few bytes.
    let is_written = !["file", "kind", "\\"].iter().any(|word| text.to_lowercase().contains(word));
    genet_fuzz::unless_slow(|| {
        let checked = Simulation::from_toml(text).and_then(|simulation| {
            is_written.then(|| simulation.check(&Context::default()).map(|it| it.to_string())).transpose()
        });
        assert_ne!(checked.err().map(|error| error.to_string()), Some(String::new()));
        Corpus::Keep
    })
});
