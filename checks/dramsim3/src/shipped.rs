//! Each shipped DRAM, with the file in which DRAMsim3 describes the same part.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use genet_chip::{
    AddressMapping, Device, DeviceKind, Dram, DramEnergy, DramTiming, Geometry, Interface, Picoseconds,
    Queues,
};

use crate::Outcome;

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub name: &'static str,
    ini: &'static str,
}

pub const PAIRS: [Pair; 3] = [
    Pair { name: "ddr4-3200", ini: "DDR4_8Gb_x8_3200.ini" },
    Pair { name: "lpddr4-2400", ini: "LPDDR4_8Gb_x16_2400.ini" },
    Pair { name: "hbm2", ini: "HBM2_8Gb_x128.ini" },
];

impl Pair {
    pub fn device(self) -> Outcome<Device> {
        let path = format!("{}/../../devices/{}.toml", env!("CARGO_MANIFEST_DIR"), self.name);
        let file: toml::Table = std::fs::read_to_string(path)?.parse()?;
        let value = |key: &str| key.split_once('.').and_then(|(section, name)| file.get(section)?.get(name));
        let whole =
            |key: &str| value(key).and_then(|it| u64::try_from(it.as_integer()?).ok()).ok_or(key.to_owned());
        let clock =
            value("device.clock_ns").and_then(|it| it.as_float().or(it.as_integer().map(|ns| ns as f64)));
        let mapping = value("geometry.address_mapping").and_then(|it| AddressMapping::parse(it.as_str()?));
        let dram = Dram {
            geometry: Geometry::read(whole)?,
            timing: DramTiming::read(whole)?,
            queues: Queues::read(whole)?,
            mapping: mapping.ok_or("no address mapping")?,
            energy: Some(DramEnergy::read(whole)?),
        };
        Ok(Device {
            name: self.name.to_owned(),
            clock: Picoseconds((clock.ok_or("no clock")? * 1e3).round() as u64),
            interface: Interface::read(whole)?,
            kind: DeviceKind::Dram(dram.into()),
        })
    }

    /// DRAMsim3's own file, with only the number of channels changed, and when it first writes statistics.
    pub(crate) fn ini(self, channels: u64, epoch: Option<u64>) -> Outcome<String> {
        static CONFIGS: OnceLock<Result<PathBuf, String>> = OnceLock::new();
        let folder = CONFIGS.get_or_init(|| configs().map_err(|error| error.to_string())).clone()?;
        let line = |line: &str| match (line.split(" =").next(), epoch) {
            (Some("channels"), _) => format!("channels = {channels}\n"),
            (Some("epoch_period"), Some(epoch)) => format!("epoch_period = {epoch}\n"),
            _ => format!("{line}\n"),
        };
        Ok(std::fs::read_to_string(folder.join(self.ini))?.lines().map(line).collect())
    }
}

/// The device files in the source of the `dramsim3` crate.
fn configs() -> Outcome<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version=1", "--locked"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let metadata: serde_json::Value = serde_json::from_slice(&cargo.output()?.stdout)?;
    let package = metadata["packages"].as_array().into_iter().flatten().find(|it| it["name"] == "dramsim3");
    let manifest =
        package.and_then(|it| it["manifest_path"].as_str()).ok_or("cargo does not list dramsim3")?;
    Ok(Path::new(manifest).with_file_name("DRAMsim3/configs"))
}
