//! Each delay of a DRAM at its edge, and what no device may ever do.

use super::cases::Dice;
use crate::{
    AddressMapping, Device, DeviceKind, Dram, DramTiming, Geometry, Interface, Picoseconds, Queues, Request,
    Served, Strobe,
};

/// Every delay differs from the others, so that a test shows which one applied. A burst takes 4 clock cycles.
const TIMING: DramTiming = DramTiming {
    cl: 20,
    cwl: 14,
    trcd: 23,
    trp: 29,
    tras: 53,
    trtp: 11,
    twr: 31,
    tccd_s: 5,
    tccd_l: 7,
    trrd_s: 6,
    trrd_l: 9,
    tfaw: 47,
    twtr_s: 3,
    twtr_l: 13,
    trtrs: 2,
    trfc: 300,
    trefi: 10_000,
};
/// A read of an open row: a clock cycle in the controller, the latency and the burst.
const HIT: u64 = 1 + 20 + 4;

/// Two ranks of two groups of four banks, with four bursts in a row.
fn dram(timing: DramTiming) -> Device {
    let dram = Dram {
        geometry: Geometry { ranks: 2, bank_groups: 2, banks_per_group: 4, rows: 1 << 16, columns: 32 },
        timing,
        queues: Queues { queue_depth: 8, bank_queue_depth: 4, idle_writes: 1 },
        mapping: AddressMapping::parse("rochrababgco").unwrap(),
        energy: None,
    };
    let interface = Interface { channels: 1, bus_bits: 8, burst_length: 8, transfers_per_clock: 2 };
    Device { name: "test".into(), clock: Picoseconds(1000), interface, kind: DeviceKind::Dram(dram.into()) }
}

/// The burst of the image that lies at this place.
fn at(rank: u64, bank: u64, group: u64, row: u64, column: u64) -> u64 {
    (((row * 2 + rank) * 4 + bank) * 4 + column) * 2 + group
}

/// Serves the requests in turn, each at its clock cycle, and gives what the last came to.
fn last_of(requests: &[(Strobe, u128, &[u64])]) -> Served {
    let mut model = dram(TIMING).model();
    let served = requests.iter().map(|&(strobe, at, bursts)| model.serve(&Request { strobe, at, bursts }));
    served.collect::<Vec<_>>().pop().unwrap()
}

fn reads(requests: &[(u128, &[u64])]) -> u64 {
    last_of(&requests.iter().map(|&(at, bursts)| (Strobe::Read, at, bursts)).collect::<Vec<_>>()).clocks
}

#[test]
fn a_read_pays_for_opening_its_row_and_for_closing_another() {
    let (first, same_row, other_row) = (&[0][..], &[at(0, 0, 0, 0, 3)][..], &[at(0, 0, 0, 1, 0)][..]);
    assert_eq!(reads(&[(0, first)]), 23 + HIT);
    assert_eq!(reads(&[(0, first), (100, same_row)]), HIT);
    assert_eq!(reads(&[(0, first), (100, other_row)]), 29 + 23 + HIT);
    // The row was opened at clock cycle 1, and tRAS keeps it open until 54.
    assert_eq!(
        [52, 53].map(|now| reads(&[(0, first), (now, other_row)])),
        [1 + 29 + 23 + HIT, 29 + 23 + HIT]
    );
    let rows = |second| last_of(&[(Strobe::Read, 0, first), (Strobe::Read, 100, second)]);
    assert_eq!([same_row, other_row].map(rows).map(|it| (it.row_hits, it.row_misses)), [(1, 0), (0, 1)]);
    // The row's last read is at 101, and tRTP follows it.
    assert_eq!(reads(&[(0, first), (100, &[same_row[0], other_row[0]])]), 11 + 29 + 23 + HIT);
}

#[test]
fn bursts_are_spaced_by_their_bank_groups_and_ranks() {
    let pair = |other: u64| reads(&[(0, &[0, other]), (200, &[0, other])]) - HIT;
    assert_eq!([at(0, 0, 1, 0, 0), at(0, 1, 0, 0, 0), at(1, 0, 0, 0, 0)].map(pair), [5, 7, 4 + 2]);
}

#[test]
fn rows_open_no_faster_than_trrd_and_tfaw_allow() {
    let opening = |bursts: &[u64]| reads(&[(0, bursts)]) - 23 - HIT;
    assert_eq!([at(0, 0, 1, 0, 0), at(0, 1, 0, 0, 0)].map(|other| opening(&[0, other])), [6, 9]);
    let banks: Vec<u64> = (0..5).map(|nth| at(0, nth / 2, nth % 2, 0, 0)).collect();
    assert_eq!((opening(&banks[..4]), opening(&banks)), (3 * 6, 47));
}

#[test]
fn a_refresh_closes_its_rank_and_holds_it_up() {
    // The first rank's turn comes at half the interval. A read issued one clock cycle before it still hits.
    let after = |now| reads(&[(0, &[0]), (now, &[0])]);
    assert_eq!([4_998, 4_999].map(after), [HIT, 29 + 300 + 23 + HIT]);
    assert_eq!([5_327, 5_328].map(after), [1 + 23 + HIT, 23 + HIT]);
    // Later refreshes find the rows closed, and keep their times however long the device has been idle.
    assert_eq!(
        [15_299, 15_298, 10_000 * (1 << 70) + 5_298].map(after),
        [23 + HIT, 1 + 23 + HIT, 1 + 23 + HIT]
    );
    assert_eq!(reads(&[(0, &[at(1, 0, 0, 0, 0)]), (5_001, &[at(1, 0, 0, 0, 0)])]), HIT);
}

#[test]
fn writes_are_posted_and_a_read_then_waits_for_the_bus_to_turn() {
    let (write, read) = (Strobe::Write, Strobe::Read);
    assert_eq!(last_of(&[(write, 0, &[0])]).clocks, 1);
    assert_eq!(last_of(&[(write, 0, &[0]), (read, 900, &[0])]).clocks, 1, "one write stays in the buffer");
    // Two drain, at clock cycles 201 and 208, and the last one's data has crossed at 226.
    let [near, far, closing] = [at(0, 1, 0, 0, 0), at(0, 0, 1, 0, 0), at(0, 0, 0, 1, 0)];
    let after_writes = |burst: u64| {
        let requests = [(read, 0, &[0, far, near][..]), (write, 200, &[0, 2]), (read, 210, &[burst])];
        210 + last_of(&requests).clocks - (20 + 4)
    };
    assert_eq!([near, far, closing].map(after_writes), [226 + 13, 226 + 3, 226 + 31 + 29 + 23]);
}

#[test]
fn every_burst_has_an_address_of_its_own_within_the_device() {
    for seed in 0..200 {
        let device = Dice::new(seed).device();
        let addresses: std::collections::BTreeSet<u128> =
            (0..3_000).map(|burst| device.byte_address(burst)).collect();
        let size = device.capacity_bits().unwrap_or(u128::MAX) / 8;
        let fits =
            |&address: &u128| address < size && address.is_multiple_of((device.burst_bits() / 8).into());
        assert!(addresses.len() == 3_000 && addresses.iter().all(fits), "seed {seed}");
    }
    // Row, channel, rank, bank, bank group and column, over bursts of 8 bytes.
    assert_eq!(dram(TIMING).byte_address(at(1, 2, 1, 5, 3)), ((((5 * 2 + 1) * 4 + 2) * 2 + 1) * 4 + 3) * 8);
}

#[test]
fn no_device_reads_quicker_than_its_bus_or_slower_than_its_bound() {
    for seed in 0..600 {
        let dice = &mut Dice::new(seed);
        let device = dice.device();
        let (mut model, mut now) = (device.model(), 0);
        for _ in 0..20 {
            let (first, stride) = (dice.within(0, 5_000), dice.pick(&[1, 1, 3, 64, 257]));
            let bursts: Vec<u64> =
                (0..dice.within(1, 120)).map(|nth| (first + nth * stride).into()).collect();
            let clocks = model.serve(&Request { strobe: Strobe::Read, at: now, bursts: &bursts }).clocks;
            let (count, bus) = (bursts.len() as u64, device.burst_clocks());
            // An SRAM's latency includes the time of its first burst.
            assert!(clocks + bus > count.div_ceil(device.interface.channels) * bus, "seed {seed}");
            assert!(clocks <= (count + 1) * device.slowest_burst(), "seed {seed}");
            now += u128::from(clocks + u64::from(dice.pick(&[0, 0, 50, 100_000u32])));
        }
    }
}
