//! Defaults, and the chips and runs that are refused.

use std::sync::Arc;

use crate::testing::{chip, network, queens};
use crate::{Amount, Chip, Fetch, Parallelism, Picoseconds, RunSettings, Settings, Update};

fn refused(settings: &Settings) -> &'static str {
    Chip::new(Arc::new(network(&queens(6))), settings).unwrap_err().key
}

#[test]
fn asynchronous_is_the_default_exactly_where_it_is_possible() {
    let full = Settings::default;
    let possible = [
        Settings { learn_clocks: 3, ..full() },
        Settings { columns: Some(Amount::Exactly(2)), rows: 2, channels: Some(3), ..full() },
        Settings { parallelism: Parallelism::OnePort, bus_bits: Some(8), ..full() },
    ];
    for settings in possible {
        assert_eq!(chip(&queens(6), &settings).design().update, Update::Asynchronous);
    }
    let impossible = [
        Settings { ports: Some(Amount::Exactly(4)), ..full() },
        Settings { channels: Some(5), ..full() },
        Settings { latency: Some(Picoseconds(1)), ..full() },
        Settings { bus_bits: Some(64), ..full() },
        Settings { rows: 2, vertical_cascade: Picoseconds(1), ..full() },
        Settings { columns_per_chip: Some(5), horizontal_cascade: Picoseconds(1), ..full() },
    ];
    for settings in impossible {
        assert_eq!(chip(&queens(6), &settings).design().update, Update::Arbitrated);
        assert_eq!(refused(&Settings { update: Some(Update::Asynchronous), ..settings }), "chip.update");
    }
}

#[test]
fn a_setting_that_changes_nothing_is_refused_except_in_a_sweep() {
    let full = Settings::default;
    let idle = [
        ("chip.latch_probability", Settings { latch_probability: Some(0.5), ..full() }),
        ("timing.vertical_cascade_ns", Settings { vertical_cascade: Picoseconds(1), ..full() }),
        ("timing.horizontal_cascade_ns", Settings { horizontal_cascade: Picoseconds(1), ..full() }),
        ("memory.pipelined", Settings { pipelined: true, ..full() }),
        ("memory.count_load", Settings { count_load: true, ..full() }),
        ("memory.fetch", Settings { fetch: Fetch::OnChange, columns: Some(Amount::Exactly(3)), ..full() }),
    ];
    for (key, settings) in idle {
        assert_eq!(refused(&settings), key);
        assert!(Chip::lenient(Arc::new(network(&queens(6))), &settings).is_ok());
    }
}

#[test]
fn a_memory_one_bit_too_small_is_refused() {
    let needed = 6 * 30 * 96;
    chip(&queens(6), &Settings { capacity_bits: Some(needed), ..Settings::default() });
    assert_eq!(
        refused(&Settings { capacity_bits: Some(needed - 1), ..Settings::default() }),
        "memory.capacity_bits"
    );
}

#[test]
fn sizes_and_counts_that_could_overflow_are_refused() {
    let most = Some(Amount::Exactly(u32::MAX));
    assert_eq!(refused(&Settings { rows: u32::MAX, ..Settings::default() }), "chip.rows");
    assert_eq!(refused(&Settings { columns: most, ports: most, ..Settings::default() }), "chip.columns");

    let endless = RunSettings { max_convergence_cycles: u64::MAX, ..RunSettings::default() };
    assert!(chip(&queens(6), &Settings::default()).check(&endless).is_ok());
    let slow = chip(&queens(6), &Settings { latency: Some(Picoseconds(1 << 62)), ..Settings::default() });
    assert!(slow.check(&RunSettings::default()).is_ok());
    assert_eq!(
        slow.check_at(&RunSettings::default(), Picoseconds(2)).unwrap_err().key,
        "run.max_convergence_cycles"
    );
}

#[test]
fn a_start_state_needs_a_node_for_every_variable() {
    let chip = chip(&queens(3), &Settings::default());
    for initial in [vec![0, 1], vec![0, 1, 3]] {
        let run = RunSettings { initial: Some(initial), ..RunSettings::default() };
        assert_eq!(chip.check(&run).unwrap_err().key, "run.initial");
    }
}
