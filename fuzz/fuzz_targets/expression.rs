//! The infix expressions of problems that are written by hand.

#![no_main]

use genet_csp::expression::{Names, parse};
use genet_csp::{Domain, Origin, Problem, Rule, Value, Variables};
use genet_fuzz::common::words;
use libfuzzer_sys::{Corpus, fuzz_target};

/// The variables that the tests' expressions name, and one whose values are close to overflowing.
fn variables() -> Vec<(String, Domain)> {
    let (number, room) = (Domain::Range { first: -3, len: 7 }, words(&["lab", "room 1", "9am"]));
    let named = [
        ("A", number.clone()),
        ("B", number.clone()),
        ("C", number),
        ("D", Domain::list([i64::MIN, 0, i64::MAX].map(Value::Int).into())),
        ("maths", room.clone()),
        ("art club", room),
        ("OR", words(&["lab", "maths"])),
        ("x[1][2]", Domain::Range { first: 0, len: 2 }),
    ];
    named.map(|(name, domain)| (name.into(), domain)).into()
}

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let Ok(text) = str::from_utf8(bytes) else { return Corpus::Reject };
    let variables = variables();
    match parse(text, &Names::new(&variables)) {
        Ok(expression) => {
            let constraints = vec![Rule::Expression(expression).into()];
            genet_fuzz::exercise(
                &Problem::new(Variables::Named(variables), constraints, Origin::default()),
                None,
            )
        }
        Err(error) => {
            assert!(text.get(error.span.clone()).is_some(), "{error:?}");
            Corpus::Keep
        }
    }
});
