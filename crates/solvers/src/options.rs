//! What a user may say about a solver.

use crate::{Error, Solver};

/// A set of alternatives, each named by a word.
pub trait Choice: Copy + PartialEq + 'static {
    const WORDS: &'static [(Self, &'static str)];

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    fn from_word(word: &str) -> Option<Self> {
        Self::WORDS.iter().find(|entry| entry.1.eq_ignore_ascii_case(word)).map(|entry| entry.0)
    }
}

/// Lets a tie move the node that is on, and says when the network then learns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sideways {
    LearnWhenUnmoved,
    LearnWhenUnimproved,
}

impl Choice for Sideways {
    const WORDS: &'static [(Self, &'static str)] =
        &[(Self::LearnWhenUnmoved, "unmoved"), (Self::LearnWhenUnimproved, "unimproved")];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableOrder {
    Declared,
    /// The fewest live values, and of those the most constraints.
    FailFirst,
    /// The most constraints with unassigned variables.
    Degree,
    /// The fewest live values for each constraint and past failure.
    WeightedDegree,
}

impl Choice for VariableOrder {
    const WORDS: &'static [(Self, &'static str)] = &[
        (Self::Declared, "declared"),
        (Self::FailFirst, "fail-first"),
        (Self::Degree, "degree"),
        (Self::WeightedDegree, "weighted-degree"),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueOrder {
    Declared,
    LeastConstraining,
    Random,
}

impl Choice for ValueOrder {
    const WORDS: &'static [(Self, &'static str)] = &[
        (Self::Declared, "declared"),
        (Self::LeastConstraining, "least-constraining"),
        (Self::Random, "random"),
    ];
}

/// What is enforced before the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    Arc,
    Path,
}

impl Choice for Consistency {
    const WORDS: &'static [(Self, &'static str)] = &[(Self::Arc, "arc"), (Self::Path, "path")];
}

/// `None` and `false` leave the solver as it was published.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Start afresh after this many steps.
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

/// One of the [`Options`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Knob {
    RestartAfter,
    Walk,
    Sideways,
    Temperature,
    Cooling,
    VariableOrder,
    ValueOrder,
    Backjump,
    Nogoods,
    Consistency,
    Count,
}

impl Knob {
    pub fn flag(self) -> &'static str {
        match self {
            Knob::RestartAfter => "--restart-after",
            Knob::Walk => "--walk",
            Knob::Sideways => "--sideways",
            Knob::Temperature => "--temperature",
            Knob::Cooling => "--cooling",
            Knob::VariableOrder => "--variable-order",
            Knob::ValueOrder => "--value-order",
            Knob::Backjump => "--backjump",
            Knob::Nogoods => "--nogoods",
            Knob::Consistency => "--consistency",
            Knob::Count => "--count",
        }
    }
}

impl Options {
    /// Refuses an option that `solver` would not use, and a number outside its range.
    pub fn validate(&self, solver: Solver) -> Result<(), Error> {
        let given = [
            (Knob::RestartAfter, self.restart_after.is_some()),
            (Knob::Walk, self.walk.is_some()),
            (Knob::Sideways, self.sideways.is_some()),
            (Knob::Temperature, self.temperature.is_some()),
            (Knob::Cooling, self.cooling.is_some()),
            (Knob::VariableOrder, self.variable_order.is_some()),
            (Knob::ValueOrder, self.value_order.is_some()),
            (Knob::Backjump, self.backjump),
            (Knob::Nogoods, self.nogoods.is_some()),
            (Knob::Consistency, self.consistency.is_some()),
            (Knob::Count, self.count),
        ];
        if let Some(&(knob, _)) = given.iter().find(|(knob, given)| *given && !solver.knobs().contains(knob))
        {
            return Err(Error::NotApplicable { solver, knob });
        }
        let ranges = [
            (Knob::RestartAfter, self.restart_after != Some(0), "at least 1"),
            (Knob::Nogoods, self.nogoods != Some(0), "at least 1"),
            (Knob::Walk, self.walk.is_none_or(|p| (0.0..=1.0).contains(&p)), "from 0 to 1"),
            (Knob::Temperature, self.temperature.is_none_or(|t| t > 0.0 && t.is_finite()), "above 0"),
            (Knob::Cooling, self.cooling.is_none_or(|c| c > 0.0 && c <= 1.0), "above 0 and at most 1"),
        ];
        match ranges.into_iter().find(|(_, within, _)| !within) {
            Some((knob, _, range)) => Err(Error::OutOfRange { knob, range }),
            None => Ok(()),
        }
    }
}
