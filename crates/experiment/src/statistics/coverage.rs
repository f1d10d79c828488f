//! Do 95% intervals hold the true value about 95% of the time?

use genet_csp::draws::{Purpose, Stream};

use super::{Grouping, Share, Summary};

const SAMPLES: usize = 2000;

fn exponential(stream: &mut Stream) -> f64 {
    -libm::log(stream.unit())
}

/// A value for each run, from its own draws and a uniform one each for its instance and its die.
fn sample<T>(grouping: Grouping, stream: &mut Stream, value: impl Fn(&mut Stream, f64, f64) -> T) -> Vec<T> {
    let [instances, dies] =
        [grouping.instances, grouping.dies].map(|n| (0..n).map(|_| stream.unit()).collect::<Vec<_>>());
    let runs = 0..grouping.runs();
    runs.map(|run| value(stream, instances[grouping.instance(run)], dies[grouping.die(run)])).collect()
}

fn coverage(truth: f64, mut interval: impl FnMut(&mut Stream) -> [f64; 2]) -> f64 {
    let mut stream = Stream::new(1, Purpose::Test);
    let covers = (0..SAMPLES).map(|_| interval(&mut stream)).filter(|[a, b]| (*a..=*b).contains(&truth));
    covers.count() as f64 / SAMPLES as f64
}

/// The coverage of the mean of values whose true mean is 1, drawn as `drawn` and analysed as `assumed`.
fn of_mean(drawn: Grouping, assumed: Grouping, value: impl Fn(&mut Stream, f64, f64) -> f64) -> f64 {
    coverage(1.0, |stream| {
        let values = sample(drawn, stream, &value);
        Summary::of(assumed, |run| values[run], |_| true).mean_ci95.unwrap()
    })
}

fn of_share(truth: f64, grouping: Grouping, chance: impl Fn(f64) -> f64) -> f64 {
    coverage(truth, |stream| {
        let hits = sample(grouping, stream, |stream, instance, _| stream.chance(chance(instance)));
        Share::of(grouping, |run| hits[run]).ci95
    })
}

#[track_caller]
fn assert_within(low: f64, high: f64, coverage: f64) {
    println!("coverage {coverage}");
    assert!((low..=high).contains(&coverage), "covered {coverage}");
}

#[test]
fn the_mean_of_independent_runs() {
    for trials in [30, 300] {
        let grouping = Grouping::independent(trials);
        assert_within(0.93, 0.97, of_mean(grouping, grouping, |stream, _, _| exponential(stream)));
        assert_within(0.93, 0.97, of_mean(grouping, grouping, |stream, _, _| 2.0 * stream.unit()));
    }
}

#[test]
fn the_mean_over_problems_that_differ() {
    let grouping = Grouping::by_instance(20, 20);
    let value = |stream: &mut Stream, instance: f64, _| -libm::log(instance) * exponential(stream);
    assert_within(0.92, 0.97, of_mean(grouping, grouping, value));
    assert_within(0.0, 0.7, of_mean(grouping, Grouping::independent(400), value));
}

#[test]
fn the_mean_over_problems_and_dies() {
    let grouping = Grouping { instances: 12, dies: 12, trials: 2 };
    let value = |stream: &mut Stream, instance, die| (instance + die) * (0.5 + stream.unit());
    assert_within(0.93, 0.985, of_mean(grouping, grouping, value));
}

#[test]
fn the_success_rate_of_independent_runs() {
    for chance in [0.05, 0.5, 0.9] {
        assert_within(0.93, 0.975, of_share(chance, Grouping::independent(200), |_| chance));
    }
}

#[test]
fn the_success_rate_over_problems_that_differ() {
    let grouping = Grouping::by_instance(20, 20);
    assert_within(0.93, 0.975, of_share(0.5, grouping, |instance| instance));
    assert_within(0.93, 0.985, of_share(0.5, grouping, |_| 0.5));
    // One problem in ten has no solution, and an eighth of the samples hold none of those.
    assert_within(0.93, 0.995, of_share(0.891, grouping, |instance| if instance < 0.1 { 0.0 } else { 0.99 }));
}
