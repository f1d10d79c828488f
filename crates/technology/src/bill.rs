//! What each block of a design costs.

use std::ops::{Index, IndexMut};

use crate::{Event, Quantity};

genet_csp::choice! {
    /// A part of a design. Reports use these words and sweeps store their order, so add to the end only.
    Block {
        Registers = "registers",
        /// The controller, the sequencer and the memory's bus.
        Control = "control",
        /// The tables of clusters and neighbours, and what works out addresses from them.
        Addressing = "addressing",
        WordBuffers = "word_buffers",
        Adders = "adders",
        Converters = "converters",
        Amplifiers = "amplifiers",
        Comparators = "comparators",
        /// Who may latch, and the path along which changes ripple.
        Arbitration = "arbitration",
        Learning = "learning",
        ConstraintNodes = "constraint_nodes",
        HeldSums = "held_sums",
        Cache = "cache",
        /// The SRAM on the chip, or a device beside it, which takes energy but none of the chip's area.
        WeightMemory = "weight_memory",
        /// The room between cells, the clock tree, and the wires that cross the die.
        Wires = "wires",
        Pads = "pads",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cost {
    pub area_um2: Quantity,
    /// Leakage and bias, which are paid whether the chip works or waits.
    pub static_mw: Quantity,
    prices: [Quantity; Event::ALL.len()],
}

impl Cost {
    /// What one such event takes in this block, without the static power.
    pub fn price_pj(&self, event: Event) -> Quantity {
        self.prices[event as usize]
    }

    /// Adds to the price of one such event.
    pub fn charge(&mut self, event: Event, pj: Quantity) {
        self.prices[event as usize] += pj;
    }
}

/// Each model adds to the blocks that it knows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bill([Cost; Block::ALL.len()]);

impl Bill {
    pub fn blocks(&self) -> impl Iterator<Item = (Block, &Cost)> {
        Block::ALL.iter().copied().zip(&self.0)
    }

    /// Takes off what the edges of a clock would cost.
    pub(crate) fn stop_clock(&mut self) {
        self.0.iter_mut().for_each(|cost| cost.prices[Event::Clock as usize] = Quantity::ZERO);
    }

    pub fn area_um2(&self) -> Quantity {
        self.0.iter().map(|cost| cost.area_um2).sum()
    }

    pub fn static_mw(&self) -> Quantity {
        self.0.iter().map(|cost| cost.static_mw).sum()
    }

    pub fn price_pj(&self, event: Event) -> Quantity {
        self.0.iter().map(|cost| cost.price_pj(event)).sum()
    }
}

impl Index<Block> for Bill {
    type Output = Cost;

    fn index(&self, block: Block) -> &Cost {
        &self.0[block as usize]
    }
}

impl IndexMut<Block> for Bill {
    fn index_mut(&mut self, block: Block) -> &mut Cost {
        &mut self.0[block as usize]
    }
}
