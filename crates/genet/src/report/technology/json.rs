//! The object `technology` of every JSON report.

use genet_chip::Picoseconds;
use genet_experiment::design_cost::{Breakdown, Portion};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json, json};

use super::{EnergyOf, TechnologyFacts};

impl Serialize for TechnologyFacts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (design, size, clock) = (&self.design, &self.design.size, &self.design.clock);
        let path = &clock.critical_path_ns;
        let stage = |stage: &Portion| json!({ "stage": stage.name, "ns": stage.amount });
        let analogue = size.analogue.as_ref().map(|sizing| {
            json!({ "time_constant_ns": sizing.time_constant_ns, "range_steps": sizing.range_steps, "sized_for": by_name(&sizing.errors) })
        });
        let whole = json!({
            "process": design.process,
            "summation": design.summation,
            "area_mm2": size.area_mm2.total,
            "area_by_part": amounts(&size.area_mm2),
            "pads": size.pads,
            "pad_ring_mm2": size.pad_ring_mm2,
            "cycle_ns": design.cycle().ns(),
            "min_cycle_ns": design.min_cycle().ns(),
            "min_wire_ns": clock.self_timed.map(|it| Picoseconds(it.wire_ps[1]).ns()),
            "min_learn_ns": clock.self_timed.map(|it| Picoseconds(it.learn_ps[1]).ns()),
            "critical_path": path.parts.iter().map(stage).collect::<Json>(),
            "static_mw": size.static_mw.total,
            "static_by_part": amounts(&size.static_mw),
            "mean_power_mw": self.mean_power_mw,
            "energy_of": match self.energy_of {
                EnergyOf::ConvergenceCycle if design.is_self_timed() => "round-trip",
                EnergyOf::ConvergenceCycle => "convergence-cycle",
                EnergyOf::Run => "run",
                EnergyOf::MeanRun => "mean-run",
            },
            "energy_pj": self.energy_pj.total,
            "energy_by_part": amounts(&self.energy_pj),
            "prices_pj": by_name(&size.prices_pj),
            "analogue": analogue,
            "assumed": {
                "area": assumed(&size.area_mm2),
                "min_cycle": assumed(path),
                "static": assumed(&size.static_mw),
                "energy": assumed(&self.energy_pj),
            },
            "model_errors": by_name(&design.model_errors),
            "rtl": self.rtl,
        });
        whole.serialize(serializer)
    }
}

fn by_name(numbers: &[(String, f64)]) -> Map<String, Json> {
    numbers.iter().map(|(name, number)| (name.clone(), Json::from(*number))).collect()
}

fn amounts(breakdown: &Breakdown) -> Map<String, Json> {
    breakdown.parts.iter().map(|part| (part.name.clone(), part.amount.into())).collect()
}

/// The share that rests on assumptions, of the total and of each part that has any.
fn assumed(breakdown: &Breakdown) -> Json {
    let parts = breakdown.parts.iter().filter(|part| part.assumed > 0.0);
    let by_part: Map<_, _> =
        parts.map(|it| (it.name.clone(), (it.assumed / it.amount).min(1.0).into())).collect();
    json!({ "share": breakdown.assumed_share(), "by_part": by_part })
}
