//! The orders of variables and values.

use std::cmp::Reverse;

use genet_csp::draws::Stream;

use super::explore::Guide;
use super::{ConstraintNetwork, DomainStore};
use crate::{Options, ValueOrder, VariableOrder};

pub struct Heuristics {
    variable_order: VariableOrder,
    value_order: ValueOrder,
    /// Each variable's neighbours. The degree order takes off those that are placed, and the weighted order
    /// adds failures.
    degrees: Vec<u64>,
    /// The degree order does not depend on values, so a variable keeps the depth that it first gets.
    placed: Vec<bool>,
}

impl Heuristics {
    pub fn new(network: &ConstraintNetwork, options: &Options, usual_order: VariableOrder) -> Heuristics {
        Heuristics {
            variable_order: options.variable_order.unwrap_or(usual_order),
            value_order: options.value_order.unwrap_or(ValueOrder::Declared),
            degrees: (0..network.variables()).map(|var| network.degree(var)).collect(),
            placed: vec![false; network.variables()],
        }
    }

    fn by_degree(&mut self, store: &DomainStore, open: &[usize]) -> usize {
        if self.placed[open[0]] {
            return 0;
        }
        let place = first_least(open, |var| (Reverse(self.degrees[var]), var));
        self.placed[open[place]] = true;
        store.network().for_each_neighbour(open[place], |other| {
            self.degrees[other] = self.degrees[other].saturating_sub(1)
        });
        place
    }

    /// Takes the first variable with at most one live value, and otherwise the one with the least key.
    #[inline]
    fn by_domain<K: PartialOrd>(store: &DomainStore, open: &[usize], key: impl Fn(usize) -> K) -> usize {
        open.iter().position(|&var| store.size(var) <= 1).unwrap_or_else(|| first_least(open, key))
    }
}

#[inline]
fn first_least<K: PartialOrd>(open: &[usize], key: impl Fn(usize) -> K) -> usize {
    let keyed = open.iter().map(|&var| key(var)).enumerate();
    keyed.reduce(|least, next| if next.1 < least.1 { next } else { least }).map_or(0, |least| least.0)
}

impl Guide for Heuristics {
    #[inline]
    fn choose(&mut self, store: &DomainStore, open: &[usize], _: &mut Stream) -> Option<usize> {
        Some(match self.variable_order {
            VariableOrder::Declared => 0,
            VariableOrder::Degree => self.by_degree(store, open),
            VariableOrder::FailFirst => Heuristics::by_domain(store, open, |var| {
                (u64::from(store.size(var)) << 32) + u64::from(u32::MAX).saturating_sub(self.degrees[var])
            }),
            VariableOrder::WeightedDegree => Heuristics::by_domain(store, open, |var| {
                f64::from(store.size(var)) / self.degrees[var] as f64
            }),
        })
    }

    #[inline]
    fn order(&mut self, store: &mut DomainStore, var: usize, values: &mut [u32], stream: &mut Stream) {
        match self.value_order {
            ValueOrder::Declared => {}
            ValueOrder::Random => stream.shuffle(values),
            ValueOrder::LeastConstraining => values.sort_by_cached_key(|&value| {
                let depth = store.depth();
                store.assume(var, value);
                let pruning = store.last_pruning();
                store.retreat(depth);
                Reverse(pruning)
            }),
        }
    }

    #[inline]
    fn failed(&mut self, var: usize, wiped: usize) {
        if self.variable_order == VariableOrder::WeightedDegree {
            self.degrees[var] += 1;
            self.degrees[wiped] += 1;
        }
    }
}
