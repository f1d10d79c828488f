//! Compressed files, and files that come through a pipe and so have no telling name.

use genet_csp::formats::{self, Format, ReadOptions, is_packed, write};
use genet_csp::generate::queens;
use genet_csp::limits;

use crate::common::{read, solutions};
use crate::files::{BINARY_GRAPH, compressed};
use crate::samples::FILES;

const FORMULA: &[u8] = b"p cnf 2 1\n1 2 0\n";

#[test]
fn content_alone_tells_the_format_packed_or_not() {
    let texts = FILES.map(|(name, text, _)| (name, text.as_bytes()));
    for (name, plain) in texts.into_iter().chain([("a.col.b", BINARY_GRAPH)]) {
        let expected = read(plain, name).unwrap();
        let colours = (expected.format == Format::Col).then_some(3);
        assert!(!is_packed(plain) && compressed(plain).iter().all(|bytes| is_packed(bytes)));
        for bytes in compressed(plain).into_iter().chain([plain.to_vec()]) {
            for pipe in ["-", "stdin", "63", ""] {
                let loaded =
                    formats::read(&bytes, pipe, &ReadOptions { colours, ..ReadOptions::default() }).unwrap();
                assert_eq!(loaded.format, expected.format);
                assert_eq!(solutions(&loaded.problem), solutions(&expected.problem));
            }
        }
    }
    assert!(!is_packed(b"") && !is_packed(b"BZh = 1") && !is_packed(b"[problem]\n"));
}

#[test]
fn a_compressors_extension_is_skipped_when_reading_and_never_written_falsely() {
    for name in ["f.cnf.bz2", "f.CNF.ZST", "f.cnf.xz", "f.cnf.lzma"] {
        assert_eq!(Format::of_name(name), Some(Format::Cnf));
        assert!(write(&queens(4).unwrap(), name).unwrap_err().message.contains("extension"));
    }
}

#[test]
fn every_stream_of_a_file_is_read() {
    let [first, empty, second] = [&FORMULA[..12], b"", &FORMULA[12..]].map(compressed);
    // The lzma format, at 2, has one stream only.
    for method in [0, 1, 3, 4] {
        let loaded = read([&first[method][..], &empty[method], &second[method]].concat(), "-").unwrap();
        assert_eq!((solutions(&loaded.problem).len(), loaded.warnings), (3, vec![]));
    }
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
    let framed = [&skippable[..], &first[4], skippable, &second[4], skippable].concat();
    assert_eq!(solutions(&read(&framed, "-").unwrap().problem).len(), 3);
    assert!(read(&framed[..framed.len() - 1], "-").is_err());
}

#[test]
fn a_damaged_file_never_gives_another_problem() {
    let [gzip, xz, _, bzip2, zstd] = compressed(FORMULA);
    let expected = solutions(&read(FORMULA, "-").unwrap().problem);
    for packed in [gzip, xz, bzip2, zstd] {
        for bit in 0..8 * packed.len() {
            let mut bytes = packed.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(read(bytes, "a.cnf").ok().is_none_or(|loaded| solutions(&loaded.problem) == expected));
        }
    }
}

#[test]
fn a_zstd_frame_must_have_its_stated_size_and_a_bounded_window() {
    let frame = |header: [u8; 2]| [&b"\x28\xb5\x2f\xfd"[..], &header, b"\x81\0\0", FORMULA].concat();
    let (sized, window) = (|bytes| frame([0x20, bytes]), |log: u8| frame([0, (log - 10) << 3]));
    assert!(read(sized(16), "-").is_ok() && read(window(27), "-").is_ok());
    assert!(read(sized(17), "-").unwrap_err().message.contains("damaged"));
    assert!(read(window(28), "-").unwrap_err().message.contains("128 MiB"));
}

#[test]
fn bzip2_and_zstd_have_the_same_size_limit() {
    const MEBIBYTE: usize = 1 << 20;
    let [.., bzip2, zstd] = compressed(&vec![b' '; MEBIBYTE]);
    for blanks in [bzip2, zstd] {
        let error = read(blanks.repeat(limits::FILE_BYTES as usize / MEBIBYTE + 1), "-").unwrap_err();
        assert!(error.message.contains("256 MiB"), "{error:?}");
    }
}

#[test]
fn a_file_that_is_compressed_twice_says_so() {
    let [gzip, ..] = compressed(&compressed(FORMULA)[3]);
    assert!(read(gzip, "a.cnf.gz").unwrap_err().message.contains("twice, the first time with bzip2"));
}
