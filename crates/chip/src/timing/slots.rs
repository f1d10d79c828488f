//! The columns of a group move together: in each *slot*, every column that is not done takes its next step.

use std::collections::BTreeMap;

use crate::ids::ClusterId;
use crate::{Schedule, effort};

#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub words: u64,
    pub starts_pass: bool,
    pub ends_pass: bool,
}

/// How many of a group's clusters have each number of passes and sources, and whether they count as reading.
pub type GroupShape = BTreeMap<(u32, u32, bool), u64>;

pub fn shape(schedule: &Schedule, group: u32, reads: impl Fn(ClusterId) -> bool) -> GroupShape {
    let mut shape = GroupShape::new();
    for cluster in schedule.group(group).map(ClusterId) {
        *shape.entry((schedule.passes(cluster), schedule.sources(cluster), reads(cluster))).or_default() += 1;
    }
    shape
}

/// A group's slots in order, each with how often it repeats. The slots between the first and the last steps
/// of passes are all alike, and one in which a pass starts or ends never repeats.
pub fn slots<'a>(schedule: &'a Schedule, shape: &'a GroupShape) -> impl Iterator<Item = (Slot, u64)> + 'a {
    let mut at = 0;
    std::iter::from_fn(move || {
        effort::note(shape.len());
        let (mut slot, mut repeats) = (Slot::default(), None);
        for (&(passes, sources, reads), &clusters) in shape {
            let steps = u64::from(schedule.steps(sources));
            if at < u64::from(passes) * steps {
                let step = at % steps;
                slot.words +=
                    u64::from(reads) * clusters * schedule.positions(sources, step as u32).len() as u64;
                slot.starts_pass |= step == 0;
                slot.ends_pass |= step == steps - 1;
                let alike = if step == 0 { 1 } else { (steps - 1 - step).max(1) };
                repeats = Some(alike.min(repeats.unwrap_or(u64::MAX)));
            }
        }
        at += repeats?;
        Some((slot, repeats?))
    })
}
