//! From a config to the chip's own settings.

use genet_chip::{Fetch, Parallelism, RunSettings, Scan, Settings, Ties, Update};
use genet_csp::Problem;

use super::{Config, missing};
use crate::failure::Result;
use crate::problem::assignment;

impl Config {
    pub fn settings(&self) -> Result<Settings> {
        Ok(Settings {
            parallelism: self.choice("chip.parallelism", Parallelism::from_word)?,
            columns: self.get("chip.columns"),
            ports: self.get("chip.ports"),
            channels: self.get("chip.channels"),
            rows: self.require("chip.rows")?,
            columns_per_chip: self.get("chip.columns_per_chip"),
            scan: self.choice("chip.scan", Scan::from_word)?,
            update: self.get("chip.update").and_then(Update::from_word),
            latch_probability: self.get("chip.latch_probability"),
            ties: self.choice("chip.ties", Ties::from_word)?,
            cycle: self.require("timing.cycle_ns")?,
            learn_clocks: self.require("timing.learn_clocks")?,
            vertical_cascade: self.require("timing.vertical_cascade_ns")?,
            horizontal_cascade: self.require("timing.horizontal_cascade_ns")?,
            weight_bits: self.require("memory.weight_bits")?,
            latency: self.get("memory.latency_ns"),
            bus_bits: self.get("memory.bus_bits"),
            pipelined: self.require("memory.pipelined")?,
            fetch: self.choice("memory.fetch", Fetch::from_word)?,
            capacity_bits: self.get("memory.capacity_bits"),
            count_load: self.require("memory.count_load")?,
            analogue: super::sections::analogue::read(self)?,
        })
    }

    pub fn run_settings(&self, problem: &Problem) -> Result<RunSettings> {
        let initial = self.get::<std::sync::Arc<super::Node>>("run.initial");
        Ok(RunSettings {
            seed: self.require("run.seed")?,
            die_seed: self.get("run.die_seed"),
            initial: initial.map(|node| assignment::read(problem, &node, "`run.initial`")).transpose()?,
            max_convergence_cycles: self.require("run.max_convergence_cycles")?,
            keep_best: self.require("run.keep_best")?,
            target_cost: self.get("run.target_cost"),
            deadline: self.get("run.deadline_ns"),
        })
    }

    /// A choice that has a default, as the type that `from_word` makes.
    pub fn choice<T>(&self, name: &str, from_word: fn(&str) -> Option<T>) -> Result<T> {
        from_word(self.require(name)?).ok_or_else(|| missing(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_documented_defaults_are_the_chips_own() {
        let problem = genet_csp::generate::queens(4).unwrap();
        assert_eq!(Config::default().settings().unwrap(), Settings::default());
        assert_eq!(Config::default().run_settings(&problem).unwrap(), RunSettings::default());
    }
}
