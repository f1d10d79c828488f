//! What a user may say about a solver.

use genet_csp::choice;

use crate::{Error, Solver, SolverOption};

choice! {
    /// Lets a tie move the node that is on, and says when the network then learns.
    Sideways {
        LearnWhenUnmoved = "unmoved",
        LearnWhenUnimproved = "unimproved",
    }
}

choice! {
    VariableOrder {
        Declared = "declared",
        /// The fewest live values, and of those the most constraints.
        FailFirst = "fail-first",
        /// The most constraints with unassigned variables.
        Degree = "degree",
        /// The fewest live values for each constraint and past failure.
        WeightedDegree = "weighted-degree",
    }
}

choice! {
    ValueOrder {
        Declared = "declared",
        LeastConstraining = "least-constraining",
        Random = "random",
    }
}

choice! {
    /// What is enforced before the search.
    Consistency {
        Arc = "arc",
        Path = "path",
    }
}

/// `None` and `false` leave the solver as it was published.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Start afresh after this many steps, at least 1.
    pub restart_after: Option<u64>,
    /// The probability of a random move.
    pub walk: Option<f64>,
    pub sideways: Option<Sideways>,
    pub temperature: Option<f64>,
    pub cooling: Option<f64>,
    pub variable_order: Option<VariableOrder>,
    pub value_order: Option<ValueOrder>,
    pub backjump: bool,
    /// Record the nogoods of at most this many variables. Implies `backjump`.
    pub nogoods: Option<u32>,
    pub consistency: Option<Consistency>,
    pub count: bool,
}

impl Options {
    /// Refuses an option that `solver` would not use.
    pub fn validate(&self, solver: Solver) -> Result<(), Error> {
        let given = [
            (SolverOption::RestartAfter, self.restart_after.is_some()),
            (SolverOption::Walk, self.walk.is_some()),
            (SolverOption::Sideways, self.sideways.is_some()),
            (SolverOption::Temperature, self.temperature.is_some()),
            (SolverOption::Cooling, self.cooling.is_some()),
            (SolverOption::VariableOrder, self.variable_order.is_some()),
            (SolverOption::ValueOrder, self.value_order.is_some()),
            (SolverOption::Backjump, self.backjump),
            (SolverOption::Nogoods, self.nogoods.is_some()),
            (SolverOption::Consistency, self.consistency.is_some()),
            (SolverOption::Count, self.count),
        ];
        match given.into_iter().find(|(option, given)| *given && !solver.options().contains(option)) {
            Some((option, _)) => Err(Error::NotApplicable { solver, option }),
            None => Ok(()),
        }
    }
}
