//! The marks, against their definitions applied to every pair of rows.

use genet_chip::Picoseconds;
use genet_csp::draws::{Purpose, Stream};

use super::*;
use crate::estimate::Target;
use crate::runs::{ChipSize, Runs};
use crate::statistics::{Grouping, Measure};
use crate::sweep::Grid;

/// The keys that are resources by themselves, with their values from the cheapest up. `=` joins equals.
const CHEAPEST_FIRST: [(&str, &str); 14] = [
    ("analogue.trim_bits", "0=default 1 4"),
    ("analogue.converter_bits", "6 12 default"),
    ("analogue.open_loop_gain", "100 1000 default"),
    ("analogue.noise", "0.2 0.1 0=default"),
    ("memory.bus_bits", "64 1024 16384 default"),
    ("memory.capacity_bits", "9000 10000 default"),
    ("memory.weight_bits", "4 16=default 32"),
    ("memory.latency_ns", "100 20 0.5 0=default"),
    ("memory.pipelined", "false=default true"),
    ("memory.fetch", "always=default on-change"),
    ("chip.scan", "all=default neighbours"),
    ("timing.learn_clocks", "10 2 0=default"),
    ("timing.vertical_cascade_ns", "5 0=default"),
    ("timing.horizontal_cascade_ns", "5 0=default"),
];

const OTHER_KEYS: [(&str, &str); 9] = [
    ("chip.columns", "1 4 5 all"),
    ("chip.ports", "1 4 all"),
    ("chip.channels", "3 6 8 default"),
    ("chip.rows", "1 2 default"),
    ("chip.columns_per_chip", "2 4 100 default"),
    ("chip.ties", "random lowest"),
    ("problem.seed", "1 2"),
    ("memory.count_load", "true false"),
    ("analogue.level_shift", "0 0.1"),
];

fn varied((key, values): (&str, &str)) -> Varied {
    Varied {
        key: key.to_owned(),
        unit: String::new(),
        values: values.split([' ', '=']).map(Into::into).collect(),
    }
}

/// One row's settings, for a problem of 12 variables with 6 values each.
struct Design<'a>(&'a [Varied], &'a [usize]);

impl Design<'_> {
    fn value(&self, key: &str) -> &str {
        let found = self.0.iter().zip(self.1).find(|(varied, _)| varied.key == key);
        found.map_or("default", |(varied, &at)| &varied.values[at])
    }

    fn number(&self, key: &str, default: u64) -> u64 {
        self.value(key).parse().unwrap_or(default)
    }

    fn size(&self) -> ChipSize {
        let (columns, ports) = (self.number("chip.columns", 12), self.number("chip.ports", 11));
        let width = self.number("chip.rows", 1) * self.number("chip.channels", 6);
        let words = if self.value("chip.scan") == "neighbours" { 10 } else { 40 };
        let (amplifiers, memory_bits) =
            (columns * width, words * width * self.number("memory.weight_bits", 16));
        ChipSize {
            columns,
            ports,
            amplifiers,
            amplifier_ports: amplifiers * ports,
            memory_bits,
            ..ChipSize::default()
        }
    }

    fn amounts(&self) -> Vec<u64> {
        let size = self.size();
        let per_chip = self.number("chip.columns_per_chip", u64::MAX).min(size.columns);
        let parts = [size.amplifier_ports, size.amplifiers, size.columns, size.memory_bits];
        let chips = [
            self.number("chip.rows", 1),
            self.number("chip.channels", 6),
            per_chip,
            size.columns.div_ceil(per_chip),
        ];
        let listed = CHEAPEST_FIRST.map(|(key, values)| {
            values.split(' ').position(|equals| equals.split('=').any(|it| it == self.value(key))).unwrap()
                as u64
        });
        [&parts[..], &chips, &listed].concat()
    }

    fn circumstances(&self) -> [String; 3] {
        ["problem.seed", "memory.count_load", "analogue.level_shift"].map(|key| self.value(key).to_owned())
    }
}

/// The marked rows of a sweep, where `measure` gives a design's mean and whether it is quick enough.
fn sweep(dimensions: &[Varied], mut measure: impl FnMut(&Design) -> Option<(Measure, bool)>) -> Vec<Row> {
    let varied = dimensions.to_vec();
    let grid =
        Grid { varied, cycles_ps: vec![Some(2)], cycles_at: None, instances: 1, dies: None, trials: 1 };
    let blank = Estimate::of(&Runs::default(), Grouping::independent(0), Picoseconds(2), Target::default());
    let mut rows = Vec::new();
    for point in 0..grid.points() {
        let design = Design(dimensions, &grid.positions(point));
        let estimates = measure(&design).map(|(mean, quick_enough)| {
            let mut estimate = Estimate { build: design.size(), quick_enough, ..blank.clone() };
            estimate.ticks.mean = mean;
            vec![estimate]
        });
        rows.extend(grid.rows(point, estimates.ok_or_else(|| "refused".to_owned())));
    }
    mark_front(&Goal::default(), dimensions, &mut rows);
    mark_smallest(dimensions, &mut rows);
    rows
}

fn check_by_definition(dimensions: &[Varied], rows: &[Row]) {
    let facts = |row: &Row| {
        let (design, estimate) = (Design(dimensions, &row.positions), row.estimate.as_ref().ok()?);
        let time = estimate.ticks.mean.known().unwrap_or(f64::INFINITY);
        Some((design.amounts(), time, estimate.quick_enough, design.circumstances()))
    };
    let all: Vec<_> = rows.iter().map(facts).collect();
    for (at, row) in rows.iter().enumerate() {
        let expected = all[at].as_ref().map_or((false, false), |(amounts, time, quick, circumstances)| {
            let (mut on_front, mut smallest) = (time.is_finite(), *quick);
            for (other_at, other) in all.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?))) {
                if other.0.iter().zip(amounts).all(|(a, b)| a <= b) && other.3 == *circumstances {
                    let uses_less = other.0 != *amounts;
                    on_front &= !(other.1 < *time || other.1 == *time && uses_less);
                    smallest &= !(other.2 && (uses_less || (other.1, other_at) < (*time, at)));
                }
            }
            (on_front, smallest)
        });
        assert_eq!((row.on_front, row.smallest), expected, "{}", row.describe(dimensions, |_| true));
    }
}

#[test]
fn the_marks_follow_their_definitions_on_random_sweeps() {
    let mut stream = Stream::new(1, Purpose::Test);
    let mut keys: Vec<Varied> = CHEAPEST_FIRST.into_iter().chain(OTHER_KEYS).map(varied).collect();
    let mut largest = 0;
    for case in 0..400 {
        stream.shuffle(&mut keys);
        keys.iter_mut().for_each(|key| stream.shuffle(&mut key.values));
        let points = |count: usize| keys[..count].iter().map(|key| key.values.len()).product::<usize>();
        let dimensions = &keys[..match case {
            // One sweep is sure to be large, however the keys fell.
            0 => (1..keys.len()).find(|&count| points(count) > 4000).unwrap(),
            _ if case % 50 == 0 => 7,
            _ => 1 + case % 4,
        }];
        let noise = [2, 5, 1000][stream.index(3)];
        let rows = sweep(dimensions, |design| {
            // Resources buy time, so that the front is large.
            let bought: f64 = design.amounts().iter().map(|&amount| libm::log1p(amount as f64)).sum();
            let time = (1000.0 - 3.0 * bought).round() + stream.below(noise) as f64;
            let mean = if stream.chance(0.1) { Measure::AtLeast(time) } else { Measure::Known(time) };
            stream.chance(0.9).then(|| (mean, stream.chance(0.4)))
        });
        check_by_definition(dimensions, &rows);
        largest = largest.max(rows.len());
    }
    assert!(largest > 4000, "no sweep spans several blocks: {largest}");
}

#[test]
fn a_narrower_bus_that_is_as_quick_dominates_a_wider_one() {
    let dimensions = [("chip.ports", "1 4"), ("memory.bus_bits", "64 1024 16384")].map(varied);
    let rows = sweep(&dimensions, |design| {
        let time = 4096 / (design.number("chip.ports", 0) * design.number("memory.bus_bits", 0).min(1024));
        Some((Measure::Known(time as f64), time <= 16))
    });
    let marks: Vec<_> = rows.iter().map(|row| [row.on_front, row.smallest].map(u8::from)).collect();
    assert_eq!(marks, [[1, 0], [1, 1], [0, 0], [1, 1], [1, 0], [0, 0]]);
}

#[test]
fn only_resources_that_tell_rivals_apart_are_named() {
    let named = |keys: &[(&str, &str)]| {
        let dimensions: Vec<Varied> = keys.iter().copied().map(varied).collect();
        let rows = sweep(&dimensions, |_| Some((Measure::Known(1.0), true)));
        let names = resources(&dimensions, &rows);
        names.join(", ")
    };
    assert_eq!(
        named(&[("chip.columns", "1 4"), ("memory.bus_bits", "8 64")]),
        "amplifier ports, memory.bus_bits"
    );
    assert_eq!(named(&[("chip.columns", "1 4"), ("chip.ports", "1 4")]), "amplifier ports, amplifiers");
    assert_eq!(named(&[("memory.weight_bits", "4 8")]), "memory.weight_bits");
    assert_eq!(named(&[("chip.columns_per_chip", "4 default")]), "chip.columns_per_chip, chips side by side");
    assert_eq!(named(&[("chip.ties", "random lowest"), ("memory.latency_ns", "0 default")]), "");
}

#[test]
fn a_hundred_thousand_rows_can_all_be_on_the_front() {
    let values = |count: u64| (1..=count).map(|value| value.to_string()).collect::<Vec<_>>().join(" ");
    let dimensions = [varied(("memory.bus_bits", &values(1000))), varied(("chip.columns", &values(100)))];
    let rows = sweep(&dimensions, |design| {
        let sum = design.number("memory.bus_bits", 0) + design.number("chip.columns", 0);
        Some((Measure::Known(1.0 / sum as f64), sum > 500))
    });
    assert!(rows.iter().all(|row| row.on_front));
    assert_eq!(rows.iter().filter(|row| row.smallest).count(), 100);
}
