//! What a netlist of transistors needs beyond the ideal one, and where it will differ from the run.

use std::fs::File;
use std::path::{self, Path, PathBuf};

use genet_chip::Refusal;
use genet_export::spice::{MODEL_FILES, ModelFolder, Pattern, Spice};
use genet_plot::words::{counted, figure};
use genet_technology::Summation;
use genet_technology::analogue::{AnalogueFigures, Sizing};

use crate::context::Context;
use crate::error::{Error, Location, Result, Warning};
use crate::request::Scenario;

/// The model files, and the figures that size the devices.
pub(super) fn find_devices<'a>(
    scenario: &'a Scenario,
    models: &Path,
) -> Result<(ModelFolder, &'a AnalogueFigures)> {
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
pub(super) fn warn_of_sizing(sizing: &Sizing, spice: &Spice, cycle_ns: f64, context: &Context) {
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
