//! Quantities as people read and type them.

use std::fmt::Display;

pub use genet_plot::words::{
    bits, count, counted, duration as time, energy, exact_duration as exact_time, figure, percent,
};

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

/// A number for JSON and CSV, with no decimal point if it is whole.
pub fn json_number(value: f64) -> serde_json::Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { (value as i64).into() } else { value.into() }
}

/// Text for a CSV cell, with an apostrophe before what a spreadsheet would run as a formula.
pub fn csv_cell(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.to_owned() }
}

/// Such as "20 instances × 50 trials".
pub fn runs_in_words(grouping: genet_experiment::statistics::Grouping) -> String {
    let groups = [(grouping.instances, "instance"), (grouping.dies, "die")]
        .into_iter()
        .filter(|&(count, _)| count > 1);
    groups.map(|(count, noun)| counted(count, noun) + " × ").collect::<String>()
        + &counted(grouping.trials, "trial")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_may_name_its_unit() {
        assert_eq!(
            ["300", "1.5us", "10 MS", "soon"].map(parse_time),
            [Some(300.0), Some(1500.0), Some(1e7), None]
        );
    }
}
