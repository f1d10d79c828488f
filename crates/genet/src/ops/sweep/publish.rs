//! From a sweep's rows to its report, its table and its plots.

use genet_experiment::sweep::{self, Row};
use genet_plot::Format;

use super::folder::{Folder, RESULTS};
use super::gather;
use super::lease::Lease;
use super::plan::Plan;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::ops::plots::PlotOutput;
use crate::report::sweep::{RowNotes, SweepReport, figures, table};
use crate::request::PlotFormat;

/// Puts the rows in order, and marks the designs that are worth building.
pub fn report(plan: Plan, mut rows: Vec<Row>, context: &Context) -> SweepReport {
    let (dimensions, target) = (plan.grid.dimensions(), plan.target());
    rows.sort_by(|a, b| a.positions.cmp(&b.positions));
    sweep::mark_front(&dimensions, &mut rows);
    sweep::mark_smallest(&dimensions, &mut rows);
    let Plan { record, id, grid, warnings, .. } = plan;
    let notes = RowNotes::new(&grid, &record, warnings);
    let caveats = notes.summarise(&rows, context);
    SweepReport { record, plan: id, grid, target, rows, notes, caveats, folder: None, files: Vec::new() }
}

/// Merges the folder's shards, and writes the results into it.
pub fn publish(
    folder: &Folder,
    lease: &Lease,
    plan: Plan,
    plots: PlotFormat,
    context: &Context,
) -> Result<SweepReport> {
    context.stage("Merging the shards");
    let rows = gather::rows(folder, &plan, context)?;
    let mut report = SweepReport { folder: Some(folder.root().to_owned()), ..report(plan, rows, context) };
    context.stage("Writing the table and the plots");
    let written = lease.check().and_then(|()| write_files(folder, &mut report, plots));
    context.report(&report);
    written.map(|()| report)
}

/// Adds each file to the report once it is written.
fn write_files(folder: &Folder, report: &mut SweepReport, plots: PlotFormat) -> Result<()> {
    let table = table::to_csv(report).map_err(Error::internal)?;
    folder.output(RESULTS)?.durable().write_bytes(table)?;
    report.files.push(RESULTS.to_owned());
    for (name, figure) in figures::figures(&report.grid, report.target, &report.rows) {
        for format in PlotFormat::ALL {
            let name = format!("{name}.{}", format.extension());
            // An earlier plot in the other format is drawn again, or it would show another target than the table.
            if format == plots || folder.root().join(&name).is_file() {
                let output = folder.output(&name)?;
                PlotOutput { format: Format::of(output.path()).map_err(Error::internal)?, output }
                    .write(&figure)?;
                report.files.push(name);
            }
        }
    }
    Ok(())
}
