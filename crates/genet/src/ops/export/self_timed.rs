//! Writes a whole self-timed chip for Icarus Verilog or for ngspice.

use genet_chip::{Change, Chip, Engine, Observer, Outcome, Picoseconds, RunSettings};
use genet_export::self_timed::{ClosedLoop, TimedVerilog};
use genet_plot::words::{count, counted, duration};

use crate::context::Context;
use crate::error::{Error, Location, Result, Warning};
use crate::output::Outputs;
use crate::report::export::closed_loop::{ClosedLoopReport, write_changes};
use crate::report::export::verilog::VerilogReport;
use crate::report::{Assumed, Caveats};
use crate::request::{PathTask, Request, SpiceOptions, SpiceTask};
use crate::setup::Setup;

/// The netlist, and the simulator's own changes.
const CLOSED_LOOP_FILES: [&str; 2] = ["chip.cir", "expected.csv"];

pub fn verilog(request: &Request<PathTask>, setup: &Setup, context: &Context) -> Result<VerilogReport> {
    let (PathTask { scenario, path: folder }, chip) = (&request.task, &setup.chip);
    let verilog =
        TimedVerilog::new(chip, &setup.run).map_err(|refusal| scenario.locations.refusal(refusal))?;
    let mut outputs = Outputs::sparing(&request.inputs, context.drafts());
    let claims = TimedVerilog::FILES
        .iter()
        .map(|name| outputs.claim(&folder.join(name)))
        .collect::<Result<Vec<_>>>()?;
    context.stage("Writing the Verilog");
    claims.iter().zip(verilog.texts()).try_for_each(|(output, text)| output.write_bytes(text))?;
    Ok(VerilogReport {
        record: request.record_with(chip.design()),
        files: TimedVerilog::FILES.into(),
        caveats: Caveats::of(context, Assumed::by_chip(chip).words()),
        folder: folder.clone(),
        design: chip.design().clone(),
        hardware: *chip.hardware(),
        columns: chip.network().cluster_count().into(),
    })
}

struct Changes(Vec<Change>);

impl Changes {
    /// How many changes come before two that are this close, without being simultaneous.
    fn first_pair_within(&self, gap: Picoseconds) -> Option<usize> {
        let ps = |change: &Change| change.time.unwrap_or_default().0;
        self.0.windows(2).position(|pair| (1..gap.0).contains(&(ps(&pair[1]) - ps(&pair[0]))))
    }

    /// How many changes two runs have in common, if they then differ. A deadline may cut one shorter.
    fn parts_from(&self, other: &Changes) -> Option<usize> {
        self.0
            .iter()
            .zip(&other.0)
            .position(|(own, other)| (own.cluster, own.to) != (other.cluster, other.to))
    }
}

impl Observer for Changes {
    fn changed(&mut self, change: &Change) {
        self.0.push(*change);
    }
}

pub fn spice(request: &Request<SpiceTask>, setup: &Setup, context: &Context) -> Result<ClosedLoopReport> {
    let (SpiceTask { scenario, folder, options }, Setup { chip, run, network, .. }) = (&request.task, setup);
    refuse_replay(options)?;
    let refused = |refusal| scenario.locations.refusal(refusal);
    let netlist = ClosedLoop::new(chip, run).map_err(refused)?;
    let mut outputs = Outputs::sparing(&request.inputs, context.drafts());
    let [circuit, expected] = CLOSED_LOOP_FILES.map(|name| outputs.claim(&folder.join(name)));
    let (circuit, expected) = (circuit?, expected?);
    context.stoppable_stage("Simulating");
    let run = RunSettings { deadline: Some(netlist.limit), ..run.clone() };
    let simulate = |chip: &Chip| {
        let mut changes = Changes(Vec::new());
        let result =
            chip.run(&run, Engine::Fast, context.stop_flag(), Some(&mut changes)).map_err(refused)?;
        match result.outcome {
            Outcome::Interrupted => Err(Error::interrupted("Interrupted: nothing is written")),
            _ => Ok((result, changes)),
        }
    };
    let (result, changes) = simulate(chip)?;
    let slower = netlist.slower_chips().iter().map(simulate).collect::<Result<Vec<_>>>()?;
    let partings = slower.iter().filter_map(|(_, other)| changes.parts_from(other));
    let first_race = partings.chain(changes.first_pair_within(netlist.close_race())).min();
    circuit.write_bytes(netlist.to_string())?;
    expected.write(|file| write_changes(file, &changes.0, network))?;
    if result.outcome == Outcome::Limit {
        let why = "expected.csv ends at run.max_state_changes, where ngspice goes on";
        context.warn(&Warning::new(why).help("raise that limit, or end both with run.deadline_ns"));
    } else if !matches!(result.outcome, Outcome::Solved | Outcome::FalseSolution) {
        let why = format!(
            "this chip signals no solution within {}, where ngspice gives up",
            duration(netlist.limit.ns())
        );
        context.warn(&Warning::new(why).help("`genet run` says why; run.deadline_ns sets that time"));
    }
    if let Some(alike) = first_race {
        let why = format!(
            "after {}, a race of under {} decides this run, so ngspice may go another way",
            counted(alike, "change"),
            duration(netlist.close_race().ns())
        );
        context
            .warn(&Warning::new(why).help("to compare every change with expected.csv, try another --seed"));
    }
    let draws = netlist
        .draws()
        .map(|draws| format!("random numbers that repeat after {} wishes of a cluster", count(draws)));
    let logic = format!("behavioural parts, whose logic follows within {}", duration(netlist.lag_ns));
    Ok(ClosedLoopReport {
        record: request.record_with(chip.design()),
        netlist: circuit.path().display().to_string(),
        expected: expected.path().display().to_string(),
        clusters: network.cluster_count(),
        amplifiers: network.node_count(),
        weights: netlist.weights(),
        outcome: result.outcome,
        time_ns: result.ticks().ns(chip.design().tick()),
        state_changes: result.counters.state_changes,
        learning_cycles: result.counters.learning_cycles,
        caveats: Caveats::of(context, [logic].into_iter().chain(draws).collect()),
    })
}

fn refuse_replay(options: &SpiceOptions) -> Result<()> {
    let given = [
        ("--cluster", options.cluster.clone()),
        ("--after", (options.after > 0).then(|| options.after.to_string())),
        ("--patterns", options.patterns.map(|patterns| patterns.to_string())),
        ("--transistors", options.transistors.as_ref().map(|folder| folder.display().to_string())),
    ];
    match given.into_iter().find_map(|(flag, value)| Some((flag, value?))) {
        Some((flag, value)) => {
            Err(Error::refusal(format!("{flag} applies only to one cluster of a chip with a clock"))
                .at(&Location::argument(flag, &value))
                .help("leave it out: a self-timed chip is written whole, from behavioural parts"))
        }
        None => Ok(()),
    }
}
