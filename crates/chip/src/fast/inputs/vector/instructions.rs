//! Which vector instructions the kernels use.

use fearless_simd::Level;

/// The widest that the processor has.
pub fn instruction_set() -> Level {
    Level::new()
}
