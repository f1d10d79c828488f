//! The claims as a Markdown page.

use super::{Claim, Reproduction, Verdict};
use genet_plot::words::count;

impl Claim {
    /// Words the claim's verdict, or where the cases differ, each verdict with its cases.
    pub fn verdicts(&self) -> String {
        let words = [Verdict::Holds, Verdict::Fails, Verdict::Undecided].into_iter().filter_map(|verdict| {
            let alike = self.findings.iter().filter(|finding| finding.verdict == verdict);
            let cases: Vec<&str> = alike.map(|finding| finding.case.as_str()).collect();
            match cases.len() {
                0 => None,
                all if all == self.findings.len() => Some(verdict.words().to_owned()),
                _ => Some(format!("{} ({})", verdict.words(), cases.join("; "))),
            }
        });
        words.collect::<Vec<_>>().join(", ")
    }

    /// The anchor that Markdown viewers give the claim's heading.
    fn anchor(&self) -> String {
        let words = self.statement.to_lowercase().replace(' ', "-");
        words.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-').collect()
    }

    fn section(&self) -> String {
        let mut text = format!("\n## {}\n\nSource: {}. {}\n\n", self.statement, self.source, self.test);
        text += "| case | our figure | verdict |\n|---|---|---|\n";
        for finding in &self.findings {
            let stress = if finding.verdict == Verdict::Fails { "**" } else { "" };
            text += &format!(
                "| {} | {} | {stress}{}{stress} |\n",
                finding.case,
                finding.figure,
                finding.verdict.words()
            );
        }
        if self.plot.is_some() {
            text += &format!("\n![{}]({})\n", self.statement, self.plot_path());
        }
        text
    }
}

impl Reproduction<'_> {
    /// Writes the page. `host` describes the computer on which host times were measured.
    pub fn page(&self, claims: &[Claim], host: &str) -> String {
        let effort = self.effort;
        let (flag, caveat) = match effort.quick {
            true => (
                " --quick",
                " Its samples are small, and it leaves the largest boards out, so do not quote it.",
            ),
            false => ("", ""),
        };
        let mut text = format!(
            "# The papers, reproduced\n\n\
             `genet reproduce --out DIR --seed {}{flag}` wrote this page, and computed each verdict from the figures beside \
             it.{caveat}\nChip times are simulated. Host times are measured on one thread of {host}, and differ from run to \
             run; every other figure repeats from the seed.\n\n| claim | verdict, by case |\n|---|---|\n",
            self.seed
        );
        for claim in claims {
            text += &format!("| [{}](#{}) | {} |\n", claim.statement, claim.anchor(), claim.verdicts());
        }
        text += &format!(
            "\n## The random problems\n\n\
             All have N = 170 variables of d = 6 values, and p1 = 10% of the pairs of variables are constrained. The papers \
             say neither how they drew p2 nor which other problems they tried, so there are three kinds.\n\n\
             | kind | each constraint |\n|---|---|\n\
             | exact | p2 = 85% as a percentage: it forbids 5 of the 36 pairs of values |\n\
             | independent | p1 and p2 = 85% as probabilities: it forbids 5.4 pairs on average |\n\
             | tighter | forbids 6 of the 36 pairs. The papers give no figure for it; it shows how far theirs carry |\n\n\
             There are {} problems of each kind, with {} runs of up to {} convergence cycles on each. The chip is the \
             papers' ideal one: asynchronous update, random ties, ideal circuits and free memory. A run that finds nothing \
             counts as longer than all others, so a figure that it hides is given as a bound. A verdict is *undecided* \
             where the bound does not settle it.\n",
            effort.problems,
            effort.trials,
            count(effort.max_convergence_cycles)
        );
        claims.iter().fold(text, |text, claim| text + &claim.section())
    }
}
