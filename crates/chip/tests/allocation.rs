//! The stepped engine allocates nothing for a clock cycle. A test program of its own counts allocations.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use genet_chip::{Chip, Network, Parallelism, Picoseconds, RunSettings, Settings};
use genet_csp::{Lowered, generate};

#[test]
fn only_a_quiet_convergence_cycle_allocates() {
    let problem = generate::random(&generate::Random::paper(1)).unwrap();
    let network = Arc::new(Network::build(&Lowered::of(&problem).unwrap()).unwrap());
    for &parallelism in Parallelism::ALL {
        let settings = Settings { parallelism, latency: Some(Picoseconds(1)), ..Settings::default() };
        let chip = Chip::new(network.clone(), &settings).unwrap();
        let mut engine =
            chip.stepped_after(&RunSettings::default(), 0, &AtomicBool::new(false)).unwrap().unwrap();
        let mut clocks_counted = 0;
        while engine.counters().learning_cycles < 3 {
            let before = engine.counters().convergence_cycles;
            let allocations = allocation_counter::measure(|| assert!(engine.tick(&mut None).is_some()));
            let found_violations =
                engine.counters().convergence_cycles > before && engine.counters().since_quiet.0 == 0;
            if !found_violations && engine.learnt().is_none() {
                assert_eq!(allocations.count_total, 0, "{parallelism}");
                clocks_counted += 1;
            }
        }
        assert!(clocks_counted > 10);
    }
}
