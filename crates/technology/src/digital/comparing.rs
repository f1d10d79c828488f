//! A column's tournament for the lowest sum, and its choice among ties.

use super::ledger::{Duty, Ledger, Signal};
use super::logic::{Depth, Logic, index_bits};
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
    let key = sizes.key_bits();
    let round = Depth::carry(key) + Depth::tree(key) + Depth::multiplexer(2.0);
    let rounds = index_bits(sizes.width) + f64::from(u8::from(sizes.passes > 1.0));
    let draw = Depth::tree(sizes.width * sizes.sum_bits)
        + (Depth::sum(2.0, 1.0) + Depth::carry(sizes.place_bits) + Depth::multiplexer(2.0))
            * sizes.place_bits;
    (round * rounds + draw.only_if(sizes.draws_ties())).only_if(sizes.is_digital)
}
