//! A chip built for one problem, ready to run.

use std::sync::Arc;

use crate::components::Violations;
use crate::design::IdleSettings;
use crate::refusal::refuse;
use crate::timing::CyclePlan;
use crate::{
    AddressMap, Design, Hardware, Network, Picoseconds, Refusal, RunSettings, Schedule, Settings, Timing,
    Update,
};

genet_csp::choice! {
    /// Which engine simulates a run. Both give the same result.
    Engine {
        /// Skips what cannot change, and works the clock cycles out.
        Fast = "fast",
        /// Advances every component one clock cycle at a time.
        Stepped = "stepped",
    }
}

/// No host simulates this many convergence cycles, so a counter that holds them is safe with any limit.
const BEYOND_REACH: u64 = 1 << 40;

#[derive(Clone, Debug)]
pub struct Chip {
    design: Design,
    schedule: Schedule,
    addresses: AddressMap,
    hardware: Hardware,
    plan: CyclePlan,
    timing: Timing,
    countable_cycles: u64,
    has_costs: bool,
    idle: IdleSettings,
}

impl Chip {
    pub fn new(network: Arc<Network>, settings: &Settings) -> Result<Chip, Refusal> {
        Chip::build(network, settings, IdleSettings::Refused)
    }

    /// As [`Chip::new`], but accepts settings that change nothing, as some must at some points of a sweep.
    pub fn lenient(network: Arc<Network>, settings: &Settings) -> Result<Chip, Refusal> {
        Chip::build(network, settings, IdleSettings::Ignored)
    }

    /// The default chip for the same problem.
    pub fn with_defaults(&self) -> Result<Chip, Refusal> {
        Chip::new(self.schedule.shared_network(), &Settings::default())
    }

    fn build(network: Arc<Network>, settings: &Settings, idle: IdleSettings) -> Result<Chip, Refusal> {
        let design = Design::resolve(&network, settings, idle)?;
        let has_costs = network.problem().has_costs();
        let schedule = Schedule::new(network, &design);
        let addresses = AddressMap::new(&schedule, design.scan);
        let hardware = Hardware::count(schedule.network(), &design, &addresses, settings.capacity_bits)?;
        let plan = CyclePlan::new(&schedule, &design);
        let timing = Timing::new(&design, &plan, hardware.memory_words, design.cycle);
        let mut chip = Chip {
            design,
            schedule,
            addresses,
            hardware,
            plan,
            timing,
            countable_cycles: 0,
            has_costs,
            idle,
        };
        chip.countable_cycles = chip.countable_with(&timing);
        Ok(chip)
    }

    #[inline(always)]
    pub fn network(&self) -> &Network {
        self.schedule.network()
    }

    #[inline(always)]
    pub fn design(&self) -> &Design {
        &self.design
    }

    #[inline(always)]
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    pub fn addresses(&self) -> &AddressMap {
        &self.addresses
    }

    pub fn hardware(&self) -> &Hardware {
        &self.hardware
    }

    #[inline(always)]
    pub fn timing(&self) -> &Timing {
        &self.timing
    }

    /// The chip's timing at another cycle time, which must be at least 2 ps.
    pub fn timing_at(&self, cycle: Picoseconds) -> Timing {
        Timing::new(&self.design, &self.plan, self.hardware.memory_words, cycle)
    }

    /// The words that a convergence cycle reads if none is kept on chip.
    pub fn words_per_convergence_cycle(&self) -> u64 {
        self.plan.full_reads.words
    }

    /// Whether a run keeps the state of lowest cost.
    #[inline]
    pub fn keeps_best(&self, run: &RunSettings) -> bool {
        run.keep_best || run.target_cost.is_some() || run.deadline.is_some() || self.has_costs
    }

    /// The engine that simulates this chip when `asked` is asked for. Amplifiers that settle, droop or leak
    /// remember earlier clock cycles, so none of theirs can be skipped.
    #[inline]
    pub fn engine(&self, asked: Engine) -> Engine {
        if self.design.depends_on_cycle_time() { Engine::Stepped } else { asked }
    }

    /// Whether the cycle time changes what the chip does in this run, and not only how long that takes.
    pub fn cycle_time_matters(&self, run: &RunSettings) -> bool {
        self.design.depends_on_cycle_time() || run.deadline.is_some()
    }

    /// Whether a change can cause another within the same clock cycle.
    #[inline]
    pub fn ripples(&self) -> bool {
        self.design.update == Update::Asynchronous && self.schedule().columns() > 1
    }

    /// Refuses a run that this chip cannot make.
    pub fn check(&self, run: &RunSettings) -> Result<(), Refusal> {
        self.check_at(run, self.design.cycle)
    }

    /// As [`Chip::check`], for clock cycles counted at another cycle time.
    pub fn check_at(&self, run: &RunSettings, cycle: Picoseconds) -> Result<(), Refusal> {
        let timing = self.timing_at(cycle);
        let countable = self.countable_with(&timing);
        if countable < run.max_convergence_cycles.min(BEYOND_REACH) {
            return refuse(
                "run.max_convergence_cycles",
                format!("past {countable} convergence cycles, this chip's counts might not fit in 64 bits"),
                "lower the limit, shorten the delays or lengthen timing.cycle_ns",
            );
        }
        if self.design.count_load && run.deadline.is_some_and(|end| timing.load().ps(cycle) > end.0.into()) {
            return refuse(
                "run.deadline_ns",
                "it passes before the memory is loaded",
                "allow more time, or a wider bus",
            );
        }
        if run.die_seed.is_some() && !self.design.has_mismatch() && self.idle == IdleSettings::Refused {
            let cure = "set an analogue mismatch or chip.ties = \"deviation\", or remove run.die_seed";
            return refuse(
                "run.die_seed",
                "it would change nothing: every die of this chip is the same",
                cure,
            );
        }
        run.initial.as_ref().map_or(Ok(()), |initial| self.check_initial(initial))
    }

    #[inline(always)]
    pub(crate) fn plan(&self) -> &CyclePlan {
        &self.plan
    }

    pub(crate) fn countable_cycles(&self) -> u64 {
        self.countable_cycles
    }

    /// How many convergence cycles every counter is sure to hold.
    fn countable_with(&self, timing: &Timing) -> u64 {
        let network = self.network();
        let pairs = u64::from(network.cluster_count()).pow(2) / 2;
        let most_violations = Violations {
            connections: network.connection_count().min(pairs),
            constraint_nodes: network.constraint_count().into(),
        };
        let learnt_words = most_violations.words();
        let clocks = timing.convergence_cycle().total().0.saturating_add(timing.learning(learnt_words).0);
        let words = self.plan.full_reads.words.saturating_add(learnt_words);
        let most_in_a_cycle = clocks.max(words).max(2 * self.plan.summations).max(1);
        let loading = timing.load().0.max(self.hardware.memory_words);
        ((u64::MAX - loading) / most_in_a_cycle).saturating_sub(1)
    }

    fn check_initial(&self, initial: &[u32]) -> Result<(), Refusal> {
        let (network, problem) = (self.network(), self.network().problem());
        if initial.len() != problem.variable_count() {
            let message =
                format!("it has {} values for {} variables", initial.len(), problem.variable_count());
            return refuse("run.initial", message, "give one value for each variable, in order");
        }
        let missing = network
            .clusters()
            .zip(initial)
            .find(|(c, value)| network.place_with_value(*c, **value).is_none());
        match missing.filter(|_| !network.is_unsatisfiable()) {
            Some((cluster, _)) => refuse(
                "run.initial",
                format!("{} has no node for its value", problem.name(cluster.var())),
                "choose a value that the constraints on that variable alone allow",
            ),
            None => Ok(()),
        }
    }
}
