//! `genet export spice`

use std::cmp::Reverse;
use std::io;
use std::path::{Path, PathBuf};

use crate::units::csv_cell;
use clap::ValueHint;
use genet_chip::{ClusterId, Network};
use genet_export::spice::{self, Spice, Window};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::args::ConfigArgs;
use crate::config::Record;
use crate::console::Console;
use crate::failure::{Failure, Place, Result, Status};
use crate::interrupt;
use crate::report::Sheet;
use crate::setup::Setup;
use crate::units::{count, counted, figure, listed, shell_word};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  genet export spice configs/full.toml --out spice && ngspice -b spice/cluster.cir
  genet export spice configs/analogue.toml --cluster x12 --after 20 --patterns 50 --out spice")]
pub struct Args {
    /// The folder for the netlist, cluster.cir, and the simulator's own answers, expected.csv
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// The variable whose cluster is written [default: the one with the most neighbours]
    #[arg(long, value_name = "VARIABLE")]
    cluster: Option<String>,
    /// Skip this many convergence cycles of the run
    #[arg(long, value_name = "K", default_value_t = 0)]
    after: u64,
    /// The decisions to replay [default: 200, or fewer if each takes many clock cycles]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    patterns: Option<u32>,
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    record: Record,
    netlist: String,
    expected: String,
    cluster: String,
    amplifiers: u32,
    ports: u32,
    patterns: usize,
    /// In weight steps.
    full_scale: f64,
    assumed: Map<String, Value>,
}

pub fn run(args: &Args) -> Result<Status> {
    let setup = Setup::new(args.config.load("export", args.console)?, args.console)?;
    let cluster = find_cluster(&setup.network, args.cluster.as_deref())?;
    let window = Window { cluster, after: args.after, patterns: args.patterns };
    let exported = spice::export(&setup.chip, &setup.run, window, interrupt::flag());
    let Some(spice) = exported.map_err(|refusal| setup.config.refusal(refusal))? else {
        return Ok(Status::Interrupted);
    };
    let mut outputs = setup.config.outputs();
    let netlist = outputs.claim(&args.out.join("cluster.cir"))?;
    let expected = outputs.claim(&args.out.join("expected.csv"))?;
    netlist.write_bytes(&spice.netlist)?;
    expected.write(|file| write_expected(file, &spice, &setup))?;

    if args.patterns.is_some_and(|asked| spice.patterns.len() < asked as usize) {
        let why = format!("the run ends after {}", counted(spice.patterns.len(), "pattern"));
        args.console.warn(&Failure::new(why).help("another --seed may run for longer"));
    }
    let shown = |path: &Path| path.display().to_string();
    let report = Report {
        record: setup.record(),
        netlist: shown(netlist.path()),
        expected: shown(expected.path()),
        cluster: setup.problem.name(cluster.var()).into_owned(),
        amplifiers: spice.amplifiers,
        ports: setup.chip.design().ports,
        patterns: spice.patterns.len(),
        full_scale: spice.full_scale,
        assumed: spice.assumptions.iter().map(|it| (it.key.to_owned(), it.value.into())).collect(),
    };
    args.console.result(|| &report, || describe(&report, &spice))?;
    Ok(Status::Done)
}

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
        Failure::new(format!("the problem has no variable `{name}`"))
            .at(&Place::argument("--cluster", name))
            .help(format!("name one such as {}", listed(network.clusters().take(3).map(name_of), "or")))
    })
}

fn write_expected(file: impl io::Write, spice: &Spice, setup: &Setup) -> io::Result<()> {
    const COLUMNS: [&str; 8] =
        ["pattern", "convergence_cycle", "cluster", "on", "winner", "no_violation", "margin", "null_margin"];
    let mut table = csv::Writer::from_writer(file);
    let levels = (0..spice.amplifiers).map(|lane| format!("level_{lane}"));
    table.write_record(COLUMNS.map(str::to_owned).into_iter().chain(levels))?;
    let cell = |steps: Option<&f64>| steps.filter(|it| it.is_finite()).map_or(String::new(), f64::to_string);
    for (number, pattern) in (1u32..).zip(&spice.patterns) {
        let facts = [
            number.to_string(),
            pattern.convergence_cycle.to_string(),
            csv_cell(&setup.problem.name(pattern.cluster.var())),
            pattern.on.to_string(),
            pattern.decision.winner.to_string(),
            u8::from(pattern.decision.no_violation).to_string(),
            cell(Some(&pattern.margin)),
            cell(Some(&pattern.null_margin)),
        ];
        let levels = (0..spice.amplifiers as usize).map(|lane| cell(pattern.levels.get(lane)));
        table.write_record(facts.into_iter().chain(levels))?;
    }
    table.flush()
}

fn describe(report: &Report, spice: &Spice) -> String {
    let mut sheet = Sheet::default();
    let (amplifiers, ports) =
        (counted(report.amplifiers, "summing amplifier"), counted(report.ports, "port"));
    let scale = figure(report.full_scale);
    sheet.row(
        "Circuit",
        format!("{amplifiers} with {ports}, and the comparator; full scale is {scale} weight steps"),
    );
    let shared = spice.patterns.windows(2).any(|pair| pair[0].cluster != pair[1].cluster);
    let others = if shared { " and the clusters that share its column" } else { "" };
    let from = count(spice.patterns.first().map_or(0, |pattern| pattern.convergence_cycle));
    let patterns = counted(report.patterns, "pattern");
    sheet.row("Stimuli", format!("{patterns} of {}{others}, from convergence cycle {from}", report.cluster));
    for (at, assumption) in spice.assumptions.iter().enumerate() {
        sheet.row(if at == 0 { "Assumed" } else { "" }, format!("{} = {}", assumption.key, assumption.value));
    }
    sheet.row(
        "Not built",
        "converters, registers and noise, which are sources that replay the run; waits; chip.ties",
    );
    sheet.verbatim("Run it", &format!("ngspice -b {}", shell_word(&report.netlist)));
    sheet.verbatim("Compare with", &report.expected);
    sheet.finish()
}
