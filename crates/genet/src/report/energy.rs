//! The energy of a run, from the energies per event that the user gave.

use genet_chip::Activity;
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

const KEYS: [&str; 6] =
    ["read_pj", "write_pj", "summation_pj", "comparison_pj", "register_change_pj", "clock_pj"];

/// The energy of each event in pJ, in the order of `KEYS`.
#[derive(Clone, Copy, Debug)]
pub struct Prices([Option<f64>; 6]);

impl Prices {
    /// Nothing, unless the config gives an energy.
    pub fn of(config: &Config) -> Option<Prices> {
        let prices = KEYS.map(|key| config.get::<f64>(&format!("energy.{key}")));
        prices.iter().any(Option::is_some).then_some(Prices(prices))
    }

    fn by_event(
        self,
        activity: &Activity,
        clock_cycles: u64,
    ) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let Activity { reads, writes, summations, comparisons, register_changes } = *activity;
        let counts = [reads, writes, summations, comparisons, register_changes, clock_cycles];
        KEYS.into_iter()
            .zip(self.0)
            .zip(counts)
            .filter_map(|((key, each), times)| Some((key, each? * times as f64)))
    }

    pub fn total_pj(self, activity: &Activity, clock_cycles: u64) -> f64 {
        self.by_event(activity, clock_cycles).map(|(_, pj)| pj).sum()
    }

    pub fn not_counted(self) -> Vec<&'static str> {
        KEYS.into_iter().zip(self.0).filter(|(_, each)| each.is_none()).map(|(key, _)| key).collect()
    }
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
        let prices = Prices::of(config)?;
        let parts = prices.by_event(activity, clock_cycles).map(|(key, pj)| (key.to_owned(), Json::from(pj)));
        Some(Energy {
            total_pj: prices.total_pj(activity, clock_cycles),
            by_event: parts.collect(),
            not_counted: prices.not_counted(),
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
