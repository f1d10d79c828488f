//! What `--set` and `--vary` take, and the windows and triggers of a dump. Each line is one such argument.

#![no_main]

use std::sync::LazyLock;

use genet::{Context, Error, RunOptions, Simulation, SweepOptions};
use libfuzzer_sys::{Corpus, fuzz_target};

/// It lets a command check its arguments, and then do no work.
static STOPPED: LazyLock<Context> = LazyLock::new(|| {
    let context = Context::default().with_threads(1);
    context.stop();
    context
});

fn carry_out(text: &str) -> Result<(), Error> {
    let mut simulation = Simulation::from_toml("problem = { kind = 'queens', variables = 4 }")?;
    let (mut run, mut sweep) = (RunOptions::default(), SweepOptions::default());
    for line in text.lines() {
        match line.strip_prefix("vary ") {
            Some(values) => sweep.vary.push(values.to_owned()),
            None => {
                _ = simulation.set_for_command(if sweep.vary.is_empty() { "run" } else { "sweep" }, line)?
            }
        }
    }
    if !sweep.vary.is_empty() {
        return simulation.sweep(&sweep, &STOPPED).map(drop);
    }
    run.vcd = text.contains("trace.").then(|| "/dev/null".into());
    for key in ["trace.vcd", "trace.fst", "trace.plot"] {
        simulation.set(key, "default")?;
    }
    simulation.run_in(&run, &STOPPED, None).map(|report| drop(report.to_string()))
}

fuzz_target!(|bytes: &[u8]| -> Corpus {
    // The problem stays as it is, so that no file is read and nothing vast is built.
    let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.to_lowercase().contains("problem"))
    else {
        return Corpus::Reject;
    };
    genet_fuzz::unless_slow(|| {
        assert_ne!(carry_out(text).err().map(|error| error.to_string()), Some(String::new()));
        Corpus::Keep
    })
});
