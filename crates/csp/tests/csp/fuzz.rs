//! Mutated input is read or refused, and never panics. `GENET_FUZZ_ROUNDS` makes the run longer.

use std::panic::catch_unwind;

use genet_csp::draws::{Purpose, Stream};
use genet_csp::expression::{Names, parse};
use genet_csp::{Lowered, Problem, check, formats};

use crate::common::{instance, read, satisfies, written};
use crate::expressions::{numbers, rooms};
use crate::files::{BINARY_GRAPH, compressed};
use crate::instances::{Drawer, KINDS};
use crate::samples::{FILES, pick};
use crate::xcsp3::{CASES, DECLARATIONS, FOUR};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "0", "1", "2", "-1", "4294967296", "9223372036854775807", "-9223372036854775808", "18446744073709551616", "..",
    " ", "\n", "\r", "(", ")", "[", "]", "[]", "{", "}", ",", "*", "%", "%0", "%...", "<", ">", "/", "\"", "'", "`", "é",
    "\u{a0}", "\0", "<!--", "-->", "<?a?>", "&amp;", "x", "x[]", "x[0]", "a", "red", "y[][]", "c", "p", "e", "in", "**",
];

fn rounds() -> u64 {
    std::env::var("GENET_FUZZ_ROUNDS").map_or(30_000, |rounds| rounds.parse().expect("a number"))
}

fn mutate(stream: &mut Stream, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..=stream.below(3) {
        let start = stream.index(bytes.len() + 1);
        let word = bytes[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let removed = pick(stream, &[0, 1, word, word, 12]);
        let from = stream.index(original.len());
        let inserted = match stream.below(6) {
            0 => Vec::new(),
            1 => vec![stream.bits() as u8],
            2 => original[from..original.len().min(from + stream.index(40))].to_vec(),
            _ => pick(stream, PIECES).into(),
        };
        bytes.splice(start..bytes.len().min(start + removed), inserted);
    }
    bytes
}

/// Whatever is accepted can be lowered, checked, described and written.
fn exercise(problem: &Problem, stream: &mut Stream) {
    if problem.variables().take(200).map(|var| problem.domain(var).len()).sum::<u32>() >= 200 {
        return;
    }
    let assignment: Vec<u32> =
        problem.variables().map(|var| stream.below(problem.domain(var).len().into()) as u32).collect();
    if let Ok(lowered) = Lowered::of(problem) {
        assert_eq!(satisfies(&lowered, &assignment), check::is_solution(problem, &assignment));
    }
    check::violated(problem, &assignment).into_iter().for_each(|at| drop(check::describe(problem, at)));
    drop(formats::write(problem, pick(stream, &["a.xml", "a.csp", "a.cnf", "a.col", "a.wcnf"])));
}

/// `accepts` says whether it read the bytes. Some must be read, and some refused.
fn fuzz(samples: &[(&str, Vec<u8>)], accepts: fn(&str, &[u8], &mut Stream) -> bool) {
    let mut accepted = 0;
    for seed in 0..rounds() {
        let mut stream = Stream::new(seed, Purpose::Test);
        let (name, original) = &samples[stream.index(samples.len())];
        let bytes = mutate(&mut stream, original);
        let outcome = catch_unwind(|| accepts(name, &bytes, &mut stream.clone()));
        accepted += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}: {}", bytes.escape_ascii())));
    }
    assert!((rounds() / 100..rounds()).contains(&accepted), "{accepted}");
}

fn reads(name: &str, bytes: &[u8], stream: &mut Stream) -> bool {
    let outcome = read(bytes, name);
    match &outcome {
        Ok(loaded) => exercise(&loaded.problem, stream),
        Err(error) => {
            assert!(error.place.as_ref().is_none_or(|place| place.text.get(place.span.clone()).is_some()))
        }
    }
    outcome.is_ok()
}

#[test]
fn line_formats_and_compressed_files() {
    let plain = FILES.map(|(name, text, _)| (name, text.into()));
    let packed = compressed(FILES[2].1.as_bytes()).map(|bytes| ("a", bytes));
    let weighted = ["p wcnf 3 3 9\n9 1 -2 0\n4 2 3 0\n1 -1 0\n", "c soft\nh 1 -2 0\n4 2 3 0\n1 -1 0\n"];
    let weighted = weighted.map(|text| ("a.wcnf", text.into()));
    fuzz(&[&plain[..], &packed, &weighted, &[("a.col.b", BINARY_GRAPH.into())]].concat(), reads);
}

#[test]
fn xcsp3_documents() {
    fuzz(
        &Vec::from_iter(
            CASES.iter().map(|case| ("a.xml", instance(&[DECLARATIONS, FOUR].concat(), case.0).into())),
        ),
        reads,
    );
}

#[test]
fn xcsp3_constraints() {
    let samples = Vec::from_iter(CASES.iter().map(|case| ("a.xml", case.0.into())));
    fuzz(&samples, |name, bytes, stream| {
        let variables = [r#"<var id="a" type="symbolic">red blue</var>"#, FOUR].concat();
        reads(name, instance(&variables, &String::from_utf8_lossy(bytes)).as_bytes(), stream)
    });
}

#[test]
fn xcsp3_global_constraints_and_objectives() {
    let drawn = |seed: u64| Drawer::new(seed, false).instance(&[KINDS[seed as usize % KINDS.len()]], true);
    fuzz(&Vec::from_iter((0..160).map(|seed| ("a.xml", drawn(seed).into()))), reads);
}

#[test]
fn expressions() {
    let texts = [
        "(A + B) % 2 == 0 and not C in [1, -2] or maths != 'room 1'",
        "abs(A - 2 * B) / 3 <= min(C, 1) ** 2 < 4 -> `art club` == lab",
        "if(A > 1, x[1][2], -B) + (OR == maths) not in 1..2",
    ];
    fuzz(&texts.map(|text| ("", text.into())), |_, bytes, stream| {
        let (text, variables) = (String::from_utf8_lossy(bytes), [numbers(), rooms()].concat());
        let outcome = parse(&text, &Names::new(&variables));
        match &outcome {
            Ok(_) => exercise(&written(&variables, &[&text]), stream),
            Err(error) => assert!(text.get(error.span.clone()).is_some()),
        }
        outcome.is_ok()
    });
}
