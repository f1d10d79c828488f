//! What Minton et al., Sosic and Gu, and Hatamlou and Meybodi report for n-queens.

use std::time::Duration;

use genet_csp::{Lowered, generate};
use genet_solvers::{Limits, Options, Solver, ValueOrder};

use super::{Claim, Finding, Reproduction, Result, Verdict, ratio};
use genet_experiment::compare::TimedRun;
use genet_experiment::statistics::{Measure, Summary};
use genet_plot::words::{count, duration, figure};
use genet_plot::{Axis, Figure, Panel, Point, Series};

const MINTON: &str = "Minton et al. (1990)";
const HATAMLOU: &str = "Hatamlou and Meybodi (2007)";

/// Each number of queens that repair is tried on, with the number of runs at that size.
const REPAIR_SIZES: [(u64, usize); 5] =
    [(100, 201), (1000, 201), (10_000, 101), (100_000, 31), (1_000_000, 11)];
/// Each number of queens, with the published seconds of the hybrid search and of min-conflicts.
const HYBRID_TABLE: [(u64, f64, f64); 4] =
    [(1000, 0.150, 0.070), (2000, 0.623, 0.271), (5000, 3.575, 1.696), (10_000, 14.543, 9.952)];
/// Plain backtracking places this many queens in a fraction of a second.
const SMALL_BOARD: u64 = 22;

struct Medians {
    steps: Measure,
    ns: Measure,
}

fn medians(
    reproduction: &Reproduction,
    queens: u64,
    solver: (Solver, &Options),
    runs: usize,
    time: Option<Duration>,
) -> Result<Medians> {
    let board = Lowered::of(&generate::queens(queens)?)?;
    // A local search that has taken this long is on a plateau that it cannot leave.
    let steps = (!solver.0.is_complete()).then_some(20_000 + 20 * queens);
    let runs = reproduction.run_solver(
        (queens as usize, &board),
        solver,
        runs,
        Limits { steps, time, ..Limits::default() },
    )?;
    let [Summary { median: steps, .. }, Summary { median: ns, .. }] =
        [TimedRun::summary(&runs, |run| run.steps as f64), TimedRun::summary(&runs, |run| run.ns)];
    Ok(Medians { steps, ns })
}

fn as_published(reproduction: &Reproduction, queens: u64, solver: Solver, runs: usize) -> Result<Medians> {
    medians(reproduction, queens, (solver, &Options::default()), runs, None)
}

fn case(queens: u64) -> String {
    format!("{} queens", count(queens))
}

pub fn claims(reproduction: &Reproduction) -> Result<Vec<Claim>> {
    let sizes = &REPAIR_SIZES[..if reproduction.effort.quick { 2 } else { REPAIR_SIZES.len() }];
    let repair = |&(queens, runs)| {
        Ok((queens, runs, as_published(reproduction, queens, Solver::HeuristicRepair, runs)?))
    };
    let repairs: Vec<(u64, usize, Medians)> = sizes.iter().map(repair).collect::<Result<_>>()?;
    let mut claims = vec![fifty_repairs(&repairs)];
    if !reproduction.effort.quick {
        claims.push(millions(reproduction, &repairs[repairs.len() - 1].2)?);
    }
    claims.extend([linear_network(reproduction)?, las_vegas(reproduction)?]);
    claims.extend(hybrid(reproduction)?);
    Ok(claims)
}

fn fifty_repairs(repairs: &[(u64, usize, Medians)]) -> Claim {
    let finding = |(queens, runs, medians): &(u64, usize, Medians)| {
        let words = format!("{}, over {runs} runs", medians.steps.show(figure));
        Finding::new(case(*queens), words, Verdict::within(medians.steps, 35.0, 70.0))
    };
    let statement = "Heuristic repair places any number of queens in about 50 repairs";
    Claim::new("repairs", statement, MINTON, "Holds if the median is from 35 to 70.")
        .found(repairs.iter().map(finding))
}

fn millions(reproduction: &Reproduction, repair: &Medians) -> Result<Claim> {
    let (qs4, more) = (
        as_published(reproduction, 1_000_000, Solver::Qs4, 3)?,
        as_published(reproduction, 3_000_000, Solver::Qs4, 1)?,
    );
    let within = |name: &str, queens, time: Measure, published: &str, seconds: f64| {
        let words = format!("{} (published: {published})", time.show(duration));
        Finding::new(format!("{name}, {}", case(queens)), words, Verdict::within(time, 0.0, seconds * 1e9))
    };
    let claim = Claim::new(
        "millions",
        "Heuristic repair and QS4 place millions of queens in minutes, and QS4 is the quicker",
        "Minton et al. (1990) and Sosic and Gu (1991), as Tsang (1993) reports them",
        "Median host time of the search. The published times are of a Sparc 1. Holds if ours is no longer.",
    );
    Ok(claim.timed().found([
        within("heuristic repair", 1_000_000, repair.ns, "90 to 240 s", 240.0),
        within("QS4", 1_000_000, qs4.ns, "38 s", 38.0),
        within("QS4", 3_000_000, more.ns, "54.7 s", 54.7),
        Finding::new(
            "QS4 against heuristic repair",
            format!("{} times as quick", ratio(repair.ns, qs4.ns)),
            Verdict::times_longer(repair.ns, qs4.ns, 1.0),
        ),
    ]))
}

fn linear_network(reproduction: &Reproduction) -> Result<Claim> {
    let each_queen = |queens: u64| {
        Ok::<_, super::ReproduceError>(
            as_published(reproduction, queens, Solver::Gds, 21)?.steps.map(|steps| steps / queens as f64),
        )
    };
    let (small, large) = (each_queen(128)?, each_queen(1024)?);
    let words = format!("{} and {} transitions a queen", small.show(figure), large.show(figure));
    let claim = Claim::new(
        "gds",
        "The guarded network needs a number of transitions that is linear in the queens",
        "Adorf and Johnston (1990), as Minton et al. report it",
        "Medians of 21 runs. Holds if the transitions for each queen do not grow with the board.",
    );
    Ok(claim.found([Finding::new("128 and 1,024 queens", words, Verdict::times_longer(small, large, 1.0))]))
}

fn las_vegas(reproduction: &Reproduction) -> Result<Claim> {
    let steps =
        |solver, runs| as_published(reproduction, SMALL_BOARD, solver, runs).map(|medians| medians.steps);
    let (depth_first, random, network) =
        (steps(Solver::Backtracking, 1)?, steps(Solver::LasVegas, 51)?, steps(Solver::Gds, 51)?);
    let fewer = |name: &str, slow: Measure, quick: Measure| {
        Finding::new(
            name,
            format!("{} steps against {}", quick.show(figure), slow.show(figure)),
            Verdict::times_longer(slow, quick, 1.0),
        )
    };
    let claim = Claim::new(
        "las-vegas",
        "The Las Vegas algorithm beats depth-first search, and the guarded network beats it",
        MINTON,
        format!("Median assignments or transitions on {SMALL_BOARD} queens. Holds if they are fewer."),
    );
    Ok(claim.found([
        fewer("Las Vegas against depth-first", depth_first, random),
        fewer("the network against Las Vegas", random, network),
    ]))
}

fn hybrid(reproduction: &Reproduction) -> Result<[Claim; 2]> {
    let table = &HYBRID_TABLE[..if reproduction.effort.quick { 1 } else { HYBRID_TABLE.len() }];
    let times = |solver| {
        table
            .iter()
            .map(|row| Ok(as_published(reproduction, row.0, solver, 11)?.ns))
            .collect::<Result<Vec<_>>>()
    };
    let (hybrid, min_conflicts) = (times(Solver::Hybrid)?, times(Solver::MinConflicts)?);
    let nearly = table.iter().zip(hybrid.iter().zip(&min_conflicts)).map(|(row, (&hybrid, &local))| {
        let words = format!(
            "{} against {}: {} times as long (published: {:.1})",
            hybrid.show(duration),
            local.show(duration),
            ratio(hybrid, local),
            row.1 / row.2
        );
        Finding::new(case(row.0), words, Verdict::times_longer(local, hybrid, 1.0 / 2.5))
    });
    let look_ahead = |name: &str, value_order| {
        let options = Options { value_order, ..Options::default() };
        let complete = medians(
            reproduction,
            table[0].0,
            (Solver::Mac, &options),
            3,
            Some(reproduction.effort.time_limit * 4),
        )?
        .ns;
        let words =
            format!("{}: {} times as long", complete.show(duration), ratio(complete, min_conflicts[0]));
        Ok::<_, super::ReproduceError>(Finding::new(
            name,
            words,
            Verdict::times_longer(complete, min_conflicts[0], 100.0),
        ))
    };
    let curve = |name: &str, times: Vec<f64>| {
        Series::curve(name, table.iter().zip(times).map(|(row, ns)| Point::new(row.0 as f64, ns)))
    };
    let bounds = |times: &[Measure]| times.iter().map(|time| time.bound()).collect();
    let panel = Panel::new(Axis::log("queens"), Axis::log("time to a solution").time())
        .with(curve("hybrid, published", table.iter().map(|row| row.1 * 1e9).collect()))
        .with(curve("min-conflicts, published", table.iter().map(|row| row.2 * 1e9).collect()))
        .with(curve("hybrid, here", bounds(&hybrid)))
        .with(curve("min-conflicts, here", bounds(&min_conflicts)));
    Ok([
        Claim::new(
            "hybrid",
            "The hybrid search is nearly as fast as min-conflicts on queens",
            HATAMLOU,
            "Median host time of 11 runs. Holds if it takes at most 2.5 times as long, which covers the paper's own table.",
        )
        .timed()
        .found(nearly)
        .plotted(Figure::new("The hybrid search and min-conflicts").note("Published: means on a Pentium IV. Here: medians.").panel(panel)),
        Claim::new(
            "look-ahead",
            "Full look-ahead is far slower than min-conflicts on 1,000 queens",
            HATAMLOU,
            "Median host time of `mac` over that of min-conflicts; the paper has 291. It does not give its order of \
             values, so both are tried. Holds if it takes at least 100 times as long.",
        )
        .timed()
        .found([look_ahead("values in order", None)?, look_ahead("values at random", Some(ValueOrder::Random))?]),
    ])
}
