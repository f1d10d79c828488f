//! Memory devices: the built-in files, and the reading of any device file.

use std::path::Path;

use genet_chip::{
    AddressMapping, Device, DeviceKind, Dram, DramEnergy, DramTiming, Figure, Geometry, Interface, Queues,
    Refusal, SramTiming,
};

use super::catalogue::Catalogue;
use super::figures::Figures;
use super::kind::{Kind, Reading};
use super::literal::Literal;
use super::value::Value;
use crate::error::{Error, Location, Result, Warning};
use crate::text::listed;

macro_rules! built_in {
    ($($name:literal),+) => {
        /// The words of `memory.device`.
        pub const WORDS: &[&str] = &["ideal", $($name),+];
        /// Each built-in device's name and text. A seed keeps its run, so no figure of theirs may change.
        pub const DEVICES: &[(&str, &str)] =
            &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/devices/", $name, ".toml")))),+];
    };
}

built_in!("on-chip", "ddr4-3200", "lpddr4-2400", "hbm2");

const KIND: (&str, Kind) = ("device.kind", Kind::Choice(&["dram", "sram"]));
const CLOCK: (&str, Kind) = ("device.clock_ns", Kind::Time(10, 1_000_000));
const MAPPING: (&str, Kind) = ("geometry.address_mapping", Kind::Text);
/// The only section that may be left out.
const ENERGY: &str = "energy";

pub static CATALOGUE: Catalogue<Device> = Catalogue {
    key: "memory.device",
    noun: "device",
    words: WORDS,
    files: DEVICES,
    model: "ddr4-3200",
    parse,
};

fn parse(name: &str, root: &Literal, warnings: &mut Vec<Warning>) -> Result<Device> {
    // The kind says which keys there are, so a first reading admits those of both.
    let any = read(root, &[keys(true), keys(false)].concat(), "a device file", &mut Vec::new())?;
    let is_dram = matches!(any.get(KIND.0)?.0, Value::Word("dram"));
    let figures = read(root, &keys(is_dram), if is_dram { "a DRAM" } else { "an SRAM" }, warnings)?;
    let whole = |key| figures.get(key).map(|(value, _)| if let Value::Integer(it) = value { *it } else { 0 });
    let clock = if let Value::Time(clock) = figures.get(CLOCK.0)?.0 { clock } else { Default::default() };
    let interface = Interface::read(whole)?;
    let kind = match is_dram {
        true => DeviceKind::Dram(Box::new(Dram {
            geometry: Geometry::read(whole)?,
            mapping: figures.mapping()?,
            timing: DramTiming::read(whole)?,
            queues: Queues::read(whole)?,
            energy: figures.header(ENERGY).map(|_| DramEnergy::read(whole)).transpose()?,
        })),
        false => DeviceKind::Sram(SramTiming::read(whole)?),
    };
    let device = Device { name: name.to_owned(), clock, interface, kind };
    device.check().map(|()| device).map_err(|Refusal { key, message, cure }| {
        Error::refusal(format!("`{key}`: {message}"))
            .at(figures.given.get(key).map(|given| &given.1))
            .help(cure)
    })
}

fn keys(is_dram: bool) -> Vec<(&'static str, Kind)> {
    let sections: &[&[Figure]] = match is_dram {
        true => &[
            Interface::FIGURES,
            Geometry::FIGURES,
            DramTiming::FIGURES,
            Queues::FIGURES,
            DramEnergy::FIGURES,
        ],
        false => &[Interface::FIGURES, SramTiming::FIGURES],
    };
    let figures = sections.concat().into_iter().map(|it| (it.name, Kind::Integer(it.least, it.most)));
    [KIND, CLOCK].into_iter().chain(figures).chain(is_dram.then_some(MAPPING)).collect()
}

/// The values of a device file, each of the right type and in range.
type Values<'a> = Figures<'a, (Value, Location)>;

fn read<'a>(
    root: &'a Literal,
    keys: &[(&'static str, Kind)],
    owner: &str,
    warnings: &mut Vec<Warning>,
) -> Result<Values<'a>> {
    let is_none_of = |section: &str| format!("is no key of [{section}] in {owner}");
    Figures::read(root, keys, owner, is_none_of, |key, &kind, literal| {
        let in_range = |error: Error| match kind {
            Kind::Integer(..) if key.starts_with(ENERGY) => {
                error.help("write a whole number in that range, in the unit that ends its name")
            }
            Kind::Integer(..) => error.help("write a whole number in that range; delays are in clock cycles"),
            Kind::Time(..) => error.help("write the clock's period in nanoseconds, such as 0.625"),
            _ => error,
        };
        let value =
            kind.read(literal, &mut Reading { key, folder: Path::new(""), warnings }).map_err(in_range)?;
        Ok((value, literal.location.clone()))
    })
}

impl Values<'_> {
    fn get(&self, key: &str) -> Result<&(Value, Location)> {
        let is_sram = matches!(self.given.get(KIND.0), Some((Value::Word("sram"), _)));
        self.require(key, if is_sram { "--device on-chip" } else { "--device ddr4-3200" })
    }

    fn mapping(&self) -> Result<AddressMapping> {
        let (value, location) = self.get(MAPPING.0)?;
        let word = if let Value::Text(word) = value { word.to_lowercase() } else { String::new() };
        AddressMapping::parse(&word).ok_or_else(|| {
            let fields = listed(AddressMapping::FIELDS, "and");
            Error::refusal(format!("`{}` must have each of {fields} once", MAPPING.0))
                .at(location)
                .help("write the highest field first, as in \"rochrababgco\"")
        })
    }
}
