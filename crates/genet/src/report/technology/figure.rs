//! The plot of where a design's area, time and energy go.

use genet_experiment::design_cost::{Breakdown, Portion};
use genet_plot::words::{area, duration, energy, power};
use genet_plot::{Axis, Figure, Panel, Point, Series};

use super::TechnologyFacts;
use super::text::in_words;
use crate::report::columns::cycle_noun;

const ROW_HEIGHT: f64 = 21.0;
/// The axis is this many times the longest bar, so that its label fits beside it.
const LABEL_ROOM: f64 = 1.4;

impl TechnologyFacts {
    pub fn figure(&self) -> Figure {
        let title = format!("What the design costs in {}", self.design.process);
        self.added_to(Figure::new(title))
    }

    /// Another report's figure, with the breakdowns below its own panels if there is a process.
    pub fn below(facts: Option<&TechnologyFacts>, figure: Figure) -> Figure {
        facts.into_iter().fold(figure, |figure, facts| facts.added_to(figure))
    }

    fn added_to(&self, figure: Figure) -> Figure {
        let (design, size) = (&self.design, &self.design.size);
        let path = if design.is_self_timed() { "the cluster delay" } else { "the minimum cycle" };
        let panels = [
            panel("the area", &size.area_mm2, area),
            panel(path, &design.clock.critical_path_ns, duration),
            panel(
                &format!("the energy{}", self.energy_scope().replacen(' ', " of ", 1)),
                &self.energy_pj,
                energy,
            ),
        ];
        let mean = self.mean_power_mw.map_or_else(String::new, |mean| format!("{} in all; ", power(mean)));
        panels.into_iter().flatten().fold(figure, Figure::panel).note(format!(
            "{}, with {} summation, at {} a {}: {mean}{}.",
            design.process,
            design.summation,
            duration(design.cycle().ns()),
            cycle_noun(design.is_self_timed()),
            self.static_power()
        ))
    }
}

/// A bar for each part, largest first.
fn panel(name: &str, total: &Breakdown, words: fn(f64) -> String) -> Option<Panel> {
    let mut parts: Vec<&Portion> = total.parts.iter().collect();
    parts.sort_by(|a, b| b.amount.total_cmp(&a.amount));
    let largest = parts.first()?.amount / total.total;
    let x = Axis::share(format!("share of {name}, which is {}", words(total.total)));
    let bar = |(row, part): (u32, &&Portion)| {
        let assumed = (100.0 * part.assumed / part.amount).round();
        let assumed = if assumed > 0.0 { format!(", {assumed}% assumed") } else { String::new() };
        Point::new(part.amount / total.total, row.into()).label(words(part.amount) + &assumed)
    };
    let y = Axis::categories("", parts.iter().map(|part| in_words(&part.name)));
    // The room for labels may reach past the whole, and the ticks must not.
    let x = if LABEL_ROOM * largest > 1.0 { x.ticks([0.0, 0.25, 0.5, 0.75, 1.0]) } else { x };
    let panel = Panel::new(x.range(0.0, LABEL_ROOM * largest), y).height(ROW_HEIGHT * parts.len() as f64);
    Some(panel.with(Series::bars("", (0..).zip(&parts).map(bar))))
}
