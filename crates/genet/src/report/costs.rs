//! Where a run's clock cycles went, and how hard it worked the parts.

use genet_chip::{Chip, ClockCycles, RunResult};
use serde::Serialize;

use super::Sheet;
use crate::units::{bits, count, counted, percent};

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Phases {
    load: u64,
    sum: u64,
    stall: u64,
    cascade: u64,
    learn: u64,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Activity {
    reads: u64,
    writes: u64,
    summations: u64,
    comparisons: u64,
    register_changes: u64,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Traffic {
    read_bits: u128,
    written_bits: u128,
    /// Over the whole chip time.
    mean_bits_per_second: Option<f64>,
    /// The reads, over the time spent summing.
    needed_bits_per_second: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Costs {
    clocks_by_phase: Phases,
    /// The phase with the most clock cycles.
    bottleneck: Option<&'static str>,
    /// The share of all amplifiers' clock cycles in which they summed.
    amplifier_use: Option<f64>,
    traffic: Traffic,
    activity: Activity,
}

struct Phase {
    name: &'static str,
    clocks: u64,
    /// What the chip does in it.
    cause: &'static str,
}

impl Phases {
    fn each(self) -> [Phase; 5] {
        [
            ("load", self.load, "loading the weights"),
            ("sum", self.sum, "summing"),
            ("stall", self.stall, "waiting for the weight memory"),
            ("cascade", self.cascade, "the cascades between chips"),
            ("learn", self.learn, "learning"),
        ]
        .map(|(name, clocks, cause)| Phase { name, clocks, cause })
    }

    fn longest(self) -> Option<Phase> {
        self.each()
            .into_iter()
            .filter(|phase| phase.clocks > 0)
            .min_by_key(|phase| std::cmp::Reverse(phase.clocks))
    }
}

impl Costs {
    pub fn of(chip: &Chip, result: &RunResult) -> Costs {
        let genet_chip::ClocksByPhase { load, sum, stall, cascade, learn } = result.clocks;
        let genet_chip::Activity { reads, writes, summations, comparisons, register_changes } =
            result.activity;
        let phases = Phases { load, sum, stall, cascade, learn };
        let total = result.clocks.total();
        let [read_bits, written_bits] =
            [reads, writes].map(|words| u128::from(words) * u128::from(chip.hardware().word_bits));
        let rate = |bits: u128, clocks: ClockCycles| {
            (clocks.0 > 0).then(|| bits as f64 * 1e9 / clocks.ns(chip.design().cycle))
        };
        Costs {
            clocks_by_phase: phases,
            bottleneck: phases.longest().map(|phase| phase.name),
            amplifier_use: (total.0 > 0)
                .then(|| summations as f64 / (chip.hardware().amplifiers as f64 * total.0 as f64)),
            traffic: Traffic {
                read_bits,
                written_bits,
                mean_bits_per_second: rate(read_bits.saturating_add(written_bits), total),
                needed_bits_per_second: rate(read_bits, ClockCycles(sum)),
            },
            activity: Activity { reads, writes, summations, comparisons, register_changes },
        }
    }

    pub fn describe(&self, sheet: &mut Sheet) {
        let (Some(longest), Some(busy)) = (self.clocks_by_phase.longest(), self.amplifier_use) else {
            return;
        };
        let phases: Vec<_> =
            self.clocks_by_phase.each().into_iter().filter(|phase| phase.clocks > 0).collect();
        let waits = phases.len() > 1;
        let busy = format!("the amplifiers were busy {} of the time", percent(busy));
        if waits {
            let total: f64 = phases.iter().map(|phase| phase.clocks as f64).sum();
            let share = |phase: &Phase| {
                format!("{} {} ({})", phase.name, count(phase.clocks), percent(phase.clocks as f64 / total))
            };
            sheet.row("By phase", phases.iter().map(share).collect::<Vec<_>>().join(", "));
            sheet.row("Bottleneck", format!("{}; {busy}", longest.cause));
        } else {
            sheet.row("Bottleneck", format!("{}, in every clock cycle; {busy}", longest.cause));
        }
        self.traffic.describe(sheet, &self.activity, waits);
        let events = [
            counted(self.activity.summations, "summation"),
            counted(self.activity.comparisons, "comparison"),
            counted(self.activity.register_changes, "register change"),
        ];
        sheet.row("Activity", events.join(", "));
    }
}

impl Traffic {
    fn describe(&self, sheet: &mut Sheet, activity: &Activity, waits: bool) {
        let rate = |rate: Option<f64>| format!("{}/s", bits(rate.unwrap_or(0.0)));
        let moved = |words, what, size: u128| format!("{} ({})", counted(words, what), bits(size as f64));
        let reads = moved(activity.reads, "read", self.read_bits);
        let writes = moved(activity.writes, "write", self.written_bits);
        let needed = format!("full speed needs {}", rate(self.needed_bits_per_second));
        if waits {
            sheet.row("Traffic", format!("{reads}, {writes}"));
            sheet.row("", format!("{} on average; {needed}", rate(self.mean_bits_per_second)));
        } else {
            sheet.row("Traffic", format!("{reads}, {writes}; {needed}"));
        }
    }
}
