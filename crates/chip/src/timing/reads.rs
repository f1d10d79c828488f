//! What one convergence cycle asks of the weight memory.
//!
//! The columns of a group move together: in each *slot*, every column that is not done takes its next step.

use std::collections::{BTreeMap, HashMap};
use std::ops::Add;

use crate::components::StaleSources;
use crate::ids::{ClusterId, PerCluster, PerConstraint};
use crate::{Design, Scan, Schedule, Source};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    pub words: u64,
    pub latencies: u64,
    pub bus_stalls: u64,
}

impl Add for Reads {
    type Output = Reads;

    #[inline(always)]
    fn add(self, other: Reads) -> Reads {
        Reads {
            words: self.words.saturating_add(other.words),
            latencies: self.latencies.saturating_add(other.latencies),
            bus_stalls: self.bus_stalls.saturating_add(other.bus_stalls),
        }
    }
}

/// The parts of a convergence cycle that are the same every time.
#[derive(Clone, Debug)]
pub struct CyclePlan {
    pub groups: u64,
    pub sum_clocks: u64,
    /// Slots in which some column ends a pass. Counted only where something costs time.
    pub pass_ends: u64,
    pub summations: u64,
    pub comparisons: u64,
    /// The reads of a convergence cycle that keeps no word on chip.
    pub full_reads: Reads,
    bus: MemoryBus,
    on_change: Option<OnChange>,
}

/// What it takes to work out the first group's reads anew for each convergence cycle.
#[derive(Clone, Debug)]
struct OnChange {
    later_groups: Reads,
    /// The first group's slots, with only the words of the clusters that share a column and so always read.
    slots: Vec<Slot>,
    /// How many resident clusters each source feeds.
    cluster_readers: PerCluster<u64>,
    constraint_readers: PerConstraint<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    words: u64,
    starts_pass: bool,
    ends_pass: bool,
}

/// How many of a group's clusters have each number of passes and sources, and whether they count as reading.
type GroupShape = BTreeMap<(u32, u32, bool), u64>;

#[derive(Clone, Copy, Debug)]
struct MemoryBus {
    bits: Option<u64>,
    word_bits: u64,
    pipelined: bool,
}

impl CyclePlan {
    pub fn new(schedule: &Schedule, design: &Design) -> CyclePlan {
        let network = schedule.network();
        let summations = |c| u64::from(network.size(c)) * u64::from(schedule.steps(schedule.sources(c)));
        let slowest = |group| schedule.group(group).map(|c| schedule.sum_clocks(ClusterId(c))).max();
        let mut plan = CyclePlan {
            groups: schedule.groups().into(),
            sum_clocks: (0..schedule.groups()).filter_map(slowest).sum(),
            pass_ends: 0,
            summations: network.clusters().map(summations).sum(),
            comparisons: network.node_count().into(),
            full_reads: Reads::default(),
            bus: MemoryBus {
                bits: design.bus_bits,
                word_bits: design.word_bits(),
                pipelined: design.pipelined,
            },
            on_change: None,
        };
        let free = design.memory_is_free() && design.cascades_are_free();
        let (mut known, mut later_groups) = (HashMap::new(), Reads::default());
        for group in 0..schedule.groups() {
            let (reads, pass_ends) = if free {
                let words = |c| u64::from(schedule.passes(c)) * u64::from(schedule.sources(c));
                (
                    Reads {
                        words: schedule.group(group).map(ClusterId).map(words).sum(),
                        ..Reads::default()
                    },
                    0,
                )
            } else {
                *known.entry(shape(schedule, group, |_| true)).or_insert_with_key(|shape| {
                    let ends = slots(schedule, shape).filter(|slot| slot.ends_pass).count();
                    (plan.bus.reads(slots(schedule, shape)), ends as u64)
                })
            };
            plan.pass_ends += pass_ends;
            plan.full_reads = plan.full_reads + reads;
            later_groups = if group == 0 { later_groups } else { later_groups + reads };
        }
        plan.on_change =
            (!schedule.residents().is_empty()).then(|| OnChange::new(schedule, design, later_groups));
        plan
    }

    /// The reads of a convergence cycle in which resident clusters read only from `stale` sources.
    #[inline(always)]
    pub fn reads(&self, schedule: &Schedule, stale: &StaleSources) -> Reads {
        let Some(on_change) = &self.on_change else { return self.full_reads };
        let first_group = if let [slot] = on_change.slots[..] {
            let again = stale.sources().map(|source| match source {
                Source::Cluster(cluster) => on_change.cluster_readers[cluster],
                Source::Constraint(node) => on_change.constraint_readers[node],
            });
            self.bus.reads([Slot { words: slot.words + again.sum::<u64>(), ..slot }])
        } else {
            self.bus.reads(on_change.slots_with(schedule, stale))
        };
        first_group + on_change.later_groups
    }
}

impl OnChange {
    fn new(schedule: &Schedule, design: &Design, later_groups: Reads) -> OnChange {
        let (network, residents) = (schedule.network(), schedule.residents());
        let among =
            |clusters: &[ClusterId]| clusters.iter().filter(|c| residents.contains(&c.0)).count() as u64;
        let readers = |source: ClusterId| match design.scan {
            Scan::All => residents.len() as u64 - among(&[source]),
            Scan::Neighbours => among(network.neighbours(source)),
        };
        OnChange {
            later_groups,
            slots: slots(schedule, &shape(schedule, 0, |cluster| !residents.contains(&cluster.0))).collect(),
            cluster_readers: network.clusters().map(readers).collect(),
            constraint_readers: network.constraint_nodes().map(|node| among(network.feeders(node))).collect(),
        }
    }

    fn slots_with(&self, schedule: &Schedule, stale: &StaleSources) -> Vec<Slot> {
        let mut slots = self.slots.clone();
        let sources: Vec<Source> = stale.sources().collect();
        for cluster in schedule.residents().map(ClusterId) {
            let steps = schedule.steps(schedule.sources(cluster)) as usize;
            let own = &mut slots[..schedule.passes(cluster) as usize * steps];
            for position in sources.iter().filter_map(|&source| schedule.position(cluster, source)) {
                let step = schedule.step_of(position) as usize;
                own.iter_mut().skip(step).step_by(steps).for_each(|slot| slot.words += 1);
            }
        }
        slots
    }
}

impl MemoryBus {
    #[inline(always)]
    fn reads(self, slots: impl IntoIterator<Item = Slot>) -> Reads {
        let (mut reads, mut primed) = (Reads::default(), false);
        for slot in slots {
            primed &= !slot.starts_pass;
            if slot.words > 0 {
                // The last transfer shares its clock cycle with the sum.
                let bus_stalls = self.bits.map_or(0, |bits| (slot.words * self.word_bits).div_ceil(bits) - 1);
                reads = reads + Reads { words: slot.words, latencies: u64::from(!primed), bus_stalls };
                primed = self.pipelined;
            }
        }
        reads
    }
}

fn shape(schedule: &Schedule, group: u32, reads: impl Fn(ClusterId) -> bool) -> GroupShape {
    let mut shape = GroupShape::new();
    for cluster in schedule.group(group).map(ClusterId) {
        *shape.entry((schedule.passes(cluster), schedule.sources(cluster), reads(cluster))).or_default() += 1;
    }
    shape
}

fn slots<'a>(schedule: &'a Schedule, shape: &'a GroupShape) -> impl Iterator<Item = Slot> + 'a {
    (0u64..).map_while(move |at| {
        let mut slot: Option<Slot> = None;
        for (&(passes, sources, reads), &clusters) in shape {
            let steps = u64::from(schedule.steps(sources));
            if at < u64::from(passes) * steps {
                let (slot, step) = (slot.get_or_insert_default(), at % steps);
                slot.words +=
                    u64::from(reads) * clusters * schedule.positions(sources, step as u32).len() as u64;
                slot.starts_pass |= step == 0;
                slot.ends_pass |= step == steps - 1;
            }
        }
        slot
    })
}
