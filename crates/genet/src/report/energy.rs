//! The energy of a run, from the energies per event that the user gave.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::Sheet;
use super::costs::Activity;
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

impl Energy {
    /// Nothing, unless the config gives an energy.
    pub fn of(config: &Config, activity: &Activity, clock_cycles: u64) -> Option<Energy> {
        let events = [
            ("read_pj", activity.reads),
            ("write_pj", activity.writes),
            ("summation_pj", activity.summations),
            ("comparison_pj", activity.comparisons),
            ("register_change_pj", activity.register_changes),
            ("clock_pj", clock_cycles),
        ];
        let mut energy = Energy { total_pj: 0.0, by_event: Map::new(), not_counted: Vec::new() };
        for (key, times) in events {
            let Some(each) = config.get::<f64>(&format!("energy.{key}")) else {
                energy.not_counted.push(key);
                continue;
            };
            energy.total_pj += each * times as f64;
            energy.by_event.insert(key.to_owned(), Json::from(each * times as f64));
        }
        (!energy.by_event.is_empty()).then_some(energy)
    }

    pub fn describe(&self, sheet: &mut Sheet) {
        let event = |key: &str| key.replace("_pj", "s").replace('_', " ");
        let part =
            |(key, pj): (&String, &Json)| format!("{} {}", event(key), energy(pj.as_f64().unwrap_or(0.0)));
        let parts: Vec<_> = self.by_event.iter().map(part).collect();
        let mut text = format!("{} from your figures: {}", energy(self.total_pj), parts.join(", "));
        if !self.not_counted.is_empty() {
            text +=
                &format!("; it leaves out {}", listed(self.not_counted.iter().copied().map(event), "and"));
        }
        sheet.row("Energy", text);
    }
}
