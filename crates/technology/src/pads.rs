//! The `[pads]` figures.

use crate::figure::section;

section! {
    PadFigures = "pads" {
        supply: "V", 0.1..=10.0;
    }
}
