//! The clusters: their registers and their flags.

use genet_chip::{ClusterId, Network, SteppedEngine};
use genet_csp::Domain;

use super::Filter;
use crate::Error;
use crate::signals::{Id, Shape, Signals, Values};

pub struct ClusterProbe<'a> {
    network: &'a Network,
    pub clusters: Vec<ClusterSignals>,
    /// Each cluster's position among those, if it is traced.
    positions: Vec<Option<u32>>,
    /// Those whose latch was enabled in the clock cycle before.
    enabled: Vec<ClusterId>,
}

pub struct ClusterSignals {
    pub cluster: ClusterId,
    pub state: Id,
    pub value: Id,
    /// Whether `value` is a position in the domain, because the domain has a word in it.
    pub has_words: bool,
    pub no_change: Id,
    pub no_violation: Id,
    pub latch_enable: Id,
}

impl<'a> ClusterProbe<'a> {
    pub fn declare(
        signals: &mut Signals,
        network: &'a Network,
        filter: &Filter,
        scopes: &[String],
    ) -> Result<ClusterProbe<'a>, Error> {
        let traced = network.clusters().filter(|&cluster| filter.has_cluster(cluster));
        let named = traced.map(|cluster| (scopes[cluster.index()].clone(), cluster));
        let clusters = signals.scopes("clusters", named, |signals, cluster| {
            let domain = network.problem().domain(cluster.var());
            let has_words = domain.words().next().is_some();
            let shape = if has_words { Shape::up_to((domain.len() - 1).into()) } else { fitting(domain) };
            ClusterSignals {
                cluster,
                state: signals.add("state", Shape::OneHot(network.size(cluster))),
                value: signals.add("value", shape),
                has_words,
                no_change: signals.add("no_change", Shape::Bit),
                no_violation: signals.add("no_violation", Shape::Bit),
                latch_enable: signals.add("latch_enable", Shape::Bit),
            }
        })?;
        let mut positions = vec![None; network.cluster_count() as usize];
        (0..).zip(&clusters).for_each(|(at, signals)| positions[signals.cluster.index()] = Some(at));
        Ok(ClusterProbe { network, clusters, positions, enabled: Vec::new() })
    }

    pub fn open(&self, engine: &SteppedEngine, values: &mut Values) {
        for signals in &self.clusters {
            signals.read_flags(engine, values);
            signals.read_registers(self.network, engine, values);
        }
    }

    #[inline]
    pub fn settle(&mut self, engine: &SteppedEngine, values: &mut Values) {
        self.among(engine.decided()).for_each(|signals| signals.read_flags(engine, values));
        if self.enabled.is_empty() && engine.latched().is_empty() {
            return;
        }
        for signals in self.among(&self.enabled).chain(self.among(engine.latched())) {
            values.set(signals.latch_enable, engine.latched().binary_search(&signals.cluster).is_ok());
        }
        engine.latched().clone_into(&mut self.enabled);
    }

    #[inline]
    pub fn latch(&self, engine: &SteppedEngine, values: &mut Values) {
        self.among(engine.latched()).for_each(|signals| signals.read_registers(self.network, engine, values));
    }

    #[inline]
    fn among(&self, clusters: &[ClusterId]) -> impl Iterator<Item = &ClusterSignals> {
        clusters.iter().filter_map(|cluster| Some(&self.clusters[self.positions[cluster.index()]? as usize]))
    }
}

impl ClusterSignals {
    #[inline]
    fn read_flags(&self, engine: &SteppedEngine, values: &mut Values) {
        values.set(self.no_change, engine.cluster(self.cluster).no_change());
        values.set(self.no_violation, engine.cluster(self.cluster).no_violation());
    }

    fn read_registers(&self, network: &Network, engine: &SteppedEngine, values: &mut Values) {
        let place = engine.cluster(self.cluster).on();
        let index = network.value(self.cluster, place);
        let number =
            network.problem().domain(self.cluster.var()).value(index).as_int().filter(|_| !self.has_words);
        values.set(self.state, place);
        values.set(self.value, number.map_or(index.into(), i64::cast_unsigned));
    }
}

/// The narrowest vector that holds every number of a domain.
fn fitting(domain: &Domain) -> Shape {
    let numbers = domain.values().filter_map(|value| value.as_int());
    let (negative, magnitudes) = numbers.fold((false, 0), |(negative, magnitudes), number| {
        (negative || number < 0, magnitudes | number.max(!number).cast_unsigned())
    });
    if negative { Shape::Signed(Shape::up_to(magnitudes).width() + 1) } else { Shape::up_to(magnitudes) }
}
