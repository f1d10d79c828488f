//! The commands that run a closed-loop netlist, and print what its registers did.

use std::fmt::{self, Formatter};

use crate::spice::number;

/// `lag` and `limit` are in seconds.
pub fn write(f: &mut Formatter<'_>, clusters: u32, lag: f64, limit: f64) -> fmt::Result {
    writeln!(f, "\n.options method=gear reltol=1e-4 itl4=50 noinit\n.save v(solved) v(learning_cycles)")?;
    (0..clusters).try_for_each(|c| writeln!(f, ".save v(place_{c}) v(latched_{c})"))?;
    writeln!(f, ".tran {} {} 0 {}", number(lag), number(limit), number(2.0 * lag))?;
    writeln!(f, "\n.control\nstop when v(solved) > 0.5\nrun")?;
    writeln!(f, "let last = length(time) - 1\nlet point = vector(last) + 1\nlet any = 0 * point")?;
    for c in 0..clusters {
        writeln!(f, "let high = v(latched_{c}) gt 0.5\nlet rises_{c} = high[1, last] gt high[0, last - 1]")?;
        writeln!(f, "let any = any or rises_{c}")?;
    }
    // The next rise is the lowest point after the latest that has one. Its register is read once that has settled.
    let next = "let at = vecmin(point + 2 * last * (1 - any * (point gt at)))";
    writeln!(f, "let at = 0\n{next}\nwhile at <= last\n  let ns = time[at] * 1e9")?;
    writeln!(f, "  let settled = floor(mean(time lt time[at] + {}) * (last + 1) - 0.5)", number(4.0 * lag))?;
    for c in 0..clusters {
        writeln!(f, "  if rises_{c}[at - 1]\n    let node = floor(v(place_{c})[settled] + 0.5)")?;
        writeln!(f, "    echo change time_ns $&ns cluster {c} node $&node\n  end")?;
    }
    writeln!(f, "  {next}\nend")?;
    writeln!(f, "let ns = time[last] * 1e9\nlet cycles = v(learning_cycles)[last]")?;
    writeln!(
        f,
        "if v(solved)[last] > 0.5\n  echo outcome solved time_ns $&ns learning_cycles $&cycles\n  quit 0\nend"
    )?;
    writeln!(
        f,
        "if time[last] < {}\n  echo error: the analysis stopped early\n  quit 2\nend",
        number(limit * 0.999)
    )?;
    writeln!(f, "echo outcome unsolved time_ns $&ns learning_cycles $&cycles\nquit 1\n.endc\n.end")
}
