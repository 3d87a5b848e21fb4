//! Horn clauses as text, such as `state(i, j) && i < 9 -> state(i + 1, j)`.

use super::names::labels;
use super::{infix_term, infix_with};
use crate::model::clauses::{Application, Clause, Clauses, Predicate};
use crate::model::formulas::{Formulas, Variable};
use crate::model::linear::{Sum, Var};
use crate::model::nodes::Lit;

/// An argument as it is written. That of a Boolean parameter is the formula under which it is 1.
pub enum Argument<'a> {
    Term(&'a Sum),
    Formula(Lit),
}

impl<'a> Argument<'a> {
    pub fn all(
        application: &'a Application,
        system: &'a Clauses,
        formulas: &'a Formulas,
    ) -> impl Iterator<Item = Self> {
        let argument = |(sum, &parameter): (&'a Sum, &Var)| match sum.variable().map(|var| &formulas.variables[var]) {
            _ if !formulas.variables[parameter].is_flag() => Argument::Term(sum),
            Some(Variable::Choice(lit, then, _)) => Argument::Formula(lit.negated_if(then.constant.is_zero())),
            Some(_) => Argument::Term(sum),
            None => Argument::Formula(Lit::TRUE.negated_if(sum.constant.is_zero())),
        };
        application.arguments.iter().zip(&system.predicates[application.predicate].parameters).map(argument)
    }
}

/// The name of each predicate, in a form that cannot pass for another.
pub fn predicate_names(system: &Clauses) -> Vec<String> {
    labels(system.predicates.iter().map(|predicate| &predicate.name))
}

/// Each predicate with its parameters, such as `state(i, j)`.
pub fn signatures(system: &Clauses, spell: &dyn Fn(Var) -> String) -> Vec<String> {
    let signature = |(name, predicate): (String, &Predicate)| {
        format!("{name}({})", Vec::from_iter(predicate.parameters.iter().copied().map(spell)).join(", "))
    };
    predicate_names(system).into_iter().zip(&system.predicates).map(signature).collect()
}

/// One line for each clause.
pub(super) fn lines<'a>(system: &'a Clauses, formulas: &'a Formulas, spell: &dyn Fn(Var) -> String) -> Vec<String> {
    let names = predicate_names(system);
    let text = |argument| match argument {
        Argument::Term(sum) => infix_term(formulas, sum, spell),
        Argument::Formula(lit) => infix_with(formulas, lit, spell),
    };
    let applied = |application: &'a Application| {
        let arguments = Vec::from_iter(Argument::all(application, system, formulas).map(text));
        format!("{}({})", names[application.predicate], arguments.join(", "))
    };
    let line = |(number, Clause { body, constraint, head }): (usize, &'a Clause)| {
        let mut premises = Vec::from_iter(body.iter().map(applied));
        if *constraint != Lit::TRUE || body.is_empty() {
            premises.push(format!("({})", infix_with(formulas, *constraint, spell)));
        }
        format!("clause {number}: {} -> {}", premises.join(" && "), head.as_ref().map_or("false".to_owned(), applied))
    };
    (1..).zip(&system.clauses).map(line).collect()
}
