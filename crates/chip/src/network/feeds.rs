//! How clusters are wired to constraint nodes.

use std::sync::Arc;

use genet_csp::lower::TableNode;
use genet_csp::{Lowered, Rows};

use crate::ids::{ClusterId, ConstraintId, PerConstraint};

/// What a constraint node tests.
#[derive(Clone, Debug)]
pub enum Test {
    Sum { bound: i64 },
    Table(TableNode),
}

#[derive(Clone, Debug)]
pub struct Wiring {
    pub test: Test,
    pub cost: u32,
    /// The position of the constraint that it comes from.
    pub constraint: usize,
    /// An upper bound on the node's excess in any state.
    pub(crate) most_excess: u64,
}

/// One cluster's wire to one constraint node.
#[derive(Clone, Debug, Default)]
pub struct Feed {
    pub node: ConstraintId,
    /// What each value index adds to a sum node's sum. It is empty for a table node.
    pub(crate) coefficients: Arc<[i64]>,
    pub(crate) highest: i64,
}

#[derive(Debug)]
pub struct Feeds {
    pub nodes: PerConstraint<Wiring>,
    pub by_cluster: Rows<Feed>,
    pub feeders: Rows<ClusterId>,
}

impl Feeds {
    pub fn of(lowered: &Lowered) -> Feeds {
        let (mut nodes, mut feeds, mut feeders) = (Vec::new(), Vec::new(), Rows::none());
        for sum in &lowered.sums {
            let node = ConstraintId(nodes.len() as u32);
            let test = Test::Sum { bound: sum.bound };
            let mut overshoot = -sum.bound;
            feeders.push_row(sum.terms.iter().map(|term| term.0.into()));
            feeds.extend(sum.terms.iter().map(|(var, coefficients)| {
                let highest = coefficients.iter().copied().max().unwrap_or(0);
                overshoot += highest;
                (var.index(), Feed { node, coefficients: coefficients.clone(), highest })
            }));
            let most_excess = overshoot.max(0) as u64;
            nodes.push(Wiring { test, cost: sum.cost, constraint: sum.constraint, most_excess });
        }
        for table in &lowered.tables {
            let node = ConstraintId(nodes.len() as u32);
            let test = Test::Table(table.clone());
            nodes.push(Wiring { test, cost: table.cost, constraint: table.constraint, most_excess: 1 });
            feeders.push_row(table.scope.iter().map(|&var| var.into()));
            feeds.extend(table.scope.iter().map(|var| (var.index(), Feed { node, ..Feed::default() })));
        }
        let by_cluster = Rows::grouped(lowered.problem.variable_count(), feeds.iter().cloned());
        Feeds { nodes: nodes.into_iter().collect(), by_cluster, feeders }
    }
}
