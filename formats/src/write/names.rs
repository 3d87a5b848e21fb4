//! Names as each notation writes them. Different names never come out the same.

use foldhash::HashMap;

use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::linear::Var;
use crate::read::smtlib::{is_symbol, symbol};
use crate::read::tokens::{continues_word, starts_word};
use crate::source::names::{is_deceptive, lookalikes};

/// A name as infix formulas have it: in backticks unless it is a plain word.
pub fn infix_name(name: &str) -> String {
    let keyword = matches!(name, "true" | "false" | "exists" | "forall" | "if" | "let");
    if name.starts_with(starts_word) && name.chars().all(continues_word) && !keyword {
        return name.to_owned();
    }
    format!("`{}`", name.replace('`', "``"))
}

/// The [`symbol`] of `var`. If that is an encoding, it gets more `%` until no variable has it as its name.
pub fn variable_symbol(formulas: &Formulas, var: Var) -> String {
    let is_taken = |name: &String| {
        let kinds = |sort| [Variable::Shared(name.clone(), sort), Variable::Local(name.clone(), sort)];
        let mut variables = [Sort::Int, Sort::Nat, Sort::Bool].into_iter().flat_map(kinds);
        variables.any(|variable| formulas.variables.find(&variable).is_some())
    };
    let name = formulas.variables.name(var);
    let mut symbol = symbol(name);
    while !is_symbol(name) && is_taken(&symbol) {
        symbol.push('%');
    }
    symbol
}

/// Each of `names`, with escapes such as `\u{445}` if it could be mistaken for another or for a sign.
pub(super) fn unmistakable(names: &[&str]) -> Vec<String> {
    let mut mistakable = vec![false; names.len()];
    lookalikes(names).into_iter().flatten().for_each(|position| mistakable[position] = true);
    let spell = |(name, mistakable): (&&str, bool)| {
        let escape = mistakable || name.contains(|c| c == '\\' || c == '"' || is_deceptive(c));
        if escape { name.escape_default().to_string() } else { (*name).to_owned() }
    };
    names.iter().zip(mistakable).map(spell).collect()
}

/// The names of states, letters or sets for a person. One that is not a plain word is in double
/// quotes, and one that occurs twice is followed by its position.
pub fn labels<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let names = unmistakable(&Vec::from_iter(names.into_iter().map(String::as_str)));
    let mut uses: HashMap<&str, usize> = HashMap::default();
    names.iter().for_each(|name| *uses.entry(name).or_default() += 1);
    let label = |(position, name): (usize, &String)| {
        // A bare `ε` is the silent move.
        let is_word = !name.is_empty() && name.chars().all(|c| continues_word(c) && !"εϵ".contains(c));
        let label = if is_word { name.clone() } else { format!("\"{name}\"") };
        if uses[name.as_str()] > 1 { format!("{label}#{position}") } else { label }
    };
    names.iter().enumerate().map(label).collect()
}
