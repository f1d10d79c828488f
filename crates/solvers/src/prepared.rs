//! Matches a solver to a problem, runs it, and checks what it finds.

use genet_csp::draws::{Purpose, Stream};
use genet_csp::{Lowered, check};

use crate::answer::{Findings, Unsuited};
use crate::budget::Budget;
use crate::clauses::{self, Formula};
use crate::complete::{self, Network};
use crate::local::{self, Landscape};
use crate::run::Run;
use crate::structure::{self, Plan};
use crate::violations::violations;
use crate::{Answer, Count, Error, Limits, Options, Outcome, Solver, Stop, queens};

/// The problem in the form that a solver works on.
enum Form<'a> {
    /// A domain or a clause is empty.
    Hopeless,
    Queens(usize),
    Clauses(Formula),
    Local(Landscape<'a>),
    Search(Network<'a>),
    Informed(Network<'a>, Box<Landscape<'a>>),
    Structure(Network<'a>, Plan),
}

/// A solver that is ready to run on one problem, any number of times.
pub struct Prepared<'a> {
    lowered: &'a Lowered,
    solver: Solver,
    options: Options,
    form: Form<'a>,
}

impl<'a> Prepared<'a> {
    pub fn new(lowered: &'a Lowered, solver: Solver, options: &Options) -> Result<Prepared<'a>, Error> {
        options.validate(solver)?;
        let form =
            form(lowered, solver, options).map_err(|Unsuited(reason)| Error::Unsuited { solver, reason })?;
        Ok(Prepared { lowered, solver, options: options.clone(), form })
    }

    pub fn run(&self, seed: u64, limits: Limits) -> Result<Answer, Error> {
        let mut run = Run {
            solver: self.solver,
            options: &self.options,
            stream: Stream::new(seed, Purpose::Solver),
            budget: Budget::new(limits),
            findings: Findings::default(),
        };
        let end = self.search(&mut run);
        let search_seconds = run.budget.elapsed().as_secs_f64();
        let Findings { assignment, solutions } = run.findings;
        let outcome = match (end, &assignment) {
            (Err(stop), _) => Outcome::Stopped(stop),
            (Ok(()), Some(_)) => Outcome::Solved,
            (Ok(()), None) => Outcome::Unsatisfiable,
        };
        let claimed = outcome == Outcome::Solved || solutions > 0;
        if claimed
            && !assignment.as_ref().is_some_and(|values| check::is_solution(&self.lowered.problem, values))
        {
            return Err(Error::WrongSolution { solver: self.solver });
        }
        let violations =
            assignment.as_ref().map(|values| if claimed { 0 } else { violations(self.lowered, values) });
        let exact = end.is_ok() && solutions < u64::MAX;
        let count = if exact { Count::Exactly(solutions) } else { Count::AtLeast(solutions) };
        let solutions = self.options.count.then_some(count);
        Ok(Answer { outcome, steps: run.budget.steps(), assignment, violations, solutions, search_seconds })
    }

    /// Ends well with a solution among the findings, or with no assignment where there is no solution.
    fn search(&self, run: &mut Run) -> Result<(), Stop> {
        match &self.form {
            Form::Hopeless => Ok(()),
            &Form::Queens(n) => {
                let unguarded = if self.solver == Solver::Qs4 { queens::qs4_unguarded(n) } else { n };
                queens::swap_search(n, unguarded, &mut run.stream, &mut run.budget, &mut run.findings)
            }
            Form::Clauses(formula) => clauses::search(formula, run),
            Form::Local(landscape) => local::search(landscape, run),
            Form::Search(network) if self.solver == Solver::LasVegas => complete::las_vegas(network, run),
            Form::Search(network) => complete::search(network, run),
            Form::Informed(network, landscape) => complete::informed(network, landscape, run),
            Form::Structure(network, plan) => structure::search(network, plan, run),
        }
    }
}

fn form<'a>(lowered: &'a Lowered, solver: Solver, options: &Options) -> Result<Form<'a>, Unsuited> {
    use Solver::*;
    if is_hopeless(lowered) {
        return Ok(Form::Hopeless);
    }
    let network = || Network::of(lowered, options.consistency);
    Ok(match solver {
        MinConflicts | HeuristicRepair | Genet | HillClimbing | Breakout | Annealing | Gds | Hybrid => {
            Form::Local(Landscape::of(lowered)?)
        }
        Qs1 | Qs4 => Form::Queens(
            queens::recognise(lowered)
                .ok_or_else(|| Unsuited("it solves n-queens and nothing else".into()))?,
        ),
        Gsat | Walksat | Dpll => Form::Clauses(Formula::of(&lowered.problem)?),
        LasVegas | Backtracking | ForwardChecking | Mac => Form::Search(network()?),
        InformedBacktracking => Form::Informed(network()?, Box::new(Landscape::of(lowered)?)),
        Components | Tree | Cutset | TreeDecomposition => {
            let network = network()?;
            let plan = Plan::of(&network, solver)?;
            Form::Structure(network, plan)
        }
    })
}

fn is_hopeless(lowered: &Lowered) -> bool {
    let problem = &lowered.problem;
    let mut removed = lowered.removed.chunk_by(|a, b| a.0 == b.0);
    lowered.contradictory
        || problem.variables().any(|var| problem.domain(var).is_empty())
        || removed.any(|values| values.len() == problem.domain(values[0].0).len() as usize)
        || lowered.sums.iter().any(|sum| sum.terms.is_empty() && sum.bound < 0)
}
