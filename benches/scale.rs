//! The host time and memory of `genet run` on very large problems, from reading them to checking the answer.
//!
//! Run it with `cargo bench --bench scale`, on Linux.

mod common;

use common::{Outcome, genet, peak_mib, random_graph, random_problem, timed};

fn measure(name: &str, problem: &[String]) -> Outcome<()> {
    let command = || {
        let mut command = genet();
        command.args(["run", "--json", "--quiet"]).args(problem);
        command
    };
    let mib = peak_mib(&mut command())?;
    let (seconds, report) = timed(&mut command())?;
    let outcome = report["outcome"].as_str().ok_or("no outcome")?;
    let cycles = report["convergence_cycles"].as_u64().ok_or("no count of convergence cycles")?;
    println!("{name:<48} {seconds:>6.2} s {mib:>6.0} MiB   {outcome} after {cycles} convergence cycles");
    Ok(())
}

fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    // Each problem comes after one with about a tenth of its connections.
    for (variables, density) in [(1_000, 0.01), (10_000, 0.001)] {
        let name = format!("N = {variables}, d = 50, p1 = {density}, p2 = 0.85");
        measure(&name, &random_problem(variables, 50, density, 0.85))?;
    }
    for queens in [464, 1_000] {
        let problem = ["--set=problem.kind=queens".into(), format!("--set=problem.variables={queens}")];
        measure(&format!("{queens} queens"), &problem)?;
    }
    for vertices in [10_000, 100_000] {
        let problem =
            [random_graph(folder.path(), vertices, 5 * vertices)?, "--set=problem.colours=8".into()];
        measure(&format!("{vertices} vertices, {} edges, 8 colours", 5 * vertices), &problem)?;
    }
    Ok(())
}
