//! `genet reproduce`

use std::path::PathBuf;
use std::time::Instant;

use clap::ValueHint;
use genet_papers::{Claim, Effort, ReproduceError, Reproduction};
use genet_plot::Format;
use serde_json::{Value, json};

use crate::config::FORMAT_VERSION;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::interrupt;
use crate::output::Outputs;
use crate::units::printable;

const PAGE: &str = "reproduction.md";

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  genet reproduce --out papers\n  genet reproduce --out papers --quick --seed 2"
)]
pub struct Args {
    /// The folder for reproduction.md and its plots
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// Draws the problems and the runs
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Take small samples, for a look in a few seconds
    #[arg(long)]
    quick: bool,
    #[command(flatten)]
    console: Console,
}

pub fn run(args: &Args) -> Result<Status> {
    let (console, started, mut outputs) = (args.console, Instant::now(), Outputs::sparing([]));
    let page = outputs.claim(&args.out.join(PAGE))?;
    let effort = if args.quick { Effort::QUICK } else { Effort::FULL };
    let reproduction = Reproduction { effort, seed: args.seed, stop: interrupt::flag() };
    let claims = match reproduction.reproduce(&|stage| console.note(&format!("Measuring {stage}"))) {
        Err(ReproduceError::Interrupted) => {
            console.note("Interrupted: nothing is written");
            return Ok(Status::Interrupted);
        }
        claims => claims.map_err(Failure::new)?,
    };
    for claim in &claims {
        if let Some(plot) = &claim.plot {
            outputs
                .claim(&args.out.join(claim.plot_path()))?
                .write_bytes(plot.render(Format::Svg).map_err(Failure::new)?)?;
        }
    }
    page.write_bytes(reproduction.page(&claims, &host()))?;
    let json = || {
        json!({
            "format_version": FORMAT_VERSION,
            "config": { "seed": args.seed, "quick": args.quick },
            "claims": claims.iter().map(claim_json).collect::<Vec<_>>(),
            "host_seconds": started.elapsed().as_secs_f64(),
        })
    };
    let text = || {
        let lines: String =
            claims.iter().map(|claim| format!("{}\n    {}\n", claim.statement, claim.verdicts())).collect();
        format!("{lines}\nThe figures and plots are in {}\n", printable(&page.path().display().to_string()))
    };
    console.result(json, text).map(|()| Status::Done)
}

fn claim_json(claim: &Claim) -> Value {
    let findings = claim
        .findings
        .iter()
        .map(|it| json!({ "case": it.case, "figure": it.figure, "verdict": it.verdict.word() }));
    let mut json =
        json!({ "id": claim.id, "statement": claim.statement, "source": claim.source, "test": claim.test });
    json[if claim.timed { "host_findings" } else { "findings" }] = findings.collect();
    json
}

/// The processor's name, where the system tells it.
fn host() -> String {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        facts.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    let build = if cfg!(debug_assertions) { ", in a build that is not optimised" } else { "" };
    format!("the host ({}){build}", model.unwrap_or(std::env::consts::ARCH))
}
