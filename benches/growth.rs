//! How the host time of each command grows when its job is ten times as large, and how long Ctrl-C then waits.
//!
//! Run it with `cargo bench --bench growth`, on Unix.

mod common;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use common::{Outcome, genet, random_graph, repo, seconds};
use genet_csp::draws::{Purpose, Stream};

const ROUNDS: usize = 3;
/// The points of the larger job at which it is interrupted, as shares of its time.
const INTERRUPTED_AT: [f64; 4] = [0.2, 0.45, 0.7, 0.9];

const HUB: &str = "run STAR --set problem.colours=3 --set chip.scan=neighbours --set chip.ports=1 \
                   --set memory.bus_bits=64 --set memory.fetch=on-change";
const SPARSE: &str = "--set problem.colours=8 --set chip.scan=neighbours --set chip.ties=lowest";

/// What grows, its usual size, and the command. `SIZE` stands for the size, and the other words in capitals for
/// files of that size. A command may use what the one before it wrote.
fn jobs() -> Vec<(&'static str, u64, String)> {
    let tiny = repo("tests/cases/inputs/tiny.toml");
    let [full, one_port] = ["full", "one-port"].map(|name| repo(&format!("configs/{name}.toml")));
    vec![
        ("vertices", 20_000, format!("run GRAPH {SPARSE} --json --solution-out solution")),
        ("vertices", 20_000, format!("check GRAPH {SPARSE} --solution solution")),
        ("vertices of a star", 30_000, HUB.into()),
        ("terms of a sum", 10_000, "run SUM".into()),
        ("clock cycles of a dump", 200_000, format!("run {one_port} --vcd run.vcd --window ..SIZEclocks")),
        ("convergence cycles of a plot", 100_000, {
            let endless = "--set problem.kind=queens --set problem.variables=3 --set memory.weight_bits=32";
            format!("run {endless} --set run.max_convergence_cycles=SIZE --plot run.svg")
        }),
        ("tables of a group", 200, "check GROUP".into()),
        ("trials", 50_000, format!("estimate {tiny} --trials SIZE --csv runs.csv --plot runs.svg")),
        ("instances", 2_000, format!("estimate {tiny} --instances SIZE --trials 10")),
        (
            "dies",
            2_000,
            format!("estimate {tiny} --set analogue.comparator_offset=0.1 --dies SIZE --trials 10"),
        ),
        ("rows", 10_000, format!("sweep {tiny} --vary run.seed=1..SIZE --trials 2 --out rows --overwrite")),
        ("rows", 10_000, "merge rows".into()),
        (
            "designs",
            1_000,
            format!("sweep {tiny} --vary memory.bus_bits=1..SIZE --trials 20 --out bus --overwrite"),
        ),
        ("terms of a sum", 10_000, "solve SUM --solver mac".into()),
        ("vertices", 20_000, "solve GRAPH --set problem.colours=8 --solver mac".into()),
        ("vertices", 20_000, "solve GRAPH --set problem.colours=8 --solver min-conflicts".into()),
        ("trials", 50, format!("compare {full} --solvers genet,breakout --trials SIZE --time-limit 100")),
        ("vertices", 20_000, "generate GRAPH --set problem.colours=8 --out graph.xml".into()),
        ("vertices, in XCSP3", 20_000, "check graph.xml".into()),
        ("vertices", 800, format!("export verilog GRAPH {SPARSE} --set chip.columns=4 --out rtl")),
    ]
}

fn write(folder: &Path, name: &str, text: String) -> Outcome<String> {
    fs::write(folder.join(name), text)?;
    Ok(name.to_owned())
}

fn star(vertices: u64) -> String {
    let edges: String = (2..=vertices).map(|leaf| format!("e 1 {leaf}\n")).collect();
    format!("p edge {vertices} {}\n{edges}", vertices - 1)
}

fn sum(terms: u64) -> String {
    let (all, third) = (format!("\"v{{1..{terms}}}\""), terms / 3);
    format!(
        "[problem]\nconstraints = [{{ sum = {all}, equals = {third} }}]\nvariables = {{ {all} = \"0..1\" }}\n"
    )
}

/// One sparse table of allowed pairs, on many random pairs of variables with 200 values.
fn group(tables: u64) -> String {
    let mut draws = Stream::new(1, Purpose::Test);
    let allowed: String =
        (0..1000).map(|at| format!("({},{})", at / 5, at % 5 * 40 + draws.below(40))).collect();
    let scope = |_| format!("<args> n[{}] n[{}] </args>\n", draws.below(20), 20 + draws.below(20));
    format!(
        "<instance format=\"XCSP3\" type=\"CSP\"><variables><array id=\"n\" size=\"[40]\"> 0..199 </array></variables>\
         <constraints><group><extension><list> %0 %1 </list><supports> {allowed} </supports></extension>\n{}\
         </group></constraints></instance>",
        (0..tables).map(scope).collect::<String>()
    )
}

fn command(folder: &Path, line: &str, size: u64) -> Outcome<Command> {
    let mut command = genet();
    for word in line.split_whitespace() {
        command.arg(match word {
            "GRAPH" => random_graph(folder, size, 5 * size)?,
            "STAR" => write(folder, "star.col", star(size))?,
            "SUM" => write(folder, "sum.toml", sum(size))?,
            "GROUP" => write(folder, "group.xml", group(size))?,
            _ => word.replace("SIZE", &size.to_string()),
        });
    }
    command.current_dir(folder);
    Ok(command)
}

/// The seconds from Ctrl-C to the end of the process.
fn wait_after_ctrl_c(command: &mut Command, after: f64) -> Outcome<f64> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    std::thread::sleep(Duration::from_secs_f64(after));
    let sent = Instant::now();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status()?;
    child.wait()?;
    Ok(sent.elapsed().as_secs_f64())
}

fn main() -> Outcome<()> {
    let folders = [tempfile::tempdir()?, tempfile::tempdir()?];
    println!(
        "{:<9} {:>9} {:<29} {:>9} {:>9} {:>6} {:>9}",
        "command", "usual", "", "time", "at 10×", "ratio", "Ctrl-C"
    );
    for (what, size, line) in jobs() {
        let (mut usual, mut large) =
            (command(folders[0].path(), &line, size)?, command(folders[1].path(), &line, 10 * size)?);
        let (mut best, mut longest_wait) = ([f64::INFINITY; 2], 0.0_f64);
        for round in 0..ROUNDS {
            best = [best[0].min(seconds(&mut usual)?), best[1].min(seconds(&mut large)?)];
            // A whole round comes last, and leaves the files that the next command reads.
            for share in INTERRUPTED_AT.into_iter().filter(|_| round == 0) {
                longest_wait = longest_wait.max(wait_after_ctrl_c(&mut large, share * best[1])?);
            }
        }
        let (name, [small, big]) = (line.split(' ').next().unwrap_or_default(), best);
        println!(
            "{name:<9} {size:>9} {what:<29} {small:>7.3} s {big:>7.3} s {:>6.1} {longest_wait:>7.2} s",
            big / small
        );
    }
    Ok(())
}
