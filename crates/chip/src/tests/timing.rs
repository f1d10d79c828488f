//! Each timing rule at its edge, on both engines, and what costs may never do.

use super::cases::{Dice, NEVER, any_chip, simulate};
use crate::testing::{chip, colouring};
use crate::{
    Amount, ClocksByPhase, Engine, Fetch, Parallelism, Phase, Picoseconds, RunSettings, Scan, Settings,
    Strobe, Ties, Update, Word,
};

const CYCLE: u64 = 300_000;

/// A triangle and a lone vertex in two colours. The first convergence cycle is quiet with one violation, so
/// it learns; in the second, one cluster changes. A word is 32 bits.
fn clocks(settings: Settings, convergence_cycles: u64) -> ClocksByPhase {
    let chip =
        chip(&colouring(4, 2, &[(0, 1), (1, 2), (0, 2)]), &Settings { ties: Ties::Lowest, ..settings });
    let initial = Some(vec![0, 0, 1, 0]);
    let run = RunSettings { initial, max_convergence_cycles: convergence_cycles, ..RunSettings::default() };
    let stepped = simulate(&chip, &run, Engine::Stepped).clocks;
    assert_eq!(simulate(&chip, &run, Engine::Fast).clocks, stepped);
    stepped
}

fn one_port() -> Settings {
    Settings { parallelism: Parallelism::OnePort, ..Settings::default() }
}

fn latency(ps: u64) -> Settings {
    Settings { latency: Some(Picoseconds(ps)), ..one_port() }
}

#[test]
fn a_group_takes_as_long_as_its_slowest_cluster() {
    let sum = |settings| clocks(settings, 1).sum;
    assert_eq!(sum(Settings::default()), 1);
    assert_eq!(sum(Settings { parallelism: Parallelism::DProcessors, ..one_port() }), 4);
    assert_eq!(sum(one_port()), 12);
    assert_eq!(sum(Settings { ports: Some(Amount::Exactly(2)), channels: Some(1), ..one_port() }), 16);
    assert_eq!(sum(Settings { scan: Scan::Neighbours, ..one_port() }), 2 + 2 + 2 + 1);
    assert_eq!(
        sum(Settings { scan: Scan::Neighbours, columns: Some(Amount::Exactly(2)), ..one_port() }),
        2 + 2
    );
}

#[test]
fn latency_rounds_up_and_is_paid_each_step_or_each_pass() {
    let stall = |settings| clocks(settings, 1).stall;
    assert_eq!([0, 1, 2 * CYCLE, 2 * CYCLE + 1].map(|ps| stall(latency(ps))), [0, 12, 24, 36]);
    assert_eq!(stall(Settings { pipelined: true, ..latency(2 * CYCLE) }), 8);
    assert_eq!(stall(Settings { pipelined: true, ..latency(2 * CYCLE + 1) }), 12);
    assert_eq!(stall(Settings { pipelined: true, channels: Some(1), ..latency(2 * CYCLE) }), 16);
    // The lone vertex has no word to wait for.
    assert_eq!(stall(Settings { scan: Scan::Neighbours, ..latency(CYCLE) }), 6);
}

#[test]
fn a_step_stalls_only_for_bits_that_the_bus_cannot_carry() {
    let stall = |bits| clocks(Settings { bus_bits: Some(bits), ..Settings::default() }, 1).stall;
    assert_eq!([384, 383, 192, 191].map(stall), [0, 1, 1, 2]);
}

#[test]
fn cascades_are_paid_each_pass_and_each_group() {
    let vertical = |ps| Settings { rows: 3, vertical_cascade: Picoseconds(ps), ..one_port() };
    assert_eq!([CYCLE / 2, CYCLE / 2 + 1].map(|ps| clocks(vertical(ps), 1).cascade), [4, 8]);
    let (columns, columns_per_chip) = (Some(Amount::Exactly(2)), Some(1));
    let horizontal =
        |ps| Settings { columns, columns_per_chip, horizontal_cascade: Picoseconds(ps), ..one_port() };
    assert_eq!([CYCLE, CYCLE + 1].map(|ps| clocks(horizontal(ps), 1).cascade), [2, 4]);
}

#[test]
fn learning_reads_and_writes_both_copies() {
    let learn = |settings| clocks(settings, 1).learn;
    assert_eq!(learn(Settings { learn_clocks: 5, ..one_port() }), 5);
    assert_eq!([CYCLE, CYCLE + 1].map(|ps| learn(latency(ps))), [2, 4]);
    assert_eq!([64, 63].map(|bits| learn(Settings { bus_bits: Some(bits), ..one_port() })), [2, 4]);
}

#[test]
fn loading_writes_every_word_and_counts_only_when_asked() {
    let load =
        |bits, count_load| clocks(Settings { bus_bits: Some(bits), count_load, ..latency(CYCLE) }, 1).load;
    // 4 clusters × 6 source nodes × 32 bits.
    assert_eq!([load(768, true), load(767, true), load(767, false)], [2, 3, 0]);
}

#[test]
fn kept_words_are_read_again_only_after_a_change_or_learning() {
    let settings = Settings { fetch: Fetch::OnChange, bus_bits: Some(32), ..Settings::default() };
    // All 12 words, then the 6 from the two clusters that learnt; here nothing moved, so they learn again.
    assert_eq!([1, 2].map(|cycles| clocks(settings.clone(), cycles).stall), [11, 11 + 5]);
    // Then cluster 0 has changed, and the other three read its word.
    assert_eq!(clocks(settings, 3).stall, 11 + 5 + 2);
}

#[test]
fn costs_never_change_the_states_and_a_slower_memory_is_never_quicker() {
    for seed in 0..800 {
        let dice = &mut Dice::new(seed);
        let (problem, run) = (dice.problem(true), dice.run());
        let update = Some(dice.pick(&[Update::Synchronous, Update::Arbitrated, Update::Random]));
        let free = Settings { update, weight_bits: 4, ..dice.free_settings() };
        let costly = dice.with_costs(free.clone());
        let slower = match dice.within(0, 3) {
            0 => {
                Settings { latency: costly.latency.map(|it| Picoseconds(it.0 + CYCLE / 2)), ..costly.clone() }
            }
            1 => Settings { bus_bits: Some(costly.bus_bits.map_or(500, |bits| bits - 7)), ..costly.clone() },
            2 => Settings { pipelined: false, ..costly.clone() },
            _ => Settings { fetch: Fetch::Always, ..costly.clone() },
        };
        let results = [free, costly, slower]
            .map(|it| simulate(&any_chip(&problem, &it).unwrap(), &run, Engine::Stepped));
        for pair in results.windows(2) {
            let states =
                |at: usize| (pair[at].outcome, pair[at].counters, &pair[at].assignment, &pair[at].changes);
            assert_eq!(states(0), states(1), "seed {seed}");
            assert!(pair[0].clocks.total() <= pair[1].clocks.total(), "seed {seed}");
        }
    }
}

#[test]
fn the_bus_shows_each_word_while_the_chip_waits_for_it() {
    let settings = Settings { bus_bits: Some(32), parallelism: Parallelism::DProcessors, ..latency(CYCLE) };
    let chip = chip(&colouring(3, 2, &[(0, 1)]), &settings);
    let run = RunSettings { initial: Some(vec![0, 1, 0]), ..RunSettings::default() };
    let mut engine = chip.stepped_after(&run, 0, &NEVER).unwrap().unwrap();
    let mut tick = || {
        let (phase, bus) = (engine.tick(&mut None).unwrap(), engine.bus(None).unwrap());
        let Word::Weights { from, .. } = bus.word else { panic!("no constraint node is there to read") };
        assert_eq!((bus.strobe, bus.words), (Strobe::Read, 2));
        (phase, bus.moving, from.0)
    };
    assert_eq!(
        [tick(), tick(), tick()],
        [(Phase::Stall, false, 3), (Phase::Stall, true, 3), (Phase::Sum, true, 4)]
    );
}
