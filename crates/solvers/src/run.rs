//! What every solver is handed for one run.

use genet_csp::draws::Stream;

use crate::answer::Findings;
use crate::budget::Budget;
use crate::{Options, Solver};

pub(crate) struct SolverRun<'a, 'limits> {
    pub solver: Solver,
    pub options: &'a Options,
    pub stream: Stream,
    pub budget: Budget<'limits>,
    pub findings: Findings,
}
