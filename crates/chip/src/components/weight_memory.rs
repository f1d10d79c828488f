//! The off-chip weight memory, and what learning does to a weight.
//!
//! Only what has been learnt is stored: every other weight follows from the network.

use std::ops::Range;

use super::ConstraintLayer;
use crate::ids::{ClusterId, ConstraintId, NodeId, PerConstraint, PerNode, WeightId};
use crate::refusal::refuse;
use crate::{Network, Refusal, Settings, WeightSteps};

/// A weight is stored as its magnitude, a whole number of *counts*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WeightRule {
    /// The counts in one weight step, which is more than 1 only where the learning step is fractional.
    pub counts_per_step: u32,
    pub learning_counts: u32,
    pub limit: u32,
}

impl WeightRule {
    pub(crate) fn of(settings: &Settings) -> Result<WeightRule, Refusal> {
        let step = settings.analogue.as_ref().map_or(1.0, |analogue| analogue.learning_step);
        let whole = |parts: &u32| {
            let counts = step * f64::from(*parts);
            counts > 0.5 && (counts - counts.round()).abs() < 1e-6
        };
        match (1..=1024).find(whole).filter(|_| step <= 1024.0) {
            Some(counts_per_step) => Ok(WeightRule {
                counts_per_step,
                learning_counts: (step * f64::from(counts_per_step)).round() as u32,
                limit: u32::MAX >> (32 - settings.weight_bits),
            }),
            None => refuse(
                "analogue.learning_step",
                format!("{step} is not a fraction of at most 1024 with a denominator of at most 1024"),
                "use a step such as 0.5, 0.25 or 0.1",
            ),
        }
    }

    #[inline(always)]
    pub fn initial(&self, cost: u32) -> u32 {
        cost * self.counts_per_step
    }

    #[inline(always)]
    pub fn learn(&self, weight: WeightId, before: u32, cost: u32) -> Learnt {
        let after = before.saturating_add(cost.saturating_mul(self.learning_counts)).min(self.limit);
        Learnt { weight, before, after, first: before == self.initial(cost) && after > before }
    }

    /// A stored magnitude, or a sum of them, as the signed number that it stands for.
    pub fn steps(&self, counts: u64) -> WeightSteps {
        WeightSteps { counts, counts_per_step: self.counts_per_step }
    }
}

/// What one learning cycle did to one weight. Magnitudes are in counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Learnt {
    pub weight: WeightId,
    pub before: u32,
    /// The new magnitude, which equals `before` if the weight is saturated.
    pub after: u32,
    /// Whether the weight left its initial value.
    pub first: bool,
}

/// How many weights learning would change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Violations {
    pub connections: u64,
    pub constraint_nodes: u64,
}

impl Violations {
    pub fn total(self) -> u64 {
        self.connections + self.constraint_nodes
    }

    /// The violation of this one weight.
    #[inline(always)]
    pub fn of(weight: WeightId) -> Violations {
        match weight {
            WeightId::Connection(..) => Violations { connections: 1, constraint_nodes: 0 },
            WeightId::Constraint(_) => Violations { connections: 0, constraint_nodes: 1 },
        }
    }

    /// The words of memory that hold these weights. A connection's weight is stored twice, once for each end.
    #[inline(always)]
    pub fn words(self) -> u64 {
        2 * self.connections + self.constraint_nodes
    }
}

#[derive(Clone, Debug)]
pub struct WeightMemory<'a> {
    network: &'a Network,
    rule: WeightRule,
    /// Each node's list in `gains`. The first list stays empty, for nodes that have learnt nothing.
    list_of: PerNode<u32>,
    /// What learning has added to a node's connections, ordered by the node at the other end.
    gains: Vec<Vec<(NodeId, u32)>>,
    /// The node of each list after the first. Lists beyond them are spare.
    owners: Vec<NodeId>,
    constraints: PerConstraint<u32>,
    /// The weights to learn next, in order, with their costs.
    violated: Vec<(WeightId, u32)>,
    /// Scratch space for `find_violations`: the nodes to look at, and a mark on those already looked at.
    suspects: Vec<NodeId>,
    lit: PerNode<bool>,
}

impl<'a> WeightMemory<'a> {
    pub fn new(network: &'a Network, rule: WeightRule) -> WeightMemory<'a> {
        let mut memory = WeightMemory {
            network,
            rule,
            list_of: PerNode::filled(network.node_count() as usize, 0),
            gains: vec![Vec::new()],
            owners: Vec::new(),
            constraints: PerConstraint::filled(network.constraint_count() as usize, 0),
            violated: Vec::new(),
            suspects: Vec::new(),
            lit: PerNode::filled(network.node_count() as usize, false),
        };
        memory.restore();
        memory
    }

    /// Undoes all learning.
    pub fn restore(&mut self) {
        for (owner, list) in self.owners.drain(..).zip(&mut self.gains[1..]) {
            self.list_of[owner] = 0;
            list.clear();
        }
        for node in self.network.constraint_nodes() {
            self.constraints[node] = self.rule.initial(self.network.wiring(node).cost);
        }
    }

    /// Reads a word: tells the weights from a node to some nodes of one other cluster, unless they are 0.
    #[inline]
    pub fn read(&self, from: NodeId, to: Range<u32>, mut tell: impl FnMut(NodeId, u32)) {
        self.network.for_each_joined_in(from, to, |node, cost| tell(node, self.weight(from, node, cost)));
    }

    /// Calls `tell` with each node that `from` is joined to, and that connection's weight.
    #[inline]
    pub fn for_each_weight(&self, from: NodeId, mut tell: impl FnMut(NodeId, u32)) {
        self.network.for_each_joined(from, |node, cost| tell(node, self.weight(from, node, cost)));
    }

    /// A quicker [`WeightMemory::for_each_weight`], which tells a weight's initial value and what it has
    /// learnt in two calls.
    #[inline(always)]
    pub fn for_each_part(&self, from: NodeId, mut tell: impl FnMut(NodeId, u32)) {
        self.network.for_each_joined(from, |node, cost| tell(node, self.rule.initial(cost)));
        self.gains_of(from).iter().for_each(|&(node, gain)| tell(node, gain));
    }

    #[inline]
    pub fn constraint_weight(&self, node: ConstraintId) -> u32 {
        self.constraints[node]
    }

    /// Lists what learning would change. `suspects` includes every cluster with a violated connection, in
    /// order.
    pub fn find_violations(
        &mut self,
        on: &[u32],
        suspects: impl Iterator<Item = ClusterId>,
        layer: &ConstraintLayer,
    ) -> Violations {
        let network = self.network;
        self.violated.clear();
        self.suspects.clear();
        self.suspects.extend(suspects.map(|cluster| network.node(cluster, on[cluster.index()])));
        let lit: &mut [bool] = &mut self.lit;
        // Each connection is found once, from its lower end.
        for &node in self.suspects.iter().rev() {
            network.for_each_joined_later(node, |other, cost| {
                if lit[other.index()] {
                    self.violated.push((WeightId::Connection(node, other), cost));
                }
            });
            lit[node.index()] = true;
        }
        self.suspects.iter().for_each(|node| lit[node.index()] = false);
        self.violated.sort_unstable();
        let connections = self.violated.len() as u64;
        self.violated
            .extend(layer.violated().map(|node| (WeightId::Constraint(node), network.wiring(node).cost)));
        Violations { connections, constraint_nodes: self.violated.len() as u64 - connections }
    }

    /// The weights that [`WeightMemory::find_violations`] last found.
    pub fn violated(&self) -> impl ExactSizeIterator<Item = WeightId> + '_ {
        self.violated.iter().map(|violated| violated.0)
    }

    /// Strengthens the weights that [`WeightMemory::find_violations`] last found.
    pub fn learn(&mut self, mut tell: impl FnMut(Learnt)) {
        for at in 0..self.violated.len() {
            let (weight, cost) = self.violated[at];
            let before = match weight {
                WeightId::Connection(a, b) => self.weight(a, b, cost),
                WeightId::Constraint(node) => self.constraints[node],
            };
            let learnt = self.rule.learn(weight, before, cost);
            match weight {
                WeightId::Connection(a, b) => self.strengthen(a, b, learnt.after - before),
                WeightId::Constraint(node) => self.constraints[node] = learnt.after,
            }
            tell(learnt);
        }
    }

    /// Adds to both copies of a connection's weight.
    pub fn strengthen(&mut self, a: NodeId, b: NodeId, gain: u32) {
        for (from, to) in [(a, b), (b, a)] {
            if self.list_of[from] == 0 {
                self.owners.push(from);
                self.list_of[from] = self.owners.len() as u32;
                self.gains.resize_with(self.gains.len().max(self.owners.len() + 1), Vec::new);
            }
            let list = &mut self.gains[self.list_of[from] as usize];
            match list.binary_search_by_key(&to, |entry| entry.0) {
                Ok(at) => list[at].1 += gain,
                Err(at) => list.insert(at, (to, gain)),
            }
        }
    }

    #[inline(always)]
    fn gains_of(&self, node: NodeId) -> &[(NodeId, u32)] {
        &self.gains[self.list_of[node] as usize]
    }

    #[inline(always)]
    fn weight(&self, from: NodeId, to: NodeId, cost: u32) -> u32 {
        let gains = self.gains_of(from);
        self.rule.initial(cost) + gains.binary_search_by_key(&to, |entry| entry.0).map_or(0, |at| gains[at].1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Analogue;
    use crate::testing::{colouring, network};

    fn weights(memory: &WeightMemory, from: u32, to: Range<u32>) -> Vec<(u32, u32)> {
        let mut told = Vec::new();
        memory.read(NodeId(from), to, |node, weight| told.push((node.0, weight)));
        told
    }

    #[test]
    fn learning_changes_both_copies_until_they_saturate_and_a_restart_undoes_it() {
        let network = network(&colouring(2, 2, &[(0, 1)]));
        let rule = WeightRule::of(&Settings { weight_bits: 2, ..Settings::default() }).unwrap();
        let mut memory = WeightMemory::new(&network, rule);
        let found = memory.find_violations(&[1, 1], network.clusters(), &ConstraintLayer::new(&network));
        assert_eq!((found.total(), found.words()), (1, 2));

        let mut history = Vec::new();
        (0..3).for_each(|_| memory.learn(|learnt| history.push((learnt.before, learnt.after, learnt.first))));
        assert_eq!(history, [(1, 2, true), (2, 3, false), (3, 3, false)]);
        assert_eq!((weights(&memory, 1, 2..4), weights(&memory, 3, 0..2)), (vec![(3, 3)], vec![(1, 3)]));
        assert_eq!(weights(&memory, 0, 2..4), [(2, 1)]);

        memory.restore();
        assert_eq!(weights(&memory, 1, 2..4), [(3, 1)]);
    }

    #[test]
    fn a_fractional_step_is_counted_in_whole_parts() {
        let rule = |learning_step| {
            let analogue = Some(Analogue { learning_step, ..Analogue::default() });
            WeightRule::of(&Settings { analogue, ..Settings::default() })
                .map(|rule| (rule.learning_counts, rule.counts_per_step))
        };
        assert_eq!([1.0, 0.25, 0.3, 2.0].map(|step| rule(step).unwrap()), [(1, 1), (1, 4), (3, 10), (2, 1)]);
        assert!(
            [0.0, -1.0, 1e-9, 0.123_456_7, f64::NAN, f64::INFINITY].iter().all(|&step| rule(step).is_err())
        );
    }
}
