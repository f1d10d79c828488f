//! The mean and the percentiles of censored runs.

use super::{Grouping, gaffke, interval};

/// Times have no highest value, so an instance or die that the sample lacks is taken to be as many times slower
/// than the slowest as that is than the mean, within these limits.
const UNSEEN_SLOWDOWN: [f64; 2] = [2.0, 3.0];

/// A figure, or a lower bound on it where runs that found nothing hide it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Known(f64),
    AtLeast(f64),
}

impl Measure {
    pub fn known(self) -> Option<f64> {
        match self {
            Measure::Known(value) => Some(value),
            Measure::AtLeast(_) => None,
        }
    }

    /// The figure or its lower bound.
    pub fn bound(self) -> f64 {
        let (Measure::Known(value) | Measure::AtLeast(value)) = self;
        value
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Measure {
        match self {
            Measure::Known(value) => Measure::Known(change(value)),
            Measure::AtLeast(value) => Measure::AtLeast(change(value)),
        }
    }

    /// Words the figure or its bound for people, with `words` to format the number.
    pub fn show(self, words: impl Fn(f64) -> String) -> String {
        match self {
            Measure::Known(value) => words(value),
            Measure::AtLeast(value) => format!("at least {}", words(value)),
        }
    }
}

/// The mean and percentiles of some runs. Percentiles are by nearest rank, and failed runs rank last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    pub mean: Measure,
    /// The 95% interval of the mean. There is none if failures hide the mean, or if there is only one run.
    pub mean_ci95: Option<[f64; 2]>,
    pub median: Measure,
    pub p90: Measure,
    pub p99: Measure,
}

impl Summary {
    /// `length` gives how long each run lasted, and `solved` whether it ended with a solution.
    pub fn of(grouping: Grouping, length: impl Fn(usize) -> f64, solved: impl Fn(usize) -> bool) -> Summary {
        let runs = grouping.runs();
        let mut lengths: Vec<f64> = (0..runs).map(length).collect();
        let mean = lengths.iter().sum::<f64>() / runs.max(1) as f64;
        let successes = (0..runs).filter(|&run| solved(run)).count();
        let (mean, mean_ci95) = if successes == runs && runs > 0 {
            (Measure::Known(mean), mean_interval(grouping, &lengths, mean))
        } else {
            let longest = (0..runs).filter(|&run| solved(run)).map(|run| lengths[run]).fold(0.0, f64::max);
            for run in (0..runs).filter(|&run| !solved(run)) {
                lengths[run] = lengths[run].max(longest);
            }
            (Measure::AtLeast(mean), None)
        };
        let [median, p90, p99] = [50, 90, 99].map(|percent| match (runs * percent).div_ceil(100) {
            0 => Measure::AtLeast(0.0),
            rank => {
                let value = *lengths.select_nth_unstable_by(rank - 1, f64::total_cmp).1;
                if rank <= successes { Measure::Known(value) } else { Measure::AtLeast(value) }
            }
        });
        Summary { mean, mean_ci95, median, p90, p99 }
    }

    /// Converts every figure to another unit.
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Summary {
        let [mean, median, p90, p99] = [self.mean, self.median, self.p90, self.p99].map(|m| m.map(&change));
        Summary { mean, mean_ci95: self.mean_ci95.map(|ends| ends.map(&change)), median, p90, p99 }
    }
}

fn mean_interval(grouping: Grouping, lengths: &[f64], mean: f64) -> Option<[f64; 2]> {
    let groups = grouping.group_means(|run| lengths[run]);
    let between = interval::joined(mean, groups.iter().filter_map(|means| between_groups(means, mean)));
    let [low, high] = between.or_else(|| interval::of_mean(lengths))?;
    Some([low.min(mean).max(0.0), high.max(mean)])
}

/// Student's interval is too hopeful when the sample happens to hold few of the slow groups, so the upper end
/// is at least Gaffke's bound.
fn between_groups(means: &[f64], mean: f64) -> Option<[f64; 2]> {
    let [low, high] = interval::of_mean(means)?;
    let slowest = means.iter().copied().fold(0.0, f64::max);
    let [least, most] = UNSEEN_SLOWDOWN;
    let unseen = slowest * (slowest / mean.max(f64::MIN_POSITIVE)).clamp(least, most);
    Some([low, high.max(gaffke::upper(means.iter().map(|&mean| (mean, 1.0)), unseen))])
}

#[cfg(test)]
mod tests {
    use super::Measure::{AtLeast, Known};
    use super::*;

    fn one_to_hundred(solved: impl Fn(usize) -> bool) -> [Measure; 4] {
        let summary = Summary::of(Grouping::independent(100), |run| (run + 1) as f64, solved);
        assert_eq!(summary.mean_ci95.is_some(), summary.mean.known().is_some());
        [summary.mean, summary.median, summary.p90, summary.p99]
    }

    #[test]
    fn percentiles_are_by_nearest_rank() {
        assert_eq!(one_to_hundred(|_| true), [50.5, 50.0, 90.0, 99.0].map(Known));
        let three = Summary::of(Grouping::independent(3), |run| [30.0, 10.0, 20.0][run], |_| true);
        assert_eq!([three.median, three.p90], [20.0, 30.0].map(Known));
    }

    #[test]
    fn failures_hide_only_the_figures_that_they_reach() {
        assert_eq!(one_to_hundred(|run| run < 99), [AtLeast(50.5), Known(50.0), Known(90.0), Known(99.0)]);
        assert_eq!(one_to_hundred(|run| run < 89)[1..], [Known(50.0), AtLeast(90.0), AtLeast(99.0)]);
        assert_eq!(one_to_hundred(|_| false), [50.5, 50.0, 90.0, 99.0].map(AtLeast));
    }

    #[test]
    fn a_run_that_fails_early_still_ranks_last() {
        assert_eq!(one_to_hundred(|run| run >= 10)[1..], [Known(60.0), Known(100.0), AtLeast(100.0)]);
    }
}
