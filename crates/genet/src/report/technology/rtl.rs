//! The model's figures for exactly what `genet export verilog` writes, to set beside Yosys and OpenSTA.

use genet_chip::{Activity, Chip};
use genet_technology::{Blueprint, Event, Process, Summation, digital};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct RtlFacts {
    area_um2: f64,
    cycle_ns: f64,
    leakage_mw: f64,
    /// Without leakage.
    switching_pj: f64,
}

impl RtlFacts {
    pub fn of(chip: &Chip, process: &Process, activity: &Activity, clock_cycles: u64) -> RtlFacts {
        let rtl = digital::rtl(&Blueprint::of(chip, Summation::Digital), process);
        let spent =
            |&event: &Event| rtl.bill.price_pj(event).value * event.count(activity, clock_cycles) as f64;
        RtlFacts {
            area_um2: rtl.area_um2.value,
            cycle_ns: rtl.cycle_ns.value,
            leakage_mw: rtl.bill.static_mw().value,
            switching_pj: Event::ALL.iter().map(spent).sum(),
        }
    }
}
