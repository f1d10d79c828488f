//! Seeded random problems, chips and runs.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use genet_csp::draws::{Purpose, Stream};
use genet_csp::{Constraint, Operand, PairSet, Problem, Relation, Rule, Table, Term, Value, Var};

use crate::testing::{network, problem};
use crate::{
    AddressMapping, Amount, Analogue, Chip, Device, DeviceKind, Dram, DramTiming, Engine, Excess, Fetch,
    Geometry, Interface, Interval, LearningSettings, NodeWeights, Parallelism, Picoseconds, Preset, Queues,
    RunResult, RunSettings, Scan, Settings, SramTiming, Tables, Ties, Update, When,
};

pub static NEVER: AtomicBool = AtomicBool::new(false);

const CLOCKED: [Update; 4] = [Update::Asynchronous, Update::Synchronous, Update::Arbitrated, Update::Random];

pub fn simulate(chip: &Chip, run: &RunSettings, engine: Engine) -> RunResult {
    chip.run(run, engine, &NEVER, None).unwrap()
}

pub struct Dice(Stream);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(Stream::new(seed, Purpose::Test))
    }

    pub fn within(&mut self, low: u32, high: u32) -> u32 {
        low + self.0.below((high - low + 1).into()) as u32
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.within(1, odds) == 1
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.0.index(items.len())]
    }

    fn maybe<T>(&mut self, odds: u32, make: impl FnOnce(&mut Dice) -> T) -> Option<T> {
        self.one_in(odds).then(|| make(self))
    }

    pub fn distinct(&mut self, count: usize, of: usize) -> Vec<Var> {
        let mut vars: Vec<Var> = (0..of as u32).map(Var).collect();
        self.0.shuffle(&mut vars);
        vars.truncate(count);
        vars
    }

    /// Forbidden pairs or a colouring, with unequal domains and pairs of variables that recur.
    pub fn binary(&mut self, most_variables: u32) -> (Vec<u32>, Vec<Constraint>) {
        let (count, largest) = (self.within(1, most_variables), self.within(1, 6));
        let smallest = if self.one_in(2) { largest } else { largest.div_ceil(2) };
        let sizes: Vec<u32> = (0..count).map(|_| self.within(smallest, largest)).collect();
        let (colouring, odds) = (self.one_in(4), self.within(2, 6));
        let constraints = (0..self.within(0, 5) * (count - 1)).map(|_| {
            let vars = self.distinct(2, sizes.len());
            let (x, y) = (vars[0], vars[1]);
            let forbids = |a, b| if colouring { a == b } else { self.one_in(odds) };
            Rule::Forbidden {
                x,
                y,
                pairs: PairSet::from_fn(sizes[x.index()], sizes[y.index()], forbids).into(),
            }
            .into()
        });
        let constraints = constraints.collect();
        (sizes, constraints)
    }

    /// A problem that may also have removed values, constraint nodes and, if `costs` is set, costs.
    pub fn problem(&mut self, costs: bool) -> Problem {
        let (sizes, mut constraints) = self.binary(12);
        for _ in 0..if self.one_in(2) { self.within(1, 6) } else { 0 } {
            let arity = self.within(1, 4) as usize;
            let scope = self.distinct(arity, sizes.len());
            let mut value = |var: Var| self.within(0, sizes[var.index()] - 1);
            let literals: Vec<(Var, u32)> = scope.iter().map(|&var| (var, value(var))).collect();
            let rule = match self.within(0, 3) {
                0 => Rule::Clause(literals),
                1 => Rule::AllDifferent(literals.iter().map(|&(var, offset)| (var, offset.into())).collect()),
                2 => {
                    let tuple = literals.iter().map(|literal| Some(Value::Int(literal.1.into()))).collect();
                    Rule::Table { scope, table: Table { allowed: false, tuples: vec![tuple] }.into() }
                }
                _ => Rule::Sum {
                    terms: scope
                        .iter()
                        .map(|&var| Term { coefficient: self.pick(&[-1, 1, 2]), var })
                        .collect(),
                    relation: self.pick(&[
                        Relation::AtMost,
                        Relation::Equal,
                        Relation::Greater,
                        Relation::NotEqual,
                    ]),
                    operand: Operand::Number(self.within(0, 4).into()),
                },
            };
            constraints.push(rule.into());
        }
        if sizes.len() > 3 && self.one_in(6) {
            constraints.push(self.allowed_rows(&sizes).into());
        }
        if costs && self.one_in(5) {
            constraints.iter_mut().for_each(|constraint| constraint.cost = Some(self.within(1, 3).into()));
        }
        problem(&sizes, constraints)
    }

    /// Clauses on two-valued variables, of one to five literals, and perhaps with costs.
    pub fn clauses(&mut self, most_variables: u32) -> Problem {
        let (count, has_costs) = (self.within(3, most_variables), self.one_in(4));
        let clauses = (0..self.within(1, 5) * count).map(|_| {
            let length = if self.one_in(4 * count) { 1 } else { self.pick(&[2, 3, 3, 3, 3, 5]) };
            let scope = self.distinct(length, count as usize);
            let rule = Rule::Clause(scope.into_iter().map(|var| (var, self.within(0, 1))).collect());
            Constraint { cost: has_costs.then(|| self.within(1, 3).into()), ..rule.into() }
        });
        problem(&vec![2; count as usize], clauses.collect())
    }

    /// A table of a few rows on four or five variables, in which some cells allow any value.
    fn allowed_rows(&mut self, sizes: &[u32]) -> Rule {
        let (scope, rows) = (self.distinct(5, sizes.len()), self.within(2, 5));
        let mut cell =
            |var: &Var| (!self.one_in(5)).then(|| Value::Int(self.within(0, sizes[var.index()] - 1).into()));
        let tuples = (0..rows).map(|_| scope.iter().map(&mut cell).collect()).collect();
        Rule::Table { scope, table: Table { allowed: true, tuples }.into() }
    }

    /// Any shape and rules, with nothing that costs time.
    pub fn free_settings(&mut self) -> Settings {
        Settings {
            parallelism: self.pick(Parallelism::ALL),
            columns: self.maybe(2, |dice| Amount::Exactly(dice.within(1, 13))),
            ports: self.maybe(3, |dice| Amount::Exactly(dice.within(1, 13))),
            channels: self.maybe(3, |dice| dice.within(1, 7)),
            rows: self.pick(&[1, 1, 2, 3]),
            columns_per_chip: self.maybe(2, |dice| dice.within(1, 4)),
            scan: self.pick(Scan::ALL),
            update: (!self.one_in(4)).then(|| self.pick(&CLOCKED)),
            latch_probability: self.maybe(2, |dice| dice.pick(&[0.3, 1.0])),
            ties: self.pick(Ties::ALL),
            weight_bits: self.pick(&[1, 2, 3, 16, 32]),
            ..Settings::default()
        }
    }

    /// Any mix of learning rules, and perhaps restarts.
    pub fn with_learning(&mut self, settings: Settings) -> Settings {
        let learning = LearningSettings {
            preset: if self.one_in(6) { Preset::Robust } else { Preset::Paper },
            when: self.maybe(2, |_| When::EveryCycle),
            decay_every: self.maybe(2, |dice| Interval::Every(dice.within(1, 4).into())),
            constraint_nodes: self.maybe(2, |_| NodeWeights::PerLink),
            excess: self.maybe(2, |_| Excess::Logarithmic),
            decay_pause: self.maybe(2, |dice| Interval::Every(dice.within(1, 5).into())),
            tables: self.maybe(2, |_| Tables::Distance),
        };
        let restart_after = self.maybe(3, |dice| Interval::Every(dice.within(1, 9).into()));
        Settings { learning, restart_after: restart_after.unwrap_or(Interval::Never), ..settings }
    }

    pub fn with_costs(&mut self, settings: Settings) -> Settings {
        let mut delay = || Picoseconds(self.pick(&[0, 1, 300_000, 300_001, 700_000]));
        Settings {
            vertical_cascade: delay(),
            horizontal_cascade: delay(),
            latency: Some(delay()),
            learn_clocks: self.within(0, 2),
            bus_bits: self.maybe(2, |dice| dice.pick(&[40, 96, 1_000])),
            pipelined: self.one_in(2),
            fetch: self.pick(&[Fetch::Always, Fetch::OnChange]),
            count_load: self.one_in(4),
            ..settings
        }
    }

    /// Any way of fetching, and perhaps a cache, a device or a rate in bytes.
    pub fn with_memory(&mut self, settings: Settings) -> Settings {
        // No word is longer than 21 weights.
        let longest_word = 21 * u64::from(settings.weight_bits);
        let gb_per_second = self.maybe(4, |dice| dice.pick(&[0.003, 0.04, 1.0]));
        Settings {
            fetch: self.pick(Fetch::ALL),
            cache_bits: self.pick(&[0, 0, 1, 3, 20, 500]) * longest_word,
            device: self.maybe(2, Dice::device),
            memory_channels: self.pick(&[1, 1, 3]),
            bus_bits: settings.bus_bits.filter(|_| gb_per_second.is_none()),
            gb_per_second,
            ..settings
        }
    }

    /// A small device with any timing, whose rows and refreshes a small problem meets.
    pub fn device(&mut self) -> Device {
        let mut drawn = |most| u64::from(self.within(1, most));
        let (channels, burst_length) = (drawn(3), 1 << drawn(3));
        let interface =
            Interface { channels, bus_bits: 8 * drawn(2), burst_length, transfers_per_clock: drawn(2) };
        let [ranks, bank_groups, banks_per_group] = [(); 3].map(|()| 1 << (drawn(2) - 1));
        let geometry = Geometry {
            ranks,
            bank_groups,
            banks_per_group,
            rows: 1 << 20,
            columns: burst_length << (drawn(3) - 1),
        };
        let delays: Vec<u64> = DramTiming::FIGURES.iter().map(|_| drawn(12)).collect();
        let delay =
            |name| DramTiming::FIGURES.iter().position(|it| it.name == name).map(|at| delays[at]).ok_or(());
        let timing = DramTiming { trefi: 200 + drawn(900), ..DramTiming::read(delay).unwrap() };
        let queue_depth = drawn(12);
        let queues =
            Queues { queue_depth, bank_queue_depth: drawn(4), idle_writes: drawn(queue_depth as u32) - 1 };
        let latency = drawn(4);
        let mapping = AddressMapping::parse(self.pick(&["rochrababgco", "chrocobabgra"])).unwrap();
        let kind = match self.one_in(4) {
            true => DeviceKind::Sram(SramTiming { latency }),
            false => DeviceKind::Dram(Dram { geometry, timing, queues, mapping, energy: None }.into()),
        };
        let device = Device {
            name: "drawn".into(),
            clock: Picoseconds(self.pick(&[7_001, 50_000, 300_000])),
            interface,
            kind,
        };
        device.check().map(|()| device).unwrap()
    }

    /// A random mix of the analogue effects that take no time.
    pub fn analogue(&mut self) -> Analogue {
        let mut sigma = || self.pick(&[0.0, 0.0, 0.05, 0.3]);
        Analogue {
            gain_error: sigma(),
            amplifier_offset: sigma(),
            converter_mismatch: sigma(),
            comparator_offset: sigma(),
            cascade_error: sigma(),
            noise: sigma() * sigma() * 4.0,
            open_loop_gain: self.maybe(4, |_| 30.0),
            volts_per_step: Some(0.5),
            rail_volts: self.maybe(4, |_| 1.25),
            level_shift: self.pick(&[0.0, 1.0]),
            converter_bits: self.maybe(4, |dice| dice.within(2, 4)),
            converter_full_scale: self.maybe(2, |_| 5.0),
            learning_step: self.pick(&[1.0, 1.0, 0.25, 1.5]),
            hysteresis: self.maybe(4, |_| 0.1),
            trim_bits: self.pick(&[0, 0, 1, 4]),
            ..Analogue::default()
        }
    }

    pub fn run(&mut self) -> RunSettings {
        RunSettings {
            seed: self.0.bits(),
            die_seed: self.maybe(2, |dice| dice.0.bits()),
            max_convergence_cycles: self.within(1, 40).into(),
            ..RunSettings::default()
        }
    }
}

/// A chip for the problem, or `None` if the settings are refused.
pub fn any_chip(problem: &Problem, settings: &Settings) -> Option<Chip> {
    Chip::lenient(Arc::new(network(problem)), settings).ok()
}
