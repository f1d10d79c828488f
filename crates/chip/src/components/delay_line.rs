//! A self-timed cluster's delay line, which holds each wish back before the cluster latches.

use genet_csp::draws::{Keyed, Purpose};

use crate::analogue::normal;
use crate::{ClusterId, Delays, Picoseconds};

impl Delays {
    /// A cluster's own delay on one die.
    pub fn on_die(&self, die_seed: u64, cluster: ClusterId) -> Picoseconds {
        let bits = || Keyed::new(die_seed, Purpose::DelaySpread).bits(cluster.0.into(), 0);
        drawn(self.of_cluster(cluster), self.spread, bits)
    }

    /// The delay of a cluster's `nth` wish, counted from 0. `own` is its delay on the die.
    #[inline]
    pub fn of_wish(&self, own: Picoseconds, seed: u64, cluster: ClusterId, nth: u64) -> Picoseconds {
        drawn(own, self.jitter, || Keyed::new(seed, Purpose::Jitter).bits(nth, cluster.0.into()))
    }
}

/// `sigma` is a share of the mean.
#[inline]
fn drawn(mean: Picoseconds, sigma: f64, bits: impl FnOnce() -> u64) -> Picoseconds {
    if sigma == 0.0 {
        return mean;
    }
    Picoseconds(((mean.0 as f64 * (1.0 + sigma * normal(bits())) + 0.5) as u64).max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn delays(spread: f64, jitter: f64) -> Delays {
        let none = Picoseconds(0);
        Delays { clusters: [Picoseconds(1000)].into(), spread, jitter, wire: none, quiet: none, learn: none }
    }

    #[test]
    fn both_draws_have_the_mean_and_the_deviation_that_were_asked_for() {
        let of_die = |at| delays(0.1, 0.0).on_die(7, ClusterId(at));
        let of_wish = |at: u32| delays(0.0, 0.1).of_wish(Picoseconds(1000), 7, ClusterId(3), at.into());
        for draw in [&of_die as &dyn Fn(u32) -> Picoseconds, &of_wish] {
            let errors: Vec<f64> = (0..10_000).map(|at| draw(at).0 as f64 - 1000.0).collect();
            let mean = errors.iter().sum::<f64>() / 1e4;
            let deviation = (errors.iter().map(|error| error * error).sum::<f64>() / 1e4).sqrt();
            // Both bounds are four standard errors.
            assert!(mean.abs() < 4.0 && (deviation - 100.0).abs() < 2.9, "{mean} and {deviation}");
        }
    }

    #[test]
    fn a_drawn_delay_is_at_least_a_picosecond() {
        let shortest = (0..100).map(|at| delays(1.0, 0.0).on_die(1, ClusterId(at))).min();
        assert_eq!(shortest, Some(Picoseconds(1)));
    }
}
