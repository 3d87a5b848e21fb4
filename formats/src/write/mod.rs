//! Writes formulas as text, in infix and in SMT-LIB, and says in words what a result states.
//!
//! A table knows only `sum <= constant`, `and` and negation. `outline` recovers the operators that
//! people write, so that `x - 2*q <= 0 and not x - 2*q <= -1`, where `q` is `x div 2`, becomes
//! `x % 2 = 0`. `layout` prints that outline, and `names` spells the variables. A part that is large
//! and used more than once is bound by a `let`, so the text is linear in the size of the table.
//!
//! `statement` builds on these to print a whole problem. Whoever reads a statement in place of the
//! source file trusts this folder, so it must be right for every well-formed table, also for one
//! that no reader would build.

pub mod clauses;
mod layout;
mod names;
pub mod outline;
pub mod pattern;
mod quantifiers;
pub mod statement;

use self::layout::Notation;
pub use self::names::{infix_name, labels, variable_symbol};
use self::outline::Outline;
use crate::model::formulas::Formulas;
use crate::model::linear::{Sum, Var};
use crate::model::nodes::Lit;
pub use crate::read::smtlib::{numeral, symbol};

/// The formula in the syntax of RON strings.
pub fn infix(formulas: &Formulas, formula: Lit) -> String {
    infix_with(formulas, formula, |var| infix_name(formulas.variables.name(var)))
}

/// Like [`infix`], with each named variable written exactly as `spell` says.
pub fn infix_with(formulas: &Formulas, formula: Lit, spell: impl Fn(Var) -> String) -> String {
    quantifiers::print(formulas, formula, &spell, Notation::Infix)
}

/// The formula as a term of SMT-LIB.
pub fn smtlib(formulas: &Formulas, formula: Lit) -> String {
    smtlib_with(formulas, formula, |var| variable_symbol(formulas, var))
}

/// Like [`smtlib`], with each named variable written exactly as `spell` says.
pub fn smtlib_with(formulas: &Formulas, formula: Lit, spell: impl Fn(Var) -> String) -> String {
    quantifiers::print(formulas, formula, &spell, Notation::SmtLib)
}

/// Like [`smtlib_with`], for a sum without quantifiers.
pub fn smtlib_term(formulas: &Formulas, term: &Sum, spell: impl Fn(Var) -> String) -> String {
    layout::print(&Outline::of_term(formulas, term, &spell), Notation::SmtLib)
}

fn infix_term(formulas: &Formulas, term: &Sum, spell: impl Fn(Var) -> String) -> String {
    layout::print(&Outline::of_term(formulas, term, &spell), Notation::Infix)
}

/// A string literal of SMT-LIB.
pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
