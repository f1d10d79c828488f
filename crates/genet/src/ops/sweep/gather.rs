//! Checks that a folder's shards are all there, once each, and joins them into rows.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;

use genet_experiment::estimate::Estimate;
use genet_experiment::runs::Runs;
use genet_experiment::sweep::{Header, Part, Row, Shard};

use super::folder::{FINISHED, Folder};
use super::plan::Plan;
use super::scan::Scan;
use crate::config::FORMAT_VERSION;
use crate::context::Context;
use crate::error::{Error, Result};

/// The most faults that a refusal spells out.
const SHOWN: usize = 5;

/// A shard's file that holds every point.
struct Whole {
    path: PathBuf,
    shard: Shard,
    scan: Scan,
}

pub fn rows(folder: &Folder, plan: &Plan, context: &Context) -> Result<Vec<Row>> {
    let (shards, grid) = (inventory(folder, plan)?, &plan.grid);
    let mut rows = Vec::new();
    for point in 0..grid.points() {
        if context.is_stopped() {
            return Err(Error::interrupted("interrupted while merging: the shards are kept"));
        }
        let mut in_order: Vec<&Whole> = shards.iter().collect();
        in_order.sort_by_key(|shard| {
            let slice = grid.slice(point, shard.shard);
            (slice.start, slice.end)
        });
        let mut all = Part::Runs(vec![Runs::default(); grid.cycles_ps.len()]);
        for shard in in_order.into_iter().filter(|shard| !grid.slice(point, shard.shard).is_empty()) {
            // The file is opened each time, as there may be more shards than a process may have files open.
            let part = File::open(&shard.path).and_then(|file| shard.scan.part(&file, grid, point));
            all.append(part.map_err(|error| Error::io("read", &shard.path, &error))?);
        }
        if let (Part::Runs(runs), Some(target)) = (&mut all, plan.target_cost(point)) {
            runs.iter_mut().for_each(|runs| runs.credit_target(target));
        }
        rows.extend(rows_of(plan, point, &all));
    }
    Ok(rows)
}

/// A point's row at each cycle time, from all its runs.
pub fn rows_of(plan: &Plan, point: usize, all: &Part) -> Vec<Row> {
    let grid = &plan.grid;
    let estimate =
        |(runs, cycle): (&Runs, _)| Estimate::of(runs, grid.grouping(), runs.cycle(cycle), plan.target());
    let estimates = match all {
        Part::Runs(runs) => Ok(runs.iter().zip(grid.cycles()).map(estimate).collect()),
        Part::Refused(reason) => Err(reason.clone()),
    };
    grid.rows(point, estimates)
}

fn inventory(folder: &Folder, plan: &Plan) -> Result<Vec<Whole>> {
    let mut found: BTreeMap<usize, Whole> = BTreeMap::new();
    let (mut faults, mut count) = (Vec::new(), None);
    for path in folder.shard_files(FINISHED)? {
        let scan = File::open(&path).and_then(|file| Scan::of(&file, &plan.grid));
        let scan = scan.map_err(|error| Error::io("read", &path, &error))?;
        let name = path.strip_prefix(folder.root()).unwrap_or(&path).display().to_string();
        let fault = match &scan.header {
            None => "is damaged".to_owned(),
            Some(header) if header.format_version != FORMAT_VERSION => {
                "is of another release's format".to_owned()
            }
            Some(header) if header.plan != plan.id => {
                "is of another plan, or of a changed problem file".to_owned()
            }
            Some(Header { shard, .. }) if *count.get_or_insert(shard.count) != shard.count => {
                format!("is one of {} shards, and overlaps those of {}", shard.count, count.unwrap_or(0))
            }
            Some(_) if scan.points() < plan.grid.points() => {
                format!("is damaged at line {}", scan.points() + 2)
            }
            Some(Header { shard, .. }) if let Some(twin) = found.get(&shard.index) => {
                format!(
                    "and {} are duplicates of shard {shard}",
                    twin.path.file_name().unwrap_or_default().display()
                )
            }
            Some(header) => {
                found.insert(header.shard.index, Whole { path, shard: header.shard, scan });
                continue;
            }
        };
        faults.push(format!("{name} {fault}"));
    }
    let count = count.or(folder.begun()?.first().map(|(_, count)| *count)).unwrap_or(1);
    let missing: Vec<usize> = (0..count).filter(|index| !found.contains_key(index)).collect();
    if faults.is_empty() && missing.is_empty() {
        return Ok(found.into_values().collect());
    }
    Err(refusal(folder, faults, &missing, count))
}

fn refusal(folder: &Folder, mut faults: Vec<String>, missing: &[usize], count: usize) -> Error {
    let mut cures = Vec::new();
    if !faults.is_empty() {
        cures.push("remove what does not belong".to_owned());
    }
    if faults.len() > SHOWN {
        let more = faults.split_off(SHOWN).len();
        faults.push(format!("and {more} more files are at fault"));
    }
    if let Some(&index) = missing.first() {
        let (list, first) = (ranges(missing), Shard { index, count });
        let (noun, verb) = if missing.len() == 1 { ("shard", "is") } else { ("shards", "are") };
        faults.push(format!("{noun} {list} of {count} {verb} missing or unfinished"));
        let others = if missing.len() == 1 { "" } else { " and so on" };
        cures.push(format!("rerun the sweep with --shard {first}{others} (under Slurm: --array={list})"));
    }
    Error::refusal(format!("cannot merge {}: {}", folder.root().display(), faults.join("; ")))
        .help(cures.join(", and "))
}

/// Rising numbers as `sbatch --array` takes them: `1,3,7-20`.
fn ranges(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, _, .., last] => format!("{first}-{last}"),
        few => few.iter().map(usize::to_string).collect::<Vec<_>>().join(","),
    });
    runs.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_runs_of_shards_become_ranges() {
        assert_eq!(super::ranges(&[1, 3, 4, 7, 8, 9, 10]), "1,3,4,7-10");
    }
}
