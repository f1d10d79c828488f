//! The energy of a run, from the energies per event that the user gave.

use genet_chip::Activity;
use genet_experiment::energy::Prices;
use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::Sheet;
use crate::config::Config;
use crate::units::{energy, listed};

#[derive(Clone, Debug, Serialize)]
pub struct Energy {
    total_pj: f64,
    /// Each key of `[energy]` that was given, times the count of its event.
    by_event: Map<String, Json>,
    /// The keys that were not given.
    not_counted: Vec<&'static str>,
}

pub fn prices(config: &Config) -> Option<Prices> {
    Prices::new(|event| config.get(&format!("energy.{event}")))
}

pub fn not_counted(prices: Prices) -> Vec<&'static str> {
    prices.unpriced().map(|event| event.word()).collect()
}

/// The end of a sentence that names the keys that were not given.
pub fn left_out(not_counted: &[&str]) -> String {
    match not_counted {
        [] => String::new(),
        keys => format!("; it leaves out {}", listed(keys.iter().copied().map(event), "and")),
    }
}

fn event(key: &str) -> String {
    key.replace("_pj", "s").replace('_', " ")
}

impl Energy {
    pub fn of(config: &Config, activity: &Activity, clock_cycles: u64) -> Option<Energy> {
        let prices = crate::report::prices(config)?;
        let parts =
            prices.by_event(*activity, clock_cycles).map(|(key, pj)| (key.to_string(), Json::from(pj)));
        Some(Energy {
            total_pj: prices.total_pj(*activity, clock_cycles),
            by_event: parts.collect(),
            not_counted: crate::report::not_counted(prices),
        })
    }

    pub fn describe(&self, sheet: &mut Sheet) {
        let part =
            |(key, pj): (&String, &Json)| format!("{} {}", event(key), energy(pj.as_f64().unwrap_or(0.0)));
        let parts: Vec<_> = self.by_event.iter().map(part).collect();
        let text = format!("{} from your figures: {}", energy(self.total_pj), parts.join(", "));
        sheet.row("Energy", text + &left_out(&self.not_counted));
    }
}
