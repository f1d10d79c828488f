//! The first group's slots with `fetch = "on-change"`, where *resident* clusters read only from stale
//! sources.
//!
//! The work of finding them follows the stale sources and their readers, and never all pairs of clusters.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use super::slots::{Slot, shape, slots};
use crate::components::StaleSources;
use crate::ids::{ClusterId, PerCluster, PerConstraint};
use crate::{Scan, Schedule, Source, effort};

#[derive(Clone, Debug)]
pub struct OnChange {
    scan: Scan,
    /// The slots with only the words of the clusters that share a column, and so always read.
    slots: Vec<Slot>,
    /// How many resident clusters each source feeds.
    cluster_readers: PerCluster<u64>,
    constraint_readers: PerConstraint<u64>,
    /// The resident clusters in order, by how their steps fall into slots.
    residents: BTreeMap<Passes, Vec<ClusterId>>,
}

/// Where a cluster's passes lie among its group's slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Passes {
    count: usize,
    /// The slots from the start of one pass to that of the next, or 0 if there is only one pass.
    stride: usize,
}

impl Passes {
    fn of(schedule: &Schedule, cluster: ClusterId) -> Passes {
        let count = schedule.passes(cluster) as usize;
        Passes {
            count,
            stride: if count > 1 { schedule.steps(schedule.sources(cluster)) as usize } else { 0 },
        }
    }

    /// Has this many clusters read the source at `position`, once in each pass.
    fn add_readers(self, slots: &mut [Slot], schedule: &Schedule, position: u32, readers: usize) {
        effort::note(self.count);
        let step = schedule.step_of(position) as usize;
        (0..self.count).for_each(|pass| slots[pass * self.stride + step].words += readers as u64);
    }
}

impl OnChange {
    pub fn new(schedule: &Schedule, scan: Scan) -> OnChange {
        let (network, resident) = (schedule.network(), schedule.residents());
        let among =
            |clusters: &[ClusterId]| clusters.iter().filter(|c| resident.contains(&c.0)).count() as u64;
        let readers = |source: ClusterId| match scan {
            Scan::All => resident.len() as u64 - among(&[source]),
            Scan::Neighbours => among(network.neighbours(source)),
        };
        let mut residents = BTreeMap::<_, Vec<_>>::new();
        for cluster in resident.clone().map(ClusterId) {
            residents.entry(Passes::of(schedule, cluster)).or_default().push(cluster);
        }
        let shape = shape(schedule, 0, |cluster| !resident.contains(&cluster.0));
        OnChange {
            scan,
            slots: slots(schedule, &shape)
                .flat_map(|(slot, repeats)| repeat_n(slot, repeats as usize))
                .collect(),
            cluster_readers: network.clusters().map(readers).collect(),
            constraint_readers: network.constraint_nodes().map(|node| among(network.feeders(node))).collect(),
            residents,
        }
    }

    /// The group's slot if it has only one, which is quick to work out from the numbers of readers.
    #[inline(always)]
    pub fn only_slot(&self, stale: &StaleSources) -> Option<Slot> {
        let [slot] = self.slots[..] else { return None };
        let again = stale.sources().map(|source| match source {
            Source::Cluster(cluster) => self.cluster_readers[cluster],
            Source::Constraint(node) => self.constraint_readers[node],
        });
        Some(Slot { words: slot.words + again.sum::<u64>(), ..slot })
    }

    pub fn slots(&self, schedule: &Schedule, stale: &StaleSources) -> Vec<Slot> {
        let (network, resident) = (schedule.network(), schedule.residents());
        let mut slots = self.slots.clone();
        for source in stale.sources() {
            let readers = match (source, self.scan) {
                (Source::Constraint(node), _) => network.feeders(node),
                (Source::Cluster(cluster), Scan::Neighbours) => network.neighbours(cluster),
                (Source::Cluster(cluster), Scan::All) => {
                    self.add_all_residents(&mut slots, schedule, cluster);
                    continue;
                }
            };
            for &reader in readers.iter().filter(|reader| resident.contains(&reader.0)) {
                if let Some(position) = schedule.position(reader, source) {
                    Passes::of(schedule, reader).add_readers(&mut slots, schedule, position, 1);
                }
            }
        }
        slots
    }

    /// With `scan = "all"`, a source has one position for all the clusters before it and one for all after
    /// it.
    fn add_all_residents(&self, slots: &mut [Slot], schedule: &Schedule, source: ClusterId) {
        for (passes, clusters) in &self.residents {
            let before = &clusters[..clusters.partition_point(|&cluster| cluster < source)];
            let after = &clusters[clusters.partition_point(|&cluster| cluster <= source)..];
            for readers in [before, after] {
                if let Some(position) =
                    readers.first().and_then(|&first| schedule.position(first, Source::Cluster(source)))
                {
                    passes.add_readers(slots, schedule, position, readers.len());
                }
            }
        }
    }
}
