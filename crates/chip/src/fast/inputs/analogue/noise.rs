//! Bounds on a convergence cycle's noise. A deviate keeps the order of its random bits, so their top byte, its *rank*, bounds it.
//! Most decisions follow from the bounds, and need no quantile.

use crate::analogue::{Circuit, Die, normal};
use crate::fast::inputs::vector::draw_ranks;
use crate::ids::{NodeId, PerNode};

const RANKS: usize = 256;
/// The approximate quantile keeps its order only to within far less than this many σ.
const DISORDER: f64 = 1e-6;
/// The share of the hysteresis that the rivals' noise may use up in a cluster that rests. The rest is for the node that is on.
const RIVALS_SHARE: f64 = 0.55;

pub struct NoiseBounds {
    /// The least and the most noise at each rank, in weight steps.
    bounds: Box<[[f64; 2]; RANKS]>,
    /// A node of a higher rank than this is *loud*.
    highest_quiet: u8,
    ranks: PerNode<u8>,
}

impl NoiseBounds {
    /// `None` without noise.
    pub fn of(circuit: &Circuit, nodes: u32) -> Option<NoiseBounds> {
        let sigma = Some(circuit.analogue.noise).filter(|&sigma| sigma > 0.0)?;
        let bounds = Box::new(std::array::from_fn(|rank| {
            let lowest = (rank as u64) << 56;
            [sigma * (normal(lowest) - DISORDER), sigma * (normal(lowest | u64::MAX >> 8) + DISORDER)]
        }));
        let quiet = bounds.partition_point(|&[_, most]| most <= RIVALS_SHARE * circuit.margins.hysteresis);
        let highest_quiet = (quiet.max(RANKS / 2) - 1) as u8;
        Some(NoiseBounds { bounds, highest_quiet, ranks: PerNode::filled(nodes as usize, 0) })
    }

    pub fn draw(&mut self, die: &Die, convergence_cycle: u64) {
        draw_ranks(die.noise_draws(), convergence_cycle, &mut self.ranks);
    }

    #[inline(always)]
    pub fn rank(&self, node: NodeId) -> u8 {
        self.ranks[node]
    }

    /// The least and the most noise that a node has in this convergence cycle.
    #[inline(always)]
    pub fn at(&self, node: NodeId) -> [f64; 2] {
        self.bounds[usize::from(self.ranks[node])]
    }

    /// The most noise of a node that is not loud.
    pub fn most_while_quiet(&self) -> f64 {
        self.bounds[usize::from(self.highest_quiet)][1]
    }

    /// The lowest rank whose least noise passes a test, which any more noise must pass too. It is 256 if none does.
    #[inline]
    pub fn lowest_rank(&self, passes: impl Fn(f64) -> bool) -> u16 {
        self.bounds.partition_point(|&[least, _]| !passes(least)) as u16
    }

    #[inline]
    pub fn for_each_loud(&self, mut visit: impl FnMut(NodeId)) {
        for (first, ranks) in (0..).step_by(16).zip(self.ranks.chunks(16)) {
            if ranks.iter().fold(0, |highest, &rank| rank.max(highest)) > self.highest_quiet {
                let loud = (first..).zip(ranks).filter(|it| *it.1 > self.highest_quiet);
                loud.for_each(|(node, _)| visit(NodeId(node)));
            }
        }
    }
}
