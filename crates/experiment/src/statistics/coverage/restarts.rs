//! The coverage of TTS99, on drawn run times whose true TTS99 is worked out from their distribution.

use genet_csp::draws::Stream;

use super::{Coverage, exponential, sample};
use crate::statistics::{Attempt, Grouping, Span, Tts99};

const UNBOUNDED: f64 = f64::INFINITY;

/// The least total over a fine grid of cutoffs. `miss` gives the chance of no solution from a cutoff and tries.
fn true_tts99(limit: f64, restart: f64, miss: impl Fn(f64, f64) -> f64) -> f64 {
    let total = |cutoff: f64| {
        let (mut too_few, mut enough) = (1.0_f64, 1e12);
        for _ in 0..40 {
            let middle = (too_few * enough).sqrt();
            *(if miss(cutoff, middle) <= 0.01 { &mut enough } else { &mut too_few }) = middle;
        }
        if miss(cutoff, enough) <= 0.01 { enough * cutoff + (enough - 1.0) * restart } else { UNBOUNDED }
    };
    (0..1500).map(|step| total(limit * libm::exp(f64::from(-step) / 150.0))).fold(UNBOUNDED, f64::min)
}

fn interval(
    grouping: Grouping,
    own_dies: bool,
    lengths: &[f64],
    limit: f64,
    restart: f64,
) -> Option<[f64; 2]> {
    let solved = lengths.iter().enumerate().filter(|&(_, &length)| length <= limit);
    let attempts = solved.map(|(run, &length)| Attempt { run, length, restart }).collect();
    let longest = lengths.iter().copied().fold(0.0, f64::max).min(limit);
    let shortest = lengths.iter().copied().fold(limit, f64::min);
    let tts = Tts99::of(grouping, own_dies, Span { shortest, longest }, attempts)?;
    assert!(tts.ci95[0] <= tts.total && tts.total <= tts.ci95[1]);
    Some(tts.ci95)
}

/// A distribution's name, its chance of no success by a time, a draw from it, the limit, and a restart's cost.
type Case = (&'static str, fn(f64) -> f64, fn(&mut Stream) -> f64, f64, f64);

const CASES: [Case; 8] = [
    ("exponential", |t| libm::exp(-t), exponential, 30.0, 0.0),
    ("exponential, mostly cut off", |t| libm::exp(-t), exponential, 0.15, 0.0),
    ("shifted exponential", |t| libm::exp(0.2 - t).min(1.0), |it| 0.2 + exponential(it), 30.0, 0.0),
    ("uniform", |t| (1.0 - t).max(0.0), Stream::unit, 1.0, 0.0),
    ("log-logistic", |t| 1.0 / (1.0 + t * t), |it| (1.0 / it.unit() - 1.0).sqrt(), 100.0, 0.0),
    ("Pareto", |t| t.max(1.0).sqrt().recip(), |it| it.unit().powi(-2), 1000.0, 0.0),
    ("Weibull, with costly restarts", |t| libm::exp(-t.sqrt()), |it| exponential(it).powi(2), 100.0, 0.5),
    (
        "quick or stuck",
        |t| 1.0 - 0.2 * (t - 1.0).clamp(0.0, 1.0),
        |it| if it.chance(0.2) { 1.0 + it.unit() } else { UNBOUNDED },
        2.0,
        0.1,
    ),
];

#[test]
fn tts99_of_independent_runs() {
    for (name, survival, draw, limit, restart) in CASES {
        let truth = true_tts99(limit, restart, |cutoff, tries| libm::pow(survival(cutoff), tries));
        for (trials, widest) in [(30, [0.05, 5.0]), (100, [0.05, 3.5]), (1000, [0.05, 1.5])] {
            let coverage = Coverage::of(&format!("TTS99, {trials} runs, {name}"), 1000, truth, |stream| {
                let lengths: Vec<f64> = (0..trials).map(|_| draw(stream)).collect();
                interval(Grouping::independent(trials), false, &lengths, limit, restart)
            });
            coverage.assert_holds_within(widest);
        }
    }
}

/// Each run takes 0.2 and then an exponential time, at a rate that its instance and its die set. A rate of 0
/// never succeeds.
fn over_groups(name: &str, grouping: Grouping, own_dies: bool, rate: impl Fn(f64, f64) -> f64) -> Coverage {
    const LIMIT: f64 = 200.0;
    let steps = || (0..100).map(|step| (f64::from(step) + 0.5) / 100.0);
    let mut rates: Vec<f64> =
        steps().flat_map(|a| steps().map(move |b| (a, b))).map(|(a, b)| rate(a, b)).collect();
    rates.sort_by(f64::total_cmp);
    let kinds: Vec<_> = rates.chunk_by(|a, b| a == b).map(|it| (it[0], it.len() as f64 / 1e4)).collect();
    let truth = true_tts99(LIMIT, 0.0, |cutoff, tries| {
        kinds.iter().map(|(rate, share)| share * libm::exp(-rate * (cutoff - 0.2).max(0.0) * tries)).sum()
    });
    Coverage::of(&format!("TTS99, {name}"), 400, truth, |stream| {
        let lengths = sample(grouping, stream, |stream, instance, die| {
            let die = if own_dies { stream.unit() } else { die };
            0.2 + exponential(stream) / rate(instance, die)
        });
        interval(grouping, own_dies, &lengths, LIMIT, 0.0)
    })
}

#[test]
fn tts99_over_instances_and_dies() {
    let slowed = |draw: f64| if draw < 0.1 { 0.2 } else { 1.0 };
    let few = Grouping::by_instance(20, 30);
    over_groups("20 alike instances", few, false, |_, _| 1.0).assert_holds_within([0.6, UNBOUNDED]);
    over_groups("20 instances, some slow", few, false, |it, _| slowed(it))
        .assert_holds_within([0.3, UNBOUNDED]);
    let both = Grouping { instances: 6, dies: 6, trials: 20 };
    let coverage = over_groups("6 instances × 6 dies", both, false, |a, b| slowed(a) * slowed(b));
    coverage.assert_holds_within([0.1, UNBOUNDED]);
    let dies = Grouping { instances: 1, dies: 20, trials: 30 };
    let dead = over_groups("20 dies, 2% dead", dies, false, |_, die| f64::from(u8::from(die > 0.02)));
    assert_eq!(dead.held, 1.0);
}

#[test]
fn tts99_over_enough_groups_to_bound_it() {
    let slowed = |draw: f64| if draw < 0.1 { 0.2 } else { 1.0 };
    let many = Grouping::by_instance(600, 5);
    over_groups("600 alike instances", many, false, |_, _| 1.0).assert_holds_within([0.8, 1.5]);
    over_groups("600 instances, some slow", many, false, |it, _| slowed(it)).assert_holds_within([0.3, 1.8]);
    let coverage =
        over_groups("1,000 runs on dies of their own", Grouping::independent(1000), true, |_, it| slowed(it));
    coverage.assert_holds_within([0.3, 1.8]);
}
