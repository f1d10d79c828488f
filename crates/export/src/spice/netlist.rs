//! The text of the netlist.

use std::fmt::{self, Display, Formatter};

use genet_chip::Chip;

use super::control;
use super::recording::{Lane, Recording};
use super::stimulus::{Stimulus, number};
use super::values::CircuitValues;

const PARTS: &str = include_str!("parts.cir");
/// The resistance of the feedback resistor. Only ratios matter, as the sources and the op-amp's output are
/// ideal.
const OHMS: f64 = 1e4;

pub struct Netlist<'a> {
    pub chip: &'a Chip,
    pub recording: &'a Recording,
    pub values: &'a CircuitValues,
}

impl Display for Netlist<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.heading(f)?;
        self.parameters(f)?;
        writeln!(f, "\n{PARTS}")?;
        self.shared(f)?;
        for (k, lane) in self.recording.lanes.iter().enumerate() {
            self.amplifier(f, k, lane)?;
            self.channel(f, k, lane)?;
        }
        self.analysis(f)?;
        self.readout(f)
    }
}

impl Netlist<'_> {
    fn heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "* One cluster of a GENET chip: its summing amplifiers and its channel comparator")?;
        writeln!(f, "* Run it with: ngspice -b cluster.cir")?;
        writeln!(f, "* It prints each pattern's winner, no_violation and levels in weight steps.")?;
        writeln!(
            f,
            "* expected.csv has the simulator's, and names the cluster that each pattern belongs to."
        )?;
        writeln!(
            f,
            "* Converters, registers and noise are sources that replay the run. Waits are left out."
        )?;
        for assumption in &self.values.assumptions {
            writeln!(f, "* Assumed: {} = {}", assumption.key, number(assumption.value))?;
        }
        Ok(())
    }

    fn parameters(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let values = self.values;
        let step = values.volts_per_step;
        let worst_error = self.recording.lanes.iter().map(|lane| lane.error.peak()).fold(0.0, f64::max);
        writeln!(f, "\n* In volts, seconds and hertz. The stimuli are written for this step and cycle.")?;
        for (name, value) in [("step", step), ("cycle", values.clock.cycle)] {
            writeln!(f, ".param {name}={}", number(value))?;
        }
        writeln!(f, "* These may be changed here.")?;
        for (name, value) in [
            ("open_loop_gain", values.open_loop_gain),
            ("gain_bandwidth", values.gain_bandwidth_hz),
            ("rail", values.rail_volts),
            ("level_shift", values.level_shift * step),
            ("droop", values.droop_per_second),
            ("hysteresis", values.margins.hysteresis * step),
            ("null_reference", values.margins.null_reference * step),
        ] {
            writeln!(f, ".param {name}={}", number(value))?;
        }
        writeln!(f, ".param idle_drop={{3*rail+{}}}", number((1.0 + worst_error) * step))
    }

    fn shared(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (recording, clock) = (self.recording, self.values.clock);
        writeln!(f, "* Levels are told from `zero`.")?;
        writeln!(f, "Vhigh high 0 {{rail}}\nVlow low 0 {{-rail}}\nVzero zero 0 {{level_shift}}")?;
        writeln!(f, "* Every other clock cycle, and the first and last of each sum.")?;
        let [cycle, edge, high, period] =
            [clock.cycle, clock.edge, clock.cycle - clock.edge, 2.0 * clock.cycle].map(number);
        writeln!(f, "Vodd odd 0 PULSE(0 1 {cycle} {edge} {edge} {high} {period})")?;
        self.logic(f, "first", &recording.first)?;
        self.logic(f, "last", &recording.last)?;
        writeln!(
            f,
            "\n* The competition's sink, and the null detector: the node that is on against the reference."
        )?;
        writeln!(f, "Icompete common 0 1m\nInull null_common 0 1m")?;
        writeln!(f, "Vnull null zero {{null_reference}}\nEon on_bid 0 on_level 0 1")?;
        writeln!(f, "Xnull null null_common violation contender")?;
        writeln!(f, "Xon on_bid null_common no_violation contender")
    }

    fn logic(&self, f: &mut Formatter<'_>, node: &str, stimulus: &Stimulus) -> fmt::Result {
        writeln!(f, "V{node} {node} 0 {}", stimulus.source(self.values.clock, 1.0))
    }

    fn amplifier(&self, f: &mut Formatter<'_>, k: usize, lane: &Lane) -> fmt::Result {
        let (clock, step) = (self.values.clock, self.values.volts_per_step);
        writeln!(f, "\n* Amplifier {k}: an inverting summer, with a resistor from each port's converter.")?;
        writeln!(
            f,
            "Xamplifier{k} sum{k} level{k} zero high low idle{k} opamp start={}",
            number(lane.start * step)
        )?;
        writeln!(f, "Rfeedback{k} level{k} sum{k} {OHMS}")?;
        if self.values.accumulates {
            writeln!(f, "Xhold{k} level{k} held{k} zero odd first hold\nRheld{k} held{k} sum{k} {OHMS}")?;
        }
        if lane.mismatch.offset != 0.0 {
            writeln!(f, "Goffset{k} sum{k} zero first 0 {}", number(lane.mismatch.offset * step / OHMS))?;
        }
        let ohms = number(OHMS / lane.mismatch.gain.max(1e-9));
        for (port, stimulus) in &lane.ports {
            writeln!(f, "Rport{k}_{port} port{k}_{port} sum{k} {ohms}")?;
            writeln!(f, "Vport{k}_{port} port{k}_{port} zero {}", stimulus.source(clock, step))?;
        }
        match self.chip.design().ports as usize - lane.ports.len() {
            0 => Ok(()),
            quiet => writeln!(f, "* The ports that carry no weight.\nRquiet{k} zero sum{k} {ohms} m={quiet}"),
        }
    }

    fn channel(&self, f: &mut Formatter<'_>, k: usize, lane: &Lane) -> fmt::Result {
        writeln!(f, "* Comparator channel {k}.")?;
        writeln!(f, "Xchannel{k} level{k} error{k} on{k} idle{k} common on_level share{k} channel")?;
        writeln!(
            f,
            "Verror{k} error{k} 0 {}",
            lane.error.source(self.values.clock, self.values.volts_per_step)
        )?;
        self.logic(f, &format!("on{k}"), &lane.on)?;
        self.logic(f, &format!("idle{k}"), &lane.idle)
    }

    /// Writes the commands that simulate the circuit, and keep the samples at the ends of clock cycles.
    fn analysis(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let cycle = self.values.clock.cycle;
        writeln!(f, "\n.options method=gear reltol=1e-4 trtol=1 chgtol={} noinit", number(cycle * 1e-8))?;
        writeln!(f, ".save v(zero) v(last) v(no_violation)")?;
        for k in 0..self.recording.lanes.len() {
            writeln!(f, ".save v(level{k}) v(share{k})")?;
        }
        writeln!(f, "{} uic\n\n.control", control::transient(self.recording, cycle))?;
        control::run(f, self.recording, cycle)?;
        writeln!(f, "linearize")
    }

    fn readout(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "let winners = 0 * time\nlet most = v(share0)")?;
        for k in 0..self.recording.lanes.len() {
            writeln!(f, "let steps{k} = (v(level{k}) - v(zero)) / {}", number(self.values.volts_per_step))?;
            writeln!(f, "let ahead = v(share{k}) gt most")?;
            writeln!(f, "let winners = winners + ahead * ({k} - winners)")?;
            writeln!(f, "let most = most + ahead * (v(share{k}) - most)")?;
        }
        let flag = "v(no_violation)[clock] gt 0.5";
        control::print_patterns(f, self.recording, flag, |k| format!("steps{k}[clock]"), 4)?;
        writeln!(f, "{}", control::END)
    }
}
