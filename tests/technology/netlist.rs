//! An exported netlist of transistors, which a test may give other stimuli and run in ngspice.

use std::process::Command;

use serde_json::Value;

use crate::common::{Ran, Row, Scratch, data, repo};

pub fn models() -> String {
    data("process/sky130/transistors")
}

pub struct Netlist {
    pub scratch: Scratch,
    pub text: String,
    /// What `genet export spice` reported.
    pub report: Value,
    /// What `genet check` reports under `technology` for the same design.
    pub technology: Value,
}

impl Netlist {
    /// One column on the papers' problem. `settings` may name the `process` as `own.toml`.
    pub fn with_process(process: &str, settings: &str, patterns: u32) -> Netlist {
        let scratch = Scratch::new();
        scratch.write("own.toml", process);
        let (config, models, patterns) = (repo("configs/d-processors.toml"), models(), patterns.to_string());
        let mut design = vec![config.as_str(), "--json", "--set", "technology.process=own.toml"];
        design.extend(settings.split_whitespace().flat_map(|setting| ["--set", setting]));
        let export = ["export", "spice", "--out", ".", "--transistors", &models, "--patterns", &patterns];
        let report = scratch.genet(&[&export[..], &design].concat()).ok().json();
        let technology = scratch.genet(&[&["check"], &design[..]].concat()).ok().json()["technology"].take();
        Netlist { text: scratch.read("cluster.cir"), scratch, report, technology }
    }

    pub fn of(settings: &str, patterns: u32) -> Netlist {
        Netlist::with_process(SKY130, settings, patterns)
    }

    pub fn sized(&self, name: &str) -> f64 {
        self.report["transistors"][name].as_f64().unwrap()
    }

    pub fn cycle_ns(&self) -> f64 {
        self.technology["cycle_ns"].as_f64().unwrap()
    }

    pub fn expected(&self) -> Vec<Row> {
        self.scratch.table("expected.csv")
    }

    /// Takes out each element whose name starts with one of these.
    pub fn remove(&mut self, names: &[&str]) {
        let mut keeps = true;
        let kept = self.text.lines().filter(|line| {
            if !line.starts_with('+') {
                keeps = !names.iter().any(|name| line.starts_with(name));
            }
            keeps
        });
        self.text = kept.map(|line| format!("{line}\n")).collect();
    }

    /// Replaces the run's stimuli. Every clock cycle is a whole sum, node `on` is on, and no weight arrives.
    pub fn silence(&mut self, on: Option<u64>) {
        self.remove(&["Iport", "Vfirst", "Vlast", "Von", "Verror", "Goffset"]);
        self.add("Vfirst first 0 1\nVlast last 0 1");
        for k in 0..self.report["amplifiers"].as_u64().unwrap() {
            self.add(&format!("Von{k} on{k} 0 {}\nVerror{k} error{k} 0 0", u8::from(on == Some(k))));
        }
    }

    /// Gives a lane one sum, in steps, for each clock cycle.
    pub fn drive(&mut self, lane: usize, sums: &[f64]) {
        let cycle = self.cycle_ns();
        let at = |(clock, sum): (u32, &f64)| {
            format!("{}n {sum} {}n {sum}\n+ ", f64::from(clock) * cycle + 0.05, f64::from(clock + 1) * cycle)
        };
        let points: String = (0..).zip(sums).map(at).collect();
        self.add(&format!("Isum{lane} 0 weights{lane} PWL({points})"));
    }

    fn add(&mut self, elements: &str) {
        self.text = self.text.replacen("\n.options", &format!("\n{elements}\n.options"), 1);
    }

    /// Replaces the analysis and the readout.
    pub fn control(&mut self, commands: &str) {
        self.text.truncate(self.text.find("\n.tran").unwrap());
        self.text += &format!("\n.control\nset num_threads=1\n{commands}\nquit\n.endc\n.end\n");
    }

    /// The command that simulates this many clock cycles.
    pub fn transient(&self, clocks: usize, longest_step_ns: f64) -> String {
        format!("tran {}n {}n 0 {longest_step_ns}n", self.cycle_ns(), self.cycle_ns() * clocks as f64)
    }

    /// What ngspice prints.
    pub fn run(&self) -> String {
        self.run_with(&["-D", "ngbehavior=hsa"])
    }

    pub fn run_with(&self, options: &[&str]) -> String {
        self.scratch.write("cluster.cir", &self.text);
        let mut ngspice = Command::new("ngspice");
        let ran =
            Ran::of(ngspice.args(options).args(["-b", "cluster.cir"]).current_dir(self.scratch.root())).ok();
        assert!(!ran.stderr.contains("rror"), "{}", ran.stderr);
        ran.stdout
    }

    /// The voltages of `nodes` over this many clock cycles, each as pairs of ns and volts.
    pub fn waveforms(&mut self, clocks: usize, nodes: &[&str]) -> Vec<Vec<(f64, f64)>> {
        self.control(&format!("{}\nwrdata waves {}", self.transient(clocks, 0.25), nodes.join(" ")));
        self.run();
        let rows: Vec<Vec<f64>> = self.scratch.read("waves").lines().map(numbers_in).collect();
        (0..nodes.len())
            .map(|at| rows.iter().map(|row| (row[2 * at] * 1e9, row[2 * at + 1])).collect())
            .collect()
    }
}

pub const SKY130: &str = include_str!("../../processes/sky130.toml");

/// A figure of `[analogue]` in a process file.
pub fn figure(process: &str, name: &str) -> f64 {
    process.parse::<toml::Table>().unwrap()["analogue"][name]["value"].as_float().unwrap()
}

/// The built-in process, with one figure of `[analogue]` multiplied by `factor`.
pub fn altered(name: &str, factor: f64) -> String {
    let value = figure(SKY130, name);
    let [from, to] = [value, value * factor].map(|value| format!("\n{name} = {{ value = {value:?},"));
    assert!(SKY130.contains(&from));
    SKY130.replace(&from, &to)
}

pub fn numbers_in(line: &str) -> Vec<f64> {
    line.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}
