//! Partial assignments that are known to lead to no solution.

use std::collections::HashMap;

use crate::UNASSIGNED;

/// A variable and its value.
type Label = (usize, u32);

/// Once the nogoods hold this many labels, no more are recorded.
const LABELS: usize = 1 << 21;

#[derive(Default)]
pub struct Nogoods {
    all: Vec<Box<[Label]>>,
    with_label: HashMap<Label, Vec<u32>>,
    labels: usize,
}

impl Nogoods {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn get(&self, id: u32) -> &[Label] {
        &self.all[id as usize]
    }

    pub fn record(&mut self, nogood: Box<[Label]>) {
        if self.labels + nogood.len() <= LABELS {
            self.labels += nogood.len();
            nogood
                .iter()
                .for_each(|&label| self.with_label.entry(label).or_default().push(self.all.len() as u32));
            self.all.push(nogood);
        }
    }

    /// The labels that would complete a nogood which has `newest` in it. That is `newest` itself where the
    /// nogood is complete already.
    pub fn ruled_out(&self, newest: Label, values: &[u32]) -> Vec<(u32, Label)> {
        let last_label = |&id: &u32| {
            let mut unmet = self.get(id).iter().filter(|&&(var, value)| values[var] != value);
            match unmet.next() {
                None => Some((id, newest)),
                Some(&label) => {
                    (values[label.0] == UNASSIGNED && unmet.next().is_none()).then_some((id, label))
                }
            }
        };
        self.with_label.get(&newest).into_iter().flatten().filter_map(last_label).collect()
    }
}
