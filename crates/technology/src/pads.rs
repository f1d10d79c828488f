//! The pads of every chip: for its supply and host, its cascades, and a memory beside it.

use genet_chip::{Device, Dram, bits_for};

use crate::figure::section;
use crate::wires::RANDOM_ACTIVITY;
use crate::{Bill, Block, Blueprint, Event, Process, Quantity, Summation};

section! {
    PadFigures = "pads" {
        /// An I/O cell with its bond pad.
        area: "um2", 0.0..=1e7;
        /// The distance between neighbours in a ring.
        pitch: "um", 0.0..=1e4;
        supply: "V", 0.1..=10.0;
        /// The pads at both ends of a line, their packages and the board.
        load: "pF", 0.0..=1e3;
        /// What one pad moves, which sizes an ideal bus that is given as a rate.
        rate: "Gb/s", 1e-3..=1e3;
    }
}

/// A clock, a reset, a flag for the end of a run, and a serial port of four wires.
const HOST_PADS: f64 = 7.0;
/// Two pairs feed the core.
const CORE_SUPPLY_PADS: f64 = 4.0;
/// A further pair of supply pads serves this many signals.
const SIGNALS_PER_SUPPLY: f64 = 8.0;
/// `no_change` and `no_violation`.
const FLAGS: f64 = 2.0;
/// The ideal bus's request and direction.
const BUS_COMMAND_PADS: f64 = 2.0;
/// A DRAM channel's clock pair, clock enable and three bits of command.
const DRAM_COMMAND_PADS: f64 = 6.0;

/// Gives the number of pads on all chips.
pub fn price(blueprint: &Blueprint, process: &Process, bill: &mut Bill) -> u64 {
    let (design, figures, part) = (blueprint.design, &process.pads, &blueprint.design.part);
    let (chips, word_bits) = (blueprint.hardware.chips as f64, blueprint.hardware.word_bits as f64);
    let bit_pj = figures.load * figures.supply * figures.supply / 2.0 * RANDOM_ACTIVITY;
    let with_weights =
        |bits: f64, others: f64| bit_pj * (process.wires.as_random_bits(bits) + Quantity::firm(others));
    let cost = &mut bill[Block::Pads];
    let mut signals = HOST_PADS * chips;

    // Each column hands its best level so far, and that node's place, from one row of chips to the next.
    let level = match blueprint.summation {
        Summation::Analogue => 1,
        Summation::Digital => part.sum_bits(design.weight_bits),
    };
    let lines = (level + bits_for(part.largest_cluster)) as f64 * f64::from(design.rows - 1);
    signals += 2.0 * lines * f64::from(design.columns);
    cost.charge(Event::Comparison, bit_pj * (lines / f64::from(design.width())));

    // One bus tells all the other chips each new node's number, once for the two registers that change.
    if chips > 1.0 {
        let node_bits = bits_for(part.holds.nodes) as f64;
        signals += (node_bits + FLAGS) * chips;
        cost.charge(Event::RegisterChange, bit_pj * (node_bits * (chips - 1.0) / 2.0));
    }

    if let Some((device, dram)) = design.device.as_ref().and_then(|device| Some((device, device.dram()?))) {
        let command = dram_address_bits(dram) + DRAM_COMMAND_PADS;
        signals += (dram_data_pads(device) + command) * device.interface.channels as f64;
        cost.charge(Event::Burst, with_weights(device.burst_bits() as f64, command));
        // A row takes one command to open and one to close.
        cost.charge(Event::RowMiss, bit_pj * (2.0 * command));
    }
    let for_rate = |megabytes: u64| (megabytes as f64 * 8.0 / (figures.rate.value * 1e3)).ceil();
    if let Some(data) = design.bus_bits.map(|bits| bits as f64).or(design.megabytes_per_second.map(for_rate))
    {
        let command = bits_for(blueprint.hardware.addressable_words) as f64 + BUS_COMMAND_PADS;
        signals += data + command;
        cost.charge(Event::Read, with_weights(word_bits, command));
        cost.charge(Event::Write, with_weights(word_bits, command));
    }

    let pads = signals + (CORE_SUPPLY_PADS + 2.0 * (signals / chips / SIGNALS_PER_SUPPLY).ceil()) * chips;
    cost.area_um2 += figures.area * pads;
    pads as u64
}

impl PadFigures {
    /// The square die that has this many pads in one ring.
    pub fn ring_um2(&self, pads: f64) -> f64 {
        let side_um = self.pitch.value * pads / 4.0;
        side_um * side_um
    }
}

/// Each byte of a channel has a pair of strobes.
fn dram_data_pads(device: &Device) -> f64 {
    (device.interface.bus_bits / 8 * (8 + 2)) as f64
}

/// Rows and columns share their pads, and each rank has a select of its own.
fn dram_address_bits(dram: &Dram) -> f64 {
    let geometry = dram.geometry;
    let banks = geometry.bank_groups * geometry.banks_per_group;
    (bits_for(geometry.rows.max(geometry.columns) - 1) + bits_for(banks - 1) + geometry.ranks) as f64
}

#[cfg(test)]
mod tests {
    use genet_chip::{Picoseconds, Settings};

    use super::*;
    use crate::Cost;
    use crate::memory::testing::{ddr4, on_chip};
    use crate::testing::{chip, sky130};

    /// Half of the bits swing 10 pF through 1.8 V.
    const BIT_PJ: f64 = 8.1;

    fn priced(settings: &Settings, summation: Summation) -> (u64, Cost) {
        let (chip, mut bill) = (chip(8, settings), Bill::default());
        (price(&Blueprint::of(&chip, summation), &sky130(), &mut bill), bill[Block::Pads])
    }

    fn bits_driven(cost: &Cost, event: Event) -> f64 {
        (1e6 * cost.price_pj(event).value / BIT_PJ).round() / 1e6
    }

    #[test]
    fn a_memory_without_a_bus_off_the_chip_adds_no_pads() {
        let slow = Settings { latency: Some(Picoseconds(50_000)), ..Settings::default() };
        for settings in [Settings::default(), slow, on_chip(2)] {
            let (pads, cost) = priced(&settings, Summation::Digital);
            assert_eq!((pads, cost.area_um2.value), (7 + 4 + 2, 13.0 * 16_000.0));
            assert!(Event::ALL.iter().all(|&event| cost.price_pj(event).value == 0.0));
        }
    }

    #[test]
    fn a_dram_channel_has_data_strobes_address_and_command() {
        let (pads, cost) = priced(&ddr4(2, false), Summation::Digital);
        // A burst is 512 bits of weights, which change a fifth as often as its command's.
        let command = 16 + 4 + 2 + 6;
        assert_eq!(pads, 7 + 2 * (64 + 16 + command) + 4 + 2 * 28);
        assert_eq!([Event::Burst, Event::RowMiss].map(|it| bits_driven(&cost, it)), [130.4, 56.0]);
    }

    #[test]
    fn a_rate_takes_the_pads_of_the_bus_that_moves_it_whatever_the_clock() {
        let bus = Settings { bus_bits: Some(64), weight_bits: 4, ..Settings::default() };
        let (pads, cost) = priced(&bus, Summation::Digital);
        // Each of 8 clusters has a word for each of the 56 other nodes, so an address has 9 bits.
        assert_eq!((pads, bits_driven(&cost, Event::Read)), (7 + 64 + 9 + 2 + 4 + 2 * 11, 17.4));
        for cycle in [1_000, 100_000].map(Picoseconds) {
            let rate = Settings { bus_bits: None, gb_per_second: Some(25.6), cycle, ..bus.clone() };
            assert_eq!(priced(&rate, Summation::Digital), (pads, cost));
        }
    }

    #[test]
    fn cascades_hand_on_levels_and_changes() {
        let rows = Settings { rows: 2, channels: Some(4), weight_bits: 4, ..Settings::default() };
        // A level is one line or a sum of 7 bits, and a place has 4.
        for (summation, lines, supplies) in [(Summation::Analogue, 5, 7), (Summation::Digital, 11, 13)] {
            let (pads, cost) = priced(&rows, summation);
            assert_eq!(pads, 2 * (7 + 8 * lines + 7 + 2 + 4 + 2 * supplies));
            assert_eq!(bits_driven(&cost, Event::Comparison), lines as f64 / 8.0);
            assert_eq!(bits_driven(&cost, Event::RegisterChange), 3.5);
        }
    }
}
