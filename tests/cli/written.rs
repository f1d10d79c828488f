//! Problems written by hand.

use serde_json::json;

use crate::common::{Ran, Scratch, genet};
use crate::{numbers, run, values};

fn config(variables: &str, constraints: &str) -> String {
    format!("[problem]\nvariables = {{ {variables} }}\nconstraints = [{constraints}]\n")
}

fn ran(variables: &str, constraints: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("p.toml", config(variables, constraints));
    scratch.genet(&["run", "p.toml", "--json"])
}

#[test]
fn each_form_accepts_just_the_assignments_that_it_should() {
    type Holds = fn([i64; 3]) -> bool;
    let forms: [(&str, Holds); 9] = [
        ("'A + B == C'", |[a, b, c]| a + b == c),
        ("{ variables = ['C', 'A'], allowed = [[1, 2], [2, '*']] }", |[a, _, c]| (c, a) == (1, 2) || c == 2),
        ("{ variables = '{A,B,C}', forbidden = [[1, '*', 2]] }", |[a, _, c]| (a, c) != (1, 2)),
        ("{ all_different = ['A', 'C'] }", |[a, _, c]| a != c),
        ("{ sum = ['A', 'B'], coefficients = [3, -1], at_least = 2, at_most = 4 }", |[a, b, _]| {
            (2..=4).contains(&(3 * a - b))
        }),
        ("{ sum = '{A,B,C}', window = 2, equals = 3 }", |[a, b, c]| a + b == 3 && b + c == 3),
        ("{ count = ['A', 'B'], values = 2, equals = 'C' }", |[a, b, c]| {
            i64::from(a == 2) + i64::from(b == 2) == c
        }),
        ("{ count = '{A,B,C}', values = [1], window = 2, at_most = 1 }", |[a, b, c]| a + b > 2 && b + c > 2),
        ("{ fixed = { A = 2, C = 1 } }", |[a, _, c]| (a, c) == (2, 1)),
    ];
    let scratch = Scratch::new();
    for (form, holds) in forms {
        scratch.write("p.toml", config("'{A,B,C}' = '1..2'", form));
        for state in (0..8).map(|bits| [1 + bits / 4, 1 + bits / 2 % 2, 1 + bits % 2]) {
            scratch.write("s.json", json!({ "assignment": state }).to_string());
            let code = scratch.genet(&["check", "p.toml", "--solution", "s.json"]).code;
            assert_eq!(code, Some(i32::from(!holds(state))), "{form} at {state:?}");
        }
        let found = numbers(&scratch.genet(&["run", "p.toml", "--json"]).ok().json());
        assert!(holds(found.try_into().unwrap()), "{form}");
    }
}

#[test]
fn names_and_values_keep_their_order_and_spelling() {
    let report = ran("z = [7], 'room 1' = ['Zürich'], 'x[3]' = [-1], a = ['1']", "").ok().json();
    assert_eq!(report["assignment"].to_string(), r#"{"z":7,"room 1":"Zürich","x[3]":-1,"a":"1"}"#);
}

#[test]
fn a_list_of_values_may_hold_ranges() {
    let report = ran("A = ['9..12', '14..17', 20], B = ['1..2']", "'A - B == 12', 'B == 2'").ok().json();
    assert_eq!(numbers(&report), [14, 2]);
}

#[test]
fn a_quoted_number_cannot_pass_as_different_from_that_number() {
    ran("A = ['1', '2'], B = [2, 3]", "{ all_different = ['A', 'B'] }").refuses(&["word \"2\"", "quotes"]);
    ran("A = ['01', '02'], B = [1, 2]", "{ all_different = ['A', 'B'] }").ok();
    ran("A = ['1', '2'], B = ['2', '3']", "{ all_different = ['A', 'B'] }").ok();
}

#[test]
fn a_comma_inside_brackets_does_not_split_a_setting() {
    let scratch = Scratch::new();
    let path = scratch.write("p.toml", config("'{A,B}' = '1..4'", ""));
    assert_eq!(numbers(&run(&path, &["problem.constraints=min(A,B)==3,A in [1,4]"])), [4, 3]);
}

#[test]
fn another_configs_problem_runs_on_this_chip() {
    let scratch = Scratch::new();
    let path = scratch.write("p.toml", config("A = [5], B = [6]", "") + "[timing]\ncycle_ns = 7");
    let report = scratch.write("r.json", run(&path, &[]).to_string());
    let unmarked = scratch.write("p.conf", scratch.read("p.toml"));
    let chip = scratch.write("chip.toml", "[chip]");
    genet(&["run", &path, "--problem", &chip]).refuses(&["chip.toml has no [problem]"]);
    for problem in [&path, &report, &unmarked] {
        let ran = genet(&["run", "configs/one-port.toml", "--problem", problem, "--json"]).ok().json();
        assert_eq!((numbers(&ran), ran["time_ns"].as_f64()), (vec![5, 6], Some(600.0)));
    }
    genet(&["generate", "configs/full.toml", "--problem", &path, "--out", &path]).refuses(&["an input"]);
}

#[test]
fn check_judges_the_best_state_beside_the_last_and_names_what_each_violates() {
    let scratch = Scratch::new();
    let wishes: Vec<String> = (1..=12)
        .map(|at| format!("{{ name = 'wish number {at}', expression = 'A == {at}', cost = {at} }}"))
        .collect();
    let path = scratch
        .write("p.toml", config("A = '1..12'", &wishes.join(",")) + "[run]\nmax_convergence_cycles = 9");
    genet(&["run", &path]).exits(1).says(&["Best cost 66", "wish number 1;", "wish number 11 Best state"]);
    let mut report = run(&path, &[]);
    report["assignment"]["A"] = json!(1);
    let report = scratch.write("r.json", report.to_string());
    let checked = genet(&["check", &path, "--solution", &report, "--json"]).exits(1).json();
    assert_eq!([&checked["solution"]["cost"], &checked["best"]["cost"]], [77, 66]);
    genet(&["check", &path, "--solution", &report]).says(&["Last state wrong", "Best state wrong"]);
}

#[test]
fn a_table_node_that_no_single_change_satisfies_is_named_as_the_cause() {
    let scratch = Scratch::new();
    let start = "[memory]\nweight_bits = 3\n[run]\ninitial = [1, 1, 1]";
    let path = scratch.write("p.toml", config("'{A,B,C}' = '1..9'", "'A * B * C == 504'") + start);
    genet(&["run", &path]).exits(1).says(&["No single change", "another --seed"]);
    assert_eq!(run(&path, &[])["diagnosis"], "plateau");
}

#[test]
fn an_empty_domain_is_unsatisfiable() {
    assert_eq!(ran("A = [], B = [1]", "").exits(1).json()["outcome"], "unsatisfiable");
    assert_eq!(ran("A = [1, 2]", "'A > 2'").exits(1).json()["outcome"], "unsatisfiable");
}

#[test]
fn slips_in_constraints_are_pointed_at() {
    for (constraint, parts) in [
        ("'A + Bee == 2'", &["p.toml:3:21", "Bee"][..]),
        ("{ all_diferent = ['A'] }", &["did you mean `all_different`?"]),
        ("{ all_different = ['A', 'b'] }", &["p.toml:3:40", "`B`"]),
        ("{ variables = ['A', 'B'], allowed = [[1, 3]] }", &["`3` is not a value of `B`", "1 and 2"]),
        ("{ variables = ['A', 'B'], allowed = [[1]] }", &["a list of 2 values"]),
        ("{ allowed = [[1]] }", &["needs `variables`"]),
        ("{ sum = ['A', 'B'] }", &["needs `at_most`"]),
        ("{ sum = ['A', 'W'], equals = 1 }", &["`W` has words"]),
        ("{ sum = ['A', 'B'], equals = 1, window = 3 }", &["from 1 to 2"]),
        ("{ count = ['W'], values = ['rde'], equals = 1 }", &["`rde` is not a value"]),
        ("{ expression = 'A == 1', at_most = 1 }", &["`at_most` has no use"]),
        ("{ expression = 'A == 1', cost = 0 }", &["`cost` must be"]),
        ("'sum(x{1..3}) == 5'", &["takes no pattern"]),
        ("'|A - B| == 1'", &["abs(A - B)"]),
        ("{ name = 'x' }", &["says nothing"]),
    ] {
        ran("A = [1, 2], B = [1, 2], W = ['red']", constraint).refuses(parts).warns(&["p.toml:3:", "help:"]);
    }
}

#[test]
fn slips_in_variables_are_pointed_at() {
    for (variables, part) in [
        ("A = [1, 1]", "twice"),
        ("A = ['1..3', 2]", "twice"),
        ("A = ['3..1']", "downwards"),
        ("'x{1..4}' = ['0..9999990']", "with gaps"),
        ("A = [-5, '0..2000000000']", "limit"),
        ("A = [1.5]", "a whole number or a word"),
        ("A = 3", "a list or a rising range"),
        ("A = '0..2000000000'", "limit"),
        ("'x{1..2000000000}' = [1]", "limit"),
        ("'x{1..2}' = [1], x2 = [1]", "`x2` is declared twice"),
        ("A = [1], constraints = ['A == 1']", "move it above"),
    ] {
        ran(variables, "").refuses(&["p.toml:2:", part]);
    }
}

#[test]
fn the_cryptarithm_has_its_one_answer() {
    let report = run("configs/cryptarithm.toml", &[]);
    let word = |word: &str| {
        word.chars().map(|letter| report["assignment"][letter.to_string()].to_string()).collect::<String>()
    };
    assert_eq!(["SEND", "MORE", "MONEY"].map(word), ["9567", "1085", "10652"]);
}

#[test]
fn the_sudoku_is_filled_in() {
    let cells = numbers(&run("configs/sudoku.toml", &[]));
    let houses: [fn(usize) -> usize; 3] = [|at| at / 9, |at| at % 9, |at| at / 27 * 3 + at % 9 / 3];
    for house in houses {
        let placed: std::collections::HashSet<_> =
            cells.iter().enumerate().map(|(at, digit)| (house(at), digit)).collect();
        assert_eq!(placed.len(), 81);
    }
}

#[test]
fn the_line_of_cars_overloads_no_station() {
    let cars = values(&run("configs/car-sequencing.toml", &[]));
    let most = |window, models: &[&str]| {
        cars.windows(window)
            .map(|cars| cars.iter().filter(|car| models.contains(&car.as_str().unwrap())).count())
            .max()
            .unwrap()
    };
    assert_eq!(["basic", "city", "sport", "luxury"].map(|model| most(12, &[model])), [3; 4]);
    assert!(
        most(2, &["sport", "luxury"]) <= 1 && most(3, &["city", "luxury"]) <= 2 && most(4, &["luxury"]) <= 1
    );
}
