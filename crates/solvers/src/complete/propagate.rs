//! Looking ahead from a decision: what each kind of constraint removes once a variable has lost values.

use super::constraint_network::{ConstraintNetwork, SupportArc, members};
use super::domain_store::{Cause, DomainStore, Lookahead, WipeOut};
use crate::UNASSIGNED;
use crate::general::Term;

/// A table node with more live tuples than this waits until one variable is left.
const TUPLES_TRIED: u64 = 10_000;

impl<'a> DomainStore<'a> {
    /// Propagates what needs no decision. Gives `None` if that leaves a domain empty.
    pub fn new(network: &'a ConstraintNetwork<'a>, lookahead: Lookahead) -> Option<DomainStore<'a>> {
        let mut store = DomainStore::unpropagated(network, lookahead);
        if store.has_empty_domain() {
            return None;
        }
        store.revise_general().ok()?;
        (0..network.variables()).for_each(|var| store.enqueue(var));
        store.drain_queue().ok()?;
        store.forget_trail();
        (!store.has_empty_domain()).then_some(store)
    }

    /// Gives `var` one of its live values and looks ahead. Whatever the result, `retreat` undoes it.
    #[inline]
    pub fn assign(&mut self, var: usize, value: u32) -> Result<(), WipeOut> {
        self.decide(var, value);
        self.consult_nogoods(var)?;
        self.revise_neighbours(var)?;
        self.drain_queue()
    }

    /// Assigns without reporting a wipe-out, for callers that read the live values afterwards.
    pub fn assume(&mut self, var: usize, value: u32) {
        let lookahead = std::mem::replace(&mut self.lookahead, Lookahead::None);
        let _ = self.assign(var, value);
        self.lookahead = lookahead;
    }

    /// `var` has just been assigned.
    #[inline]
    fn consult_nogoods(&mut self, var: usize) -> Result<(), WipeOut> {
        if self.nogoods.is_empty() {
            return Ok(());
        }
        for (id, (other, value)) in self.nogoods.ruled_out((var, self.values[var]), &self.values) {
            self.remove_value(other, value, Cause::Nogood(id))?;
            if other == var {
                return Err(WipeOut(var));
            }
        }
        Ok(())
    }

    #[inline]
    fn drain_queue(&mut self) -> Result<(), WipeOut> {
        while let Some(var) = self.dequeue() {
            self.revise_neighbours(var)?;
        }
        Ok(())
    }

    fn revise_general(&mut self) -> Result<(), WipeOut> {
        (0..self.network.general.sums.len()).try_for_each(|sum| self.revise_sum(sum))?;
        (0..self.network.lowered.tables.len()).try_for_each(|table| self.revise_table(table))
    }

    #[inline]
    fn revise_neighbours(&mut self, var: usize) -> Result<(), WipeOut> {
        let network = self.network;
        let only = if self.size(var) == 1 { self.live(var).next() } else { None };
        match only {
            Some(value) => self.revise_against_value(var, value)?,
            None => network.arcs.row(var).iter().try_for_each(|arc| self.revise_arc(var, arc))?,
        }
        network.general.sums_of(var).try_for_each(|(sum, _)| self.revise_sum(sum))?;
        network.general.tables_of(var).try_for_each(|table| self.revise_table(table))
    }

    #[inline]
    fn revise_against_value(&mut self, var: usize, value: u32) -> Result<(), WipeOut> {
        let (network, cause) = (self.network, Cause::Variable(var as u32));
        for arc in network.arcs.row(var) {
            let words = network.words(arc.other);
            let row = arc.first_mask + value as usize * words.len();
            for (word, allowed) in words.zip(&network.masks[row..]) {
                self.remove(arc.other, word, !allowed, cause)?;
            }
        }
        for &(group, first_slot) in network.groups_of.row(var) {
            for member in &network.groups[group as usize].members {
                let (other, clashing) =
                    (member.var as usize, (first_slot + value).wrapping_sub(member.first_slot));
                if other != var && (clashing as usize) < 64 * network.words(other).len() {
                    self.remove_value(other, clashing, cause)?;
                }
            }
        }
        Ok(())
    }

    /// Removes the values of the other variable that no live value of `var` goes with.
    #[inline]
    fn revise_arc(&mut self, var: usize, arc: &SupportArc) -> Result<(), WipeOut> {
        let network = self.network;
        if !self.is_open(arc.other) {
            return Ok(());
        }
        let words = network.words(arc.other);
        for (column, word) in words.clone().enumerate() {
            let mut unsupported = self.words[word];
            for value in self.live(var) {
                unsupported &= !network.masks[arc.first_mask + value as usize * words.len() + column];
                if unsupported == 0 {
                    break;
                }
            }
            self.remove(arc.other, word, unsupported, Cause::Variable(var as u32))?;
        }
        Ok(())
    }

    /// The least that a term can still add.
    #[inline]
    fn floor(&self, term: &Term) -> i64 {
        if self.lookahead != Lookahead::Arc || !self.is_open(term.var) {
            return term.at(self.values[term.var]);
        }
        let mut floor = term.highest;
        for value in self.live(term.var) {
            floor = floor.min(term.at(value));
            if floor == term.lowest {
                break;
            }
        }
        floor
    }

    fn revise_sum(&mut self, id: usize) -> Result<(), WipeOut> {
        let sum = &self.network.general.sums[id];
        let slack = sum.bound - sum.terms.iter().map(|term| self.floor(term)).sum::<i64>();
        for term in &sum.terms {
            if term.highest - term.lowest <= slack || !self.is_open(term.var) {
                continue;
            }
            let most = slack + self.floor(term);
            for (column, word) in self.network.words(term.var).enumerate() {
                let live = [self.words[word]];
                let excessive = members(&live).filter(|bit| term.at(64 * column as u32 + bit) > most);
                self.remove(
                    term.var,
                    word,
                    excessive.fold(0, |bits, bit| bits | 1 << bit),
                    Cause::Sum(id as u32),
                )?;
            }
        }
        Ok(())
    }

    fn revise_table(&mut self, table: usize) -> Result<(), WipeOut> {
        let open: Vec<usize> = self.network.table_scope(table).filter(|&var| self.is_open(var)).collect();
        let tuples =
            open.iter().fold(1, |tuples: u64, &var| tuples.saturating_mul(u64::from(self.size(var))));
        let due = open.len() == 1 || self.lookahead == Lookahead::Arc && tuples <= TUPLES_TRIED;
        if !due || tuples == 0 {
            return Ok(());
        }
        let mut choices: Vec<Vec<(u32, bool)>> =
            open.iter().map(|&var| self.live(var).map(|value| (value, false)).collect()).collect();
        self.mark_supported(table, &open, &mut choices);
        for (&var, values) in open.iter().zip(&choices) {
            for &(value, _) in values.iter().filter(|(_, supported)| !supported) {
                self.remove_value(var, value, Cause::Table(table as u32))?;
            }
        }
        Ok(())
    }

    /// Tries the tuples of `choices` until each value is in one that holds, or none is left.
    fn mark_supported(&mut self, table: usize, open: &[usize], choices: &mut [Vec<(u32, bool)>]) {
        let mut unsupported: usize = choices.iter().map(Vec::len).sum();
        let mut digits = vec![0; open.len()];
        while unsupported > 0 {
            for ((&var, values), &digit) in open.iter().zip(&*choices).zip(&digits) {
                self.values[var] = values[digit].0;
            }
            if self.table_cache.holds(table, &self.values) {
                for (values, &digit) in choices.iter_mut().zip(&digits) {
                    unsupported -= usize::from(!std::mem::replace(&mut values[digit].1, true));
                }
            }
            let Some(place) = (0..open.len()).find(|&place| digits[place] + 1 < choices[place].len()) else {
                break;
            };
            digits[..place].fill(0);
            digits[place] += 1;
        }
        open.iter().for_each(|&var| self.values[var] = UNASSIGNED);
    }
}
