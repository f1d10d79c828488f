//! What a TOML or JSON text says, with the place of each part, before any key gives it a meaning.

use std::sync::Arc;

use serde_json::Value as Json;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::failure::{Failure, Place, Result, Source};

#[derive(Clone, Debug)]
pub struct Node {
    pub item: Item,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Item {
    Integer(i128),
    Float(f64),
    Flag(bool),
    Text(String),
    List(Vec<Node>),
    /// In the order written.
    Table(Vec<Field>),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    /// The place of the name.
    pub place: Place,
    pub node: Node,
}

impl Node {
    pub fn from_toml(source: &Arc<Source>) -> Result<Node> {
        let file = Place { source: source.clone(), span: None };
        let table = DeTable::parse(&source.text).map_err(|error| syntax_failure(&error, &file))?;
        let locate = |span| file.narrowed(span);
        Ok(Node { item: table_item(table.get_ref(), &locate)?, place: file })
    }

    /// One TOML value, such as `[1, 2]`, if `text` is one. All of its parts get `place`.
    pub fn from_toml_value(text: &str, place: &Place) -> Option<Node> {
        toml_node(&DeValue::parse(text).ok()?, &|_| place.clone()).ok()
    }

    /// All of its parts get `place`. A `null` field is left out.
    pub fn from_json(json: &Json, place: &Place) -> Node {
        let item = match json {
            Json::Null => Item::Text("null".to_owned()),
            Json::Bool(flag) => Item::Flag(*flag),
            Json::Number(number) => number
                .as_i128()
                .map_or_else(|| Item::Float(number.as_f64().unwrap_or(f64::NAN)), Item::Integer),
            Json::String(text) => Item::Text(text.clone()),
            Json::Array(items) => Item::List(items.iter().map(|item| Node::from_json(item, place)).collect()),
            Json::Object(fields) => {
                let field = |(name, value): (&String, &Json)| Field {
                    name: name.clone(),
                    place: place.clone(),
                    node: Node::from_json(value, place),
                };
                Item::Table(fields.iter().filter(|(_, value)| !value.is_null()).map(field).collect())
            }
        };
        Node { item, place: place.clone() }
    }

    pub fn to_json(&self) -> Json {
        match &self.item {
            Item::Integer(number) => serde_json::Number::from_i128(*number)
                .map_or_else(|| Json::from(*number as f64), Json::Number),
            Item::Float(number) => Json::from(*number),
            Item::Flag(flag) => Json::from(*flag),
            Item::Text(text) => Json::from(text.as_str()),
            Item::List(nodes) => nodes.iter().map(Node::to_json).collect(),
            Item::Table(fields) => {
                fields.iter().map(|field| (field.name.clone(), field.node.to_json())).collect()
            }
        }
    }

    /// A whole number, also when written as `300.0`, `1e6` or `"300"`.
    pub fn whole(&self) -> Option<i128> {
        let exact = |number: f64| (number.fract() == 0.0).then_some(number as i128);
        match &self.item {
            Item::Integer(number) => Some(*number),
            Item::Text(text) => text.trim().replace('_', "").parse().ok().or_else(|| exact(self.number()?)),
            _ => exact(self.number()?),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match &self.item {
            Item::Integer(number) => Some(*number as f64),
            Item::Float(number) => Some(*number),
            Item::Text(text) => text.trim().replace('_', "").parse().ok(),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match &self.item {
            Item::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a list. Anything else is a list of one.
    pub fn items(&self) -> &[Node] {
        match &self.item {
            Item::List(nodes) => nodes,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn fields(&self) -> Option<&[Field]> {
        match &self.item {
            Item::Table(fields) => Some(fields),
            _ => None,
        }
    }

    /// A failure that points here: "`what` must be `expected`, not …".
    pub fn mismatch(&self, what: &str, expected: &str) -> Failure {
        let found = match &self.item {
            Item::Integer(number) => number.to_string(),
            Item::Float(number) => format!("{number:?}"),
            Item::Flag(flag) => flag.to_string(),
            Item::Text(text) => format!("`{}`", text.chars().take(60).collect::<String>()),
            Item::List(nodes) => format!("a list of {}", nodes.len()),
            Item::Table(_) => "a table".to_owned(),
        };
        Failure::new(format!("{what} must be {expected}, not {found}")).at(&self.place)
    }
}

type Locate<'a> = &'a dyn Fn(std::ops::Range<usize>) -> Place;

fn toml_node(value: &Spanned<DeValue<'_>>, locate: Locate<'_>) -> Result<Node> {
    let place = locate(value.span());
    let unreadable = || Failure::new("this number cannot be read").help("write a smaller one").at(&place);
    let item = match value.get_ref() {
        DeValue::Integer(number) => {
            Item::Integer(i128::from_str_radix(number.as_str(), number.radix()).map_err(|_| unreadable())?)
        }
        DeValue::Float(number) => Item::Float(number.as_str().parse().map_err(|_| unreadable())?),
        DeValue::Boolean(flag) => Item::Flag(*flag),
        DeValue::String(text) => Item::Text(text.to_string()),
        DeValue::Datetime(moment) => Item::Text(moment.to_string()),
        DeValue::Array(items) => {
            Item::List(items.iter().map(|item| toml_node(item, locate)).collect::<Result<_>>()?)
        }
        DeValue::Table(table) => table_item(table, locate)?,
    };
    Ok(Node { item, place })
}

fn table_item(table: &DeTable<'_>, locate: Locate<'_>) -> Result<Item> {
    let fields = table.iter().map(|(name, value)| {
        Ok(Field {
            name: name.get_ref().to_string(),
            place: locate(name.span()),
            node: toml_node(value, locate)?,
        })
    });
    fields.collect::<Result<_>>().map(Item::Table)
}

/// The parser's complaint, with the cure for the slip that most likely caused it.
fn syntax_failure(error: &toml::de::Error, file: &Place) -> Failure {
    let text = &file.source.text;
    let at = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let line = text[text[..at].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or_default();
    let value = line.split_once('=').map_or("", |(_, value)| value.split('#').next().unwrap_or(value).trim());
    let cure = if error.message().contains("duplicate") {
        "give each section and each key once".to_owned()
    } else if line.starts_with("```") {
        "remove this line, which came along from a Markdown page".to_owned()
    } else if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes (\"), not a word processor's curly ones".to_owned()
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '−', '–']) {
        "retype the line: it holds a special space or dash that only looks like the plain one".to_owned()
    } else if value.starts_with('"') && value.contains('\\') {
        "put a path with backslashes in single quotes, or use /".to_owned()
    } else if value.contains(',') && value.replace(',', "").parse::<f64>().is_ok() {
        "write a number with a decimal point and no commas, and a list in [brackets]".to_owned()
    } else if ["true", "false"].contains(&value.to_lowercase().as_str()) && value != value.to_lowercase() {
        format!("write {}", value.to_lowercase())
    } else if value.starts_with('.') && value.parse::<f64>().is_ok() {
        format!("write 0{value}")
    } else if !value.is_empty() && !value.contains(['"', '\'', '[', '{']) && value.parse::<f64>().is_err() {
        format!("text needs quotes: \"{value}\"")
    } else {
        "a config has [section] lines, `key = value` lines and # comments".to_owned()
    };
    let place = error.span().map_or_else(|| file.clone(), |span| file.narrowed(span));
    Failure::new(format!("this is not valid TOML: {}", error.message().trim())).at(&place).help(cure)
}
