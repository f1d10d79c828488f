//! Amplifiers that lag, side by side so that one instruction moves eight of them.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, mask64x8, u64x8};

use super::lanes::zip;
use crate::analogue::Channel;
use crate::components::{Margins, Transfer};
use crate::fast::inputs::SparseInputs;
use crate::ids::ClusterId;

pub const OCTET: usize = 8;

/// Eight physical amplifiers, with the offsets of the channels that they drive.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Octet {
    gain: [f64; OCTET],
    offset: [f64; OCTET],
    unsettled: [f64; OCTET],
    carried: [f64; OCTET],
    comparator_offset: [f64; OCTET],
    output: [f64; OCTET],
}

pub struct Amplifiers {
    level: Level,
    octets: Vec<Octet>,
    rails: (f64, f64),
}

impl Amplifiers {
    pub fn new(level: Level, octets: usize, rails: (f64, f64)) -> Amplifiers {
        Amplifiers { level, octets: vec![Octet::default(); octets], rails }
    }

    /// Gives one amplifier its figures, and an output of 0.
    #[inline]
    pub fn install(&mut self, at: usize, channel: &Channel) {
        let (it, lane, transfer) = (&mut self.octets[at / OCTET], at % OCTET, &channel.amplifier);
        (it.gain[lane], it.offset[lane]) = (transfer.gain, transfer.offset);
        (it.unsettled[lane], it.carried[lane]) = (transfer.unsettled, transfer.carried);
        (it.comparator_offset[lane], it.output[lane]) = (channel.comparator_offset, 0.0);
    }

    /// What the channel of one amplifier sees, without noise.
    #[inline(always)]
    pub fn level(&self, at: usize) -> f64 {
        let (it, lane) = (&self.octets[at / OCTET], at % OCTET);
        it.output[lane] + it.comparator_offset[lane]
    }

    /// Takes a clock cycle of one amplifier, and says whether its output has moved.
    #[inline(always)]
    pub fn step(&mut self, at: usize, holds_sum: bool, inflow: f64) -> bool {
        let (it, lane) = (&mut self.octets[at / OCTET], at % OCTET);
        let (gain, offset, unsettled, carried) = (it.gain[lane], it.offset[lane], it.unsettled[lane], it.carried[lane]);
        let (transfer, before) = (Transfer { gain, offset, rails: self.rails, unsettled, carried }, it.output[lane]);
        it.output[lane] = transfer.after_step(before, holds_sum.then_some(before), inflow);
        it.output[lane] != before
    }

    /// Sums for these clusters in turn, each in one clock cycle on the amplifiers that `wiring` gives it, until one does not keep
    /// its node. Without `margins` none keeps it. Gives that cluster, and whether any before it signalled a violation.
    pub fn sum_while_keeping(
        &mut self,
        clusters: Range<u32>,
        wiring: &[Range<u32>],
        sums: &mut SparseInputs,
        margins: Option<Margins<f64>>,
    ) -> (Option<ClusterId>, bool) {
        let (octets, rails, mut any_violation): (&mut [Octet], _, _) = (&mut self.octets, self.rails, false);
        dispatch!(self.level, simd => {
            for (cluster, used) in zip(clusters.clone(), &wiring[clusters.start as usize..]) {
                let (cluster, first, size) = (ClusterId(cluster), used.start as usize / OCTET, used.len());
                let (on, octets) = (sums.on[cluster] as usize, &mut octets[first..first + size.div_ceil(OCTET)]);
                let (inflows, mut highest) = (sums.padded_inhibitions(cluster).as_chunks().0, f64x8::splat(simd, f64::MIN));
                for (nth, (octet, inflow)) in zip(0.., zip(&mut *octets, inflows)) {
                    let is_used = u64x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7]).simd_lt((size - nth * OCTET) as u64);
                    highest = is_used.select(highest.max(octet.first_step(simd, rails, inflow, is_used)), highest);
                }
                let own = octets[on / OCTET].output[on % OCTET] + octets[on / OCTET].comparator_offset[on % OCTET];
                match margins {
                    Some(margins) if !highest.simd_gt(own + margins.hysteresis).any_true() => any_violation |= !margins.no_violation(own),
                    _ => return (Some(cluster), any_violation),
                }
            }
            (None, any_violation)
        })
    }
}

impl Octet {
    /// [`Transfer::after_step`] with no sum held, for the amplifiers that are used. Gives what the channels then see.
    #[inline(always)]
    fn first_step<S: Simd>(&mut self, simd: S, rails: (f64, f64), inflow: &[u64; OCTET], is_used: mask64x8<S>) -> f64x8<S> {
        let inflow: f64x8<S> = u64x8::from_slice(simd, inflow).to_float();
        let output = f64x8::from_slice(simd, &self.output);
        let target = f64x8::from_slice(simd, &self.offset) - f64x8::from_slice(simd, &self.gain) * inflow;
        let settled = (target + (output - target) * f64x8::from_slice(simd, &self.unsettled)).max(rails.0).min(rails.1);
        is_used.select(settled, output).store_slice(&mut self.output);
        settled + f64x8::from_slice(simd, &self.comparator_offset)
    }
}
