//! The summing amplifier. With fewer ports than sources, it accumulates over the steps of a pass.
//!
//! Weights are never positive, so sums are kept as magnitudes: a node's *inhibition* is minus its input.

/// How one physical amplifier turns a sum into a level, in weight steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transfer {
    /// Weight steps for each count of a weight.
    pub gain: f64,
    pub offset: f64,
    /// The lowest and highest level that it can give.
    pub rails: (f64, f64),
}

impl Transfer {
    /// The settled level for a sum of converter outputs.
    #[inline(always)]
    pub fn level(&self, counts: f64) -> f64 {
        self.clip(self.offset - self.gain * counts)
    }

    #[inline(always)]
    fn clip(&self, level: f64) -> f64 {
        level.max(self.rails.0).min(self.rails.1)
    }
}

/// What an amplifier loses to time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lag {
    /// The share of the way to its target that is left after one clock cycle.
    pub unsettled: f64,
    /// The share of a held sum that is left after one clock cycle.
    pub retained: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Amplifier {
    /// What an ideal amplifier would hold.
    inhibition: u64,
    /// The converters' outputs, since the pass began and since the last clock cycle.
    converted: f64,
    inflow: f64,
    /// The partial sum that the next step adds to. Absent in a pass's first step.
    held: Option<f64>,
    output: f64,
}

impl Amplifier {
    /// Empties the sum. The output stays where it was, and has to settle from there.
    #[inline]
    pub fn begin_pass(&mut self) {
        *self = Amplifier { output: self.output, ..Amplifier::default() };
    }

    /// Takes one port's weight, and what its converter made of it.
    #[inline]
    pub fn add(&mut self, weight: u64, converted: f64) {
        self.inhibition = self.inhibition.saturating_add(weight);
        self.inflow += converted;
    }

    /// Ends a clock cycle in which an analogue amplifier summed.
    #[inline]
    pub fn settle(&mut self, transfer: &Transfer, lag: Option<Lag>) {
        let inflow = std::mem::take(&mut self.inflow);
        self.converted += inflow;
        self.output = match lag {
            None => transfer.level(self.converted),
            Some(lag) => {
                let start = self.held.map_or(transfer.offset, |held| held * lag.retained);
                let target = start - transfer.gain * inflow;
                transfer.clip(target + (self.output - target) * lag.unsettled)
            }
        };
        self.held = Some(self.output);
    }

    /// Ends a clock cycle in which it only held a partial sum.
    #[inline]
    pub fn droop(&mut self, lag: Lag) {
        if let Some(held) = &mut self.held {
            *held *= lag.retained;
            self.output = *held;
        }
    }

    #[inline]
    pub fn inhibition(&self) -> u64 {
        self.inhibition
    }

    /// An analogue amplifier's level.
    #[inline]
    pub fn output(&self) -> f64 {
        self.output
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAIN: Transfer = Transfer { gain: 1.0, offset: 0.0, rails: (f64::NEG_INFINITY, f64::INFINITY) };

    fn step(amplifier: &mut Amplifier, weight: u64, transfer: Transfer, lag: Option<Lag>) -> f64 {
        amplifier.add(weight, weight as f64);
        amplifier.settle(&transfer, lag);
        amplifier.output()
    }

    #[test]
    fn accumulates_over_a_pass_and_starts_the_next_empty() {
        let mut amplifier = Amplifier::default();
        assert_eq!([2, 0, 3].map(|weight| step(&mut amplifier, weight, PLAIN, None)), [-2.0, -2.0, -5.0]);
        assert_eq!(amplifier.inhibition(), 5);
        amplifier.begin_pass();
        assert_eq!((step(&mut amplifier, 1, PLAIN, None), amplifier.inhibition()), (-1.0, 1));
    }

    #[test]
    fn clips_after_gain_and_offset() {
        let transfer = Transfer { gain: 1.5, offset: 0.25, rails: (-4.0, 0.125) };
        assert_eq!([0.0, 2.0, 3.0].map(|counts| transfer.level(counts)), [0.125, -2.75, -4.0]);
    }

    #[test]
    fn settles_towards_the_unclipped_target_from_its_last_output() {
        let lag = Some(Lag { unsettled: 0.5, retained: 1.0 });
        let transfer = Transfer { rails: (-6.0, 6.0), ..PLAIN };
        let mut amplifier = Amplifier::default();
        assert_eq!(step(&mut amplifier, 10, transfer, lag), -5.0);
        amplifier.begin_pass();
        assert_eq!(step(&mut amplifier, 1, transfer, lag), -3.0);
    }

    #[test]
    fn a_held_sum_droops_in_every_clock_cycle() {
        let lag = Lag { unsettled: 0.0, retained: 0.5 };
        let mut amplifier = Amplifier::default();
        step(&mut amplifier, 8, PLAIN, Some(lag));
        amplifier.droop(lag);
        assert_eq!(step(&mut amplifier, 1, PLAIN, Some(lag)), -3.0);
    }
}
