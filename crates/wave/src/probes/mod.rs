//! Probes: each declares the signals of one part of the chip, and reads them from the stepped engine.
//!
//! A clock cycle is read twice. What is combinational *settles* as the cycle opens, and what is stored
//! *latches* at the rising edge in its middle. No signal depends on more history than one convergence cycle.

mod clusters;
mod columns;
mod controller;
mod memory;
mod weights;

use genet_chip::{Chip, ClusterId, Network, Phase, SteppedEngine, WeightId};

pub use clusters::{ClusterProbe, ClusterSignals};
pub use columns::{ColumnProbe, ColumnSignals};
pub use controller::ControllerProbe;
pub use memory::MemoryProbe;
pub use weights::{WeightProbe, WeightSignals};

use crate::signals::{Id, Shape, Signals, Values};
use crate::survey::Survey;
use crate::{Error, names};

genet_csp::choice! {
    /// How deep a dump goes. Each level holds the one before.
    #[derive(Default, PartialOrd, Ord)]
    Detail {
        Controller = "controller",
        /// Also the clusters, the constraint nodes and the weights that are learnt.
        Clusters = "clusters",
        /// Also the columns and the memory.
        #[default]
        All = "all",
    }
}

/// Which signals a dump holds.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub detail: Detail,
    /// In order. With none, all.
    pub clusters: Option<Vec<ClusterId>>,
}

impl Filter {
    pub(crate) fn has_cluster(&self, cluster: ClusterId) -> bool {
        let chosen = |chosen: &Vec<ClusterId>| chosen.binary_search(&cluster).is_ok();
        self.detail >= Detail::Clusters && self.clusters.as_ref().is_none_or(chosen)
    }

    /// A weight goes with any cluster that it acts on.
    pub(crate) fn has_weight(&self, network: &Network, weight: WeightId) -> bool {
        match weight {
            WeightId::Connection(a, b) => {
                [a, b].iter().any(|&node| self.has_cluster(network.cluster_of(node)))
            }
            WeightId::Constraint(node) => {
                network.feeders(node).iter().any(|&cluster| self.has_cluster(cluster))
            }
        }
    }
}

pub struct Probes<'a> {
    pub clk: Id,
    pub controller: ControllerProbe<'a>,
    pub memory: Option<MemoryProbe<'a>>,
    pub columns: ColumnProbe<'a>,
    pub clusters: ClusterProbe<'a>,
    pub weights: WeightProbe<'a>,
}

impl<'a> Probes<'a> {
    pub fn declare(
        signals: &mut Signals,
        chip: &'a Chip,
        filter: &Filter,
        survey: &Survey,
    ) -> Result<Probes<'a>, Error> {
        let problem = chip.network().problem();
        let variables: Vec<String> = problem.variables().map(|var| problem.name(var).into_owned()).collect();
        let scopes = names::identifiers(&variables);
        signals.scope("genet", |signals| {
            Ok(Probes {
                clk: signals.add("clk", Shape::Bit),
                controller: ControllerProbe::declare(signals, chip)?,
                memory: (filter.detail == Detail::All)
                    .then(|| MemoryProbe::declare(signals, chip))
                    .transpose()?,
                columns: ColumnProbe::declare(signals, chip, filter)?,
                clusters: ClusterProbe::declare(signals, chip.network(), filter, &scopes)?,
                weights: WeightProbe::declare(signals, chip, filter, &scopes, &survey.connections)?,
            })
        })
    }

    /// Reads all that is stored, before the first clock cycle of a window.
    pub fn open(&mut self, engine: &SteppedEngine, values: &mut Values) {
        self.controller.open(engine, values);
        self.clusters.open(engine, values);
        self.weights.open(engine, values);
    }

    #[inline]
    pub fn settle(&mut self, engine: &SteppedEngine, phase: Phase, values: &mut Values) {
        values.set(self.clk, false);
        self.controller.settle(engine, phase, values);
        if let Some(memory) = &mut self.memory {
            memory.settle(engine, values);
        }
        self.columns.settle(engine, phase, values);
        self.clusters.settle(engine, values);
    }

    #[inline]
    pub fn latch(&mut self, engine: &SteppedEngine, values: &mut Values) {
        values.set(self.clk, true);
        self.controller.latch(engine, values);
        self.clusters.latch(engine, values);
        self.weights.latch(engine, values);
    }
}
