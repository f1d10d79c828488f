//! Seeded mutations of real configs and reports: whatever they say, nothing panics. `GENET_FUZZ=N` tries N.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use genet_chip::Engine;
use genet_csp::draws::{Purpose, Stream};

use super::{Config, KeyId};
use crate::failure::{Place, Result};
use crate::problem;
use crate::report::RunReport;
use crate::setup::Setup;

const SEEDS: [&str; 6] =
    ["trap", "oscillator", "timetable", "overconstrained", "cryptarithm", "car-sequencing"];

#[rustfmt::skip]
const SPLINTERS: [&str; 36] = [
    "0", "1", "2", "7", "-1", "0.5", "nan", "inf", "1e308", "1e-9", "9223372036854775807", "-9223372036854775808",
    "18446744073709551615", "true", "all", "10%", "[]", "[[]]", "{}", "\"\"", "null", "[", "]", "{", "}", "\"", ",",
    "..", "=", "\n", "\r", "\t", "é", "漢", "\u{1b}[2J", "\\u0000",
];

struct Mutator(Stream);

impl Mutator {
    fn below(&mut self, bound: usize) -> usize {
        self.0.below(bound as u64) as usize
    }

    fn splinter(&mut self) -> &'static str {
        SPLINTERS[self.below(SPLINTERS.len())]
    }

    /// Whole words change, so that most results get past the syntax.
    fn mutated(&mut self, text: &str) -> String {
        let mut parts: Vec<&str> = Vec::new();
        let mut start = 0;
        for (at, mark) in text.match_indices(|letter: char| !letter.is_alphanumeric() && letter != '_') {
            parts.extend([&text[start..at], mark].into_iter().filter(|part| !part.is_empty()));
            start = at + mark.len();
        }
        let words: Vec<_> =
            (0..parts.len()).filter(|&at| parts[at].starts_with(char::is_alphanumeric)).collect();
        for _ in 0..=self.below(2) {
            let (word, anywhere) = (words[self.below(words.len())], self.below(parts.len()));
            match self.below(4) {
                0 => parts[word] = parts[words[self.below(words.len())]],
                1 => parts[anywhere] = "",
                2 => parts[anywhere] = self.splinter(),
                _ => parts[word] = self.splinter(),
            }
        }
        parts.concat()
    }
}

/// The JSON report of a short run.
fn report(mut config: Config) -> Result<String> {
    config.set_flag("run.max_convergence_cycles", "--set", Some(5))?;
    let loaded = problem::read(&config)?;
    let setup = Setup::of(config, loaded)?;
    let result = setup.chip.run(&setup.run, Engine::Fast, &AtomicBool::new(false), None).unwrap();
    let report = RunReport::new(&setup, &result, Engine::Fast, Duration::ZERO).unwrap();
    assert!(!report.sheet().finish().contains('\u{1b}'));
    Ok(serde_json::to_string(&report).unwrap())
}

fn seed_text(name: &str) -> String {
    let text =
        std::fs::read_to_string(format!("{}/configs/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap();
    text.split_inclusive('\n').filter(|line| !line.starts_with('#')).collect()
}

#[test]
fn mutated_configs_run_or_are_refused() {
    let rounds = std::env::var("GENET_FUZZ").map_or(1500, |rounds| rounds.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let configs = SEEDS.map(seed_text);
    let reports = configs.each_ref().map(|text| report(Config::from_toml(text).unwrap()).unwrap());
    let keys: Vec<_> = KeyId::all().map(|id| id.to_string()).collect();
    let mut ran = 0;
    for round in 0..rounds {
        let mut mutator = Mutator(Stream::new(round, Purpose::Start));
        let which = mutator.below(SEEDS.len());
        let config = match round % 3 {
            0 => Config::from_toml(&mutator.mutated(&configs[which])),
            1 => {
                let path = folder.path().join("report.json");
                std::fs::write(&path, mutator.mutated(&reports[which])).unwrap();
                Config::open(&path)
            }
            _ => (0..2).try_fold(Config::from_toml(&configs[which]).unwrap(), |mut config, _| {
                let (key, value) = (&keys[mutator.below(keys.len())], mutator.splinter());
                let value = if mutator.below(2) == 0 { value } else { SPLINTERS[mutator.below(4)] };
                config.set(key, value, &Place::argument("--set", value)).map(|()| config)
            }),
        };
        match config.and_then(report) {
            Ok(_) => ran += 1,
            Err(failure) => {
                let shown = failure.to_string();
                assert!(shown.contains("help:") && !shown.contains('\u{1b}'), "round {round}: {shown}");
            }
        }
    }
    assert!(ran > rounds / 10, "only {ran} mutations got as far as a run");
}
