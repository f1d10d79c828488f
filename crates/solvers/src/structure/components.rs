//! Parts that share no constraint are solved apart, and their counts multiply.

use super::{Graph, span};
use crate::complete::{Flow, Heuristics, Store, explore};
use crate::run::Run;
use crate::{Stop, UNASSIGNED, VariableOrder};

/// The smallest part comes first, as it is the quickest to refute.
pub fn split(graph: &Graph) -> Vec<Vec<usize>> {
    let mut seen = vec![false; graph.rows()];
    let spans = (0..graph.rows()).map(|root| span(graph, root, &mut seen)).filter(|part| !part.is_empty());
    let mut parts: Vec<Vec<usize>> =
        spans.map(|part| part.into_iter().map(|(var, _)| var).collect()).collect();
    parts.iter_mut().for_each(|part| part.sort_unstable());
    parts.sort_by_key(Vec::len);
    parts
}

pub fn search(store: &mut Store, parts: &[Vec<usize>], run: &mut Run) -> Result<(), Stop> {
    let new_guide =
        |store: &Store, run: &Run| Heuristics::new(store.network(), run.options, VariableOrder::FailFirst);
    let mut guide = new_guide(store, run);
    let mut solution = store.values().to_vec();
    for part in parts {
        explore(store, &mut part.clone(), &mut guide, run, |store, _| {
            part.iter().for_each(|&var| solution[var] = store.values()[var]);
            Ok(Flow::Finish)
        })?;
        if solution[part[0]] == UNASSIGNED {
            return Ok(());
        }
    }
    run.findings.add(1, || solution);
    if !run.options.count {
        return Ok(());
    }
    let mut guide = new_guide(store, run);
    for part in parts {
        let (others, mut own) = (run.findings.solutions, 0);
        explore(store, &mut part.clone(), &mut guide, run, |_, run| {
            own += 1;
            run.findings.solutions = others.saturating_mul(own);
            Ok(Flow::Continue)
        })?;
    }
    Ok(())
}
