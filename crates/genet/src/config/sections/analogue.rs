//! `[analogue]`

use genet_chip::{Analogue, Picoseconds};

use super::timing::DELAY;
use crate::config::{Config, Key, Kind, Recorded, Section};
use crate::failure::Result;

const MOST: f64 = 1e6;
const STEPS: &str = "weight steps";

const fn sigma(name: &'static str, doc: &'static str) -> Key {
    Key::new(name, Kind::Number(0.0, MOST), doc).unit(STEPS).default("0")
}

pub static SECTION: Section = Section {
    name: "analogue",
    aliases: &["analog"],
    doc: "Real circuits in place of ideal ones. Every default is ideal. Each σ but that of `noise` is drawn once \
          for each physical part of a die. [Analogue circuits](analogue.md) has the model, and how good the \
          circuits have to be.",
    recorded: Recorded::WhenPresent,
    keys: &[
        Key::new("gain_error", Kind::Share, "σ of each amplifier's gain.").unit("share of the gain").default("0"),
        sigma("amplifier_offset", "σ of each amplifier's offset, which it adds once to each sum."),
        Key::new(
            "open_loop_gain",
            Kind::Number(1.0, 1e12),
            "The op-amp's gain A, as a ratio: 60 dB is 1000. With n inputs, levels shrink by 1 + (1 + n)/A.",
        )
        .unit("V/V")
        .otherwise("infinite"),
        Key::new("volts_per_step", Kind::Positive(1e3), "The voltage of one weight step. It goes with `rail_volts`.")
            .unit("V"),
        Key::new("rail_volts", Kind::Positive(1e3), "An amplifier's output saturates at plus and minus this.")
            .unit("V")
            .otherwise("no limit"),
        Key::new(
            "level_shift",
            Kind::Number(-MOST, MOST),
            "Raises every level and the null reference towards the upper rail, which leaves more range below.",
        )
        .unit(STEPS)
        .default("0"),
        Key::new("settling_ns", DELAY, "The closed-loop time constant with which an amplifier nears its target.")
            .unit("ns")
            .default("0"),
        Key::new(
            "droop_per_us",
            Kind::Number(0.0, MOST),
            "The rate r at which a held partial sum decays, as exp(−r·t), in a chip with fewer ports than sources.",
        )
        .unit("1/µs")
        .default("0"),
        Key::new("converter_bits", Kind::Integer(1, 32), "The resolution of the converters that turn weights into levels.")
            .unit("bits")
            .otherwise("no limit"),
        Key::new("converter_full_scale", Kind::Positive(1e12), "The magnitude of the weight that a converter's highest code stands for.")
            .unit(STEPS)
            .otherwise("each code is one count of a stored weight"),
        Key::new("converter_mismatch", Kind::Share, "σ of each converter's gain. Every port of every amplifier has one.")
            .unit("share of the gain")
            .default("0"),
        Key::new(
            "learning_step",
            Kind::Positive(1024.0),
            "What a learning cycle takes from a weight. With a fraction such as 0.25, the memory counts in quarters.",
        )
        .unit(STEPS)
        .default("1"),
        sigma(
            "comparator_offset",
            "σ of each comparator channel's offset. The offsets then decide ties, whatever `chip.ties` says.",
        ),
        sigma("noise", "σ of the noise on each comparator channel, fresh at each decision."),
        Key::new("hysteresis", Kind::Number(0.0, MOST), "The advantage that its register's feedback gives the node that is on.")
            .unit(STEPS)
            .otherwise("0.5, or half a count where `learning_step` is a fraction"),
        Key::new("null_reference", Kind::Number(-MOST, MOST), "The node that is on signals `no_violation` above this level.")
            .unit(STEPS)
            .default("-0.5"),
        sigma("cascade_error", "σ of the offset that each stage of a vertical cascade adds to the levels that pass it."),
    ],
};

/// Nothing if the config has no such section, so that the circuits are ideal.
pub fn read(config: &Config) -> Result<Option<Analogue>> {
    if !config.has_section(SECTION.name) {
        return Ok(None);
    }
    Ok(Some(Analogue {
        gain_error: config.require("analogue.gain_error")?,
        amplifier_offset: config.require("analogue.amplifier_offset")?,
        open_loop_gain: config.get("analogue.open_loop_gain"),
        volts_per_step: config.get("analogue.volts_per_step"),
        rail_volts: config.get("analogue.rail_volts"),
        level_shift: config.require("analogue.level_shift")?,
        settling_ns: config.require::<Picoseconds>("analogue.settling_ns")?.ns(),
        droop_per_us: config.require("analogue.droop_per_us")?,
        converter_bits: config.get("analogue.converter_bits"),
        converter_full_scale: config.get("analogue.converter_full_scale"),
        converter_mismatch: config.require("analogue.converter_mismatch")?,
        learning_step: config.require("analogue.learning_step")?,
        comparator_offset: config.require("analogue.comparator_offset")?,
        noise: config.require("analogue.noise")?,
        hysteresis: config.get("analogue.hysteresis"),
        null_reference: config.require("analogue.null_reference")?,
        cascade_error: config.require("analogue.cascade_error")?,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_section_has_the_chips_own_ideal_defaults() {
        let mut config = Config::default();
        config.add_section(&SECTION);
        assert_eq!(read(&config).unwrap(), Some(Analogue::default()));
    }
}
