//! The coverage of estimates of real chips. One large estimate stands for the population, and gives the true
//! values. Each sample then draws its runs, instances or dies from that at random.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use genet_chip::{Analogue, Chip, Network, Parallelism, Picoseconds, RunSettings, Settings};
use genet_csp::draws::Stream;
use genet_csp::formats::{self, ReadOptions};
use genet_csp::generate::{self, Random};
use genet_csp::{Lowered, Problem};

use super::Coverage;
use crate::estimate::{Estimate, Target};
use crate::runs::{Run, Runs};
use crate::statistics::Grouping;
use crate::trials::{Instance, Trials, instance_seed};

const CYCLE: Picoseconds = Picoseconds(1000);

struct Population {
    runs: Vec<Run>,
    target: Target,
    truth: Estimate,
}

impl Population {
    fn new(
        grouping: Grouping,
        settings: &Settings,
        limit: u64,
        target: Target,
        problem: impl Fn(usize) -> Problem + Sync,
    ) -> Population {
        let stop = AtomicBool::new(false);
        let trials = Trials { draws_dies: grouping.dies > 1, ..Trials::new(grouping, &[CYCLE], &stop) };
        let instance = |number| {
            let network = Arc::new(Network::build(&Lowered::of(&problem(number)).unwrap()).unwrap());
            let run = RunSettings { max_convergence_cycles: limit, ..RunSettings::default() };
            Instance::new(run, &[CYCLE], |cycle| {
                Chip::new(network.clone(), &Settings { cycle, ..settings.clone() })
            })
        };
        let runs = trials.run(0..grouping.runs(), instance).unwrap().remove(0);
        Population {
            runs: runs.iter().collect(),
            target,
            truth: Estimate::of(&runs, grouping, CYCLE, target),
        }
    }

    /// An estimate from so many of the instances or dies, or of the runs if there is one of each.
    fn sample(&self, count: usize, stream: &mut Stream) -> Estimate {
        let (grouping, together) = match self.truth.grouping {
            Grouping { instances: 1, dies: 1, .. } => (Grouping::independent(count), 1),
            all @ Grouping { instances: 1, .. } => (Grouping { dies: count, ..all }, all.trials),
            all => (Grouping { instances: count, ..all }, all.runs_per_instance()),
        };
        let mut runs = Runs::default();
        for _ in 0..count {
            let first = together * stream.index(self.runs.len() / together);
            self.runs[first..first + together].iter().for_each(|&run| runs.push(run));
        }
        Estimate::of(&runs, grouping, CYCLE, self.target)
    }

    /// `figure` gives an estimate's value and its interval.
    fn coverage(
        &self,
        name: &str,
        count: usize,
        figure: impl Fn(&Estimate) -> Option<(f64, [f64; 2])>,
    ) -> Coverage {
        let truth = figure(&self.truth).unwrap().0;
        Coverage::of(&format!("real {name}"), 600, truth, |stream| {
            Some(figure(&self.sample(count, stream))?.1)
        })
    }
}

fn random(compatibility: f64, instance: usize) -> Problem {
    let small =
        Random { variables: 30, density: 0.3, compatibility, ..Random::paper(instance_seed(1, instance)) };
    generate::random(&small).unwrap()
}

fn tts99(estimate: &Estimate) -> Option<(f64, [f64; 2])> {
    estimate.tts99_ns().zip(estimate.tts99_ci95_ns())
}

#[test]
fn a_chip_with_a_few_dead_dies() {
    let analogue = Some(Analogue { comparator_offset: 0.2, ..Analogue::default() });
    let settings = Settings { parallelism: Parallelism::DProcessors, analogue, ..Settings::default() };
    let target = Target { deadline: Some(Picoseconds(120 * CYCLE.0)), confidence: 0.5 };
    let grouping = Grouping { instances: 1, dies: 1000, trials: 50 };
    let dies = Population::new(grouping, &settings, 5, target, |_| random(0.85, 0));
    let success =
        dies.coverage("success rate, 20 dies", 20, |it| Some((it.success.value(), it.success.ci95)));
    success.assert_holds_within([0.78, 1.12]);
    let in_time =
        dies.coverage("deadline, 20 dies", 20, |it| it.in_time.map(|share| (share.value(), share.ci95)));
    in_time.assert_holds_within([0.75, 1.15]);
    let good = dies.coverage("yield, 20 dies", 20, |it| Some((it.good_dies.value(), it.good_dies.ci95)));
    good.assert_holds_within([0.7, 1.1]);
}

#[test]
fn problems_of_which_a_few_are_much_harder() {
    let grouping = Grouping::by_instance(500, 10);
    let problems =
        Population::new(grouping, &Settings::default(), 100_000, Target::default(), |it| random(0.72, it));
    let mean = |it: &Estimate| it.ticks.mean.known().zip(it.ticks.mean_ci95);
    problems.coverage("mean, 20 instances", 20, mean).assert_holds_within([0.5, 2.5]);
    problems.coverage("TTS99, 20 instances", 20, tts99).assert_holds_within([0.1, f64::INFINITY]);
}

#[test]
fn tts99_of_one_problem() {
    let grouping = Grouping::independent(8000);
    let runs =
        Population::new(grouping, &Settings::default(), 100_000, Target::default(), |_| random(0.72, 0));
    runs.coverage("TTS99, 30 runs", 30, tts99).assert_holds_within([0.1, 3.0]);
    runs.coverage("TTS99, 300 runs", 300, tts99).assert_holds_within([0.4, 1.6]);
}

#[test]
#[ignore = "needs GENET_DATA"]
fn tts99_of_a_hard_public_problem() {
    let folder = std::env::var("GENET_DATA").expect("GENET_DATA names the folder of public problem files");
    let bytes = std::fs::read(format!("{folder}/rb/frb30-15-2.csp")).unwrap();
    let problem = |_| formats::read(&bytes, "frb30-15-2.csp", &ReadOptions::default()).unwrap().problem;
    let runs = Population::new(
        Grouping::independent(2000),
        &Settings::default(),
        10_000,
        Target::default(),
        problem,
    );
    runs.coverage("TTS99, frb30-15-2, 30 runs", 30, tts99).assert_holds_within([0.03, 3.0]);
}

#[test]
fn the_share_solved_by_tts99_is_that_of_replaying_the_restarts() {
    let papers = |_| generate::random(&Random::paper(1)).unwrap();
    let Population { runs, truth, .. } = Population::new(
        Grouping::independent(5000),
        &Settings::default(),
        100_000,
        Target::default(),
        papers,
    );
    let tts = truth.tts99.unwrap();
    assert!((1.05..1.1).contains(&tts.tries), "{tts:?}");
    // Each run is tried in turn, and one that reaches the cutoff is followed by each run in the time that is left.
    let within = |time: f64| runs.iter().filter(|run| run.ticks() as f64 <= time).count() as f64 / 5000.0;
    let replayed = within(tts.cutoff) + (1.0 - within(tts.cutoff)) * within(tts.total - tts.cutoff);
    let solved = truth.solved_by_tts99().unwrap();
    assert!((solved - replayed).abs() < 1e-12 && (solved - 0.986).abs() < 0.0005, "{solved}");
}
