//! Values, and the ordered sets of them that variables range over.

use std::fmt;
use std::sync::Arc;

/// What a variable can be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Int(i64),
    Word(Arc<str>),
}

impl Value {
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Value::Int(number) => Some(*number),
            Value::Word(_) => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(number) => number.fmt(f),
            Value::Word(word) => word.fmt(f),
        }
    }
}

/// Distinct values in declaration order. Everything else refers to a value by its *index* here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// `len` consecutive numbers from `first`.
    Range {
        first: i64,
        len: u32,
    },
    List(Arc<[Value]>),
}

impl Domain {
    pub fn len(&self) -> u32 {
        match self {
            Domain::Range { len, .. } => *len,
            Domain::List(values) => values.len() as u32,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn value(&self, index: u32) -> Value {
        match self {
            Domain::Range { first, .. } => Value::Int(first + i64::from(index)),
            Domain::List(values) => values[index as usize].clone(),
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Value> + '_ {
        (0..self.len()).map(|index| self.value(index))
    }

    pub fn index_of(&self, value: &Value) -> Option<u32> {
        match self {
            Domain::Range { first, len } => {
                u32::try_from(value.as_int()?.checked_sub(*first)?).ok().filter(|index| index < len)
            }
            Domain::List(values) => values.iter().position(|known| known == value).map(|index| index as u32),
        }
    }
}
