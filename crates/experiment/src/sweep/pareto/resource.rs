//! What a design costs: the parts that it has, and the settings that are harder to build one way than another.

use genet_chip::{Fetch, Scan, Settings};

use crate::runs::ChipSize;
use crate::sweep::{Row, Varied};

/// The name of a resource that a table shows only where it counts.
pub const ON_CHIP_BITS: &str = "on-chip bits";

/// The resources that are still to be paid for beside a chip's area: what lies outside it, and what has no model.
const BEYOND_AREA: [&str; 14] = [
    "memory.bus_bits",
    "memory.gb_per_second",
    "memory.channels",
    "memory.latency_ns",
    "peak bandwidth",
    "timing.learn_clocks",
    "timing.learn_ns",
    "timing.vertical_cascade_ns",
    "timing.horizontal_cascade_ns",
    "analogue.open_loop_gain",
    "analogue.droop_per_us",
    "chip.rows",
    "chip.columns_per_chip",
    "chips side by side",
];

/// How much of a resource a design uses, from its positions in the dimensions and its size. More costs more.
type Amount = Box<dyn Fn(&[usize], &ChipSize) -> f64>;

pub(super) struct Resource {
    pub name: String,
    /// Whether the amount is only a consequence of the keys, which a report need not name if it ranks the
    /// designs just as another resource does.
    pub is_derived: bool,
    pub amount: Amount,
}

impl Resource {
    fn new(name: &str, amount: impl Fn(&[usize], &ChipSize) -> f64 + 'static) -> Resource {
        Resource { name: name.to_owned(), is_derived: false, amount: Box::new(amount) }
    }

    fn part(name: &str, count: fn(&ChipSize) -> u64) -> Resource {
        Resource { is_derived: true, ..Resource::new(name, move |_, size| count(size) as f64) }
    }
}

/// Every resource in which the designs of a sweep could differ.
pub(super) fn all(dimensions: &[Varied], rows: &[Row]) -> Vec<Resource> {
    let mut resources = counted(dimensions);
    if rows.iter().flat_map(|row| &row.estimate).all(|estimate| estimate.build.technology.is_some()) {
        resources.retain(|resource| BEYOND_AREA.contains(&resource.name.as_str()));
    }
    let area =
        |_: &[usize], size: &ChipSize| size.technology.as_ref().map_or(0.0, |it| it.size.area_mm2.total);
    resources.insert(0, Resource::new("area", area));
    resources
}

/// The resources of a design that has no area.
fn counted(dimensions: &[Varied]) -> Vec<Resource> {
    let mut resources = vec![Resource::part("amplifier ports", |size| size.amplifier_ports)];
    // Beside incremental fetch, the ways of fetching differ by their on-chip bits and have no order of their own.
    for (at, varied) in dimensions.iter().enumerate().filter(|(_, varied)| !has_incremental(varied)) {
        let costs: Option<Vec<f64>> = varied.values.iter().map(|value| cost(&varied.key, value)).collect();
        resources.extend(costs.map(|costs| Resource::new(&varied.key, move |at_row, _| costs[at_row[at]])));
    }
    resources.extend(of_each_chip(dimensions));
    resources.extend(of_memory(dimensions));
    resources.extend([
        Resource::part("amplifiers", |size| size.amplifiers),
        Resource::part("comparators", |size| size.columns),
        Resource::part("memory bits", |size| size.memory_bits),
    ]);
    resources
}

pub(super) fn is_resource(key: &str) -> bool {
    cost(key, "default").is_some()
}

/// What a value costs beside the others of its key, for the keys that are resources by themselves.
///
/// `chip.parallelism`, `chip.columns` and `chip.ports` count through the parts that they give. `chip.update`,
/// `chip.latch_probability` and `chip.ties` are rules, and no resource.
fn cost(key: &str, value: &str) -> Option<f64> {
    let number_or = |default: f64| value.parse().unwrap_or(default);
    let only_for = |dearer: &str| f64::from(u8::from(value == dearer));
    Some(match key {
        "memory.weight_bits" => number_or(Settings::default().weight_bits.into()),
        "memory.bus_bits" | "memory.capacity_bits" => number_or(f64::INFINITY),
        "analogue.converter_bits" | "analogue.open_loop_gain" | "analogue.rail_volts" => {
            number_or(f64::INFINITY)
        }
        "memory.gb_per_second" => number_or(f64::INFINITY),
        "analogue.gain_bandwidth_mhz" => number_or(f64::INFINITY),
        "memory.channels" => number_or(1.0),
        "analogue.trim_bits" => number_or(0.0),
        // A tighter tolerance takes larger or quicker devices, and the default of no error cannot be built at all.
        "analogue.gain_error"
        | "analogue.amplifier_offset"
        | "analogue.settling_ns"
        | "analogue.droop_per_us"
        | "analogue.converter_mismatch"
        | "analogue.comparator_offset"
        | "analogue.noise"
        | "analogue.cascade_error" => -number_or(0.0),
        // A shorter delay is harder to build, and the default of none is the hardest.
        "memory.latency_ns"
        | "timing.learn_clocks"
        | "timing.learn_ns"
        | "timing.vertical_cascade_ns"
        | "timing.horizontal_cascade_ns" => -number_or(0.0),
        "memory.pipelined" => only_for("true"),
        // These need words on the chip, and a table of each cluster's neighbours.
        "memory.fetch" => only_for(Fetch::OnChange.word()),
        "chip.scan" => only_for(Scan::Neighbours.word()),
        _ => return None,
    })
}

fn has_incremental(varied: &Varied) -> bool {
    varied.key == "memory.fetch" && varied.values.iter().any(|value| value == Fetch::Incremental.word())
}

/// On-chip bits count where a key sets little else, and a device's peak rate where the device is varied.
fn of_memory(dimensions: &[Varied]) -> impl Iterator<Item = Resource> {
    let varies = |key: &str| dimensions.iter().any(|varied| varied.key == key);
    let sets_storage = |varied: &Varied| {
        let others = ["chip.coefficient_bits", "memory.cache_bits", "memory.device"];
        has_incremental(varied)
            || varied.key.starts_with("chip.max_")
            || others.contains(&varied.key.as_str())
    };
    let stored = |_: &[usize], size: &ChipSize| size.on_chip.as_ref().map_or(0.0, |it| it.bits() as f64);
    let peak = |_: &[usize], size: &ChipSize| size.peak_bits_per_second.unwrap_or(f64::INFINITY);
    let storage = dimensions.iter().any(sets_storage).then(|| Resource::new(ON_CHIP_BITS, stored));
    storage.into_iter().chain(varies("memory.device").then(|| Resource::new("peak bandwidth", peak)))
}

/// Cascading trades the size of each chip against their number, so both count.
///
/// A key that is not varied is the same in every row, so taking its default does not change their order.
fn of_each_chip(dimensions: &[Varied]) -> Vec<Resource> {
    let varied = |key: &str| dimensions.iter().position(|varied| varied.key == key);
    let number = |key: &str, default: f64| {
        let parse =
            |at: usize| dimensions[at].values.iter().map(|it| it.parse().unwrap_or(default)).collect();
        let numbers: Option<(usize, Vec<f64>)> = varied(key).map(|at| (at, parse(at)));
        move |positions: &[usize]| numbers.as_ref().map_or(default, |(at, numbers)| numbers[positions[*at]])
    };
    let (rows, per_chip) = (|| number("chip.rows", 1.0), || number("chip.columns_per_chip", f64::INFINITY));
    let mut resources = Vec::new();
    if varied("chip.rows").is_some() {
        let rows = rows();
        resources.push(Resource::new("chip.rows", move |positions, _| rows(positions)));
    }
    if varied("chip.channels").is_some() {
        // The default is the largest domain, which only the chip as built shows.
        let rows = rows();
        resources.push(Resource::new("chip.channels", move |positions, size| {
            size.amplifiers as f64 / (size.columns.max(1) as f64 * rows(positions))
        }));
    }
    if varied("chip.columns_per_chip").is_some() {
        let (most, again) = (per_chip(), per_chip());
        resources.extend([
            Resource::new("chip.columns_per_chip", move |at, size| most(at).min(size.columns as f64)),
            Resource::new("chips side by side", move |at, size| {
                (size.columns as f64 / again(at)).ceil().max(1.0)
            }),
        ]);
    }
    resources
}
