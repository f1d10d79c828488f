//! Turns random bits into a normal deviate, keeping their order.
//!
//! This is Acklam's (2003) rational approximation of the quantile function, good to about 10⁻⁹. A library's
//! would call the platform's logarithm, and results must be the same everywhere.

use genet_csp::draws;

const CENTRE_ABOVE: [f64; 6] = [
    -39.69683028665376,
    220.9460984245205,
    -275.9285104469687,
    138.357751867269,
    -30.66479806614716,
    2.506628277459239,
];
const CENTRE_BELOW: [f64; 6] =
    [-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1.0];
const TAIL_ABOVE: [f64; 6] = [
    -0.007784894002430293,
    -0.3223964580411365,
    -2.400758277161838,
    -2.549732539343734,
    4.374664141464968,
    2.938163982698783,
];
const TAIL_BELOW: [f64; 5] =
    [0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0];
const TAIL: f64 = 0.02425;

#[inline]
pub fn normal(bits: u64) -> f64 {
    let from_centre = draws::unit(bits) - 0.5;
    let beyond = 0.5 - from_centre.abs();
    if beyond >= TAIL {
        let square = from_centre * from_centre;
        from_centre * polynomial(&CENTRE_ABOVE, square) / polynomial(&CENTRE_BELOW, square)
    } else {
        let root = (-2.0 * libm::log(beyond)).sqrt();
        (polynomial(&TAIL_ABOVE, root) / polynomial(&TAIL_BELOW, root)).copysign(from_centre)
    }
}

#[inline(always)]
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients[1..].iter().fold(coefficients[0], |sum, coefficient| sum * x + coefficient)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverts_the_normal_distribution_in_the_centre_and_both_tails() {
        let centre = (1..1000).map(|step| u64::MAX / 1000 * step);
        for bits in centre.chain((12..60).flat_map(|shift| [1 << shift, !(1 << shift)])) {
            let below = draws::unit(bits);
            let beyond = 0.5 * libm::erfc(normal(bits).abs() / std::f64::consts::SQRT_2);
            assert!((beyond / below.min(1.0 - below) - 1.0).abs() < 1e-6, "at {below}");
            assert_eq!(normal(bits) > 0.0, below > 0.5);
        }
    }
}
