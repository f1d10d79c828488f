//! The report of `generate`.

use serde::Serialize;

use crate::config::Record;
use crate::context::Render;
use crate::report::caveats::Caveats;
use crate::report::json::pretty;
use crate::report::layout::TextLayout;
use crate::report::problem::ProblemFacts;

#[derive(Serialize)]
pub struct GenerateReport {
    #[serde(flatten)]
    pub record: Record,
    pub problem: ProblemFacts,
    pub file: String,
    #[serde(flatten)]
    pub caveats: Caveats,
}

impl Render for GenerateReport {
    fn text(&self) -> String {
        let mut out = TextLayout::default();
        self.problem.describe(&mut out);
        out.verbatim("Wrote", &self.file);
        out.finish()
    }

    fn json(&self) -> String {
        pretty(self)
    }
}
