use genet_csp::{Lowered, check};

use crate::common::{assert_means, instance, marked, read, solutions};

pub const FOUR: &str = r#"<array id="x" size="[4]"> 0..3 </array>"#;

type Meaning = fn(&[i64]) -> bool;

fn count(values: &[i64], wanted: i64) -> i64 {
    values.iter().filter(|&&value| value == wanted).count() as i64
}

/// Constraints on `FOUR`, and what they mean.
#[rustfmt::skip]
pub const CASES: &[(&str, Meaning)] = &[
    ("<extension><list>x[0..2]</list><supports>(0,*,1)(2,3,9)(1, 1,*)</supports></extension>",
        |x| x[0] == 0 && x[2] == 1 || x[0] == 1 && x[1] == 1),
    ("<extension><list>x[3] x[0]</list><conflicts>(0,1)<!-- x -->(2,2)</conflicts></extension>",
        |x| ![(0, 1), (2, 2)].contains(&(x[3], x[0]))),
    ("<extension><list>x[1]</list><supports>0 2..3</supports></extension>", |x| x[1] != 1),
    ("<intension>eq(dist(x[0],x[1]),mod(mul(x[2],3),2),min(x[3],1))</intension>",
        |x| (x[0] - x[1]).abs() == x[2] % 2 && x[2] % 2 == x[3].min(1)),
    ("<intension><function>lt(sub(sqr(x[0]),pow(2,x[1])),neg(max(x[2],abs(x[3]))))</function></intension>",
        |x| x[0] * x[0] - (1 << x[1]) < -x[2].max(x[3])),
    ("<intension>eq(div(sub(x[0],3),2),mod(sub(x[1],3),2))</intension>", |x| (x[0] - 3) / 2 == (x[1] - 3) % 2),
    ("<intension>imp(in(x[0],set(1,3)),xor(gt(x[1],1),ge(x[2],1),le(x[3],1)))</intension>",
        |x| x[0] % 2 == 0 || (x[1] > 1) ^ (x[2] >= 1) ^ (x[3] <= 1)),
    ("<intension>iff(notin(x[0],set(0)),not(and(ne(x[1],0),or(eq(x[2],0),eq(x[3],0)))))</intension>",
        |x| (x[0] == 0) == (x[1] != 0 && x[2] * x[3] == 0)),
    ("<intension>eq(if(lt(x[0],2),x[1],x[2]),add(x[3],1))</intension>", |x| x[1 + x[0] as usize / 2] == x[3] + 1),
    ("<intension>ne(x[0],x[1],x[2])</intension>", |x| x[0] != x[1] && x[1] != x[2] && x[0] != x[2]),
    ("<intension>ne(mul(x[0],2),x[1],add(x[2],1))</intension>",
        |x| 2 * x[0] != x[1] && x[1] != x[2] + 1 && 2 * x[0] != x[2] + 1),
    ("<intension>eq(ne(x[0],x[1],x[2]),x[3])</intension>",
        |x| i64::from(x[0] != x[1] && x[1] != x[2] && x[0] != x[2]) == x[3]),
    ("<intension>or(lt(x[0],x[1],x[2]),ge(x[0],x[1],x[2],x[3]))</intension>",
        |x| x[0] < x[1] && x[1] < x[2] || x.is_sorted_by(|a, b| a >= b)),
    ("<intension>or(gt(x[0],x[1],x[2]),le(x[0],x[1],x[2],x[3]))</intension>",
        |x| x[0] > x[1] && x[1] > x[2] || x.is_sorted()),
    ("<intension>iff(lt(x[0],2),lt(x[1],2),lt(x[2],2))</intension>", |x| x[0] / 2 == x[1] / 2 && x[1] / 2 == x[2] / 2),
    ("<allEqual><list>x[]</list><except>0 3</except></allEqual>", |x| !(x.contains(&1) && x.contains(&2))),
    ("<allEqual><list>add(x[0],1) add(x[1],2) mul(x[2],2)</list><except>2</except></allEqual>",
        |x| Vec::from_iter([x[0] + 1, x[1] + 2, x[2] * 2].into_iter().filter(|&v| v != 2)).is_sorted_by(|a, b| a == b)),
    ("<allDifferent><list>x[0..1]</list><list>x[2..3]</list><except>(0,0)(1,2)</except></allDifferent>",
        |x| x[..2] != x[2..] || x[..2] == [0, 0] || x[..2] == [1, 2]),
    ("<allDifferent><matrix>(x[0],x[1])(x[2],x[3])</matrix><except>0</except></allDifferent>",
        |x| [(0, 1), (2, 3), (0, 2), (1, 3)].iter().all(|&(a, b)| x[a] != x[b] || x[a] == 0)),
    ("<allDifferent>x[]</allDifferent>", |x| (0..4).all(|value| count(x, value) == 1)),
    ("<allDifferent>add(x[0],0) add(x[1],1) sub(x[2],1)</allDifferent>",
        |x| x[0] != x[1] + 1 && x[0] != x[2] - 1 && x[1] + 1 != x[2] - 1),
    ("<allDifferent>mul(x[0],2) dist(x[1],x[2])</allDifferent>", |x| x[0] * 2 != (x[1] - x[2]).abs()),
    ("<allDifferent><list>x[]</list><except>0</except></allDifferent>", |x| (1..4).all(|value| count(x, value) < 2)),
    ("<allDifferent><list>x[0..1]</list><list>x[2..3]</list></allDifferent>", |x| x[..2] != x[2..]),
    ("<allDifferent><matrix>(x[0],x[1])(x[2],x[3])</matrix></allDifferent>",
        |x| x[0] != x[1] && x[2] != x[3] && x[0] != x[2] && x[1] != x[3]),
    ("<allEqual>x[1..3]</allEqual>", |x| x[1] == x[2] && x[2] == x[3]),
    ("<ordered><list>x[]</list><operator>ge</operator></ordered>", |x| x.is_sorted_by(|a, b| a >= b)),
    ("<ordered><list>x[0..2]</list><lengths>1 0</lengths><operator>lt</operator></ordered>",
        |x| x[0] + 1 < x[1] && x[1] < x[2]),
    ("<sum><list>x[0..2]</list><coeffs>2x2 -1</coeffs><condition>(eq,x[3])</condition></sum>",
        |x| 2 * x[0] + 2 * x[1] - x[2] == x[3]),
    ("<sum><list>x[0..1]</list><coeffs>x[2..3]</coeffs><condition>(gt,5)</condition></sum>",
        |x| x[0] * x[2] + x[1] * x[3] > 5),
    ("<sum><list>x[]</list><condition>(in,3..5)</condition></sum>", |x| (3..=5).contains(&x.iter().sum::<i64>())),
    ("<sum><list>x[]</list><condition>(notin,{3,5})</condition></sum>", |x| ![3, 5].contains(&x.iter().sum::<i64>())),
    ("<count><list>x[0..2]</list><values>1 2</values><condition>(le,x[3])</condition></count>",
        |x| count(&x[..3], 1) + count(&x[..3], 2) <= x[3]),
    ("<count><list>x[0..2]</list><values>x[3]</values><condition>(eq,2)</condition></count>",
        |x| count(&x[..3], x[3]) == 2),
    ("<cardinality><list>x[]</list><values>0 1</values><occurs>1x2</occurs></cardinality>",
        |x| count(x, 0) == 1 && count(x, 1) == 1),
    (r#"<cardinality><list>x[]</list><values closed="true">0 1</values><occurs>1..2 0..4</occurs></cardinality>"#,
        |x| (1..=2).contains(&count(x, 0)) && count(x, 0) + count(x, 1) == 4),
    ("<cardinality><list>x[0..1]</list><values>0 1</values><occurs>x[2] x[3]</occurs></cardinality>",
        |x| count(&x[..2], 0) == x[2] && count(&x[..2], 1) == x[3]),
    (r#"<element><list startIndex="1">x[0..1]</list><index>x[2]</index><value>x[3]</value></element>"#,
        |x| (1..=2).contains(&x[2]) && x[x[2] as usize - 1] == x[3]),
    ("<element><list>3 1 2</list><index>x[0]</index><condition>(lt,x[1])</condition></element>",
        |x| [3, 1, 2, 9][x[0] as usize] < x[1]),
    ("<element><list>x[]</list><value>2</value></element>", |x| x.contains(&2)),
    ("<element><matrix>(1,2,3)(0,0,1)</matrix><index>x[0] x[1]</index><value>x[2]</value></element>",
        |x| x[0] < 2 && x[1] < 3 && [[1, 2, 3], [0, 0, 1]][x[0] as usize][x[1] as usize] == x[2]),
    ("<channel>x[]</channel>", |x| (0..4).all(|at| x[x[at] as usize] == at as i64)),
    (r#"<channel><list startIndex="1">x[0..1]</list><list>x[2..3]</list></channel>"#,
        |x| x == [0, 1, 1, 2] || x == [1, 0, 2, 1]),
    ("<channel><list>x[0]</list><list>x[1..3]</list></channel>", |x| x[0] < 3 && x[x[0] as usize + 1] == 0),
    ("<channel><list>x[0..2]</list><value>x[3]</value></channel>",
        |x| x[3] < 3 && count(&x[..3], 1) == 1 && x[x[3] as usize] == 1),
    ("<instantiation><list>x[0] x[2..3]</list><values>3 1x2</values></instantiation>",
        |x| x[0] == 3 && x[2..] == [1, 1]),
    ("<block><group><sum><list>%...</list><condition>(eq,%0)</condition></sum>\
      <args>2 x[0..1]</args><args>x[0] x[1..3]</args></group></block>",
        |x| x[0] + x[1] == 2 && x[1] + x[2] + x[3] == x[0]),
    ("<group><sum><list>%...</list><condition>(in,%0)</condition></sum>\
      <args>1..2 x[0..1]</args><args>{0,3,5} x[2..3]</args></group>",
        |x| (1..=2).contains(&(x[0] + x[1])) && [0, 3, 5].contains(&(x[2] + x[3]))),
    ("<group><count><list>%...</list><values>1</values><condition>(notin,%0)</condition></count>\
      <args>0..1 x[0..2]</args><args>{0,2} x[1..3]</args></group>",
        |x| count(&x[..3], 1) > 1 && count(&x[1..], 1) % 2 == 1),
    ("<group><cardinality><list>%0 %1 %2</list><values>0 1</values><occurs>%...</occurs></cardinality>\
      <args>x[0..2] 1..2 0..1</args><args>x[1..3] 0..1 1..3</args></group>",
        |x| (1..=2).contains(&count(&x[..3], 0)) && count(&x[..3], 1) < 2 && count(&x[1..], 0) < 2 && x[1..].contains(&1)),
    ("<intension>or(mul(eq(x[0],1),eq(x[1],1)),&#13;\nmin(gt(x[2],2),gt(x[3],2)))</intension>",
        |x| x[..2] == [1, 1] || x[2..] == [3, 3]),
    ("<slide><list>x[]</list><intension>le(%0,%1)</intension></slide>", |x| x.is_sorted()),
    (r#"<slide circular="true"><list offset="2" collect="3">x[]</list><intension>lt(%0,add(%1,%2))</intension></slide>"#,
        |x| x[0] < x[1] + x[2] && x[2] < x[3] + x[0]),
    ("<slide><list>x[0..1]</list><list>x[2..3]</list><intension>lt(%0,%1)</intension></slide>",
        |x| x[0] < x[2] && x[1] < x[3]),
];

const FLAGS: &str = r#"<array id="k" size="[3]"> 0 1 </array>"#;
const THREE: &str = r#"<array id="w" size="[3]"> 0..2 </array>"#;
const DRINKS: &str = r#"<array id="w" size="[2]" type="symbolic"> tea iced-tea juice </array>"#;

/// Variables, constraints, and the number of solutions.
pub const COUNTED: &[(&str, &str, usize)] = &[
    (FLAGS, "<clause> k[0] not(k[1]) k[2] </clause>", 7),
    (FLAGS, "<clause><list> not(k[0]) not(k[1]) </list></clause>", 6),
    (FLAGS, "<group><clause> %0 %1 </clause><args> k[0] k[1] </args><args> k[1] k[2] </args></group>", 5),
    (THREE, "<intension> ne(w[0],w[1],w[2]) </intension>", 6),
    (THREE, "<allEqual><list> w[] </list><except> 2 </except></allEqual>", 15),
    (DRINKS, "<allDifferent> w[] </allDifferent>", 6),
    (DRINKS, "<intension> ne(w[0],iced-tea) </intension><intension> ne(w[0],w[1]) </intension>", 4),
    (
        r#"<array id="w" size="[2]" type="symbolic"> café _a a+b a:b a/b </array>"#,
        "<extension><list> w[] </list><supports> (café,*)(a+b,a/b) </supports></extension>",
        6,
    ),
];

pub const DECLARATIONS: &str = r#"
    <var id="a" type="symbolic" note="a remark"> red blue </var> <var id="b" as="a"/>
    <array id="y" size="[2][2]"> <domain for="y[0][]"> 1 3..4 </domain> <domain for="y[1][1]"> -1 </domain> </array>
    <array id="z" size="[2]"> <domain for="z[1]"> 7 </domain> <domain for="others"> 0 1 </domain> </array>"#;

#[test]
fn constraints_mean_what_the_format_says() {
    for &(constraint, meaning) in CASES {
        assert_means(
            &read(instance(FOUR, constraint), "a.xml").expect(constraint).problem,
            meaning,
            constraint,
        );
    }
}

#[test]
fn variables_keep_their_names_and_domains() {
    let constraints = r#"<intension id="c1">eq(a,blue)</intension>
        <extension><list>a b</list><supports>(blue,red)</supports></extension>
        <ordered><list>y[][] </list><operator>gt</operator></ordered>"#;
    let problem = read(instance(DECLARATIONS, constraints), "a.xml").unwrap().problem;
    let declared =
        problem.variables().map(|var| format!("{}:{}", problem.name(var), problem.domain(var).len()));
    assert_eq!(Vec::from_iter(declared).join(" "), "a:2 b:2 y[0][0]:3 y[0][1]:3 y[1][1]:1 z[0]:2 z[1]:1");
    assert_eq!((solutions(&problem).len(), check::describe(&problem, 0).as_str()), (6, "c1"));
}

#[test]
fn what_has_a_binary_form_becomes_connections() {
    for constraint in [
        "<allDifferent><list>x[]</list><except>0</except></allDifferent>",
        "<allEqual>x[]</allEqual>",
        "<allEqual><list>x[]</list><except>0</except></allEqual>",
        "<intension>ne(x[0],x[1],mul(x[2],2))</intension>",
        "<ordered><list>x[]</list><operator>le</operator></ordered>",
        "<element><list>x[0..2]</list><index>x[3]</index><value>1</value></element>",
        "<channel>x[]</channel>",
    ] {
        assert!(
            Lowered::of(&read(instance(FOUR, constraint), "a.xml").unwrap().problem).unwrap().is_binary()
        );
    }
}

#[test]
fn whatever_is_not_honoured_is_refused_by_name() {
    let on_four = |constraint| instance(FOUR, constraint);
    for (text, place) in [
        (on_four("<stretch>x[]</stretch>"), (3, "stretch")),
        (on_four("<!--\n\n--><block><grammar/></block>"), (5, "grammar")),
        (on_four(r#"<allDifferent reifiedBy="b">x[]</allDifferent>"#), (3, r#"reifiedBy="b""#)),
        (
            on_four(r#"<group type="soft"><allEqual>%...</allEqual><args>x[]</args></group>"#),
            (3, r#"type="soft""#),
        ),
        (on_four(r#"<allEqual><list startIndex="1">x[]</list></allEqual>"#), (3, r#"startIndex="1""#)),
        (on_four("<clause>x[0] x[1]</clause>"), (3, "x[0]")),
        (on_four("<intension>imp(lt(x[0],1),lt(x[1],1),lt(x[2],1))</intension>"), (3, "imp")),
        (on_four("<slide><list>x[]</list><allEqual>%...</allEqual></slide>"), (3, "%...")),
        (on_four("<slide><list>x[]</list><allEqual>%0 %1 %...</allEqual></slide>"), (3, "%...")),
        (on_four("<allEqual>%...</allEqual>"), (3, "%...")),
        (on_four("<group><allEqual>%...</allEqual><args>x[0]\n%...</args></group>"), (4, "%...")),
        (
            on_four("<group><allDifferent><matrix>%...</matrix></allDifferent><args>x[]</args></group>"),
            (3, "%..."),
        ),
        (instance(r#"<var id="x" type="symbolic">a 12</var>"#, ""), (2, "12")),
        (instance(r#"<var id="x" type="symbolic">a *</var>"#, ""), (2, "*")),
        (instance(r#"<var id="x" type="symbolic">a R&amp;D</var>"#, ""), (2, "R&amp;D")),
        (on_four("<channel><list>x[]</list><list>x[]</list><list>x[]</list></channel>"), (3, "list")),
        (on_four("<allEqual><list>x[]</list> x[0] </allEqual>"), (3, "x[0]")),
        (
            on_four(r#"<element><list>x[]</list><index rank="middle">1</index><value>1</value></element>"#),
            (3, r#"rank="middle""#),
        ),
        (on_four("<intension>eq(sqrt(x[0]),1)</intension>"), (3, "sqrt")),
        (on_four("<intension>eq(x[4],1)</intension>"), (3, "x[4]")),
        (on_four("<intension>eq(y,1)</intension>"), (3, "y")),
        (on_four("<intension>eq(x[0],1) eq(x[1],1)</intension>"), (3, "eq")),
        (on_four("<intension>add(x[0],1)</intension>"), (3, "add(x[0],1)")),
        (on_four("<extension><list>x[0..1]</list><supports>(1,2,3)</supports></extension>"), (3, "(1,2,3)")),
        (on_four("<group><intension>ne(%0,%1)</intension>\n<args>x[]</args></group>"), (4, "args")),
        (
            on_four("<sum><list>x[]</list><coeffs>1</coeffs><condition>(eq,1)</condition></sum>"),
            (3, "coeffs"),
        ),
        (on_four("<group><intension>ne(%0,%1)</intension><args>x[0] 1..2</args></group>"), (3, "%1")),
        (on_four("<group><intension>in(%0,%1)</intension><args>x[0] 1</args></group>"), (3, "%1")),
        (on_four("<sum></list>"), (3, "<")),
        (
            on_four("").replace("</instance>", "<objectives/></instance>").replace("\"CSP", "\"COP"),
            (4, "objectives"),
        ),
        (on_four("").replace("\"CSP", "\"WCSP"), (1, r#"type="WCSP""#)),
        (instance(r#"<var id="x" type="real">1</var>"#, ""), (2, r#"type="real""#)),
        (instance(r#"<var id="x">0..+infinity</var>"#, ""), (2, "0..+infinity")),
        (instance(r#"<var id="x">1 0..2</var>"#, ""), (2, "var")),
        (instance(&FOUR.repeat(2), ""), (2, "array")),
    ] {
        let error = read(&text, "a.xml").expect_err(&text);
        assert_eq!(marked(&error), place, "{error:?}");
    }
}

#[test]
fn clauses_exceptions_and_symbols_have_their_solutions() {
    for &(variables, constraints, count) in COUNTED {
        let problem = read(instance(variables, constraints), "a.xml").expect(constraints).problem;
        assert_eq!(solutions(&problem).len(), count, "{constraints}");
    }
}

#[test]
fn a_symbol_may_start_as_a_number_does() {
    let constraints = "<extension><list>t[0]</list><conflicts>9am</conflicts></extension>\
        <extension><list>t[]</list><conflicts>(1.5h,-x)</conflicts></extension><intension>ne(t[1],9am)</intension>";
    let text = instance(r#"<array id="t" size="[2]" type="symbolic"> 9am 1.5h -x </array>"#, constraints);
    assert_eq!(solutions(&read(text, "a.xml").unwrap().problem), [[1, 1], [2, 1], [2, 2]]);
}

/// `h[1]` has no domain, and nor has `m[0][1]`.
const HOLES: &str = r#"<array id="h" size="[3]"><domain for="h[0] h[2]"> 0 1 </domain></array><array id="x" size="[2]"> 0 1 </array><array id="m" size="[2][2]"><domain for="m[0][0] m[1][]"> 0 </domain></array>"#;

#[test]
fn a_cell_with_no_domain_is_refused_where_positions_matter() {
    for constraint in [
        "<element><list>h[]</list><index>x[0]</index><value>1</value></element>",
        "<element><matrix>(1,0)(0,1)</matrix><index>h[]</index><value>1</value></element>",
        "<element><matrix>(h[])(x[])</matrix><index>x[]</index><value>1</value></element>",
        "<channel>h[]</channel>",
        "<channel><list>x[]</list><list>h[]</list></channel>",
        "<channel><list>h[]</list><value>x[0]</value></channel>",
        "<extension><list>h[]</list><supports>(0,1)</supports></extension>",
        "<instantiation><list>h[]</list><values>0 1</values></instantiation>",
        "<sum><list>h[]</list><coeffs>1 2</coeffs><condition>(eq,1)</condition></sum>",
        "<sum><list>x[]</list><coeffs>h[]</coeffs><condition>(eq,1)</condition></sum>",
        "<ordered><list>h[]</list><lengths>1</lengths><operator>le</operator></ordered>",
        "<cardinality><list>x[]</list><values>h[]</values><occurs>1 1</occurs></cardinality>",
        "<cardinality><list>x[]</list><values>0 1</values><occurs>h[]</occurs></cardinality>",
        "<allDifferent><list>x[]</list><list>h[]</list></allDifferent>",
        "<slide><list>h[]</list><intension>lt(%0,%1)</intension></slide>",
        "<group><intension>lt(%0,%1)</intension><args>h[]</args></group>",
        "<group><allEqual>%1 %...</allEqual><args>h[] x[]</args></group>",
        "<group><channel>%...</channel><args>h[]</args></group>",
    ] {
        let error = read(instance(HOLES, constraint), "a.xml").expect_err(constraint);
        assert_eq!(marked(&error), (3, "h[]"), "{constraint}");
        assert!(error.message.contains("`h[1]`, which has no domain"), "{error}");
    }
    let error =
        read(instance(HOLES, "<allDifferent><matrix>m[][]</matrix></allDifferent>"), "a.xml").unwrap_err();
    assert!(error.message.contains("`m[0][1]`, which has no domain"), "{error}");
}

#[test]
fn a_cell_with_no_domain_is_skipped_where_positions_do_not_matter() {
    for constraint in [
        "<allDifferent>h[]</allDifferent>",
        "<sum><list>h[]</list><condition>(eq,1)</condition></sum>",
        "<sum><list>add(h[])</list><coeffs>2</coeffs><condition>(eq,2)</condition></sum>",
        "<element><list>h[]</list><value>1</value></element><element><list>h[]</list><value>0</value></element>",
        "<group><sum><list>%...</list><condition>(eq,%0)</condition></sum><args>1 h[]</args></group>",
    ] {
        let problem = read(instance(HOLES, constraint), "a.xml").expect(constraint).problem;
        assert_means(&problem, |h| h[0] != h[1], constraint);
    }
}

#[test]
fn xcsp_2_is_named_and_can_be_rewritten_as_the_manual_says() {
    let old = r#"<instance>
        <presentation name="two" format="XCSP 2.1"/>
        <domains nbDomains="1"><domain name="D" nbValues="3">1..3</domain></domains>
        <variables nbVariables="2"><variable name="A" domain="D"/><variable name="B" domain="D"/></variables>
        <relations nbRelations="1">
            <relation name="R" arity="2" nbTuples="2" semantics="conflicts">1 2|2 3</relation>
        </relations>
        <predicates nbPredicates="1"><predicate name="P">
            <parameters>int X int Y</parameters><expression><functional>lt(X,Y)</functional></expression>
        </predicate></predicates>
        <constraints nbConstraints="2">
            <constraint name="C0" arity="2" scope="A B" reference="R"/>
            <constraint name="C1" arity="2" scope="A B" reference="P"><parameters>A B</parameters></constraint>
        </constraints></instance>"#;
    for name in ["a.xml", "a.xcsp", "a"] {
        let error = read(old, name).unwrap_err();
        assert_eq!(marked(&error), (2, "presentation"));
        assert!(error.message.contains("XCSP 2") && error.cure.contains("<extension>"), "{error:?}");
    }
    let new = instance(
        r#"<var id="A"> 1..3 </var><var id="B"> 1..3 </var>"#,
        "<extension><list> A B </list><conflicts> (1,2)(2,3) </conflicts></extension><intension> lt(A,B) </intension>",
    );
    assert_eq!(solutions(&read(new, "a.xml").unwrap().problem), [[0, 2]]);
}
