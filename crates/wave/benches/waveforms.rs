//! Value changes a second of a traced run, against a bare loop of the `vcd` crate's scalar writes.
//!
//! A traced run is timed whole: the run itself, finding its weights, ticking, probing and writing. Both write
//! to a temporary file. They take turns, and the best round of each counts.

use std::error::Error;
use std::io::BufWriter;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use genet_chip::{Chip, Engine, Network, Parallelism, RunSettings, Settings};
use genet_csp::Lowered;
use genet_csp::generate::{Random, random};
use genet_wave::{Files, Filter, Format, Trace, Window};

const ROUNDS: usize = 3;
const BARE_WIRES: u64 = 64;
const BARE_STEPS: u64 = 150_000;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let network = Arc::new(Network::build(&Lowered::of(&random(&Random::paper(1))?)?)?);
    println!("chip          format  value changes  traced (M/s)  bare loop (M/s)  ratio");
    let cases = [
        (Parallelism::OnePort, Format::Vcd),
        (Parallelism::DProcessors, Format::Vcd),
        (Parallelism::Full, Format::Vcd),
        (Parallelism::OnePort, Format::Fst),
    ];
    for (parallelism, format) in cases {
        let settings = Settings { parallelism, ..Settings::default() };
        let chip = Chip::new(network.clone(), &settings).map_err(|refusal| refusal.message)?;
        let (mut changes, mut ours, mut bare) = (0, 0.0, 0.0);
        for _ in 0..ROUNDS {
            bare = f64::max(bare, rate(bare_loop)?.1);
            let round = rate(|| traced_run(&chip, format))?;
            (changes, ours) = (round.0, round.1.max(ours));
        }
        let format = format!("{format:?}").to_uppercase();
        println!(
            "{parallelism:<13} {format:<7} {changes:>13} {ours:>13.1} {bare:>16.1} {:>6.2}",
            ours / bare
        );
    }
    Ok(())
}

/// The changes that `write` makes, and how many million a second.
fn rate(write: impl FnOnce() -> Outcome<u64>) -> Outcome<(u64, f64)> {
    let started = Instant::now();
    let changes = write()?;
    Ok((changes, changes as f64 / started.elapsed().as_secs_f64() / 1e6))
}

fn traced_run(chip: &Chip, format: Format) -> Outcome<u64> {
    let (run, stop, file) = (RunSettings::default(), AtomicBool::new(false), tempfile::tempfile()?);
    let result = chip.run(&run, Engine::Fast, &stop, None).map_err(|refusal| refusal.message)?;
    let files = Files {
        vcd: (format == Format::Vcd).then_some(&file),
        fst: (format == Format::Fst).then_some(&file),
    };
    let trace = Trace::new(chip, &run, &result, Window::WHOLE, &Filter::default(), &stop)?;
    Ok(trace.dump(files, u64::MAX)?.value_changes)
}

fn bare_loop() -> Outcome<u64> {
    let mut writer = vcd::Writer::new(BufWriter::new(tempfile::tempfile()?));
    let wires: Vec<_> =
        (0..BARE_WIRES).map(|wire| writer.add_wire(1, &format!("w{wire}"))).collect::<Result<_, _>>()?;
    writer.enddefinitions()?;
    for step in 0..BARE_STEPS {
        writer.timestamp(step)?;
        wires.iter().try_for_each(|&wire| writer.change_scalar(wire, step % 2 == 1))?;
    }
    writer.flush()?;
    Ok(BARE_WIRES * BARE_STEPS)
}
