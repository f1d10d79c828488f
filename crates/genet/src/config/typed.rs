//! The Rust types that the values of keys are read as.

use std::path::PathBuf;
use std::sync::Arc;

use genet_chip::{
    Amount, Excess, Fetch, Interval, NodeWeights, Parallelism, Picoseconds, Preset, Scan, Tables, Ties,
    Update, When,
};
use genet_csp::formats::Format;
use genet_csp::generate::Sampling;
use genet_experiment::goal::Metric;
use genet_solvers::{BreakFunction, Consistency, Sideways, Solver, ValueOrder, VariableOrder};
use genet_technology::{Cycle, Summation};
use genet_wave::Detail;

use super::catalogue::Named;
use super::keys::problem::Generator;
use super::literal::Literal;
use super::value::Value;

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
    i64: Value::Signed(number) => Some(*number);
    f64: Value::Number(number) => Some(*number);
    Picoseconds: Value::Time(time) => Some(*time);
    Arc<[Picoseconds]>: Value::Time(time) => Some([*time].into()), Value::List(times) => times.iter().map(Picoseconds::from_value).collect();
    bool: Value::Flag(flag) => Some(*flag);
    String: Value::Text(text) => Some(text.to_string());
    PathBuf: Value::Path(path) => Some(path.to_path_buf());
    Arc<Literal>: Value::Tree(literal) => Some(literal.clone());
    Named: Value::Word(word) => Some(Named::BuiltIn(word)), Value::Path(path) => Some(Named::File(path.to_path_buf()));
    Cycle: Value::Word(_) => Some(Cycle::Fastest), Value::Time(time) => Some(Cycle::Fixed(*time));
    Interval: Value::Word(_) => Some(Interval::Never), Value::Integer(number) => Some(Interval::Every(*number));
    Amount: Value::Word(_) => Some(Amount::All), Value::Integer(number) => u32::try_from(*number).ok().map(Amount::Exactly);
}

macro_rules! from_word {
    ($($choice:ty),+ $(,)?) => {
        from_value! { $($choice: Value::Word(word) => <$choice>::from_word(word);)+ }
    };
}

from_word!(Parallelism, Scan, Update, Ties, Fetch, Format, Sampling, Generator, Detail, Summation, Metric);
from_word!(Preset, When, NodeWeights, Excess, Tables);
from_word!(Solver, Sideways, BreakFunction, VariableOrder, ValueOrder, Consistency);

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Option<Self> {
        match value {
            Value::List(values) => values.iter().map(T::from_value).collect(),
            _ => None,
        }
    }
}
