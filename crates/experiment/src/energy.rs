//! The energy of a run: a price for each event, times how often the event happened.

use genet_chip::{Activity, Settings};

genet_csp::choice! {
    /// An event that costs energy. Its word is the key of `[energy]` that gives its price.
    Event {
        Read = "read_pj",
        Write = "write_pj",
        Summation = "summation_pj",
        Comparison = "comparison_pj",
        RegisterChange = "register_change_pj",
        Clock = "clock_pj",
        CacheHit = "cache_hit_pj",
        Burst = "burst_pj",
        RowMiss = "row_miss_pj",
    }
}

impl Event {
    /// Whether a chip has the part that the event happens in.
    pub fn happens_on(self, chip: &Settings) -> bool {
        match self {
            Event::CacheHit => chip.cache_bits > 0,
            Event::Burst => chip.device.is_some(),
            Event::RowMiss => chip.device.as_ref().is_some_and(|device| device.dram().is_some()),
            _ => true,
        }
    }

    fn count(self, activity: &Activity, clock_cycles: u64) -> u64 {
        match self {
            Event::Read => activity.reads,
            Event::Write => activity.writes,
            Event::Summation => activity.summations,
            Event::Comparison => activity.comparisons,
            Event::RegisterChange => activity.register_changes,
            Event::Clock => clock_cycles,
            Event::CacheHit => activity.fetches.cache_hits,
            Event::Burst => activity.fetches.transfers.bursts(),
            Event::RowMiss => activity.fetches.transfers.row_misses,
        }
    }
}

/// The energy in pJ of each event that has a price, in the order of [`Event::ALL`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prices {
    prices: [Option<f64>; Event::ALL.len()],
    /// Whether each event can happen on the chip.
    happens: [bool; Event::ALL.len()],
}

impl Prices {
    /// Asks `price` about each event, and gives `None` if no event has a price.
    pub fn new(chip: &Settings, price: impl Fn(Event) -> Option<f64>) -> Option<Prices> {
        let prices = std::array::from_fn(|at| price(Event::ALL[at]));
        let happens = std::array::from_fn(|at| Event::ALL[at].happens_on(chip));
        prices.iter().any(Option::is_some).then_some(Prices { prices, happens })
    }

    /// The energy in pJ that a run spent on each event that has a price.
    pub fn by_event(self, activity: Activity, clock_cycles: u64) -> impl Iterator<Item = (Event, f64)> {
        let spent = move |(&event, price): (&Event, Option<f64>)| {
            Some((event, price? * event.count(&activity, clock_cycles) as f64))
        };
        Event::ALL.iter().zip(self.prices).filter_map(spent)
    }

    pub fn total_pj(self, activity: Activity, clock_cycles: u64) -> f64 {
        self.by_event(activity, clock_cycles).map(|(_, pj)| pj).sum()
    }

    /// The events that can happen, and have no price.
    pub fn unpriced(self) -> impl Iterator<Item = Event> {
        (0..Event::ALL.len())
            .filter(move |&at| self.happens[at] && self.prices[at].is_none())
            .map(|at| Event::ALL[at])
    }

    /// An event that has a price, and cannot happen.
    pub fn idle(self) -> Option<Event> {
        (0..Event::ALL.len())
            .find(|&at| !self.happens[at] && self.prices[at].is_some())
            .map(|at| Event::ALL[at])
    }
}
