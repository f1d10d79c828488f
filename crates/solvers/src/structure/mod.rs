//! Complete solvers that work from the shape of the constraint graph.

mod components;
mod cutset;
mod decomposition;

use genet_csp::Rows;
use genet_csp::limits;

use crate::budget::Budget;
use crate::complete::{ConstraintNetwork, Lookahead, with_store};
use crate::run::SolverRun;
use crate::set_up::SetUpError;
use crate::{Solver, Stop};

/// The most ends of edges that a constraint graph may have.
const GRAPH_SIZE: u64 = 60_000_000;

/// For each variable, those that share a constraint with it.
type Graph = Rows<u32>;

/// How a problem is taken apart.
pub enum StructurePlan {
    Components(Vec<Vec<usize>>),
    Cutset(cutset::Cutset),
    Decomposition(Vec<decomposition::Bag>),
}

impl StructurePlan {
    pub fn of(
        network: &ConstraintNetwork,
        solver: Solver,
        budget: &mut Budget,
    ) -> Result<StructurePlan, SetUpError> {
        let ends = (0..network.variables()).map(|var| u128::from(network.degree(var))).sum();
        limits::within("ends of edges in its constraint graph", ends, GRAPH_SIZE)?;
        let (mut graph, mut neighbours) = (Graph::none(), Vec::new());
        for var in 0..network.variables() {
            budget.tick()?;
            network.for_each_neighbour(var, |other| neighbours.push(other as u32));
            neighbours.sort_unstable();
            neighbours.dedup();
            graph.push_row(neighbours.drain(..));
        }
        Ok(match solver {
            Solver::Components => StructurePlan::Components(components::split(&graph)),
            Solver::TreeDecomposition => {
                StructurePlan::Decomposition(decomposition::decompose(network, &graph, budget)?)
            }
            _ => {
                let cutset = cutset::Cutset::of(&graph, budget)?;
                if solver == Solver::Tree && !cutset.is_empty() {
                    return Err(SetUpError::Unsuited(
                        "its constraint graph has a loop, which the cutset solver can cut".into(),
                    ));
                }
                StructurePlan::Cutset(cutset)
            }
        })
    }
}

pub fn search(network: &ConstraintNetwork, plan: &StructurePlan, run: &mut SolverRun) -> Result<(), Stop> {
    with_store(network, Lookahead::Forward, run, |store, run| match plan {
        StructurePlan::Components(parts) => components::search(store, parts, run),
        StructurePlan::Cutset(cutset) => cutset.search(store, run),
        StructurePlan::Decomposition(bags) => decomposition::search(store, bags, run),
    })
}

/// The variables that `root` reaches without passing one that is `seen`, breadth first, each with its parent.
fn span(graph: &Graph, root: usize, seen: &mut [bool]) -> Vec<(usize, Option<usize>)> {
    if std::mem::replace(&mut seen[root], true) {
        return Vec::new();
    }
    let (mut reached, mut next) = (vec![(root, None)], 0);
    while let Some(&(var, _)) = reached.get(next) {
        for &other in graph.row(var) {
            if !std::mem::replace(&mut seen[other as usize], true) {
                reached.push((other as usize, Some(var)));
            }
        }
        next += 1;
    }
    reached
}
