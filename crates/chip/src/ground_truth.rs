//! What only the simulator knows: figures for the report that the chip never acts on.

use crate::components::ConstraintLayer;
use crate::ids::{ClusterId, PerCluster, PerConstraint};
use crate::{Chip, Network, Schedule};

/// How often an analogue chip differed from an ideal one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mistakes {
    /// Decisions with a winner that an ideal comparator could not have chosen. Each cluster decides once in
    /// each convergence cycle.
    pub wrong_decisions: u64,
    /// Decisions whose `no_violation` was wrong.
    pub wrong_flags: u64,
    /// How often the registers came to hold a true solution that the chip did not go on to signal.
    pub missed_solutions: u64,
}

/// What the engine saw as it evaluated clusters.
#[derive(Clone, Copy, Debug, Default)]
pub struct ComparatorReadings {
    /// The highest inhibition of any node.
    pub deepest: u64,
    pub wrong_decisions: u64,
    pub wrong_flags: u64,
}

#[derive(Clone, Debug)]
pub struct GroundTruth<'a> {
    pub changes: PerCluster<u64>,
    pub ripple: Option<Ripple<'a>>,
    pub violations: Option<TrueViolations<'a>>,
    /// Whether the engine keeps its [`ComparatorReadings`], for which it can skip fewer clusters.
    pub reads_comparators: bool,
}

impl<'a> GroundTruth<'a> {
    /// Following the true violations takes time, so it is done only if asked for, or for an analogue chip.
    pub fn new(chip: &'a Chip, on: &[u32], follow_violations: bool) -> GroundTruth<'a> {
        let (network, design) = (chip.network(), chip.design());
        GroundTruth {
            violations: (follow_violations || design.circuit.is_some())
                .then(|| TrueViolations::new(network, on, network.loosest_bound())),
            reads_comparators: true,
            ..GroundTruth::of_ripple(chip)
        }
    }

    /// Follows only the changes, which give the ripple depth.
    pub fn of_ripple(chip: &'a Chip) -> GroundTruth<'a> {
        GroundTruth {
            changes: PerCluster::filled(chip.network().cluster_count() as usize, 0),
            ripple: chip.ripples().then(|| Ripple::new(chip.schedule())),
            violations: None,
            reads_comparators: false,
        }
    }

    /// Follows a change, which `on` does not yet show.
    pub fn changed(&mut self, on: &[u32], cluster: ClusterId, to: u32, convergence_cycle: u64) {
        self.changes[cluster] += 1;
        if let Some(ripple) = &mut self.ripple {
            ripple.changed(cluster, convergence_cycle);
        }
        if let Some(violations) = &mut self.violations {
            violations.changed(on, cluster, to);
        }
    }
}

/// The longest chain of changes within one clock cycle, each in a cluster connected to the one before.
#[derive(Clone, Debug)]
pub struct Ripple<'a> {
    schedule: &'a Schedule,
    /// When each cluster and constraint node last took part in a chain, as (convergence cycle + 1, group),
    /// and that chain's length.
    clusters: PerCluster<((u64, u32), u32)>,
    constraints: PerConstraint<((u64, u32), u32)>,
    pub depth: u32,
}

impl<'a> Ripple<'a> {
    fn new(schedule: &'a Schedule) -> Ripple<'a> {
        let network = schedule.network();
        Ripple {
            schedule,
            clusters: PerCluster::filled(network.cluster_count() as usize, Default::default()),
            constraints: PerConstraint::filled(network.constraint_count() as usize, Default::default()),
            depth: 0,
        }
    }

    fn changed(&mut self, cluster: ClusterId, convergence_cycle: u64) {
        let network = self.schedule.network();
        let now = (convergence_cycle + 1, self.schedule.group_of(cluster));
        let earlier = network.neighbours(cluster).iter().take_while(|&&other| other < cluster);
        let fed = network.feeds(cluster).iter().map(|feed| self.constraints[feed.node]);
        let chains = earlier.map(|&other| self.clusters[other]).chain(fed);
        let depth = 1 + chains.map(|(when, depth)| if when == now { depth } else { 0 }).max().unwrap_or(0);
        self.clusters[cluster] = (now, depth);
        network.feeds(cluster).iter().for_each(|feed| self.constraints[feed.node] = (now, depth));
        self.depth = self.depth.max(depth);
    }
}

/// The violations of the state in the registers, whatever the comparators say.
#[derive(Clone, Debug)]
pub struct TrueViolations<'a> {
    network: &'a Network,
    layer: ConstraintLayer<'a>,
    connections: u64,
    /// How often the registers have come to hold a solution.
    pub solutions_entered: u64,
}

impl<'a> TrueViolations<'a> {
    pub fn new(network: &'a Network, on: &[u32], bound: i64) -> TrueViolations<'a> {
        let mut layer = ConstraintLayer::new(network);
        layer.set_bound(bound);
        layer.start(on);
        let ends: u64 =
            network.clusters().map(|cluster| clashes(network, on, cluster, on[cluster.index()])).sum();
        let mut violations = TrueViolations { network, layer, connections: ends / 2, solutions_entered: 0 };
        violations.latched();
        violations
    }

    pub fn set_bound(&mut self, bound: i64) {
        self.layer.set_bound(bound);
    }

    pub fn count(&self) -> u64 {
        self.connections + self.layer.violated().count() as u64
    }

    /// Notes that a clock cycle's changes are all made.
    pub fn latched(&mut self) {
        self.solutions_entered += u64::from(self.connections == 0 && self.layer.violated().next().is_none());
    }

    fn changed(&mut self, on: &[u32], cluster: ClusterId, to: u32) {
        self.connections += clashes(self.network, on, cluster, to);
        self.connections -= clashes(self.network, on, cluster, on[cluster.index()]);
        self.layer.switch(cluster, to, |_| ());
    }
}

/// How many nodes that are on are joined to this one.
fn clashes(network: &Network, on: &[u32], cluster: ClusterId, place: u32) -> u64 {
    let mut count = 0;
    network.for_each_joined(network.node(cluster, place), |other, _| {
        count += u64::from(network.is_on(on, other));
    });
    count
}
