//! This build against another `genet`, such as the last release, on the same commands. The two take turns, and
//! the median of the rounds' ratios counts, which a busy spell on the host disturbs least.
//!
//! Run it with `GENET_PEER=PROGRAM cargo bench --bench regression`. It needs `GENET_DATA` too. A word after
//! that keeps only the commands that have it.

mod common;

use std::path::Path;
use std::process::Command;

use common::{Outcome, data, genet, random_graph, repo, seconds};

/// Each command gets at least this many rounds, and a short one gets more until it has used a second.
const ROUNDS: usize = 9;

const COMMANDS: &[&str] = &[
    "run configs/full.toml",
    "run configs/sudoku.toml",
    "run configs/full.toml --engine stepped",
    "run configs/one-port.toml --engine stepped",
    "run configs/full.toml --vcd OUT/run.vcd",
    "run configs/one-port.toml --fst OUT/run.fst --window ..1000000clocks",
    "run configs/full.toml --plot OUT/run.png",
    "run configs/queens.toml --set problem.variables=1000",
    "run GRAPH --set problem.colours=8 --json",
    "run configs/full.toml --set problem.variables=3000 --set problem.domain=50 --set problem.density=0.003",
    "estimate configs/full.toml --trials 5000",
    "estimate configs/full.toml --trials 3000 --set chip.update=arbitrated",
    "estimate configs/full.toml --trials 2000 --set memory.bus_bits=64 --set memory.fetch=on-change",
    "estimate configs/full.toml --trials 500 --set analogue.comparator_offset=0.05",
    "estimate configs/full.toml --trials 300 --set analogue.converter_mismatch=0.002",
    "estimate configs/full.toml --instances 200 --trials 10",
    "estimate tests/cases/inputs/tiny.toml --trials 300000",
    "estimate tests/cases/inputs/tiny.toml --trials 100000 --csv OUT/runs.csv",
    "estimate DATA/rb/frb30-15-1.csp --trials 100",
    "estimate DATA/col/DSJC125.5.col --set problem.colours=18 --trials 80",
    "estimate DATA/cnf/uf100-01.cnf --trials 500",
    "estimate configs/car-sequencing.toml --trials 2000",
    "sweep configs/full.toml --vary chip.columns=1..170:10 --trials 100 --out OUT/sweep --overwrite",
    "solve DATA/rb/frb30-15-1.csp --solver mac",
    "solve DATA/rb/frb30-15-1.csp --solver min-conflicts --max-steps 500000",
    "solve DATA/cnf/uuf50-01.cnf --solver walksat --max-steps 2000000",
    "solve configs/queens.toml --set problem.variables=11 --solver forward-checking --count",
    "solve configs/queens.toml --set problem.variables=300000 --solver qs4",
    "export verilog configs/full.toml --set chip.ties=lowest --out OUT/rtl",
];

fn main() -> Outcome<()> {
    let peer = common::peer()?;
    let folder = tempfile::tempdir()?;
    let (out, data) = (folder.path().display().to_string(), data("")?);
    let graph = random_graph(folder.path(), 30_000, 150_000)?;
    println!("   the peer  this build  ratio");
    let wanted = std::env::args().skip(1).find(|word| word != "--bench").unwrap_or_default();
    for line in COMMANDS.iter().filter(|line| line.contains(&wanted)) {
        let mut commands = [Command::new(Path::new(&peer).canonicalize()?), genet()];
        for command in &mut commands {
            let filled =
                |word: &str| word.replace("OUT", &out).replace("DATA/", &data).replace("GRAPH", &graph);
            command.current_dir(repo("")).args(line.split(' ').map(filled)).env("RAYON_NUM_THREADS", "1");
        }
        let mut rounds: Vec<[f64; 2]> = Vec::new();
        while rounds.len() < ROUNDS || rounds.as_flattened().iter().sum::<f64>() < 1.0 {
            rounds.push([seconds(&mut commands[0])?, seconds(&mut commands[1])?]);
        }
        rounds.sort_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
        let [then, now] = rounds[rounds.len() / 2];
        println!("{:>8.1} ms {:>8.1} ms {:>6.2}  {line}", then * 1e3, now * 1e3, now / then);
    }
    Ok(())
}
