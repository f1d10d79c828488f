//! The objective: its bound, and the solutions that have tightened it. Both kinds of chip have these signals.

use genet_chip::{Counters, Network};

use crate::error::Error;
use crate::signals::{SignalId, SignalType, SignalValues, Signals};

#[derive(Clone, Copy)]
pub struct ObjectiveProbe {
    pub bound: SignalId,
    pub solutions: SignalId,
}

impl ObjectiveProbe {
    pub fn declare(signals: &mut Signals, network: &Network) -> Result<Option<ObjectiveProbe>, Error> {
        let declare = |signals: &mut Signals| {
            let bound = signals.add("bound", SignalType::Real);
            Ok(ObjectiveProbe { bound, solutions: signals.add("solutions", SignalType::COUNTER) })
        };
        network.objective().map(|_| signals.scope("objective", declare)).transpose()
    }

    #[inline]
    pub fn read(self, bound: Option<i64>, counters: &Counters, values: &mut SignalValues) {
        values.set_real(self.bound, bound.unwrap_or(0) as f64);
        values.set(self.solutions, counters.solutions);
    }
}
