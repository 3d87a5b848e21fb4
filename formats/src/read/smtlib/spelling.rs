//! Names and integers as SMT-LIB writes them, so that `syntax` reads them back as they were.

use std::fmt::Write;

use super::syntax::is_symbolic;
use super::theory::is_predefined;
use crate::model::int::Int;

/// The words that SMT-LIB 2.6 reserves, which are symbols only between bars.
const RESERVED: &str = "! _ as exists forall lambda let match par BINARY DECIMAL HEXADECIMAL NUMERAL STRING \
    assert check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort \
    define-const define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
    get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions \
    set-info set-logic set-option";

/// An integer as a term of SMT-LIB.
pub fn numeral(number: &Int) -> String {
    if number.is_negative() { format!("(- {})", number.abs()) } else { number.to_string() }
}

/// A name as a symbol of SMT-LIB. A name that came from a script is the symbol that it was there.
///
/// A name from RON may be no symbol: it has a bar or a backslash, or the theory gives it a meaning.
/// Such a name gets the prefix `%%` and is percent-encoded, so `a|b` becomes `%%a%7Cb`.
pub fn symbol(name: &str) -> String {
    if !is_symbol(name) {
        return name.bytes().fold("%%".to_owned(), |mut encoded, byte| {
            let plain = is_symbolic(byte) && byte != b'%';
            let _ = if plain { encoded.write_char(byte.into()) } else { write!(encoded, "%{byte:02X}") };
            encoded
        });
    }
    let simple = name.bytes().all(is_symbolic)
        && !matches!(name.as_bytes(), [] | [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
        && !RESERVED.split(' ').any(|word| word == name);
    if simple { name.to_owned() } else { format!("|{name}|") }
}

/// Whether `name` can be written as it is, perhaps between bars.
pub(crate) fn is_symbol(name: &str) -> bool {
    let illegal =
        |c: char| matches!(c, '|' | '\\' | '\u{FFFD}') || c.is_ascii_control() && !matches!(c, '\n' | '\r' | '\t');
    !name.contains(illegal) && !is_predefined(name)
}
