//! Quantities as people read and type them.

use std::fmt::Display;

pub use genet_experiment::words::{
    count, counted, duration as time, exact_duration as exact_time, figure, percent,
};

/// `amount` in the largest of `units`, each 1,000 times the one before, that keeps it at 1 or more.
fn scaled(mut amount: f64, units: &[&str]) -> String {
    let mut unit = 0;
    while amount >= 999.5 && unit + 1 < units.len() {
        amount /= 1e3;
        unit += 1;
    }
    format!("{} {}", figure(amount), units[unit])
}

pub fn bits(bits: f64) -> String {
    scaled(bits, &["bit", "kbit", "Mbit", "Gbit", "Tbit", "Pbit", "Ebit"])
}

pub fn energy(picojoules: f64) -> String {
    scaled(picojoules, &["pJ", "nJ", "µJ", "mJ", "J"])
}

/// Nanoseconds, from a bare number of them or a number with a unit: `300`, `1.5us`, `10 ms`.
pub fn parse_time(text: &str) -> Option<f64> {
    const UNITS: [(&str, f64); 7] =
        [("ps", 1e-3), ("ns", 1.0), ("us", 1e3), ("µs", 1e3), ("μs", 1e3), ("ms", 1e6), ("s", 1e9)];
    let text = text.trim().to_lowercase();
    let with_unit = UNITS.iter().find_map(|&(unit, ns)| Some((text.strip_suffix(unit)?, ns)));
    let (number, ns) = with_unit.unwrap_or((&text, 1.0));
    number.trim().parse::<f64>().ok().map(|number| number * ns)
}

/// The user's text with its control characters spelt out, so that it cannot drive a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() { shown.extend(letter.escape_default()) } else { shown.push(letter) }
    }
    shown
}

/// Text as one word of a shell command that we suggest.
pub fn shell_word(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-./=,:+%@".contains(letter);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// `a`, `a or b`, `a, b or c`, with `last` as the last joint.
pub fn listed(items: impl IntoIterator<Item = impl Display>, last: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((end, start)) if !start.is_empty() => format!("{} {last} {end}", start.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_the_unit_that_suits() {
        assert_eq!([999.0, 999_700.0, 16_548_480.0].map(bits), ["999 bit", "1 Mbit", "16.5 Mbit"]);
    }

    #[test]
    fn a_time_may_name_its_unit() {
        assert_eq!(
            ["300", "1.5us", "10 MS", "soon"].map(parse_time),
            [Some(300.0), Some(1500.0), Some(1e7), None]
        );
    }
}
