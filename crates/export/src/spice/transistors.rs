//! The text of the netlist whose amplifiers and comparator are sky130 devices.

use std::fmt::{self, Display, Formatter};

use genet_chip::Design;
use genet_technology::analogue::{AnalogueFigures, Sizing};

use super::control;
use super::models::ModelFolder;
use super::recording::{Lane, Recording, margins};
use super::stimulus::{Clock, Stimulus, number};
use super::values::Assumption;

const DEVICES: &str = include_str!("transistors.cir");
const IDEAL_PARTS: &str = include_str!("bench.cir");
/// How long a logic signal takes to change, in ns, unless the clock cycle is too short for that.
const EDGE_NS: f64 = 0.05;
/// The most of a clock cycle that the race takes, however long it needs.
const LONGEST_RACE: f64 = 0.9;
/// The model files cover no longer source than this many times the unit's.
const MOST_GROWTH: f64 = 25.0;

/// What a netlist needs to be built from a process's devices.
#[derive(Clone, Copy, Debug)]
pub struct Transistors<'a> {
    pub models: &'a ModelFolder,
    pub figures: &'a AnalogueFigures,
    pub sizing: &'a Sizing,
}

pub struct Netlist<'a> {
    design: &'a Design,
    recording: &'a Recording,
    transistors: Transistors<'a>,
    clock: Clock,
}

impl Display for Netlist<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.heading(f)?;
        self.parameters(f)?;
        writeln!(f, "\n{DEVICES}\n{IDEAL_PARTS}")?;
        self.shared(f)?;
        for (k, lane) in self.recording.lanes.iter().enumerate() {
            self.amplifier(f, k, lane)?;
            self.channel(f, k, lane)?;
        }
        self.analysis(f)?;
        self.readout(f)
    }
}

impl<'a> Netlist<'a> {
    pub fn new(design: &'a Design, recording: &'a Recording, transistors: Transistors<'a>) -> Netlist<'a> {
        let cycle_ns = design.cycle.ns();
        let clock = Clock { cycle: cycle_ns / 1e9, edge: EDGE_NS.min(cycle_ns / 100.0) / 1e9 };
        Netlist { design, recording, transistors, clock }
    }

    /// What the sizing chose, where the config asks for nothing or for something else.
    pub fn assumptions(&self) -> Vec<Assumption> {
        let (sizing, asked) = (self.transistors.sizing, self.design.circuit.as_ref().map(|it| &it.analogue));
        let rounded = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
        [
            ("analogue.volts_per_step", sizing.scale.volts_per_step, asked.and_then(|it| it.volts_per_step)),
            ("analogue.settling_ns", sizing.time_constant_ns.value, asked.map(|it| it.settling_ns)),
        ]
        .into_iter()
        .filter(|&(_, built, asked)| asked.map(rounded) != Some(rounded(built)))
        .map(|(key, built, _)| Assumption { key, value: rounded(built) })
        .collect()
    }

    fn heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "* One cluster of a GENET chip, with its amplifiers and its comparator as sky130 devices"
        )?;
        writeln!(
            f,
            "* Run it with: ngspice -D ngbehavior=hsa -b cluster.cir (the option only shortens loading)"
        )?;
        writeln!(
            f,
            "* It prints each pattern's winner, no_violation and levels in weight steps, and then the"
        )?;
        writeln!(f, "* mean supply current. A winner of -1 says that no channel won in time.")?;
        writeln!(
            f,
            "* expected.csv has the simulator's, and names the cluster that each pattern belongs to."
        )?;
        writeln!(f, "* Converters, registers and the die's errors are sources that replay the run.")?;
        for assumption in self.assumptions() {
            writeln!(f, "* Assumed: {} = {}", assumption.key, number(assumption.value))?;
        }
        write!(f, "\n.option scale=1u\n{}", self.transistors.models)
    }

    fn parameters(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Transistors { figures, sizing, .. } = self.transistors;
        let (devices, scale, margins) = (&sizing.devices, &sizing.scale, margins(self.design));
        let grown = (devices.bias_um2 / figures.source_area / devices.fingers).value.sqrt();
        writeln!(f, "\n* In volts, seconds, ohms and farads. The stimuli are written for this cycle.")?;
        for (name, value) in [
            ("supply", figures.supply.value),
            ("step", scale.volts_per_step),
            ("cycle", self.clock.cycle),
            ("edge", self.clock.edge),
            ("race", (sizing.comparing_ns.value / 1e9).min(LONGEST_RACE * self.clock.cycle)),
            ("load", scale.swing_volts / devices.bias_ua(figures).value * 1e6),
            ("load_farads", (devices.load_ff + devices.filter_ff).value / 1e15),
            ("wire_farads", devices.wire_ff.value / 1e15),
            ("switches", devices.ports * devices.switches),
            ("fingers", devices.fingers),
            ("growth", grown.min(MOST_GROWTH)),
            ("slices", devices.slices),
        ] {
            writeln!(f, ".param {name}={}", number(value))?;
        }
        writeln!(f, "* In weight steps.")?;
        writeln!(f, ".param hysteresis={}", number(margins.hysteresis))?;
        writeln!(f, ".param null_reference={}", number(margins.null_reference))
    }

    fn shared(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "Vsupply supply 0 {{supply}}\nVcascode cascode 0 {{gate_share*supply}}")?;
        writeln!(f, "Xbias bias supply mirror grown={{growth}}\nXtails tails supply mirror")?;
        writeln!(
            f,
            "* The end of each clock cycle, and the first and last cycle of each sum, which ends in a race."
        )?;
        writeln!(f, "Vlate late 0 PULSE(0 1 {{cycle-race-edge}} {{edge}} {{edge}} {{race}} {{cycle}})")?;
        self.stimulus(f, "first", &self.recording.first)?;
        self.stimulus(f, "last", &self.recording.last)?;
        writeln!(f, "Bgo go 0 v={{supply}}*v(late)*v(last)\nErest rest 0 supply go 1")?;
        writeln!(f, "Xcompetition common done racing rest tails supply track n={{slices}}")?;

        writeln!(f, "\n* The null detector: a race between the node that is on and one more amplifier.")?;
        writeln!(f, "Vnull null 0 {{-null_reference}}\nXnull_draw null null_sum draw")?;
        writeln!(f, "Xnull_amplifier null_sum reference cascode bias supply amplifier")?;
        writeln!(f, "Xnull_track null_common null_done null_racing rest tails supply track n={{slices}}")?;
        for (name, input, output) in [("null", "reference", "violation"), ("on", "on_level", "no_violation")]
        {
            let track = "null_done null_racing go rest supply";
            writeln!(f, "X{name} {input} null_common {output} {track} racer n={{slices}}")?;
        }
        Ok(())
    }

    fn stimulus(&self, f: &mut Formatter<'_>, node: &str, stimulus: &Stimulus) -> fmt::Result {
        writeln!(f, "V{node} {node} 0 {}", stimulus.source(self.clock, 1.0))
    }

    fn amplifier(&self, f: &mut Formatter<'_>, k: usize, lane: &Lane) -> fmt::Result {
        writeln!(
            f,
            "\n* Amplifier {k}. The voltage of `weights{k}` is its converters' sum, in weight steps."
        )?;
        writeln!(f, "Rweights{k} weights{k} 0 1")?;
        for (port, weights) in &lane.ports {
            let converted = weights.at_most(self.transistors.sizing.scale.span);
            writeln!(f, "Iport{k}_{port} 0 weights{k} {}", converted.source(self.clock, lane.mismatch.gain))?;
        }
        if lane.mismatch.offset != 0.0 {
            writeln!(f, "Goffset{k} weights{k} 0 first 0 {}", number(lane.mismatch.offset))?;
        }
        if self.recording.steps > 1 {
            writeln!(f, "Xhold{k} weights{k} late first hold")?;
        }
        writeln!(f, "Xdraw{k} weights{k} sum{k} draw\nXports{k} sum{k} 0 0 nfet n={{switches}}")?;
        writeln!(f, "Cwire{k} sum{k} 0 {{wire_farads}}")?;
        writeln!(f, "Xamplifier{k} sum{k} level{k} cascode bias supply amplifier")?;
        writeln!(f, "Xmeter{k} level{k} reference late steps{k} meter")
    }

    fn channel(&self, f: &mut Formatter<'_>, k: usize, lane: &Lane) -> fmt::Result {
        writeln!(f, "* Comparator channel {k}.")?;
        writeln!(f, "Xfeedback{k} level{k} error{k} on{k} idle{k} seen{k} bid{k} off{k} feedback")?;
        writeln!(f, "Xracer{k} bid{k} common win{k} done racing go rest supply racer n={{slices}}")?;
        writeln!(f, "Xselector{k} seen{k} on_level off{k} supply selector")?;
        self.stimulus(f, &format!("error{k}"), &lane.error)?;
        self.stimulus(f, &format!("on{k}"), &lane.on)?;
        self.stimulus(f, &format!("idle{k}"), &lane.idle)
    }

    /// Writes the commands that simulate the circuit, and keep the samples at the ends of clock cycles.
    fn analysis(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let cycle = self.clock.cycle;
        writeln!(f, "\n.options method=gear chgtol=1e-16 noinit")?;
        writeln!(f, ".save v(last) v(no_violation) v(violation) i(vsupply)")?;
        for k in 0..self.recording.lanes.len() {
            writeln!(f, ".save v(level{k}) v(steps{k}) v(win{k})")?;
        }
        writeln!(f, "{}", control::transient(self.recording, cycle))?;
        writeln!(f, "\n.control\n* Threads that wait for each other make so small a circuit slower.")?;
        writeln!(f, "set num_threads=1")?;
        control::run(f, self.recording, cycle)?;
        let end = number(f64::from(self.recording.clocks) * cycle);
        writeln!(
            f,
            "let charge = integ(i(vsupply))\nlet microamps = -1e6 * charge[length(time) - 1] / {end}"
        )?;
        writeln!(f, "set microamps = $&microamps\nunlet charge microamps\nlinearize")
    }

    fn readout(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (lanes, high) =
            (0..self.recording.lanes.len(), number(self.transistors.figures.supply.value / 2.0));
        writeln!(f, "* Of channels that win together, the first counts.\nlet winners = 0 * time - 1")?;
        for k in lanes.rev() {
            writeln!(f, "let winners = winners + (v(win{k}) gt {high}) * ({k} - winners)")?;
        }
        let flag = format!("(v(no_violation)[clock] gt {high}) * (v(violation)[clock] lt {high})");
        control::print_patterns(f, self.recording, &flag, |k| format!("v(steps{k})[clock]"), 3)?;
        writeln!(f, "echo supply $microamps uA\n{}", control::END)
    }
}
