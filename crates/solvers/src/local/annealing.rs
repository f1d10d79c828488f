//! Simulated annealing, with geometric cooling.

use genet_csp::draws::Stream;

use super::{ConflictState, Landscape, Method};
use crate::budget::Budget;
use crate::{Options, Stop};

const TEMPERATURE: f64 = 0.5;
const COOLING: f64 = 0.99;
/// At this share of the first temperature the search is frozen, and is heated up again.
const FROZEN: f64 = 0.2;

#[derive(Clone)]
pub struct Annealing {
    first_temperature: f64,
    temperature: f64,
    cooling: f64,
    /// Proposals at each temperature: one for each value of each variable.
    stage: usize,
    proposals: usize,
}

impl Annealing {
    pub fn new(landscape: &Landscape, options: &Options) -> Annealing {
        let temperature = options.temperature.unwrap_or(TEMPERATURE);
        Annealing {
            first_temperature: temperature,
            temperature,
            cooling: options.cooling.unwrap_or(COOLING),
            stage: (0..landscape.variables()).map(|var| landscape.size(var)).sum(),
            proposals: 0,
        }
    }

    fn cool(&mut self) {
        self.proposals = 0;
        self.temperature *= self.cooling;
        if self.temperature < FROZEN * self.first_temperature {
            self.temperature = self.first_temperature;
        }
    }
}

impl Method for Annealing {
    fn step(&mut self, state: &mut ConflictState, stream: &mut Stream, _: &mut Budget) -> Result<(), Stop> {
        let var = stream.index(state.values().len());
        let value = state.landscape().draw_value(var, stream);
        let rise = state.score(var, value).saturating_sub(state.score(var, state.values()[var]));
        if rise == 0 || stream.chance(libm::exp(-(rise as f64) / self.temperature)) {
            state.set(var, value);
        }
        self.proposals += 1;
        if self.proposals == self.stage {
            self.cool();
        }
        Ok(())
    }
}
