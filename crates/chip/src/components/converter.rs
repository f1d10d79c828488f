//! The converter that turns a weight into a level at one port of one amplifier.

/// Outputs lie on a grid this fine, so that their sums are exact in any order and both engines agree.
const GRID: f64 = 65_536.0;

/// The resolution that all of a chip's converters share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Converter {
    /// One code's worth in counts of a weight, and the highest code. It is `None` if the resolution has no
    /// limit.
    pub codes: Option<(f64, f64)>,
}

impl Converter {
    /// The output, in counts of a weight, of a converter with this gain.
    #[inline]
    pub fn convert(&self, weight: u64, gain: f64) -> f64 {
        let weight = weight as f64;
        let nominal =
            self.codes.map_or(weight, |(size, highest)| (weight / size).round().min(highest) * size);
        to_whole(nominal * gain * GRID) / GRID
    }
}

/// Rounds a number that is not negative. `f64::round` is a slow call on plain x86-64.
#[inline(always)]
fn to_whole(number: f64) -> f64 {
    const NO_FRACTION: f64 = (1u64 << 52) as f64;
    if number < NO_FRACTION { number + NO_FRACTION - NO_FRACTION } else { number }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_to_the_nearest_code_and_stops_at_full_scale() {
        let converter = Converter { codes: Some((4.0, 3.0)) };
        assert_eq!(
            [1, 2, 7, 12, 99].map(|weight| converter.convert(weight, 1.0)),
            [0.0, 4.0, 8.0, 12.0, 12.0]
        );
    }

    #[test]
    fn mismatch_scales_the_output() {
        assert_eq!(Converter { codes: None }.convert(6, 1.25), 7.5);
    }
}
