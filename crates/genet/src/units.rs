//! Quantities as people read and type them.

use std::fmt::Display;

/// A whole number with its thousands marked: `28,730`.
pub fn count(number: impl Display) -> String {
    let digits = number.to_string();
    let mut marked = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) && marked != "-" {
            marked.push(',');
        }
        marked.push(digit);
    }
    marked
}

/// A count with a noun whose plural adds an s: `1 port`, `2 ports`.
pub fn counted(number: impl Display, noun: &str) -> String {
    let number = count(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// Three significant figures, or every digit before the point: `0.0123`, `30.9`, `1,235`.
pub fn figure(number: f64) -> String {
    if number == 0.0 || !number.is_finite() {
        return number.abs().to_string();
    }
    let decimals = 2 - number.abs().log10().floor() as i32;
    match usize::try_from(decimals) {
        Ok(1..=8) => {
            let text = format!("{number:.*}", decimals as usize);
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        _ if (1.0..1e15).contains(&number.abs()) => count(number.round()),
        _ => format!("{number:.2e}"),
    }
}

/// `amount` in the largest of `units`, each 1,000 times the one before, that keeps it at 1 or more.
fn scaled(mut amount: f64, units: &[&str]) -> String {
    let mut unit = 0;
    while amount >= 999.5 && unit + 1 < units.len() {
        amount /= 1e3;
        unit += 1;
    }
    format!("{} {}", figure(amount), units[unit])
}

/// Nanoseconds in a unit that suits them: `30.9 µs`.
pub fn time(ns: f64) -> String {
    if ns == 0.0 { "0 ns".to_owned() } else { scaled(ns * 1e3, &["ps", "ns", "µs", "ms", "s"]) }
}

pub fn bits(bits: f64) -> String {
    scaled(bits, &["bit", "kbit", "Mbit", "Gbit", "Tbit", "Pbit", "Ebit"])
}

pub fn energy(picojoules: f64) -> String {
    scaled(picojoules, &["pJ", "nJ", "µJ", "mJ", "J"])
}

/// A share from 0 to 1: `12.5%`.
pub fn percent(share: f64) -> String {
    format!("{}%", figure(share * 100.0))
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
    if !text.is_empty() && text.chars().all(is_plain) { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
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
    fn numbers_are_marked_and_rounded() {
        assert_eq!(
            [count(999), count(28_730), count(-100), count(-1000)],
            ["999", "28,730", "-100", "-1,000"]
        );
        assert_eq!(
            [0.012345, 30.94, 99.97, 1234.6, 2.0].map(figure),
            ["0.0123", "30.9", "100", "1,235", "2"]
        );
    }

    #[test]
    fn times_take_the_unit_that_suits() {
        assert_eq!([0.002, 300.0, 30_900.0, 999_700.0].map(time), ["2 ps", "300 ns", "30.9 µs", "1 ms"]);
        assert_eq!(
            ["300", "1.5us", "10 MS", "soon"].map(parse_time),
            [Some(300.0), Some(1500.0), Some(1e7), None]
        );
    }
}
