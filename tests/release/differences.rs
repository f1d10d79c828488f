//! What a record has that a later one lacks or changes.

use serde_json::{Value, json};

pub fn between(then: &Value, now: &Value) -> Vec<String> {
    let mut found = Vec::new();
    compare("", then, now, &mut found);
    found
}

fn compare(path: &str, then: &Value, now: &Value, found: &mut Vec<String>) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (name, then) in then {
                let path = format!("{path}/{name}");
                match now.get(name) {
                    Some(now) => compare(&path, then, now, found),
                    None => found.push(format!("{path} is gone")),
                }
            }
            let kept = then.keys().filter(|name| now.contains_key(*name));
            if !kept.eq(now.keys().filter(|name| then.contains_key(*name))) {
                found.push(format!("{path} is in another order"));
            }
        }
        (Value::Array(then), Value::Array(now)) if path.ends_with("/lines") => {
            let mut rest = &now[..];
            for line in then {
                match rest.iter().position(|later| later == line) {
                    Some(at) => rest = &rest[at + 1..],
                    // Blank lines stand between the others, and mean nothing alone.
                    None if line == "" => {}
                    None => found.push(format!("{path} lacks {line}")),
                }
            }
        }
        // New claims may follow the old ones.
        (Value::Array(then), Value::Array(now))
            if then.len() == now.len() || path.ends_with("/claims") && then.len() < now.len() =>
        {
            for (at, (then, now)) in then.iter().zip(now).enumerate() {
                compare(&format!("{path}/{at}"), then, now, found);
            }
        }
        _ if then != now => found.push(format!("{path} was {then}, and is {now}")),
        _ => {}
    }
}

/// Whether all of `text` fits `pattern`, in which `*` stands for any text.
pub fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let Some(text) = text.strip_prefix(start) else { return false };
    (0..=text.len()).filter_map(|at| text.get(at..)).any(|tail| matches(rest, tail))
}

#[test]
fn additions_pass_and_every_other_change_is_found() {
    let then = json!({ "a": 1, "b": [1, 2], "lines": ["x", "y"] });
    let added = json!({ "a": 1, "new": 0, "b": [1, 2], "lines": ["x", "new", "y"] });
    assert!(between(&then, &added).is_empty());
    for changed in [
        json!({ "b": [1, 2], "lines": ["x", "y"] }),
        json!({ "a": 1.5, "b": [1, 2], "lines": ["x", "y"] }),
        json!({ "b": [1, 2], "a": 1, "lines": ["x", "y"] }),
        json!({ "a": 1, "b": [1, 2, 3], "lines": ["x", "y"] }),
        json!({ "a": 1, "b": [1, 2], "lines": ["y", "x"] }),
    ] {
        assert_eq!(between(&then, &changed).len(), 1, "{changed}");
    }
    assert!(matches("run *.toml*", "run a.toml") && !matches("run *.toml", "run a.toml --json"));
}
