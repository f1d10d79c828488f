//! Parts that share no constraint are solved apart, and their counts multiply.

use super::{Graph, span};
use crate::complete::{DomainStore, Flow, Heuristics, explore};
use crate::run::SolverRun;
use crate::{Stop, UNASSIGNED, VariableOrder};

/// The connected parts of the graph. The smallest comes first, as it is the quickest to refute.
pub fn split(graph: &Graph) -> Vec<Vec<usize>> {
    let mut seen = vec![false; graph.rows()];
    let spans = (0..graph.rows()).map(|root| span(graph, root, &mut seen)).filter(|part| !part.is_empty());
    let mut parts: Vec<Vec<usize>> =
        spans.map(|part| part.into_iter().map(|(var, _)| var).collect()).collect();
    parts.iter_mut().for_each(|part| part.sort_unstable());
    parts.sort_by_key(Vec::len);
    parts
}

pub fn search(store: &mut DomainStore, parts: &[Vec<usize>], run: &mut SolverRun) -> Result<(), Stop> {
    let new_guide = |store: &DomainStore, run: &SolverRun| {
        Heuristics::new(store.network(), run.options, VariableOrder::FailFirst)
    };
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
