//! The `[analogue]` figures.

use crate::figure::section;

section! {
    AnalogueFigures = "analogue" {
        supply: "V", 0.1..=10.0;
    }
}
