//! The report of one run, for a reader of the papers.

use genet_chip::Outcome;

use super::{Best, RunReport};
use crate::report::Sheet;
use crate::report::diagnosis::Diagnosis;
use crate::units::{count, counted, exact_time, figure, listed, time};

impl RunReport<'_> {
    pub fn sheet(&self) -> Sheet {
        let mut sheet = Sheet::default();
        self.problem.describe(&mut sheet);
        if self.result.outcome == Outcome::Unsatisfiable {
            sheet.row("Outcome", self.outcome_text());
            return sheet;
        }
        self.chip.describe(&mut sheet);
        sheet.gap();
        sheet.row("Outcome", self.outcome_text());
        self.describe_search(&mut sheet);
        self.costs.describe(&mut sheet);
        self.energy.iter().for_each(|energy| energy.describe(&mut sheet));
        self.mistakes.iter().for_each(|mistakes| mistakes.describe(&mut sheet));
        self.describe_assumptions(&mut sheet);
        sheet.row(
            "Host time",
            format!("{} to simulate, on the {} engine", time(self.host_seconds * 1e9), self.engine),
        );
        sheet.gap();
        match &self.best {
            _ if self.result.outcome == Outcome::Solved => {
                self.last.describe_assignment(&mut sheet, "Solution")
            }
            Some(best) => best.describe(&mut sheet),
            None => {}
        }
        self.diagnosis.iter().for_each(|&diagnosis| self.describe_failure(&mut sheet, diagnosis));
        sheet
    }

    fn outcome_text(&self) -> String {
        let run = &self.setup.run;
        let detail = match self.result.outcome {
            Outcome::Solved if self.problem.constraints == 0 => "the problem has no constraint".into(),
            Outcome::Solved if self.problem.constraints == 1 => {
                "the solution was checked against the constraint".into()
            }
            Outcome::Solved => format!(
                "the solution was checked against all {}",
                counted(self.problem.constraints, "constraint")
            ),
            Outcome::TargetReached => {
                format!("a state costs no more than {}", count(run.target_cost.unwrap_or(0)))
            }
            Outcome::Limit => {
                format!("stopped after {}", counted(self.convergence_cycles, "convergence cycle"))
            }
            Outcome::Deadline => {
                format!(
                    "another convergence or learning cycle would end after {}",
                    exact_time(run.deadline.unwrap_or_default())
                )
            }
            Outcome::Oscillating => "an earlier state came back, and would for ever".into(),
            Outcome::Stalled => "learning changed no weight".into(),
            Outcome::FalseSolution => "the chip signalled a solution that is none".into(),
            Outcome::Interrupted => "these are the figures so far".into(),
            Outcome::Unsatisfiable => self.why_unsatisfiable(),
        };
        let left = if self.shows_last_violations() {
            format!("; {} left", counted(self.violations, "violation"))
        } else {
            String::new()
        };
        format!("{}: {detail}{left}", self.outcome)
    }

    /// A run that keeps its best state shows that instead.
    fn shows_last_violations(&self) -> bool {
        self.diagnosis.is_some() && self.best.is_none() && !self.last.is_solution()
    }

    fn why_unsatisfiable(&self) -> String {
        let network = self.setup.chip.network();
        match network.clusters().find(|&cluster| network.size(cluster) == 0) {
            Some(cluster) => format!(
                "{} has no value that it may take, so the chip was not run",
                self.setup.problem.name(cluster.var())
            ),
            None => {
                "a constraint, such as an empty clause, can never hold, so the chip was not run".to_owned()
            }
        }
    }

    fn describe_search(&self, sheet: &mut Sheet) {
        let cycle = self.setup.chip.design().cycle;
        sheet.row(
            "Chip time",
            format!(
                "{}: {} of {}",
                time(self.time_ns),
                counted(self.clock_cycles, "clock cycle"),
                exact_time(cycle)
            ),
        );
        let counts = [
            counted(self.convergence_cycles, "convergence cycle"),
            counted(self.learning_cycles, "learning cycle"),
            counted(self.state_changes, "state change"),
        ];
        sheet.row("Search", format!("{}; seed {}", counts.join(", "), self.setup.run.seed));
        let saturation = match self.saturations {
            0 => "no weight saturated".to_owned(),
            times => format!("learning met a saturated weight {}", counted(times, "time")),
        };
        sheet.row(
            "Range",
            format!(
                "weights down to {} and inputs down to {}; {saturation}",
                figure(self.result.min_weight.as_f64()),
                figure(self.result.min_input.as_f64())
            ),
        );
    }

    fn describe_assumptions(&self, sheet: &mut Sheet) {
        let design = self.setup.chip.design();
        let clocks = &self.result.clocks;
        let free = [
            (design.memory_is_free(), "memory"),
            (self.setup.chip.timing().load().0 == 0, "loading"),
            (clocks.learn == 0 && self.learning_cycles > 0, "learning"),
            (self.setup.chip.hardware().chips > 1 && design.cascades_are_free(), "cascading"),
        ];
        let free = listed(free.iter().filter(|(is_free, _)| *is_free).map(|(_, what)| what), "and");
        let assumptions = [
            design.circuit.is_none().then(|| "ideal circuits".to_owned()),
            (!free.is_empty()).then(|| format!("free {free}")),
            self.ripple_depth.map(|depth| match depth {
                0 => "asynchronous settling".to_owned(),
                _ => format!(
                    "asynchronous settling, which is optimistic: chains of up to {} within one clock cycle",
                    counted(depth, "change")
                ),
            }),
        ];
        let assumptions: Vec<_> = assumptions.into_iter().flatten().collect();
        if !assumptions.is_empty() {
            sheet.row("Assumed", assumptions.join("; "));
        }
    }

    fn describe_failure(&self, sheet: &mut Sheet, diagnosis: Diagnosis) {
        let design = self.setup.chip.design();
        if self.last.is_solution() {
            sheet.row("Last state", "is a solution, but the chip had not signalled it");
        } else if self.shows_last_violations() {
            self.last.describe_violated(sheet);
        }
        sheet.row("Why", diagnosis.why(design, &self.result.counters));
        if !self.most_changed.is_empty() {
            let changes: Vec<_> =
                self.most_changed.iter().map(|(name, times)| format!("{name} ({})", count(times))).collect();
            sheet.row("Changed most", changes.join(", "));
        }
        sheet.row("Try", diagnosis.advice(design, self.result.outcome));
    }
}

impl Best<'_> {
    fn describe(&self, sheet: &mut Sheet) {
        let when =
            format!("{} ({})", counted(self.convergence_cycles, "convergence cycle"), time(self.time_ns));
        sheet.row("Best cost", format!("{}, first reached after {when}", count(self.state.cost)));
        self.state.list_violated(sheet);
        self.state.describe_assignment(sheet, "Best state");
    }
}
