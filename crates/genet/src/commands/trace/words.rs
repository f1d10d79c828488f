//! Windows, triggers and filters, as users write them.

use std::collections::{BTreeSet, HashMap};

use genet_chip::{ClusterId, Picoseconds};
use genet_csp::Problem;
use genet_csp::text::nearest;
use genet_wave::{Detail, Filter, Stretch, Trigger, Window};

use crate::config::Config;
use crate::failure::{Failure, Result};
use crate::problem::pattern::Allowance;
use crate::units::parse_time;

const WINDOWS: &str =
    "write 100..200clocks, 5..7convergence or 10us..20us; counts start at 1 and include both ends";
const LENGTHS: &str = "write 500clocks, 2convergence or 10us";
const TRIGGERS: &str =
    "write end, learning:3 (the third learning cycle), saturation:1 or violations:5 (five or fewer)";

pub fn window(config: &Config) -> Result<Window> {
    let refuse = |key: &str, why: &str, cure: &str| {
        Err(Failure::new(format!("`{key}` {why}")).at(config.place(key)).help(cure))
    };
    let Some(trigger) = read(config, "trace.trigger", trigger, TRIGGERS)? else {
        return match ["trace.before", "trace.after"].into_iter().find(|key| config.is_given(key)) {
            Some(key) => refuse(key, "needs a trigger", "add one, such as --trigger end"),
            None => Ok(read(config, "trace.window", between, WINDOWS)?.unwrap_or(Window::WHOLE)),
        };
    };
    let length =
        |key| Ok::<_, Failure>(read(config, key, stretch, LENGTHS)?.unwrap_or(Stretch::ClockCycles(0)));
    let (before, after) = (length("trace.before")?, length("trace.after")?);
    let ends = trigger == Trigger::End;
    if config.is_given("trace.window") {
        refuse("trace.window", "and `trace.trigger` both choose the stretch to dump", "keep one of them")
    } else if ends && config.is_given("trace.after") && amount(after) > 0 {
        refuse("trace.after", "cannot apply: nothing follows the end of a run", "leave it out")
    } else if amount(before) == 0 && (ends || amount(after) == 0) {
        refuse("trace.before", "leaves nothing to dump", "make it longer than 0")
    } else {
        Ok(Window::Around { trigger, before, after })
    }
}

pub fn filter(config: &Config, problem: &Problem) -> Result<Filter> {
    let detail = config.get("trace.detail").and_then(Detail::from_word).unwrap_or_default();
    let place = config.place("trace.clusters");
    let clusters = match config.get::<Vec<String>>("trace.clusters") {
        Some(_) if detail == Detail::Controller => {
            let message = "`trace.clusters` cannot apply: the detail `controller` has no clusters";
            return Err(Failure::new(message).at(place).help("use --detail clusters"));
        }
        Some(names) => Some(clusters(&names, problem).map_err(|failure| failure.at(place))?),
        None => None,
    };
    Ok(Filter { detail, clusters })
}

fn clusters(written: &[String], problem: &Problem) -> Result<Vec<ClusterId>> {
    let known: HashMap<_, _> =
        problem.variables().map(|var| (problem.name(var), ClusterId::from(var))).collect();
    let unknown = |name: &str| {
        let names: Vec<_> = problem.variables().map(|var| problem.name(var)).collect();
        let near =
            nearest(name, names.iter().map(AsRef::as_ref)).map(|near| format!("did you mean `{near}`?"));
        let first =
            names.first().map(|first| format!("name them as the report does: the first is `{first}`"));
        Failure::new(format!("no variable is called `{name}`")).help(near.or(first).unwrap_or_default())
    };
    let (mut chosen, mut allowance) = (BTreeSet::new(), Allowance::new());
    for pattern in written {
        let is_name = known.contains_key(pattern.as_str());
        for name in if is_name { vec![pattern.clone()] } else { allowance.expand(pattern.trim())? } {
            chosen.insert(*known.get(name.as_str()).ok_or_else(|| unknown(&name))?);
        }
    }
    if chosen.is_empty() {
        return Err(Failure::new("`trace.clusters` names no variable")
            .help("use --detail controller for a dump without clusters"));
    }
    Ok(chosen.into_iter().collect())
}

fn read<T>(config: &Config, key: &str, parse: fn(&str) -> Option<T>, cure: &str) -> Result<Option<T>> {
    let Some(text) = config.get::<String>(key) else { return Ok(None) };
    let unreadable = || Failure::new(format!("cannot read `{key}`")).at(config.place(key)).help(cure);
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
