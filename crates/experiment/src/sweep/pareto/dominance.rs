//! Finds the points that no earlier point matches in every coordinate.
//!
//! Nearly all rows of a sweep can be on the front, since each resource buys time. Comparing every pair would
//! then take too long, so each point is compared with a whole block of others at once, in sets of bits.

const WORDS: usize = 16;
const BLOCK: usize = 64 * WORDS;

/// A bit for each point of a block.
type Bits = [u64; WORDS];

/// Gives those of `points` that no point before them is at or below in every column. A point is a position in
/// the columns, which hold ranks from 0.
pub(super) fn unbeaten(columns: &[Vec<u32>], mut points: Vec<usize>) -> Vec<usize> {
    let mut kept = Vec::new();
    while !points.is_empty() {
        let block = &points[..points.len().min(BLOCK)];
        let tables: Vec<Vec<Bits>> = columns.iter().map(|column| at_or_below(column, block)).collect();
        let is_beaten = |point: usize, mut by: Bits| {
            for (table, column) in tables.iter().zip(columns) {
                let no_higher = &table[(column[point] as usize).min(table.len() - 1)];
                by = std::array::from_fn(|word| by[word] & no_higher[word]);
            }
            by != [0; WORDS]
        };
        let mut earlier = [0; WORDS];
        for (at, &point) in block.iter().enumerate() {
            kept.extend((!is_beaten(point, earlier)).then_some(point));
            earlier[at / 64] |= 1 << (at % 64);
        }
        points = points[block.len()..].iter().copied().filter(|&point| !is_beaten(point, earlier)).collect();
    }
    kept
}

/// For each rank up to the block's highest, the points of the block that have that rank or a lower one.
fn at_or_below(column: &[u32], block: &[usize]) -> Vec<Bits> {
    let highest = block.iter().map(|&point| column[point]).max().unwrap_or(0);
    let mut table = vec![[0; WORDS]; highest as usize + 1];
    for (at, &point) in block.iter().enumerate() {
        table[column[point] as usize][at / 64] |= 1 << (at % 64);
    }
    for rank in 1..table.len() {
        table[rank] = std::array::from_fn(|word| table[rank][word] | table[rank - 1][word]);
    }
    table
}
