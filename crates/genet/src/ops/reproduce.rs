//! Measures every claim of the papers.

use std::time::Instant;

use genet_chip::{Chip, Settings};
use genet_csp::generate;
use genet_papers::{Effort, ReproduceError, Reproduction};
use genet_plot::Format;

use super::plots::PlotOutput;
use crate::context::Context;
use crate::error::{Error, Result, Warning};
use crate::output::Outputs;
use crate::report::reproduce::ReproduceReport;
use crate::report::{Assumed, Caveats};
use crate::request::{ReproduceOptions, ReproduceTask, Request};
use crate::setup;

pub fn reproduce(request: &Request<ReproduceTask>, context: &Context) -> Result<ReproduceReport> {
    let ReproduceTask { ref folder, options: ReproduceOptions { seed, quick } } = request.task;
    let started = Instant::now();
    let mut outputs = Outputs::sparing(&[], context.drafts());
    let page = outputs.claim(&folder.join("reproduction.md"))?;
    let effort = if quick { Effort::QUICK } else { Effort::FULL };
    let reproduction = Reproduction { effort, seed, stop: context.stop_flag() };
    let starting = |subject: &str| {
        context.note(&format!("Measuring {subject}"));
        context.stoppable_stage("Measuring");
    };
    let claims = context.in_pool(|| {
        reproduction.reproduce(&starting).map_err(|error| match error {
            ReproduceError::Interrupted => Error::interrupted("Interrupted: nothing is written"),
            other => Error::internal(other),
        })
    })?;
    if quick {
        context.warn(
            &Warning::new("the samples are small, so these verdicts are not to be quoted")
                .help("leave --quick out"),
        );
    }
    // The papers' chip is the default one, and what it takes for granted is the same on any problem.
    let network = setup::network(&generate::queens(4).map_err(Error::internal)?)?;
    let chip = Chip::new(network, &Settings::default()).map_err(Error::internal)?;
    let caveats = Caveats::of(context, Assumed::by_chip(&chip).words());
    let host_seconds = started.elapsed().as_secs_f64();
    let report = ReproduceReport { seed, quick, claims, page: page.path().to_owned(), host_seconds, caveats };
    context.report(&report);
    for claim in &report.claims {
        if let Some(figure) = &claim.plot {
            PlotOutput { output: outputs.claim(&folder.join(claim.plot_path()))?, format: Format::Svg }
                .write(figure)?;
        }
    }
    page.write_bytes(reproduction.page(&report.claims, &host()))?;
    Ok(report)
}

/// The processor's name, where the system tells it.
fn host() -> String {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        facts.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    let build = if cfg!(debug_assertions) { ", in a build that is not optimised" } else { "" };
    format!("the host ({}){build}", model.unwrap_or(std::env::consts::ARCH))
}
