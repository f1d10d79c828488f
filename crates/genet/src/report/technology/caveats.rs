//! What a design's price takes for granted, and where the design cannot be built as it was simulated.

use genet_experiment::design_cost::DesignCost;
use genet_plot::words::{area, count, counted, duration, exact_duration, figure};

use crate::error::Warning;

/// The field of a lithography scanner, 26 by 33 mm, which no ordinary die exceeds.
const RETICLE_MM2: f64 = 858.0;

pub fn assumptions(design: &DesignCost) -> Vec<String> {
    let memory = (!design.prices_memory).then(|| "no area or energy for the weight memory itself".to_owned());
    let unsaturated = design.size.analogue.as_ref().filter(|sizing| !sizing.saturates);
    let range = unsaturated
        .map(|it| format!("that the priced range of {} weight steps is enough", figure(it.range_steps)));
    ["a typical die, with no margin in its clock".to_owned()].into_iter().chain(memory).chain(range).collect()
}

/// Whether a clock cycle has time for every chain of changes that was seen, or for any if none was measured.
pub fn fits_ripple(design: &DesignCost, seen: Option<u32>) -> bool {
    !is_too_quick(design)
        && design.clock.ripple_depth.is_none_or(|fits| seen.is_some_and(|seen| seen <= fits))
}

fn is_too_quick(design: &DesignCost) -> bool {
    design.cycle() < design.min_cycle()
}

/// `ripple_depth` is the longest chain of changes in one clock cycle, if it was measured.
pub fn warnings(design: &DesignCost, ripple_depth: Option<u32>) -> Vec<Warning> {
    let too_quick = is_too_quick(design).then(|| {
        let (cycle, least) = (exact_duration(design.cycle()), duration(design.min_cycle().ns()));
        let message = format!("a clock cycle of {cycle} is too short for this design: in {} it needs {least}", design.process);
        let or_depth = match design.clock.ripples {
            true => "; most of it may be the ripple, which technology.ripple_depth or chip.update = \"arbitrated\" shortens",
            false => "",
        };
        Warning::new(message).help(format!("set timing.cycle_ns = \"fastest\"{or_depth}"))
    });
    let too_deep = design.clock.ripple_depth.zip(ripple_depth).filter(|(fits, seen)| seen > fits);
    let too_deep = too_deep.map(|(fits, seen)| {
        let message = format!(
            "a chain of {} came in one clock cycle, and the clock allows for {}",
            counted(seen, "change"),
            count(fits)
        );
        Warning::new(message).help(format!("raise technology.ripple_depth to {seen} or more"))
    });
    let die_mm2 = design.size.area_mm2.total / design.size.chips.max(1) as f64;
    let too_large = (die_mm2 > RETICLE_MM2).then(|| {
        Warning::new(format!(
            "a die of {} is larger than a reticle, which holds {}",
            area(die_mm2),
            area(RETICLE_MM2)
        ))
        .help("shrink its largest part, or spread it over more chips with chip.columns_per_chip")
    });
    let unreachable = design.size.analogue.iter().flat_map(|sizing| &sizing.unreachable);
    too_quick
        .into_iter()
        .chain(too_deep)
        .chain(too_large)
        .chain(unreachable.map(|(why, cure)| Warning::new(why).help(cure)))
        .collect()
}
