//! The units that digital circuits are counted in, for area and for delay.

use std::ops::{Add, Mul};

use super::DigitalFigures;
use crate::Quantity;

/// A count of each unit. `N` tells [`Logic`] from [`Depth`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counts<const N: usize>([f64; N]);

/// How much of a circuit there is.
pub type Logic = Counts<6>;
/// What a signal goes through.
pub type Depth = Counts<5>;

impl<const N: usize> Counts<N> {
    pub const NONE: Self = Counts([0.0; N]);

    fn of(unit: usize, count: f64) -> Self {
        Counts(std::array::from_fn(|at| if at == unit { count.max(0.0) } else { 0.0 }))
    }

    pub fn only_if(self, is_built: bool) -> Self {
        if is_built { self } else { Self::NONE }
    }

    fn times(self, figures: [Quantity; N]) -> Quantity {
        figures.into_iter().zip(self.0).map(|(figure, count)| figure * count).sum()
    }
}

impl<const N: usize> Add for Counts<N> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Counts(std::array::from_fn(|at| self.0[at] + other.0[at]))
    }
}

impl<const N: usize> Mul<f64> for Counts<N> {
    type Output = Self;

    fn mul(self, copies: f64) -> Self {
        Counts(self.0.map(|count| count * copies.max(0.0)))
    }
}

/// How often 1 must be doubled to reach `count`.
pub fn doublings(count: f64) -> f64 {
    libm::log2(count.max(1.0))
}

/// The bits that tell `count` things apart.
pub fn index_bits(count: f64) -> f64 {
    doublings(count).ceil()
}

/// The bits that hold any number up to `most`.
pub fn bits_for(most: f64) -> f64 {
    index_bits(most + 1.0)
}

pub fn is_power_of_two(count: f64) -> bool {
    libm::exp2(index_bits(count)) == count
}

impl Logic {
    pub fn flip_flops(bits: f64) -> Logic {
        Logic::of(0, bits)
    }

    pub fn adder(bits: f64) -> Logic {
        Logic::of(1, bits)
    }

    pub fn comparator(bits: f64) -> Logic {
        Logic::of(2, bits) + Logic::lookahead(bits)
    }

    /// What a carry needs to cross this many bits quickly. Four or fewer ripple.
    pub fn lookahead(bits: f64) -> Logic {
        Logic::gates(bits * doublings(bits / 4.0))
    }

    /// A choice among one is a wire.
    pub fn multiplexer(inputs: f64, bits: f64) -> Logic {
        Logic::of(3, (inputs - 1.0).max(0.0) * bits)
    }

    pub fn gates(count: f64) -> Logic {
        Logic::of(4, count)
    }

    pub fn constants(bits: f64) -> Logic {
        Logic::of(5, bits)
    }

    /// Flip-flops that keep their value until they are written.
    pub fn register(bits: f64) -> Logic {
        Logic::flip_flops(bits) + Logic::multiplexer(2.0, bits)
    }

    /// Half adders, which add a carry or a constant.
    pub fn incrementer(bits: f64) -> Logic {
        Logic::adder(bits / 2.0)
    }

    /// A register that can be cleared, and that adds a constant to itself.
    pub fn counter(bits: f64) -> Logic {
        Logic::flip_flops(bits) + Logic::incrementer(bits) + Logic::gates(bits)
    }

    /// A tree of full adders. Past the first level, synthesis spends about two more gates on each to gain time.
    pub fn adder_tree(operands: f64, bits: f64) -> Logic {
        Logic::adder((operands - 1.0).max(0.0) * bits)
            + Logic::gates((operands - 3.0).max(0.0) * bits * 2.0)
            + Logic::incrementer(doublings(operands))
            + Logic::lookahead(bits + doublings(operands)).only_if(operands > 1.0)
    }

    /// Whether two numbers are equal: an exclusive or for each bit, and a tree.
    pub fn equality(bits: f64) -> Logic {
        Logic::gates(2.5 * bits)
    }

    /// Whether all of some signals are 0, or all 1, in gates with up to four inputs.
    pub fn reduction(signals: f64) -> Logic {
        Logic::gates(signals / 2.0)
    }

    pub fn multiplier(bits: f64, other_bits: f64) -> Logic {
        Logic::gates(bits * other_bits) + Logic::adder((bits - 1.0) * other_bits)
    }

    /// Reads `taken` of some fields in a row, from any of them on.
    pub fn shifter(fields: f64, taken: f64, bits: f64) -> Logic {
        Logic::multiplexer(fields + (taken.min(fields) - 1.0).max(0.0) * doublings(fields), bits)
    }

    /// Divides by a constant, which is only wiring for a power of two.
    pub fn divider(bits: f64, divisor: f64) -> Logic {
        Logic::incrementer(bits * bits_for(divisor)).only_if(!is_power_of_two(divisor))
    }

    pub fn flip_flop_count(self) -> f64 {
        self.0[0]
    }

    pub fn area_um2(self, figures: &DigitalFigures) -> Quantity {
        self.times([
            figures.flip_flop_area,
            figures.adder_area,
            figures.comparator_area,
            figures.multiplexer_area,
            figures.gate_area,
            figures.constant_area,
        ])
    }
}

impl Depth {
    pub fn flip_flop() -> Depth {
        Depth::of(0, 1.0)
    }

    /// Full adders that take three operands to two, until two are left, and then the carry.
    pub fn sum(operands: f64, bits: f64) -> Depth {
        let levels = 1.0 + doublings(operands / 2.0) / doublings(1.5);
        (Depth::of(1, levels) + Depth::carry(bits)).only_if(operands > 1.0)
    }

    /// A carry that passes through each full adder in turn.
    pub fn ripple(bits: f64) -> Depth {
        Depth::of(1, bits)
    }

    pub fn carry(bits: f64) -> Depth {
        Depth::of(2, doublings(bits))
    }

    pub fn multiplexer(inputs: f64) -> Depth {
        Depth::of(3, doublings(inputs))
    }

    pub fn gates(count: f64) -> Depth {
        Depth::of(4, count)
    }

    /// A tree of buffers to this many gates, or of gates from this many signals.
    pub fn tree(leaves: f64) -> Depth {
        Depth::gates(doublings(leaves))
    }

    pub fn divider(bits: f64, divisor: f64) -> Depth {
        Depth::gates(2.0 * bits).only_if(!is_power_of_two(divisor))
    }

    pub fn delay_ns(self, figures: &DigitalFigures) -> Quantity {
        self.times([
            figures.flip_flop_delay,
            figures.adder_delay,
            figures.carry_delay,
            figures.multiplexer_delay,
            figures.gate_delay,
        ])
    }
}
