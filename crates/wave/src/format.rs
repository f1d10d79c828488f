//! The formats of a dump.

/// The program that the header of a dump names as its writer.
pub const WRITTEN_BY: &str = "genet";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Vcd,
    Fst,
}
