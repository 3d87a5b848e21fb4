//! String literals of SMT-LIB, in both directions.

use crate::model::automaton::{Label, Letter};

/// The last character of the theory of strings.
pub(super) const LAST_CHARACTER: Letter = 0x2FFFF;

/// The characters of the theory.
pub(super) fn characters() -> Label {
    Label(vec![(0, LAST_CHARACTER)])
}

/// The characters of a literal with its quotes. A backslash that begins no escape stands for itself.
pub(super) fn decode(literal: &str) -> Vec<Letter> {
    let text = literal[1..literal.len() - 1].replace("\"\"", "\"");
    let (mut rest, mut letters) = (text.as_str(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let (letter, length) = escape(rest).unwrap_or((first.into(), first.len_utf8()));
        letters.push(letter);
        rest = &rest[length..];
    }
    letters
}

/// The character of the escape that `text` starts with, and the length of that.
fn escape(text: &str) -> Option<(Letter, usize)> {
    let rest = text.strip_prefix("\\u")?;
    match rest.strip_prefix('{') {
        Some(inside) => {
            let digits = inside.bytes().take(6).position(|byte| byte == b'}')?;
            Some((code(&inside[..digits])?, digits + 4))
        }
        None => Some((code(rest.get(..4)?)?, 6)),
    }
}

/// The character with these hexadecimal `digits`, if there is one.
pub(super) fn code(digits: &str) -> Option<Letter> {
    let is_numeral = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    Letter::from_str_radix(digits, 16).ok().filter(|&code| is_numeral && code <= LAST_CHARACTER)
}

/// The literal of a word, in printable ASCII.
pub fn literal(word: &[Letter]) -> String {
    let spell = |&letter: &Letter| match char::from_u32(letter) {
        Some('"') => "\"\"".to_owned(),
        Some(character @ ' '..='~') if character != '\\' => character.to_string(),
        _ => format!("\\u{{{letter:x}}}"),
    };
    format!("\"{}\"", String::from_iter(word.iter().map(spell)))
}
