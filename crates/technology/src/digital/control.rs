//! The state registers, the controller and the sequencer, and who may latch.

use genet_chip::{Picoseconds, Update};

use super::ledger::{Duty, Ledger, Signal};
use super::logic::{Logic, bits_for, index_bits, is_power_of_two};
use super::sizes::Sizes;
use crate::{Block, Event};

/// The counts of convergence and learning cycles reach the default limit of 100,000.
pub const CYCLE_COUNT_BITS: f64 = 17.0;
/// The controller's stage and flags, and the gates that choose the next stage.
pub const STAGE_BITS: f64 = 6.0;
pub const STAGE_GATES: f64 = 40.0;
/// A count of clock cycles for a latency or a cascade. It is fixed, as the price must not follow the clock.
const TIMER_BITS: f64 = 3.0;

pub fn enter(sizes: &Sizes, ledger: &mut Ledger) {
    registers(sizes, ledger);
    sequencing(sizes, ledger);
    arbitration(sizes, ledger);
    if !sizes.design.memory_is_free() {
        bus(sizes, ledger);
    }
}

/// The bits that a cluster keeps of its node that is on. Where its nodes are known, the low bits tell them apart.
pub fn on_bits(sizes: &Sizes) -> f64 {
    if sizes.is_fixed { sizes.node_bits } else { sizes.place_bits.max(1.0) }
}

pub fn registers(sizes: &Sizes, ledger: &mut Ledger) {
    let bits = sizes.nodes + sizes.clusters * on_bits(sizes);
    // The reset loads each bit with its start.
    let state = Logic::register(bits) + Logic::gates(1.5 * bits + 2.0 * sizes.clusters);
    ledger.working(Block::Registers, state, Signal::Control, Duty::each_change(sizes.clusters));
    let decoders = if sizes.is_fixed { 2.0 * sizes.nodes } else { sizes.largest_cluster };
    ledger.working(
        Block::Registers,
        Logic::gates(decoders * sizes.columns),
        Signal::Control,
        Duty::each_pass(sizes),
    );
}

/// Counts up to `count`, and the things that it has covered at `stride` each.
fn strided_counter(count: f64, stride: f64) -> Logic {
    let covered = if is_power_of_two(stride) { 0.0 } else { bits_for(count * stride - 1.0) };
    Logic::counter(index_bits(count) + covered).only_if(count > 1.0)
}

fn sequencing(sizes: &Sizes, ledger: &mut Ledger) {
    let design = sizes.design;
    let timer = |is_built: bool| Logic::counter(TIMER_BITS).only_if(is_built);
    let cascade = |delay: Picoseconds| timer(delay.0 > 0);
    let counts = Logic::counter(2.0 * CYCLE_COUNT_BITS) + Logic::reduction(2.0 * CYCLE_COUNT_BITS);
    let timers =
        timer(design.learn_clocks > 0) + cascade(design.vertical_delay) + cascade(design.horizontal_delay);
    ledger.idle(Block::Control, counts + timers);
    let stage = Logic::register(STAGE_BITS) + Logic::gates(STAGE_GATES + 3.0 * sizes.columns);
    ledger.working(Block::Control, stage, Signal::Control, Duty::EACH_CLOCK);
    let group = strided_counter(sizes.groups, sizes.columns);
    ledger.working(Block::Control, group, Signal::Control, Duty::each_pass(sizes));

    // Each column finds what is left of its sources and nodes, unless that is always the same.
    let left = |bits: f64, users: f64| Logic::adder(bits) + Logic::gates(users);
    let steps = strided_counter(sizes.steps, sizes.ports)
        + left(bits_for(sizes.sources), sizes.ports).only_if(sizes.steps > 1.0);
    ledger.working(Block::Control, steps * sizes.columns, Signal::Control, Duty::each_step(sizes));
    let passes = strided_counter(sizes.passes, sizes.width)
        + (left(sizes.place_bits, sizes.width) * 2.0).only_if(sizes.passes > 1.0)
        + Logic::register(1.0).only_if(sizes.holds_decision());
    ledger.working(Block::Control, passes * sizes.columns, Signal::Control, Duty::each_pass(sizes));
}

fn arbitration(sizes: &Sizes, ledger: &mut Ledger) {
    let design = sizes.design;
    let pairs = sizes.columns * (sizes.columns - 1.0) / 2.0;
    // Where the rivals are constants, only those that a column really has leave a gate.
    let rivals = match sizes.has_constant_rows() {
        true => Logic::reduction(pairs.min(sizes.columns * sizes.mean_neighbours() / 2.0)),
        false => Logic::gates(pairs),
    };
    let ripple = Logic::multiplexer(2.0, on_bits(sizes)) * (sizes.groups * (sizes.columns - 1.0));
    let logic = rivals.only_if(design.may_arbitrate)
        + ripple.only_if(design.may_ripple)
        + Logic::gates(sizes.columns).only_if(design.update == Update::Random);
    ledger.working(Block::Arbitration, logic, Signal::Control, Duty::each_change(sizes.columns));
}

/// Counts the words that a step asks for and that learning will write, and times their crossing.
fn bus(sizes: &Sizes, ledger: &mut Ledger) {
    let (design, bits) = (sizes.design, sizes.address_bits);
    let tally = Logic::adder_tree(sizes.ports, 1.0) * sizes.columns
        + Logic::adder_tree(sizes.columns, bits_for(sizes.ports));
    let limit = Logic::counter(bits) + Logic::comparator(bits) + Logic::multiplexer(3.0, bits);
    let logic = tally * 2.0
        + Logic::counter(bits)
        + Logic::multiplexer(3.0, bits)
        + Logic::counter(TIMER_BITS).only_if(design.latency.0 > 0)
        + limit.only_if(design.bus.is_some());
    ledger.working(Block::Control, logic, Signal::Control, Duty(Event::Clock, 0.5));
}
