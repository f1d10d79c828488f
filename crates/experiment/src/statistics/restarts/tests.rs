//! TTS99 on runs that are simple enough to work out by hand.

use super::*;

/// The length of the runs that fail.
const LIMIT: f64 = 5000.0;

fn tts(grouping: Grouping, restart: f64, length: impl Fn(usize) -> Option<f64>) -> Option<Tts99> {
    let attempt = |run| length(run).map(|length| Attempt { run, length, restart });
    let shortest = (0..grouping.runs()).filter_map(&length).fold(LIMIT, f64::min);
    Tts99::of(
        grouping,
        false,
        Span { shortest, longest: LIMIT },
        (0..grouping.runs()).filter_map(attempt).collect(),
    )
}

#[test]
fn no_success_has_no_time_and_sure_success_takes_one_try() {
    assert_eq!(tts(Grouping::independent(9), 0.0, |_| None), None);
    let sure = tts(Grouping::independent(9), 50.0, |_| Some(7.0)).unwrap();
    assert_eq!((sure.total, sure.cutoff, sure.tries, sure.successes, sure.solved), (7.0, 7.0, 1.0, 9, 1.0));
    assert!(sure.ci95[0] == 7.0 && (20.0..400.0).contains(&sure.ci95[1]), "{sure:?}");
}

#[test]
fn restarts_pay_off_until_they_cost_too_much() {
    let nine_in_ten_quick = |run| Some(if run < 90 { 10.0 } else { 1000.0 });
    let total = |restart| tts(Grouping::independent(100), restart, nine_in_ten_quick).unwrap().total;
    assert!((total(0.0) - 20.0).abs() < 1e-9);
    assert!((total(5.0) - 25.0).abs() < 1e-9);
    assert_eq!(total(2000.0), 1000.0);
}

#[test]
fn exponential_lengths_give_the_same_time_at_every_cutoff() {
    let length = |run| Some(-libm::log1p(-((run + 1) as f64) / 1000.0)).filter(|t| t.is_finite());
    let total = tts(Grouping::independent(1000), 0.0, length).unwrap().total;
    assert!((total - libm::log(100.0)).abs() < 1e-9, "{total}");
}

#[test]
fn one_lucky_run_sets_no_cutoff_but_lowers_the_interval() {
    let thirty = Grouping::independent(30);
    let lucky = tts(thirty, 0.0, |run| Some(if run == 0 { 1.0 } else { 1000.0 })).unwrap();
    assert_eq!((lucky.total, lucky.successes), (1000.0, 30));
    assert!(lucky.ci95[0] < 30.0);
    let lone = tts(thirty, 0.0, |run| (run == 0).then_some(1.0)).unwrap();
    assert_eq!((lone.cutoff, lone.successes), (LIMIT, 1));
    assert!(lone.ci95[0] < 30.0 && lone.ci95[1].is_finite());
}

#[test]
fn a_few_quick_runs_set_the_cutoff_only_if_luck_cannot_explain_them() {
    let cutoff = |quick| {
        let length = |run| Some(if run < 4 { quick } else { 1000.0 });
        tts(Grouping::independent(20), 0.0, length).unwrap().cutoff
    };
    assert_eq!([10.0, 40.0].map(cutoff), [10.0, 1000.0]);
}

#[test]
fn one_lucky_run_on_the_hardest_problem_sets_no_cutoff() {
    let length = |run| Some(if run <= 30 { 1.0 } else { 1000.0 });
    assert_eq!(tts(Grouping::by_instance(2, 30), 0.0, length).unwrap().total, 1000.0);
}

#[test]
fn few_groups_cannot_rule_out_dead_ones() {
    let upper = |instances| tts(Grouping::by_instance(instances, 3), 0.0, |_| Some(7.0)).unwrap().ci95[1];
    assert_eq!([20, 367, 368].map(upper), [f64::INFINITY, f64::INFINITY, 7.0]);
}

#[test]
fn a_part_of_a_try_solves_only_the_runs_that_fit_in_it() {
    // A try of 10 succeeds with a chance of 0.8, which needs 2.86 tries. Half of its successes take 8.
    let length = |run| [Some(8.0), Some(8.0), Some(10.0), Some(10.0), None][run % 5];
    let solved = |restart| tts(Grouping::independent(100), restart, length).unwrap().solved;
    assert!((solved(0.0) - (1.0 - 0.2 * 0.2 * 0.6)).abs() < 1e-12);
    // Restarts of 20 leave 0.86 × 30 − 20 for the third try, which is too short for any success.
    assert!((solved(20.0) - (1.0 - 0.2 * 0.2)).abs() < 1e-12);
    let two_whole_tries = tts(Grouping::independent(100), 3.0, |run| (run < 90).then_some(10.0)).unwrap();
    assert!((two_whole_tries.solved - 0.99).abs() < 1e-12);
    // One problem is sure and the other a coin toss, of which five whole tries fit.
    let two = tts(Grouping::by_instance(2, 10), 0.0, |run| (run < 15).then_some(1.0)).unwrap();
    assert!((two.solved - (1.0 - 0.5 / 32.0)).abs() < 1e-12);
}

#[test]
fn a_restart_does_not_draw_an_easier_problem() {
    let two = Grouping::by_instance(2, 10);
    assert_eq!(tts(two, 0.0, |run| (run < 10).then_some(1.0)), None);
    // One problem is sure and the other a coin toss: 0.5 × 0.5^tries = 0.01.
    let total = tts(two, 0.0, |run| (run < 15).then_some(1.0)).unwrap().total;
    assert!((total - libm::log2(50.0)).abs() < 1e-9, "{total}");
}
