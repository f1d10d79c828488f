//! A third implementation: the rules as the manual words them, with no care for speed and no shared code.

use std::collections::{BTreeMap, HashSet};

use genet_csp::{Lowered, Var, check};

use super::cases::{Dice, any_chip, simulate};
use crate::{Chip, Design, Engine, Outcome, Picoseconds, RunSettings, Scan, Settings, Ties, Update};

type Node = (usize, u32);

struct Model<'a> {
    lowered: &'a Lowered,
    domains: Vec<Vec<u32>>,
    weights: BTreeMap<(Node, Node), Weight>,
    constraint_weights: Vec<Weight>,
    values: Vec<u32>,
}

struct Weight {
    now: i64,
    cost: i64,
}

impl Weight {
    fn costing(cost: u32) -> Weight {
        Weight { now: -i64::from(cost), cost: cost.into() }
    }
}

#[derive(Debug, Default, PartialEq)]
struct Report {
    outcome: Option<Outcome>,
    cycles: u64,
    learning: u64,
    changes: u64,
    min_input: i64,
    clocks: u64,
    /// The lowest cost, and the first state that had it.
    best: (u64, Vec<u32>),
    values: Vec<u32>,
}

impl<'a> Model<'a> {
    fn new(lowered: &'a Lowered) -> Model<'a> {
        let problem = &lowered.problem;
        let kept =
            |var: Var| (0..problem.domain(var).len()).filter(move |&v| !lowered.removed.contains(&(var, v)));
        let domains: Vec<Vec<u32>> = problem.variables().map(|var| kept(var).collect()).collect();
        let nodes: Vec<Node> =
            (0..domains.len()).flat_map(|x| domains[x].iter().map(move |&a| (x, a))).collect();
        let highest_cost = |(x, a): Node, (y, b): Node| {
            let key = |terms: &[(Var, i64)], (var, value): Node| {
                terms.iter().find(|term| term.0.index() == var).map(|term| term.1 + i64::from(value))
            };
            let pairs = lowered
                .pairs
                .iter()
                .filter(|p| (p.x.index(), p.y.index()) == (x, y) && p.forbidden.contains(a, b));
            let sets = lowered.differents.iter().filter(|set| {
                key(&set.terms, (x, a)).is_some() && key(&set.terms, (x, a)) == key(&set.terms, (y, b))
            });
            pairs.map(|p| p.cost).chain(sets.map(|set| set.cost)).max()
        };
        let pairs =
            nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| (a, b))).filter(|(a, b)| a.0 != b.0);
        let weights = pairs.filter_map(|(a, b)| {
            Some(((a, b), Weight::costing(highest_cost(a, b).max(highest_cost(b, a))?)))
        });
        let node_costs =
            lowered.sums.iter().map(|node| node.cost).chain(lowered.tables.iter().map(|node| node.cost));
        Model {
            lowered,
            weights: weights.collect(),
            constraint_weights: node_costs.map(Weight::costing).collect(),
            values: domains.iter().map(|domain| domain[0]).collect(),
            domains,
        }
    }

    /// Each constraint node's feeders, and its excess in a state.
    fn constraint_nodes(&self, values: &[u32]) -> Vec<(Vec<usize>, i64)> {
        let sums = self.lowered.sums.iter().map(|node| {
            let sum: i64 =
                node.terms.iter().map(|(var, by_value)| by_value[values[var.index()] as usize]).sum();
            (node.terms.iter().map(|term| term.0.index()).collect(), (sum - node.bound).max(0))
        });
        let tables = self.lowered.tables.iter().map(|node| {
            let feeders = node.scope.iter().map(|var| var.index()).collect();
            (feeders, i64::from(!node.holds(&self.lowered.problem, values)))
        });
        sums.chain(tables).collect()
    }

    fn input(&self, values: &[u32], (x, a): Node) -> i64 {
        let connected = (0..values.len()).filter_map(|y| self.weights.get(&((x, a), (y, values[y]))));
        let mut supposed = values.to_vec();
        supposed[x] = a;
        let fed = self.constraint_nodes(&supposed).into_iter().zip(&self.constraint_weights);
        connected.map(|weight| weight.now).sum::<i64>()
            + fed.filter(|(node, _)| node.0.contains(&x)).map(|(node, w)| node.1 * w.now).sum::<i64>()
    }

    fn connected(&self, x: usize, y: usize) -> bool {
        self.weights.keys().any(|(a, b)| (a.0, b.0) == (x, y))
            || self
                .constraint_nodes(&self.values)
                .iter()
                .any(|node| node.0.contains(&x) && node.0.contains(&y))
    }

    /// Says whether any cluster wanted to change.
    fn group(&mut self, clusters: &[usize], update: Update, report: &mut Report) -> bool {
        let (before, mut wanting) = (self.values.clone(), Vec::new());
        for &x in clusters {
            let seen = if update == Update::Asynchronous { &self.values } else { &before };
            let inputs: Vec<(i64, u32)> =
                self.domains[x].iter().map(|&a| (self.input(seen, (x, a)), a)).collect();
            report.min_input = inputs.iter().fold(report.min_input, |lowest, input| lowest.min(input.0));
            let &(highest, winner) = inputs.iter().min_by_key(|input| -input.0).unwrap();
            if highest > self.input(seen, (x, seen[x])) {
                if update != Update::Arbitrated || !wanting.iter().any(|&y| self.connected(x, y)) {
                    self.values[x] = winner;
                    report.changes += 1;
                }
                wanting.push(x);
            }
        }
        !wanting.is_empty()
    }

    /// Says whether a weight moved.
    fn learn(&mut self, lowest: i64) -> bool {
        let excesses = self.constraint_nodes(&self.values);
        let is_on = |(x, a): Node| self.values[x] == a;
        let connections =
            self.weights.iter_mut().filter(|((a, b), _)| is_on(*a) && is_on(*b)).map(|entry| entry.1);
        let nodes =
            self.constraint_weights.iter_mut().zip(excesses).filter(|node| node.1.1 > 0).map(|node| node.0);
        connections.chain(nodes).fold(false, |moved, weight| {
            let before = weight.now;
            weight.now = lowest.max(before - weight.cost);
            moved || before != weight.now
        })
    }

    /// The clock cycles of a convergence cycle, with free memory and cascades.
    fn cycle_clocks(&self, design: &Design) -> u64 {
        let clusters: Vec<usize> = (0..self.values.len()).collect();
        let clocks = |&x: &usize| {
            let joined = |y| self.weights.keys().any(|(a, b)| (a.0, b.0) == (x, y));
            let others = clusters.iter().filter(|&&y| y != x && (design.scan == Scan::All || joined(y)));
            let fed = self.constraint_nodes(&self.values).into_iter().filter(|node| node.0.contains(&x));
            let passes = self.domains[x].len().div_ceil((design.rows * design.channels) as usize);
            passes * (others.count() + fed.count()).div_ceil(design.ports as usize).max(1)
        };
        clusters
            .chunks(design.columns as usize)
            .filter_map(|group| group.iter().map(clocks).max())
            .sum::<usize>() as u64
    }

    fn cost(&self) -> u64 {
        check::cost(&self.lowered.problem, &self.values)
    }

    /// Runs until a rule ends the run. Whether a limit or a deadline then counts as a success is left to
    /// `run`.
    fn search(&mut self, design: &Design, run: &RunSettings, report: &mut Report) -> Outcome {
        let too_late =
            |clocks: u64| run.deadline.is_some_and(|deadline| clocks * design.cycle.0 > deadline.0);
        let clusters: Vec<usize> = (0..self.values.len()).collect();
        let (cycle_clocks, mut history) = (self.cycle_clocks(design), Vec::new());
        while report.cycles < run.max_convergence_cycles {
            if too_late(report.clocks + cycle_clocks) {
                return Outcome::Deadline;
            }
            history.push(self.values.clone());
            let groups = clusters.chunks(design.columns as usize);
            let quiet = groups.filter(|group| self.group(group, design.update, report)).count() == 0;
            report.cycles += 1;
            report.clocks += cycle_clocks;
            if self.cost() < report.best.0 {
                report.best = (self.cost(), self.values.clone());
            }
            if run.target_cost.is_some_and(|target| (1..=target).contains(&report.best.0)) {
                return Outcome::TargetReached;
            }
            if !quiet {
                if history.contains(&self.values) {
                    return Outcome::Oscillating;
                }
                continue;
            }
            if self.cost() == 0 {
                return Outcome::Solved;
            }
            if too_late(report.clocks + u64::from(design.learn_clocks)) {
                return Outcome::Deadline;
            }
            history.clear();
            report.learning += 1;
            report.clocks += u64::from(design.learn_clocks);
            if !self.learn(1 - (1 << design.weight_bits)) {
                return Outcome::Stalled;
            }
        }
        Outcome::Limit
    }

    /// Also gives the rule that ended the run, which differs from the outcome if the target was met by then.
    fn run(mut self, design: &Design, run: &RunSettings) -> (Report, Outcome) {
        let mut report = Report { best: (self.cost(), self.values.clone()), ..Report::default() };
        let ended_by = self.search(design, run, &mut report);
        let met = run.target_cost.is_some_and(|target| report.best.0 <= target);
        let outcome = if met && ended_by != Outcome::Solved { Outcome::TargetReached } else { ended_by };
        (Report { outcome: Some(outcome), values: self.values, ..report }, ended_by)
    }
}

#[test]
fn the_engines_follow_the_rules_as_written() {
    let (mut general, mut costed, mut endings) = (0, 0, HashSet::new());
    for seed in 0..2_000 {
        let dice = &mut Dice::new(seed);
        let problem = dice.problem(true);
        let settings =
            Settings { ties: Ties::Lowest, learn_clocks: dice.within(0, 3), ..dice.free_settings() };
        let suits =
            |chip: &Chip| chip.design().update != Update::Random && !chip.network().is_unsatisfiable();
        let Some(chip) = any_chip(&problem, &settings).filter(suits) else { continue };
        let lowered = Lowered::of(&problem).unwrap();
        let model = Model::new(&lowered);
        assert_eq!(2 * chip.network().connection_count(), model.weights.len() as u64, "seed {seed}");

        let mut run = RunSettings { initial: Some(model.values.clone()), keep_best: true, ..dice.run() };
        run.target_cost = dice.one_in(2).then(|| dice.within(0, 4).into());
        if dice.one_in(4) {
            run.max_convergence_cycles = dice.within(0, 2).into();
        }
        if dice.one_in(2) {
            // The deadline is the end of an early clock cycle, or 1 ps before it.
            let clocks = model.cycle_clocks(chip.design()) * u64::from(dice.within(1, 4))
                + u64::from(dice.within(0, 3));
            run.deadline = Some(Picoseconds(clocks * settings.cycle.0 - u64::from(dice.within(0, 1))));
        }
        let (expected, ended_by) = model.run(chip.design(), &run);
        for &engine in Engine::ALL {
            let result = simulate(&chip, &run, engine);
            let best = result.best.unwrap();
            let simulated = Report {
                outcome: Some(result.outcome),
                cycles: result.counters.convergence_cycles.0,
                learning: result.counters.learning_cycles,
                changes: result.counters.state_changes,
                min_input: result.min_input.as_whole().unwrap(),
                clocks: result.clocks.total().0,
                best: (best.last().unwrap().cost, best.assignment),
                values: result.assignment,
            };
            assert_eq!(simulated, expected, "seed {seed}, {engine}");
        }
        general += u32::from(!lowered.is_binary());
        costed += u32::from(problem.has_costs());
        if expected.outcome != Some(ended_by) {
            endings.insert((ended_by, expected.cycles == 0));
        }
    }
    assert!(general > 100 && costed > 100, "{general} and {costed}");
    // A limit and a deadline each overtake a met target, before the first convergence cycle and after it.
    assert_eq!(
        endings,
        [Outcome::Limit, Outcome::Deadline].into_iter().flat_map(|it| [(it, false), (it, true)]).collect()
    );
}
