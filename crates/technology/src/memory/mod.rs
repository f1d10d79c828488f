//! The `[sram]` figures.

use crate::figure::section;

section! {
    SramFigures = "sram" {
        supply: "V", 0.1..=10.0;
    }
}
