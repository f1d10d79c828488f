//! Problems whose levels can be worked out by hand, and ways to run a chip on them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use genet_chip::{Analogue, Chip, ClusterId, Engine, Network, RunResult, RunSettings, Settings};
use genet_csp::formats::{self, ReadOptions};
use genet_csp::{Lowered, Problem, generate};

pub static GO_ON: AtomicBool = AtomicBool::new(false);

fn network(problem: &Problem) -> Arc<Network> {
    Arc::new(Network::build(&Lowered::of(problem).unwrap()).unwrap())
}

pub fn paper() -> Arc<Network> {
    let bytes = include_bytes!("../golden/paper.csp");
    network(&formats::read(bytes, "paper.csp", &ReadOptions::default()).unwrap().problem)
}

pub fn queens(count: u64) -> Arc<Network> {
    network(&generate::queens(count).unwrap())
}

/// A graph in two colours.
pub fn graph(vertices: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> Arc<Network> {
    network(&generate::colouring(vertices, edges.into_iter().collect(), 2))
}

/// From [`first_colour`], the first cluster's inputs are −`leaves` and 0.
pub fn star(leaves: u32) -> Arc<Network> {
    graph(leaves + 1, (1..=leaves).map(|leaf| (0, leaf)))
}

/// From [`first_colour`], every cluster's inputs are −1 and 0.
pub fn pairs(count: u32) -> Arc<Network> {
    graph(2 * count, (0..count).map(|pair| (2 * pair, 2 * pair + 1)))
}

pub fn first_colour(network: &Network) -> RunSettings {
    RunSettings { initial: Some(vec![0; network.cluster_count() as usize]), ..RunSettings::default() }
}

/// The ideal circuits, with the changes that `edit` makes.
pub fn effects(edit: impl FnOnce(&mut Analogue)) -> Option<Analogue> {
    let mut analogue = Analogue::default();
    edit(&mut analogue);
    Some(analogue)
}

/// Runs both engines, which must agree.
pub fn run(network: &Arc<Network>, settings: &Settings, run: &RunSettings) -> RunResult {
    let chip = Chip::new(network.clone(), settings).unwrap();
    let [fast, stepped] =
        [Engine::Fast, Engine::Stepped].map(|engine| chip.run(run, engine, &GO_ON, None).unwrap());
    assert_eq!(fast, stepped);
    fast
}

/// The first cluster's levels at its first decision, from [`first_colour`].
pub fn first_levels(network: Arc<Network>, settings: &Settings) -> Vec<f64> {
    let chip = Chip::new(network, settings).unwrap();
    let mut engine = chip.stepped_after(&first_colour(chip.network()), 0, &GO_ON).unwrap().unwrap();
    while !engine.decided().contains(&ClusterId(0)) {
        engine.tick(&mut None).unwrap();
    }
    engine.levels(0).collect()
}

/// `hits` of `tries` is within four standard deviations of what `chance` gives.
#[track_caller]
pub fn assert_rate(hits: u64, tries: u64, chance: f64) {
    let expected = tries as f64 * chance;
    let deviation = (expected * (1.0 - chance)).sqrt();
    assert!((hits as f64 - expected).abs() <= 4.0 * deviation, "{hits} of {tries}, where {expected} are due");
}
