//! The σ that each error may have.

use std::f64::consts::SQRT_2;

use genet_chip::Analogue;

use super::Scale;
use crate::Blueprint;

/// The share of dies that may have a channel beyond the margin.
const BAD_DIES: f64 = 0.01;
/// No die could hold a smaller error than this, and much smaller ones would overflow the area.
const LEAST: f64 = 1e-12;

/// Gain error and converter mismatch are shares, and the others are in steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tolerances {
    pub gain_error: f64,
    pub amplifier_offset: f64,
    pub converter_mismatch: f64,
    pub comparator_offset: f64,
    pub noise: f64,
    pub cascade_error: f64,
}

impl Tolerances {
    /// An error that `asked` leaves at 0 gets an equal share, in squares, of what a channel may have at the
    /// bottom of its range.
    pub fn of(blueprint: &Blueprint, asked: &Analogue, scale: &Scale) -> Tolerances {
        let stages = f64::from(blueprint.design.rows.saturating_sub(1));
        let errors: f64 = if stages > 0.0 { 6.0 } else { 5.0 };
        let channels = (blueprint.hardware.comparator_channels as f64).max(1.0);
        let share = scale.margin() / sigmas_beyond(BAD_DIES / channels) / errors.sqrt();
        let or = |given: f64, share: f64| if given > 0.0 { given.max(LEAST) } else { share };
        Tolerances {
            gain_error: or(asked.gain_error, share / scale.range),
            amplifier_offset: or(asked.amplifier_offset, share),
            converter_mismatch: or(asked.converter_mismatch, share / scale.range.sqrt()),
            comparator_offset: or(asked.comparator_offset, share),
            noise: or(asked.noise, share),
            cascade_error: or(asked.cascade_error, share / stages.max(1.0).sqrt()),
        }
    }
}

/// The distance from the mean, in σ and on either side, that a normal draw passes with this chance.
fn sigmas_beyond(chance: f64) -> f64 {
    // Newton's method on the logarithm, which is concave, comes down to the root from this bound.
    let mut sigmas = (-2.0 * libm::log(chance)).sqrt();
    for _ in 0..5 {
        let tails = libm::erfc(sigmas / SQRT_2);
        let density = (2.0 / std::f64::consts::PI).sqrt() * libm::exp(-sigmas * sigmas / 2.0);
        sigmas += libm::log(tails / chance) * tails / density;
    }
    sigmas
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tails_are_those_of_the_tables() {
        for (chance, sigmas) in [(0.01, 2.5758), (1e-5, 4.4172), (1e-9, 6.1094)] {
            assert!((sigmas_beyond(chance) - sigmas).abs() < 1e-4, "{chance}");
        }
    }
}
