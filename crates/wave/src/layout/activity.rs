//! What the clusters and the weights did in the clock cycles that a layout opens on.

use std::collections::{HashMap, VecDeque};

use genet_chip::{ClusterId, Learnt, SteppedEngine, WeightId};

/// The changes and the learning of the latest clock cycles, each with its clock cycle. They are counted only
/// at the end, because a dump that is cut short moves the view back to where it stops.
#[derive(Default)]
pub struct RecentEvents {
    changes: VecDeque<(u64, ClusterId)>,
    learnt: VecDeque<(u64, Learnt)>,
}

#[derive(Clone, Copy, Default)]
pub struct ClusterActivity {
    pub changes: u64,
    /// The clock cycle of its latest change.
    pub last_change: Option<u64>,
}

#[derive(Clone, Copy, Default)]
pub struct WeightActivity {
    pub times_learnt: u64,
    /// How many of those times it was already at its limit.
    pub saturations: u64,
}

#[derive(Default)]
pub struct Activity {
    clusters: HashMap<ClusterId, ClusterActivity>,
    weights: HashMap<WeightId, WeightActivity>,
}

impl RecentEvents {
    /// Adds the events of the clock cycle that `engine` has just ticked, and forgets those before `oldest`.
    #[inline]
    pub fn record(&mut self, clock: u64, engine: &SteppedEngine, oldest: u64) {
        while self.changes.pop_front_if(|change| change.0 < oldest).is_some() {}
        while self.learnt.pop_front_if(|learnt| learnt.0 < oldest).is_some() {}
        engine.latched().iter().for_each(|&cluster| self.changes.push_back((clock, cluster)));
        engine.learnt().unwrap_or_default().iter().for_each(|&learnt| self.learnt.push_back((clock, learnt)));
    }

    pub fn count(&self) -> Activity {
        let mut activity = Activity::default();
        for &(clock, cluster) in &self.changes {
            let cluster = activity.clusters.entry(cluster).or_default();
            cluster.changes += 1;
            cluster.last_change = Some(clock);
        }
        for (_, learnt) in &self.learnt {
            let weight = activity.weights.entry(learnt.weight).or_default();
            weight.times_learnt += 1;
            weight.saturations += u64::from(learnt.after == learnt.before);
        }
        activity
    }
}

impl Activity {
    pub fn cluster(&self, cluster: ClusterId) -> ClusterActivity {
        self.clusters.get(&cluster).copied().unwrap_or_default()
    }

    pub fn weight(&self, weight: WeightId) -> WeightActivity {
        self.weights.get(&weight).copied().unwrap_or_default()
    }
}
