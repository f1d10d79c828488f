//! The chip time of seeded designs, with our model of the DRAM and with DRAMsim3 in its place.
//!
//! `GENET_DRAM_SEEDS=FIRST..END` takes other designs, and `--nocapture` shows the spread.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use genet_chip::{
    Amount, Chip, Device, DeviceKind, DeviceModel, DramTiming, Engine, FastEngine, Fetch, Network,
    Picoseconds, Request, RunSettings, Scan, Settings, Strobe,
};
use genet_csp::draws::{Purpose, Stream};
use genet_csp::generate::{self, Random};
use genet_csp::{Domain, Lowered, Origin, Problem, Rule, Var, Variables};
use genet_dramsim3::{Dramsim3, PAIRS, Pair};
use rayon::prelude::*;

const TOLERANCE: f64 = 0.10;
/// A run goes on for about this many of the device's clock cycles, which is several refreshes.
const DEVICE_CLOCKS: u64 = 60_000;
static NEVER: AtomicBool = AtomicBool::new(false);

/// Each way of fetching, and whether it has a cache.
const WAYS: [(&str, Fetch, bool); 5] = [
    ("always", Fetch::Always, false),
    ("always, cached", Fetch::Always, true),
    ("on-change", Fetch::OnChange, false),
    ("incremental", Fetch::Incremental, false),
    ("incremental, cached", Fetch::Incremental, true),
];

fn seeds() -> Range<u64> {
    let given = std::env::var("GENET_DRAM_SEEDS").unwrap_or("0..30".into());
    let (first, end) = given.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

fn pick<T: Copy>(draws: &mut Stream, choices: &[T]) -> T {
    choices[draws.index(choices.len())]
}

/// A random binary problem, queens, or a random formula. The memory images range from 10 kbit to 30 Mbit.
fn problem(draws: &mut Stream) -> Problem {
    let variables = pick(draws, &[20, 40, 60, 100]);
    match draws.below(5) {
        0 => generate::queens(pick(draws, &[8, 16, 30])).unwrap(),
        1 => {
            let mut clause = |_| {
                let mut vars: Vec<Var> = (0..variables as u32).map(Var).collect();
                draws.shuffle(&mut vars);
                Rule::Clause(vars[..3].iter().map(|&var| (var, draws.below(2) as u32)).collect()).into()
            };
            let clauses = (0..4 * variables).map(&mut clause).collect();
            let named = (0..variables).map(|at| (format!("x{at}"), Domain::Range { first: 0, len: 2 }));
            Problem::new(Variables::Named(named.collect()), clauses, Origin::default())
        }
        _ => {
            let (domain, density) = (pick(draws, &[4, 6, 10]), pick(draws, &[10.0, 18.0]) / variables as f64);
            let random =
                Random { variables, domain, density, compatibility: 0.8, ..Random::paper(draws.bits()) };
            generate::random(&random).unwrap()
        }
    }
}

/// A chip whose clock is so quick that the memory sets most of its time, and a run of it.
fn design(seed: u64, device: &Device, (_, fetch, is_cached): (&str, Fetch, bool)) -> (Chip, RunSettings) {
    let draws = &mut Stream::new(seed, Purpose::Test);
    let network = Arc::new(Network::build(&Lowered::of(&problem(draws)).unwrap()).unwrap());
    let columns = pick(draws, &[Amount::Exactly(1), Amount::Exactly(4), Amount::Exactly(16), Amount::All]);
    let mut settings = Settings {
        columns: Some(if fetch == Fetch::OnChange { Amount::All } else { columns }),
        ports: Some(pick(draws, &[Amount::Exactly(1), Amount::Exactly(4), Amount::All])),
        scan: pick(draws, Scan::ALL),
        weight_bits: pick(draws, &[8, 16, 32]),
        cycle: Picoseconds(pick(draws, &[500, 1_000, 2_500, 5_000])),
        device: Some(device.clone()),
        memory_channels: pick(draws, &[1, 1, 1, 2]),
        pipelined: draws.chance(0.5),
        learn_clocks: pick(draws, &[0, 2]),
        fetch,
        ..Settings::default()
    };
    if is_cached {
        let bits = Chip::lenient(network.clone(), &settings).unwrap().hardware().memory_bits;
        settings.cache_bits = (bits / pick(draws, &[4, 16])).max(1024);
    }
    let chip = Chip::lenient(network, &settings).unwrap();
    let until = RunSettings {
        seed,
        deadline: Some(Picoseconds(DEVICE_CLOCKS * device.clock.0)),
        ..Default::default()
    };
    let cycles = chip.run(&until, Engine::Fast, &NEVER, None).unwrap().counters.convergence_cycles.0;
    (chip, RunSettings { seed, max_convergence_cycles: cycles.max(2), ..RunSettings::default() })
}

/// Our chip time over DRAMsim3's, less 1, and the share of DRAMsim3's that was not spent summing.
fn error(pair: Pair, chip: &Chip, run: &RunSettings) -> (f64, f64) {
    let peer = Dramsim3::new(pair, chip.design().device.as_ref().unwrap()).unwrap();
    let [ours, theirs] = [FastEngine::new(chip), FastEngine::with_model(chip, Box::new(peer))]
        .map(|mut engine| chip.timing().clocks(&engine.trial(run, &NEVER).work));
    let total = theirs.total().0 as f64;
    (ours.total().0 as f64 / total - 1.0, 1.0 - theirs.sum as f64 / total)
}

#[test]
#[ignore = "needs cmake and a C++ compiler, to build DRAMsim3"]
fn the_chip_time_is_within_a_tenth_of_dramsim3s() {
    let mut outside = Vec::new();
    println!("\n| device | fetch | median error | lowest | highest | median share spent waiting |");
    for (pair, way) in PAIRS.into_iter().flat_map(|pair| WAYS.map(|way| (pair, way))) {
        let device = pair.device().unwrap();
        let measure = |seed| {
            let (chip, run) = design(seed, &device, way);
            error(pair, &chip, &run)
        };
        let (mut errors, mut waiting): (Vec<f64>, Vec<f64>) = seeds().into_par_iter().map(measure).unzip();
        let far = seeds().zip(&errors).filter(|(_, error)| error.abs() > TOLERANCE);
        outside
            .extend(far.map(|(seed, error)| format!("{}, {}, seed {seed}: {error:+.3}", pair.name, way.0)));
        [&mut errors, &mut waiting].into_iter().for_each(|values| values.sort_by(f64::total_cmp));
        let middle = errors.len() / 2;
        let [median, lowest, highest] = [middle, 0, errors.len() - 1].map(|at| 100.0 * errors[at]);
        let (name, waiting) = (pair.name, 100.0 * waiting[middle]);
        println!("| `{name}` | {} | {median:+.1}% | {lowest:+.1}% | {highest:+.1}% | {waiting:.0}% |", way.0);
        assert!(waiting > 50.0, "the memory hardly matters to these designs");
    }
    assert_eq!(outside, [""; 0]);
}

#[test]
#[ignore = "needs cmake and a C++ compiler, to build DRAMsim3"]
fn a_wrong_timing_is_caught() {
    type Mistake = (&'static str, fn(&mut DramTiming));
    let mistakes: [Mistake; 3] = [
        ("CL half as long again", |timing| timing.cl += timing.cl / 2),
        ("tRCD doubled", |timing| timing.trcd *= 2),
        ("tRFC tripled", |timing| timing.trfc *= 3),
    ];
    for (pair, (what, make)) in PAIRS.into_iter().flat_map(|pair| mistakes.map(|it| (pair, it))) {
        let mut device = pair.device().unwrap();
        let DeviceKind::Dram(dram) = &mut device.kind else { panic!("{} is no DRAM", pair.name) };
        make(&mut dram.timing);
        let mut designs = seeds().flat_map(|seed| WAYS.map(|way| design(seed, &device, way)));
        assert!(
            designs.any(|(chip, run)| error(pair, &chip, &run).0.abs() > TOLERANCE),
            "{}: {what}",
            pair.name
        );
    }
}

#[test]
#[ignore = "needs cmake and a C++ compiler, to build DRAMsim3"]
fn loading_takes_as_long_as_in_dramsim3() {
    let network = Arc::new(
        Network::build(&Lowered::of(&generate::random(&Random::paper(1)).unwrap()).unwrap()).unwrap(),
    );
    for (pair, scan) in
        PAIRS.into_iter().flat_map(|pair| [Scan::All, Scan::Neighbours].map(|scan| (pair, scan)))
    {
        let device = pair.device().unwrap();
        let settings =
            Settings { device: Some(device.clone()), cycle: device.clock, scan, ..Settings::default() };
        let chip = Chip::new(network.clone(), &settings).unwrap();
        let mut peer = Dramsim3::new(pair, &device).unwrap();
        assert_eq!(peer.clock_and_burst(), [device.clock.0, device.burst_bits()]);
        let bits = chip.hardware().memory_bits;
        let bursts: Vec<u64> = (0..bits.div_ceil(device.burst_bits())).collect();
        let accepted = peer.serve(&Request { strobe: Strobe::Write, at: 0, bursts: &bursts }).clocks;
        let error = chip.timing().load().0 as f64 / accepted.max(bits / device.bits_per_clock()) as f64 - 1.0;
        println!("loading {}, scan = {scan}: {:+.1}%", pair.name, 100.0 * error);
        assert!(error.abs() <= TOLERANCE);
    }
}

/// The energy that the device file gives a run over DRAMsim3's own count, less 1.
fn energy_error(pair: Pair, chip: &Chip, run: &RunSettings) -> f64 {
    let device = chip.design().device.as_ref().unwrap();
    let measure = |mut engine: FastEngine| {
        let trial = engine.trial(run, &NEVER);
        (
            chip.timing().clocks(&trial.work).total().0 * chip.design().cycle.0,
            trial.activity.fetches.transfers,
        )
    };
    let (their_ps, _) = measure(FastEngine::with_model(chip, Box::new(Dramsim3::new(pair, device).unwrap())));
    let mut peer = Dramsim3::metered(pair, device, Some(their_ps.div_ceil(device.clock.0) + 1)).unwrap();
    measure(FastEngine::with_model(chip, Box::new(&mut peer)));

    let (our_ps, moved) = measure(FastEngine::new(chip));
    let energy = device.dram().unwrap().energy.unwrap();
    let static_uw = (energy.background_uw + energy.refresh_uw) * device.interface.channels;
    let dynamic_pj = moved.bursts() * energy.burst_pj + moved.row_misses * energy.row_pj;
    (dynamic_pj as f64 + static_uw as f64 * our_ps as f64 / 1e6) / peer.energy_pj().unwrap() - 1.0
}

#[test]
#[ignore = "needs cmake and a C++ compiler, to build DRAMsim3"]
fn the_energy_of_a_large_image_is_close_to_dramsim3s() {
    // The controller's write buffer answers many reads of a small image, and they are priced all the same.
    const LARGE_BITS: u64 = 100_000;
    for pair in PAIRS {
        let device = pair.device().unwrap();
        let measure = |seed| {
            let (chip, run) = design(seed, &device, WAYS[seed as usize % WAYS.len()]);
            (chip.hardware().memory_bits >= LARGE_BITS, 100.0 * energy_error(pair, &chip, &run))
        };
        let measured: Vec<(bool, f64)> = seeds().into_par_iter().map(measure).collect();
        for (is_large, image) in [(true, "100 kbit or more"), (false, "smaller")] {
            let mut errors: Vec<f64> = measured.iter().filter(|it| it.0 == is_large).map(|it| it.1).collect();
            errors.sort_by(f64::total_cmp);
            let (name, count) = (pair.name, errors.len());
            let [median, lowest, highest] = [count / 2, 0, count - 1].map(|at| errors[at]);
            println!("| `{name}` | {image} | {count} | {median:+.0}% | {lowest:+.0}% | {highest:+.0}% |");
            assert!(!is_large || (median.abs() < 15.0 && lowest > -15.0 && highest < 35.0), "{name}");
        }
    }
}
