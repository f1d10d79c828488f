//! Writes the problem or the chip for another program.

mod self_timed;
mod transistors;

use std::cmp::Reverse;
use std::num::NonZeroU32;

use genet_chip::{ClusterId, Network, Update};
use genet_csp::formats;
use genet_export::spice::{self, Transistors, Window};
use genet_export::verilog::Rtl;
use genet_plot::words::counted;
use genet_technology::{Blueprint, Summation, analogue};

use transistors::{find_devices, warn_of_sizing};

use crate::context::Context;
use crate::error::{Error, Location, Result, Warning};
use crate::output::Outputs;
use crate::report::export::problem::GenerateReport;
use crate::report::export::spice::{Netlist, SpiceReport, TransistorFacts, write_expected};
use crate::report::export::verilog::VerilogReport;
use crate::report::{Assumed, Caveats, ProblemFacts};
use crate::request::{PathTask, Request, SpiceTask};
use crate::setup::{self, Setup};
use crate::text::listed;

/// The netlist, and the simulator's own answers.
const SPICE_FILES: [&str; 2] = ["cluster.cir", "expected.csv"];

pub fn problem(request: &Request<PathTask>, context: &Context) -> Result<GenerateReport> {
    let PathTask { scenario, path } = &request.task;
    let output = Outputs::sparing(&request.inputs, context.drafts()).claim(path)?;
    let problem = setup::load(scenario, context)?.problem;
    context.stage("Writing the problem");
    let file = path.to_string_lossy().into_owned();
    let written =
        formats::write(&problem, &file).map_err(|error| Error::refusal(error.message).help(error.cure))?;
    written.warnings.iter().for_each(|warning| context.warn(&Warning::new(warning)));
    output.write_bytes(&written.bytes)?;
    let caveats = Caveats::of(context, Vec::new());
    Ok(GenerateReport { caveats, record: request.record.clone(), problem: ProblemFacts::of(&problem), file })
}

pub fn verilog(request: &Request<PathTask>, context: &Context) -> Result<VerilogReport> {
    let PathTask { scenario, path: folder } = &request.task;
    scenario.refuse_start("the Verilog export")?;
    let setup = Setup::new(scenario, context)?;
    if setup.chip.design().is_self_timed() {
        return self_timed::verilog(request, &setup, context);
    }
    let Setup { chip, run, .. } = setup;
    let rtl = Rtl::new(&chip, &run).map_err(|refusal| scenario.locations.refusal(refusal))?;
    let mut outputs = Outputs::sparing(&request.inputs, context.drafts());
    let claims =
        rtl.files().map(|file| outputs.claim(&folder.join(file.name))).collect::<Result<Vec<_>>>()?;
    if let Some(device) = &chip.design().device {
        let why =
            format!("the test bench has only a simple model of {}, so its clock cycles differ", device.name);
        context.warn(&Warning::new(why).help("its states are those of `genet run`; take times from there"));
    }
    context.stage("Writing the RTL");
    for (output, file) in claims.iter().zip(rtl.files()) {
        output.write(|out| file.write(out))?;
    }
    Ok(VerilogReport {
        record: request.record_with(chip.design()),
        files: rtl.files().map(|file| file.name).collect(),
        caveats: Caveats::of(context, Assumed::by_chip(&chip).words()),
        folder: folder.clone(),
        design: chip.design().clone(),
        hardware: *chip.hardware(),
        columns: rtl.columns(),
    })
}

pub fn spice(request: &Request<SpiceTask>, context: &Context) -> Result<Netlist> {
    let scenario = &request.task.scenario;
    scenario.refuse_start("the SPICE export")?;
    if scenario.chip.update == Some(Update::SelfTimed) {
        return self_timed::spice(request, &Setup::new(scenario, context)?, context).map(Netlist::ClosedLoop);
    }
    one_cluster(request, context).map(Netlist::Cluster)
}

fn one_cluster(request: &Request<SpiceTask>, context: &Context) -> Result<SpiceReport> {
    let SpiceTask { scenario, folder, options } = &request.task;
    let devices = options.transistors.as_deref().map(|models| find_devices(scenario, models)).transpose()?;
    let Setup { problem, network, chip, run, .. } = Setup::new(scenario, context)?;
    let blueprint = Blueprint::of(&chip, Summation::Analogue);
    let sized = devices.map(|(models, figures)| (models, figures, analogue::size(&blueprint, figures)));
    let transistors = sized.as_ref().map(|(models, figures, sizing)| Transistors { models, figures, sizing });
    let cluster = find_cluster(&network, options.cluster.as_deref())?;
    let mut outputs = Outputs::sparing(&request.inputs, context.drafts());
    let netlist = outputs.claim(&folder.join(SPICE_FILES[0]))?;
    let expected = outputs.claim(&folder.join(SPICE_FILES[1]))?;

    context.stage("Recording the run");
    let window = Window { cluster, after: options.after, patterns: options.patterns.map(NonZeroU32::get) };
    let spice = spice::export(&chip, &run, window, transistors, context.stop_flag())
        .map_err(|refusal| scenario.locations.refusal(refusal))?
        .ok_or_else(|| Error::interrupted("Interrupted: nothing is written"))?;
    netlist.write_bytes(&spice.netlist)?;
    expected.write(|file| write_expected(file, &spice, &problem))?;
    if window.patterns.is_some_and(|asked| spice.patterns.len() < asked as usize) {
        let why = format!("the run ends after {}", counted(spice.patterns.len(), "pattern"));
        context.warn(&Warning::new(why).help("another --seed may run for longer"));
    }
    if let Some(Transistors { sizing, .. }) = transistors {
        warn_of_sizing(sizing, &spice, chip.design().cycle.ns(), context);
    }
    Ok(SpiceReport {
        transistors: transistors.map(TransistorFacts::of),
        record: request.record_with(chip.design()),
        netlist: netlist.path().display().to_string(),
        expected: expected.path().display().to_string(),
        cluster: problem.name(cluster.var()).into_owned(),
        amplifiers: spice.amplifiers,
        ports: chip.design().ports,
        patterns: spice.patterns.len(),
        full_scale: spice.full_scale,
        assumed: spice.assumptions.iter().map(|it| (it.key.to_owned(), it.value.into())).collect(),
        caveats: Caveats::of(
            context,
            spice.assumptions.iter().map(|it| format!("{} = {}", it.key, it.value)).collect(),
        ),
        shares_column: spice.patterns.windows(2).any(|pair| pair[0].cluster != pair[1].cluster),
        first_convergence_cycle: spice.patterns.first().map_or(0, |pattern| pattern.convergence_cycle),
    })
}

/// The cluster of the variable with this name, or else the one with the most sources.
fn find_cluster(network: &Network, name: Option<&str>) -> Result<ClusterId> {
    let Some(name) = name else {
        let sources = |&cluster: &ClusterId| network.neighbours(cluster).len() + network.feeds(cluster).len();
        return Ok(network
            .clusters()
            .min_by_key(|cluster| Reverse(sources(cluster)))
            .unwrap_or(ClusterId(0)));
    };
    let name_of = |cluster: ClusterId| network.problem().name(cluster.var());
    network.clusters().find(|&cluster| name_of(cluster) == name).ok_or_else(|| {
        Error::refusal(format!("the problem has no variable `{name}`"))
            .at(&Location::argument("--cluster", name))
            .help(format!("name one such as {}", listed(network.clusters().take(3).map(name_of), "or")))
    })
}
