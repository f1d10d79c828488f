//! The ngspice commands that both kinds of netlist have.

use std::fmt::{self, Formatter};

use super::recording::Recording;
use super::stimulus::number;

pub const END: &str = "if $?batchmode\n  quit\nend\n.endc\n.end";

/// The command that simulates every clock cycle, and keeps a sample at the end of each.
pub fn transient(recording: &Recording, cycle: f64) -> String {
    let [step, end, longest] = [1.0, f64::from(recording.clocks), 0.05].map(|at| number(at * cycle));
    format!(".tran {step} {end} 0 {longest}")
}

/// Runs the simulation, and quits with an error if it does not reach the last clock cycle's end.
pub fn run(f: &mut Formatter<'_>, recording: &Recording, cycle: f64) -> fmt::Result {
    let nearly = number((f64::from(recording.clocks) - 0.001) * cycle);
    writeln!(f, "run\nlet reached = 0\nlet reached = vecmax(time)")?;
    writeln!(f, "if reached < {nearly}\n  echo the simulation stopped early\n  quit 1\nend\nunlet reached")
}

/// Prints a line for each pattern, from the vector `winners` and from expressions in `clock`: one for `no_violation`,
/// and one for each lane's level in weight steps, which is shown with so many `decimals`.
pub fn print_patterns(
    f: &mut Formatter<'_>,
    recording: &Recording,
    flag: &str,
    level: impl Fn(usize) -> String,
    decimals: u32,
) -> fmt::Result {
    writeln!(f, "let pattern = 0\nlet clock = 0\nrepeat {}", recording.clocks)?;
    writeln!(f, "  let clock = clock + 1\n  if v(last)[clock] > 0.5")?;
    writeln!(f, "    let pattern = pattern + 1\n    let winner = winners[clock]\n    let flag = {flag}")?;
    writeln!(f, "    echo -n pattern $&pattern winner $&winner no_violation $&flag levels")?;
    for level in (0..recording.lanes.len()).map(level) {
        writeln!(
            f,
            "    let level = floor({level} * 1e{decimals} + 0.5) / 1e{decimals}\n    echo -n \" $&level\""
        )?;
    }
    writeln!(f, "    echo\n  end\nend")
}
