//! The request for one software solver.

use std::path::PathBuf;
use std::time::Duration;

use genet_csp::Problem;
use genet_solvers::{Options, Solver};

use super::base::Request;
use super::scenario::Scenario;
use crate::config::keys::{learning, run, solve};
use crate::config::{Config, Entry};
use crate::error::{Error, Result, Warning};
use crate::text::listed;

/// Without a limit, a local search would never leave a problem that has no solution.
const LOCAL_STEPS: u64 = 10_000_000;
const LOCAL_STEPS_A_VARIABLE: u64 = 100;

/// What a solver takes beside its config, whose `[solve]` names it and holds its options.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Where to write the solution, in the convention of the problem's format.
    pub solution_out: Option<PathBuf>,
}

pub struct SolveTask {
    pub scenario: Scenario,
    pub solver: Solver,
    pub options: Options,
    pub time_limit: Option<Duration>,
    /// The limit on steps that the config gives or implies.
    steps: Option<u64>,
    pub solution_out: Option<PathBuf>,
}

impl Request<SolveTask> {
    pub fn solve(config: &Config, options: &SolveOptions) -> Result<Request<SolveTask>> {
        let solver = config.get(&solve::SOLVER).ok_or_else(|| {
            Error::refusal("no solver is named")
                .help("pass --solver NAME; `genet solve --list` describes them")
        })?;
        let scenario = Scenario::of(config)?;
        let time_limit = config.get(&solve::TIME_LIMIT).map(Duration::from_secs_f64);
        let stops_as_chip = solver == Solver::Genet
            && (time_limit.is_none() || config.is_given(&run::MAX_CONVERGENCE_CYCLES));
        let task = SolveTask {
            solver,
            options: solver_options(config)?,
            time_limit,
            steps: config
                .get(&solve::MAX_STEPS)
                .or(stops_as_chip.then_some(scenario.run.max_convergence_cycles)),
            solution_out: options.solution_out.clone(),
            scenario,
        };
        task.options.validate(solver).map_err(|error| task.refusal(error))?;
        let mut request = Request::new(config, task);
        let of_runs: [&Entry; 5] =
            [&run::INITIAL, &run::FROM, &run::RESTART_AFTER, &run::TARGET_COST, &run::DEADLINE_NS];
        // Only the solver that has the chip's rule could be expected to follow its variants.
        let of_learning = learning::SECTION.keys.iter().copied().filter(|_| solver == Solver::Genet);
        request.warnings.extend(of_runs.into_iter().chain(of_learning).filter_map(|key| {
            Some(
                Warning::new(format!("`{key}` is for the chip, and no solver uses it"))
                    .at(config.location(key)?),
            )
        }));
        Ok(request)
    }
}

impl SolveTask {
    /// The limit on steps, for a problem with this many variables.
    pub fn max_steps(&self, variables: usize) -> Option<u64> {
        let could_run_for_ever = !self.solver.is_complete() && self.time_limit.is_none();
        self.steps.or(could_run_for_ever.then(|| LOCAL_STEPS + LOCAL_STEPS_A_VARIABLE * variables as u64))
    }

    pub fn check_target(&self, problem: &Problem) -> Result<()> {
        if self.options.target_objective.is_none() || problem.objective().is_some() {
            return Ok(());
        }
        Err(Error::refusal("`run.target_objective` would change nothing: the problem has no objective")
            .at(self.scenario.locations.of(run::TARGET_OBJECTIVE.name))
            .help("give the problem one, or remove the target"))
    }

    /// The solver's refusal, pointing at the key that is at fault.
    pub fn refusal(&self, error: genet_solvers::Error) -> Error {
        let locations = &self.scenario.locations;
        let genet_solvers::Error::NotApplicable { option, .. } = error else {
            return Error::refusal(error)
                .at(locations.of(solve::SOLVER.name))
                .help("`genet solve --list` describes the others");
        };
        let key =
            format!("{}.{}", solve::SECTION.name, option.word().trim_start_matches('-').replace('-', "_"));
        let takers = Solver::ALL.iter().filter(|solver| solver.options().contains(&option));
        Error::refusal(error)
            .at(locations.of(&key))
            .help(format!("leave it out, or use {}", listed(takers, "or")))
    }
}

fn solver_options(config: &Config) -> Result<Options> {
    Ok(Options {
        restart_after: config.get(&solve::RESTART_AFTER),
        walk: config.get(&solve::WALK),
        sideways: config.get(&solve::SIDEWAYS),
        temperature: config.get(&solve::TEMPERATURE),
        cooling: config.get(&solve::COOLING),
        break_function: config.get(&solve::BREAK_FUNCTION),
        cb: config.get(&solve::CB),
        eps: config.get(&solve::EPS),
        max_inc: config.get(&solve::MAX_INC),
        flat: config.get(&solve::FLAT),
        tenure: config.get(&solve::TENURE),
        tenure_factor: config.get(&solve::TENURE_FACTOR),
        variable_order: config.get(&solve::VARIABLE_ORDER),
        value_order: config.get(&solve::VALUE_ORDER),
        backjump: config.require(&solve::BACKJUMP)?,
        nogoods: config.get(&solve::NOGOODS),
        consistency: config.get(&solve::CONSISTENCY),
        count: config.require(&solve::COUNT)?,
        target_objective: config.get(&run::TARGET_OBJECTIVE),
    })
}
