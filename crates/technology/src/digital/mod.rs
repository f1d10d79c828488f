//! The standard cells of a design: counts of flip-flops, adder bits and the like, times the `[digital]` figures.

mod figures;
mod logic;

pub use figures::DigitalFigures;

use logic::{Depth, Logic, index_bits};

use crate::{Bill, Block, Blueprint, Event, Process, Quantity, Summation};

/// The standard cells alone, without any SRAM.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cells {
    pub area_um2: Quantity,
    pub flip_flops: f64,
}

/// The delays of a clock cycle's stages, in ns, without wires.
#[derive(Clone, Debug, PartialEq)]
pub struct Paths {
    /// From the clock to the outputs of the registers, and their setup time.
    pub registers: Quantity,
    pub addressing: Quantity,
    /// With analogue summation, these two are only what stays digital.
    pub adders: Quantity,
    pub comparators: Quantity,
    /// Arbitration, and writing the state.
    pub latching: Quantity,
    /// What a change adds between two columns, beyond addressing, adders and comparators.
    pub ripple_hop: Quantity,
    /// All the stages, its registers among them, of the longest path that does not go through summing. It may be empty.
    pub others: Vec<(Block, Quantity)>,
}

/// The model of exactly what the exported RTL has.
#[derive(Clone, Debug, PartialEq)]
pub struct Rtl {
    pub area_um2: Quantity,
    pub flip_flops: f64,
    pub cycle_ns: Quantity,
    pub bill: Bill,
}

/// Adds the digital blocks to the bill.
pub fn price(blueprint: &Blueprint, process: &Process, bill: &mut Bill) -> Cells {
    let (design, figures) = (blueprint.design, &process.digital);
    let (columns, ports, width) = (design.columns as f64, design.ports as f64, design.width() as f64);
    let (weight, sum) = (design.weight_bits as f64, design.part.sum_bits(design.weight_bits) as f64);
    let (clusters, nodes) = (design.part.holds.clusters as f64, design.part.holds.nodes as f64);
    let is_digital = blueprint.summation == Summation::Digital;
    let lanes = columns * width;
    let address = Logic::multiplexer(clusters / ports, index_bits(nodes)) + Logic::adder(index_bits(nodes));
    let comparator = Logic::comparator(sum) + Logic::multiplexer(2.0, sum);
    let mut cells = Cells::default();
    for (block, logic, event, copies) in [
        (Block::Registers, Logic::register(1.0), Event::RegisterChange, nodes),
        (Block::Control, Logic::register(40.0) + Logic::gates(200.0), Event::Clock, 1.0),
        (Block::Addressing, address + Logic::constants(clusters), Event::Read, columns * ports),
        (Block::Adders, Logic::adder(ports * weight).only_if(is_digital), Event::Summation, lanes),
        (Block::Comparators, comparator.only_if(is_digital), Event::Comparison, lanes),
    ] {
        let (area, flip_flops) = (logic.area_um2(figures) * copies, logic.flip_flop_count() * copies);
        bill[block].area_um2 += area;
        bill[block].static_mw += area * figures.leakage * 1e-6;
        bill[block].charge(event, logic.area_um2(figures) * figures.data_energy * 1e-3);
        bill[block].charge(Event::Clock, figures.clock_energy * flip_flops * 1e-3);
        cells.area_um2 += area;
        cells.flip_flops += flip_flops;
    }
    cells
}

pub fn paths(blueprint: &Blueprint, process: &Process) -> Paths {
    let design = blueprint.design;
    let (width, sum) = (design.width() as f64, design.part.sum_bits(design.weight_bits) as f64);
    let (clusters, nodes) = (design.part.holds.clusters as f64, design.part.holds.nodes as f64);
    let is_digital = blueprint.summation == Summation::Digital;
    let ns = |depth: Depth| depth.delay_ns(&process.digital);
    Paths {
        registers: ns(Depth::flip_flop()),
        addressing: ns(Depth::multiplexer(clusters) + Depth::sum(2.0, index_bits(nodes))),
        adders: ns(Depth::sum(design.ports as f64 + 1.0, sum).only_if(is_digital)),
        comparators: ns(((Depth::carry(sum) + Depth::tree(sum)) * index_bits(width)).only_if(is_digital)),
        latching: ns(Depth::tree(nodes)),
        ripple_hop: ns(Depth::multiplexer(2.0)),
        others: Vec::new(),
    }
}

pub fn rtl(blueprint: &Blueprint, process: &Process) -> Rtl {
    let blueprint = Blueprint { summation: Summation::Digital, ..*blueprint };
    let mut bill = Bill::default();
    let (cells, paths) = (price(&blueprint, process, &mut bill), paths(&blueprint, process));
    let columns = if blueprint.design.may_ripple { blueprint.design.columns as f64 } else { 1.0 };
    let cycle_ns = paths.registers
        + (paths.addressing + paths.adders + paths.comparators) * columns
        + paths.ripple_hop * (columns - 1.0)
        + paths.latching;
    Rtl { area_um2: cells.area_um2, flip_flops: cells.flip_flops, cycle_ns, bill }
}
