//! The coverage of means and shares, on drawn populations whose true values are known.

use genet_csp::draws::{Purpose, Stream};

use super::{Coverage, exponential, normal, sample};
use crate::statistics::{Grouping, Share, Summary};

const SAMPLES: usize = 2000;

/// The coverage of the mean of values that are drawn as `drawn` and analysed as `assumed`.
fn of_mean(
    name: &str,
    truth: f64,
    [drawn, assumed]: [Grouping; 2],
    value: impl Fn(&mut Stream, f64, f64) -> f64,
) -> Coverage {
    Coverage::of(&format!("mean, {name}"), SAMPLES, truth, |stream| {
        let values = sample(drawn, stream, &value);
        Summary::of(assumed, |run| values[run], |_| true).mean_ci95
    })
}

fn of_share(name: &str, truth: f64, grouping: Grouping, chance: impl Fn(f64, f64) -> f64) -> Coverage {
    Coverage::of(&format!("share, {name}"), SAMPLES, truth, |stream| {
        let hits = sample(grouping, stream, |stream, instance, die| stream.chance(chance(instance, die)));
        Some(Share::of(grouping, |run| hits[run]).ci95)
    })
}

#[test]
fn independent_runs() {
    let about_95 = |coverage: Coverage| assert!((0.93..0.975).contains(&coverage.held), "{}", coverage.held);
    for trials in [30, 300] {
        let grouping = [Grouping::independent(trials); 2];
        about_95(of_mean(&format!("{trials} exponential runs"), 1.0, grouping, |it, _, _| exponential(it)));
        about_95(of_mean(&format!("{trials} uniform runs"), 0.5, grouping, |it, _, _| it.unit()));
    }
    for chance in [0.05, 0.5, 0.9] {
        about_95(of_share(&format!("200 runs at {chance}"), chance, Grouping::independent(200), |_, _| {
            chance
        }));
    }
}

#[test]
fn the_mean_over_problems_that_differ() {
    let grouping = Grouping::by_instance(20, 20);
    of_mean("alike instances", 1.0, [grouping; 2], |it, _, _| exponential(it))
        .assert_holds_within([0.89, 1.4]);
    let value = |stream: &mut Stream, instance: f64, _| -libm::log(instance) * exponential(stream);
    of_mean("exponential instances", 1.0, [grouping; 2], value).assert_holds_within([0.55, 2.8]);
    assert!(of_mean("instances ignored", 1.0, [grouping, Grouping::independent(400)], value).held < 0.7);
}

#[test]
fn the_mean_over_problems_with_a_heavy_tail() {
    for instances in [20, 100] {
        let grouping = Grouping::by_instance(instances, 5);
        let pareto = |stream: &mut Stream, instance: f64, _| exponential(stream) / instance.sqrt();
        of_mean(&format!("{instances} Pareto instances"), 2.0, [grouping; 2], pareto)
            .assert_holds_within([0.6, 2.5]);
        for sigma in [1.0, 1.5] {
            let name = format!("mean, {instances} log-normal instances with σ = {sigma}");
            let coverage = Coverage::of(&name, SAMPLES, libm::exp(sigma * sigma / 2.0), |stream| {
                let scales: Vec<f64> = (0..instances).map(|_| libm::exp(sigma * normal(stream))).collect();
                let values: Vec<f64> =
                    (0..grouping.runs()).map(|run| scales[run / 5] * exponential(stream)).collect();
                Summary::of(grouping, |run| values[run], |_| true).mean_ci95
            });
            coverage.assert_holds_within([0.25, 4.0]);
        }
    }
}

#[test]
fn the_mean_where_a_few_dies_are_much_slower() {
    let slow_dies = |dies, share: f64, factor: f64| {
        let name = format!("{dies} dies of which {share} are {factor} times slower");
        let value = |it: &mut Stream, _, die| exponential(it) * if die < share { factor } else { 1.0 };
        of_mean(&name, 1.0 + share * (factor - 1.0), [Grouping { instances: 1, dies, trials: 10 }; 2], value)
    };
    for (dies, share, factor) in
        [(20, 0.05, 5.0), (20, 0.1, 4.0), (20, 0.16, 100.0), (40, 0.08, 10.0), (100, 0.04, 30.0)]
    {
        slow_dies(dies, share, factor).assert_holds_within([0.0, 5.0]);
    }
    // This is the limit of any method: 44% of these samples hold no slow die, and so no sign of one.
    assert!((0.5..0.7).contains(&slow_dies(20, 0.04, 30.0).held));
}

#[test]
fn problems_and_dies_together() {
    let grouping = Grouping { instances: 12, dies: 12, trials: 2 };
    let value = |stream: &mut Stream, instance, die| (instance + die) * (0.5 + stream.unit());
    of_mean("12 instances × 12 dies", 1.0, [grouping; 2], value).assert_holds_within([0.7, 1.9]);
    let chance = |instance, die| if instance < 0.1 || die < 0.1 { 0.0 } else { 0.9 };
    of_share("12 instances × 12 dies, a tenth of each dead", 0.729, grouping, chance)
        .assert_holds_within([0.45, 1.35]);
}

#[test]
fn the_success_rate_over_problems_that_differ() {
    let grouping = Grouping::by_instance(20, 20);
    of_share("evenly spread instances", 0.5, grouping, |instance, _| instance)
        .assert_holds_within([0.68, 1.32]);
    of_share("alike instances", 0.5, grouping, |_, _| 0.5).assert_holds_within([0.8, 1.2]);
    let chance = |instance, _| if instance < 0.05 { 0.0 } else { 0.85 };
    of_share("a twentieth of the instances dead", 0.8075, grouping, chance).assert_holds_within([0.78, 1.12]);
}

/// The populations are themselves drawn, so the method cannot have been fitted to them.
#[test]
fn the_success_rate_of_random_populations_with_a_few_odd_groups() {
    let mut stream = Stream::new(2, Purpose::Test);
    for _ in 0..40 {
        let grouping = Grouping::by_instance([3, 8, 20, 50][stream.index(4)], [1, 5, 30][stream.index(3)]);
        let (odd_share, odd_chance) =
            (0.3 * stream.unit() * stream.unit(), [0.0, 0.0, 0.1, 1.0][stream.index(4)]);
        let (best, spread) = (stream.unit().sqrt(), stream.unit() * stream.unit());
        let chance = |it: f64, _| if it < odd_share { odd_chance } else { best * (1.0 - spread * it) };
        let truth =
            odd_share * odd_chance + (1.0 - odd_share) * best * (1.0 - spread * (1.0 + odd_share) / 2.0);
        of_share("a random population", truth, grouping, chance).assert_holds_within([0.0, 1.0 / truth]);
    }
}

#[test]
fn the_yield_where_a_few_dies_are_dead() {
    for (dies, good) in [(20, 0.992), (20, 0.95), (20, 0.85), (100, 0.998), (100, 0.97), (5, 0.5)] {
        let coverage = Coverage::of(&format!("yield of {good} over {dies} dies"), SAMPLES, good, |stream| {
            Some(Share::of_groups((0..dies).filter(|_| stream.chance(good)).count(), dies).ci95)
        });
        coverage.assert_holds_within([0.1, 1.0 / good]);
    }
}
