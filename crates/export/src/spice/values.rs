//! The circuit's values: the config's own, and nearly ideal ones where it gives none.

use std::f64::consts::TAU;

use genet_chip::{Analogue, Design, Margins, Mismatch, Summer};

use super::recording::{Recording, margins};
use super::stimulus::Clock;

/// If the config gives no settling time, a clock cycle is assumed to last this many time constants.
const ASSUMED_TIME_CONSTANTS: f64 = 20.0;
/// ngspice is never asked to follow more time constants in a clock cycle than this.
const MOST_TIME_CONSTANTS: f64 = 50.0;
/// The largest share that an assumed open-loop gain takes from a level.
const MOST_GAIN_ERROR: f64 = 1e-4;

/// A value that a real circuit needs, and that the config leaves ideal.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// The config key that would set it.
    pub key: &'static str,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub struct CircuitValues {
    pub volts_per_step: f64,
    pub rail_volts: f64,
    pub level_shift: f64,
    pub open_loop_gain: f64,
    pub gain_bandwidth_hz: f64,
    pub droop_per_second: f64,
    pub accumulates: bool,
    pub margins: Margins<f64>,
    pub clock: Clock,
    pub assumptions: Vec<Assumption>,
}

impl CircuitValues {
    pub fn of(design: &Design, recording: &Recording) -> CircuitValues {
        let given =
            design.circuit.as_ref().map_or_else(Analogue::default, |circuit| circuit.analogue.clone());
        let mut assumptions = Vec::new();
        let mut choose = |key, given: Option<f64>, value| {
            given.unwrap_or_else(|| {
                assumptions.push(Assumption { key, value });
                value
            })
        };
        let ideal = Summer::ideal(design.ports, recording.steps > 1);
        let summer = design.circuit.as_ref().map_or(ideal, |circuit| circuit.summer);
        let cycle_ns = design.cycle.ns();

        let rail_volts = choose("analogue.rail_volts", given.rail_volts, 1.0);
        let deepest = recording.lanes.iter().map(|lane| lane.start.abs()).fold(recording.deepest, f64::max);
        let unsaturated = rail_volts / round_up(deepest + 1.0);
        let volts_per_step = choose("analogue.volts_per_step", given.volts_per_step, unsaturated);
        let ample =
            round_up(summer.noise_gain(Mismatch::NONE) * f64::from(recording.steps) / MOST_GAIN_ERROR);
        let open_loop_gain = choose("analogue.open_loop_gain", given.open_loop_gain, ample);
        let slow_enough = Some(given.settling_ns).filter(|ns| ns * MOST_TIME_CONSTANTS >= cycle_ns);
        let settling_ns = choose("analogue.settling_ns", slow_enough, cycle_ns / ASSUMED_TIME_CONSTANTS);
        CircuitValues {
            volts_per_step,
            rail_volts,
            level_shift: given.level_shift,
            open_loop_gain,
            gain_bandwidth_hz: Summer { open_loop_gain, ..summer }.slowness(Mismatch::NONE)
                / (TAU * settling_ns / 1e9),
            droop_per_second: given.droop_per_us * 1e6,
            accumulates: summer.accumulates,
            margins: margins(design),
            clock: Clock { cycle: cycle_ns / 1e9, edge: settling_ns.min(cycle_ns) / 1e12 },
            assumptions,
        }
    }
}

/// Rounds up to the next of 1, 2, 5, 10, 20 and so on.
fn round_up(value: f64) -> f64 {
    let decades = std::iter::successors(Some(1.0), |decade| Some(decade * 10.0));
    decades
        .flat_map(|decade| [decade, 2.0 * decade, 5.0 * decade])
        .find(|&round| round >= value)
        .unwrap_or(value)
}
