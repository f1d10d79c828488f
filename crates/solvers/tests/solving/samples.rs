//! Small random problems with every kind of constraint, and their solutions by brute force.

use std::sync::Arc;

use genet_csp::draws::{Purpose, Stream};
use genet_csp::{
    Constraint, Domain, Operand, Origin, PairSet, Problem, Relation, Rule, Table, Term, Value, Var,
    Variables, check,
};

pub fn problem(domains: Vec<Domain>, rules: Vec<Rule>) -> Problem {
    let named = domains.into_iter().enumerate().map(|(at, domain)| (format!("v{at}"), domain)).collect();
    Problem::new(
        Variables::Named(named),
        rules.into_iter().map(Constraint::from).collect(),
        Origin::default(),
    )
}

pub fn different(x: u32, y: u32) -> Rule {
    Rule::AllDifferent(vec![(Var(x), 0), (Var(y), 0)])
}

/// Uniform random clauses of one length.
pub fn random_clauses(variables: u32, clauses: usize, length: usize, seed: u64) -> Problem {
    let (stream, mut all) = (&mut Stream::new(seed, Purpose::Test), (0..variables).collect::<Vec<_>>());
    let clause = |_| {
        stream.shuffle(&mut all);
        Rule::Clause(all[..length].iter().map(|&var| (Var(var), stream.below(2) as u32)).collect())
    };
    problem(vec![Domain::Range { first: 0, len: 2 }; variables as usize], (0..clauses).map(clause).collect())
}

/// The edges of a random graph that `colours` can colour, because none joins two vertices of one remainder.
pub fn colourable_graph(vertices: u32, colours: u32, density: f64, seed: u64) -> Vec<(u32, u32)> {
    let (stream, mut names) = (&mut Stream::new(seed, Purpose::Test), (0..vertices).collect::<Vec<_>>());
    stream.shuffle(&mut names);
    let pairs = (0..vertices).flat_map(|x| (0..x).map(move |y| (x, y)));
    let edges = pairs.filter(|(x, y)| x % colours != y % colours && stream.chance(density));
    edges.map(|(x, y)| (names[x as usize], names[y as usize])).collect()
}

/// A quarter are clauses, a quarter binary, and the rest mixed. A few have a domain of more than one word.
pub fn sample(seed: u64) -> Problem {
    let stream = &mut Stream::new(seed, Purpose::Test);
    let (clauses, binary, wide) = (seed.is_multiple_of(4), seed % 4 == 1, seed % 32 == 2);
    let variables = if wide { 3 } else { 1 + stream.index(if clauses { 9 } else { 7 }) };
    let domain = |at| match (clauses, wide && at == 0) {
        (true, _) => Domain::Range { first: 0, len: 2 },
        (_, true) => Domain::Range { first: -66, len: 70 },
        _ => Domain::Range { first: stream.below(2) as i64, len: 1 + stream.below(4) as u32 },
    };
    let domains: Vec<Domain> = (0..variables).map(domain).collect();
    let rules = (0..stream.index(if clauses { 4 } else { 2 } * variables + 1))
        .map(|_| {
            let kind = if clauses {
                0
            } else if binary {
                1
            } else {
                stream.index(7)
            };
            rule(kind, &domains, stream)
        })
        .collect();
    problem(domains, rules)
}

fn rule(kind: usize, domains: &[Domain], stream: &mut Stream) -> Rule {
    use Relation::*;
    let mut scope: Vec<Var> = (0..domains.len() as u32).map(Var).collect();
    stream.shuffle(&mut scope);
    scope.truncate(if stream.chance(0.1) { 1 } else { 2 + stream.index(3) });
    let domain = |var: Var| &domains[var.index()];
    let index = |var: Var, stream: &mut Stream| stream.below(domain(var).len().into()) as u32;
    let relation = [Less, AtMost, Equal, NotEqual, AtLeast, Greater][stream.index(6)];
    let operand = Operand::Number(stream.below(4) as i64);
    match (kind, &scope[..]) {
        (1 | 2, &[x, y, ..]) => {
            let pairs = PairSet::from_fn(domain(x).len(), domain(y).len(), |_, _| stream.chance(0.25));
            Rule::Forbidden { x, y, pairs: Arc::new(pairs) }
        }
        (3, _) => Rule::AllDifferent(scope.iter().map(|&var| (var, stream.below(3) as i64 - 1)).collect()),
        (4, _) => {
            let terms =
                scope.iter().map(|&var| Term { coefficient: stream.below(5) as i64 - 2, var }).collect();
            Rule::Sum { terms, relation, operand }
        }
        (5, _) => Rule::Count { scope, values: vec![Value::Int(1), Value::Int(2)], relation, operand },
        (6, _) => {
            let mut cell = |&var: &Var| stream.chance(0.8).then(|| domain(var).value(index(var, stream)));
            let tuples = (0..4).map(|_| scope.iter().map(&mut cell).collect()).collect();
            Rule::Table { table: Arc::new(Table { allowed: stream.chance(0.5), tuples }), scope }
        }
        _ => Rule::Clause(scope.iter().map(|&var| (var, index(var, stream))).collect()),
    }
}

pub fn brute_force(problem: &Problem) -> impl Iterator<Item = Vec<u32>> {
    let sizes: Vec<u32> = problem.variables().map(|var| problem.domain(var).len()).collect();
    let all = std::iter::successors(Some(vec![0; sizes.len()]), move |last| {
        let place = (0..sizes.len()).find(|&at| last[at] + 1 < sizes[at])?;
        Some([&vec![0; place][..], &[last[place] + 1], &last[place + 1..]].concat())
    });
    all.filter(|assignment| check::is_solution(problem, assignment))
}

pub fn brute_force_count(problem: &Problem) -> u64 {
    brute_force(problem).count() as u64
}
