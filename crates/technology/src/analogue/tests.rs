use genet_chip::{Amount, Analogue, Parallelism, Settings};

use super::*;
use crate::testing::{chip, sky130};
use crate::{Bill, Block, Blueprint, Summation};

fn sized(settings: &Settings) -> (Sizing, Bill) {
    let (figures, chip) = (sky130().analogue.unwrap(), chip(8, settings));
    let blueprint = Blueprint::of(&chip, Summation::Analogue);
    let (sizing, mut bill) = (size(&blueprint, &figures), Bill::default());
    price(&blueprint, &sizing, &figures, &mut bill);
    (sizing, bill)
}

fn with(analogue: Analogue) -> (Sizing, Bill) {
    sized(&Settings { analogue: Some(analogue), ..Settings::default() })
}

fn sigma(sizing: &Sizing, name: &str) -> f64 {
    sizing.errors.iter().find(|(key, _)| key.strip_prefix("analogue.") == Some(name)).unwrap().1
}

#[test]
fn unstated_errors_keep_99_percent_of_dies_within_a_quarter_step() {
    let (sizing, _) = sized(&Settings::default());
    let (range, of) = (sizing.scale.range, |name| sigma(&sizing, name));
    // The load's error is both the gain's and part of the offset, so it is counted once, on the whole drop.
    let load = of("gain_error");
    let variance = (load * (range + sizing.scale.bias())).powi(2) - (load * sizing.scale.bias()).powi(2)
        + of("amplifier_offset").powi(2)
        + of("converter_mismatch").powi(2) * range
        + of("comparator_offset").powi(2)
        + of("noise").powi(2);
    let good_dies = libm::erf(0.25 / (2.0 * variance).sqrt()).powi(64);
    assert!((0.99..0.99999).contains(&good_dies), "{good_dies}");
}

#[test]
fn no_error_is_above_what_was_asked() {
    for asked in [0.001, 0.02, 0.5] {
        let analogue = Some(Analogue {
            gain_error: asked,
            amplifier_offset: asked,
            converter_mismatch: asked,
            comparator_offset: asked,
            noise: asked,
            cascade_error: asked,
            ..Analogue::default()
        });
        let (sizing, _) = sized(&Settings { analogue, rows: 2, channels: Some(4), ..Settings::default() });
        assert_eq!(sizing.errors.len(), 6);
        assert!(sizing.errors.iter().all(|&(_, sigma)| sigma < asked * 1.000001), "{:?}", sizing.errors);
    }
}

#[test]
fn half_the_mismatch_takes_four_times_the_area() {
    let area = |converter_mismatch| {
        with(Analogue { converter_mismatch, ..Analogue::default() }).0.devices.converter_um2.value
    };
    assert!((area(0.002) / area(0.004) - 4.0).abs() < 1e-9);
}

#[test]
fn ports_slow_an_amplifier_unless_it_draws_more() {
    let at = |ports, settling_ns| {
        let analogue = Some(Analogue { settling_ns, ..Analogue::default() });
        let (sizing, bill) =
            sized(&Settings { ports: Some(Amount::Exactly(ports)), analogue, ..Settings::default() });
        (sizing.time_constant_ns.value, bill[Block::Amplifiers].static_mw.value)
    };
    let (few, many) = (at(1, 0.0), at(7, 0.0));
    assert!(few.0 < many.0 && few.1 == many.1);
    let (few, many) = (at(1, 1.0), at(7, 1.0));
    assert!((few.0 - 1.0).abs() < 1e-5 && (many.0 - 1.0).abs() < 1e-5 && few.1 < many.1);
}

#[test]
fn the_cure_for_what_is_out_of_reach_is_within_it() {
    let numbers = |text: &str| -> Vec<f64> { text.split(' ').filter_map(|it| it.parse().ok()).collect() };
    let quick = |settling_ns| with(Analogue { settling_ns, ..Analogue::default() }).0.unreachable;
    let refusal = &quick(1e-3)[0];
    assert_eq!(refusal.key, "analogue.settling_ns");
    assert_eq!(quick(*numbers(&refusal.message).last().unwrap()), []);

    let wide = |step, rail| {
        with(Analogue { volts_per_step: Some(step), rail_volts: Some(rail), ..Analogue::default() }).0
    };
    let refusal = &wide(0.1, 1.5).unreachable[0];
    assert_eq!(refusal.key, "analogue.volts_per_step");
    let cured = wide(*numbers(&refusal.message).last().unwrap(), numbers(&refusal.cure)[0]);
    assert!(cured.unreachable.is_empty() && (cured.scale.range - 15.0).abs() < 1e-3);
}

#[test]
fn bits_beyond_the_range_need_no_sources() {
    let at = |weight_bits| sized(&Settings { weight_bits, ..Settings::default() }).0;
    assert_eq!(
        [2, 3, 16].map(|bits| (at(bits).scale.source_bits, at(bits).scale.span)),
        [(2.0, 3.0), (3.0, 7.0), (3.0, 7.0)]
    );
}

#[test]
fn only_an_amplifier_with_too_few_ports_holds_a_sum() {
    let held = |parallelism| sized(&Settings { parallelism, ..Settings::default() }).1[Block::HeldSums];
    assert!(held(Parallelism::OnePort).area_um2.value > 0.0);
    assert_eq!(held(Parallelism::DProcessors).area_um2.value, 0.0);
}

#[test]
fn extreme_requests_give_finite_figures() {
    for tiny in [1e-300, 1e-12, 1e12] {
        for (step, rail) in [(1e-12, 1e12), (1e12, 1e-12), (1e-12, 1e-12)] {
            let (sizing, bill) = with(Analogue {
                gain_error: tiny,
                amplifier_offset: tiny,
                converter_mismatch: tiny,
                comparator_offset: tiny,
                noise: tiny,
                settling_ns: tiny,
                volts_per_step: Some(step),
                rail_volts: Some(rail),
                converter_bits: Some(32),
                converter_full_scale: Some(step),
                ..Analogue::default()
            });
            let totals = [sizing.settling_ns, bill.area_um2(), bill.static_mw()];
            assert!(totals.iter().all(|it| it.value.is_finite() && it.assumed.is_finite()), "{sizing:?}");
            assert!(sizing.errors.iter().all(|(_, sigma)| sigma.is_finite()), "{sizing:?}");
        }
    }
}
