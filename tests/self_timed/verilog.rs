//! Every register change in Icarus Verilog, against the engine's.

use std::collections::BTreeSet;
use std::process::Command;

use genet::{Change, Observer, Simulation};
use genet_csp::draws::{Purpose, Stream};
use rayon::prelude::*;

use crate::common::{Ran, Scratch};
use crate::{TRAP, on};

const CHIPS: u64 = 120;

/// Each change's time in ps, its cluster and its node. Variable `xN` is cluster N, and its values count from 0.
#[derive(Default)]
struct Changes(Vec<[u64; 3]>);

impl Observer for Changes {
    fn changed(&mut self, change: &Change<'_>) {
        let to = change.to.to_string().parse().unwrap();
        self.0.push([change.time_ps.unwrap(), change.variable[1..].parse().unwrap(), to]);
    }
}

struct Dice(Stream);

impl Dice {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.0.index(items.len())]
    }

    /// Pairs, and in most problems sums, tables and costs.
    fn constraints(&mut self, variables: usize, values: u64) -> Vec<String> {
        let (has_nodes, has_costs) = (self.0.chance(0.6), self.0.chance(0.3));
        let mut constraint = |nth: usize| {
            let mut order: Vec<usize> = (0..variables).collect();
            self.0.shuffle(&mut order);
            let ([a, b, c, d], k) = ([0, 1, 2, 3].map(|at| order[at]), self.0.below(values));
            let rows = format!("allowed = [[0, 0, 0, {k}], [0, 1, 1, {k}], [1, 0, 1, {k}], [1, 1, 0, {k}]]");
            let rule = match if has_nodes && nth < 4 { self.0.below(4) } else { 4 + self.0.below(2) } {
                0 => format!("expression = 'x{a} + 3*x{b} - x{c} <= {k}'"),
                1 => format!("expression = 'x{a} + x{b} + x{c} + x{d} == {}'", 2 * k),
                2 => format!("expression = '(x{a} * x{b} + x{c}) % {values} != {k}'"),
                3 => format!("variables = ['x{a}', 'x{b}', 'x{c}', 'x{d}'], {rows}"),
                4 => format!("expression = 'x{a} != x{b}'"),
                _ => format!("expression = '(x{a} + x{b}) % {values} != {k}'"),
            };
            format!(
                "{{ {rule}{} }}",
                if has_costs { format!(", cost = {}", 1 + self.0.below(3)) } else { String::new() }
            )
        };
        (0..2 * variables).map(&mut constraint).collect()
    }

    /// Half the chips have delays of a few picoseconds, so that many events coincide.
    fn config(&mut self, seed: u64) -> String {
        let (variables, values) = (4 + self.0.index(6), 2 + self.0.below(3));
        let constraints = self.constraints(variables, values);
        let (unit, has_nodes) =
            (self.pick(&[0.001, 1.237]), constraints[0].contains("<=") || constraints[0].contains("=="));
        let mut time = |least: u64, most: u64| (least + self.0.below(most - least + 1)) as f64 * unit;
        let delays: Vec<String> = (0..variables).map(|_| format!("{:.3}", time(1, 9))).collect();
        let (wire, wait, learn, deadline) = (time(0, 3), time(0, 2), time(0, 2), time(20, 200));
        let mut timing =
            format!("wire_ns = {wire:.3}\nquiet_ns = {:.3}\nlearn_ns = {learn:.3}\n", wire + wait);
        timing += &match self.0.below(3) {
            0 => format!("cluster_delay_ns = [{}]", delays.join(", ")),
            1 => format!("cluster_delay_ns = {}", delays[0]),
            _ => format!("cluster_delay_ns = {}\ndelay_spread = 0.3\njitter = 0.5", delays[0]),
        };
        let decay =
            self.pick(&["", "", "decay_every = 3", "decay_every = 2\ndecay_pause = 3", "preset = 'robust'"]);
        let of_nodes = if has_nodes {
            self.pick(&["", "constraint_nodes = 'per-link'", "excess = 'logarithmic'"])
        } else {
            ""
        };
        format!(
            "[problem]\nvariables = {{ 'x{{0..{}}}' = '0..{}' }}\nconstraints = [{}]\n\
             [chip]\nupdate = 'self-timed'\nties = '{}'\n[timing]\n{timing}\n[memory]\nweight_bits = {}\n\
             [learning]\n{decay}\n{of_nodes}\n[run]\nseed = {seed}\nmax_state_changes = 150\n{}",
            variables - 1,
            values - 1,
            constraints.join(", "),
            self.pick(&["lowest", "random", "deviation"]),
            self.pick(&[2, 4, 16]),
            if self.0.chance(0.15) { format!("deadline_ns = {deadline:.3}") } else { String::new() },
        )
    }
}

/// The changes that Icarus lists, and its last line.
fn icarus(scratch: &Scratch) -> (Vec<[u64; 3]>, serde_json::Value) {
    let tool = |program: &str, args: &str| {
        Ran::of(Command::new(program).args(args.split(' ')).current_dir(scratch.root())).ok()
    };
    let compiled = tool("iverilog", "-g2012 -o sim genet_chip.v genet_tb.v");
    assert_eq!(compiled.stdout + &compiled.stderr, "");
    let printed = tool("vvp", "sim +changes").stdout;
    let numbers =
        |line: &str| line.split(' ').map(|it| it.parse().unwrap()).collect::<Vec<u64>>().try_into().unwrap();
    let changes = printed.lines().filter_map(|line| line.strip_prefix("change ")).map(numbers).collect();
    (changes, serde_json::from_str(printed.lines().last().unwrap()).unwrap())
}

#[test]
#[ignore = "needs iverilog"]
fn every_change_is_at_the_same_picosecond() {
    let check = |seed: u64| {
        let scratch = Scratch::new();
        let config = Dice(Stream::new(seed, Purpose::Test)).config(seed);
        let mut ours = Changes::default();
        let report =
            Simulation::open(scratch.write("chip.toml", &config)).unwrap().run_with(&mut ours).unwrap();
        let report: serde_json::Value = serde_json::from_str(report.json()).unwrap();
        scratch.run("export verilog chip.toml --out .").ok();
        let (changes, end) = icarus(&scratch);
        assert_eq!(changes, ours.0, "{config}");
        for field in ["outcome", "time_ns", "learning_cycles", "state_changes"] {
            assert_eq!(end[field], report[field], "{field} of\n{config}");
        }
        (report["outcome"].to_string(), changes.len(), report["chip"]["learning"]["tables"] == "distance")
    };
    let ends: Vec<_> = (0..CHIPS).into_par_iter().map(check).collect();
    let outcomes: BTreeSet<_> = ends.iter().map(|end| &end.0).collect();
    let changes: usize = ends.iter().map(|end| end.1).sum();
    assert!(
        outcomes.len() == 4 && changes > 5_000 && ends.iter().any(|end| end.2),
        "{outcomes:?}, {changes}"
    );
    println!("{changes} changes on {CHIPS} chips");
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_prints_the_golden_figures() {
    let expected = std::fs::read(crate::common::repo("tests/golden/self-timed/expected.json")).unwrap();
    let cases: serde_json::Map<_, _> = serde_json::from_slice(&expected).unwrap();
    cases.into_iter().collect::<Vec<_>>().into_par_iter().for_each(|(name, wanted)| {
        let scratch = Scratch::new();
        on(
            "export verilog",
            &format!("tests/golden/self-timed/{name}.toml"),
            &format!("--out {}", scratch.root().display()),
        )
        .ok();
        let end = icarus(&scratch).1;
        for (field, value) in wanted.as_object().unwrap() {
            assert_eq!(&end[field.replace("values", "nodes")], value, "{field} of {name}");
        }
    });
}

#[test]
#[ignore = "needs iverilog"]
fn learning_that_takes_no_time_ends_at_the_limit() {
    let (scratch, chip) = (Scratch::new(), format!("{TRAP} learning.decay_every=1 run.max_state_changes=50"));
    on("export verilog", &chip, &format!("--out {}", scratch.root().display())).ok();
    let (end, ours) = (icarus(&scratch).1, crate::run(&chip));
    assert_eq!(ours["learning_cycles"], 50);
    ["outcome", "time_ns", "learning_cycles"].iter().for_each(|field| assert_eq!(end[field], ours[field]));
}

#[test]
fn what_the_verilog_cannot_express_is_refused_and_a_name_stays_a_comment() {
    let scratch = Scratch::new();
    let out = format!("--out {}", scratch.path("out").display());
    for (settings, reason) in [
        ("analogue.settling_ns=5", "export spice"),
        ("run.target_cost=1", "cost of a state"),
        ("problem.variables={A='1..200',B='1..200',C='1..200',D='1..2',E='1..2'}", "smaller problem"),
    ] {
        on("export verilog", &format!("{TRAP} {settings}"), &out).refuses(&[reason]);
    }
    assert!(!scratch.path("out").join("genet_chip.v").exists());
    scratch.write("odd.toml", "[problem.variables]\n\"a\\n`b*/\" = '0..1'\n[chip]\nupdate = 'self-timed'");
    for (kind, file, comment) in [("verilog", "genet_chip.v", "//"), ("spice", "chip.cir", "*")] {
        scratch.run(&format!("export {kind} odd.toml --out odd")).ok();
        assert!(scratch.read(&format!("odd/{file}")).contains(&format!("{comment} Cluster 0: a__b__\n")));
    }
}
