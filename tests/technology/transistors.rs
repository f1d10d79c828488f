//! `genet export spice --transistors`, as a user meets it.

use std::process::Command;

use genet_export::spice::MODEL_FILES;

use crate::common::{Ran, Scratch, repo};
use crate::netlist::{Netlist, models, numbers_in};

const SKY130: &str = "technology.process=sky130";

/// A folder in which `name` holds empty model files, which the export only looks for.
fn with_models(name: &str) -> Scratch {
    let scratch = Scratch::new();
    for file in MODEL_FILES {
        scratch.write(&format!("{name}/{file}"), "");
    }
    scratch
}

fn export(scratch: &Scratch, models: &str, settings: &[&str]) -> Ran {
    let config = repo("configs/d-processors.toml");
    let mut arguments =
        vec!["export", "spice", &config, "--out=out", "--patterns=3", "--transistors", models];
    arguments.extend(settings.iter().flat_map(|&setting| ["--set", setting]));
    scratch.genet(&arguments)
}

#[test]
fn the_netlist_includes_the_models_by_their_whole_path() {
    let scratch = with_models("my models");
    export(&scratch, "./my models//", &[SKY130]).ok().says(&["Transistors sky130", "full scale is 7"]);
    let (netlist, folder) = (scratch.read("out/cluster.cir"), scratch.root().canonicalize().unwrap());
    for file in MODEL_FILES {
        assert!(netlist.contains(&format!("\n.include \"{}/my models/{file}\"\n", folder.display())));
    }
    assert_eq!(scratch.table("out/expected.csv").len(), 3);
}

#[test]
fn it_needs_analogue_figures_and_analogue_summation() {
    let scratch = with_models("models");
    export(&scratch, "models", &[]).refuses(&["technology.process", "--transistors", "sky130"]);
    export(&scratch, "models", &["technology.process=asap7"])
        .refuses(&["technology.process", "analogue figures"]);
    export(&scratch, "models", &[SKY130, "technology.summation=digital"]).refuses(&["technology.summation"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_missing_model_file_is_named() {
    let scratch = with_models("models");
    export(&scratch, "nowhere", &[SKY130]).refuses(&["cannot read the model file", MODEL_FILES[0]]);
    std::fs::remove_file(scratch.path("models/lod.spice")).unwrap();
    export(&scratch, "models", &[SKY130]).refuses(&["cannot read the model file lod.spice"]);
    std::fs::create_dir(scratch.path("models/lod.spice")).unwrap();
    export(&scratch, "models", &[SKY130]).refuses(&["lod.spice: it is no file"]);
}

#[test]
fn a_path_that_ngspice_would_read_as_more_than_a_path_is_refused() {
    for name in ["two\nlines", "a\rb", "a;b", "a $b", "\"it's\""] {
        let scratch = with_models(name);
        export(&scratch, name, &[SKY130]).refuses(&["cannot include a file whose path has", "link"]);
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn what_the_transistors_cannot_do_is_a_warning() {
    let scratch = with_models("models");
    let with = |setting| export(&scratch, "models", &[SKY130, setting]).ok();
    assert_eq!(with("timing.cycle_ns=fastest").stderr, "");
    with("timing.cycle_ns=5").warns(&["more than a clock cycle"]);
    with("analogue.settling_ns=0.01").warns(&["analogue.settling_ns", "its quickest"]);
    export(&scratch, "models", &[SKY130, "analogue.volts_per_step=0.2", "analogue.rail_volts=1"])
        .ok()
        .warns(&["analogue.volts_per_step", "0.50 V"]);
    with("problem.compatibility=0.2").warns(&["no level lies within"]);
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn ngspice_finds_models_under_odd_names() {
    for name in ["My Models (v2), é #1 *{x} = `y` \\ --", "it's", "say \"so\""] {
        let scratch = Scratch::new();
        std::os::unix::fs::symlink(models(), scratch.path(name)).unwrap();
        export(&scratch, name, &[SKY130, "problem.domain=2"]).ok();
        let mut ngspice = Command::new("ngspice");
        ngspice.args(["-D", "ngbehavior=hsa", "-b"]).arg(scratch.path("out/cluster.cir"));
        Ran::of(&mut ngspice).ok().says(&["pattern 3 winner"]);
    }
}

#[test]
#[ignore = "needs ngspice and GENET_DATA"]
fn the_option_that_shortens_loading_changes_no_result() {
    let netlist = Netlist::of("problem.domain=2", 3);
    let results = |printed: String| -> Vec<f64> {
        let lines =
            printed.lines().filter(|line| line.starts_with("pattern ") || line.starts_with("supply "));
        lines.flat_map(numbers_in).collect()
    };
    let (quick, plain) = (results(netlist.run()), results(netlist.run_with(&[])));
    assert!(quick.len() == 16 && plain.len() == 16, "{quick:?} {plain:?}");
    assert!(quick.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 0.01), "{quick:?} {plain:?}");
}
