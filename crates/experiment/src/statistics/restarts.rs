//! The time to a solution with 99% confidence, for a chip that restarts at a cutoff.

use std::collections::BTreeMap;

use super::Grouping;

/// The chance of having no solution that is left at the end.
const MISS: f64 = 0.01;

/// A run that found a solution.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    /// The number of the run in its grouping.
    pub run: usize,
    pub length: f64,
    /// What it would take to undo its learning, in the unit of `length`.
    pub restart: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tts99 {
    pub total: f64,
    pub cutoff: f64,
    /// The number of tries, which is at least 1 and need not be whole.
    pub tries: f64,
    /// The runs that finished within the cutoff. With few, the best cutoff may only be a lucky one.
    pub successes: usize,
}

impl Tts99 {
    /// Finds TTS99 at the best cutoff. With one instance and one die, tries = max(1, ln 0.01 / ln(1 − p)).
    ///
    /// A restart draws neither a new problem nor a new die. So with several, the tries are as many as
    /// leave a chance of 1% on average over them, and there is no answer if over 1% never succeed.
    ///
    /// Each restart costs the most that it would for any run that finished within the cutoff.
    pub fn of(grouping: Grouping, mut attempts: Vec<Attempt>) -> Option<Tts99> {
        attempts.sort_unstable_by(|a, b| a.length.total_cmp(&b.length));
        let mut cells = Cells::new(grouping);
        let mut best: Option<Tts99> = None;
        let (mut successes, mut examined, mut restart) = (0, 0, 0.0_f64);
        for equals in attempts.chunk_by(|a, b| a.length == b.length) {
            for attempt in equals {
                cells.succeed(attempt.run);
                restart = restart.max(attempt.restart);
            }
            successes += equals.len();
            let cutoff = equals[0].length;
            let total = |tries: f64| tries * cutoff + (tries - 1.0) * restart;
            let beats = |tries: f64| best.is_none_or(|best| total(tries) < best.total);
            // Pooling all runs gives the exact tries for one cell, and a lower bound for several.
            let pooled = tries(successes, grouping.runs());
            let tries = if pooled == 1.0 || cells.successes.len() == 1 {
                Some(pooled)
            } else if beats(pooled) && (successes > examined + examined / 200 || successes == attempts.len())
            {
                examined = successes;
                cells.tries(pooled)
            } else {
                None
            };
            if let Some(tries) = tries.filter(|&tries| beats(tries)) {
                best = Some(Tts99 { total: total(tries), cutoff, tries, successes });
            }
        }
        best
    }
}

fn tries(successes: usize, runs: usize) -> f64 {
    if 100 * successes >= 99 * runs {
        return 1.0;
    }
    libm::log(MISS) / libm::log1p(-(successes as f64 / runs as f64))
}

/// The successes so far of each instance on each die.
struct Cells {
    trials: usize,
    successes: Vec<usize>,
    /// How many cells have each number of successes. Kept only where there are several.
    tally: BTreeMap<usize, usize>,
}

impl Cells {
    fn new(grouping: Grouping) -> Cells {
        let cells = grouping.instances * grouping.dies;
        Cells { trials: grouping.trials, successes: vec![0; cells], tally: BTreeMap::from([(0, cells)]) }
    }

    fn succeed(&mut self, run: usize) {
        if self.successes.len() > 1 {
            let successes = &mut self.successes[run / self.trials];
            if let Some(cells) = self.tally.remove(successes).filter(|&cells| cells > 1) {
                self.tally.insert(*successes, cells - 1);
            }
            *successes += 1;
            *self.tally.entry(*successes).or_default() += 1;
        }
    }

    /// Solves for the tries by Newton's method, which climbs to the root from `too_few` as the curve is convex.
    fn tries(&self, too_few: f64) -> Option<f64> {
        let cells = self.successes.len();
        if 100 * self.tally.get(&0).unwrap_or(&0) >= cells {
            return None;
        }
        let rate = |successes: usize| libm::log1p(-(successes as f64 / self.trials as f64));
        let unsure = self.tally.range(..self.trials);
        let terms: Vec<(f64, f64)> =
            unsure.map(|(&hits, &n)| (rate(hits), n as f64 / cells as f64)).collect();
        let mut tries = too_few;
        for _ in 0..60 {
            let misses = terms.iter().map(|&(rate, weight)| (rate, weight * libm::exp(rate * tries)));
            let (miss, slope) =
                misses.fold((0.0, 0.0), |sum, (rate, miss)| (sum.0 + miss, sum.1 + rate * miss));
            if miss <= MISS * (1.0 + 1e-12) {
                break;
            }
            tries -= libm::log(miss / MISS) * miss / slope;
        }
        Some(tries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tts(grouping: Grouping, restart: f64, length: impl Fn(usize) -> Option<f64>) -> Option<Tts99> {
        let attempt = |run| length(run).map(|length| Attempt { run, length, restart });
        Tts99::of(grouping, (0..grouping.runs()).filter_map(attempt).collect())
    }

    #[test]
    fn no_success_has_no_time_and_sure_success_takes_one_try() {
        assert_eq!(tts(Grouping::independent(9), 0.0, |_| None), None);
        let sure = tts(Grouping::independent(9), 50.0, |_| Some(7.0));
        assert_eq!(sure, Some(Tts99 { total: 7.0, cutoff: 7.0, tries: 1.0, successes: 9 }));
    }

    #[test]
    fn restarts_pay_off_until_they_cost_too_much() {
        let nine_in_ten_quick = |run| Some(if run < 90 { 10.0 } else { 1000.0 });
        let total = |restart| tts(Grouping::independent(100), restart, nine_in_ten_quick).unwrap().total;
        assert!((total(0.0) - 20.0).abs() < 1e-9);
        assert!((total(5.0) - 25.0).abs() < 1e-9);
        assert_eq!(total(2000.0), 1000.0);
    }

    #[test]
    fn exponential_lengths_give_the_same_time_at_every_cutoff() {
        let length = |run| Some(-libm::log1p(-((run + 1) as f64) / 1000.0)).filter(|t| t.is_finite());
        let total = tts(Grouping::independent(1000), 0.0, length).unwrap().total;
        assert!((total - libm::log(100.0)).abs() < 1e-9, "{total}");
    }

    #[test]
    fn a_restart_does_not_draw_an_easier_problem() {
        let two = Grouping::by_instance(2, 10);
        assert_eq!(tts(two, 0.0, |run| (run < 10).then_some(1.0)), None);
        // One problem is sure and the other a coin toss: 0.5 × 0.5^tries = 0.01.
        let total = tts(two, 0.0, |run| (run < 15).then_some(1.0)).unwrap().total;
        assert!((total - libm::log2(50.0)).abs() < 1e-9, "{total}");
    }
}
