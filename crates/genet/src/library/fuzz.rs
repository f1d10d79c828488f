//! Seeded mutations of real configs and reports: whatever they say, nothing panics. `GENET_FUZZ=N` tries N.

use genet_csp::draws::{Purpose, Stream};

use super::simulation::Simulation;
use crate::config::keys;
use crate::error::Result;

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
fn report(mut simulation: Simulation) -> Result<String> {
    // A mutation must not name a file to write.
    keys::trace::SECTION.keys.iter().for_each(|key| simulation.config.unset(key));
    let report = simulation.set("run.max_convergence_cycles", 5)?.run()?;
    assert!(!report.to_string().contains('\u{1b}'));
    Ok(report.json().to_owned())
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
    let reports = configs.each_ref().map(|text| report(Simulation::from_toml(text).unwrap()).unwrap());
    let keys: Vec<_> = keys::all().map(|key| key.name).collect();
    let mut ran = 0;
    for round in 0..rounds {
        let mut mutator = Mutator(Stream::new(round, Purpose::Start));
        let which = mutator.below(SEEDS.len());
        let config = match round % 3 {
            0 => Simulation::from_toml(&mutator.mutated(&configs[which])),
            1 => {
                let path = folder.path().join("report.json");
                std::fs::write(&path, mutator.mutated(&reports[which])).unwrap();
                Simulation::open(&path)
            }
            _ => (0..2).try_fold(Simulation::from_toml(&configs[which]).unwrap(), |mut config, _| {
                let (key, value) = (&keys[mutator.below(keys.len())], mutator.splinter());
                let value = if mutator.below(2) == 0 { value } else { SPLINTERS[mutator.below(4)] };
                config.set(key, value).map(drop).map(|()| config)
            }),
        };
        match config.and_then(report) {
            Ok(_) => ran += 1,
            Err(error) => {
                let shown = error.to_string();
                assert!(shown.contains("help:") && !shown.contains('\u{1b}'), "round {round}: {shown}");
            }
        }
    }
    assert!(ran > rounds / 10, "only {ran} mutations got as far as a run");
}
