//! One cluster's circuits as an ngspice netlist, driven by what they were given in a real run.
//!
//! The netlist holds parts and stimuli, and none of the simulator's answers, so it can check them.

mod netlist;
mod recording;
mod stimulus;
mod values;
mod window;

use std::sync::atomic::AtomicBool;

use genet_chip::{Chip, Refusal, RunSettings};

pub use recording::Pattern;
use recording::Recording;
pub use values::Assumption;
use values::CircuitValues;
pub use window::Window;

#[derive(Clone, Debug)]
pub struct Spice {
    pub netlist: String,
    /// What the simulator made of the same stimuli.
    pub patterns: Vec<Pattern>,
    pub amplifiers: u32,
    /// The distance from the middle of the supply to a rail, in weight steps.
    pub full_scale: f64,
    pub assumptions: Vec<Assumption>,
}

/// Replays `window` of the run and writes its netlist. Returns `None` if `stop` was set.
pub fn export(
    chip: &Chip,
    run: &RunSettings,
    window: Window,
    stop: &AtomicBool,
) -> Result<Option<Spice>, Refusal> {
    Ok(Recording::of(chip, run, window, stop)?.map(|recording| {
        let values = CircuitValues::of(chip.design(), &recording);
        Spice {
            netlist: netlist::Netlist { chip, recording: &recording, values: &values }.to_string(),
            amplifiers: recording.lanes.len() as u32,
            full_scale: values.rail_volts / values.volts_per_step,
            assumptions: values.assumptions,
            patterns: recording.patterns,
        }
    }))
}
