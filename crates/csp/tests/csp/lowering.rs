use std::sync::Arc;

use genet_csp::{
    Constraint, Domain, Lowered, Origin, Problem, Rule, Table, Value, Var, Variables, check, generate, limits,
};

use crate::common::{assignments, instance, read, solutions, written};
use crate::expressions::numbers;
use crate::samples::mixed_problem;

/// How many values are removed, then the pairs, differents, sum nodes and table nodes.
fn forms(lowered: &Lowered) -> [usize; 5] {
    [
        lowered.removed.len(),
        lowered.pairs.len(),
        lowered.differents.len(),
        lowered.sums.len(),
        lowered.tables.len(),
    ]
}

#[test]
fn lowering_agrees_with_the_checker() {
    let mut seen = [0; 5];
    for seed in 0..5000 {
        let problem = mixed_problem(seed);
        solutions(&problem);
        let lowered = Lowered::of(&problem).unwrap();
        assert!(
            lowered
                .tables
                .iter()
                .all(|table| table.scope.len() > 2 && table.scope.is_sorted_by(|a, b| a < b))
        );
        assert!(
            lowered.sums.iter().all(|sum| sum.terms.len() != 2 && sum.terms.is_sorted_by(|a, b| a.0 < b.0))
        );
        seen.iter_mut().zip(forms(&lowered)).for_each(|(seen, count)| *seen += count);
    }
    assert!(seen.iter().all(|&count| count > 300), "{seen:?}");
}

#[test]
fn each_constraint_takes_its_plainest_form() {
    for (text, expected) in [
        ("A > 0", [4, 0, 0, 0, 0]),
        ("A + B == 1", [0, 1, 0, 0, 0]),
        ("A != B + 1", [0, 0, 1, 0, 0]),
        ("A < B < C", [0, 2, 0, 0, 0]),
        ("A > 0 and B < C", [0, 1, 0, 1, 0]),
        ("A + 2 * (B - C) < 3", [0, 0, 0, 1, 0]),
        ("A * A + abs(B) == C", [0, 0, 0, 2, 0]),
        ("A == 1 or B > 1 or C != 0", [0, 0, 0, 1, 0]),
        ("A + B != C", [0, 0, 0, 0, 1]),
        ("A * B == C", [0, 0, 0, 0, 1]),
        ("A + B + 1000000000 * C > 1", [0, 0, 0, 0, 1]),
    ] {
        assert_eq!(forms(&Lowered::of(&written(&numbers(), &[text])).unwrap()), expected, "{text}");
    }
}

#[test]
fn a_clause_is_a_sum_node_over_its_false_literals() {
    let lowered = Lowered::of(&read("p cnf 3 1\n3 -2 1 3 0\n", "a.cnf").unwrap().problem).unwrap();
    let rows: Vec<&[i64]> = lowered.sums[0].terms.iter().map(|term| &term.1[..]).collect();
    assert_eq!((rows, lowered.sums[0].bound), (vec![&[1, 0][..], &[0, 1], &[1, 0]], 2));
    assert!(Lowered::of(&read("p cnf 1 1\n0\n", "a.cnf").unwrap().problem).unwrap().contradictory);
}

#[test]
fn a_cost_makes_a_constraint_on_one_variable_soft() {
    let hard = written(&numbers(), &["A > 0"]);
    let soft = Constraint { cost: Some(7), ..hard.constraints()[0].clone() };
    let problem = Problem::new(Variables::Named(numbers()), vec![soft], Origin::default());
    let lowered = Lowered::of(&problem).unwrap();
    assert_eq!((forms(&lowered), lowered.sums[0].cost), ([0, 0, 0, 1, 0], 7));
    assert_eq!([[0, 0, 0], [6, 0, 0]].map(|assignment| check::cost(&problem, &assignment)), [7, 0]);
}

#[test]
fn a_large_table_is_searched_correctly() {
    let domain = Domain::list((0..12).map(|at| Value::Int(50 - 3 * at)).collect());
    let variables = Variables::Numbered { prefix: "x", first: 0, count: 3, domain };
    let free = Problem::new(variables.clone(), Vec::new(), Origin::default());
    let tuple =
        |assignment: &Vec<u32>| crate::common::values(&free, assignment).into_iter().map(Some).collect();
    let mut tuples: Vec<Box<[_]>> = assignments(&free).iter().step_by(3).map(tuple).collect();
    tuples.push([None, Some(Value::Int(50)), None].into());
    let rule =
        Rule::Table { scope: vec![Var(2), Var(0), Var(1)], table: Arc::new(Table { allowed: true, tuples }) };
    assert_eq!(solutions(&Problem::new(variables, vec![rule.into()], Origin::default())).len(), 576 + 96);
}

#[test]
fn keys_that_lie_far_apart_become_pairs() {
    let far = format!("A != B + {}", limits::DOMAIN + 1);
    assert_eq!(forms(&Lowered::of(&written(&numbers(), &[&far])).unwrap()), [0, 1, 0, 0, 0]);
}

#[test]
fn constraints_are_described_briefly() {
    let described = |text: &str, name| check::describe(&read(text, name).unwrap().problem, 0);
    assert_eq!(described("p edge 2 1\ne 2 1\n", "a.col"), "v1 != v2");
    assert_eq!(described("1 0: (0 0)\n", "a.csp"), "forbidden pairs of x1, x0");
    assert_eq!(described("p cnf 7 1\n1 -2 3 4 5 6 7 0\n", "a.cnf"), "x1 == 1 or x2 == 0 or … or x7 == 1");
    assert_eq!(check::describe(&generate::queens(8).unwrap(), 0), "one queen in a column");
    assert_eq!(check::describe(&written(&numbers(), &["(A+B-1)%2==-(C)"]), 0), "(A + B - 1) % 2 == -C");
}

#[test]
fn numbers_that_lie_far_apart_are_told_apart() {
    let domain = Domain::list([i64::MIN, 0, i64::MAX].map(Value::Int).into());
    let rule = Rule::AllDifferent((0..3).map(|var| (Var(var), 1)).collect());
    let variables = Variables::Numbered { prefix: "x", first: 0, count: 3, domain };
    assert_eq!(solutions(&Problem::new(variables, vec![rule.into()], Origin::default())).len(), 6);
}

#[test]
fn a_table_in_which_one_column_picks_the_row_becomes_connections() {
    for (kind, rows, expected) in [
        ("supports", "(0,1,2)(0,2,*)(2,0,2)", [0, 2, 0, 0, 0]),
        ("supports", "(0,1,2)(0,2,1)(2,1,1)", [0, 0, 0, 0, 1]),
        ("supports", "(*,1,2)(0,1,2)", [0, 0, 0, 0, 1]),
        ("conflicts", "(0,1,2)(1,2,0)", [0, 0, 0, 0, 1]),
    ] {
        let table = format!("<extension><list>x[]</list><{kind}>{rows}</{kind}></extension>");
        let text = instance(r#"<array id="x" size="[3]"> 0..2 </array>"#, &table);
        let problem = read(text, "a.xml").unwrap().problem;
        assert_eq!(forms(&Lowered::of(&problem).unwrap()), expected, "{rows}");
        assert!(!solutions(&problem).is_empty());
    }
}

#[test]
fn shortcuts_forbid_the_pairs_that_the_checker_does() {
    let sizes = [("A", 17), ("B", 18), ("C", 17)];
    let variables = sizes.map(|(name, len)| (name.into(), Domain::Range { first: 0, len }));
    for texts in [
        &["A != 3 or B == 5"][..],
        &["C == 1 or A == 2", "B != 4 or A != 0"],
        &["A + 2 < B", "C + 2 < B", "A + 2 < C"],
        &["A % 3 < C % 5", "C % 3 < A % 5"],
    ] {
        assert!(!solutions(&written(&variables, texts)).is_empty(), "{texts:?}");
    }
}

#[test]
fn a_channel_and_an_exception_on_a_hundred_variables_are_within_the_limits() {
    let variables = r#"<array id="p" size="[100]"> 0..99 </array><array id="q" size="[100]"> 0..99 </array>
        <array id="x" size="[100]"> 0..200 </array>"#;
    for (constraint, pairs) in [
        ("<channel><list>p[]</list><list>q[]</list></channel>", 2 * 100 * 100 * 99),
        ("<allDifferent><list>x[]</list><except>0</except></allDifferent>", 4950 * 200),
    ] {
        let lowered = Lowered::of(&read(instance(variables, constraint), "a.xml").unwrap().problem).unwrap();
        assert_eq!(lowered.pairs.iter().map(|pairs| pairs.forbidden.len()).sum::<u64>(), pairs);
    }
}

#[test]
fn tables_with_a_key_stay_whole_where_their_connections_would_be_too_many() {
    for (tables, expected) in [(2, [0, 4, 0, 0, 0]), (40, [0, 0, 0, 0, 40])] {
        let table = "<extension><list>x[]</list><supports>(0,1,2)(1,2,0)</supports></extension>";
        let text = instance(r#"<array id="x" size="[3]"> 0..255 </array>"#, &table.repeat(tables));
        assert_eq!(forms(&Lowered::of(&read(text, "a.xml").unwrap().problem).unwrap()), expected);
    }
}

#[test]
fn a_group_shares_its_tables_pairs_in_both_directions() {
    let group = |args: &str| {
        format!(
            "<group><extension><list>%0 %1</list><supports>(0,1)(2,*)(*,5)(9,9)</supports></extension>{args}</group>"
        )
    };
    let variables =
        r#"<array id="x" size="[3]"> 0..2 5 </array><var id="y"> 0..2 </var><var id="z"> 0..2 5 </var>"#;
    let args =
        ["x[0] x[1]", "x[2] x[1]", "y z", "x[0] z", "z x[1]"].map(|args| format!("<args>{args}</args>"));
    let problem = read(instance(variables, &group(&args.concat())), "a.xml").unwrap().problem;
    assert!(!solutions(&problem).is_empty());
    let pairs = Lowered::of(&problem).unwrap().pairs;
    let first_alike =
        |at: usize| pairs.iter().position(|other| Arc::ptr_eq(&other.forbidden, &pairs[at].forbidden));
    assert_eq!([0, 1, 2, 3, 4].map(first_alike), [0, 1, 2, 0, 1].map(Some));

    // Tried pair by pair, these would take 200 million evaluations.
    let wide =
        instance(r#"<array id="x" size="[2]"> 0..999 </array>"#, &group(&"<args>x[]</args>".repeat(200)));
    assert_eq!(Lowered::of(&read(wide, "a.xml").unwrap().problem).unwrap().pairs.len(), 200);
}

#[test]
fn long_lists_of_values_mean_what_short_ones_do() {
    let falling = |len: i64| Domain::list((0..len).map(|at| Value::Int(40 - 2 * at)).collect());
    let variables = [("A", 20), ("B", 20), ("C", 18)].map(|(name, len)| (name.into(), falling(len)));
    let members = "[1, 2, 4, 8, 10, 14, 22, 38, 40, 99]";
    for texts in [
        [format!("A in {members}"), format!("B not in {members}")],
        [format!("(A in {members}) + (B not in {members}) + (C > 9) == 2"), "A != B".into()],
        [format!("A in {members} or B in {members} or C == 6"), "A != C".into()],
    ] {
        assert!(!solutions(&written(&variables, &texts.each_ref().map(String::as_str))).is_empty());
    }
}

/// Each of these takes minutes if a step is quadratic.
#[test]
fn long_constraints_and_long_domains_are_lowered_in_linear_time() {
    let lower = |variables: &str, constraints: &str| {
        Lowered::of(&read(instance(variables, constraints), "a.xml").unwrap().problem)
    };
    let many = r#"<array id="x" size="[100000]"> 0 1 </array>"#;
    let sum = lower(many, "<sum><list>x[]</list><condition>(eq,33333)</condition></sum>");
    assert_eq!(forms(&sum.unwrap()), [0, 0, 0, 2, 0]);
    assert_eq!(forms(&lower(many, "<intension>and(x[])</intension>").unwrap()), [0, 0, 0, 100_000, 0]);

    let gapped = r#"<array id="x" size="[3]"> 0..199998 600000 </array>"#;
    let evens = Vec::from_iter((0..100_000).map(|half| (2 * half).to_string())).join(" ");
    let count =
        format!("<count><list>x[]</list><values>{evens}</values><condition>(le,1)</condition></count>");
    assert_eq!(forms(&lower(gapped, &count).unwrap()), [0, 0, 0, 1, 0]);
    let differ = "<intension>ne(x[0],x[1])</intension>".repeat(50_000);
    assert_eq!(forms(&lower(gapped, &differ).unwrap()), [0, 0, 50_000, 0, 0]);
    let unary = "<intension>gt(x[0],1)</intension>".repeat(50_000);
    assert_eq!(lower(gapped, &unary).unwrap_err().limit, limits::EVALUATIONS);
}
