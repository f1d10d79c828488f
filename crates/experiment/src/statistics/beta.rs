//! The one percentile of the beta distribution that exact intervals need.

use super::interval::{TAIL, Z};

/// The 2.5th percentile of the beta distribution, for shapes of about 1 or more.
pub(super) fn low_percentile(a: f64, b: f64) -> f64 {
    let log_beta = libm::lgamma(a) + libm::lgamma(b) - libm::lgamma(a + b);
    let mut x = first_guess(a, b);
    // The logarithm of the distribution function is concave, so Newton's method converges on it.
    for _ in 0..40 {
        let kernel = libm::exp(a * libm::log(x) + b * libm::log1p(-x) - log_beta);
        let below = kernel / (a * continued_fraction(a, b, x));
        let step = libm::log(below / TAIL) * below * x * (1.0 - x) / kernel;
        x = (x - step).clamp(x / 2.0, x.midpoint(1.0));
        if step.abs() < 1e-5 * x * (1.0 - x) {
            break;
        }
    }
    x
}

/// The normal approximation to Fisher's z, which is half the logarithm of the odds, corrected for its skew.
fn first_guess(a: f64, b: f64) -> f64 {
    let [of_a, of_b] = [a, b].map(|shape| 1.0 / (2.0 * shape - 1.0));
    let (harmonic, lambda) = (2.0 / (of_a + of_b), (Z * Z - 3.0) / 6.0);
    let skew = (of_b - of_a) * (lambda + 5.0 / 6.0 - 2.0 / (3.0 * harmonic));
    a / (a + b * libm::exp(2.0 * (Z * (harmonic + lambda).sqrt() / harmonic - skew)))
}

/// The continued fraction that divides the incomplete beta function, by Lentz's method. It converges quickly
/// below the mean.
fn continued_fraction(a: f64, b: f64, x: f64) -> f64 {
    let (mut value, mut numerators, mut denominators) = (1.0, 1.0, 0.0);
    for level in 1..1000 {
        let (m, sum) = (f64::from(level / 2), a + f64::from(level));
        let factor = if level % 2 == 0 { m * (b - m) } else { -(a + m) * (a + b + m) };
        let term = factor * x / (sum * (sum - 1.0));
        numerators = 1.0 + term / numerators;
        denominators = 1.0 / (1.0 + term * denominators);
        value *= numerators * denominators;
        if level % 2 == 1 && (numerators * denominators - 1.0).abs() < 1e-10 {
            break;
        }
    }
    value
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Beta, ContinuousCDF};

    use super::*;

    #[test]
    fn the_percentile_agrees_with_statrs() {
        let shapes = [1.0, 1.01, 1.5, 2.0, 7.3, 20.0, 333.0, 20_000.0];
        for (a, b) in shapes.into_iter().flat_map(|a| shapes.map(|b| (a, b))) {
            let below = Beta::new(a, b).unwrap().cdf(low_percentile(a, b));
            assert!((below - TAIL).abs() < 1e-7, "{a}, {b}: {below}");
        }
    }

    #[test]
    fn the_most_groups_that_a_config_allows_keep_their_precision() {
        let n = 5e7;
        assert!(((1.0 - low_percentile(n, 1.0)) * n / -libm::log(TAIL) - 1.0).abs() < 1e-4);
        assert!((low_percentile(1.0, n) * n / -libm::log1p(-TAIL) - 1.0).abs() < 1e-4);
        assert!(((0.5 - low_percentile(n, n)) * (8.0 * n).sqrt() / Z - 1.0).abs() < 1e-4);
    }
}
