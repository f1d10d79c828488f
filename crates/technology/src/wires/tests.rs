use genet_chip::Settings;

use super::*;
use crate::memory::testing::{ddr4, on_chip};
use crate::testing::{asap7, chip, sky130};
use crate::{Cost, Summation};

/// Eight columns, whose cells come to 1 mm2 once placed, beside a weight memory.
fn priced(settings: &Settings, flip_flops: f64, memory_um2: f64) -> (f64, Cost) {
    let (chip, cells, mut bill) = (chip(8, settings), Quantity::firm(6e5), Bill::default());
    bill[Block::Adders].area_um2 = cells;
    bill[Block::WeightMemory].area_um2 = Quantity::firm(memory_um2);
    let ns = price(&Blueprint::of(&chip, Summation::Digital), cells, flip_flops, &sky130(), &mut bill);
    (ns.value, bill[Block::Wires])
}

fn is_close(ours: f64, expected: f64) -> bool {
    (ours / expected - 1.0).abs() < 0.005
}

#[test]
fn the_srams_routes_are_long_repeated_wires() {
    for process in [sky130(), asap7()] {
        let long_um = Quantity::firm(1e5);
        assert!(is_close(process.wires.delay_ns(long_um).value / 100.0, process.sram.route_delay.value));
        assert!(is_close(process.wires.bit_pj(long_um).value / 100.0, process.sram.route_energy.value));
    }
}

#[test]
fn a_wire_takes_one_buffer_at_least_and_grows_slower_with_its_length() {
    let figures = sky130().wires;
    let delays = [0.0, 1.0, 1e3, 3e3, 4e3, 1e5].map(|um| figures.delay_ns(Quantity::firm(um)).value);
    assert!(is_close(delays[0], 0.114 + 0.786 * 7.01e-3));
    assert!(delays.is_sorted_by(|shorter, longer| shorter < longer));
}

#[test]
fn the_room_and_the_clock_tree_are_as_worked_by_hand() {
    let (_, cost) = priced(&Settings::default(), 900.0, 0.0);
    assert!(is_close(cost.area_um2.value, 4e5));
    // 30 mm of wire, 60 buffers and 900 clock pins.
    let switched_ff = 30_000.0 * 0.182 + 60.0 * 7.01 + 900.0 * 1.79;
    assert!(is_close(cost.price_pj(Event::Clock).value, (switched_ff * 1.8 * 1.8 + 120.0 * 49.8) / 1e3));
    assert!(is_close(cost.static_mw.value, 60.0 * 0.00742e-6));
}

#[test]
fn the_memory_widens_the_die_and_a_cascade_shares_it_out() {
    let side_ns = |mm: f64| sky130().wires.delay_ns(Quantity::firm(mm * 1e3)).value;
    assert!(is_close(priced(&Settings::default(), 0.0, 15e6).0, side_ns(4.0)));
    let four_chips = Settings { columns_per_chip: Some(2), ..Settings::default() };
    assert!(is_close(priced(&four_chips, 0.0, 15e6).0, side_ns(2.0)));
}

#[test]
fn a_word_goes_less_far_where_columns_have_their_own_banks() {
    let read_pj = |settings: Settings| priced(&settings, 0.0, 1e7).1.price_pj(Event::Read).value;
    let word_bits = chip(8, &Settings::default()).hardware().word_bits as f64;
    // Weights change a fifth as often as random bits.
    let across = word_bits / 5.0 * 0.157 * MEAN_DISTANCE;
    let bus = Settings { bus_bits: Some(64), ..Settings::default() };
    for (settings, tiles) in
        [(ddr4(4, true), 1.0), (bus, 1.0), (on_chip(4), 4.0), (on_chip(64), 8.0), (Settings::default(), 8.0)]
    {
        assert!(is_close(read_pj(settings), across / f64::sqrt(tiles)), "{tiles}");
    }
}

#[test]
fn a_change_reaches_every_column_and_only_a_cache_has_hits() {
    let [plain, cached] =
        [0, 4096].map(|cache_bits| priced(&Settings { cache_bits, ..ddr4(1, true) }, 0.0, 0.0).1);
    // A number up to 64 has 7 bits.
    assert!(is_close(2.0 * plain.price_pj(Event::RegisterChange).value, 7.0 * 0.157 * 8.0_f64.sqrt()));
    assert_eq!(plain.price_pj(Event::CacheHit), Quantity::ZERO);
    assert!(is_close(
        cached.price_pj(Event::CacheHit).value,
        cached.price_pj(Event::Read).value / 8.0_f64.sqrt()
    ));
}

#[test]
fn an_empty_bill_gives_finite_figures() {
    let (chip, mut bill) = (chip(1, &Settings::default()), Bill::default());
    let ns = price(&Blueprint::of(&chip, Summation::Digital), Quantity::ZERO, 0.0, &asap7(), &mut bill);
    assert!(ns.value > 0.0 && ns.assumed.is_finite());
    assert_eq!(bill, Bill::default());
}
