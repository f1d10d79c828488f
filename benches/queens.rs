//! A million queens by heuristic repair, and three million by QS4: host time and peak memory.
//!
//! Each run is a process of its own, so that its peak memory is its own. The time covers everything: making
//! the problem, preparing the solver, the search, and checking the solution. Needs Linux, for `/proc`.

use std::error::Error;
use std::process::{Command, ExitCode};
use std::time::Instant;

use genet_csp::{Lowered, generate};
use genet_solvers::{Limits, Options, Outcome, Prepared, Solver};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CASES: [(Solver, u64); 2] = [(Solver::HeuristicRepair, 1_000_000), (Solver::Qs4, 3_000_000)];
const SEEDS: u64 = 11;
const TARGET_SECONDS: f64 = 2.0;
const TARGET_MIB: f64 = 500.0;

fn main() -> Result<ExitCode> {
    if let [_, flag, case, seed] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--one"
    {
        measure(CASES[case.parse::<usize>()?], seed.parse()?)?.iter().for_each(|figure| println!("{figure}"));
        return Ok(ExitCode::SUCCESS);
    }
    println!(
        "| solver | queens | steps | search | in all | slowest | peak memory |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let mut met = true;
    for (case, (solver, queens)) in CASES.into_iter().enumerate() {
        let runs = (1..=SEEDS).map(|seed| in_child(case, seed)).collect::<Result<Vec<_>>>()?;
        let [steps, search, all, mib] = [0, 1, 2, 3].map(|column| {
            let mut values: Vec<f64> = runs.iter().map(|run| run[column]).collect();
            values.sort_by(f64::total_cmp);
            (values[values.len() / 2], values[values.len() - 1])
        });
        println!(
            "| `{solver}` | {queens} | {} | {:.2} s | {:.2} s | {:.2} s | {:.0} MiB |",
            steps.0, search.0, all.0, all.1, mib.1
        );
        met &= all.1 < TARGET_SECONDS && mib.1 < TARGET_MIB;
    }
    println!("\nMedians of {SEEDS} seeds. Every run within {TARGET_SECONDS} s and {TARGET_MIB} MiB: {met}");
    Ok(if met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn in_child(case: usize, seed: u64) -> Result<[f64; 4]> {
    let output = Command::new(std::env::current_exe()?)
        .args(["--one", &case.to_string(), &seed.to_string()])
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let figures: Vec<f64> = String::from_utf8(output.stdout)?.lines().flat_map(str::parse).collect();
    Ok(figures[..].try_into()?)
}

/// Steps, seconds of search, seconds in all, and peak MiB.
fn measure((solver, queens): (Solver, u64), seed: u64) -> Result<[f64; 4]> {
    let started = Instant::now();
    let lowered = Lowered::of(&generate::queens(queens)?)?;
    let answer = Prepared::new(&lowered, solver, &Options::default())?.run(seed, Limits::default())?;
    if answer.outcome != Outcome::Solved {
        return Err(format!("{solver} did not place {queens} queens").into());
    }
    let seconds = started.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kib: f64 = peak.ok_or("the kernel reports no peak memory")?.trim().parse()?;
    Ok([answer.steps as f64, answer.search_seconds, seconds, kib / 1024.0])
}
