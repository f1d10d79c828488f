//! The weight memory: an SRAM on the chip, or a DRAM beside it.

use genet_chip::{Device, DramEnergy, Store};

use super::{Array, SramFigures, array};
use crate::{Bill, Block, Blueprint, Cost, Event, Process, Quantity};

/// Whether the memory's own energy is known. The ideal device's is not, nor a DRAM's without `[energy]`.
pub fn is_priced(blueprint: &Blueprint) -> bool {
    let device = blueprint.design.device.as_ref();
    blueprint.design.is_self_timed()
        || device.is_some_and(|device| device.dram().is_none_or(|dram| dram.energy.is_some()))
}

/// Gives the SRAM of an on-chip device: the area and leakage of all its channels, and the energy and time of
/// one transfer on one of them.
pub fn price(blueprint: &Blueprint, process: &Process, bill: &mut Bill) -> Option<Array> {
    let device = blueprint.design.device.as_ref()?;
    let cost = &mut bill[Block::WeightMemory];
    match device.dram() {
        None => Some(price_sram(blueprint, device, &process.sram, cost)),
        Some(dram) => {
            price_dram(&dram.energy?, device.interface.channels as f64, cost);
            None
        }
    }
}

fn price_sram(blueprint: &Blueprint, device: &Device, figures: &SramFigures, cost: &mut Cost) -> Array {
    let bits = blueprint.hardware.storage.bits(Store::WeightMemory) as f64;
    let (channels, bus_bits) = (device.interface.channels as f64, device.interface.bus_bits as f64);
    let one = array(bits / channels, bus_bits, 1.0, figures);
    let all = Array { area_um2: one.area_um2 * channels, leakage_mw: one.leakage_mw * channels, ..one };
    cost.area_um2 += all.area_um2;
    cost.static_mw += all.leakage_mw;
    cost.charge(Event::Burst, one.read_pj * device.interface.burst_length as f64);
    // Bursts are counted without their direction, so each written word pays what a write takes beyond a read.
    let beyond = one.write_pj.map(|write_pj| (write_pj - one.read_pj.value).max(0.0));
    cost.charge(Event::Write, beyond * (blueprint.hardware.word_bits as f64 / bus_bits));
    all
}

fn price_dram(energy: &DramEnergy, channels: f64, cost: &mut Cost) {
    cost.charge(Event::Burst, Quantity::firm(energy.burst_pj as f64));
    cost.charge(Event::RowMiss, Quantity::firm(energy.row_pj as f64));
    cost.static_mw += Quantity::firm((energy.background_uw + energy.refresh_uw) as f64 / 1e3 * channels);
}

#[cfg(test)]
mod tests {
    use genet_chip::Settings;

    use super::*;
    use crate::Summation;
    use crate::memory::testing::{ddr4, on_chip};
    use crate::testing::{chip, sky130};

    fn priced(settings: &Settings) -> (bool, Option<Array>, Cost) {
        let (chip, mut bill) = (chip(8, settings), Bill::default());
        let blueprint = Blueprint::of(&chip, Summation::Digital);
        (is_priced(&blueprint), price(&blueprint, &sky130(), &mut bill), bill[Block::WeightMemory])
    }

    #[test]
    fn the_ideal_device_and_a_dram_without_energy_are_left_out() {
        for settings in [Settings::default(), ddr4(1, false)] {
            assert_eq!(priced(&settings), (false, None, Cost::default()));
        }
    }

    #[test]
    fn a_dram_takes_no_area_and_each_channel_adds_static_power() {
        let (is_priced, sram, cost) = priced(&ddr4(2, true));
        assert_eq!((is_priced, sram, cost.area_um2), (true, None, Quantity::ZERO));
        assert_eq!([Event::Burst, Event::RowMiss].map(|it| cost.price_pj(it).value), [2806.0, 4234.0]);
        assert!((cost.static_mw.value - 2.0 * (854.4 + 170.585)).abs() < 1e-9);
    }

    #[test]
    fn each_channel_of_an_sram_is_an_array_with_its_share_of_the_bits() {
        let settings = Settings { capacity_bits: Some(1 << 22), weight_bits: 16, ..on_chip(4) };
        let (is_priced, sram, cost) = priced(&settings);
        let one = array(f64::from(1 << 20), 512.0, 1.0, &sky130().sram);
        assert_eq!((is_priced, sram.unwrap().access_ns), (true, one.access_ns));
        assert_eq!([cost.area_um2, cost.static_mw], [one.area_um2 * 4.0, one.leakage_mw * 4.0]);
        assert_eq!(cost.price_pj(Event::Burst), one.read_pj * 2.0);
    }

    #[test]
    fn a_written_word_pays_what_a_write_takes_beyond_a_read() {
        let (_, sram, cost) = priced(&Settings { weight_bits: 16, ..on_chip(1) });
        let beyond = sram.unwrap().write_pj.value - sram.unwrap().read_pj.value;
        // Four words of eight weights make a transfer.
        assert!(beyond > 0.0 && (4.0 * cost.price_pj(Event::Write).value - beyond).abs() < 1e-9);
    }
}
