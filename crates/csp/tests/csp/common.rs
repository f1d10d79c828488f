use genet_csp::expression::{self, Names};
use genet_csp::formats::{self, Format, Loaded, ReadError, ReadOptions};
use genet_csp::{Domain, Lowered, Origin, Problem, Rule, Value, Var, Variables, check};

/// A graph gets three colours.
pub fn read(bytes: impl AsRef<[u8]>, name: &str) -> Result<Loaded, ReadError> {
    crate::corpus::save_problem_file(bytes.as_ref(), name);
    let colours = (Format::of_name(name) == Some(Format::Col)).then_some(3);
    formats::read(bytes.as_ref(), name, &ReadOptions { colours, ..ReadOptions::default() })
}

pub fn instance(variables: &str, constraints: &str) -> String {
    format!(
        "<instance format=\"XCSP3\" type=\"CSP\">\n<variables>{variables}</variables>\n\
         <constraints>{constraints}</constraints>\n</instance>\n"
    )
}

pub fn words(words: &[&str]) -> Domain {
    Domain::list(words.iter().map(|&word| Value::Word(word.into())).collect())
}

pub fn written(variables: &[(String, Domain)], texts: &[&str]) -> Problem {
    texts.iter().for_each(|text| crate::corpus::save("expression", text.as_bytes()));
    let names = Names::new(variables);
    let rule = |text: &&str| Rule::Expression(expression::parse(text, &names).expect(text)).into();
    Problem::new(Variables::Named(variables.to_vec()), texts.iter().map(rule).collect(), Origin::default())
}

/// Every assignment, last variable fastest.
pub fn assignments(problem: &Problem) -> Vec<Vec<u32>> {
    problem.variables().fold(vec![Vec::new()], |so_far, var| {
        let extended = |start: &Vec<u32>| {
            Vec::from_iter((0..problem.domain(var).len()).map(|index| [start, &[index][..]].concat()))
        };
        so_far.iter().flat_map(extended).collect()
    })
}

pub fn values(problem: &Problem, assignment: &[u32]) -> Vec<Value> {
    problem.variables().map(|var| problem.domain(var).value(assignment[var.index()])).collect()
}

/// By brute force. On the way, the lowered problem has to agree with the checker.
pub fn solutions(problem: &Problem) -> Vec<Vec<u32>> {
    let lowered = Lowered::of(problem).expect("it is small");
    let mut all = assignments(problem);
    all.retain(|assignment| {
        let solved = check::is_solution(problem, assignment);
        assert_eq!(satisfies(&lowered, assignment), solved, "{assignment:?} of {lowered:#?}");
        solved
    });
    all
}

/// That the solutions are exactly the numbers that `expected` accepts, and that it does not accept all.
#[track_caller]
pub fn assert_means(problem: &Problem, expected: fn(&[i64]) -> bool, label: &str) {
    let numbers =
        |assignment: &[u32]| Vec::from_iter(values(problem, assignment).iter().filter_map(Value::as_int));
    let all = assignments(problem);
    let wanted: Vec<_> = all.iter().filter(|assignment| expected(&numbers(assignment))).cloned().collect();
    assert!(!wanted.is_empty() && wanted.len() < all.len(), "{label} tells nothing");
    assert_eq!(solutions(problem), wanted, "{label}");
}

pub fn satisfies(lowered: &Lowered, assignment: &[u32]) -> bool {
    let index = |var: Var| assignment[var.index()];
    let key = |&(var, offset): &(Var, i64)| i64::from(index(var)) + offset;
    !lowered.contradictory
        && lowered.removed.iter().all(|&(var, removed)| index(var) != removed)
        && lowered.pairs.iter().all(|pairs| !pairs.forbidden.contains(index(pairs.x), index(pairs.y)))
        && lowered
            .differents
            .iter()
            .all(|set| (1..set.terms.len()).all(|a| (0..a).all(|b| key(&set.terms[a]) != key(&set.terms[b]))))
        && lowered
            .sums
            .iter()
            .all(|sum| sum.terms.iter().map(|(var, row)| row[index(*var) as usize]).sum::<i64>() <= sum.bound)
        && lowered.tables.iter().all(|table| table.holds(&lowered.problem, assignment))
}

/// The line of an error, and the text that it marks.
pub fn marked(error: &ReadError) -> (usize, &str) {
    let place = error.place.as_ref().unwrap_or_else(|| panic!("no place: {error}"));
    (place.line, &place.text[place.span.clone()])
}
