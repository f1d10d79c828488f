//! Keeps the state of lowest cost, for problems that cannot be wholly satisfied.
//!
//! Costs come from the constraints as they were written, never from the weights.
//!
//! Where there is an objective, the cost of a solution that the chip has kept is its rank. Any other state costs more
//! than the worst rank, by 1 and by 1 more for each hard constraint that it violates.

use genet_csp::lower::{ObjectiveNodes, Scale};
use genet_csp::{Rows, check};

use crate::{ClockCycles, ClusterId, ConvergenceCycles, Network, Work};

/// A moment at which the cost was lower than ever before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Improvement {
    pub cost: u64,
    pub convergence_cycles: ConvergenceCycles,
    /// In the unit of [`Design::tick`](crate::Design::tick).
    pub ticks: ClockCycles,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Best {
    /// The value index of each variable in the state of lowest cost.
    pub assignment: Vec<u32>,
    /// The start state comes first, and the best last.
    pub improvements: Vec<Improvement>,
}

impl Best {
    pub fn last(&self) -> Option<&Improvement> {
        self.improvements.last()
    }

    /// The objective of the best solution, if the chip has kept one.
    pub fn objective(&self, scale: Scale) -> Option<i64> {
        scale.objective(self.last()?.cost)
    }
}

#[derive(Clone, Debug)]
pub struct BestState<'a> {
    network: &'a Network,
    /// The constraints on each variable.
    watching: Rows<u32>,
    values: Vec<u32>,
    violated: Vec<bool>,
    cost: u64,
    suspects: Vec<u32>,
    /// The variables that have changed since the best state, unless that is more often than there are variables.
    moved: Option<Vec<u32>>,
    pub best: Best,
    /// The work done at each improvement, which gives its clock cycle at any cycle time.
    pub work: Vec<Work>,
}

impl<'a> BestState<'a> {
    pub fn new(network: &'a Network) -> BestState<'a> {
        let (problem, constraints) = (network.problem(), network.problem().constraints());
        let scopes =
            (0..).zip(constraints).filter(|it| !problem.is_soft(it.1)).flat_map(|(at, constraint)| {
                constraint.rule.scope().into_iter().map(move |var| (var.index(), at))
            });
        BestState {
            network,
            watching: Rows::grouped(network.cluster_count() as usize, scopes),
            values: Vec::new(),
            violated: vec![false; constraints.len()],
            cost: network.scale().map_or(0, |scale| scale.worst + 1),
            suspects: Vec::new(),
            moved: None,
            best: Best::default(),
            work: Vec::new(),
        }
    }

    /// Forgets any earlier run, and gives the cost of the start state.
    pub fn start(&mut self, on: &[u32], clock_cycles: ClockCycles) -> u64 {
        self.values.clear();
        self.values.extend(self.network.values(on));
        let problem = self.network.problem();
        self.suspects
            .extend((0..).zip(problem.constraints()).filter(|it| !problem.is_soft(it.1)).map(|it| it.0));
        self.best.improvements.clear();
        self.work.clear();
        self.look(on, Work::default(), clock_cycles)
    }

    /// Looks at the state at the end of a convergence cycle, and gives the lowest cost so far.
    pub fn look(&mut self, on: &[u32], work: Work, clock_cycles: ClockCycles) -> u64 {
        for (var, (known, value)) in self.values.iter_mut().zip(self.network.values(on)).enumerate() {
            if std::mem::replace(known, value) != value {
                self.suspects.extend(self.watching.row(var));
            }
        }
        self.moved = None;
        self.weigh(work, clock_cycles)
    }

    /// Follows one change, so that [`BestState::weigh`] need not look at the whole state.
    pub fn note(&mut self, cluster: ClusterId, place: u32) {
        self.values[cluster.index()] = self.network.value(cluster, place);
        self.suspects.extend(self.watching.row(cluster.index()));
        self.moved = self.moved.take().filter(|moved| moved.len() < self.values.len());
        self.moved.iter_mut().for_each(|moved| moved.push(cluster.0));
    }

    /// Gives the lowest cost so far, with the changes that were noted.
    pub fn weigh(&mut self, work: Work, ticks: ClockCycles) -> u64 {
        if let Some(best) =
            self.best.last().filter(|best| self.network.scale().is_some_and(|it| best.cost <= it.worst))
        {
            // Only another solution can beat a solution. The next run looks at every constraint again.
            self.suspects.clear();
            return best.cost;
        }
        self.suspects.sort_unstable();
        self.suspects.dedup();
        let problem = self.network.problem();
        for at in self.suspects.drain(..).map(|at| at as usize) {
            let constraint = &problem.constraints()[at];
            let violated = !check::holds(problem, &constraint.rule, &self.values);
            let was = std::mem::replace(&mut self.violated[at], violated);
            let cost = constraint.cost.unwrap_or(1);
            self.cost = self.cost + cost * u64::from(violated) - cost * u64::from(was);
        }
        match self.best.last() {
            Some(best) if best.cost <= self.cost => best.cost,
            _ => self.save(self.cost, work, ticks),
        }
    }

    /// Keeps the state that was last looked at as a solution, and gives its rank.
    pub fn keep_solution(&mut self, objective: &ObjectiveNodes, work: Work, ticks: ClockCycles) -> u64 {
        self.save(objective.rank(&self.values), work, ticks)
    }

    fn save(&mut self, cost: u64, work: Work, ticks: ClockCycles) -> u64 {
        let convergence_cycles = ConvergenceCycles(work.convergence_cycles);
        self.best.improvements.push(Improvement { cost, convergence_cycles, ticks });
        self.work.push(work);
        let (saved, values) = (&mut self.best.assignment, &self.values);
        match self.moved.replace(Vec::new()) {
            Some(moved) => moved.into_iter().for_each(|var| saved[var as usize] = values[var as usize]),
            None => saved.clone_from(values),
        }
        cost
    }
}
