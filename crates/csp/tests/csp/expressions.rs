use genet_csp::expression::{Names, parse};
use genet_csp::{Domain, check};

use crate::common::{assert_means, solutions, words, written};

pub fn numbers() -> Vec<(String, Domain)> {
    ["A", "B", "C"].map(|name| (name.into(), Domain::Range { first: -3, len: 7 })).into()
}

pub fn rooms() -> Vec<(String, Domain)> {
    let room = words(&["lab", "room 1", "9am"]);
    let named = [
        ("maths", room.clone()),
        ("art club", room),
        ("OR", words(&["lab", "maths"])),
        ("x[1][2]", Domain::Range { first: 0, len: 3 }),
    ];
    named.map(|(name, domain)| (name.into(), domain)).into()
}

type Meaning = fn(&[i64]) -> bool;

#[test]
fn expressions_mean_what_they_say() {
    let cases: &[(&str, Meaning)] = &[
        ("(A + B) % 2 == 0", |v| (v[0] + v[1]) % 2 == 0),
        ("(A - B) mod 2 = 1", |v| (v[0] - v[1]) % 2 != 0),
        ("A / 2 == -1", |v| v[0] == -1 || v[0] == -2),
        ("A // -2 == -1 and B % -2 == -1", |v| (v[0] == 1 || v[0] == 2) && v[1] % 2 != 0),
        ("A - B - C > 1", |v| v[0] - v[1] - v[2] > 1),
        ("A + B * C <= -2", |v| v[0] + v[1] * v[2] <= -2),
        ("2 * A / 3 * B >= 2", |v| (2 * v[0]).div_euclid(3) * v[1] >= 2),
        ("-A ** 2 == -4", |v| v[0].abs() == 2),
        ("3 * (A - 2 * B) - -C == 1", |v| 3 * (v[0] - 2 * v[1]) + v[2] == 1),
        ("A < B <= C", |v| v[0] < v[1] && v[1] <= v[2]),
        ("A + 1 <> B", |v| v[0] + 1 != v[1]),
        ("A ≠ B && B ≤ C", |v| v[0] != v[1] && v[1] <= v[2]),
        ("A == 1 or B == 1 AND not C == 1", |v| v[0] == 1 || v[1] == 1 && v[2] != 1),
        ("A > 0 -> B > 0 implies C > 0", |v| v[0] <= 0 || v[1] <= 0 || v[2] > 0),
        ("abs(A - B) == max(C, 1, min(A, B))", |v| (v[0] - v[1]).abs() == v[2].max(1).max(v[0].min(v[1]))),
        ("if(A < 0, B, C) == sum(A, 1)", |v| v[0] + 1 == if v[0] < 0 { v[1] } else { v[2] }),
        ("A in[1] || A in {-1, B,}", |v| v[0].abs() == 1 || v[0] == v[1]),
        ("A not in -1..B", |v| v[0] < -1 || v[0] > v[1]),
        ("(A == 1) + (B == 1) + (C == 1) == 2", |v| v.iter().filter(|&&each| each == 1).count() == 2),
        ("A % B == 0", |v| v[1] != 0 && v[0] % v[1] == 0),
        ("B == 0 or A % B == 0", |v| v[1] == 0 || v[0] % v[1] == 0),
    ];
    for &(text, meaning) in cases {
        let problem = written(&numbers(), &[text]);
        assert_means(&problem, meaning, text);
        assert_means(&written(&numbers(), &[&check::describe(&problem, 0)]), meaning, text);
    }
}

#[test]
fn words_and_odd_names_are_understood() {
    let texts = [
        "maths == 'room 1'",
        "`art club` == 9am",
        "\"art club\" != maths",
        "OR == “maths” or OR != OR",
        "x[1][2] > 1",
    ];
    assert_eq!(solutions(&written(&rooms(), &texts)), [[1, 2, 1, 2]]);
}

#[test]
fn a_mistake_is_marked_and_has_a_cure() {
    let variables = [numbers(), rooms()].concat();
    for (text, marked, told) in [
        ("mahts == lab", "mahts", "did you mean `maths`"),
        ("a == 1", "a", "did you mean `A`"),
        ("maths == 'room 2'", "'room 2'", "did you mean `room 1`"),
        ("maths == room 1", "room", "'room 1'"),
        ("maths == 1", "1", "word with a number"),
        ("maths in [lab, 1]", "1", "word with a number"),
        ("maths + 1 == 2", "maths", "use numbers"),
        ("maths < lab", "maths", "use numbers"),
        ("A + B", "A + B", "true or false"),
        ("A == 1 or 2", "2", "true or false"),
        ("A != B != C", "!=", "all-different"),
        ("1 < (A < B < C) < 2", "(A < B < C)", "`and`"),
        ("A == 1.5", "1.5", "whole number"),
        ("A == 99999999999999999999", "99999999999999999999", "64 bits"),
        ("A ** 50 == 1", "A ** 50 == 1", "64-bit"),
        ("A ^ 2 == 1", "^", "**"),
        ("A / 0 == 1", "0", "divides by zero"),
        ("abss(A) == 1", "abss", "did you mean `abs`"),
        ("abs(A, B) == 1", "abs(A, B)", "abs(A - B)"),
        ("(A == 1", "", "expected `)`"),
        ("A == 1)", ")", "expected an operator"),
        ("maths == 'lab", "'lab", "never closed"),
        ("1 < 2", "1 < 2", "no variable"),
        ("", "", "the expression ends"),
    ] {
        let error = parse(text, &Names::new(&variables)).expect_err(text);
        assert_eq!(&text[error.span.clone()], marked, "{error:?}");
        assert!(format!("{} {}", error.message, error.cure).contains(told), "{error:?}");
    }
}

#[test]
fn long_chains_are_not_deep() {
    let one = [("A".to_string(), Domain::Range { first: 0, len: 2 })];
    for text in [
        "A - ".repeat(100_000) + "A == 0",
        "A * ".repeat(100_000) + "A == 0",
        "A == 0 and ".repeat(100_000) + "A < 1",
    ] {
        assert_eq!(solutions(&written(&one, &[&text])), [[0]]);
    }
}
