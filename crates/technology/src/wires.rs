//! The `[wires]` figures.

use crate::figure::section;

section! {
    WireFigures = "wires" {
        supply: "V", 0.1..=10.0;
    }
}
