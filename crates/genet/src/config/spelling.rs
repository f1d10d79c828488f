//! The ways in which users spell names, times and lists.

use std::cmp::Reverse;

use crate::error::Warning;

/// Whether `written` is `name`, in any letter case, and with `-`, `_` or a space between its words.
pub fn spells(written: &str, name: &str) -> bool {
    let plain = |byte: u8| if matches!(byte, b'-' | b' ') { b'_' } else { byte.to_ascii_lowercase() };
    written.trim().bytes().map(plain).eq(name.bytes().map(plain))
}

/// The one of `known` that `written` is most likely meant for: a slip of the fingers, or else the name that
/// has most of its words, as `cycle_time` finds `cycle_ns`.
pub fn nearest(written: &str, known: impl Iterator<Item = &'static str> + Clone) -> Option<&'static str> {
    let written = written.to_lowercase();
    let shared = |name: &str| {
        let words = written.split(['_', '-', ' ']).filter(|word| word.len() > 2);
        words.filter(|word| name.split(['_', '-']).any(|part| part.starts_with(word))).count()
    };
    let by_words = || known.clone().filter(|name| shared(name) > 0).min_by_key(|name| Reverse(shared(name)));
    genet_csp::text::nearest(&written, known.clone()).or_else(by_words)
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

/// A warning if a list such as `1,024` was more likely meant as one number. `8,170` is a list.
pub fn thousands_warning(list: &str) -> Option<Warning> {
    let digits = |item: &str| item.bytes().take_while(u8::is_ascii_digit).count();
    let items: Vec<&str> = list.split(',').collect();
    let pair = items.windows(2).find(|pair| {
        pair[0].ends_with(|letter: char| letter.is_ascii_digit())
            && pair[1].starts_with('0')
            && digits(pair[1]) == 3
    })?;
    let [first, second] = [pair[0].trim_start_matches(['[', ' ']), pair[1].trim_end_matches([']', ' '])];
    let warning = Warning::new(format!("`{first},{second}` is read as two values, {first} and {second}"));
    Some(warning.help(format!("for one number, write {first}{second} or {first}_{second}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_later_item_of_three_digits_with_a_leading_zero_looks_like_thousands() {
        let warned = |list: &&str| thousands_warning(list).is_some();
        assert!(["1,024", "64,1,024", "[1,050 ns]", "1,000,000"].iter().all(warned));
        assert!(!["8,170", "1, 024", "0.1,0.25", "1,0240", "1,02", "all,024", "024"].iter().any(warned));
    }

    #[test]
    fn a_time_may_name_its_unit() {
        assert_eq!(
            ["300", "1.5us", "10 MS", "soon"].map(parse_time),
            [Some(300.0), Some(1500.0), Some(1e7), None]
        );
    }
}
