//! A format that is not read is named, with a cure.

use genet_csp::formats::is_packed;

use crate::common::read;
use crate::files::compressed;

/// One member, with only the header fields that matter here.
fn tar(magic: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; 2048];
    for (at, field) in [(0, &b"c.cnf"[..]), (257, magic), (512, b"c\np cnf 1 1\n1 0\n")] {
        bytes[at..at + field.len()].copy_from_slice(field);
    }
    bytes
}

#[test]
fn content_names_the_format_under_any_name_and_any_compression() {
    let (posix, gnu) = (tar(b"ustar\x0000"), tar(b"ustar  \0"));
    for (plain, format, cure) in [
        (&b"% model\nvar 1..3: x;\nsolve satisfy;\n"[..], "FlatZinc", "PyCSP3"),
        (b"array [1..2] of int: a = [1,-1];\n", "FlatZinc", "PyCSP3"),
        (b"predicate p(var int: x);\r\n", "FlatZinc", "PyCSP3"),
        (b"* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1 ;\n", "OPB", "minisat+"),
        (b"* no header\nmin: -1 x1 ;\n", "OPB", "minisat+"),
        (b"1 ~x1 1 x2 = 1;\n", "OPB", "minisat+"),
        (b"queens 2 2 1 5\n2 2\n2 0 1 0 1\n0 0 5\n", "wcsp", "`cost`"),
        (b"celar 3 2 0 5\n2 2 2\n", "wcsp", "`cost`"),
        (&posix, "tar archive", "tar -xf"),
        (&gnu, "tar archive", "tar -xf"),
        (b"PK\x03\x04\x14\0", "zip archive", "unzip"),
        (b"\x1f\x9d\x90p", "compress", "gzip -d"),
    ] {
        for bytes in compressed(plain).into_iter().chain([plain.to_vec()]) {
            for name in ["-", "a.cnf", "a.col", "a.xml"] {
                let error = read(&bytes, name).expect_err(format);
                assert!(error.message.contains(format) && error.cure.contains(cure), "{name}: {error:?}");
            }
        }
    }
    assert!(is_packed(&posix[..512]) && is_packed(b"PK\x03\x04"));
}

#[test]
fn the_extension_names_the_format_where_the_content_does_not() {
    for (name, format) in [
        ("a.fzn", "FlatZinc"),
        ("a.mzn", "MiniZinc"),
        ("a.OPB.bz2", "OPB"),
        ("a.wcsp.xz", "wcsp"),
        ("a.tar.gz", "tar"),
        ("a.tgz", "tar"),
    ] {
        for text in ["something else\n", "3 1 0\n"] {
            assert!(read(text, name).unwrap_err().message.contains(format), "{name}");
        }
    }
}

#[test]
fn a_format_that_is_read_is_not_taken_for_another() {
    assert!(read("p cnf 1 1\n1 0\n", "converted.opb").is_ok());
    assert!(read("p cnf 1 1\nx 0\n", "converted.opb").unwrap_err().message.contains("a literal"));
    assert!(read(format!("c{}mustard\np cnf 1 1\n1 0\n", " ".repeat(255)), "a.cnf").is_ok());
    for headless in ["1 2 3 4 0\n-1 0\n", "c 2 3 4 5\n-1 0\n"] {
        assert!(read(headless, "a.cnf").unwrap_err().message.contains("`p` line"));
    }
}
