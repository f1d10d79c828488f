//! `genet export verilog`

use std::path::PathBuf;

use clap::ValueHint;
use genet_export::verilog::Rtl;
use serde::Serialize;

use crate::args::ConfigArgs;
use crate::config::Record;
use crate::console::Console;
use crate::failure::{Result, Status};
use crate::report::Sheet;
use crate::setup::Setup;
use crate::units::{bits, counted, shell_word};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  genet export verilog configs/queens.toml --set chip.ties=deviation --out rtl
  cd rtl && iverilog -g2012 -o sim *.v && vvp sim")]
pub struct Args {
    /// The folder to write. It is made if need be
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    record: Record,
    /// Their names, within the folder.
    files: Vec<&'static str>,
}

pub fn run(args: &Args) -> Result<Status> {
    let setup = Setup::new(args.config.load("export", args.console)?, args.console)?;
    let rtl = Rtl::new(&setup.chip, &setup.run).map_err(|refusal| setup.config.refusal(refusal))?;

    let mut outputs = setup.config.outputs();
    let claims = rtl.files().map(|file| outputs.claim(&args.out.join(file.name)));
    for (output, file) in claims.collect::<Result<Vec<_>>>()?.iter().zip(rtl.files()) {
        output.write(|out| file.write(out))?;
    }

    let report = || Report { record: setup.record(), files: rtl.files().map(|file| file.name).collect() };
    args.console.result(report, || text(args, &setup, &rtl))?;
    Ok(Status::Done)
}

fn text(args: &Args, setup: &Setup, rtl: &Rtl) -> String {
    let (design, hardware) = (setup.chip.design(), setup.chip.hardware());
    let folder = args.out.display().to_string();
    let mut sheet = Sheet::default();
    sheet.row("wrote", format!("{} in {folder}", counted(rtl.files().count(), "file")));
    sheet.row(
        "chip",
        format!(
            "genet_chip.v: {} of {} with {} each, {} update, {} ties",
            counted(setup.chip.schedule().columns(), "column"),
            counted(design.width(), "amplifier"),
            counted(design.ports, "port"),
            design.update,
            design.ties,
        ),
    );
    let (words, size) = (counted(hardware.memory_words, "word"), bits(hardware.memory_bits as f64));
    sheet.row("memory", format!("weights.hex: {words}, {size}"));
    sheet.verbatim(
        "to run it",
        &format!("cd {} && iverilog -g2012 -o sim *.v && vvp sim", shell_word(&folder)),
    );
    sheet.finish()
}
