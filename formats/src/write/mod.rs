//! Formulas as text, in infix and in SMT-LIB.
//!
//! Local variables are written like shared ones, without a quantifier. A part that is large and used
//! more than once is bound by a `let`, so the text is linear in the size of the table.

mod layout;
mod outline;
pub mod statement;

use std::fmt::Write;

use crate::Int;
use crate::model::formulas::Formulas;
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::read::smtlib::{is_predefined, is_symbolic};
use crate::read::tokens::{continues_word, starts_word};
use layout::Notation;
use outline::Outline;

/// The formula in the syntax of RON strings.
pub fn infix(formulas: &Formulas, formula: Lit) -> String {
    infix_with(formulas, formula, |var| infix_name(name(formulas, var)))
}

/// Like [`infix`], with each named variable written exactly as `spell` says.
pub fn infix_with(formulas: &Formulas, formula: Lit, spell: impl Fn(Var) -> String) -> String {
    layout::print(&Outline::new(formulas, formula, &spell), Notation::Infix)
}

/// The formula as a term of SMT-LIB.
pub fn smtlib(formulas: &Formulas, formula: Lit) -> String {
    smtlib_with(formulas, formula, |var| symbol(name(formulas, var)))
}

/// Like [`smtlib`], with each named variable written exactly as `spell` says.
pub fn smtlib_with(formulas: &Formulas, formula: Lit, spell: impl Fn(Var) -> String) -> String {
    layout::print(&Outline::new(formulas, formula, &spell), Notation::SmtLib)
}

fn name(formulas: &Formulas, var: Var) -> &str {
    formulas.variables[var].declaration().map_or("", |(name, _)| name)
}

/// An integer as a term of SMT-LIB.
pub fn numeral(number: &Int) -> String {
    if number.is_negative() { format!("(- {})", number.abs()) } else { number.to_string() }
}

/// A string literal of SMT-LIB.
pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// A name as infix formulas have it: in backticks unless it is a plain word.
pub fn infix_name(name: &str) -> String {
    let keyword = matches!(name, "true" | "false" | "exists" | "forall" | "if" | "let");
    if name.starts_with(starts_word) && name.chars().all(continues_word) && !keyword {
        return name.to_owned();
    }
    format!("`{}`", name.replace('`', "``"))
}

/// A name as a symbol of SMT-LIB. Different names give different symbols.
///
/// No symbol has a bar or a backslash, or means something else than the theory says. Such a name
/// gets the prefix `%%` and is percent-encoded, and so is a name that has this prefix already.
pub fn symbol(name: &str) -> String {
    const RESERVED: &str = "! _ as exists forall lambda let match par BINARY DECIMAL HEXADECIMAL NUMERAL STRING \
                            assert echo exit pop push reset";
    const COMMANDS: [&str; 6] = ["check-", "declare-", "define-", "get-", "reset-", "set-"];
    let illegal = |c: char| matches!(c, '|' | '\\' | '\u{FFFD}') || c.is_control() && !matches!(c, '\n' | '\t');
    if name.contains(illegal) || is_predefined(name) || name.starts_with("%%") {
        return name.bytes().fold("%%".to_owned(), |mut encoded, byte| {
            let plain = is_symbolic(byte) && byte != b'%';
            let _ = if plain { encoded.write_char(byte.into()) } else { write!(encoded, "%{byte:02X}") };
            encoded
        });
    }
    let simple = name.bytes().all(is_symbolic)
        && !matches!(name.as_bytes(), [] | [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
        && !RESERVED.split(' ').any(|word| word == name)
        && !COMMANDS.iter().any(|prefix| name.starts_with(prefix));
    if simple { name.to_owned() } else { format!("|{name}|") }
}
