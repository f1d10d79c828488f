//! What we write as XCSP3 means the same to our reader and to XCSP3's own checker.

use genet_csp::formats::{Written, write};
use genet_csp::{Domain, Problem, Value, Var, generate, limits};

use crate::common::{instance, read, solutions, words, written};
use crate::expressions::numbers;
use crate::hand_written::hand_written;
use crate::official_checker::{Question, assert_same_verdicts};
use crate::samples::{FILES, mixed_problem};
use crate::xcsp3::{CASES, COUNTED, FOUR};

fn export(problem: &Problem) -> (Written, String) {
    let file = write(problem, "a.xml").unwrap_or_else(|error| panic!("{error}: {problem:?}"));
    let text = String::from_utf8(file.bytes.clone()).expect("it is UTF-8");
    (file, text)
}

/// For each variable and value index, the index in `copy`. It finds the numbers of words in the file, as a user would.
fn index_map(problem: &Problem, copy: &Problem, text: &str) -> Vec<Vec<u32>> {
    let declarations = Vec::from_iter(text.lines().filter(|line| line.contains("<var ")));
    let map = |var: Var| {
        let note = declarations[var.index()].split_once("note=\"").map_or("", |(_, rest)| rest);
        let index = |(value, index): (Value, u32)| match value {
            Value::Word(_) if note.is_empty() => index,
            Value::Word(word) => {
                let word = word.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
                let mut meanings = note.split('"').next().expect("a note").split("; ");
                let code =
                    meanings.find_map(|meaning| meaning.strip_suffix(&format!(" is {word}"))?.parse().ok());
                copy.domain(var).index_of(&Value::Int(code.expect(text))).expect(text)
            }
            number => copy.domain(var).index_of(&number).expect(text),
        };
        problem.domain(var).values().zip(0..).map(index).collect()
    };
    problem.variables().map(map).collect()
}

/// Writes the problem and reads it back, and asserts that it has the same solutions.
fn round_trip(problem: &Problem) {
    let (_, text) = export(problem);
    let copy = read(&text, "a.xml").unwrap_or_else(|error| panic!("{error}: {text}")).problem;
    let map = index_map(problem, &copy, &text);
    let mapped = |assignment: &Vec<u32>| {
        Vec::from_iter(assignment.iter().zip(&map).map(|(&at, map)| map[at as usize]))
    };
    let mut expected = Vec::from_iter(solutions(problem).iter().map(mapped));
    expected.sort();
    assert_eq!(solutions(&copy), expected, "{problem:?}\n{text}");
}

fn warns_of_size(file: &Written) -> bool {
    file.warnings.iter().any(|warning| warning.contains("32 bits"))
}

fn samples(count: u64) -> impl Iterator<Item = Problem> {
    (0..count).flat_map(|seed| [hand_written(seed), hand_written(!seed), mixed_problem(seed)])
}

#[test]
fn random_problems_keep_their_solutions() {
    samples(3000).for_each(|problem| round_trip(&problem));
}

/// The constraints of XCSP3 that a config cannot state, as they are once read.
fn read_from_xcsp3() -> impl Iterator<Item = Problem> {
    let counted = COUNTED.iter().map(|(variables, constraints, _)| instance(variables, constraints));
    let texts = CASES.iter().map(|case| instance(FOUR, case.0)).chain(counted);
    texts.map(|text| read(&text, "a.xml").expect(&text).problem)
}

#[test]
fn every_constraint_that_is_read_can_be_written() {
    read_from_xcsp3().for_each(|problem| round_trip(&problem));
}

fn flags(names: &[&str]) -> Vec<(String, Domain)> {
    names.iter().map(|&name| (name.into(), Domain::Range { first: 0, len: 2 })).collect()
}

/// Problems whose plainest export XCSP3's checker refuses or misjudges, with a part of the export that it accepts.
fn awkward() -> Vec<(Problem, &'static str)> {
    let on_flags = |text| written(&flags(&["A", "B"]), &[text]);
    let colours = [
        ("A".into(), words(&["r", "g"])),
        ("B".into(), Domain::Range { first: 0, len: 3 }),
        ("C".into(), words(&["b"])),
    ];
    let mixed =
        [("A".into(), Domain::list(vec![Value::Int(1), Value::Word("one".into())])), colours[1].clone()];
    let star = r#"<extension><list>A</list><supports>*</supports></extension>"#;
    let star = read(instance(r#"<var id="A"> 0..2 </var>"#, star), "a.xml").expect(star).problem;
    vec![
        (written(&flags(&["D", "E"]), &["D < E"]), "lt(D,E_1)"),
        (written(&colours, &["A == 'r' implies B > 0"]), r#"<var id="A" note="3 is r; 4 is g"> 3 4 </var>"#),
        (written(&colours, &["A != 'b'"]), "ne(A,5)"),
        (written(&colours, &["A != 'r'", "B > 0"]), "ne(A,r)"),
        (written(&mixed, &["A != B + 1"]), "4 is one"),
        (star, "<supports> 0..2 </supports>"),
        (on_flags("A"), "eq(A,1)"),
        (on_flags("A == A"), "and(eq(A,A),or(eq(A,0),ne(A,0)))"),
        (on_flags("A * 0 == 0"), "or(eq(A,0),ne(A,0))"),
        (on_flags("2 * A == 2"), "> eq(mul(2,A),2) <"),
        (on_flags("if(A, 0, 0) == 0"), "or(eq(A,0),ne(A,0))"),
        (on_flags("not not A"), "eq(A,1)"),
        (on_flags("(not A) != B + 1"), "ne(eq(A,0),add(B,1))"),
        (on_flags("B == 0 or A / B == 1"), "div(A,if(eq(B,0),1,B))"),
        (on_flags("2 ** (A - B) != 1"), "ge(add(A,neg(B)),0)"),
    ]
}

#[test]
fn awkward_problems_are_written_in_other_words() {
    for (problem, part) in awkward() {
        round_trip(&problem);
        let (_, text) = export(&problem);
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn what_other_tools_may_not_read_is_warned_of() {
    let warnings = |text: &str| export(&written(&numbers(), &[text])).0.warnings.concat();
    assert_eq!(warnings("A * 700000000 > B"), "");
    assert!(warnings("A * 800000000 > B").contains("32 bits"));
    assert!(export(&awkward()[1].0).0.warnings.concat().contains("`r` is 3"));

    for inner in ["A % 2", "A / B"] {
        for depth in limits::NESTING - 10..=limits::NESTING - 2 {
            let nested = format!("{}{inner}{} == 1", "abs(".repeat(depth), ")".repeat(depth));
            let (file, text) = export(&written(&numbers(), &[&nested]));
            assert_eq!(file.warnings.concat().contains("nested"), read(text, "a.xml").is_err(), "{depth}");
        }
    }
}

#[test]
fn an_expression_that_would_double_at_each_level_is_refused() {
    let text = format!("{}A{} == 1", "B / (".repeat(40), ")".repeat(40));
    assert!(write(&written(&numbers(), &[&text]), "a.xml").unwrap_err().message.contains("limit"));
}

/// `None` if the export warns that the checker may fail on it.
fn question(problem: &Problem, each: usize) -> Option<Question> {
    let (file, _) = export(problem);
    (!warns_of_size(&file)).then(|| Question::sample(file.bytes, each))
}

#[test]
#[ignore = "needs java and pycsp3"]
fn the_xcsp3_checker_reads_awkward_problems_and_every_other_format() {
    let mut problems = Vec::from_iter(awkward().into_iter().map(|case| case.0));
    problems.push(generate::queens(5).unwrap());
    problems.extend(read_from_xcsp3());
    problems.extend(FILES.iter().map(|(name, text, _)| read(text, name).unwrap().problem));
    assert_same_verdicts(&Vec::from_iter(
        problems.iter().map(|problem| question(problem, 10).expect("no warning")),
    ));
}

/// `GENET_EXPORT_SEEDS` makes the run longer.
#[test]
#[ignore = "needs java and pycsp3"]
fn the_xcsp3_checker_reads_random_problems_as_we_do() {
    let seeds = std::env::var("GENET_EXPORT_SEEDS").map_or(1000, |seeds| seeds.parse().expect("a number"));
    let questions = Vec::from_iter(samples(seeds).filter_map(|problem| question(&problem, 2)));
    assert!(
        questions.len() as u64 > 3 * seeds * 95 / 100,
        "only {} exports have no warning",
        questions.len()
    );
    assert_same_verdicts(&questions);
}
