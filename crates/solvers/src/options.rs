//! What a user may say about a solver.

use crate::{Error, Solver};

/// A set of alternatives, each named by a word.
pub trait Choice: Copy + 'static {
    const ALL: &'static [Self];
    /// In the order of `ALL`.
    const WORDS: &'static [&'static str];

    fn from_word(word: &str) -> Option<Self> {
        Self::WORDS.iter().position(|known| *known == word).map(|at| Self::ALL[at])
    }
}

/// Lets a tie move the node that is on, and says when the network then learns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sideways {
    LearnWhenUnmoved,
    LearnWhenUnimproved,
}

impl Choice for Sideways {
    const ALL: &'static [Self] = &[Self::LearnWhenUnmoved, Self::LearnWhenUnimproved];
    const WORDS: &'static [&'static str] = &["unmoved", "unimproved"];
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
    const ALL: &'static [Self] = &[Self::Declared, Self::FailFirst, Self::Degree, Self::WeightedDegree];
    const WORDS: &'static [&'static str] = &["declared", "fail-first", "degree", "weighted-degree"];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueOrder {
    Declared,
    LeastConstraining,
    Random,
}

impl Choice for ValueOrder {
    const ALL: &'static [Self] = &[Self::Declared, Self::LeastConstraining, Self::Random];
    const WORDS: &'static [&'static str] = &["declared", "least-constraining", "random"];
}

/// What is enforced before the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    Arc,
    Path,
}

impl Choice for Consistency {
    const ALL: &'static [Self] = &[Self::Arc, Self::Path];
    const WORDS: &'static [&'static str] = &["arc", "path"];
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
    /// Refuses an option that `solver` would not use.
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
        match given.into_iter().find(|(knob, given)| *given && !solver.knobs().contains(knob)) {
            Some((knob, _)) => Err(Error::NotApplicable { solver, knob }),
            None => Ok(()),
        }
    }
}
