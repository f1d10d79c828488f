//! A layout opens on what explains a failed or saturated run.

use std::fmt::Write;
use std::ops::Range;

use genet_csp::draws::{Purpose, Stream};

use crate::common::{Scratch, repo};
use crate::dump::Dump;

/// The rows that GTKWave shows in the layout's window, and the pixels that names and waves share, as seen in
/// a screenshot.
const SCREEN_ROWS: usize = 41;
const PIXELS_ACROSS: f64 = 1325.0;

const PARALLELISMS: [&str; 3] = ["full", "d-processors", "one-port"];
/// Problems with no solution: one of constraint nodes, and one of connections.
const FORMULA: &str = "formula.cnf";
const GRAPH: &str = "graph.col --set problem.colours=3";

/// A folder with both problems. What makes the graph unsolvable is a clique on its last vertices.
fn problems() -> Scratch {
    let (scratch, mut draws) = (Scratch::new(), Stream::new(1, Purpose::Test));
    let mut formula = "p cnf 24 200\n".to_owned();
    for _ in 0..200 {
        for third in [1, 9, 17] {
            write!(formula, "{}{} ", if draws.chance(0.5) { "-" } else { "" }, third + draws.below(8))
                .unwrap();
        }
        formula += "0\n";
    }
    scratch.write(FORMULA, formula);
    let path = (1..21).map(|vertex| (vertex, vertex + 1));
    let clique = (21..25).flat_map(|a| (21..a).map(move |b| (b, a)));
    let edges: String = path.chain(clique).map(|(a, b)| format!("e {a} {b}\n")).collect();
    scratch.write("graph.col", format!("p edge 24 26\n{edges}"));
    scratch
}

/// What `why.gtkw` shows before any scrolling, and the dump behind it.
struct Screen {
    /// The signal of each row, or the text of a row that has none.
    rows: Vec<String>,
    time: Range<u64>,
    marker: u64,
    dump: Dump,
}

impl Screen {
    fn of(scratch: &Scratch, command: &str) -> Screen {
        scratch.genet(&command.split_whitespace().collect::<Vec<_>>());
        let text = scratch.read("why.gtkw");
        let field = |start: &str| text.lines().find_map(|line| line.strip_prefix(start)).unwrap();
        let (start, (zoom, marker)) =
            (field("[timestart] ").parse().unwrap(), field("*").split_once(' ').unwrap());
        let waves_pixels = PIXELS_ACROSS - field("[signals_width] ").parse::<f64>().unwrap();
        let length = (-zoom.parse::<f64>().unwrap()).exp2() * waves_pixels / 200.0;
        let (mut rows, mut collapsed) = (Vec::new(), false);
        for line in text.lines() {
            if let Some(flags) = line.strip_prefix('@') {
                collapsed = u32::from_str_radix(flags, 16).unwrap() & 0x1000 != 0;
            } else if !collapsed && line.starts_with(['+', '-']) {
                let signal = line.split_once("} genet.").and_then(|(_, name)| name.split('[').next());
                rows.push(signal.unwrap_or(line).to_owned());
            }
        }
        rows.truncate(SCREEN_ROWS);
        // The zoom is rounded, which may move the right edge by a pixel.
        let time = start..start + (length * 1.001) as u64;
        let screen = Screen {
            rows,
            time,
            marker: marker.parse().unwrap(),
            dump: Dump::read(&scratch.path("why.vcd")),
        };
        assert!(screen.time.contains(&screen.marker), "{command}");
        screen
    }

    /// Traces a run that ends with `outcome`, by the command that its report suggests.
    fn as_suggested(scratch: &Scratch, arguments: &str, outcome: &str) -> Screen {
        let run: Vec<&str> = ["run"].into_iter().chain(arguments.split_whitespace()).collect();
        let report = scratch.genet(&run).says(&[&format!("Outcome {outcome}")]).stdout;
        let suggested = report.split_once("--vcd why.vcd").unwrap().1.lines().next().unwrap();
        Screen::of(scratch, &format!("run {arguments} --vcd why.vcd {suggested}"))
    }

    fn changes_in_view(&self, signal: &str) -> usize {
        self.dump.during(signal, &self.time).len() - 1
    }

    /// The rows of the group that follows the controller's.
    fn first_group(&self) -> &[String] {
        let after = self.rows.split(|row| row == "-Controller").nth(2).unwrap();
        after.split(|row| *row == after[0]).nth(1).unwrap()
    }

    /// The scope of that group's weight, unless it is a connection that the dump leaves out.
    fn first_weight(&self) -> Option<&str> {
        self.first_group().iter().find_map(|row| row.strip_suffix(".weight"))
    }

    /// The first group is a clause or an edge that is violated at the marker.
    #[track_caller]
    fn assert_first_group_is_violated(&self) {
        let rows = self.first_group();
        let clusters: Vec<&str> =
            rows.iter().filter_map(|row| row.strip_prefix("clusters.")?.strip_suffix(".value")).collect();
        if let Some(node) = self.first_weight().filter(|scope| scope.starts_with("constraints.")) {
            assert!(self.dump.number(&format!("{node}.excess"), self.marker) > Some(0), "{rows:?}");
            assert_eq!(clusters.len(), 3, "{rows:?}");
        } else {
            let [a, b] = clusters[..] else { panic!("{rows:?} is no edge") };
            let on = |cluster| {
                self.dump.number(&format!("clusters.{cluster}.state"), self.marker).unwrap().ilog2()
            };
            assert_eq!(on(a), on(b), "{rows:?}");
            let scopes = [(a, b), (b, a)].map(|(a, b)| format!("connections.{a}_{0}__{b}_{0}", on(a)));
            let dumped =
                scopes.iter().find(|scope| self.dump.signals.contains_key(&format!("{scope}.weight")));
            assert_eq!(self.first_weight(), dumped.map(String::as_str));
        }
    }

    /// The first group is violated at the marker, and something in it moves.
    #[track_caller]
    fn assert_shows_a_violation(&self) {
        self.assert_first_group_is_violated();
        let rows = self.first_group();
        let mut signals = rows.iter().filter(|row| !row.starts_with('-'));
        assert!(signals.any(|row| self.changes_in_view(row) > 0), "{rows:?} are idle");
    }

    #[track_caller]
    fn assert_shows_a_saturation(&self) {
        self.assert_first_group_is_violated();
        assert!(self.changes_in_view("learning.saturated") > 0);
        let saturated = format!("{}.saturated", self.first_weight().unwrap());
        assert!(self.rows.contains(&saturated) && self.dump.is_high(&saturated, self.marker));
        assert!(self.rows.iter().any(|row| row == "learning.saturated"));
        assert!(self.dump.is_high("learning.saturated", self.marker));
    }

    fn has_ended(&self) -> bool {
        self.dump.number("controller.outcome", self.marker) != Some(0)
    }
}

#[test]
fn a_stalled_run_opens_on_its_saturated_weights() {
    let scratch = problems();
    for problem in [FORMULA, GRAPH] {
        for parallelism in PARALLELISMS {
            let run = format!("{problem} --set memory.weight_bits=2 --set chip.parallelism={parallelism}");
            Screen::as_suggested(&scratch, &run, "stalled").assert_shows_a_saturation();
            let whole = Screen::of(&scratch, &format!("run {run} --vcd why.vcd"));
            whole.assert_shows_a_saturation();
            whole.assert_shows_a_violation();
            assert!(whole.has_ended());
        }
    }
}

#[test]
fn a_saturation_is_shown_at_its_trigger_however_the_run_ends() {
    let scratch = problems();
    for problem in [FORMULA, "graph.col --set problem.colours=2"] {
        let run = format!("run {problem} --set memory.weight_bits=3");
        let screen =
            Screen::of(&scratch, &format!("{run} --vcd why.vcd --trigger saturation --after 1clocks"));
        screen.assert_shows_a_saturation();
        screen.assert_shows_a_violation();
        assert!(!screen.has_ended());
    }
}

#[test]
fn a_run_that_reaches_its_limit_opens_on_what_is_left_violated() {
    let scratch = problems();
    for problem in [FORMULA, GRAPH] {
        for parallelism in PARALLELISMS {
            let run =
                format!("{problem} --set run.max_convergence_cycles=60 --set chip.parallelism={parallelism}");
            let screen = Screen::as_suggested(&scratch, &run, "limit");
            screen.assert_shows_a_violation();
            assert!(screen.has_ended());
        }
    }
}

#[test]
fn a_dump_that_is_cut_short_opens_on_the_violations_where_it_stops() {
    let run = format!("run {GRAPH} --set run.max_convergence_cycles=9000 --vcd why.vcd --max-megabytes 0.1");
    let screen = Screen::of(&problems(), &run);
    screen.assert_shows_a_violation();
    assert!(!screen.has_ended() && screen.time.end >= screen.dump.time.end);
}

/// Each problem has violations that never change, in front of the clusters that oscillate.
#[test]
fn an_oscillating_run_opens_on_the_clusters_that_alternate() {
    for (rule, alternating) in
        [("(A + B) % 2 == 1", &["A", "B"][..]), ("(A + B + C) % 3 != 0", &["A", "B", "C"])]
    {
        let scratch = Scratch::new();
        let fixed: String = (0..11).map(|at| format!("'f{at} != f{}', ", at + 1)).collect();
        let config = format!(
            "problem.variables = {{ 'f{{0..11}}' = [1], '{{A,B,C}}' = [1, 2] }}\n\
             problem.constraints = [{fixed}'{rule}']\n\
             chip.update = 'synchronous'\nrun.initial = {:?}",
            [1; 15]
        );
        scratch.write("chip.toml", config);
        let screen = Screen::as_suggested(&scratch, "chip.toml", "oscillating");
        let shown: Vec<&String> = screen.rows.iter().filter(|row| row.starts_with("clusters.")).collect();
        for (row, cluster) in shown.iter().zip(alternating) {
            assert_eq!(**row, format!("clusters.{cluster}.value"));
            assert!(screen.changes_in_view(row) >= 2);
        }
        assert!(shown.len() > alternating.len() && screen.has_ended());
        assert!(screen.rows.iter().any(|row| row.ends_with("more violated")), "{:#?}", screen.rows);
    }
}

#[test]
fn a_false_solution_opens_on_the_flags_that_deny_a_violation() {
    let scratch = problems();
    for problem in [FORMULA, GRAPH] {
        let run = format!("{problem} --set analogue.null_reference=-9");
        let screen = Screen::as_suggested(&scratch, &run, "false-solution");
        let flags =
            screen.rows.iter().filter(|row| row.starts_with("clusters.") && row.ends_with(".no_violation"));
        let flags: Vec<&String> = flags.take(2).collect();
        assert!(flags.len() == 2 && flags.iter().all(|flag| screen.dump.is_high(flag, screen.marker)));
        screen.assert_first_group_is_violated();
        assert!(screen.has_ended());
    }
}

#[test]
fn a_filter_leaves_the_violations_of_its_own_clusters() {
    let scratch = Scratch::new();
    std::fs::copy(repo("configs/oscillator.toml"), scratch.path("chip.toml")).unwrap();
    let clusters = |filter: &str| -> Vec<String> {
        let rows = Screen::of(&scratch, &format!("run chip.toml --vcd why.vcd {filter}")).rows;
        rows.into_iter().filter(|row| row.starts_with("clusters.")).collect()
    };
    let only_b = clusters("--clusters B");
    assert!(only_b[0] == "clusters.B.value" && only_b.iter().all(|row| row.starts_with("clusters.B.")));
    assert_eq!(clusters("--detail controller"), [""; 0]);
}
