//! Races the chip against software solvers.

use genet_experiment::compare::{self, RaceRules};

use super::plots::PlotOutput;
use crate::context::Context;
use crate::error::{Error, Result, Warning};
use crate::output::Outputs;
use crate::report::compare::{CompareReport, cut_short, figure};
use crate::report::{Assumed, Caveats, ProblemFacts, TechnologyFacts};
use crate::request::{CompareTask, Request};
use crate::setup::{self, Setup};

pub fn compare(request: &Request<CompareTask>, context: &Context) -> Result<CompareReport> {
    let CompareTask { scenario, solvers, solvers_location, trials, time_limit, plot } = &request.task;
    let plot = PlotOutput::claim(plot.as_ref(), &mut Outputs::sparing(&request.inputs, context.drafts()))?;
    let setup = Setup::new(scenario, context)?;
    let Setup { problem, chip, run, .. } = &setup;
    if problem.has_costs() {
        let warning = Warning::new("the race is to meet every constraint, whatever its cost");
        context.warn(&warning.help("`genet run` and `genet estimate` look for the state of lowest cost"));
    }
    let rules =
        RaceRules { trials: *trials, time_limit: *time_limit, seed: run.seed, stop: context.stop_flag() };
    let starting = |name: &str| context.stoppable_stage(&format!("Running {name}"));
    let comparison =
        compare::compare(&setup::lowered(problem)?, (chip, run), solvers.as_deref(), rules, &starting)
            .map_err(|error| {
                Error::refusal(error)
                    .at(solvers_location.as_ref())
                    .help("`genet solve --list` describes the others")
            })?;
    cut_short(&comparison).into_iter().for_each(|warning| context.warn_in_report(warning));
    let technology = TechnologyFacts::of_race(&setup, &comparison.chip_runs);
    technology.iter().flat_map(TechnologyFacts::warnings).for_each(|warning| context.warn(&warning));
    let report = CompareReport {
        energy_pj: setup.tariff.as_ref().map(|tariff| comparison.chip_energy_pj(tariff.prices)),
        technology,
        record: request.record_with(chip.design()),
        problem: ProblemFacts::of(problem),
        design: chip.design().clone(),
        cycle_time_matters: chip.cycle_time_matters(run),
        cycle_time_decides: chip.cycle_time_decides(run),
        time_limit: *time_limit,
        comparison,
        caveats: Caveats::of(context, Assumed::by_chip(chip).priced(setup.design_cost()).words()),
        interrupted: context.is_stopped(),
    };
    context.report(&report);
    if let Some(plot) = plot.filter(|_| !report.interrupted) {
        let times = figure::of(&report.comparison, &report.problem.description);
        plot.write(&TechnologyFacts::below(report.technology.as_ref(), times))?;
    }
    Ok(report)
}
