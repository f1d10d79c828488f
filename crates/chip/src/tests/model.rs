//! A third implementation: the rules as the manual words them, with no care for speed and no shared code.

use std::collections::BTreeMap;

use genet_csp::{Lowered, Var};

use super::cases::{Dice, any_chip, simulate};
use crate::{Chip, Engine, Outcome, RunSettings, Settings, Ties, Update};

type Node = (usize, u32);

struct Model<'a> {
    lowered: &'a Lowered,
    domains: Vec<Vec<u32>>,
    weights: BTreeMap<(Node, Node), i64>,
    constraint_weights: Vec<i64>,
    values: Vec<u32>,
}

#[derive(Debug, Default, PartialEq)]
struct Report {
    outcome: Option<Outcome>,
    cycles: u64,
    learning: u64,
    changes: u64,
    min_input: i64,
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
        let forbids = |(x, a): Node, (y, b): Node| {
            let key = |terms: &[(Var, i64)], (var, value): Node| {
                terms.iter().find(|term| term.0.index() == var).map(|term| term.1 + i64::from(value))
            };
            lowered.pairs.iter().any(|p| (p.x.index(), p.y.index()) == (x, y) && p.forbidden.contains(a, b))
                || (lowered.differents.iter().map(|set| &set.terms))
                    .any(|terms| key(terms, (x, a)).is_some() && key(terms, (x, a)) == key(terms, (y, b)))
        };
        let pairs = nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| (a, b)));
        let weights =
            pairs.filter(|&(a, b)| a.0 != b.0 && (forbids(a, b) || forbids(b, a))).map(|pair| (pair, -1));
        Model {
            lowered,
            weights: weights.collect(),
            constraint_weights: vec![-1; lowered.sums.len() + lowered.tables.len()],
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
        connected.sum::<i64>()
            + fed.filter(|(node, _)| node.0.contains(&x)).map(|(node, w)| node.1 * w).sum::<i64>()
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

    /// Says whether anything was violated, and whether a weight moved.
    fn learn(&mut self, lowest: i64) -> (bool, bool) {
        let excesses = self.constraint_nodes(&self.values);
        let is_on = |(x, a): Node| self.values[x] == a;
        let connections =
            self.weights.iter_mut().filter(|((a, b), _)| is_on(*a) && is_on(*b)).map(|entry| entry.1);
        let nodes =
            self.constraint_weights.iter_mut().zip(excesses).filter(|node| node.1.1 > 0).map(|node| node.0);
        connections.chain(nodes).fold((false, false), |(_, moved), weight| {
            let before = std::mem::replace(weight, lowest.max(*weight - 1));
            (true, moved || before != *weight)
        })
    }

    fn run(mut self, chip: &Chip, limit: u64) -> Report {
        let (design, mut report, mut history) = (chip.design(), Report::default(), Vec::new());
        let clusters: Vec<usize> = (0..self.values.len()).collect();
        while report.outcome.is_none() {
            history.push(self.values.clone());
            let groups = clusters.chunks(design.columns as usize);
            let wanting = groups.filter(|group| self.group(group, design.update, &mut report)).count();
            report.cycles += 1;
            if wanting == 0 {
                history.clear();
                let (violated, moved) = self.learn(1 - (1 << design.weight_bits));
                report.learning += u64::from(violated);
                report.outcome =
                    (!moved).then_some(if violated { Outcome::Stalled } else { Outcome::Solved });
            } else if history.contains(&self.values) {
                report.outcome = Some(Outcome::Oscillating);
            }
            report.outcome = report.outcome.or((report.cycles == limit).then_some(Outcome::Limit));
        }
        Report { values: self.values, ..report }
    }
}

#[test]
fn the_engines_follow_the_rules_as_written() {
    let mut general = 0;
    for seed in 0..1_000 {
        let dice = &mut Dice::new(seed);
        let (problem, settings) =
            (dice.problem(false), Settings { ties: Ties::Lowest, ..dice.free_settings() });
        let suits =
            |chip: &Chip| chip.design().update != Update::Random && !chip.network().is_unsatisfiable();
        let Some(chip) = any_chip(&problem, &settings).filter(suits) else { continue };
        let lowered = Lowered::of(&problem).unwrap();
        let model = Model::new(&lowered);
        assert_eq!(2 * chip.network().connection_count(), model.weights.len() as u64, "seed {seed}");

        let run = RunSettings { initial: Some(model.values.clone()), ..dice.run() };
        let result = simulate(&chip, &run, Engine::Fast);
        let simulated = Report {
            outcome: Some(result.outcome),
            cycles: result.counters.convergence_cycles.0,
            learning: result.counters.learning_cycles,
            changes: result.counters.state_changes,
            min_input: result.min_input.as_whole().unwrap(),
            values: result.assignment,
        };
        assert_eq!(simulated, model.run(&chip, run.max_convergence_cycles), "seed {seed}");
        general += u32::from(!lowered.is_binary());
    }
    assert!(general > 100);
}
