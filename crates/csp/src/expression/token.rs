//! The words and signs of a hand-written expression.

use std::ops::Range;

use super::ParseError;
use crate::text::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Number(i64),
    /// A name or a keyword: only its place tells which, as `OR` and `IN` are also states on a map.
    Bare(&'a str),
    /// A word or a name between `'` or `"`.
    Quoted(&'a str),
    /// A name between backticks, which always means a variable.
    Variable(&'a str),
    /// An operator or a bracket, in its usual spelling however it was written.
    Sign(&'static str),
    End,
}

/// Spellings, longest first, and what each stands for.
#[rustfmt::skip]
const SIGNS: &[(&str, &str)] = &[
    ("==", "=="), ("!=", "!="), ("<>", "!="), ("<=", "<="), (">=", ">="), ("&&", "and"), ("||", "or"),
    ("->", "implies"), ("=>", "implies"), ("**", "**"), ("//", "/"), ("..", ".."),
    ("=", "=="), ("≠", "!="), ("≤", "<="), ("≥", ">="), ("<", "<"), (">", ">"), ("!", "not"),
    ("+", "+"), ("-", "-"), ("−", "-"), ("*", "*"), ("×", "*"), ("/", "/"), ("%", "%"),
    ("(", "("), (")", ")"), ("[", "["), ("]", "]"), ("{", "{"), ("}", "}"), (",", ","),
];

/// The first token at or after byte `from`.
pub(super) fn next(text: &str, from: usize) -> Result<(Token<'_>, Range<usize>), ParseError> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let span = |len: usize| start..start + len;
    let Some(first) = rest.chars().next() else { return Ok((Token::End, span(0))) };
    if let Some(&(spelling, sign)) = SIGNS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
        return Ok((Token::Sign(sign), span(spelling.len())));
    }
    if let Some(closing) = closing_quote(first) {
        let Some((inner, _)) = rest[first.len_utf8()..].split_once(closing) else {
            return Err(ParseError::new(
                span(rest.len()),
                "this quote is never closed",
                format!("add {closing}"),
            ));
        };
        let token = if first == '`' { Token::Variable(inner) } else { Token::Quoted(inner) };
        return Ok((token, span(first.len_utf8() + inner.len() + closing.len_utf8())));
    }
    let word = leading_word(rest);
    if word.is_empty() {
        let cure = match first {
            '^' => "write a power as `**`",
            '|' => "write a distance as `abs(A - B)`, and a choice with `or`",
            _ => "put quotes round a name that has it",
        };
        let sign = excerpt(&first.to_string());
        return Err(ParseError::new(span(first.len_utf8()), format!("`{sign}` has no meaning here"), cure));
    }
    if !word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return Ok((Token::Bare(word), span(word.len())));
    }
    let number = word.parse().map_err(|_| {
        let message = format!("`{}` is not a whole number of at most 64 bits", excerpt(word));
        ParseError::new(span(word.len()), message, "scale both sides to whole numbers")
    })?;
    Ok((Token::Number(number), span(word.len())))
}

fn closing_quote(opening: char) -> Option<char> {
    match opening {
        '\'' | '"' | '`' => Some(opening),
        '‘' => Some('’'),
        '“' => Some('”'),
        _ => None,
    }
}

/// The word at the start of `text`: letters, digits, `_` and single dots, with any indices such as `[2][10]`.
fn leading_word(text: &str) -> &str {
    let is_part = |letter: char| letter.is_alphanumeric() || letter == '_';
    let ends = |&(at, letter): &(usize, char)| {
        !(is_part(letter) || letter == '.' && text[at + 1..].starts_with(is_part))
    };
    let mut end = text.char_indices().find(ends).map_or(text.len(), |(at, _)| at);
    while end > 0
        && !text[..end].eq_ignore_ascii_case("in")
        && let Some(inner) = text[end..].strip_prefix('[')
        && let Some(after) = inner.trim_start_matches(|digit: char| digit.is_ascii_digit()).strip_prefix(']')
    {
        end = text.len() - after.len();
    }
    &text[..end]
}
