//! How many of each part a chip has.

use crate::refusal::refuse;
use crate::{AddressMap, Design, Network, Refusal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hardware {
    /// The summing amplifiers, each of which has a comparator channel of its own.
    pub amplifiers: u64,
    /// The ports of all the amplifiers, each of which has a converter of its own.
    pub amplifier_ports: u64,
    pub comparators: u64,
    pub comparator_channels: u64,
    /// Single-bit state registers: one for each node.
    pub registers: u64,
    pub constraint_nodes: u64,
    pub chips: u64,
    pub word_bits: u64,
    pub memory_words: u64,
    pub memory_bits: u64,
}

impl Hardware {
    pub(crate) fn count(
        network: &Network,
        design: &Design,
        addresses: &AddressMap,
        capacity_bits: Option<u64>,
    ) -> Result<Hardware, Refusal> {
        let Some(memory_bits) = addresses.words().checked_mul(design.word_bits()) else {
            return refuse(
                "chip.channels",
                "the memory has too many bits to count",
                "use fewer channels or rows",
            );
        };
        if let Some(capacity) = capacity_bits.filter(|&capacity| capacity < memory_bits) {
            return refuse(
                "memory.capacity_bits",
                format!("the problem needs {memory_bits} bits of weight memory, and there are {capacity}"),
                "raise the capacity, lower memory.weight_bits, or set chip.scan = \"neighbours\"",
            );
        }
        let amplifiers = u64::from(design.columns) * u64::from(design.width());
        Ok(Hardware {
            amplifiers,
            amplifier_ports: amplifiers * u64::from(design.ports),
            comparators: design.columns.into(),
            comparator_channels: amplifiers,
            registers: network.node_count().into(),
            constraint_nodes: network.constraint_count().into(),
            chips: u64::from(design.rows) * u64::from(design.chips_across),
            word_bits: design.word_bits(),
            memory_words: addresses.words(),
            memory_bits,
        })
    }
}
