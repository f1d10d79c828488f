//! Checks, decays, restarts and link weights, as a dump shows them.

use std::collections::BTreeMap;

use crate::dump::Dump;
use crate::signals::data;
use crate::traced;

const RULES: &str = "learning.decay_every=3 run.restart_after=26 run.max_convergence_cycles=60";
const CHECK: Option<u64> = Some(1);

fn pulses(dump: &Dump, signal: &str) -> Vec<u64> {
    dump.clocks().into_iter().filter(|&time| dump.is_high(signal, time)).collect()
}

#[test]
fn each_weight_follows_the_pulses_of_learning_decay_and_restart() {
    let links = "cryptarithm.toml learning.constraint_nodes=per-link learning.when=every-cycle";
    let chips = [
        ("trap.toml", "connections", -1.0),
        ("trap.toml timing.learn_clocks=1", "connections", -1.0),
        (links, "links", 0.0),
    ];
    for (chip, kind, start) in chips {
        let (report, dump) = traced(&format!("{chip} {RULES}"), "");
        for (pulse, count) in [("decay", "decays"), ("restart", "restarts")] {
            assert!(report[count].as_u64() > Some(0), "{chip}");
            assert_eq!(report[count], pulses(&dump, &format!("learning.{pulse}")).len(), "{chip}");
            assert_eq!(report[count].as_u64(), dump.number(&format!("controller.{count}"), dump.time.end));
        }
        assert!(dump.scopes(kind).len() > 3, "{chip}");
        for scope in dump.scopes(kind) {
            let (name, mut expected) = (format!("{kind}.{scope}.weight"), start);
            for time in dump.clocks() {
                // A learning cycle that takes no time may follow a latch, so it may or may not take this weight.
                let [learns, decays, restarts] =
                    ["enable", "decay", "restart"].map(|it| dump.is_high(&format!("learning.{it}"), time));
                let after = |learnt: f64| match (restarts, decays) {
                    (true, _) => start,
                    (false, true) => f64::min(learnt + 1.0, start),
                    (false, false) => learnt,
                };
                let shown = dump.real(&name, time + 150_000);
                assert!(
                    shown == after(expected) || learns && shown == after(expected - 1.0),
                    "{name} of {chip} at {time}"
                );
                expected = shown;
            }
        }
    }
}

/// Every word has a clock cycle of its own, so a memory that is fed from the bus must give what the chip reads.
#[test]
fn each_word_that_is_read_is_the_one_that_was_last_written() {
    for more in [
        "",
        "learning.when=every-cycle timing.learn_clocks=1",
        "memory.cache_bits=96",
        "memory.fetch=incremental",
    ] {
        let (report, dump) = traced(
            &format!(
                "trap.toml chip.parallelism=one-port memory.bus_bits=48 memory.count_load=true {RULES} {more}"
            ),
            "",
        );
        let (mut memory, mut jobs_that_wrote) = (BTreeMap::new(), Vec::new());
        for time in pulses(&dump, "memory.valid") {
            let address = dump.number("memory.address", time);
            if dump.is_high("memory.read", time) {
                assert_eq!(memory[&address], data(&dump, time), "{more}: at {time}");
            } else {
                memory.insert(address, data(&dump, time));
                jobs_that_wrote.extend(dump.number("controller.job", time));
            }
        }
        assert_eq!(report["activity"]["writes"], jobs_that_wrote.len(), "{more}");
        assert!(jobs_that_wrote.contains(&3) && jobs_that_wrote.contains(&4), "{more}");
    }
}

#[test]
fn a_check_serves_every_cluster_in_the_learn_phase_and_latches_none() {
    let (report, dump) = traced("trap.toml chip.columns=1 learning.when=every-cycle", "");
    let checking: Vec<_> =
        dump.clocks().into_iter().filter(|&time| dump.number("controller.job", time) == CHECK).collect();
    assert!(checking.len() > 5 && report["clocks_by_phase"]["learn"] == checking.len());
    for (nth, &time) in (0..).zip(&checking) {
        assert_eq!(dump.number("columns.column_0.cluster", time), Some(nth % 5));
        assert!(
            dump.scopes("clusters")
                .iter()
                .all(|it| !dump.is_high(&format!("clusters.{it}.latch_enable"), time))
        );
    }
}

#[test]
fn the_bound_follows_each_solution_of_the_curve() {
    let (report, dump) = traced("schedule.toml run.max_convergence_cycles=70", "");
    let curve = report["optimisation"]["curve"].as_array().unwrap();
    let bounds =
        dump.changes("objective.bound").iter().skip(1).map(|change| change.1.parse::<f64>().unwrap());
    assert!(
        curve.len() > 5 && bounds.eq(curve.iter().map(|point| point["objective"].as_f64().unwrap() - 1.0))
    );
    assert_eq!(dump.number("objective.solutions", dump.time.end), Some(curve.len() as u64));
}
