//! A share of runs, such as the success rate.

use super::interval::{self, Z};
use super::{Grouping, gaffke};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    pub hits: usize,
    pub tries: usize,
    pub ci95: [f64; 2],
}

impl Share {
    /// The share of independent tries, with Wilson's interval.
    pub fn independent(hits: usize, tries: usize) -> Share {
        let ci95 = match tries {
            0 => [0.0, 1.0],
            _ => interval::wilson(hits as f64 / tries as f64, tries as f64, Z),
        };
        Share { hits, tries, ci95 }
    }

    /// The share of instances or dies that pass a test, with the exact interval of Clopper and Pearson.
    /// Wilson's is too hopeful where only a few fail.
    pub fn of_groups(hits: usize, tries: usize) -> Share {
        Share {
            hits,
            tries,
            ci95: gaffke::of_shares([(1.0, hits as f64), (0.0, (tries - hits) as f64)].into_iter()),
        }
    }

    /// The share of runs that `hit`. Over several instances or dies, the interval allows for how they differ,
    /// and for dead or flawless ones that the sample lacks.
    pub fn of(grouping: Grouping, hit: impl Fn(usize) -> bool) -> Share {
        let trials = grouping.trials.max(1);
        let hits = (0..grouping.runs())
            .step_by(trials)
            .map(|first| (first..first + trials).filter(|&run| hit(run)).count());
        Share::of_counts(grouping, &hits.collect::<Vec<_>>())
    }

    /// As [`Share::of`], from the hits among each instance's trials on each die, in order of run.
    pub fn of_counts(grouping: Grouping, hits: &[usize]) -> Share {
        let share = Share::independent(hits.iter().sum(), grouping.runs());
        let groups = grouping.means_of_totals(|first| hits[first / grouping.trials] as f64);
        let between = groups.iter().map(|means| gaffke::of_shares(means.iter().map(|&mean| (mean, 1.0))));
        let joined = interval::joined(share.value(), between);
        Share { ci95: joined.map_or(share.ci95, |ends| ends.map(|end| end.clamp(0.0, 1.0))), ..share }
    }

    pub fn value(&self) -> f64 {
        self.hits as f64 / self.tries.max(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn none_and_all_leave_room_for_doubt() {
        let edge = Z * Z / (100.0 + Z * Z);
        let [none, all] = [0, 100].map(|hits| Share::independent(hits, 100).ci95);
        assert!(none[0] == 0.0 && (none[1] - edge).abs() < 1e-12);
        assert!(all[1] == 1.0 && (all[0] - (1.0 - edge)).abs() < 1e-12);
    }

    #[test]
    fn problems_that_decide_their_runs_count_once_each() {
        let grouping = Grouping::by_instance(20, 50);
        for good in [0, 10, 19, 20] {
            let (by_run, by_group) = (Share::of(grouping, |run| run < 50 * good), Share::of_groups(good, 20));
            assert!((0..2).all(|end| (by_run.ci95[end] - by_group.ci95[end]).abs() < 1e-9), "{good}");
        }
    }

    #[test]
    fn problems_that_look_alike_leave_room_for_a_dead_one() {
        let grouping = Grouping::by_instance(20, 50);
        let low = Share::of(grouping, |run| run % 2 == 0).ci95[0];
        assert!((low - 0.5 * Share::of_groups(20, 20).ci95[0]).abs() < 1e-9);
    }
}
