//! Whole numbers in as few bytes as each needs, so that millions of runs fit in memory.

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Numbers in LEB128: seven bits to a byte, lowest first, with the top bit set where more bytes follow.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Packed(Vec<u8>);

impl Packed {
    #[inline]
    pub fn push(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn append(&mut self, other: &Packed) {
        self.0.extend_from_slice(&other.0);
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> {
        let numbers = self.0.split_inclusive(|byte| byte & 0x80 == 0);
        numbers.map(|bytes| bytes.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
    }
}

impl Serialize for Packed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Packed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Packed, D::Error> {
        deserializer.deserialize_seq(Packed::default())
    }
}

/// Packs numbers as they are read, since a list of them all would take eight times the memory.
impl<'de> Visitor<'de> for Packed {
    type Value = Packed;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a list of whole numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut numbers: A) -> Result<Packed, A::Error> {
        while let Some(number) = numbers.next_element()? {
            self.push(number);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back_whatever_their_size() {
        let numbers = [0, 127, 128, 16_383, 16_384, u64::MAX];
        let mut packed = Packed::default();
        numbers.into_iter().for_each(|number| packed.push(number));
        assert!(packed.iter().eq(numbers));
        assert_eq!(packed.0.len(), 1 + 1 + 2 + 2 + 3 + 10);
        assert_eq!(serde_json::from_str::<Packed>(&serde_json::to_string(&packed).unwrap()).unwrap(), packed);
    }
}
