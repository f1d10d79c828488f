//! The config's JSON Schema, which lets an editor complete and check keys.

use genet_chip::Picoseconds;
use serde_json::{Map, Value as Json, json};

use super::given::Config;
use super::key::{Entry, Fallback};
use super::keys::SECTIONS;
use super::kind::Kind;

pub fn schema() -> Json {
    let mut sections = Map::new();
    for section in SECTIONS {
        let mut keys = Map::new();
        for key in section.keys {
            add_named(&mut keys, key.short_name(), key.aliases, &key_schema(key));
        }
        add_named(&mut sections, section.name, section.aliases, &closed_object(section.doc, keys));
    }
    let mut schema = closed_object("A config of genet, the GENET neuro-chip simulator.", sections);
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("genet config");
    schema
}

fn add_named(properties: &mut Map<String, Json>, name: &str, aliases: &[&str], schema: &Json) {
    properties.extend([name].iter().chain(aliases).map(|&name| (name.to_owned(), schema.clone())));
}

fn closed_object(description: &str, properties: Map<String, Json>) -> Json {
    json!({ "description": description, "type": "object", "properties": properties, "additionalProperties": false })
}

fn key_schema(key: &Entry) -> Json {
    let mut schema = kind_schema(key.kind);
    let (Fallback::Value(default) | Fallback::Described(default)) = key.fallback;
    schema["description"] =
        json!(format!("{} It takes {}. Default: {default}.", key.doc, key.kind.expected()));
    if let Some(default) = Config::default().value(key) {
        schema["default"] = default.to_json();
    }
    schema
}

fn kind_schema(kind: Kind) -> Json {
    let number_or = |min: f64, max: f64, pattern: &str| json!({ "type": ["number", "string"], "minimum": min, "maximum": max, "pattern": pattern });
    let time_or = |min: u64, max: u64, other: &str| {
        number_or(Picoseconds(min).ns(), Picoseconds(max).ns(), &format!("^[0-9.e]+ *([pnuµm]?s)?${other}"))
    };
    match kind {
        Kind::Integer(min, max) => json!({ "type": "integer", "minimum": min, "maximum": max }),
        Kind::Signed => json!({ "type": "integer" }),
        Kind::IntegerOr(max, word) => {
            json!({ "anyOf": [kind_schema(Kind::Integer(1, max)), { "const": word }] })
        }
        Kind::Number(min, max) => json!({ "type": "number", "minimum": min, "maximum": max }),
        Kind::Positive(max) => json!({ "type": "number", "exclusiveMinimum": 0, "maximum": max }),
        Kind::Share => number_or(0.0, 1.0, "^[0-9.]+ *%$"),
        Kind::Time(min, max) => time_or(min, max, ""),
        Kind::TimeOr(min, max, word) => time_or(min, max, &format!("|^{word}$")),
        Kind::Flag => json!({ "type": "boolean" }),
        Kind::Choice(words) => json!({ "enum": words }),
        Kind::Text | Kind::Path => json!({ "type": "string" }),
        Kind::WordOrPath(words) => json!({ "anyOf": [{ "enum": words }, { "type": "string" }] }),
        Kind::List(item) | Kind::OneOrList(item) => {
            json!({ "anyOf": [{ "type": "array", "items": kind_schema(*item) }, kind_schema(*item)] })
        }
        Kind::Tree(_) => json!({}),
    }
}
