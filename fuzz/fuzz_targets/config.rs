//! Configs in TOML.

#![no_main]

use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = str::from_utf8(bytes)
        && let Err(error) = genet::Simulation::from_toml(text)
    {
        assert!(!error.to_string().is_empty());
    }
});
