//! Problems that cannot be wholly satisfied.

use genet_csp::draws::{Purpose, Stream};
use serde_json::json;

use crate::common::{Scratch, genet};
use crate::{numbers, run, whole, with};

const VARIABLES: usize = 6;

/// A random constraint on up to three of `x0`…`x5`, whose values are 0 to 2.
struct Wish {
    form: u64,
    on: [usize; 3],
    cost: u64,
}

impl Wish {
    fn draw(draws: &mut Stream) -> Wish {
        let first = draws.below(6) as usize;
        let on = [0, 1 + draws.below(2), 3 + draws.below(3)].map(|step| (first + step as usize) % VARIABLES);
        Wish { form: draws.below(5), on, cost: 1 + draws.below(9) }
    }

    fn toml(&self, name: usize) -> String {
        let [a, b, c] = self.on.map(|var| format!("x{var}"));
        let rule = match self.form {
            0 => format!("expression = '{a} < {b}'"),
            1 => format!("expression = '{a} == 1'"),
            2 => format!("all_different = ['{a}', '{b}', '{c}']"),
            3 => format!("sum = ['{a}', '{b}', '{c}'], at_least = 4"),
            _ => format!("expression = '{a} * {b} == {c}'"),
        };
        format!("{{ name = 'wish {name}', cost = {}, {rule} }},\n", self.cost)
    }

    fn holds(&self, state: &[i64]) -> bool {
        let [a, b, c] = self.on.map(|var| state[var]);
        [a < b, a == 1, a != b && b != c && a != c, a + b + c >= 4, a * b == c][self.form as usize]
    }
}

fn cost(wishes: &[Wish], state: &[i64]) -> u64 {
    wishes.iter().filter(|wish| !wish.holds(state)).map(|wish| wish.cost).sum()
}

#[test]
fn the_best_cost_is_true_and_nearly_always_the_optimum() {
    const PROBLEMS: u64 = 200;
    let scratch = Scratch::new();
    let mut optimal = 0;
    for seed in 0..PROBLEMS {
        let mut draws = Stream::new(seed, Purpose::Start);
        let wishes: Vec<_> = (0..14).map(|_| Wish::draw(&mut draws)).collect();
        let lines: String = wishes.iter().enumerate().map(|(at, wish)| wish.toml(at)).collect();
        let config = scratch.write(
            "p.toml",
            format!("[problem]\nvariables = {{ 'x{{0..5}}' = '0..2' }}\nconstraints = [\n{lines}]"),
        );
        let best = &run(&config, &["run.max_convergence_cycles=1000"])["best"];

        let state = numbers(best);
        let violated =
            (0..wishes.len()).filter(|&at| !wishes[at].holds(&state)).map(|at| format!("wish {at}"));
        assert_eq!(best["violated"], json!(violated.collect::<Vec<_>>()), "seed {seed}");
        assert_eq!(best["cost"], cost(&wishes, &state), "seed {seed}");
        let states = (0..3i64.pow(6)).map(|code| [0, 1, 2, 3, 4, 5].map(|place| code / 3i64.pow(place) % 3));
        optimal += u64::from(states.map(|state| cost(&wishes, &state)).min() == Some(whole(&best["cost"])));
    }
    println!("{optimal} of {PROBLEMS} runs found the optimum");
    assert!(optimal * 100 >= PROBLEMS * 90);
}

#[test]
fn a_target_ends_the_run_when_it_is_first_reached() {
    let ran = genet(&["run", "configs/overconstrained.toml"]).ok();
    ran.says(&["target-reached", "Best cost 3", "the testing speaker leaves early"]);
    let report = run("configs/overconstrained.toml", &[]);
    for field in ["assignment", "cost", "convergence_cycles", "clock_cycles", "time_ns"] {
        assert_eq!(report["best"][field], report[field], "{field}");
    }
}

#[test]
fn a_deadline_leaves_the_best_state_so_far() {
    let settings = ["run.target_cost=2", "run.deadline_ns=0.3ms"];
    genet(&with("run", "configs/overconstrained.toml", &settings))
        .exits(1)
        .says(&["would end after 300 µs", "Best state"]);
    let report = run("configs/overconstrained.toml", &settings);
    assert_eq!([&report["clock_cycles"], &report["best"]["cost"]], [1000, 3]);
    assert!(whole(&report["best"]["clock_cycles"]) < 1000);
}

#[test]
fn the_best_state_can_be_written_out() {
    let scratch = Scratch::new();
    let out = scratch.write("best.txt", "");
    genet(&["run", "configs/overconstrained.toml", "--solution-out", &out]).ok().warns(&["not a solution"]);
    assert!(scratch.read("best.txt").contains("analogue"));
}
