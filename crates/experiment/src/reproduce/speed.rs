//! The speed-ups: over the papers' own computers, and over this one.

use genet_chip::{Chip, Parallelism, Settings};
use genet_solvers::{Limits, Solver};

use super::random::{CYCLE_NS, Sample, summary};
use super::{Claim, Finding, Laboratory, Result, TSANG, TSANG_WANG, Verdict, ratio};
use crate::compare::{Lap, tuned};
use crate::plot::{Axis, Figure, Panel, Point, Series};
use crate::statistics::Measure;
use crate::words::duration;

const TWENTY_HOURS_NS: f64 = 20.0 * 3600e9;
const FORTY_FIVE_MINUTES_NS: f64 = 45.0 * 60e9;
/// The first is the papers' yardstick.
const RIVALS: [Solver; 5] =
    [Solver::ForwardChecking, Solver::Mac, Solver::MinConflicts, Solver::Breakout, Solver::Genet];

/// Median times in ns, on the problems of one kind that software is timed on.
struct Times {
    kind: &'static str,
    full: Measure,
    one_port: Measure,
    rivals: Vec<Measure>,
}

impl Times {
    fn of(lab: &Laboratory, sample: &Sample, one_port_ns: f64) -> Result<Times> {
        let instances = &sample.instances[..lab.effort.timed_problems];
        let limits = Limits { time: Some(lab.effort.time_limit), ..Limits::default() };
        let median = |&solver: &Solver| {
            let mut laps = Vec::new();
            for (number, instance) in instances.iter().enumerate() {
                laps.extend(lab.run_solver(
                    (number, &instance.lowered),
                    (solver, &tuned(solver).0),
                    1,
                    limits,
                )?);
            }
            Ok(Lap::summary(&laps, |lap| lap.ns).median)
        };
        let cycles = summary(instances).median;
        Ok(Times {
            kind: sample.name,
            full: cycles.map(|cycles| cycles * CYCLE_NS),
            one_port: cycles.map(|cycles| cycles * one_port_ns),
            rivals: RIVALS.iter().map(median).collect::<Result<_>>()?,
        })
    }

    fn best(&self) -> (Solver, Measure) {
        let timed = RIVALS.into_iter().zip(self.rivals.iter().copied());
        timed
            .reduce(|best, next| if next.1.bound() < best.1.bound() { next } else { best })
            .unwrap_or((RIVALS[0], self.rivals[0]))
    }
}

fn speed_up(case: String, rival: (&str, Measure), chip: Measure, claimed: f64) -> Finding {
    let figure = format!(
        "**{}**: {} {}, the chip {}",
        ratio(rival.1, chip),
        rival.0,
        rival.1.show(duration),
        chip.show(duration)
    );
    Finding::new(case, figure, Verdict::times_longer(rival.1, chip, claimed))
}

pub fn claims(lab: &Laboratory, samples: &[Sample]) -> Result<Vec<Claim>> {
    let one_port = Settings { parallelism: Parallelism::OnePort, ..Settings::default() };
    let one_port = Chip::new(samples[0].instances[0].network.clone(), &one_port)?;
    let one_port_ns = one_port.timing().convergence_cycle().total().0 as f64 * CYCLE_NS;
    let times: Vec<Times> =
        samples.iter().map(|sample| Times::of(lab, sample, one_port_ns)).collect::<Result<_>>()?;

    let search = ("their search", Measure::Known(TWENTY_HOURS_NS));
    let then = samples.iter().flat_map(|sample| {
        [("full", CYCLE_NS, 1e8), ("one port", one_port_ns, 1e4)].map(|(design, ns, claimed)| {
            speed_up(format!("{}, {design}", sample.name), search, sample.mean_time(ns), claimed)
        })
    });
    let today = times.iter().flat_map(|times| {
        let (best, time) = times.best();
        [("full", times.full, 1e8), ("one port", times.one_port, 1e4)].map(|(design, chip, claimed)| {
            speed_up(format!("{}, {design}", times.kind), (&format!("`{best}`"), time), chip, claimed)
        })
    });
    let sparc = ("the Sparc 1", Measure::Known(FORTY_FIVE_MINUTES_NS));
    let timed_on = format!(
        "Medians over {} problems of each kind, with {} for a run of software.",
        lab.effort.timed_problems,
        duration(lab.effort.time_limit.as_secs_f64() * 1e9)
    );
    Ok(vec![
        Claim::new(
            "speed-up-1992",
            "The speed-up over a sequential search of 20 hours is of the order of 10^8 (full) and 10^4 (one port)",
            TSANG_WANG,
            "The paper's 20 hours, which we cannot check, over our mean chip time at 300 ns. Holds if it is at least as claimed.",
        )
        .found(then),
        Claim::new(
            "speed-up-today",
            "The same speed-ups, over the best software on this host",
            "our question; the paper claims them for its own day",
            format!("{timed_on} The rivals are those of the plot, tuned as in `genet compare`. Holds if it is at least 10^8 or 10^4."),
        )
        .found(today)
        .timed()
        .plotted(plot(&times)),
        Claim::new(
            "forward-checking-1993",
            "The speed-up over forward checking with fail-first, 45 minutes on a Sparc 1, is 10^7",
            TSANG,
            "The book's 45 minutes over our mean chip time at 1 µs, the slow end of its range. Holds if it is at least 10^7.",
        )
        .found(samples.iter().map(|sample| speed_up(sample.name.to_owned(), sparc, sample.mean_time(1000.0), 1e7))),
        Claim::new(
            "forward-checking-today",
            "The same speed-up, over forward checking with fail-first on this host",
            "our question; the book claims it for its own day",
            format!("{timed_on} The chip is at 300 ns. The book gives a mean, which rare long searches put far above a median. Holds if it is at least 10^7."),
        )
        .found(times.iter().map(|times| speed_up(times.kind.to_owned(), ("software", times.rivals[0]), times.full, 1e7)))
        .timed(),
    ])
}

fn plot(all: &[Times]) -> Figure {
    let names = ["chip, full", "chip, one port"].into_iter().chain(RIVALS.map(Solver::name));
    let points = |times: &Times| {
        let medians = [times.full, times.one_port].into_iter().chain(times.rivals.iter().copied());
        let point = |(row, time): (usize, Measure)| {
            Point::new(time.bound(), row as f64).at_least(time.known().is_none())
        };
        Series::bars(times.kind, medians.enumerate().map(point))
    };
    let panel =
        Panel::new(Axis::log("median time to a solution").time(), Axis::categories("", names)).height(340.0);
    Figure::new("The chip beside today's software")
        .note("The chip's times are simulated, at 300 ns a clock cycle. The others are measured.")
        .panel(all.iter().map(points).fold(panel, Panel::with))
}
