//! A third implementation: the rules as the manual words them, with no care for speed and no shared code.

use std::collections::{BTreeMap, HashSet};

use genet_csp::draws::{Keyed, Purpose, below};
use genet_csp::{Lowered, Rule, Value, Var, check};

use super::cases::{Dice, any_chip, simulate};
use crate::{
    Chip, Design, Engine, Excess, Interval, NodeWeights, Outcome, Picoseconds, RunSettings, Scan, Settings,
    Tables, Ties, Update, When,
};

type Node = (usize, u32);

pub struct Model<'a> {
    lowered: &'a Lowered,
    pub domains: Vec<Vec<u32>>,
    weights: BTreeMap<(Node, Node), Weight>,
    constraint_weights: Vec<Weight>,
    /// By constraint node and node. One that is missing weighs 0.
    links: BTreeMap<(usize, Node), Weight>,
    design: &'a Design,
    pub values: Vec<u32>,
}

pub struct Weight {
    pub now: i64,
    pub start: i64,
    pub cost: i64,
}

impl Weight {
    fn costing(cost: u32) -> Weight {
        Weight { now: -i64::from(cost), start: -i64::from(cost), cost: cost.into() }
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Report {
    pub outcome: Option<Outcome>,
    pub cycles: u64,
    pub learning: u64,
    pub decays: u64,
    pub restarts: u64,
    pub changes: u64,
    pub min_weight: i64,
    pub min_input: i64,
    pub clocks: u64,
    /// The lowest cost, and the first state that had it.
    pub best: (u64, Vec<u32>),
    pub values: Vec<u32>,
}

impl<'a> Model<'a> {
    pub fn new(lowered: &'a Lowered, design: &'a Design) -> Model<'a> {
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
            design,
            links: BTreeMap::new(),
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
            let flag = i64::from(!node.holds(&self.lowered.problem, values));
            (feeders, self.distance(node.constraint, values).unwrap_or(flag))
        });
        sums.chain(tables).collect()
    }

    /// How many cells of the nearest row differ from a state, if this constraint's node counts that.
    fn distance(&self, constraint: usize, values: &[u32]) -> Option<i64> {
        let problem = &self.lowered.problem;
        let Rule::Table { scope, table } = &problem.constraints()[constraint].rule else { return None };
        let sizes = scope.iter().map(|var| self.domains[var.index()].len());
        let row_bits: usize = sizes.clone().map(|size| format!("{size:b}").len()).sum();
        let matches_rows = table.tuples.len() * row_bits < sizes.product();
        let differs = |(cell, var): &(&Option<Value>, &Var)| {
            cell.as_ref().is_some_and(|value| *value != problem.domain(**var).value(values[var.index()]))
        };
        let distances = table.tuples.iter().map(|row| row.iter().zip(scope).filter(differs).count() as i64);
        distances
            .min()
            .filter(|_| self.design.learning.tables == Tables::Distance && table.allowed && matches_rows)
    }

    pub fn input(&self, values: &[u32], (x, a): Node) -> i64 {
        let connected = (0..values.len()).filter_map(|y| self.weights.get(&((x, a), (y, values[y]))));
        let mut supposed = values.to_vec();
        supposed[x] = a;
        let mut input = connected.map(|weight| weight.now).sum::<i64>();
        for (node, (feeders, excess)) in self.constraint_nodes(&supposed).into_iter().enumerate() {
            if feeders.contains(&x) && excess > 0 {
                let is_linear = self.design.learning.excess == Excess::Linear;
                let times = if is_linear { excess } else { format!("{excess:b}").len() as i64 };
                input += times * self.constraint_weights[node].now;
                input += self.links.get(&(node, (x, a))).map_or(0, |link| link.now);
            }
        }
        input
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

    /// The links that learning would strengthen.
    fn violated_links(&self) -> Vec<(usize, Node)> {
        let nodes = self.constraint_nodes(&self.values).into_iter().enumerate();
        let violated = nodes
            .filter(|node| node.1.1 > 0 && self.design.learning.constraint_nodes == NodeWeights::PerLink);
        violated
            .flat_map(|(node, (feeders, _))| feeders.into_iter().map(move |x| (node, (x, self.values[x]))))
            .collect()
    }

    /// Says whether a weight moved.
    pub fn learn(&mut self, report: &mut Report) -> bool {
        let (excesses, violated_links) = (self.constraint_nodes(&self.values), self.violated_links());
        for &link in &violated_links {
            let cost = self.constraint_weights[link.0].cost;
            self.links.entry(link).or_insert(Weight { now: 0, start: 0, cost });
        }
        let is_on = |(x, a): Node| self.values[x] == a;
        let connections =
            self.weights.iter_mut().filter(|((a, b), _)| is_on(*a) && is_on(*b)).map(|entry| entry.1);
        let is_shared = self.design.learning.constraint_nodes == NodeWeights::Shared;
        let nodes = self.constraint_weights.iter_mut().zip(excesses);
        let nodes = nodes.filter(|node| is_shared && node.1.1 > 0).map(|node| node.0);
        let links = self.links.iter_mut().filter(|link| violated_links.contains(link.0)).map(|link| link.1);
        connections.chain(nodes).chain(links).fold(false, |moved, weight| {
            let before = weight.now;
            weight.now = (1 - (1 << self.design.weight_bits)).max(before - weight.cost);
            report.min_weight = report.min_weight.min(weight.now);
            moved || before != weight.now
        })
    }

    pub fn every_weight(&mut self) -> impl Iterator<Item = &mut Weight> {
        self.weights.values_mut().chain(&mut self.constraint_weights).chain(self.links.values_mut())
    }

    /// The clock cycles that it takes to rewrite this many link weights, or else all that have learnt.
    fn link_clocks(&self, links: Option<usize>) -> u64 {
        let learnt = self.links.values().filter(|link| link.now < 0).count();
        links.unwrap_or(learnt).div_ceil((self.design.columns * self.design.ports) as usize) as u64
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

    pub fn cost(&self) -> u64 {
        check::cost(&self.lowered.problem, &self.values)
    }

    /// Runs until a rule ends the run. Whether a limit or a deadline then counts as a success is left to
    /// `run`.
    fn search(&mut self, run: &RunSettings, report: &mut Report) -> Result<(), Outcome> {
        let (design, rules) = (self.design, self.design.learning);
        let spend = |report: &mut Report, clocks: u64| {
            let is_late = run.deadline.is_some_and(|end| (report.clocks + clocks) * design.cycle.0 > end.0);
            report.clocks += if is_late { 0 } else { clocks };
            if is_late { Err(Outcome::Deadline) } else { Ok(()) }
        };
        let (every_cycle, never_restarts) =
            (rules.when == When::EveryCycle, rules.restart_after == Interval::Never);
        let clusters: Vec<usize> = (0..self.values.len()).collect();
        let (cycle_clocks, learn_clocks) = (self.cycle_clocks(design), u64::from(design.learn_clocks));
        // The states from which a convergence cycle has begun, with the weights as they are now.
        let mut history = if every_cycle { Vec::new() } else { vec![self.values.clone()] };
        let mut learnt_since_start = 0;
        while report.cycles < run.max_convergence_cycles {
            spend(report, cycle_clocks)?;
            let groups = clusters.chunks(design.columns as usize);
            let quiet = groups.filter(|group| self.group(group, design.update, report)).count() == 0;
            report.cycles += 1;
            if self.cost() < report.best.0 {
                report.best = (self.cost(), self.values.clone());
            }
            if run.target_cost.is_some_and(|target| (1..=target).contains(&report.best.0)) {
                return Err(Outcome::TargetReached);
            }
            if quiet && self.cost() == 0 {
                return Err(Outcome::Solved);
            } else if quiet {
                history.clear();
            } else if never_restarts && history.contains(&self.values) {
                return Err(Outcome::Oscillating);
            } else if every_cycle && cycle_clocks > 1 {
                spend(report, cycle_clocks)?;
            }
            history.push(self.values.clone());
            if (quiet || every_cycle) && self.cost() > 0 {
                spend(report, learn_clocks + self.link_clocks(Some(self.violated_links().len())))?;
                report.learning += 1;
                learnt_since_start += 1;
                let moved = self.learn(report);
                let decays =
                    rules.decay_every != Interval::Never && self.every_weight().any(|it| it.now != it.start);
                if (moved || decays) && every_cycle {
                    history.clear();
                } else if !moved && !decays && quiet && never_restarts {
                    return Err(Outcome::Stalled);
                }
                let pauses = rules
                    .decay_pause
                    .count()
                    .is_some_and(|pause| (learnt_since_start - 1) % (2 * pause) < pause);
                if rules.decay_every.count().is_some_and(|every| learnt_since_start % every == 0) && !pauses {
                    spend(report, learn_clocks + self.link_clocks(None))?;
                    report.decays += 1;
                    self.every_weight()
                        .for_each(|weight| weight.now = weight.start.min(weight.now + weight.cost));
                }
            }
            let is_due = rules.restart_after.count().is_some_and(|after| report.cycles.is_multiple_of(after));
            if is_due && report.cycles < run.max_convergence_cycles {
                spend(report, self.link_clocks(None))?;
                self.every_weight().for_each(|weight| weight.now = weight.start);
                for (x, domain) in self.domains.iter().enumerate() {
                    let bits = Keyed::new(run.seed, Purpose::Restart).bits(report.restarts, x as u64);
                    self.values[x] = domain[below(bits, domain.len() as u64) as usize];
                }
                report.restarts += 1;
                learnt_since_start = 0;
            }
        }
        Ok(())
    }

    /// Also gives the rule that ended the run, which differs from the outcome if the target was met by then.
    fn run(mut self, run: &RunSettings) -> (Report, Outcome) {
        let mut report = Report { best: (self.cost(), self.values.clone()), ..Report::default() };
        report.min_weight = self.every_weight().map(|weight| weight.now).min().unwrap_or(0);
        let ended_by = self.search(run, &mut report).err().unwrap_or(Outcome::Limit);
        let met = run.target_cost.is_some_and(|target| report.best.0 <= target);
        let outcome = if met && ended_by != Outcome::Solved { Outcome::TargetReached } else { ended_by };
        (Report { outcome: Some(outcome), values: self.values, ..report }, ended_by)
    }
}

#[test]
fn the_engines_follow_the_rules_as_written() {
    let (mut general, mut costed, mut endings) = (0, 0, HashSet::new());
    let mut by_rule = [0; 7];
    for seed in 0..6_000 {
        let dice = &mut Dice::new(seed);
        let problem = dice.problem(true);
        let settings =
            Settings { ties: Ties::Lowest, learn_clocks: dice.within(0, 3), ..dice.free_settings() };
        let settings = if seed % 2 == 0 { settings } else { dice.with_learning(settings) };
        let suits =
            |chip: &Chip| chip.design().update != Update::Random && !chip.network().is_unsatisfiable();
        let Some(chip) = any_chip(&problem, &settings).filter(suits) else { continue };
        let lowered = Lowered::of(&problem).unwrap();
        let model = Model::new(&lowered, chip.design());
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
        let (expected, ended_by) = model.run(&run);
        for &engine in Engine::ALL {
            let result = simulate(&chip, &run, engine);
            let best = result.best.unwrap();
            let simulated = Report {
                outcome: Some(result.outcome),
                cycles: result.counters.convergence_cycles.0,
                learning: result.counters.learning_cycles,
                decays: result.counters.decays,
                restarts: result.counters.restarts,
                min_weight: result.min_weight.as_whole().unwrap(),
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
        let (rules, has_learnt) = (chip.design().learning, expected.learning > 0);
        let exercised = [
            rules.is_every_cycle() && has_learnt,
            rules.is_per_link() && has_learnt,
            rules.excess == Excess::Logarithmic && has_learnt,
            expected.decays > 0,
            rules.decay_pause != Interval::Never && expected.decays > 0,
            rules.tables == Tables::Distance && has_learnt,
            expected.restarts > 0,
        ];
        by_rule.iter_mut().zip(exercised).for_each(|(count, is_exercised)| *count += u32::from(is_exercised));
        if expected.outcome != Some(ended_by) {
            endings.insert((ended_by, expected.cycles == 0));
        }
    }
    assert!(general > 100 && costed > 100, "{general} and {costed}");
    assert!(by_rule.iter().all(|&count| count > 20), "{by_rule:?}");
    // A limit and a deadline each overtake a met target, before the first convergence cycle and after it.
    assert_eq!(
        endings,
        [Outcome::Limit, Outcome::Deadline].into_iter().flat_map(|it| [(it, false), (it, true)]).collect()
    );
}
