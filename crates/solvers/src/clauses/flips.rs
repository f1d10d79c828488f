//! GSAT and WalkSAT.

use genet_csp::draws::Stream;

use super::{Formula, literal, variable};
use crate::run::SolverRun;
use crate::sparse_set::SparseSet;
use crate::{Solver, Stop};

/// The noise that WalkSAT's authors found good on random 3-SAT.
const WALKSAT_NOISE: f64 = 0.5;
/// GSAT's flips in one try, for each variable.
const GSAT_FLIPS: u64 = 10;

/// An assignment, with what flipping each variable would do.
struct FlipState<'a> {
    formula: &'a Formula,
    values: Vec<u32>,
    /// For each clause, its true literals, and the exclusive or of their variables.
    supports: Vec<(u32, u32)>,
    false_clauses: SparseSet,
    /// For each variable, the clauses that it alone makes true.
    breaks: Vec<i32>,
    /// For each variable, its false clauses.
    makes: Vec<i32>,
    ties: Vec<usize>,
}

impl<'a> FlipState<'a> {
    fn random(formula: &'a Formula, stream: &mut Stream) -> FlipState<'a> {
        let (variables, clauses) = (formula.variables(), formula.clauses.rows());
        let mut flips = FlipState {
            formula,
            values: (0..variables).map(|_| stream.below(2) as u32).collect(),
            supports: vec![(0, 0); clauses],
            false_clauses: SparseSet::full(clauses),
            breaks: vec![0; variables],
            makes: vec![0; variables],
            ties: Vec::new(),
        };
        formula.clauses.items().iter().for_each(|&each| flips.makes[variable(each)] += 1);
        (0..variables).for_each(|var| flips.support(var));
        flips
    }

    #[inline]
    fn flip(&mut self, var: usize) {
        self.withdraw(var);
        self.values[var] ^= 1;
        self.support(var);
    }

    #[inline]
    fn support(&mut self, var: usize) {
        for clause in self.formula.clauses_with(literal(var, self.values[var])) {
            let (count, holders) = self.supports[clause];
            self.supports[clause] = (count + 1, holders ^ var as u32);
            if count == 0 {
                self.false_clauses.remove(clause);
                self.settle(clause, var, 1);
            } else if count == 1 {
                self.breaks[holders as usize] -= 1;
            }
        }
    }

    #[inline]
    fn withdraw(&mut self, var: usize) {
        for clause in self.formula.clauses_with(literal(var, self.values[var])) {
            let (count, holders) = (self.supports[clause].0 - 1, self.supports[clause].1 ^ var as u32);
            self.supports[clause] = (count, holders);
            if count == 0 {
                self.false_clauses.insert(clause);
                self.settle(clause, var, -1);
            } else if count == 1 {
                self.breaks[holders as usize] += 1;
            }
        }
    }

    /// Updates the scores after `var` has made `clause` true (`change` is 1) or left it false (−1).
    #[inline]
    fn settle(&mut self, clause: usize, var: usize, change: i32) {
        self.breaks[var] += change;
        self.formula.clauses.row(clause).iter().for_each(|&each| self.makes[variable(each)] -= change);
    }

    fn draw_false_clause(&self, stream: &mut Stream) -> &'a [u32] {
        self.formula.clauses.row(self.false_clauses.draw(stream))
    }

    /// Draws one of the variables in `ties`, each with equal chance.
    fn draw_tie(&self, stream: &mut Stream) -> usize {
        self.ties[stream.index(self.ties.len())]
    }

    fn gsat_choice(&mut self, walk: f64, stream: &mut Stream) -> usize {
        if walk > 0.0 && stream.chance(walk) {
            let clause = self.draw_false_clause(stream);
            return variable(clause[stream.index(clause.len())]);
        }
        let gains = self.makes.iter().zip(&self.breaks).map(|(makes, breaks)| makes - breaks);
        let best = gains.clone().max();
        self.ties.clear();
        self.ties.extend(gains.enumerate().filter(|&(_, gain)| Some(gain) == best).map(|(var, _)| var));
        self.draw_tie(stream)
    }

    fn walksat_choice(&mut self, noise: f64, stream: &mut Stream) -> usize {
        let variables = self.draw_false_clause(stream).iter().map(|&each| variable(each));
        let least = variables.clone().map(|var| self.breaks[var]).min();
        let any = least != Some(0) && stream.chance(noise);
        self.ties.clear();
        self.ties.extend(variables.filter(|&var| any || Some(self.breaks[var]) == least));
        self.draw_tie(stream)
    }
}

pub fn search(formula: &Formula, run: &mut SolverRun) -> Result<(), Stop> {
    let is_gsat = run.solver == Solver::Gsat;
    let usual_flips = if is_gsat { GSAT_FLIPS * formula.variables() as u64 } else { u64::MAX };
    let walk = run.options.walk.unwrap_or(if is_gsat { 0.0 } else { WALKSAT_NOISE });
    let mut fewest_false = usize::MAX;
    let best = run.findings.assignment.insert(vec![0; formula.variables()]);
    loop {
        let mut flips = FlipState::random(formula, &mut run.stream);
        let mut moved = SparseSet::full(formula.variables());
        for flips_left in (0..=run.options.restart_after.unwrap_or(usual_flips)).rev() {
            if flips.false_clauses.len() < fewest_false {
                fewest_false = flips.false_clauses.len();
                std::iter::from_fn(|| moved.pop()).for_each(|var| best[var] = flips.values[var]);
            }
            if fewest_false == 0 {
                return Ok(());
            }
            if flips_left > 0 {
                run.budget.step()?;
                let stream = &mut run.stream;
                let var = if is_gsat {
                    flips.gsat_choice(walk, stream)
                } else {
                    flips.walksat_choice(walk, stream)
                };
                flips.flip(var);
                moved.insert(var);
            }
        }
    }
}
