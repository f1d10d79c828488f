//! Draws for many nodes at once.

use fearless_simd::dispatch;
use genet_csp::draws::Keyed;

use super::instruction_set;

/// Gives each node the top byte of its draw in a round.
pub fn draw_ranks(draws: Keyed, round: u64, ranks: &mut [u8]) {
    // The compiler makes vector code of this loop, for each instruction set.
    dispatch!(instruction_set(), _ => {
        for node in 0..ranks.len() {
            ranks[node] = (draws.bits(round, node as u64) >> 56) as u8;
        }
    });
}
