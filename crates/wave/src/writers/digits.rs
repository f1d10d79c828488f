//! Numbers as the binary digits that both formats hold.

/// The digits of each byte.
static DIGITS: [[u8; 8]; 256] = {
    let (mut translation, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        translation[at / 8][at % 8] = b'0' + ((at / 8) >> (7 - at % 8) & 1) as u8;
        at += 1;
    }
    translation
};

/// Appends the lowest `count` bits of `value`, from 1 to 64 of them, as binary digits.
#[inline(always)]
pub fn push_digits(text: &mut Vec<u8>, value: u64, count: u32) {
    let (end, mut rest) = (text.len() + count as usize, value << (64 - count));
    while text.len() < end {
        text.extend_from_slice(&DIGITS[(rest >> 56) as usize]);
        rest <<= 8;
    }
    text.truncate(end);
}

/// Appends the digits of a vector in which only the bit at `place` is set, from that bit down.
pub fn push_one_hot(text: &mut Vec<u8>, place: u64) {
    text.push(b'1');
    text.resize(text.len() + place as usize, b'0');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_those_of_the_standard_library() {
        let value = 0x9e37_79b9_7f4a_7c15_u64;
        for count in 1..=64 {
            let mut text = b"b".to_vec();
            push_digits(&mut text, value, count);
            assert_eq!(text[1..], format!("{value:064b}").as_bytes()[64 - count as usize..]);
        }
    }
}
