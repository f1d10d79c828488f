//! Seeded random problems and chips.

use std::fs::File;
use std::io::BufWriter;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use genet_chip::{
    Amount, Chip, Engine, Fetch, Network, Picoseconds, RunResult, RunSettings, Scan, Settings, Ties, Update,
};
use genet_csp::draws::{Purpose, Stream};
use genet_csp::{Constraint, Domain, Lowered, Origin, Problem, Rule, Table, Value, Var, Variables};
use genet_export::verilog::Rtl;

use crate::common::Scratch;

/// Keeps a case quick in Icarus Verilog.
const MOST_CLOCK_CYCLES: u64 = 1_500;
const CYCLE_PS: u64 = 1_000;

pub struct Case {
    pub chip: Chip,
    pub run: RunSettings,
}

impl Case {
    pub fn drawn(seed: u64) -> Case {
        let mut draws = Stream::new(seed, Purpose::Test);
        let network = Arc::new(Network::build(&Lowered::of(&problem(&mut draws)).unwrap()).unwrap());
        let chip = Chip::lenient(network.clone(), &settings(&mut draws, &network)).unwrap();
        let affordable = MOST_CLOCK_CYCLES / chip.timing().convergence_cycle().total().0;
        let die_seed = draws.chance(0.5).then(|| draws.below(99));
        let max_convergence_cycles = affordable.clamp(3, 40);
        Case { chip, run: RunSettings { seed, die_seed, max_convergence_cycles, ..RunSettings::default() } }
    }

    /// The first case that has a property.
    pub fn with(wanted: impl Fn(&Case) -> bool) -> Case {
        (0..10_000).map(Case::drawn).find(wanted).unwrap()
    }

    pub fn result(&self) -> RunResult {
        self.chip.run(&self.run, Engine::Fast, &AtomicBool::new(false), None).unwrap()
    }

    pub fn export(&self) -> Scratch {
        let folder = Scratch::new();
        for file in Rtl::new(&self.chip, &self.run).unwrap().files() {
            file.write(&mut BufWriter::new(File::create(folder.path(file.name)).unwrap())).unwrap();
        }
        folder
    }
}

/// Unequal domains, some with a value removed, and random forbidden pairs.
fn problem(draws: &mut Stream) -> Problem {
    let count = if draws.chance(0.05) { 1 + draws.below(2) } else { 3 + draws.below(8) };
    let sizes: Vec<u32> = (0..count).map(|_| 1 + draws.below(6) as u32).collect();
    let (density, tightness) = (0.3 + 0.7 * draws.unit(), 0.15 + 0.35 * draws.unit());
    let mut constraints = Vec::new();
    for (x, &size) in (0..).zip(&sizes) {
        if size > 2 && draws.chance(0.3) {
            constraints.push(forbidding(&[x], vec![vec![draws.below(size.into()) as u32]]));
        }
        for (y, &other) in (0..x).zip(&sizes) {
            if draws.chance(density) {
                let pairs = (0..size).flat_map(|a| (0..other).map(move |b| vec![a, b]));
                constraints.push(forbidding(&[x, y], pairs.filter(|_| draws.chance(tightness)).collect()));
            }
        }
    }
    let variables = (0..).zip(sizes).map(|(at, len)| (format!("x{at}"), Domain::Range { first: 0, len }));
    Problem::new(Variables::Named(variables.collect()), constraints, Origin::default())
}

fn forbidding(scope: &[u32], tuples: Vec<Vec<u32>>) -> Constraint {
    let values = |tuple: Vec<u32>| tuple.into_iter().map(|value| Some(Value::Int(value.into()))).collect();
    let table = Arc::new(Table { allowed: false, tuples: tuples.into_iter().map(values).collect() });
    Rule::Table { scope: scope.iter().copied().map(Var).collect(), table }.into()
}

fn settings(draws: &mut Stream, network: &Network) -> Settings {
    let clusters = network.cluster_count();
    let mut settings = Settings {
        columns: Some(amount(draws, clusters)),
        scan: one_of(draws, Scan::ALL),
        ties: one_of(draws, &[Ties::Lowest, Ties::Deviation]),
        cycle: Picoseconds(CYCLE_PS),
        learn_clocks: one_of(draws, &[0, 0, 1, 3]),
        weight_bits: one_of(draws, &[1, 2, 3, 5, 16, 32]),
        fetch: one_of(draws, Fetch::ALL),
        ..Settings::default()
    };
    // A quarter keep to the single clock cycle in which changes can ripple through a group.
    if draws.chance(0.25) {
        settings.update =
            Some(one_of(draws, &[Update::Asynchronous, Update::Asynchronous, Update::Synchronous]));
        return settings;
    }
    Settings {
        update: Some(one_of(draws, &[Update::Synchronous, Update::Arbitrated, Update::Arbitrated])),
        ports: Some(amount(draws, clusters)),
        channels: draws.chance(0.6).then(|| 1 + draws.below(4) as u32),
        rows: one_of(draws, &[1, 1, 2, 3]),
        columns_per_chip: draws.chance(0.5).then(|| 1 + draws.below(3) as u32),
        vertical_cascade: delay(draws),
        horizontal_cascade: delay(draws),
        latency: Some(delay(draws)),
        bus_bits: draws.chance(0.6).then(|| 1 + draws.below(20 * u64::from(settings.weight_bits))),
        pipelined: draws.chance(0.5),
        count_load: draws.chance(0.4),
        ..settings
    }
}

fn amount(draws: &mut Stream, clusters: u32) -> Amount {
    let between = Amount::Exactly(1 + draws.below(u64::from(clusters) + 1) as u32);
    one_of(draws, &[Amount::Exactly(1), Amount::All, between, between])
}

/// None, or one at the edge of a whole number of clock cycles.
fn delay(draws: &mut Stream) -> Picoseconds {
    Picoseconds(one_of(draws, &[0, 0, 0, 1, CYCLE_PS / 2, CYCLE_PS, CYCLE_PS + 1, 3 * CYCLE_PS]))
}

fn one_of<T: Copy>(draws: &mut Stream, choices: &[T]) -> T {
    choices[draws.index(choices.len())]
}
