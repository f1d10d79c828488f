//! Memory devices to price, for tests.

use genet_chip::{
    AddressMapping, Device, DeviceKind, Dram, DramEnergy, DramTiming, Geometry, Interface, Picoseconds,
    Queues, Settings, SramTiming,
};

pub fn on_chip(memory_channels: u32) -> Settings {
    let interface = Interface { channels: 1, bus_bits: 512, burst_length: 2, transfers_per_clock: 1 };
    with(interface, DeviceKind::Sram(SramTiming { latency: 1 }), memory_channels)
}

pub fn ddr4(memory_channels: u32, has_energy: bool) -> Settings {
    let file: toml::Table = include_str!("../../../../devices/ddr4-3200.toml").parse().unwrap();
    let whole = |key: &'static str| {
        let (section, name) = key.split_once('.').unwrap();
        file[section][name].as_integer().map(|it| it as u64).ok_or(key)
    };
    let dram = Dram {
        geometry: Geometry::read(whole).unwrap(),
        timing: DramTiming::read(whole).unwrap(),
        queues: Queues::read(whole).unwrap(),
        mapping: AddressMapping::parse("rochrababgco").unwrap(),
        energy: has_energy.then(|| DramEnergy::read(whole).unwrap()),
    };
    with(Interface::read(whole).unwrap(), DeviceKind::Dram(dram.into()), memory_channels)
}

fn with(interface: Interface, kind: DeviceKind, memory_channels: u32) -> Settings {
    let device = Device { name: "test".into(), clock: Picoseconds(1000), interface, kind };
    Settings { device: Some(device), memory_channels, ..Settings::default() }
}
