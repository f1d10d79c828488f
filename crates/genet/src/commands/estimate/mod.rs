//! `genet estimate`

pub mod json;
mod listing;
pub mod options;
pub mod simulate;
pub mod table;
mod text;

use std::path::PathBuf;
use std::time::Instant;

use crate::report::estimate::figure::{Curve, cost_panel, probability_panel};
use genet_chip::Parallelism;
use genet_experiment::estimate::{Estimate, Target};
use genet_experiment::runs::Runs;
use genet_experiment::sweep::Grid;
use genet_plot::words::{count, exact_duration};
use genet_plot::{COLOURS, Figure, Format};

use crate::args::ConfigArgs;
use crate::config::Config;
use crate::console::Console;
use crate::failure::{Failure, Place, Result, Status};
use crate::output::Output;
use crate::setup::Setup;
use options::{TargetArgs, TrialArgs};
use simulate::Simulator;

const EXAMPLES: &str = "\
Examples:
  genet estimate configs/full.toml --cycle-ns 10,300,1000 --instances 20 --trials 50
  genet estimate configs/full.toml --parallelisms --deadline 1ms --plot chance.svg
  genet estimate graph.col --set problem.colours=18 --trials 100 --csv runs.csv";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Show the papers' three designs side by side
    #[arg(long)]
    parallelisms: bool,
    /// Draw the probability of a solution, and any best cost, against chip time (.svg or .png)
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// List each run, with the seeds that replay it under `genet run`
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    trials: TrialArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    console: Console,
}

/// One chip's runs at each cycle time, and what they say.
#[derive(Clone)]
struct Measured {
    runs: Vec<Runs>,
    estimates: Vec<Estimate>,
}

/// All that the command found out.
struct Findings {
    setup: Setup,
    grid: Grid,
    target: Target,
    own: Measured,
    /// With `--parallelisms`, each preset's runs, or why it cannot be built.
    presets: Vec<(Parallelism, Result<Measured>)>,
    interrupted: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let started = Instant::now();
    let mut config = args.config.load("estimate", args.console)?;
    args.target.apply(&mut config)?;
    config.set_flag("estimate.parallelisms", "--parallelisms", args.parallelisms.then_some(true))?;
    args.trials.apply(&mut config, args.console)?;
    let (grid, target) = (options::grid(&config)?, options::target(&config, Target::default())?);
    let mut outputs = config.outputs();
    let format = args.plot.as_deref().map(Format::of).transpose().map_err(Failure::new)?;
    let plot = args.plot.as_deref().map(|path| outputs.claim(path)).transpose()?;
    let csv = args.csv.as_deref().map(|path| outputs.claim(path)).transpose()?;

    let setup = Setup::new(config, args.console)?;
    if let Some(place) = setup.config.place("sweep.vary") {
        args.console.warn(&Failure::new("an estimate varies no key").at(place).help("`genet sweep` does"));
    }
    options::check_instances(&setup.config, &grid)?;
    options::refuse_idle_keys(&setup.config, || setup.chip.design().has_mismatch())?;
    let Some(findings) = Findings::gather(setup, grid, target, plot.is_some(), args.console)? else {
        args.console.note("interrupted before the first run ended");
        return Ok(Status::Interrupted);
    };
    if let Some(csv) = csv {
        listing::write(&csv, &findings)?;
    }
    if let Some((plot, format)) = plot.zip(format) {
        findings.plot(&plot, format)?;
    }
    args.console.result(|| json::report(&findings, started.elapsed()), || text::report(&findings))?;
    Ok(if findings.interrupted { Status::Interrupted } else { Status::Done })
}

impl Findings {
    /// None if it was interrupted before any run ended.
    fn gather(
        setup: Setup,
        grid: Grid,
        target: Target,
        plots: bool,
        console: Console,
    ) -> Result<Option<Findings>> {
        let config = &setup.config;
        let compared = if config.get("estimate.parallelisms") == Some(true) { Parallelism::ALL } else { &[] };
        let presets = compared.iter().map(|&preset| as_preset(config, preset)).collect::<Result<Vec<_>>>()?;
        let own_settings = config.settings()?;
        let is_own = |preset: &Config| preset.settings().is_ok_and(|settings| settings == own_settings);
        let all = grid.grouping().runs();
        let chips = 1 + presets.iter().filter(|preset| !is_own(preset)).count();
        let simulator =
            Simulator::new(&grid, all * chips, console).with_histories(plots).with_network(&setup);
        let measure = |config: &Config| {
            let runs = simulator.run(config, 0..all)?;
            let grouping = grid.grouping().cut_to(runs.iter().map(Runs::count).min().unwrap_or(0));
            let estimates = runs
                .iter()
                .zip(grid.cycles())
                .map(|(runs, cycle)| Estimate::of(runs, grouping, cycle, target));
            Ok(Measured { estimates: estimates.collect(), runs })
        };
        let own: Measured = measure(config)?;
        let results =
            presets.iter().map(|preset| if is_own(preset) { Ok(own.clone()) } else { measure(preset) });
        let mut presets: Vec<_> = compared.iter().copied().zip(results).collect();
        let count = |measured: &Measured| measured.estimates[0].grouping.runs();
        let is_whole =
            |measured: &Result<Measured>| measured.as_ref().map_or(true, |measured| count(measured) == all);
        presets.retain(|(_, measured)| is_whole(measured));
        let interrupted = count(&own) < all || presets.len() < compared.len();
        drop(simulator);
        Ok((count(&own) > 0).then_some(Findings { setup, grid, target, own, presets, interrupted }))
    }

    /// The configured chip, or else the presets with their names.
    fn chips(&self) -> Vec<(Option<Parallelism>, &Measured)> {
        let built = self
            .presets
            .iter()
            .filter_map(|(preset, measured)| Some((Some(*preset), measured.as_ref().ok()?)));
        let is_preset =
            !self.setup.config.is_given("chip.columns") && !self.setup.config.is_given("chip.ports");
        let own = (self.presets.is_empty() || !is_preset).then_some((None, &self.own));
        own.into_iter().chain(built).collect()
    }

    fn plot(&self, output: &Output, format: Format) -> Result<()> {
        let mut curves: Vec<Curve> = Vec::new();
        for (preset, measured) in self.chips() {
            for (estimate, runs) in measured.estimates.iter().zip(&measured.runs) {
                let chip = preset.map_or_else(String::new, |preset| format!("{preset}, "));
                curves.push((
                    format!("{chip}{} clock cycle", exact_duration(estimate.cycle)),
                    estimate,
                    runs,
                ));
            }
        }
        let any_solved = curves.iter().any(|(_, estimate, _)| estimate.success.hits > 0);
        // With more curves than colours, each chip gets panels of its own.
        let each = if curves.len() > COLOURS { self.grid.cycles_ps.len() } else { curves.len() };
        let sets = || curves.chunks(each).flat_map(|of_chip| of_chip.chunks(COLOURS));
        let costs: Vec<_> = sets().filter_map(cost_panel).collect();
        let chances = sets().filter(|_| any_solved || costs.is_empty()).map(probability_panel);
        let panels = chances.collect::<Vec<_>>().into_iter().chain(costs).map(|panel| {
            self.target
                .deadline
                .iter()
                .fold(panel, |panel, deadline| panel.guide_x(deadline.ns(), "deadline"))
        });
        let mut note = format!(
            "{}. Bands are 95% confidence intervals.",
            crate::units::runs_in_words(self.own.estimates[0].grouping)
        );
        if (1..self.own.runs[0].count()).contains(&self.own.runs[0].histories.len()) {
            note += &format!(" The cost is of {} of the runs.", count(self.own.runs[0].histories.len()));
        }
        if curves.iter().any(|(_, estimate, _)| estimate.stopped() > 0) {
            note += " A limit stopped some runs, and a curve ends where they did.";
        }
        let figure = panels.fold(Figure::new(self.problem()), Figure::panel).note(note);
        output.write_bytes(figure.render(format).map_err(Failure::new)?)
    }

    fn problem(&self) -> &str {
        &self.setup.problem.origin().description
    }
}

/// The config with one of the papers' designs in place of its own.
fn as_preset(config: &Config, preset: Parallelism) -> Result<Config> {
    let (mut config, place) = (config.clone(), Place::argument("--parallelisms", ""));
    for (key, value) in
        [("chip.parallelism", preset.word()), ("chip.columns", "default"), ("chip.ports", "default")]
    {
        config.set(key, value, &place)?;
    }
    Ok(config)
}
