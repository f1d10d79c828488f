//! From a scenario to a chip that is ready to run.

use std::sync::Arc;

use genet_chip::{Chip, Fetch, Network, RunSettings};
use genet_csp::formats::Format;
use genet_csp::{Lowered, Problem};

use crate::context::Context;
use crate::error::{Result, Warning, too_large};
use crate::problem::{self, Loaded, assignment};
use crate::request::Scenario;

/// Everything that a run needs, all of it checked.
pub struct Setup {
    pub problem: Problem,
    /// The format that the problem was read from.
    pub format: Option<Format>,
    pub network: Arc<Network>,
    pub chip: Chip,
    pub run: RunSettings,
}

impl Setup {
    pub fn new(scenario: &Scenario, context: &Context) -> Result<Setup> {
        let Loaded { problem, format, .. } = told(context, || problem::read_for_chip(scenario))?;
        let run = run_settings(scenario, &problem)?;
        context.stage("Building the network");
        let network = network(&problem).map_err(|error| error.at(scenario.problem_location().as_ref()))?;
        scenario.warnings.iter().for_each(|warning| context.warn(warning));
        let chip = Chip::new(network.clone(), &scenario.chip)
            .and_then(|chip| chip.check(&run).and(scenario.check_prices()).map(|()| chip));
        let chip = chip.map_err(|refusal| scenario.locations.refusal(refusal))?;
        if chip.design().fetch == Fetch::OnChange
            && chip.schedule().residents().is_empty()
            && network.cluster_count() > 0
        {
            context.warn(
                &Warning::new("fetch = \"on-change\" keeps nothing here: no cluster of this problem has a column to itself")
                    .help("use more columns than half the clusters, memory.cache_bits or fetch = \"incremental\""),
            );
        }
        Ok(Setup { problem, format, network, chip, run })
    }
}

/// The scenario's problem alone, which may be too large for any chip.
pub fn load(scenario: &Scenario, context: &Context) -> Result<Loaded> {
    told(context, || problem::read(scenario))
}

/// Reads a problem as a stage of its own, and passes its warnings on.
fn told(context: &Context, read: impl FnOnce() -> Result<Loaded>) -> Result<Loaded> {
    context.stage("Reading the problem");
    read().inspect(|loaded| loaded.warnings.iter().for_each(|warning| context.warn(warning)))
}

pub fn lowered(problem: &Problem) -> Result<Lowered> {
    Lowered::of(problem).map_err(too_large)
}

pub fn network(problem: &Problem) -> Result<Arc<Network>> {
    Network::build(&lowered(problem)?).map(Arc::new).map_err(too_large)
}

/// The scenario's run, with its start state as value indices of this problem.
pub fn run_settings(scenario: &Scenario, problem: &Problem) -> Result<RunSettings> {
    let initial =
        scenario.initial.as_ref().map(|initial| assignment::read(problem, initial, "`run.initial`"));
    Ok(RunSettings { initial: initial.transpose()?, ..scenario.run.clone() })
}
