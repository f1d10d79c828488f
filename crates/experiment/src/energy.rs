//! The energy of a run: a price for each event, times how often the event happened.

use genet_chip::Activity;

genet_csp::choice! {
    /// An event that costs energy. Its word is the key of `[energy]` that gives its price.
    Event {
        Read = "read_pj",
        Write = "write_pj",
        Summation = "summation_pj",
        Comparison = "comparison_pj",
        RegisterChange = "register_change_pj",
        Clock = "clock_pj",
    }
}

impl Event {
    fn count(self, activity: &Activity, clock_cycles: u64) -> u64 {
        match self {
            Event::Read => activity.reads,
            Event::Write => activity.writes,
            Event::Summation => activity.summations,
            Event::Comparison => activity.comparisons,
            Event::RegisterChange => activity.register_changes,
            Event::Clock => clock_cycles,
        }
    }
}

/// The energy in pJ of each event that has a price, in the order of [`Event::ALL`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prices([Option<f64>; Event::ALL.len()]);

impl Prices {
    /// Asks `price` about each event, and gives `None` if no event has a price.
    pub fn new(price: impl Fn(Event) -> Option<f64>) -> Option<Prices> {
        let prices = std::array::from_fn(|at| price(Event::ALL[at]));
        prices.iter().any(Option::is_some).then_some(Prices(prices))
    }

    /// The energy in pJ that a run spent on each event that has a price.
    pub fn by_event(self, activity: Activity, clock_cycles: u64) -> impl Iterator<Item = (Event, f64)> {
        let spent = move |(&event, price): (&Event, Option<f64>)| {
            Some((event, price? * event.count(&activity, clock_cycles) as f64))
        };
        Event::ALL.iter().zip(self.0).filter_map(spent)
    }

    pub fn total_pj(self, activity: Activity, clock_cycles: u64) -> f64 {
        self.by_event(activity, clock_cycles).map(|(_, pj)| pj).sum()
    }

    pub fn unpriced(self) -> impl Iterator<Item = Event> {
        Event::ALL.iter().zip(self.0).filter(|(_, price)| price.is_none()).map(|(&event, _)| event)
    }
}
