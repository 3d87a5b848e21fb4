//! Letters and labels for a person. Characters are written as in a pattern, such as `[-/0-9]`.
//!
//! The syntax is the part that Python's `re` and Rust's `regex` have in common, in printable ASCII.

use std::collections::BTreeSet;

use sepcert_formats::model::automaton::{Alphabet, Label, Letter};
use sepcert_formats::write::statement::{label_name, letter_name};

/// The digits and the letters of each case. A range that just leaves one of them is cut there, as `/-9` would puzzle.
const ALPHANUMERIC: [(u8, u8); 3] = [(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')];
const HYPHEN: Letter = b'-' as Letter;

/// A letter of a word. The joint is `|`, and that character is `\|`.
pub fn letter(letter: Letter, alphabet: &Alphabet) -> String {
    match alphabet {
        Alphabet::Named(_) => letter_name(letter, alphabet),
        Alphabet::Codes if letter == Alphabet::JOINT => "|".to_owned(),
        Alphabet::Codes | Alphabet::Text => character(letter),
    }
}

/// The label of an arrow: `ε`, a list of named letters, a class of characters, or `joint`.
pub fn label(label: &Label, alphabet: &Alphabet) -> String {
    if label.is_silent() || matches!(alphabet, Alphabet::Named(_)) {
        return label_name(label, alphabet);
    }
    let name = |part: Label| match part.0[..] {
        [(Alphabet::JOINT, _)] if *alphabet == Alphabet::Codes => "joint".to_owned(),
        [(only, last)] if only == last && char::from_u32(only).is_some_and(|c| c.is_ascii_alphanumeric()) => {
            character(only)
        }
        _ => class(&part, alphabet),
    };
    Vec::from_iter(apart(label, alphabet).into_iter().flatten().map(name)).join(" or ")
}

/// The characters or named letters of `label`, and its joint.
pub fn apart(label: &Label, alphabet: &Alphabet) -> [Option<Label>; 2] {
    let has_joint = *alphabet == Alphabet::Codes && label.contains(Alphabet::JOINT);
    [label.meet(&alphabet.all_but_joint()), has_joint.then(|| Label::letter(Alphabet::JOINT))]
}

/// A pattern that matches this character.
pub fn character(letter: Letter) -> String {
    if letter == Letter::from(' ') { "[ ]".to_owned() } else { escaped(letter, r"\.+*?()|[]{}^$") }
}

/// Some characters of `alphabet` in brackets, negated if that is shorter.
pub fn class(label: &Label, alphabet: &Alphabet) -> String {
    let listed = format!("[{}]", members(label));
    let all = if *alphabet == Alphabet::Text { Alphabet::characters() } else { alphabet.all_but_joint() };
    if !all.0.last().is_some_and(|&(_, last)| label.contains(last)) {
        return listed;
    }
    let negated = match label.complement(alphabet).and_then(|others| others.meet(&all)) {
        Some(others) => format!("[^{}]", members(&others)),
        None => r"[\s\S]".to_owned(),
    };
    if negated.len() < listed.len() { negated } else { listed }
}

/// What stands between the brackets of a class. A hyphen comes first, where it needs no escape.
fn members(label: &Label) -> String {
    let mut ranges = Vec::from_iter(label.0.iter().copied().flat_map(pieces));
    ranges.sort_by_key(|&(first, _)| first != HYPHEN);
    let member = |letter| escaped(letter, r"\[]^");
    let range = |(first, last): (Letter, Letter)| match last - first {
        0 => member(first),
        1 => member(first) + &member(last),
        _ => format!("{}-{}", member(first), member(last)),
    };
    ranges.into_iter().map(range).collect()
}

/// The range, cut so that a hyphen ends none, and where it goes a few characters beyond letters or digits.
fn pieces((first, last): (Letter, Letter)) -> Vec<(Letter, Letter)> {
    let mut starts = BTreeSet::from([first, last + 1]);
    starts.extend((first == HYPHEN).then_some(first + 1));
    starts.extend((last == HYPHEN).then_some(last));
    for (low, high) in ALPHANUMERIC.map(|(low, high)| (Letter::from(low), Letter::from(high))) {
        starts.extend(((low..=high).contains(&first) && (high..=high + 3).contains(&last)).then_some(high + 1));
        starts.extend(((low..=high).contains(&last) && (low - 3..=low).contains(&first)).then_some(low));
    }
    starts.iter().zip(starts.iter().skip(1)).map(|(&start, &next)| (start, next - 1)).collect()
}

fn escaped(letter: Letter, special: &str) -> String {
    match char::from_u32(letter) {
        Some('\t') => r"\t".to_owned(),
        Some('\n') => r"\n".to_owned(),
        Some('\r') => r"\r".to_owned(),
        Some(sign) if special.contains(sign) => format!(r"\{sign}"),
        Some(plain @ ' '..='~') => plain.to_string(),
        _ if letter <= 0xFF => format!(r"\x{letter:02X}"),
        _ if letter <= 0xFFFF => format!(r"\u{letter:04X}"),
        _ => format!(r"\U{letter:08X}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_classes() {
        let cases: [(&[(Letter, Letter)], &str); 11] = [
            (&[(45, 45), (47, 57)], "[-/0-9]"),
            (&[(43, 45)], "[-+,]"),
            (&[(45, 49)], "[-./01]"),
            (&[(32, 126)], "[ -~]"),
            (&[(32, 103), (105, 126)], "[ -gi-~]"),
            (&[(91, 94)], r"[\[-\^]"),
            (&[(97, 97)], "a"),
            (&[(62, 62)], "[>]"),
            (&[(0, 9), (11, 65535)], r"[^\n]"),
            (&[(0, 65535)], r"[\s\S]"),
            (&[(65536, 65536)], "joint"),
        ];
        for (ranges, text) in cases {
            assert_eq!(label(&Label(ranges.to_vec()), &Alphabet::Codes), text);
        }
        assert_eq!(label(&Label::letter(65536), &Alphabet::Text), r"[\U00010000]");
    }
}
