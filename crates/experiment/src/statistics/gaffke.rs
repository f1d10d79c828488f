//! Gaffke's bound on a mean, which allows for a kind of instance or die that the sample happens to lack.
//!
//! The bound adds one unseen group at the worst value, weights all groups at random (uniformly over the
//! simplex), and takes a percentile of the weighted mean. Learned-Miller and Thomas describe it in "A New
//! Confidence Interval for the Mean of a Bounded Random Variable" (2019). On zeros and ones it is the bound of
//! Clopper and Pearson.

use super::beta;

/// The 95% interval of the mean of a share, from each of its values and the number of groups that have it.
pub(super) fn of_shares(groups: impl Iterator<Item = (f64, f64)> + Clone) -> [f64; 2] {
    [lower(groups.clone(), 0.0).max(0.0), upper(groups, 1.0).min(1.0)]
}

/// The upper end of a 95% interval of the mean, where no group is above `highest`. `groups` gives each value
/// with the number of groups that have it.
pub(super) fn upper(groups: impl Iterator<Item = (f64, f64)> + Clone, highest: f64) -> f64 {
    -lower(groups.map(|(value, count)| (-value, count)), -highest)
}

/// No weights are drawn. The groups are replaced by two values with the same first three moments, whose
/// weighted mean has a beta distribution. That is exact where there are only two values.
fn lower(groups: impl Iterator<Item = (f64, f64)> + Clone, lowest: f64) -> f64 {
    let all = groups.map(|(value, count)| (value - lowest, count)).chain([(0.0, 1.0)]);
    let (n, sum) = all.clone().fold((0.0, 0.0), |(n, sum), (value, count)| (n + count, sum + count * value));
    let mean = sum / n;
    let (variance, third) = all.fold((0.0, 0.0), |(variance, third), (value, count)| {
        let (gap, weight) = (value - mean, count / n);
        (variance + weight * gap * gap, third + weight * gap * gap * gap)
    });
    if variance < f64::MIN_POSITIVE {
        return lowest + mean;
    }
    let lean = third / variance;
    let distance = (lean * lean + 4.0 * variance).sqrt();
    let high_groups = (n * (1.0 - lean / distance) / 2.0).clamp(1.0, (n - 1.0).max(1.0));
    let high_weight = beta::low_percentile(high_groups, (n - high_groups).max(1.0));
    lowest + mean + distance * (high_weight - high_groups / n)
}

#[cfg(test)]
mod tests {
    use genet_csp::draws::{Purpose, Stream};
    use statrs::distribution::{Binomial, DiscreteCDF};

    fn of_shares(shares: &[f64]) -> [f64; 2] {
        super::of_shares(shares.iter().map(|&share| (share, 1.0)))
    }

    #[test]
    fn zeros_and_ones_get_the_interval_of_clopper_and_pearson() {
        for (hits, n) in [(1, 2), (1, 20), (7, 20), (19, 20), (300, 1000)] {
            let shares: Vec<f64> = (0..n).map(|group| f64::from(u8::from(group < hits))).collect();
            let [low, high] = of_shares(&shares).map(|end| Binomial::new(end, n).unwrap());
            assert!((low.sf(hits - 1) - 0.025).abs() < 1e-6 && (high.cdf(hits) - 0.025).abs() < 1e-6);
        }
        let edge = libm::pow(0.025, 1.0 / 20.0);
        let [none, all] = [0.0, 1.0].map(|share| of_shares(&[share; 20]));
        assert!(none[0] == 0.0 && (none[1] - (1.0 - edge)).abs() < 1e-8);
        assert!(all[1] == 1.0 && (all[0] - edge).abs() < 1e-8);
    }

    #[test]
    fn the_closed_form_is_close_to_drawing_the_weights() {
        let mut stream = Stream::new(1, Purpose::Test);
        for (n, power) in [(5, 1.0), (5, 0.2), (20, 1.0), (20, 0.1), (20, 6.0), (60, 0.3)] {
            let shares: Vec<f64> = (0..n).map(|_| libm::pow(stream.unit(), power)).collect();
            let [low, high] = of_shares(&shares);
            let mut beyond = [0.0; 2];
            for _ in 0..20_000 {
                let mut weight = || -libm::log(stream.unit());
                let unseen = weight();
                let weighted = shares.iter().map(|share| (weight(), share));
                let (all, sum) = weighted.fold((unseen, 0.0), |(all, sum), (w, x)| (all + w, sum + w * x));
                beyond[0] += f64::from(u8::from(sum / all < low)) / 20_000.0;
                beyond[1] += f64::from(u8::from((sum + unseen) / all > high)) / 20_000.0;
            }
            let allowed = if n < 20 { 0.015..0.05 } else { 0.015..0.035 };
            assert!(beyond.iter().all(|tail| allowed.contains(tail)), "{n}, {power}: {beyond:?}");
        }
    }
}
