//! Objectives, hard and soft constraints, and MaxSAT, through every command.

use std::fs;

use serde_json::{Value, json};

use crate::common::{Scratch, column, numbers, repeatable, repo};
use crate::run;

/// A folder with the shipped schedule as `s.toml`. Its optimum is 13, the hours of work that the lathe has.
fn workshop() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("s.toml", fs::read(repo("configs/schedule.toml")).unwrap());
    scratch
}

fn written(problem: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("p.toml", format!("[run]\nmax_convergence_cycles = 300\n[problem]\n{problem}\n"));
    scratch
}

/// Three variables cannot all differ with two values.
fn triangle(constraints: [&str; 3]) -> Scratch {
    let item =
        |(expression, more)| format!("{{ expression = '{expression}', {more} }}").replace(",  }", " }");
    let items = Vec::from_iter(["A != B", "B != C", "A != C"].into_iter().zip(constraints).map(item));
    written(&format!("variables = {{ '{{A,B,C}}' = '1..2' }}\nconstraints = [{}]", items.join(",\n")))
}

#[test]
fn the_schedule_has_no_overlap_and_ends_when_the_report_says() {
    let report = run("configs/schedule.toml", &[]);
    let start = |job: &str, machine: &str| report["assignment"][format!("{job}_{machine}")].as_i64().unwrap();
    let mut end = 0;
    for (machine, lengths) in [("saw", [3, 1, 2, 2]), ("lathe", [2, 4, 3, 4]), ("mill", [2, 3, 4, 3])] {
        let jobs = ["axle", "bush", "cam", "gear"].into_iter().zip(lengths);
        let mut spans =
            Vec::from_iter(jobs.map(|(job, hours)| (start(job, machine), start(job, machine) + hours)));
        spans.sort_unstable();
        assert!(spans.is_sorted_by(|a, b| a.1 <= b.0), "{machine}: {spans:?}");
        end = end.max(spans[3].1);
    }
    assert_eq!((&report["outcome"], &report["objective"], end), (&json!("solved"), &json!(13), 13));
    let curve = report["optimisation"]["curve"].as_array().unwrap();
    let number = |point: &Value, field: &str| point[field].as_f64().unwrap();
    assert!(curve.len() > 3 && curve.last().unwrap()["time_ns"] == report["best"]["time_ns"]);
    assert!(
        curve.is_sorted_by(|a, b| number(a, "objective") > number(b, "objective")
            && number(a, "time_ns") < number(b, "time_ns"))
    );
}

#[test]
fn only_a_complete_search_claims_an_optimum() {
    let scratch = workshop();
    let chip = scratch
        .run("run s.toml --solution-out chip.toml")
        .ok()
        .says(&["Objective 13", "There may be a better"]);
    assert!(!chip.stdout.contains("optimum") && !chip.stdout.contains("optimal"));
    scratch.run("check s.toml --solution chip.toml").ok().says(&["13"]);
    scratch.run("solve s.toml --solver mac").ok().says(&["13 is the optimum"]);
    scratch.run("generate s.toml --out s.xml").ok();
    for (command, kind) in [
        ("run s.xml --set learning.preset=robust --set run.target_objective=13", "solution"),
        ("solve s.xml --solver mac", "optimum"),
    ] {
        scratch.run(&format!("{command} --solution-out found.xml")).ok();
        assert!(
            scratch.read("found.xml").starts_with(&format!("<instantiation type=\"{kind}\" cost=\"13\">"))
        );
    }
}

#[test]
fn a_target_ends_a_run_on_both_engines_and_one_out_of_reach_does_not() {
    let scratch = workshop();
    let to = |target: i64, engine: &str| {
        let settings = format!("--set run.target_objective={target} --set run.max_convergence_cycles=400");
        repeatable(scratch.run(&format!("run s.toml {settings} --engine {engine} --json")).ok().json())
    };
    let (near, beyond) = (to(16, "fast"), to(12, "fast"));
    assert_eq!((&near, &beyond), (&to(16, "stepped"), &to(12, "stepped")));
    assert!(near["objective"].as_i64() <= Some(16) && near["time_ns"] == near["best"]["time_ns"]);
    assert_eq!([&near, &beyond].map(|it| &it["optimisation"]["target_reached"]), [true, false]);
    assert_eq!((&beyond["outcome"], &beyond["convergence_cycles"]), (&json!("solved"), &json!(400)));
    for (target, solver, words, is_reached) in [
        (20, "mac", "That reaches the target", true),
        (12, "mac", "No solution reaches the target of 12", false),
        (13, "min-conflicts", "That misses the target of 13", false),
    ] {
        let command = format!("solve s.toml --solver {solver} --set run.target_objective={target}");
        scratch.run(&command).ok().says(&[words]);
        assert_eq!(scratch.run(&format!("{command} --json")).json()["target_reached"], is_reached);
    }
    scratch.run("run s.toml --set run.target_cost=1").refuses(&["run.target_objective"]);
    triangle([""; 3]).run("run p.toml --set run.target_objective=1").refuses(&["has no objective"]);
}

#[test]
fn each_form_of_an_objective_has_its_optimum() {
    for (objective, optimum) in [
        ("minimise = '3 * x1 - x2 * x3'", -13),
        ("maximise = 'x1 - x2 - x3'", 2),
        ("maximize = { sum = 'x{1..3}', coefficients = [1, 10, -1] }", 42),
        ("minimise = { max = 'x{1..3}' }", 2),
        ("maximise = { min = 'x{1..3}' }", 3),
        ("maximise = { count = 'x{1..3}', values = [2] }", 2),
        ("minimise = { n_values = 'x{1..3}' }", 2),
    ] {
        let scratch = written(&format!(
            "variables = {{ 'x{{1..3}}' = '1..4' }}\nconstraints = ['x1 != x2']\n{objective}"
        ));
        for command in ["run p.toml --set learning.preset=robust", "solve p.toml --solver mac"] {
            assert_eq!(
                scratch.run(&format!("{command} --json")).ok().json()["objective"],
                optimum,
                "{objective}: {command}"
            );
        }
    }
}

#[test]
fn a_mistake_in_an_objective_or_a_task_is_shown_with_its_cure() {
    for (line, parts) in [
        ("minimise = 'A'\nmaximise = 'B'", &["p.toml:", "minimise", "maximise"][..]),
        ("minimise = 'A + Z'", &["p.toml:5", "Z"]),
        ("minimise = { summ = ['A'] }", &["p.toml:5", "did you mean `sum`"]),
        (
            "minimise = 'A'\nconstraints = [{ expression = 'A < B', cost = 2 }]",
            &["p.toml:6", "add its cost to the objective"],
        ),
        ("constraints = [{ expression = 'A < B', cost = 2, hard = true }]", &["p.toml:5", "hard", "cost"]),
        ("constraints = [{ no_overlap = ['A', 'B'] }]", &["p.toml:5", "needs `lengths`"]),
        ("constraints = [{ no_overlap = ['A', 'B'], lengths = [1, 2, 3] }]", &["p.toml:5", "lengths"]),
    ] {
        written(&format!("variables = {{ A = '1..3', B = '1..3' }}\n{line}"))
            .run("run p.toml")
            .refuses(parts);
    }
}

#[test]
fn a_hard_constraint_is_never_given_up_and_an_unmarked_one_is_warned_of() {
    let unmarked = triangle(["", "cost = 5", "cost = 3"]).run("run p.toml --json").exits(1);
    assert_eq!(unmarked.json()["best"]["violated"], json!(["A != B"]));
    assert!(unmarked.json()["warnings"].to_string().contains("is the cheapest to give up"));

    let scratch = triangle(["hard = true", "cost = 5", "cost = 3"]);
    let hard = scratch.run("run p.toml --json").ok().json();
    assert_eq!(
        [&hard["objective"], &hard["violated"], &hard["warnings"]],
        [&json!(3), &json!(["A != C"]), &json!([])]
    );
    assert_eq!(scratch.run("solve p.toml --solver mac --json").ok().json()["optimal"], true);
}

#[test]
fn a_best_state_that_breaks_a_hard_constraint_says_so() {
    let plain = triangle(["hard = true"; 3]).run("run p.toml --json").exits(1).json();
    assert_eq!([&plain["problem"]["sense"], &plain["best"]], [&Value::Null; 2], "nothing is soft");
    let scratch = written(
        "variables = { '{A,B,C}' = '1..2' }\n\
         constraints = [{ all_different = '{A,B,C}', hard = true }, { expression = 'A == 1', cost = 2 }]",
    );
    scratch
        .run("run p.toml --set run.keep_best=true")
        .exits(1)
        .says(&["is no solution: it violates 1 hard constraint"]);
    let report = scratch.run("run p.toml --json").exits(1).json();
    assert_eq!(
        (report["best"]["violated_hard"].as_array().unwrap().len(), &report["objective"]),
        (1, &Value::Null)
    );
}

#[test]
fn both_forms_of_wcnf_give_one_run_and_a_maxsat_solution_file() {
    let scratch = Scratch::new();
    scratch.write("old.wcnf", "p wcnf 3 5 20\n20 -1 -2 0\n20 -2 -3 0\n4 1 0\n6 2 0\n3 3 0\n");
    scratch.write("new.wcnf", "h -1 -2 0\nh -2 -3 0\n4 1 0\n6 2 0\n3 3 0\n");
    scratch.write("top.wcnf", scratch.read("old.wcnf").replace("20", &u64::MAX.to_string()));
    for file in ["old.wcnf", "new.wcnf", "top.wcnf"] {
        scratch
            .run(&format!(
                "run {file} --set learning.preset=robust --set run.target_cost=6 --solution-out chip.txt"
            ))
            .ok();
        scratch.run(&format!("solve {file} --solver mac --solution-out mac.txt")).ok();
        assert_eq!(scratch.read("chip.txt"), "o 6\ns SATISFIABLE\nv 101\n");
        assert_eq!(scratch.read("mac.txt"), "o 6\ns OPTIMUM FOUND\nv 101\n");
    }
    scratch
        .run("run new.wcnf --set run.max_convergence_cycles=50")
        .ok()
        .says(&["Try --set learning.preset=robust"]);
    scratch.write("broken.txt", "o 0\nv 111\n");
    scratch.run("check new.wcnf --solution broken.txt").exits(1);
}

#[test]
fn an_estimate_and_a_bench_give_the_time_to_a_target_that_single_runs_have() {
    let scratch = workshop();
    let target = "--set run.target_objective=14";
    let estimate =
        scratch.run(&format!("estimate s.toml {target} --trials 20 --csv runs.csv --json")).ok().json();
    let runs = scratch.table("runs.csv");
    assert!(numbers(&runs, "objective").iter().all(|&objective| objective <= 14.0));
    let first = scratch.run(&format!("run s.toml {target} --seed {} --json", runs[0]["seed"])).ok().json();
    assert_eq!(first["best"]["time_ns"], numbers(&runs, "time_ns")[0]);

    let bench = scratch
        .run(&format!("bench s.toml s.toml {target} --trials 20 --solvers mac --out b --json"))
        .ok()
        .json();
    let mean = estimate["latencies"][0]["time_ns"]["mean"].as_f64().unwrap();
    assert_eq!(bench["instances"][0]["time_mean_ns"].as_f64(), Some(mean));
    assert_eq!(column(&scratch.table("b/software.csv"), "success_rate"), ["1"]);

    let short = "--set run.max_convergence_cycles=200 --trials 4";
    let missed = scratch.run(&format!("estimate s.toml --set run.target_objective=12 {short} --json")).json();
    assert_eq!([&missed["solved"], &missed["objective"]["runs_with_solution"]], [0, 4]);
}

#[test]
fn no_study_passes_a_whole_search_off_as_a_time_to_a_solution() {
    let (scratch, short) = (workshop(), "--set run.max_convergence_cycles=100 --trials 3");
    for study in [
        "estimate s.toml",
        "sweep s.toml --vary chip.ports=4,all --out w",
        "explore s.toml --vary chip.ports=4,all --minimise time --out e",
        "bench s.toml s.toml --solvers min-conflicts --out b",
    ] {
        let text = scratch.run(&format!("{study} {short}")).ok().says(&["of whole searches"]).stdout;
        assert!(!text.contains("as quick as"), "{text}");
    }
    scratch.run(&format!("estimate s.toml s.toml {short}")).ok().warns(&["of whole searches"]);
    let missed = format!("--set run.target_objective=12 {short}");
    for study in ["sweep s.toml --vary chip.ports=4,all --out v", "bench s.toml s.toml --solvers mac --out c"]
    {
        scratch.run(&format!("{study} {missed}")).ok().says(&["Only a solution that reaches the target"]);
    }
}

#[test]
fn a_sweep_and_a_comparison_take_a_target() {
    let scratch = workshop();
    scratch
        .run("sweep s.toml --vary run.target_objective=20,14 --trials 10 --out w")
        .ok()
        .says(&["mean objective"]);
    assert!(scratch.read("w/cost.svg").contains("mean objective"));
    let rows = scratch.table("w/results.csv");
    let [means, cycles] = ["objective_mean", "convergence_cycles_mean"].map(|name| numbers(&rows, name));
    assert!(means[0] > 14.0 && means[1] <= 14.0 && cycles[0] < cycles[1], "{means:?} {cycles:?}");
    scratch
        .run("compare s.toml --set run.target_objective=14 --solvers mac --trials 5")
        .ok()
        .says(&["chip 5 of 5", "mac 5 of 5"]);
}

#[test]
fn an_objective_and_its_operators_have_a_price() {
    let area = |problem: &str| {
        let report = written(problem).run("run p.toml --set technology.process=sky130 --json").json();
        report["technology"]["area_mm2"].as_f64().unwrap()
    };
    let plain = "variables = { '{A,B,C}' = '1..4' }\nconstraints = ['A != B']";
    let areas =
        ["", "minimise = 'A + B + C'", "minimise = 'A * B + C'"].map(|it| area(&format!("{plain}\n{it}")));
    assert!(areas.is_sorted_by(|a, b| a < b), "{areas:?}");
}

#[test]
fn a_part_without_room_for_an_objective_and_the_exports_refuse_it_by_name() {
    let scratch = workshop();
    scratch.run("run s.toml --set chip.max_objectives=0").refuses(&["chip.max_objectives"]);
    scratch.run("run s.toml --set chip.max_operators=10").refuses(&["chip.max_operators to 90"]);
    triangle([""; 3]).run("run p.toml --set chip.max_operators=5").refuses(&["set chip.max_links"]);
    triangle([""; 3]).run("run p.toml --set chip.max_operator_depth=5").refuses(&["has no operators"]);
    let clocked = "--set learning.preset=paper --set chip.update=arbitrated";
    scratch.run(&format!("export verilog s.toml {clocked} --out rtl")).refuses(&["objective"]);
    assert!(!scratch.path("rtl").exists());
}
