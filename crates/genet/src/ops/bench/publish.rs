//! From a bench's stored problems to its report, its tables, its plots and its page.

use genet_chip::{Picoseconds, RunSettings};
use genet_experiment::statistics::Grouping;

use super::judge::judge;
use super::plan::Plan;
use super::software::seed_of;
use super::store::Store;
use super::stored::SoftwareRun;
use crate::context::Context;
use crate::error::Result;
use crate::ops::folder::{Folder, Lease, PAGE};
use crate::ops::listing::write_listing;
use crate::output::Output;
use crate::report::bench::{BenchReport, Terms, figures, notes, page, tables};
use crate::report::listing::{Batch, Line};
use crate::request::{CHIP, PlotFormat};

/// The folder that takes a bench's results.
pub struct Destination<'a> {
    pub folder: &'a Folder,
    pub lease: &'a Lease,
    pub plots: PlotFormat,
    pub listing: Option<Output>,
}

pub fn report(plan: &Plan, store: &Store, context: &Context) -> Result<BenchReport> {
    context.stage("Working out the figures");
    let (problems, groups) = judge(plan, store, context)?;
    let terms = Terms {
        trials: plan.trials,
        rivals: plan.rivals.clone(),
        time_limit_ns: plan.time_limit_ns,
        par2_limit_ns: plan.par2_limit_ns(),
        published: plan.published.clone(),
        command: plan.command_line.clone(),
    };
    let mut report = BenchReport::new(plan.record.clone(), plan.id.clone(), terms, problems, groups);
    report.caveats = notes::caveats(&report, context);
    Ok(report)
}

pub fn publish(plan: &Plan, store: &Store, to: &Destination<'_>, context: &Context) -> Result<BenchReport> {
    let mut report = report(plan, store, context)?;
    report.folder = Some(to.folder.root().to_owned());
    context.stage("Writing the tables, the plots and the page");
    let written = to.lease.check().and_then(|()| write_files(&mut report, to));
    context.report(&report);
    let listed =
        to.listing.as_ref().map_or(Ok(()), |output| list_runs(output, &report, plan, store, context));
    written.and(listed).map(|()| report)
}

/// Adds each file to the report once it is written.
fn write_files(report: &mut BenchReport, to: &Destination<'_>) -> Result<()> {
    for (name, write) in tables::of(report) {
        to.folder.output(name)?.durable().write(|file| write(report, file))?;
        report.files.push(name.to_owned());
    }
    let plots = figures::of(report);
    for plot in &plots {
        report.files.extend(to.folder.draw_with_data(plot.name, &plot.figure, to.plots)?);
    }
    to.folder.output(PAGE)?.write_bytes(page::of(report, &plots)?)?;
    report.files.push(PAGE.to_owned());
    to.folder.remove_stale_plots(&report.files)
}

fn list_runs(
    output: &Output,
    report: &BenchReport,
    plan: &Plan,
    store: &Store,
    context: &Context,
) -> Result<()> {
    let software = ["steps", "host_time_ns"].into_iter().filter(|_| !plan.rivals.is_empty());
    let labels: Vec<&str> = ["name", "group", "contender"].into_iter().chain(software).collect();
    write_listing(output, &labels, context, |listing| {
        for (at, row) in report.problems.iter().enumerate() {
            let Ok(stored) = store.get(plan, at, context)? else { continue };
            if let Ok(chip) = &stored.chip {
                let batch = Batch {
                    runs: &chip.runs,
                    count: chip.runs.count(),
                    cycle: Picoseconds(chip.cycle_ps),
                    grouping: Grouping::independent(plan.trials),
                    has_dies: false,
                    run: RunSettings { seed: plan.seed, die_seed: chip.die_seed, ..RunSettings::default() },
                    problem_seed: row.problem_seed,
                    caveats: notes::of_row(row),
                };
                listing.add(&[&row.name, &row.group, CHIP, "", ""][..labels.len()], &batch)?;
            }
            for (rival, runs) in plan.rivals.iter().zip(&stored.software) {
                for (trial, &SoftwareRun { outcome, steps, ns, objective, .. }) in
                    runs.iter().flat_map(|it| &it.runs).enumerate()
                {
                    let steps = rival.step_unit.as_ref().map(|_| steps.to_string()).unwrap_or_default();
                    let (seed, problem_seed) = (seed_of(plan.seed, trial), row.problem_seed);
                    let line = Line {
                        trial,
                        seed,
                        problem_seed,
                        outcome: outcome.word(),
                        objective,
                        ..Line::default()
                    };
                    listing
                        .add_line(&[&row.name, &row.group, &rival.name, &steps, &ns.to_string()], &line)?;
                }
            }
        }
        Ok(())
    })
}
