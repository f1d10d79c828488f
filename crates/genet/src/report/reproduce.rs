//! The report of `reproduce`.

use std::path::PathBuf;

use genet_papers::Claim;
use serde_json::{Value, json};

use super::caveats::Caveats;
use super::json::pretty;
use super::layout::TextLayout;
use crate::config::FORMAT_VERSION;
use crate::context::Render;
use crate::text::printable;

pub struct ReproduceReport {
    pub seed: u64,
    pub quick: bool,
    pub claims: Vec<Claim>,
    pub page: PathBuf,
    pub host_seconds: f64,
    pub caveats: Caveats,
}

impl Render for ReproduceReport {
    fn text(&self) -> String {
        let lines: String = self
            .claims
            .iter()
            .map(|claim| format!("{}\n    {}\n", claim.statement, claim.verdicts()))
            .collect();
        let mut out = TextLayout::default();
        self.caveats.describe_assumptions(&mut out);
        format!(
            "{lines}\n{}The figures and plots are in {}\n",
            out.finish(),
            printable(&self.page.display().to_string())
        )
    }

    fn json(&self) -> String {
        pretty(&json!({
            "format_version": FORMAT_VERSION,
            "config": { "seed": self.seed, "quick": self.quick },
            "claims": self.claims.iter().map(claim_json).collect::<Vec<_>>(),
            "host_seconds": self.host_seconds,
            "warnings": self.caveats.warnings,
            "assumptions": self.caveats.assumptions,
        }))
    }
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
