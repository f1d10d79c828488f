//! Which designs are worth building.

use std::collections::BTreeMap;

use super::{Row, Varied};
use crate::estimate::Estimate;

/// Whether a key sets the task or the technology, rather than the design. Rows that differ in one are not rivals.
pub fn is_circumstance(varied: &Varied) -> bool {
    let key = varied.key.as_str();
    ["problem.", "run.", "analogue.", "energy."].iter().any(|section| key.starts_with(section))
        || key == "timing.cycle_ns"
}

/// The sets of rivals, each as its rows' positions with their ports and mean time, smallest and then quickest first.
fn rivals(
    dimensions: &[Varied],
    rows: &[Row],
    fit: impl Fn(&Estimate) -> bool,
) -> Vec<Vec<(u64, f64, usize)>> {
    let mut sets: BTreeMap<Vec<usize>, Vec<_>> = BTreeMap::new();
    for (at, row) in rows.iter().enumerate() {
        if let Some(estimate) = row.estimate.as_ref().ok().filter(|estimate| fit(estimate)) {
            let shared = dimensions.iter().zip(&row.positions).filter(|(varied, _)| is_circumstance(varied));
            let time = estimate.clock_cycles.mean.known().unwrap_or(f64::INFINITY);
            let set = sets.entry(shared.map(|(_, &position)| position).collect()).or_default();
            set.push((estimate.build.amplifier_ports, time, at));
        }
    }
    sets.values_mut().for_each(|set| set.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))));
    sets.into_values().collect()
}

/// Whether any rivals differ in amplifier ports. If none do, there is no hardware to trade for time.
pub fn rivals_differ_in_size(dimensions: &[Varied], rows: &[Row]) -> bool {
    rivals(dimensions, rows, |_| true).iter().any(|set| set.iter().any(|rival| rival.0 != set[0].0))
}

/// Marks the rows that no rival matches on both mean time and amplifier ports while beating them on one.
/// A row whose mean is hidden has no claim.
pub fn mark_front(dimensions: &[Varied], rows: &mut [Row]) {
    for set in rivals(dimensions, rows, |estimate| estimate.clock_cycles.mean.known().is_some()) {
        let mut best = (0, f64::INFINITY);
        for (ports, time, at) in set {
            if time < best.1 || (ports, time) == best {
                (best, rows[at].on_front) = ((ports, time), true);
            }
        }
    }
}

/// Marks, among each set of rivals, the row with the fewest amplifier ports that meets the deadline often enough.
pub fn mark_smallest(dimensions: &[Varied], rows: &mut [Row]) {
    for set in rivals(dimensions, rows, |estimate| estimate.quick_enough) {
        rows[set[0].2].smallest = true;
    }
}
