//! What all dies of one analogue design have in common.

use super::Analogue;
use crate::components::{Converter, Lag, Margins, Transfer};
use crate::design::refuse;
use crate::{Design, Refusal};

#[derive(Clone, Debug, PartialEq)]
pub struct Circuit {
    pub analogue: Analogue,
    /// The resistors at an op-amp's summing point: one for each port, and one more for a held sum.
    pub amplifier_inputs: u32,
    /// An amplifier without mismatch. Levels are told from the shifted zero, so a shift moves the rails.
    pub nominal: Transfer,
    /// Absent if amplifiers settle at once and hold for ever.
    pub lag: Option<Lag>,
    /// Absent if converters are exact.
    pub converter: Option<Converter>,
    pub margins: Margins<f64>,
}

impl Circuit {
    pub(crate) fn of(analogue: &Analogue, design: &Design, accumulates: bool) -> Result<Circuit, Refusal> {
        check_ranges(analogue)?;
        let counts_per_step = f64::from(design.weight_rule.counts_per_step);
        let amplifier_inputs = design.ports.saturating_add(accumulates.into());
        let shortfall =
            analogue.open_loop_gain.map_or(0.0, |gain| (1.0 + f64::from(amplifier_inputs)) / gain);
        let swing = match (analogue.rail_volts, analogue.volts_per_step) {
            (Some(rail), Some(step)) => rail / step,
            (Some(_), None) => {
                let why = "rails in volts mean nothing until a weight step has a voltage";
                return refuse("analogue.rail_volts", why, "set analogue.volts_per_step");
            }
            (None, _) => f64::INFINITY,
        };
        let droop_per_us = if accumulates { analogue.droop_per_us } else { 0.0 };
        let codes = analogue.converter_bits.map(|bits| {
            let highest = f64::from(u32::MAX >> (32 - bits));
            (analogue.converter_full_scale.map_or(1.0, |steps| steps * counts_per_step / highest), highest)
        });
        Ok(Circuit {
            analogue: analogue.clone(),
            amplifier_inputs,
            nominal: Transfer {
                gain: 1.0 / (1.0 + shortfall) / counts_per_step,
                offset: 0.0,
                rails: (-swing - analogue.level_shift, swing - analogue.level_shift),
            },
            lag: (analogue.settling_ns > 0.0 || droop_per_us > 0.0).then(|| Lag {
                unsettled: libm::exp(-design.cycle.ns() / analogue.settling_ns.abs()),
                retained: libm::exp(-design.cycle.ns() / 1e3 * droop_per_us),
            }),
            converter: (codes.is_some() || analogue.converter_mismatch > 0.0).then_some(Converter { codes }),
            margins: Margins {
                hysteresis: analogue.hysteresis.unwrap_or(0.5 / counts_per_step),
                null_reference: analogue.null_reference,
            },
        })
    }

    pub fn has_mismatch(&self) -> bool {
        let a = &self.analogue;
        let sigmas =
            [a.gain_error, a.amplifier_offset, a.converter_mismatch, a.comparator_offset, a.cascade_error];
        sigmas.iter().any(|&sigma| sigma > 0.0)
    }
}

fn check_ranges(analogue: &Analogue) -> Result<(), Refusal> {
    const LARGEST: f64 = 1e12;
    let (any, not_negative, positive) = (-LARGEST, 0.0, 1.0 / LARGEST);
    let table = [
        ("analogue.gain_error", Some(analogue.gain_error), not_negative),
        ("analogue.amplifier_offset", Some(analogue.amplifier_offset), not_negative),
        ("analogue.open_loop_gain", analogue.open_loop_gain, positive),
        ("analogue.volts_per_step", analogue.volts_per_step, positive),
        ("analogue.rail_volts", analogue.rail_volts, positive),
        ("analogue.level_shift", Some(analogue.level_shift), any),
        ("analogue.settling_ns", Some(analogue.settling_ns), not_negative),
        ("analogue.droop_per_us", Some(analogue.droop_per_us), not_negative),
        ("analogue.converter_full_scale", analogue.converter_full_scale, positive),
        ("analogue.converter_mismatch", Some(analogue.converter_mismatch), not_negative),
        ("analogue.comparator_offset", Some(analogue.comparator_offset), not_negative),
        ("analogue.noise", Some(analogue.noise), not_negative),
        ("analogue.hysteresis", analogue.hysteresis, not_negative),
        ("analogue.null_reference", Some(analogue.null_reference), any),
        ("analogue.cascade_error", Some(analogue.cascade_error), not_negative),
    ];
    for (key, value, lowest) in table {
        if let Some(value) = value.filter(|value| !(lowest..=LARGEST).contains(value)) {
            return refuse(key, format!("{value} is out of range"), format!("use {lowest:e} to {LARGEST:e}"));
        }
    }
    match analogue.converter_bits {
        Some(0 | 33..) => {
            refuse("analogue.converter_bits", "a converter has 1 to 32 bits", "use a number in that range")
        }
        _ => Ok(()),
    }
}
