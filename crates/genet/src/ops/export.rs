//! Writes the problem or the chip for another program.

use std::cmp::Reverse;
use std::fs::File;
use std::num::NonZeroU32;
use std::path::{self, Path, PathBuf};

use genet_chip::{ClusterId, Network, Refusal};
use genet_csp::formats;
use genet_export::spice::{self, MODEL_FILES, ModelFolder, Pattern, Spice, Transistors, Window};
use genet_export::verilog::Rtl;
use genet_plot::words::{counted, figure};
use genet_technology::analogue::{self, AnalogueFigures, Sizing};
use genet_technology::{Blueprint, Summation};

use crate::context::Context;
use crate::error::{Error, Location, Result, Warning};
use crate::output::Outputs;
use crate::report::export::problem::GenerateReport;
use crate::report::export::spice::{SpiceReport, TransistorFacts, write_expected};
use crate::report::export::verilog::VerilogReport;
use crate::report::{Assumed, Caveats, ProblemFacts};
use crate::request::{PathTask, Request, Scenario, SpiceTask};
use crate::setup::{self, Setup};
use crate::text::listed;

/// The netlist, and the simulator's own answers.
pub const SPICE_FILES: [&str; 2] = ["cluster.cir", "expected.csv"];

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
    let Setup { chip, run, .. } = Setup::new(scenario, context)?;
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

pub fn spice(request: &Request<SpiceTask>, context: &Context) -> Result<SpiceReport> {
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

/// The model files, and the figures that size the devices.
fn find_devices<'a>(scenario: &'a Scenario, models: &Path) -> Result<(ModelFolder, &'a AnalogueFigures)> {
    let argument = Location::argument("--transistors", &models.to_string_lossy());
    let refusal = |message: String, cure: String| Error::refusal(message).at(&argument).help(cure);
    let needs = |key, what: &str, cure: &str| {
        let message = format!("--transistors needs {what}");
        scenario.locations.refusal(Refusal { key, message, cure: cure.to_owned() })
    };
    let technology = scenario.technology.as_ref();
    let Some(figures) = technology.and_then(|it| it.process.analogue.as_ref()) else {
        let what = "a process with analogue figures, which size the devices";
        return Err(needs("technology.process", what, "add --set technology.process=sky130"));
    };
    if technology.is_some_and(|it| it.summation == Summation::Digital) {
        let what = "analogue summation, and this chip sums digitally";
        return Err(needs("technology.summation", what, "use \"analogue\", and no incremental fetch"));
    }
    for name in MODEL_FILES {
        let found = std::fs::metadata(models.join(name)).map_err(|error| error.to_string());
        let plain = found.and_then(|it| if it.is_file() { Ok(()) } else { Err("it is no file".to_owned()) });
        plain.and_then(|()| File::open(models.join(name)).map_err(|error| error.to_string())).map_err(
            |why| {
                let cure = format!("give a folder that holds {}", MODEL_FILES.join(", "));
                refusal(format!("cannot read the model file {name}: {why}"), cure)
            },
        )?;
    }
    // ngspice would look for a relative path beside the netlist.
    let whole: PathBuf = path::absolute(models).unwrap_or_else(|_| models.to_owned()).components().collect();
    let folder = ModelFolder::new(&whole).map_err(|it| refusal(it.message, it.cure))?;
    Ok((folder, figures))
}

/// Says why a netlist of transistors will not give the simulator's answers.
fn warn_of_sizing(sizing: &Sizing, spice: &Spice, cycle_ns: f64, context: &Context) {
    for Refusal { key, message, cure } in &sizing.unreachable {
        context.warn(&Warning::new(format!("`{key}`: {message}")).help(cure));
    }
    let needed_ns = (sizing.settling_ns + sizing.comparing_ns).value;
    if cycle_ns < needed_ns {
        let why = format!("the transistors need {} ns, which is more than a clock cycle", figure(needed_ns));
        context.warn(&Warning::new(why).help("lengthen timing.cycle_ns, or use \"fastest\""));
    }
    let is_deep = |pattern: &&Pattern| pattern.levels.iter().all(|&level| level <= -sizing.scale.range);
    let deep = spice.patterns.iter().filter(is_deep).count();
    if deep > 0 {
        let why = format!("in {}, no level lies within the transistors' range", counted(deep, "pattern"));
        let cure = "their winners may differ; analogue.rail_volts and analogue.volts_per_step set the range";
        context.warn(&Warning::new(why).help(cure));
    }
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
