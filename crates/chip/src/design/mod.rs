//! A chip's settings with every preset and default filled in.

mod refusals;

pub(crate) use refusals::IdleSettings;

use crate::analogue::Circuit;
use crate::components::WeightRule;
use crate::refusal::refuse;
use crate::sources::source_count;
use crate::{Amount, Fetch, Network, Parallelism, Picoseconds, Refusal, Scan, Settings, Ties, Update};

const DEFAULT_LATCH_PROBABILITY: f64 = 0.7;

#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub parallelism: Parallelism,
    pub columns: u32,
    pub ports: u32,
    pub channels: u32,
    pub rows: u32,
    /// How many chips stand side by side to give all the columns.
    pub chips_across: u32,
    pub scan: Scan,
    pub update: Update,
    /// The chance that a cluster latches. Only the `random` update has one.
    pub latch_probability: Option<f64>,
    /// The tie rule, which is `deviation` wherever comparator offsets decide the ties.
    pub ties: Ties,

    pub cycle: Picoseconds,
    pub learn_clocks: u32,
    /// The delay through all the stages of the vertical cascade.
    pub vertical_delay: Picoseconds,
    /// The delay through all the stages of the horizontal cascade.
    pub horizontal_delay: Picoseconds,

    pub weight_bits: u32,
    pub weight_rule: WeightRule,
    pub latency: Picoseconds,
    pub bus_bits: Option<u64>,
    pub pipelined: bool,
    pub fetch: Fetch,
    pub count_load: bool,

    /// The analogue circuits, or `None` for an ideal chip.
    pub circuit: Option<Circuit>,
}

impl Design {
    pub(crate) fn resolve(
        network: &Network,
        settings: &Settings,
        idle: IdleSettings,
    ) -> Result<Design, Refusal> {
        refusals::out_of_range(settings)?;
        let most_sources = network.clusters().map(|c| source_count(network, settings.scan, c)).max();
        let most_sources = most_sources.unwrap_or(0).max(1);
        let (preset_columns, preset_ports) = match settings.parallelism {
            Parallelism::Full => (Amount::All, Amount::All),
            Parallelism::DProcessors => (Amount::Exactly(1), Amount::All),
            Parallelism::OnePort => (Amount::Exactly(1), Amount::Exactly(1)),
        };
        let columns = settings.columns.unwrap_or(preset_columns).or_all(network.cluster_count().max(1));
        let chips_across = settings.columns_per_chip.map_or(1, |per_chip| columns.div_ceil(per_chip));
        let through =
            |stage: Picoseconds, chips: u32| Picoseconds(stage.0.saturating_mul(u64::from(chips - 1)));
        let offsets_decide =
            settings.analogue.as_ref().is_some_and(|analogue| analogue.comparator_offset > 0.0);
        let mut design = Design {
            parallelism: settings.parallelism,
            columns,
            ports: settings.ports.unwrap_or(preset_ports).or_all(most_sources),
            channels: settings.channels.unwrap_or(network.largest_cluster().max(1)),
            rows: settings.rows,
            chips_across,
            scan: settings.scan,
            update: Update::Arbitrated,
            latch_probability: None,
            ties: if offsets_decide { Ties::Deviation } else { settings.ties },
            cycle: settings.cycle,
            learn_clocks: settings.learn_clocks,
            vertical_delay: through(settings.vertical_cascade, settings.rows),
            horizontal_delay: through(settings.horizontal_cascade, chips_across),
            weight_bits: settings.weight_bits,
            weight_rule: WeightRule::of(settings)?,
            latency: settings.latency.unwrap_or_default(),
            bus_bits: settings.bus_bits,
            pipelined: settings.pipelined,
            fetch: settings.fetch,
            count_load: settings.count_load,
            circuit: None,
        };
        refusals::too_big(network, &design)?;

        let accumulates = design.ports < most_sources;
        design.update = design.choose_update(network, settings.update, accumulates)?;
        design.latch_probability = (design.update == Update::Random)
            .then(|| settings.latch_probability.unwrap_or(DEFAULT_LATCH_PROBABILITY));
        let circuit =
            |analogue| Circuit::of(analogue, design.weight_rule, design.ports, design.cycle, accumulates);
        design.circuit = settings.analogue.as_ref().map(circuit).transpose()?;
        if idle == IdleSettings::Refused {
            refusals::idle(network, settings, &design, accumulates)?;
        }
        Ok(design)
    }

    /// How many nodes a comparator takes in one pass.
    pub fn width(&self) -> u32 {
        self.rows * self.channels
    }

    pub fn word_bits(&self) -> u64 {
        u64::from(self.width()) * u64::from(self.weight_bits)
    }

    pub fn memory_is_free(&self) -> bool {
        self.latency.0 == 0 && self.bus_bits.is_none()
    }

    pub fn cascades_are_free(&self) -> bool {
        self.vertical_delay.0 == 0 && self.horizontal_delay.0 == 0
    }

    /// Whether the cycle time changes the decisions, so that each needs a simulation of its own.
    pub fn depends_on_cycle_time(&self) -> bool {
        self.circuit.as_ref().is_some_and(|circuit| circuit.lag.is_some())
    }

    /// Whether connected clusters can change at the same moment, and spoil each other's move.
    pub fn is_simultaneous(&self) -> bool {
        self.columns > 1 && matches!(self.update, Update::Synchronous | Update::Random)
    }

    /// Whether anything is drawn once for each die.
    pub fn has_mismatch(&self) -> bool {
        self.ties == Ties::Deviation || self.circuit.as_ref().is_some_and(Circuit::has_mismatch)
    }

    /// Whether the registers and the weights alone settle what the comparators decide.
    pub(crate) fn is_repeatable(&self) -> bool {
        self.circuit.as_ref().is_none_or(|circuit| circuit.lag.is_none() && circuit.analogue.noise == 0.0)
    }

    fn choose_update(
        &self,
        network: &Network,
        asked: Option<Update>,
        accumulates: bool,
    ) -> Result<Update, Refusal> {
        let obstacle = if self.columns.min(network.cluster_count()) <= 1 {
            None
        } else if accumulates {
            Some("its amplifiers have fewer ports than sources")
        } else if self.width() < network.largest_cluster() {
            Some("its comparators are narrower than its clusters")
        } else if !self.memory_is_free() {
            Some("its memory is not free")
        } else if !self.cascades_are_free() {
            Some("its cascades take time")
        } else {
            None
        };
        match (asked, obstacle) {
            (Some(Update::Asynchronous), Some(obstacle)) => refuse(
                "chip.update",
                format!(
                    "asynchronous update of several columns needs each group to take a single clock cycle, \
                     and this chip cannot: {obstacle}"
                ),
                "use update = \"arbitrated\", or columns = 1",
            ),
            (Some(update), _) => Ok(update),
            (None, None) => Ok(Update::Asynchronous),
            (None, Some(_)) => Ok(Update::Arbitrated),
        }
    }
}

impl Amount {
    fn or_all(self, all: u32) -> u32 {
        match self {
            Amount::All => all,
            Amount::Exactly(amount) => amount,
        }
    }
}
