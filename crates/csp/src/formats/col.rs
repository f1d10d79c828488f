//! DIMACS graphs, as text (`.col`) or as a bit matrix (`.col.b`).

use std::ops::Range;

use super::scanner::Scanner;
use super::{ReadError, ReadOptions};
use crate::generate::{colouring, count};
use crate::text::{self, counted};
use crate::{Problem, limits};

const HEADER_HELP: &str = "a graph begins with a line like `p edge 11 20`: its vertices, then its edges";
const EDGE_HELP: &str = "an edge looks like `e 1 2`, and a comment begins with `c`";

struct Header {
    vertices: u32,
    edges: u64,
    edges_span: Range<usize>,
}

/// The edges as the file lists them, with vertices counted from 0, and counts of what is ignored.
#[derive(Default)]
struct GraphLines {
    edges: Vec<(u32, u32)>,
    edge_weights: usize,
    vertex_weights: usize,
    descriptors: usize,
}

pub(super) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Problem, ReadError> {
    let (preamble, matrix) = split_binary(bytes).map_or((bytes, None), |(text, matrix)| (text, Some(matrix)));
    let text = &text::decode(preamble);
    let mut scanner = Scanner::new(text, HEADER_HELP);
    if matrix.is_some() {
        scanner.skip_line();
    }
    let header = read_header(&mut scanner)?;
    let mut lines = read_lines(&mut scanner, &header)?;
    match matrix {
        Some(matrix) => lines.edges = read_matrix(matrix, header.vertices)?,
        None => check_edge_count(text, &header, lines.edges.len(), warnings)?,
    }
    let Some(colours) = options.colours else {
        let cure = "say how many, as in `--set problem.colours=5`";
        return Err(ReadError::new("a graph does not say how many colours to use", cure).of_option("colours"));
    };
    let colours = count("colours", colours, limits::DOMAIN)?;
    let loops = lines.edges.iter().filter(|(a, b)| a == b).count();
    let unused = [
        (loops, "self-loop"),
        (lines.vertex_weights, "vertex weight"),
        (lines.edge_weights, "edge weight"),
        (lines.descriptors, "geometry or parameter line"),
    ];
    for (ignored, noun) in unused.into_iter().filter(|&(ignored, _)| ignored > 0) {
        warnings.push(format!("ignored {}", counted(ignored, noun)));
    }
    Ok(colouring(header.vertices, lines.edges, colours))
}

fn read_header(scanner: &mut Scanner) -> Result<Header, ReadError> {
    match scanner.problem_line()?.as_str() {
        "edge" | "edges" | "col" => {}
        "band" => {
            return Err(scanner.error(
                "`p band` is a bandwidth colouring or multicolouring problem, which is not supported",
                "to colour the plain graph without its distances, change `band` to `edge`",
            ));
        }
        other => {
            return Err(scanner.error(format!("`p {}` is not a graph", text::excerpt(other)), HEADER_HELP));
        }
    }
    let vertices = scanner.number("the number of vertices")?;
    let vertices = scanner.within("variables", vertices, limits::VARIABLES)?;
    let edges = scanner.number("the number of edges")?;
    // Many files list or count each edge twice.
    scanner.within("constraints", edges / 2, limits::CONSTRAINTS)?;
    let edges_span = scanner.span();
    scanner.end_line()?;
    Ok(Header { vertices, edges, edges_span })
}

fn read_lines(scanner: &mut Scanner, header: &Header) -> Result<GraphLines, ReadError> {
    scanner.syntax_help = EDGE_HELP;
    let mut lines = GraphLines::default();
    let vertex =
        |scanner: &mut Scanner| scanner.number_in("a vertex", 1..=header.vertices.into()).map(|v| v - 1);
    while let Some(letter) = scanner.peek_past_percent_comments() {
        match letter.to_ascii_lowercase() {
            b'e' | b'n' if header.vertices == 0 => {
                scanner.word();
                return Err(scanner.error("the header says that the graph has no vertex", HEADER_HELP));
            }
            b'e' => {
                scanner.eat(letter);
                lines.edges.push((vertex(scanner)?, vertex(scanner)?));
                scanner.within("constraints", lines.edges.len() as u64 / 2, limits::CONSTRAINTS)?;
                if scanner.peek().is_some_and(|next| next.is_ascii_digit() || next == b'-') {
                    scanner.skip_real("a weight")?;
                    lines.edge_weights += 1;
                }
            }
            b'n' => {
                scanner.eat(letter);
                vertex(scanner)?;
                scanner.skip_real("a weight")?;
                lines.vertex_weights += 1;
            }
            // These lines only describe how the graph was generated.
            b'd' | b'v' | b'x' if scanner.peek_word().len() == 1 => {
                scanner.skip_line();
                lines.descriptors += 1;
            }
            _ => return Err(scanner.unexpected("an edge")),
        }
        scanner.end_line()?;
    }
    Ok(lines)
}

fn check_edge_count(
    text: &str,
    header: &Header,
    listed: usize,
    warnings: &mut Vec<String>,
) -> Result<(), ReadError> {
    let mismatch =
        format!("the header says {}, but the file lists {listed}", counted(header.edges as usize, "edge"));
    let listed = listed as u64;
    if listed * 2 == header.edges && listed > 0 {
        warnings.push(format!("{mismatch}: either it counts each edge twice, or the file is cut short"));
    } else if listed > header.edges {
        warnings.push(format!("{mismatch}: all are used"));
    } else if listed < header.edges {
        let cure =
            format!("if the file was cut short, fetch it again; if it is whole, put {listed} in the header");
        return Err(ReadError::new(mismatch, cure).at(text, header.edges_span.clone()));
    }
    Ok(())
}

/// A binary graph's first line is the length of the text that follows it, before the matrix.
pub(super) fn split_binary(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let first_line = bytes.iter().take(20).position(|&byte| byte == b'\n')?;
    let length: usize = str::from_utf8(&bytes[..first_line]).ok()?.trim().parse().ok()?;
    matches!(bytes.get(first_line + 1)?, b'c' | b'p')
        .then(|| bytes.split_at(length.saturating_add(first_line + 1).min(bytes.len())))
}

/// The matrix holds the lower triangle with its diagonal. Each row fills whole bytes, highest bit first.
fn read_matrix(mut matrix: &[u8], vertices: u32) -> Result<Vec<(u32, u32)>, ReadError> {
    let row_bytes = |row: u32| row as usize / 8 + 1;
    let expected: u64 = (0..vertices).map(|row| row_bytes(row) as u64).sum();
    if matrix.len() as u64 != expected {
        let message = format!("the graph's matrix needs {expected} bytes, but the file has {}", matrix.len());
        return Err(ReadError::new(
            message,
            "the file is cut short or was converted as text: fetch it again",
        ));
    }
    let set_bits = matrix.iter().map(|byte| u128::from(byte.count_ones())).sum();
    limits::within("constraints", set_bits, limits::CONSTRAINTS)?;
    let mut edges = Vec::new();
    for row in 0..vertices {
        let (bits, rest) = matrix.split_at(row_bytes(row));
        let joined = (0..=row).filter(|&column| bits[column as usize / 8] & 0x80 >> (column % 8) != 0);
        edges.extend(joined.map(|column| (column, row)));
        matrix = rest;
    }
    Ok(edges)
}
