//! The constraints as a local search reads them, shared by all its runs.

use std::ops::Range;

use genet_csp::draws::Stream;
use genet_csp::lower::Different;
use genet_csp::{Lowered, Rows, Var, limits};

use crate::all_different::AllDifferent;
use crate::budget::Budget;
use crate::general::GeneralConstraints;
use crate::queens;
use crate::set_up::{SetUpError, list_rows};

/// The score of a value that a constraint on its variable alone rules out.
pub const REMOVED: u64 = 1 << 62;

/// An all-different on two variables with up to this many values is quicker as connections.
const LISTED_DOMAIN: u32 = 256;

/// Forbidden pairs are listed as connections between nodes. Larger all-different constraints are counted in
/// slots, and a variable that has only those needs no nodes.
pub struct Landscape<'a> {
    pub lowered: &'a Lowered,
    pub queens: Option<usize>,
    first_node: Vec<u32>,
    /// For each node, its variable.
    pub owners: Vec<u32>,
    /// For each node, 0 or [`REMOVED`].
    pub base_scores: Vec<u64>,
    /// For each node, the nodes that it may not be on with.
    pub connections: Rows<u32>,
    /// For each variable, the slot that its first value takes in each of its groups.
    pub first_slots: Rows<u32>,
    pub slots: usize,
    pub general: GeneralConstraints,
}

impl<'a> Landscape<'a> {
    pub fn of(lowered: &'a Lowered, budget: &mut Budget) -> Result<Landscape<'a>, SetUpError> {
        let problem = &lowered.problem;
        let (listed, counted): (Vec<&Different>, Vec<&Different>) =
            lowered.differents.iter().partition(|different| {
                different.terms.len() == 2 && problem.domain(different.terms[0].0).len() <= LISTED_DOMAIN
            });
        let first_node = number_nodes(lowered, &listed)?;
        let owners: Vec<u32> =
            problem.variables().flat_map(|var| nodes(&first_node, var.index()).map(move |_| var.0)).collect();
        let mut base_scores = vec![0; owners.len()];
        for &(var, value) in &lowered.removed {
            base_scores[(first_node[var.index()] + value) as usize] = REMOVED;
        }
        let connections = connect(lowered, &listed, &first_node, budget)?;

        let groups: Vec<AllDifferent> =
            counted.iter().map(|each| AllDifferent::of(each, problem)).collect::<Result<_, _>>()?;
        let slots: usize = groups.iter().map(|group| group.slots).sum();
        limits::within("keys in all-different constraints", slots as u128, limits::CONNECTIONS)?;
        let first_slots = Rows::listed(problem.variable_count(), |add| {
            let mut start = 0;
            for group in &groups {
                group.members.iter().for_each(|member| add(member.var as usize, start + member.first_slot));
                start += group.slots as u32;
            }
        });
        let (queens, general) = (queens::recognise(lowered), GeneralConstraints::of(lowered));
        Ok(Landscape {
            lowered,
            queens,
            first_node,
            owners,
            base_scores,
            connections,
            first_slots,
            slots,
            general,
        })
    }

    pub fn variables(&self) -> usize {
        self.first_node.len() - 1
    }

    #[inline]
    pub fn size(&self, var: usize) -> usize {
        self.lowered.problem.domain(Var(var as u32)).len() as usize
    }

    /// A variable's nodes: one for each value, or none if it has no connection and no removed value.
    #[inline]
    pub fn nodes(&self, var: usize) -> Range<usize> {
        nodes(&self.first_node, var)
    }

    /// Draws one of the values that are not removed, each with equal chance.
    #[inline]
    pub fn draw_value(&self, var: usize, stream: &mut Stream) -> u32 {
        let (value, base) = (stream.index(self.size(var)), &self.base_scores[self.nodes(var)]);
        match base.get(value) {
            Some(&REMOVED) => super::draw_where(base, stream, |score| score != REMOVED),
            _ => value as u32,
        }
    }
}

#[inline]
fn nodes(first_node: &[u32], var: usize) -> Range<usize> {
    first_node[var] as usize..first_node[var + 1] as usize
}

fn number_nodes(lowered: &Lowered, listed: &[&Different]) -> Result<Vec<u32>, SetUpError> {
    let problem = &lowered.problem;
    let mut first_node = vec![0; problem.variable_count() + 1];
    let paired = lowered.pairs.iter().flat_map(|pairs| [pairs.x, pairs.y]);
    let differing = listed.iter().flat_map(|different| different.terms.iter().map(|term| term.0));
    for var in paired.chain(differing).chain(lowered.removed.iter().map(|removed| removed.0)) {
        first_node[var.index() + 1] = problem.domain(var).len();
    }
    limits::within("nodes", first_node.iter().map(|&size| u128::from(size)).sum(), limits::NODES)?;
    for var in 1..first_node.len() {
        first_node[var] += first_node[var - 1];
    }
    Ok(first_node)
}

fn connect(
    lowered: &Lowered,
    listed: &[&Different],
    first_node: &[u32],
    budget: &mut Budget,
) -> Result<Rows<u32>, SetUpError> {
    let size = |var: Var| lowered.problem.domain(var).len();
    let paired = lowered.pairs.iter().map(|pairs| u128::from(pairs.forbidden.len()));
    let differing = listed.iter().map(|different| u128::from(size(different.terms[0].0)));
    limits::within("connections", paired.chain(differing).sum(), limits::CONNECTIONS)?;
    let rows = list_rows(first_node[first_node.len() - 1] as usize, |add| {
        let mut join = |x: Var, a: u32, y: Var, b: u32| {
            let (first, second) = (first_node[x.index()] + a, first_node[y.index()] + b);
            add(first as usize, second);
            add(second as usize, first);
        };
        for pairs in &lowered.pairs {
            budget.tick()?;
            pairs.forbidden.for_each(|a, b| join(pairs.x, a, pairs.y, b));
        }
        for different in listed {
            budget.tick()?;
            let [(x, x_offset), (y, y_offset)] = [different.terms[0], different.terms[1]];
            for a in 0..size(x) {
                let b = u32::try_from(i128::from(a) + i128::from(x_offset) - i128::from(y_offset));
                b.into_iter().filter(|&b| b < size(y)).for_each(|b| join(x, a, y, b));
            }
        }
        Ok(())
    })?;
    Ok(rows.distinct())
}
