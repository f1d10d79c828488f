//! The `[digital]` figures.

use crate::figure::section;

section! {
    DigitalFigures = "digital" {
        supply: "V", 0.1..=10.0;
    }
}
