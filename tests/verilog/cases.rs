//! Seeded random problems and chips.

use std::fs::File;
use std::io::BufWriter;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use genet_chip::{
    Amount, Capacities, Chip, Device, DeviceKind, Engine, Fetch, Interface, Interval, Network, Picoseconds,
    RunResult, RunSettings, Scan, Settings, SramTiming, Ties, Update, When,
};
use genet_csp::draws::{Purpose, Stream};
use genet_csp::{
    Constraint, Domain, Lowered, Operand, Origin, Problem, Relation, Rule, Table, Term, Value, Var, Variables,
};
use genet_export::verilog::Rtl;

use crate::common::Scratch;

/// Keeps a case quick in Icarus Verilog.
const MOST_CLOCK_CYCLES: u64 = 1_500;
const CYCLE_PS: u64 = 1_000;

/// The cases from this seed on decay, learn in every cycle, or both.
pub const FIRST_WITH_RULES: u64 = 1 << 20;

/// Enough for any problem that is drawn.
const PART: Capacities<Option<u64>> = Capacities {
    clusters: Some(11),
    nodes: Some(60),
    constraint_nodes: Some(10),
    links: Some(200),
    neighbours: Some(9),
    table_bits: Some(0),
    coefficient_bits: Some(6),
    operators: None,
    operator_depth: None,
    objectives: None,
};

pub struct Case {
    pub chip: Chip,
    pub run: RunSettings,
    settings: Settings,
}

impl Case {
    pub fn drawn(seed: u64) -> Case {
        let mut draws = Stream::new(seed, Purpose::Test);
        let network = network(&mut draws);
        let mut settings = settings(&mut draws, &network);
        if seed >= FIRST_WITH_RULES {
            add_rules(&mut draws, &mut settings);
        }
        let chip = Chip::lenient(network, &settings).unwrap();
        let die_seed = draws.chance(0.5).then(|| draws.below(99));
        let run = RunSettings { seed, die_seed, max_convergence_cycles: 3, ..RunSettings::default() };
        let mut case = Case { chip, run, settings };
        case.run.max_convergence_cycles =
            (3 * MOST_CLOCK_CYCLES / case.result().clocks.total().0).clamp(3, 40);
        case
    }

    /// The same chip and run, on a problem of its own.
    pub fn with_another_problem(&self, seed: u64) -> Case {
        let chip = Chip::lenient(network(&mut Stream::new(!seed, Purpose::Test)), &self.settings).unwrap();
        Case { chip, run: self.run.clone(), settings: self.settings.clone() }
    }

    /// The first case that has a property.
    pub fn with(wanted: impl Fn(&Case) -> bool) -> Case {
        (0..10_000).map(Case::drawn).find(wanted).unwrap()
    }

    /// The first that has it among those with other rules than the paper's.
    pub fn with_rules(wanted: impl Fn(&Case) -> bool) -> Case {
        (FIRST_WITH_RULES..FIRST_WITH_RULES + 10_000).map(Case::drawn).find(wanted).unwrap()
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

fn network(draws: &mut Stream) -> Arc<Network> {
    Arc::new(Network::build(&Lowered::of(&problem(draws)).unwrap()).unwrap())
}

/// Unequal domains, some with a value removed, random forbidden pairs, and in half of them clauses and sums.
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
    for _ in 0..if count >= 3 && draws.chance(0.5) { 1 + draws.below(5) } else { 0 } {
        constraints.push(sum_node(draws, &sizes));
    }
    let variables = (0..).zip(sizes).map(|(at, len)| (format!("x{at}"), Domain::Range { first: 0, len }));
    Problem::new(Variables::Named(variables.collect()), constraints, Origin::default())
}

fn sum_node(draws: &mut Stream, sizes: &[u32]) -> Constraint {
    let mut scope: Vec<Var> = (0..sizes.len() as u32).map(Var).collect();
    draws.shuffle(&mut scope);
    scope.truncate(3 + draws.index(2));
    if draws.chance(0.5) {
        return Rule::Clause(
            scope.iter().map(|&var| (var, draws.below(sizes[var.index()].into()) as u32)).collect(),
        )
        .into();
    }
    let terms = scope.iter().map(|&var| Term { coefficient: one_of(draws, &[-2, 1, 1, 3]), var }).collect();
    let relation = one_of(draws, &[Relation::AtMost, Relation::Equal, Relation::Greater]);
    Rule::Sum { terms, relation, operand: Operand::Number(draws.below(8) as i64) }.into()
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
        ties: one_of(draws, Ties::ALL),
        cycle: Picoseconds(CYCLE_PS),
        learn_clocks: one_of(draws, &[0, 0, 1, 3]),
        weight_bits: one_of(draws, &[1, 2, 3, 5, 16, 32]),
        fetch: one_of(draws, &[Fetch::Always, Fetch::OnChange]),
        latch_probability: Some(one_of(draws, &[0.3, 0.7, 1.0])),
        ..Settings::default()
    };
    let is_fixed = draws.chance(0.3);
    if is_fixed {
        (settings.capacities, settings.channels) = (PART, Some(one_of(draws, &[4, 6, 6])));
    }
    // A fifth keep to the single clock cycle in which changes can ripple through a group.
    if draws.chance(0.2) {
        settings.update = one_of(draws, &[None, None, Some(Update::Synchronous)]);
        return settings;
    }
    let costly = Settings {
        update: Some(one_of(
            draws,
            &[Update::Synchronous, Update::Random, Update::Arbitrated, Update::Arbitrated],
        )),
        fetch: one_of(draws, Fetch::ALL),
        ports: Some(amount(draws, clusters)),
        channels: (is_fixed || draws.chance(0.6)).then(|| 1 + draws.below(4) as u32),
        rows: one_of(draws, &[1, 1, 2, 3]),
        columns_per_chip: draws.chance(0.5).then(|| 1 + draws.below(3) as u32),
        vertical_cascade: delay(draws),
        horizontal_cascade: delay(draws),
        latency: Some(delay(draws)),
        bus_bits: draws.chance(0.6).then(|| 1 + draws.below(20 * u64::from(settings.weight_bits))),
        pipelined: draws.chance(0.5),
        count_load: draws.chance(0.4),
        ..settings
    };
    let word_bits = u64::from(costly.rows * costly.channels.unwrap_or(6) * costly.weight_bits);
    let cached = Settings { cache_bits: word_bits * one_of(draws, &[0, 0, 0, 3, 25, 90, 2_000]), ..costly };
    match draws.below(6) {
        0 => Settings { device: Some(device(word_bits)), pipelined: false, ..cached },
        1 => Settings {
            bus_bits: None,
            gb_per_second: Some(0.007 * (word_bits * (5 + draws.below(50))) as f64),
            ..cached
        },
        _ => cached,
    }
}

fn add_rules(draws: &mut Stream, settings: &mut Settings) {
    let (decays, every_cycle) = one_of(draws, &[(true, false), (false, true), (true, true), (true, true)]);
    settings.learning.decay_every = decays.then(|| Interval::Every(one_of(draws, &[1, 2, 3, 5])));
    settings.learning.when = every_cycle.then_some(When::EveryCycle);
    // Few other draws give a convergence cycle of one clock cycle, which takes no check.
    if every_cycle && draws.chance(0.25) {
        *settings = Settings {
            columns: Some(Amount::All),
            ports: Some(Amount::All),
            channels: settings.channels.map(|_| 6),
            fetch: one_of(draws, &[Fetch::Always, Fetch::OnChange]),
            vertical_cascade: Picoseconds(0),
            horizontal_cascade: Picoseconds(0),
            cache_bits: 6 * settings.cache_bits,
            device: None,
            latency: None,
            bus_bits: settings.bus_bits.map(|_| 1 << 20),
            gb_per_second: None,
            ..settings.clone()
        };
    }
    if decays && draws.chance(0.3) {
        settings.learning.decay_pause = Some(Interval::Every(one_of(draws, &[1, 3, 4])));
    }
}

/// A device that moves about two words in a clock cycle, which is out of step with the chip's.
fn device(word_bits: u64) -> Device {
    let bus_bits = (2 * word_bits).next_multiple_of(8);
    let interface = Interface { channels: 1, bus_bits, burst_length: 1, transfers_per_clock: 1 };
    Device {
        name: "test".into(),
        clock: Picoseconds(700),
        interface,
        kind: DeviceKind::Sram(SramTiming { latency: 2 }),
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
