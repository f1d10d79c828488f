//! Builds a chip without running it, or judges a solution.

use crate::config::{Literal, read_json};
use crate::context::Context;
use crate::error::{Error, Location, Result};
use crate::problem::assignment;
use crate::report::check::{ChipCheck, Judged, SolutionCheck};
use crate::report::{ChipFacts, ProblemFacts};
use crate::request::{PathTask, Request, Scenario};
use crate::setup::{self, Setup};

pub fn chip(request: &Request<Scenario>, context: &Context) -> Result<ChipCheck> {
    let setup = Setup::new(&request.task, context)?;
    Ok(ChipCheck {
        record: request.record_with(setup.chip.design()),
        problem: ProblemFacts::of(&setup.problem),
        chip: ChipFacts::of(&setup.chip),
    })
}

pub fn solution(request: &Request<PathTask>, context: &Context) -> Result<SolutionCheck> {
    let PathTask { scenario, path } = &request.task;
    let problem = setup::load(scenario, context)?.problem;
    let (location, report) = (Location::file(path), read_json(path)?);
    let judge = |pointer| {
        let indices = assignment::read(
            &problem,
            &Literal::from_json(report.pointer(pointer)?, &location),
            "the assignment",
        );
        Some(Judged::of(&problem, indices.map_err(|error| error.message().to_owned())))
    };
    let solution = judge("/assignment").ok_or_else(|| {
        Error::refusal("the file has no `assignment`")
            .at(&location)
            .help("pass what `genet run --json` or `genet solve --json` printed")
    })?;
    Ok(SolutionCheck {
        record: request.record.clone(),
        problem: ProblemFacts::of(&problem),
        solution,
        best: judge("/best/assignment"),
    })
}
