//! Each input here would take minutes or gigabytes if it were not refused at once.

use genet_csp::expression::{Names, parse};
use genet_csp::{Domain, Lowered, limits};

use crate::common::{instance, read, solutions, written};
use crate::expressions::numbers;
use crate::files::compressed;
use crate::xcsp3::FOUR;

#[test]
fn a_small_file_that_claims_much_is_refused() {
    let million =
        |constraints: &str| instance(r#"<array id="x" size="[1000000]"> 0..9 </array>"#, constraints);
    for (name, text) in [
        ("a.col", "p edge 4000000000 1\ne 1 2\n".into()),
        ("a.col", "p edge 4 4000000000\ne 1 2\n".into()),
        ("a.cnf", "p cnf 4000000000 1\n1 0\n".into()),
        ("a.cnf", "p cnf 1 1\n-4000000000 0\n".into()),
        ("a.csp", "0 4000000000: (0 0)\n".into()),
        ("a.csp", "0 1: (0 2000000000)\n".into()),
        ("a.csp", "0 1: (0 9000000)\n".into()),
        ("a.txt", "4000000000 1 1\n1\n2\n0 4000000000 1\n".into()),
        ("a.txt", "1000000 1 1\n1\n500000\n0 1000000 1\n".into()),
        ("a.xml", instance(r#"<var id="x"> 0..2000000000 </var>"#, "")),
        ("a.xml", instance(r#"<var id="x"> -5 0..2000000000 </var>"#, "")),
        (
            "a.xml",
            instance(r#"<var id="x"> 0..9999998 20000000 </var><var id="y"> 0..2000000000 </var>"#, ""),
        ),
        ("a.xml", instance(&r#"<var id="x"> 0..9999998 20000000 </var>"#.repeat(4), "")),
        ("a.xml", instance(r#"<array id="x" size="[65536][65536]"> 0 </array>"#, "")),
        ("a.xml", instance(r#"<array id="x" size="[1000000]"> 0..1000000 </array>"#, "")),
        ("a.xml", million(&"<allDifferent>x[]</allDifferent>".repeat(100))),
        ("a.xml", million(r#"<slide><list collect="1000">x[]</list><allEqual>%...</allEqual></slide>"#)),
        ("a.xml", million("<channel>x[0..9999]</channel>")),
        ("a.xml", million("<allDifferent><list>x[0..9999]</list><except>0</except></allDifferent>")),
        ("a.xml", instance(FOUR, "<allEqual>1x4000000000</allEqual>")),
        (
            "a.xml",
            instance(FOUR, "<extension><list>x[0]</list><supports>0..2000000000</supports></extension>"),
        ),
        ("a.xml", instance(FOUR, &("<block>".repeat(100_000) + &"</block>".repeat(100_000)))),
        ("a.xml", instance(FOUR, &format!("<intension>{}</intension>", "not(".repeat(100_000)))),
        ("a.xml", instance(FOUR, &format!("<intension>{}</intension>", "in(1,{".repeat(100_000)))),
    ] {
        let error = read(&text, name).expect_err(&text);
        assert!(error.message.contains("limit") || error.message.contains("out of range"), "{error:?}");
    }
    assert!(Domain::range(0, 2_000_000_000).is_err() && Domain::range(i64::MIN, i64::MAX).is_err());
}

#[test]
fn entities_are_never_expanded() {
    let text =
        format!("<!DOCTYPE instance [<!ENTITY a \"x[]\">]>{}", instance(FOUR, "<allEqual>&a;</allEqual>"));
    assert!(read(text, "a.xml").unwrap_err().message.contains("document type"));
}

#[test]
fn a_compression_bomb_is_refused() {
    const MEBIBYTE: usize = 1 << 20;
    let [gzip, ..] = compressed(&vec![b' '; MEBIBYTE]);
    let error = read(gzip.repeat(limits::FILE_BYTES as usize / MEBIBYTE + 1), "a.cnf.gz").unwrap_err();
    assert!(error.message.contains("limit"), "{error:?}");
    let [ending, ..] = compressed(b"p cnf 1 1\n1 0\n");
    assert_eq!(read([gzip.repeat(9), ending].concat(), "a.cnf.gz").unwrap().problem.constraints().len(), 1);
}

#[test]
fn expressions_nest_up_to_the_limit_and_no_further() {
    let bracketed = |depth| format!("{}A == 1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(solutions(&written(&numbers(), &[&bracketed(limits::NESTING)])).len(), 49);
    let deep = ["(", "-", "not ", "abs(", "A ** ", "A / ", "A > 0 -> ", "A in ["]
        .map(|step| step.repeat(100_000) + "A");
    for text in deep.into_iter().chain([bracketed(limits::NESTING + 1)]) {
        assert!(parse(&text, &Names::new(&numbers())).unwrap_err().message.contains("limit"));
    }
}

#[test]
fn a_huge_matrix_of_pairs_is_never_filled() {
    let wide = ["A", "B"].map(|name| (name.into(), Domain::Range { first: 0, len: 1_000_000 }));
    assert!(!Lowered::of(&written(&wide, &["A < B"])).unwrap().is_binary());
    assert_eq!(Lowered::of(&written(&wide, &["A != B"])).unwrap().differents.len(), 1);
}
