//! The weight memory: an SRAM on the chip, or a DRAM beside it.

use genet_chip::{Device, DramEnergy, Store};

use super::{Array, SramFigures, array};
use crate::{Bill, Block, Blueprint, Cost, Event, Process, Quantity};

/// Whether the memory's own energy is known. The ideal device's is not, nor a DRAM's without `[energy]`.
pub fn is_priced(blueprint: &Blueprint) -> bool {
    let device = blueprint.design.device.as_ref();
    device.is_some_and(|device| device.dram().is_none_or(|dram| dram.energy.is_some()))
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
    let stored = blueprint.hardware.storage.by_kind().find(|(store, _)| *store == Store::WeightMemory);
    let bits = stored.map_or(0.0, |(_, bits)| bits as f64);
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
