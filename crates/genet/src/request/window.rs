//! Windows and triggers, as users write them.

use genet_chip::Picoseconds;
use genet_wave::{Stretch, Trigger, Window};

use super::self_timed::is_self_timed;
use crate::config::keys::trace::{AFTER, BEFORE, TRIGGER, WINDOW};
use crate::config::{Config, Entry, Key, parse_time};
use crate::error::{Error, Result};

const WINDOWS: &str =
    "write 100..200clocks, 5..7convergence or 10us..20us; counts start at 1 and include both ends";
const LENGTHS: &str = "write 500clocks, 2convergence or 10us";
const TRIGGERS: &str =
    "write end, learning:3 (the third learning cycle), saturation:1 or violations:5 (five or fewer)";

pub fn window(config: &Config) -> Result<Window> {
    let config = &without_replaced_keys(config);
    let refuse = |key: &Entry, why: &str, cure: &str| {
        Err(Error::refusal(format!("`{key}` {why}")).at(config.location(key)).help(cure))
    };
    let counts_cycles = |key: &&Key<String>| {
        let names_cycles =
            |text: String| ["clock", "convergence"].iter().any(|it| text.to_lowercase().contains(it));
        config.is_given(key) && config.get(key).is_some_and(names_cycles)
    };
    if let Some(key) =
        [&WINDOW, &BEFORE, &AFTER].into_iter().find(counts_cycles).filter(|_| is_self_timed(config))
    {
        let example = if key.is(&WINDOW) { "10us..20us" } else { "10us" };
        return refuse(
            key,
            "counts cycles, and a self-timed chip has none",
            &format!("give time, such as {example}"),
        );
    }
    let Some(trigger) = read(config, &TRIGGER, trigger, TRIGGERS)? else {
        return match [&BEFORE, &AFTER].into_iter().find(|key| config.is_given(key)) {
            Some(key) => refuse(key, "needs a trigger", "add one, such as --trigger end"),
            None => Ok(read(config, &WINDOW, between, WINDOWS)?.unwrap_or(Window::WHOLE)),
        };
    };
    let length =
        |key| Ok::<_, Error>(read(config, key, stretch, LENGTHS)?.unwrap_or(Stretch::ClockCycles(0)));
    let (before, after) = (length(&BEFORE)?, length(&AFTER)?);
    let ends = trigger == Trigger::End;
    if config.is_given(&WINDOW) {
        refuse(&WINDOW, "and `trace.trigger` both choose the stretch to dump", "keep one of them")
    } else if ends && config.is_given(&AFTER) && amount(after) > 0 {
        refuse(&AFTER, "cannot apply: nothing follows the end of a run", "leave it out")
    } else if amount(before) == 0 && (ends || amount(after) == 0) {
        refuse(&BEFORE, "leaves nothing to dump", "make it longer than 0")
    } else {
        Ok(Window::Around { trigger, before, after })
    }
}

/// The config without the keys that its arguments replace: a window or a trigger outranks either in a file.
fn without_replaced_keys(config: &Config) -> Config {
    let ends = || config.get(&TRIGGER).is_some_and(|event| event.trim().eq_ignore_ascii_case("end"));
    let replaced: Vec<&Entry> = match (config.is_argument(&WINDOW), config.is_argument(&TRIGGER)) {
        (true, _) => vec![&TRIGGER, &BEFORE, &AFTER],
        (false, true) if ends() => vec![&WINDOW, &AFTER],
        (false, true) => vec![&WINDOW],
        (false, false) => Vec::new(),
    };
    let mut kept = config.clone();
    replaced.into_iter().filter(|key| !config.is_argument(key)).for_each(|key| kept.unset(key));
    kept
}

fn read<T>(
    config: &Config,
    key: &Key<String>,
    parse: fn(&str) -> Option<T>,
    cure: &str,
) -> Result<Option<T>> {
    let Some(text) = config.get(key) else { return Ok(None) };
    let unreadable =
        || Error::refusal(format!("cannot read `{}`", key.name)).at(config.location(key)).help(cure);
    parse(&text.to_lowercase()).map(Some).ok_or_else(unreadable)
}

fn trigger(text: &str) -> Option<Trigger> {
    let (event, number) = match text.trim().split_once([':', '=', ' ']) {
        Some((event, number)) => (event, Some(number.trim().parse::<u64>().ok()?)),
        None => (text.trim(), None),
    };
    match (event, number) {
        ("end", None) => Some(Trigger::End),
        ("learning", None | Some(1..)) => Some(Trigger::Learning(number.unwrap_or(1))),
        ("saturation", None | Some(1..)) => Some(Trigger::Saturation(number.unwrap_or(1))),
        ("violations", Some(most)) => Some(Trigger::Violations(most)),
        _ => None,
    }
}

/// `from..to`, or one count alone. A unit after either end serves both.
fn between(text: &str) -> Option<Window> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let ((from, from_unit), (to, to_unit)) = (number_and_unit(from), number_and_unit(to));
    let end = |number: &str, unit: &str, other: &str| {
        stretch(&format!("{number}{}", if unit.is_empty() { other } else { unit }))
    };
    let until = if to.is_empty() { None } else { Some(end(to, to_unit, from_unit)?) };
    let skip = match end(if from.is_empty() { "0" } else { from }, from_unit, to_unit)? {
        Stretch::ClockCycles(first) => Stretch::ClockCycles(first.saturating_sub(1)),
        Stretch::ConvergenceCycles(first) => Stretch::ConvergenceCycles(first.saturating_sub(1)),
        time => time,
    };
    let follows = |until| {
        std::mem::discriminant(&until) == std::mem::discriminant(&skip) && amount(until) > amount(skip)
    };
    until.is_none_or(follows).then_some(Window::Between { skip, until })
}

/// A bare number is refused, and so is "cycles": either could mean two things.
fn stretch(text: &str) -> Option<Stretch> {
    let (number, unit) = number_and_unit(text);
    let number = number.replace([',', '_'], "");
    match unit.trim_end_matches('s').trim_end_matches("cycle").trim_end_matches([' ', '-', '_']) {
        "clock" => number.parse().ok().map(Stretch::ClockCycles),
        "convergence" => number.parse().ok().map(Stretch::ConvergenceCycles),
        _ if unit.is_empty() || text.contains(',') => None,
        _ => parse_time(&(number + unit)).map(|ns| Stretch::Time(Picoseconds((ns * 1e3).round() as u64))),
    }
}

fn number_and_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let unit = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || ".,_".contains(letter));
    (&text[..text.len() - unit.len()], unit.trim())
}

fn amount(stretch: Stretch) -> u64 {
    let (Stretch::ClockCycles(amount)
    | Stretch::ConvergenceCycles(amount)
    | Stretch::Time(Picoseconds(amount))) = stretch;
    amount
}

#[cfg(test)]
mod tests {
    use Stretch::{ClockCycles, ConvergenceCycles, Time};

    use super::*;

    #[test]
    fn a_window_takes_its_unit_from_either_end() {
        let cases = [
            ("100..200clocks", ClockCycles(99), Some(ClockCycles(200))),
            ("1,000 .. 2_000 clock cycles", ClockCycles(999), Some(ClockCycles(2000))),
            ("5 convergence-cycle", ConvergenceCycles(4), Some(ConvergenceCycles(5))),
            ("5..convergence", ConvergenceCycles(4), None),
            ("..7convergence", ConvergenceCycles(0), Some(ConvergenceCycles(7))),
            ("500ns..1.5us", Time(Picoseconds(500_000)), Some(Time(Picoseconds(1_500_000)))),
            ("2ms..", Time(Picoseconds(2_000_000_000)), None),
        ];
        for (text, skip, until) in cases {
            assert_eq!(between(text), Some(Window::Between { skip, until }), "{text}");
        }
    }

    #[test]
    fn what_could_mean_two_things_or_nothing_is_refused() {
        for text in [
            "",
            "..",
            "1..2",
            "1..2 cycles",
            "9..3clocks",
            "1clock..2us",
            "5us",
            "-1..2us",
            "1.5..2clocks",
            "1,5..20us",
        ] {
            assert_eq!(between(text), None, "{text}");
        }
        assert_eq!(["learning:0", "end:2", "violations", "start"].map(trigger), [None; 4]);
    }
}
