//! Results with random comments, escapes and white space. No such file may have two readings, so each is
//! also kept for `verified/agree`, which compares the statements that the two checkers print of it.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use sepcert_formats::{Answer, Int, Source};

use crate::forge::{DIAGONAL, parse};
use crate::keep::keep_as;

/// What may stand between two tokens. `@` is the place of a decoy: another result, or a piece of one.
const BLANKS: &[&str] = &[
    " ",
    "\t",
    "\n",
    "\r",
    "\r\n",
    "\u{b}",
    "\u{c}",
    "\u{85}",
    "\u{a0}",
    "//@\n",
    "//@\r",
    "//@\r\n",
    "// /*@\r",
    "// */ \"\r",
    "//\u{85}@\n",
    "//\u{2028}@\n",
    "//\u{c}@\n",
    "//\\\r",
    "/*@*/",
    "/* // @*/",
    "/*\r@\n*/",
    "/* /* */@*/",
    "/*/ @*/",
    "/**/",
    "/***/",
    "/* \" */",
];

/// Characters with which the names of a result get longer.
const SUFFIXES: &[&str] = &["", "é", "\u{D8041}", "\r", "\r\n", "\t\0", "\"\\", "/*", "//", "\u{85}", "\u{10FFFF}"];

/// An endless round of the numbers that a case has drawn.
struct Dice<'a>(std::iter::Cycle<std::slice::Iter<'a, u16>>);

impl Dice<'_> {
    fn below(&mut self, count: usize) -> usize {
        usize::from(*self.0.next().unwrap()) % count
    }
}

fn spelling(c: char, dice: &mut Dice) -> String {
    let code = u32::from(c);
    match dice.below(6) {
        0 => format!("\\u{{{code:x}}}"),
        1 => format!("\\u{{{code:06X}}}"),
        2 => c.to_string().bytes().map(|byte| format!("\\x{byte:02X}")).collect(),
        3 => c.escape_default().to_string(),
        _ if matches!(c, '"' | '\\' | '\0') => c.escape_debug().to_string(),
        _ => c.to_string(),
    }
}

/// A wide numeral is a string too, and stays as it is.
fn lengthened(string: &str, suffix: &str) -> String {
    if string.parse::<Int>().is_ok() { string.to_owned() } else { format!("{string}{suffix}") }
}

/// `text`, in which no string has an escape, with `suffix` after each name and with other spellings of it all.
fn rewritten(text: &str, suffix: &str, dice: &mut Dice) -> String {
    let decoys = ["", "1", ",", "-", "],", &DIAGONAL.replace('\n', " ")];
    let blank = |dice: &mut Dice| BLANKS[dice.below(BLANKS.len())].replace('@', decoys[dice.below(decoys.len())]);
    let mut output = blank(dice);
    for (position, piece) in text.split('"').enumerate() {
        if position % 2 == 1 {
            let letters = String::from_iter(lengthened(piece, suffix).chars().map(|c| spelling(c, dice)));
            output += &format!("\"{letters}\"");
            continue;
        }
        for c in piece.chars() {
            output.push(c);
            if "()[]{},:".contains(c) && dice.below(16) == 0 {
                output += &blank(dice);
            }
        }
    }
    output
}

#[test]
fn comments_escapes_and_white_space_change_nothing() {
    let folders = ["v1", "v2", "v3"].map(|version| Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(version));
    let files = folders.iter().flat_map(|folder| folder.join("results").read_dir().unwrap());
    let mut texts = Vec::from_iter(files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()));
    texts.retain(|text| text.len() < 10_000 && !text.contains('\\'));
    texts.sort();
    let cases = (select(texts), select(SUFFIXES), prop::collection::vec(any::<u16>(), 509));
    let config = ProptestConfig { rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Default::default() };
    let outcome = TestRunner::new(config).run(&cases, |(text, suffix, numbers)| {
        let file = rewritten(&text, suffix, &mut Dice(numbers.iter().cycle()));
        keep_as("rewritten", &file);
        let quoted = |(position, piece): (usize, &str)| {
            if position % 2 == 1 { format!("{:?}", lengthened(piece, suffix)) } else { piece.to_owned() }
        };
        let plain = String::from_iter(text.split('"').enumerate().map(quoted));
        let read = Answer::from_ron(&Source::new("rewritten", file.as_bytes()).unwrap());
        prop_assert_eq!(read, Ok(parse(&plain)));
        Ok(())
    });
    outcome.unwrap();
}
