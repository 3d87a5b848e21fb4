//! Formulas with quantifiers as text.
//!
//! A `let` must not move a term out of the quantifier that binds its variables. So each body is
//! printed by itself, innermost first, and stands in the formula around it as finished text.

use foldhash::HashMap;

use super::layout::{self, Notation};
use super::outline::Outline;
use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::linear::Var;
use crate::model::nodes::Lit;

pub(super) fn print(formulas: &Formulas, formula: Lit, spell: &dyn Fn(Var) -> String, notation: Notation) -> String {
    let mut texts: HashMap<Var, String> = HashMap::default();
    let text_of = |texts: &HashMap<Var, String>, formula| {
        let spell = |var| texts.get(&var).cloned().unwrap_or_else(|| spell(var));
        layout::print(&Outline::new(formulas, formula, &spell), notation)
    };
    for var in formulas.support(&[formula]).vars {
        let Variable::Exists(bound, body) = &formulas.variables[var] else { continue };
        let bound = bound.iter().filter_map(|&var| Some((spell(var), formulas.variables[var].declaration()?.1)));
        texts.insert(var, quantified(&Vec::from_iter(bound), text_of(&texts, *body), notation));
    }
    text_of(&texts, formula)
}

/// Infix notation has no sorts: a statement lists them with the variables.
fn quantified(bound: &[(String, Sort)], body: String, notation: Notation) -> String {
    let join = |parts: Vec<String>| parts.join(" ");
    match notation {
        _ if bound.is_empty() && notation == Notation::SmtLib => body,
        _ if bound.is_empty() => format!("({body})"),
        Notation::Infix => {
            format!("(exists {}. {body})", Vec::from_iter(bound.iter().map(|(name, _)| name.as_str())).join(", "))
        }
        Notation::SmtLib => {
            let sorted = |(name, sort): &(String, Sort)| {
                format!("({name} {})", if *sort == Sort::Bool { "Bool" } else { "Int" })
            };
            let naturals = bound.iter().filter(|(_, sort)| *sort == Sort::Nat);
            let ranges = join(naturals.map(|(name, _)| format!("(>= {name} 0)")).collect());
            let body = if ranges.is_empty() { body } else { format!("(and {ranges} {body})") };
            format!("(exists ({}) {body})", join(bound.iter().map(sorted).collect()))
        }
    }
}
