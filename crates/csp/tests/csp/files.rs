use std::io::Write;

use genet_csp::formats::{self, Format, Loaded, ReadOptions};
use genet_csp::{Var, check};
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};

use crate::common::{marked, read, solutions};
use crate::samples::FILES;

/// Compresses the bytes with gzip, xz, lzma, bzip2 and zstd.
pub fn compressed(bytes: &[u8]) -> [Vec<u8>; 5] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut xz = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).expect("in memory");
    let mut lzma =
        LzmaWriter::new_use_header(Vec::new(), &LzmaOptions::with_preset(0), None).expect("in memory");
    gzip.write_all(bytes).and(xz.write_all(bytes)).and(lzma.write_all(bytes)).expect("in memory");
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(bytes).expect("in memory");
    let zstd = ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest);
    [gzip.finish(), xz.finish(), lzma.finish(), bzip2.finish(), Ok(zstd)]
        .map(|packed| packed.expect("in memory"))
}

/// A triangle and a lone vertex.
pub const BINARY_GRAPH: &[u8] = b"11\np edge 4 3\n\x00\x80\xc0\x00";

#[test]
fn files_as_people_save_them_give_the_same_problem() {
    for (name, text, count) in FILES {
        let expected = solutions(&read(text, name).unwrap().problem);
        assert_eq!(expected.len(), count, "{name}");
        let texts = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n  "),
            text.replace(' ', "\t").replace("<?xml\t", "<?xml "),
            text.trim_end().into(),
            format!("\u{feff}{text}"),
            format!("\n{text}"),
            text.replace("> ", ">\u{a0}").replace("1 ", "1\u{a0}"),
        ];
        let latin = text.chars().map(|letter| letter as u8).collect();
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in
            texts.map(String::into_bytes).into_iter().chain([latin, wide]).chain(compressed(text.as_bytes()))
        {
            let loaded =
                read(&bytes, &name.to_uppercase()).unwrap_or_else(|error| panic!("{error}: {bytes:?}"));
            assert_eq!((solutions(&loaded.problem), loaded.warnings), (expected.clone(), vec![]));
        }
    }
}

#[test]
fn the_content_tells_the_format_where_the_name_does_not() {
    let formats = [Format::Col, Format::Csp, Format::Cnf, Format::Carseq, Format::Xcsp3];
    for ((_, text, _), format) in FILES.into_iter().zip(formats) {
        let options = ReadOptions { colours: (format == Format::Col).then_some(3), ..ReadOptions::default() };
        assert_eq!(formats::read(text.as_bytes(), "download", &options).unwrap().format, format);
    }
    assert_eq!(Format::of_name("My Graph.COL.B.xz"), Some(Format::Col));
    assert!(read("hello", "download").unwrap_err().cure.contains("problem.format"));
    assert!(read(FILES[2].1, "wrong.csp").unwrap_err().cure.contains("looks like `cnf`"));
    let forced = ReadOptions { format: Some(Format::Cnf), ..ReadOptions::default() };
    assert_eq!(formats::read(FILES[2].1.as_bytes(), "wrong.csp", &forced).unwrap().format, Format::Cnf);
}

#[test]
fn options_apply_or_are_refused() {
    let with = |file: usize, colours, variables, domain| {
        formats::read(
            FILES[file].1.as_bytes(),
            FILES[file].0,
            &ReadOptions { format: None, colours, variables, domain },
        )
    };
    let larger = with(1, None, Some(5), Some(4)).unwrap().problem;
    assert_eq!((larger.variable_count(), larger.domain(Var(4)).len()), (5, 4));
    assert_eq!(with(0, Some(7), None, None).unwrap().problem.domain(Var(0)).len(), 7);
    for (refused, key) in [
        (with(0, None, None, None), "colours"),
        (with(0, Some(0), None, None), "colours"),
        (with(0, Some(3), Some(9), None), "variables"),
        (with(1, None, Some(2), None), "variables"),
        (with(1, None, None, Some(2)), "domain"),
        (with(2, Some(3), None, None), "colours"),
        (with(4, None, None, Some(3)), "domain"),
    ] {
        assert_eq!(refused.unwrap_err().option, Some(key));
    }
}

#[test]
fn untidy_files_are_read_with_a_warning_where_one_is_due() {
    for (name, text, count, warning) in [
        ("a.col", "p col 2 2\ne 1 2\ne 2 1\n", 6, ""),
        ("a.col", "p edge 2 2\ne 1 2\ne 2 2\n", 6, "1 self-loop"),
        ("a.col", "p edge 2 1\nn 1 5\ne 1 2\n", 6, "1 vertex weight"),
        ("a.col", "p edge 2 1\ne 1 2 5\n", 6, "1 edge weight"),
        ("a.col", "p edge 2 2\ne 1 2 0.5\ne 2 1 -3\n", 6, "2 edge weights"),
        ("a.col", "p edge 2 1\nd 2 L2\nv 0.1 0.7\nx MAXLENGTH 1\ne 1 2\n", 6, "3 geometry or parameter"),
        ("a.cnf", "p cnf 0 1\n0\n", 0, ""),
        ("a.col", "p edge 2 2\ne 1 2\n", 6, "counts each edge twice"),
        ("a.col", "p edge 3 1\ne 1 2\ne 2 3\n", 12, "all are used"),
        ("a.csp", "0 1: (0 0)\n1 0: (0,1)\n0 1:\n", 2, ""),
        ("a.csp", "0 1: (0 0) (0 1)\n0 1: (0 0) (0 1)\n0 1: (1 1)", 1, "cut short"),
        ("a.cnf", "p cnf 3 2\n1\nc inside\n2\n0 -1 0 c after\n%\n0\n", 2, ""),
        ("a.cnf", "p cnf 1 2\n1 0\n0\n", 0, ""),
        ("a.cnf", "p cnf 1 1\n1 2 0\n", 3, "the clauses use 2"),
        ("a.cnf", "p cnf 2 1\n1 0\n2 0\n", 1, "all are used"),
        ("a.cnf", "p cnf 2 3\n1 0\n", 2, "cut short"),
        ("a.cnf", "p cnf 2 1\n1 2", 3, "does not end with 0"),
        ("a.txt", "3 1 2\n1\n5\n1 1 1\n2 2 0\n", 3, ""),
    ] {
        let loaded = read(text, name).expect(text);
        assert_eq!(solutions(&loaded.problem).len(), count, "{text}");
        assert!(
            loaded.warnings.concat().contains(warning) && loaded.warnings.len() == warning.len().min(1),
            "{loaded:?}"
        );
    }
}

#[test]
fn a_problem_with_no_variable_or_no_constraint_is_satisfiable() {
    for (name, text, variables, count) in [
        ("a.cnf", "p cnf 0 0\n", 0, 1),
        ("a.cnf", "p cnf 2 0\n", 2, 4),
        ("a.col", "p edge 0 0\n", 0, 1),
        ("a.col", "p edge 2 0\n", 2, 9),
        ("a.col.b", "11\np edge 0 0\n", 0, 1),
        ("a.txt", "0 1 1\n1\n2\n0 0 1\n", 0, 1),
        ("a.txt", "3 0 2\n\n\n0 1\n1 2\n", 3, 3),
    ] {
        let Loaded { problem, warnings, .. } = read(text, name).expect(text);
        assert_eq!((problem.variable_count(), solutions(&problem).len()), (variables, count), "{text}");
        assert_eq!(warnings, [""; 0]);
        if variables == 0 {
            assert!(formats::write(&problem, "a.xml").unwrap_err().cure.contains(".cnf"));
            assert!(formats::write(&problem, "a.cnf").unwrap().bytes.ends_with(b"p cnf 0 0\n"));
        }
    }
}

#[test]
fn a_broken_file_is_refused_at_its_line() {
    for (name, text, place, told) in [
        ("a.col", "c\r\np band 2 1\r\n", (2, "band"), "bandwidth"),
        ("a.col", "e 1 2\n", (1, "e"), "`p` line"),
        ("a.col", "p edge 2 1\ne 0 1\n", (2, "0"), "from 1 to 2"),
        ("a.col", "p edge 2 1\ne 1 2.5\n", (2, "2.5"), "a vertex"),
        ("a.col", "p edge 2 1\ne 1 2 3 4\n", (2, "4"), "end of the line"),
        ("a.col", "p edge 2 1\np edge 2 1\n", (2, "p"), "an edge"),
        ("a.col", "p edge 0 1\ne 1 2\n", (2, "e"), "no vertex"),
        ("a.col", "p edge 3 3\ne 1 2\n", (1, "3"), "cut short"),
        ("a.csp", "0 1: (0 0)\n1 1: (0 0)\n", (2, "1"), "itself"),
        ("a.csp", "0 1: (0 -1)\n", (1, "-1)"), "a second value"),
        ("a.csp", "0 1: (0 0) (1", (1, ""), "cut short"),
        ("a.col", "p edge 2 1\nvertex 1\n", (2, "vertex"), "an edge"),
        ("a.cnf", "1 2 0\n-1 0\n", (1, "1"), "p cnf 20 91"),
        ("a.cnf", "p dnf 1 1\n", (1, "dnf"), "not supported"),
        ("a.cnf", "p cnf 2 1\n1-2 0\n", (2, "1-2"), "a literal"),
        ("a.cnf", "p cnf 2 3\n1 0\n-2", (3, "-2"), "cut short"),
        ("a.cnf", "p cnf 2 2\n1 0\n%\n2 0\n", (4, "2"), "after `%`"),
        ("a.txt", "4 1 2\n1\n2\n0 2 1\n", (4, ""), "cut short"),
        ("a.txt", "4 1 2\n1\n2\n0 2 1\n1 1 0\n", (1, "4"), "add up to 3"),
        ("a.txt", "4 1 2\n1\n2\n0 2 1\n0 2 0\n", (5, "0"), "next class"),
    ] {
        let error = read(text, name).expect_err(text);
        assert_eq!(marked(&error), place, "{error:?}");
        assert!(format!("{} {}", error.message, error.cure).contains(told), "{error:?}");
    }
}

#[test]
fn a_binary_graph_is_the_same_graph() {
    let problem = read(BINARY_GRAPH, "a.col.b").unwrap().problem;
    assert_eq!(solutions(&problem), solutions(&read(FILES[0].1, "a.col").unwrap().problem));
}

#[test]
fn a_file_with_a_header_is_never_cut_short_in_silence() {
    let plain = [0, 2, 3, 4].map(|file| (FILES[file].0, FILES[file].1.trim_end().as_bytes().to_vec()));
    let packed = compressed(FILES[1].1.as_bytes()).map(|bytes| ("a.csp", bytes));
    for (name, bytes) in plain.into_iter().chain(packed).chain([("a.col.b", BINARY_GRAPH.to_vec())]) {
        for length in 0..bytes.len() {
            let is_silent = read(&bytes[..length], name).is_ok_and(|loaded| loaded.warnings.is_empty());
            assert!(!is_silent, "{name} at {length}");
        }
    }
}

#[test]
fn car_sequencing_names_what_a_sequence_violates() {
    let problem = read(FILES[3].1, "a.txt").unwrap().problem;
    let violated: Vec<_> = check::violated(&problem, &[0, 0, 1, 0])
        .into_iter()
        .map(|at| check::describe(&problem, at))
        .collect();
    assert_eq!(
        violated,
        ["option 1 at most 1 in slots 1 to 2", "demand of 2 for class 0", "demand of 2 for class 1"]
    );
}
