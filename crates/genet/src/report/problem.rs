//! What every report says about the problem.

use genet_csp::Problem;
use serde::Serialize;

use super::layout::TextLayout;
use genet_plot::words::{count, counted};

#[derive(Clone, Debug, Serialize)]
pub struct ProblemFacts {
    pub description: String,
    pub variables: usize,
    pub min_domain: u32,
    pub max_domain: u32,
    pub constraints: usize,
    pub log10_tightness: Option<f64>,
}

impl ProblemFacts {
    pub fn of(problem: &Problem) -> ProblemFacts {
        let sizes = || problem.variables().map(|var| problem.domain(var).len());
        ProblemFacts {
            description: problem.origin().description.clone(),
            variables: problem.variable_count(),
            min_domain: sizes().min().unwrap_or(0),
            max_domain: sizes().max().unwrap_or(0),
            constraints: problem.constraints().len(),
            log10_tightness: problem.origin().log10_tightness.filter(|log| log.is_finite()),
        }
    }

    pub fn describe(&self, out: &mut TextLayout) {
        let smallest = if self.min_domain < self.max_domain {
            format!("{} to ", count(self.min_domain))
        } else {
            String::new()
        };
        let tightness =
            self.log10_tightness.map(|log| format!(", tightness 10^{log:.1}")).unwrap_or_default();
        out.row("Problem", &self.description);
        out.row(
            "",
            format!(
                "{} of {smallest}{}, {}{tightness}",
                counted(self.variables, "variable"),
                counted(self.max_domain, "value"),
                counted(self.constraints, "constraint")
            ),
        );
    }
}
