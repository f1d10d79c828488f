//! The delays and the price that a process gives a self-timed chip.

use crate::{TRAP, number, on, run};

#[test]
fn the_process_gives_each_delay_that_the_config_does_not() {
    let [slow, quick] = ["sky130", "asap7"].map(|it| run(&format!("{TRAP} technology.process={it}")));
    for (delay, least) in
        [("cluster_delay_ns", "min_cycle_ns"), ("wire_ns", "min_wire_ns"), ("learn_ns", "min_learn_ns")]
    {
        let [slow_ns, quick_ns] = [&slow, &quick].map(|it| number(it, &format!("/chip/delays/{delay}")));
        assert!(slow_ns > quick_ns && quick_ns > 0.0, "{delay}");
        assert_eq!(slow_ns, number(&slow, &format!("/technology/{least}")));

        let given =
            |ns: f64| on("run", &format!("{TRAP} technology.process=sky130 timing.{delay}={ns}"), "--json");
        assert_eq!(
            number(&given(slow_ns + 1.0).json(), "/technology/area_mm2"),
            number(&slow, "/technology/area_mm2")
        );
        assert!(!given(slow_ns).stderr.contains("too short"));
        let short = given(0.001).warns(&[delay, "too short"]).json();
        assert_eq!(number(&short, &format!("/chip/delays/{delay}")), 0.001);
    }
    let both = format!("{TRAP} technology.process=sky130 timing.wire_ns=0 timing.learn_ns=0");
    on("check", &both, "").warns(&["wire_ns is too short", "learn_ns is too short"]);
    let fastest = run(&format!("{TRAP} technology.process=sky130 timing.cycle_ns=fastest"));
    assert_eq!(fastest["time_ns"], slow["time_ns"]);
    let estimate = on("estimate", &format!("{TRAP} technology.process=sky130"), "--trials 3 --json").json();
    assert_eq!(estimate["delays"], slow["chip"]["delays"]);
}

#[test]
fn levels_that_settle_in_the_simulation_are_not_paid_for_twice() {
    let stages = |settings| {
        let report = run(&format!("{TRAP} technology.process=sky130 {settings}"));
        report["technology"]["critical_path"].as_array().unwrap().iter().any(|it| it["stage"] == "amplifiers")
    };
    assert_eq!(["", "analogue.settling_ns=20"].map(stages), [true, false]);
}

#[test]
fn the_weights_take_area_and_time_takes_the_static_power() {
    let priced = |settings| run(&format!("{TRAP} technology.process=sky130 timing.learn_ns=100 {settings}"));
    let [wide, narrow] = ["", "memory.weight_bits=8"].map(priced);
    let ratio = number(&wide, "/technology/area_by_part/weight_memory")
        / number(&narrow, "/technology/area_by_part/weight_memory");
    assert!((ratio - 2.0).abs() < 0.01, "{ratio}");
    assert_eq!(wide["technology"]["assumed"]["area"]["by_part"]["weight_memory"], 1.0);

    let of_static = number(&wide, "/technology/static_mw") * number(&wide, "/time_ns");
    assert!((number(&wide, "/energy/by_event/static_pj") / of_static - 1.0).abs() < 1e-9);
    assert!((number(&wide, "/technology/energy_pj") / number(&wide, "/energy/total_pj") - 1.0).abs() < 1e-6);
    assert!(
        wide["energy"]["by_event"].get("clock_pj").is_none()
            && wide["technology"]["prices_pj"].get("clock_pj").is_none()
    );
}

#[test]
fn a_fixed_part_has_one_price_and_one_set_of_delays() {
    let part = "chip.update=self-timed technology.process=sky130 chip.max_clusters=10 chip.max_nodes=80 chip.channels=8 \
                chip.max_constraint_nodes=0 chip.max_links=0 chip.max_table_bits=0";
    let [trap, queens] = ["trap", "queens"].map(|problem| run(&format!("configs/{problem}.toml {part}")));
    assert_eq!(trap["chip"]["delays"], queens["chip"]["delays"]);
    assert_eq!(number(&trap, "/technology/area_mm2"), number(&queens, "/technology/area_mm2"));
}
