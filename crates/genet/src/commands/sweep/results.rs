//! A sweep's results: the table, the plots and the report.

use genet_experiment::estimate::Estimate;
use genet_experiment::sweep::{self, Row};
use genet_plot::Format;
use genet_plot::words::{count, counted, duration, exact_duration, percent};
use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::folder::{Folder, RESULTS};
use super::gather;
use super::plan::{Plan, StoredRecord};
use crate::commands::estimate::table::{CUT_EARLY, FEW_TRIALS_ADVICE, align, mean, share};
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::report::Sheet;
use crate::units::listed;

/// A longer table is left to the CSV file.
const SHOWN_ROWS: usize = 60;

#[derive(Debug, clap::Args)]
pub struct PlotArgs {
    /// The format of the plots
    #[arg(long, value_name = "FORMAT", value_parser = ["svg", "png"], default_value = "svg", ignore_case = true)]
    plot_format: String,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    record: &'a StoredRecord,
    plan: &'a str,
    /// The files that were written, within the folder.
    files: &'a [String],
    /// As in `results.csv`.
    rows: Vec<Map<String, Json>>,
}

/// Merges the folder's shards.
pub fn publish(folder: &Folder, plan: &Plan, plots: &PlotArgs, console: Console) -> Result<Status> {
    let (grid, target, dimensions) = (&plan.grid, plan.target(), plan.grid.dimensions());
    let mut rows = gather::rows(folder, plan)?;
    sweep::mark_front(&dimensions, &mut rows);
    sweep::mark_smallest(&dimensions, &mut rows);
    let mut files = vec![RESULTS.to_owned()];
    folder
        .output(&files[0])?
        .write_bytes(crate::report::sweep::table::to_csv(grid, target, &rows).map_err(Failure::new)?)?;
    for (name, figure) in crate::report::sweep::figures::figures(grid, target, &rows) {
        for extension in ["svg", "png"] {
            let name = format!("{name}.{extension}");
            // An earlier plot in the other format is drawn again, or it would show another target than the table.
            if plots.plot_format.eq_ignore_ascii_case(extension) || folder.root().join(&name).is_file() {
                let output = folder.output(&name)?;
                let bytes = Format::of(output.path()).and_then(|format| figure.render(format));
                output.write_bytes(bytes.map_err(Failure::new)?)?;
                files.push(name);
            }
        }
    }
    let cells =
        |row| crate::report::sweep::table::cells(grid, &dimensions, target, row).into_iter().collect();
    let report = || Report {
        record: &plan.record,
        plan: &plan.id,
        files: &files,
        rows: rows.iter().map(cells).collect(),
    };
    console.result(report, || table(plan, &rows) + "\n" + &summary(folder, plan, &rows, &files))?;
    Ok(Status::Done)
}

fn marks_front(plan: &Plan, rows: &[Row]) -> bool {
    sweep::rivals_differ_in_size(&plan.grid.dimensions(), rows) && rows.iter().any(|row| row.on_front)
}

fn table(plan: &Plan, rows: &[Row]) -> String {
    let (dimensions, has_dies) = (plan.grid.dimensions(), plan.grid.dies.is_some());
    let chance = plan
        .target()
        .deadline
        .map_or("success".to_owned(), |deadline| format!("within {}", exact_duration(deadline)));
    let titles = ["update", "amplifier ports", &chance, "mean chip time"].map(str::to_owned);
    let keys = dimensions.iter().map(|varied| varied.key.clone());
    let mut lines: Vec<Vec<String>> =
        vec![keys.chain(titles).chain(has_dies.then(|| "yield".to_owned())).collect()];
    let marks_front = marks_front(plan, rows);
    let measured = |row: &Row, estimate: &Estimate| {
        let chance = percent(estimate.in_time.unwrap_or(estimate.success).value());
        let ports =
            count(estimate.build.amplifier_ports) + if marks_front && row.on_front { " *" } else { "" };
        let cells = [estimate.build.update(), ports, chance, mean(&estimate.time_ns(), duration)];
        cells.into_iter().chain(has_dies.then(|| share(estimate.good_dies))).collect()
    };
    let is_shown = |row: &&Row| rows.len() <= SHOWN_ROWS || !marks_front || row.on_front;
    for row in rows.iter().filter(is_shown).take(SHOWN_ROWS) {
        let values =
            dimensions.iter().zip(&row.positions).map(|(varied, &position)| varied.values[position].clone());
        let cells = row
            .estimate
            .as_ref()
            .map_or_else(|why| vec![format!("refused: {why}")], |estimate| measured(row, estimate));
        lines.push(values.chain(cells).collect());
    }
    let left = rows.len() + 1 - lines.len();
    align(&lines)
        + &if left > 0 {
            format!("… and {} in results.csv\n", counted(left, "more row"))
        } else {
            String::new()
        }
}

fn summary(folder: &Folder, plan: &Plan, rows: &[Row], files: &[String]) -> String {
    let mut sheet = Sheet::default();
    let refused = rows.iter().filter(|row| row.estimate.is_err()).count();
    let refused = if refused > 0 { format!(", {} of them refused", count(refused)) } else { String::new() };
    let cycle = match plan.grid.cycles().collect::<Vec<_>>()[..] {
        [cycle] => format!(" at {} a clock cycle", exact_duration(cycle)),
        _ => String::new(),
    };
    let runs = format!(
        "{}{refused}, each of {}{cycle}.",
        counted(rows.len(), "row"),
        crate::units::runs_in_words(plan.grid.grouping())
    );
    sheet.row("Runs", runs + " In brackets are 95% confidence intervals.");
    if marks_front(plan, rows) {
        sheet.row("*", "No other design beats it on both mean chip time and amplifier ports.");
    }
    let estimates = || rows.iter().filter_map(|row| row.estimate.as_ref().ok());
    let hidden = estimates().filter(|estimate| estimate.clock_cycles.mean.known().is_none()).count();
    if hidden > 0 && sweep::rivals_differ_in_size(&plan.grid.dimensions(), rows) {
        let text = "hide the mean, so those designs cannot be marked as unbeaten. results.csv has medians.";
        sheet.row("Failures", format!("in {} {text}", counted(hidden, "row")));
    }
    if estimates().any(Estimate::tts99_needs_trials) {
        sheet.row("TTS99", FEW_TRIALS_ADVICE);
    }
    let target = plan.target();
    if let Some(deadline) = target.deadline {
        let goal = format!(
            "succeeds within {} in at least {} of runs",
            exact_duration(deadline),
            percent(target.confidence)
        );
        let smallest: Vec<_> = rows
            .iter()
            .filter(|row| row.smallest)
            .filter_map(|row| Some((row, row.estimate.as_ref().ok()?)))
            .collect();
        sheet.row(
            "Smallest",
            if smallest.is_empty() {
                format!("none: no design {goal}")
            } else {
                format!("design that {goal}:")
            },
        );
        let is_unsure =
            smallest.iter().filter_map(|it| it.1.in_time).any(|it| it.ci95[0] < target.confidence);
        for (row, estimate) in smallest.into_iter().take(SHOWN_ROWS) {
            let (ports, chance) =
                (counted(estimate.build.amplifier_ports, "amplifier port"), estimate.in_time.map(share));
            let design = row.describe(&plan.grid.dimensions(), |_| true);
            sheet.row("", format!("{design}: {ports}, {}", chance.unwrap_or_default()));
        }
        if is_unsure {
            let more = if plan.grid.instances > 1 { "--instances" } else { "--trials" };
            sheet.row("", format!("The interval reaches below that share: more {more} would make it surer."));
        }
        if estimates().any(|estimate| estimate.cut_before_deadline > 0) {
            sheet.row("", CUT_EARLY);
        }
    }
    sheet.row("Wrote", format!("{} in {}", listed(files, "and"), folder.root().display()));
    sheet.finish()
}
