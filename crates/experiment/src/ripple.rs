//! The runs of an estimate whose ripple depth is measured.
//!
//! Measuring takes a slower run and an engine of its own, so only a sample gets it. The sample goes by the
//! run's number alone, so neither threads nor shards can change it.

use std::sync::atomic::AtomicBool;

use genet_chip::{Chip, Engine, RunResult, RunSettings};

/// The sample is the first run and every so many after it.
pub const SPACING: usize = 500;

/// The most runs in the sample.
pub const MOST_RUNS: usize = 100;

/// Makes the run with this number in full, if it is in the sample and the chip has a ripple.
#[inline]
pub(crate) fn measure(chip: &Chip, run: &RunSettings, number: usize, stop: &AtomicBool) -> Option<RunResult> {
    let is_sampled = number.is_multiple_of(SPACING) && number / SPACING < MOST_RUNS;
    if !(is_sampled && chip.ripples()) {
        return None;
    }
    // `Chip::run` can refuse a die for a chip whose dies are all alike, and such a die changes nothing.
    let die_seed = run.die_seed.filter(|_| chip.design().has_mismatch());
    chip.run(&RunSettings { die_seed, ..run.clone() }, Engine::Fast, stop, None).ok()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use genet_chip::{Analogue, FastEngine, Network, Picoseconds, Settings, Update};
    use genet_csp::{Lowered, generate};

    use super::*;
    use crate::ended::EndedRun;
    use crate::runs::{ChipSize, Runs};
    use crate::statistics::Grouping;
    use crate::trials::{Instance, Trials, seeds};

    static STOP: AtomicBool = AtomicBool::new(false);

    fn queens(settings: &Settings) -> Chip {
        let network = Network::build(&Lowered::of(&generate::queens(8).unwrap()).unwrap()).unwrap();
        Chip::lenient(Arc::new(network), settings).unwrap()
    }

    fn size(settings: &Settings, grouping: Grouping, edges: &[usize]) -> ChipSize {
        let cycles = [settings.cycle];
        let trials = Trials::new(grouping, &cycles, &STOP);
        let instance = |_| Instance::new(RunSettings::default(), &cycles, |_| Ok(queens(settings)));
        let mut all = Runs::default();
        for edge in edges.windows(2) {
            let stored = serde_json::to_string(&trials.run(edge[0]..edge[1], instance).unwrap()[0]).unwrap();
            all.append(serde_json::from_str(&stored).unwrap());
        }
        all.build
    }

    #[test]
    fn the_depth_is_the_greatest_of_the_sample_however_the_runs_are_shared() {
        let (settings, grouping) = (Settings::default(), Grouping::by_instance(3, 700));
        let depth = |number| {
            let seed = seeds(&RunSettings::default(), grouping, false, number).0;
            let run = RunSettings { seed, ..RunSettings::default() };
            queens(&settings).run(&run, Engine::Stepped, &STOP, None).unwrap().ripple_depth.unwrap()
        };
        let whole = size(&settings, grouping, &[0, 2100]);
        assert_eq!((whole.ripple_depth, whole.ripple_runs), ((0..2100).step_by(SPACING).map(depth).max(), 5));
        assert_eq!(size(&settings, grouping, &[0, 1, 500, 501, 1399, 2100]), whole);
    }

    #[test]
    fn a_chip_that_does_not_ripple_has_no_depth() {
        let arbitrated = Settings { update: Some(Update::Arbitrated), ..Settings::default() };
        let size = size(&arbitrated, Grouping::independent(3), &[0, 3]);
        assert_eq!((size.ripple_depth, size.ripple_runs), (None, 0));
        assert!(!serde_json::to_string(&size).unwrap().contains("ripple"));
    }

    #[test]
    fn a_measured_run_is_recorded_as_its_trial_would_be_at_any_cycle_time() {
        let noisy = Some(Analogue { noise: 0.1, comparator_offset: 0.1, ..Analogue::default() });
        let slow = Some(Analogue { settling_ns: 50.0, ..Analogue::default() });
        for (seed, analogue) in (0..30).zip([None, noisy, slow].into_iter().cycle()) {
            let chip =
                queens(&Settings { analogue, learn_clocks: 3, count_load: true, ..Settings::default() });
            let run = RunSettings {
                seed,
                die_seed: Some(7),
                keep_best: true,
                max_convergence_cycles: 40,
                ..RunSettings::default()
            };
            let (result, mut engine) = (measure(&chip, &run, 0, &STOP).unwrap(), FastEngine::new(&chip));
            let [measured, trial] = [EndedRun::measured(&result), EndedRun::of(engine.trial(&run, &STOP))]
                .map(|it| {
                    let timing = chip.timing_at(Picoseconds(7));
                    (it.record(it.outcome, &timing), it.history(&timing), it.activity)
                });
            assert_eq!(measured, trial);
        }
    }
}
