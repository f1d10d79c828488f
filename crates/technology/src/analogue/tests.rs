use genet_chip::{Analogue, Parallelism, Settings};

use super::*;
use crate::testing::{chip, sky130};
use crate::{Bill, Blueprint, Summation};

#[test]
fn the_default_circuit_is_within_reach() {
    let figures = sky130().analogue.unwrap();
    for (queens, parallelism) in [(6, Parallelism::OnePort), (6, Parallelism::Full)] {
        let chip = chip(
            queens,
            &Settings { parallelism, analogue: Some(Analogue::default()), ..Settings::default() },
        );
        let blueprint = Blueprint::of(&chip, Summation::Analogue);
        let (sizing, mut bill) = (size(&blueprint, &figures), Bill::default());
        price(&blueprint, &sizing, &figures, &mut bill);
        assert!(sizing.unreachable.is_empty() && sizing.settling_ns.value > sizing.time_constant_ns.value);
        assert!(bill.area_um2().value > 0.0 && bill.static_mw().value > 0.0);
    }
}
