//! A share of runs, such as the success rate.

use super::Grouping;
use super::interval::{self, Z};

/// Where nearly all runs end alike, they cannot show how much groups differ. This much variance is then
/// assumed to lie between the groups, fading as they do show it, so that the interval widens smoothly to
/// that of one run a group.
const UNSEEN_VARIANCE: f64 = 0.25;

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

    /// The share of runs that `hit`. Runs of one instance or one die count for as few independent ones as
    /// the spread between those groups shows.
    pub fn of(grouping: Grouping, hit: impl Fn(usize) -> bool) -> Share {
        let runs = grouping.runs();
        let share = Share::independent((0..runs).filter(|&run| hit(run)).count(), runs);
        let groups = grouping.group_means(|run| f64::from(u8::from(hit(run))));
        let joined = interval::joined(share.value(), groups.iter().map(|means| share.between(means)));
        Share { ci95: joined.map_or(share.ci95, |ends| ends.map(|end| end.clamp(0.0, 1.0))), ..share }
    }

    pub fn value(&self) -> f64 {
        self.hits as f64 / self.tries.max(1) as f64
    }

    fn between(&self, means: &[f64]) -> [f64; 2] {
        if means.len() >= self.tries {
            return self.ci95;
        }
        let (share, groups) = (self.value(), means.len() as f64);
        let spread: f64 = means.iter().map(|mean| (mean - share) * (mean - share)).sum();
        let widest = (groups - 1.0) * share * (1.0 - share);
        let unseen = UNSEEN_VARIANCE * libm::exp(-widest);
        let effective = groups * (widest + unseen) / (spread + unseen);
        // Estimating the spread costs Student's factor, but no group is worth less than one run.
        let penalty = Z / interval::student(means.len() - 1);
        interval::wilson(share, (effective * penalty * penalty).clamp(groups, self.tries as f64), Z)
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
        assert_eq!(Share::of(grouping, |run| run < 500).ci95, Share::independent(10, 20).ci95);
        assert_eq!(Share::of(grouping, |_| true).ci95, Share::independent(20, 20).ci95);
        assert!(Share::of(grouping, |run| run % 2 == 0).ci95[0] > 0.46);
    }
}
