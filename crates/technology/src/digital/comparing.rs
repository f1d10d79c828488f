//! A column's tournament for the lowest sum, and its choice among ties.

use super::ledger::{Duty, Ledger, Signal};
use super::logic::{Depth, Logic, doublings, index_bits};
use super::sizes::Sizes;
use crate::Block;

pub fn enter(sizes: &Sizes, ledger: &mut Ledger) {
    let (key, sums) = (sizes.key_bits(), Signal::Data(sizes.sum_bits));
    let decision = Logic::register(sizes.place_bits + 2.0).only_if(sizes.holds_decision());
    // Whatever compares, the winner's lane has to become a number.
    let encoder = Logic::gates(2.0 * sizes.width);
    ledger.working(
        Block::Registers,
        (decision + encoder) * sizes.columns,
        Signal::Control,
        Duty::each_pass(sizes),
    );
    if !sizes.is_digital {
        return;
    }
    // Nothing shields the tournament from the sums of a pass's earlier steps.
    let duty = if sizes.steps > 1.0 { Duty::each_step(sizes) } else { Duty::each_pass(sizes) };
    let duty = duty.thinned(if sizes.design.holds_sums() { 1.0 } else { sizes.moving_sums() });
    // The winner's sum is needed only by a later round, a later pass, or the search for ties.
    let passed_on = sizes.width - if sizes.passes > 1.0 || sizes.draws_ties() { 1.0 } else { 2.0 };
    let tournament = Logic::comparator(key) * (sizes.width - 1.0)
        + Logic::multiplexer(2.0, key) * passed_on
        + Logic::reduction(sizes.sum_bits + 2.0) * sizes.width
        + (Logic::equality(sizes.sum_bits) * sizes.width).only_if(sizes.draws_ties());
    ledger.working(Block::Comparators, tournament * sizes.columns, sums, duty);

    let lowest = Logic::multiplexer(2.0, sizes.sum_bits).only_if(sizes.draws_ties());
    let best = (Logic::register(key) + Logic::comparator(key) + lowest).only_if(sizes.passes > 1.0);
    ledger.working(Block::Registers, best * sizes.columns, sums, duty);
    if sizes.draws_ties() {
        // A tree counts the tied nodes, and a walk down it finds the one that is drawn.
        let places = sizes.largest_cluster;
        let draw = Logic::adder(places)
            + Logic::multiplexer(places, 1.0)
            + Logic::adder(sizes.place_bits * sizes.place_bits / 2.0);
        ledger.working(Block::Comparators, draw * sizes.columns, Signal::Control, duty);
        let tied = (Logic::register(places) + Logic::gates(places)).only_if(sizes.holds_decision());
        ledger.working(Block::Registers, tied * sizes.columns, Signal::Control, Duty::each_pass(sizes));
    }
}

pub fn depth(sizes: &Sizes) -> Depth {
    // The next round begins on the low bits while this one still chooses the high ones.
    let round = Depth::carry(sizes.key_bits() / 2.0) + Depth::multiplexer(2.0) + Depth::gates(2.0);
    // A round with byes is the quicker for them.
    let rounds =
        (index_bits(sizes.width) + doublings(sizes.width)) / 2.0 + f64::from(u8::from(sizes.passes > 1.0));
    // The count gains a bit on each level of its tree, and the walk down crosses them all again.
    let level = |bits: f64| Depth::ripple(bits.min(4.0)) + Depth::carry(bits / 4.0);
    let levels = (1..=sizes.place_bits as u32).fold(Depth::NONE, |sum, bits| sum + level(bits.into()));
    let draw = Depth::tree(sizes.sum_bits / 4.0) + levels * 2.0;
    (round * rounds + draw.only_if(sizes.draws_ties())).only_if(sizes.is_digital)
}
