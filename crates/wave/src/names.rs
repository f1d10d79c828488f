//! The user's names, as a dump and a layout can hold them.

use std::collections::{HashMap, HashSet};

use genet_csp::Problem;

/// Names are cut to this length, because FST allows a scope 512 bytes and a connection's scope joins two
/// names.
const LONGEST: usize = 200;

fn cleaned(name: &str) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() || letter == '-' { letter } else { '_' };
    let cleaned: String = name.trim_end_matches(']').chars().take(LONGEST).map(plain).collect();
    if cleaned.is_empty() { "_".to_owned() } else { cleaned }
}

/// A distinct identifier for each name. A name that needs no cleaning keeps its spelling.
pub fn identifiers(names: &[String]) -> Vec<String> {
    let mut taken = HashSet::new();
    let keeps: Vec<bool> =
        names.iter().map(|name| cleaned(name) == *name && taken.insert(name.clone())).collect();
    let mut suffixes = HashMap::new();
    let mut fresh = |name: &str| {
        let stem = cleaned(name);
        let (suffix, mut candidate) = (suffixes.entry(stem.clone()).or_insert(1), stem.clone());
        while !taken.insert(candidate.clone()) {
            *suffix += 1;
            candidate = format!("{stem}_{suffix}");
        }
        candidate
    };
    names.iter().zip(keeps).map(|(name, keeps)| if keeps { name.clone() } else { fresh(name) }).collect()
}

/// The scope of each variable's cluster.
pub fn of_variables(problem: &Problem) -> Vec<String> {
    identifiers(&problem.variables().map(|var| problem.name(var).into_owned()).collect::<Vec<_>>())
}

/// Text for one line of a layout, where braces delimit, and a leading `?` starts the name of a colour.
pub fn caption(text: &str) -> String {
    let shown = |(at, letter): (usize, char)| match letter {
        '{' => '(',
        '}' => ')',
        '?' if at == 0 => '¿',
        _ if letter.is_control() => ' ',
        _ => letter,
    };
    text.trim().chars().take(LONGEST).enumerate().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clean_name_keeps_its_spelling_and_the_others_give_way() {
        let names =
            ["room 1", "room_1", "room.1", "room_1_2", "x[3]", "$end", "Zürich", "]"].map(String::from);
        let expected = ["room_1_3", "room_1", "room_1_4", "room_1_2", "x_3", "_end", "Z_rich", "_"];
        assert_eq!(identifiers(&names), expected);
    }

    #[test]
    fn a_caption_cannot_start_a_line_of_its_own() {
        assert_eq!(caption("?red?a}\n^>1 b"), "¿red?a) ^>1 b");
    }
}
