//! How large a problem may be. Each limit is checked before the memory is taken.

pub const VARIABLES: u64 = 10_000_000;
pub const DOMAIN: u64 = 10_000_000;
/// A domain with gaps is stored value by value. These bound the values of one such domain, and of all.
pub const GAPPED_DOMAIN: u64 = 1_000_000;
pub const GAPPED_IN_ALL: u64 = 4_000_000;
/// Nodes of a chip: the sum of the domain sizes.
pub const NODES: u64 = 30_000_000;
/// Connections that a chip has to list. Regular ones, which are computed, do not count.
pub const CONNECTIONS: u64 = 100_000_000;
pub const CONSTRAINTS: u64 = 10_000_000;
/// Mentions of variables and values in all constraints, once a file's shorthands are written out.
pub const TERMS: u64 = 20_000_000;
/// Pairs of values, allowed or not, of all constraints on two variables. Each takes a bit.
pub const VALUE_PAIRS: u64 = 2_000_000_000;
/// Values and pairs of values that are tried to turn expressions and tables into connections and coefficients.
pub const EVALUATIONS: u64 = 100_000_000;
/// How deeply an expression, or XML elements, may nest.
pub const NESTING: usize = 100;
/// The size of a problem file, both before and after it is decompressed.
pub const FILE_BYTES: u64 = 256 << 20;
/// The magnitude of a sum node's sum, so that a weight times an excess fits in 64 bits.
pub const SUM: u64 = 1 << 30;
pub const COST: u64 = 1_000_000;
/// The magnitude of an objective, so that the distance between any two of its values fits in 63 bits.
pub const OBJECTIVE: u64 = 1 << 61;

pub(crate) const TERMS_NOUN: &str = "or more terms in its constraints";
pub(crate) const EVALUATIONS_NOUN: &str = "or more evaluations to find its connections";

/// A problem past one of the limits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the problem needs {needed} {what}, and the limit is {limit}")]
pub struct TooLarge {
    pub what: &'static str,
    pub needed: u128,
    pub limit: u64,
}

pub fn within(what: &'static str, needed: u128, limit: u64) -> Result<(), TooLarge> {
    if needed <= u128::from(limit) { Ok(()) } else { Err(TooLarge { what, needed, limit }) }
}

pub(crate) fn terms(needed: u128) -> Result<(), TooLarge> {
    within(TERMS_NOUN, needed, TERMS)
}

pub(crate) fn value_pairs(needed: u128) -> Result<(), TooLarge> {
    within("pairs of values in its constraints", needed, VALUE_PAIRS)
}

/// Adds the values of one domain's ranges to `total`, before they are written out.
pub fn gapped(values: u128, total: &mut u128) -> Result<(), TooLarge> {
    *total += values;
    within("values in a domain with gaps", values, GAPPED_DOMAIN)?;
    within("values in its domains with gaps", *total, GAPPED_IN_ALL)
}
