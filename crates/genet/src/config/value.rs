//! A key's value, once its type and range have been checked.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use genet_chip::{Amount, Picoseconds};
use serde_json::Value as Json;

use super::Node;

/// Cheap to clone.
#[derive(Clone, Debug)]
pub enum Value {
    Integer(u64),
    Number(f64),
    Time(Picoseconds),
    Flag(bool),
    Word(&'static str),
    Text(Arc<str>),
    Path(Arc<Path>),
    List(Arc<[Value]>),
    Tree(Arc<Node>),
}

impl Value {
    /// A path becomes absolute, so that a saved report works from any folder.
    pub fn to_json(&self) -> Json {
        match self {
            Value::Integer(number) => Json::from(*number),
            Value::Number(number) => Json::from(*number),
            Value::Time(time) if time.0.is_multiple_of(1000) => Json::from(time.0 / 1000),
            Value::Time(time) => Json::from(time.ns()),
            Value::Flag(flag) => Json::from(*flag),
            Value::Word(word) => Json::from(*word),
            Value::Text(text) => Json::from(&**text),
            Value::Path(path) => Json::from(absolute(path).to_string_lossy()),
            Value::List(values) => values.iter().map(Value::to_json).collect(),
            Value::Tree(node) => node.to_json(),
        }
    }
}

/// Keeps the file's own name, even if it is a link, because the extension tells the format.
fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let tidy = || Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?));
    tidy().unwrap_or(whole)
}

/// A type that [`Config::get`](super::Config::get) can give.
pub trait FromValue: Sized {
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! from_value {
    ($($type:ty: $($pattern:pat => $result:expr),+;)+) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    $($pattern => $result,)+
                    _ => None,
                }
            }
        }
    )+};
}

from_value! {
    u64: Value::Integer(number) => Some(*number);
    u32: Value::Integer(number) => u32::try_from(*number).ok();
    f64: Value::Number(number) => Some(*number);
    Picoseconds: Value::Time(time) => Some(*time);
    bool: Value::Flag(flag) => Some(*flag);
    &'static str: Value::Word(word) => Some(word);
    String: Value::Text(text) => Some(text.to_string());
    PathBuf: Value::Path(path) => Some(path.to_path_buf());
    Arc<Node>: Value::Tree(node) => Some(node.clone());
    Amount: Value::Word(_) => Some(Amount::All), Value::Integer(number) => u32::try_from(*number).ok().map(Amount::Exactly);
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Option<Self> {
        match value {
            Value::List(values) => values.iter().map(T::from_value).collect(),
            _ => None,
        }
    }
}
