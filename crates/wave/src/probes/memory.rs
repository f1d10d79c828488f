//! The bus to the weight memory.

use genet_chip::{Bus, Chip, SteppedEngine, Strobe};

use crate::error::Error;
use crate::signals::{FLOATING, SignalId, SignalType, SignalValues, Signals};

pub struct MemoryProbe<'a> {
    chip: &'a Chip,
    pub read: SignalId,
    pub write: SignalId,
    pub valid: SignalId,
    pub address: SignalId,
    pub words: SignalId,
    /// There is a data signal for each lane that ever serves a node.
    pub data: Vec<SignalId>,
    bus: Option<Bus>,
    lanes: Vec<u64>,
}

impl<'a> MemoryProbe<'a> {
    pub fn declare(signals: &mut Signals, chip: &'a Chip) -> Result<MemoryProbe<'a>, Error> {
        let (design, words) = (chip.design(), chip.hardware().memory_words);
        let lanes = design.width().min(chip.network().largest_cluster());
        signals.scope("memory", |signals| {
            Ok(MemoryProbe {
                chip,
                read: signals.add("read", SignalType::Bit),
                write: signals.add("write", SignalType::Bit),
                valid: signals.add("valid", SignalType::Bit),
                address: signals.add("address", SignalType::up_to(words.saturating_sub(1))),
                words: signals.add("words", SignalType::COUNTER),
                data: signals.add_lanes("data", lanes, SignalType::up_to(design.weight_rule.limit.into())),
                bus: None,
                lanes: vec![0; lanes as usize],
            })
        })
    }

    #[inline]
    pub fn settle(&mut self, engine: &SteppedEngine, values: &mut SignalValues) {
        self.bus = engine.bus(self.bus.as_ref());
        let strobe = self.bus.map(|bus| bus.strobe);
        // Writing to a free memory takes no clock cycle, and so has no turn on the bus.
        let learns = engine.learnt().is_some_and(|learnt| !learnt.is_empty());
        values.set(self.read, strobe == Some(Strobe::Read));
        values.set(self.write, strobe == Some(Strobe::Write) || learns);
        values.drive(self.address, self.bus.map(|bus| self.chip.addresses().address(bus.word)));
        values.set(self.words, self.bus.map_or(0, |bus| bus.words));

        let moving = self.bus.as_ref().filter(|bus| bus.moving);
        values.set(self.valid, moving.is_some());
        self.lanes.fill(if moving.is_some() { 0 } else { FLOATING });
        if let Some(bus) = moving {
            engine.bus_data(bus, |lane, weight| self.lanes[lane as usize] = weight.into());
        }
        self.data.iter().zip(&self.lanes).for_each(|(&id, &weight)| values.set(id, weight));
    }
}
