//! Our DRAM model against DRAMsim3, on the same requests at the same times: those of the papers' problem.
//!
//! Run it with `cargo bench` in this folder. Each takes its turn in every round, and the best round counts.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use genet_chip::{
    Chip, DeviceModel, Engine, Fetch, Network, Observer, Parallelism, Picoseconds, Request, RunSettings,
    Scan, Settings, Strobe,
};
use genet_csp::Lowered;
use genet_csp::generate::{self, Random};
use genet_dramsim3::{Dramsim3, Outcome, PAIRS};

const ROUNDS: usize = 5;

/// Each way of fetching, with a chip and a number of convergence cycles that keep the DRAM busy.
const WAYS: [(Fetch, Parallelism, u64); 3] = [
    (Fetch::Always, Parallelism::DProcessors, 10),
    (Fetch::OnChange, Parallelism::Full, 1_000),
    (Fetch::Incremental, Parallelism::Full, 1_000),
];

#[derive(Default)]
struct Requests(Vec<(Strobe, u128, Vec<u64>)>);

impl Observer for Requests {
    fn requested(&mut self, request: &Request) {
        self.0.push((request.strobe, request.at, request.bursts.to_vec()));
    }
}

impl Requests {
    /// The nanoseconds of host time that a model takes for each burst.
    fn time(&self, model: &mut dyn DeviceModel) -> f64 {
        let started = Instant::now();
        for &(strobe, at, ref bursts) in &self.0 {
            std::hint::black_box(model.serve(&Request { strobe, at, bursts }));
        }
        started.elapsed().as_secs_f64() * 1e9 / self.0.iter().map(|it| it.2.len()).sum::<usize>() as f64
    }
}

fn main() -> Outcome<()> {
    let network = Arc::new(Network::build(&Lowered::of(&generate::random(&Random::paper(1))?)?)?);
    println!("{:<12} {:<12} {:>9} {:>7} {:>7}", "ns a burst", "fetch", "DRAMsim3", "genet", "ratio");
    for (pair, (fetch, parallelism, limit)) in PAIRS.into_iter().flat_map(|pair| WAYS.map(|way| (pair, way)))
    {
        let device = pair.device()?;
        // A quick clock leaves DRAMsim3 no idle time to tick through.
        let (scan, cycle) = (Scan::Neighbours, Picoseconds(1_000));
        let settings =
            Settings { device: Some(device.clone()), fetch, parallelism, scan, cycle, ..Default::default() };
        let (run, mut requests) =
            (RunSettings { max_convergence_cycles: limit, ..Default::default() }, Requests::default());
        Chip::new(network.clone(), &settings)?.run(
            &run,
            Engine::Fast,
            &AtomicBool::new(false),
            Some(&mut requests),
        )?;
        let (mut theirs, mut ours) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            theirs = theirs.min(requests.time(&mut Dramsim3::new(pair, &device)?));
            ours = ours.min(requests.time(&mut *device.model()));
        }
        println!("{:<12} {fetch:<12} {theirs:>9.0} {ours:>7.1} {:>6.0}×", pair.name, theirs / ours);
    }
    Ok(())
}
