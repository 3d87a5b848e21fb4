//! The terms of `get-value` and `get-assignment`, ready to be evaluated in a model.

use super::context::{Context, Meaning};
use super::spelling::{numeral, symbol};
use super::syntax::{Expr, Syntax};
use crate::model::evaluate::Valuation;
use crate::model::formulas::{Formulas, Variable};
use crate::model::int::Int;
use crate::model::nodes::Lit;
use crate::read::builder::Value;
use crate::read::linker::{Images, Linker};
use crate::source::diagnostic::Outcome;

/// The terms of a `get-value`, or the named formulas of a `get-assignment`.
#[derive(Debug)]
pub struct Terms {
    formulas: Formulas,
    terms: Vec<(String, Value)>,
}

impl Terms {
    /// Each term as it is written, with its value in SMT-LIB. `model` gives the value of a constant by
    /// name; a Bool is true if that is positive.
    pub fn evaluate(&self, mut model: impl FnMut(&str) -> Int) -> Vec<(&str, String)> {
        let name = |var| self.formulas.variables[var].declaration().map_or("", |(name, _)| name);
        let valuation = Valuation::new(&self.formulas, |var| model(name(var)));
        let text = |value: &Value| match value {
            Value::Number(sum) => numeral(&valuation.sum(sum)),
            Value::Formula(formula) => valuation.holds(formula.lit).to_string(),
        };
        self.terms.iter().map(|(term, value)| (term.as_str(), text(value))).collect()
    }

    /// `terms` over a table of their own, or the text of one that has a quantifier.
    fn new(mut terms: Vec<(String, Value)>, context: &mut Context) -> Result<Terms, String> {
        let (formulas, mut roots) = (&mut context.builder.formulas, Vec::new());
        for (text, value) in &terms {
            let root = match value {
                Value::Formula(formula) => formula.exact,
                // Any atom on the sum has its variables.
                Value::Number(sum) => formulas.nodes.at_most(sum.terms.clone(), Int::ZERO),
            };
            if formulas.support(&[root]).vars.iter().any(|&var| matches!(formulas.variables[var], Variable::Exists(..)))
            {
                return Err(text.clone());
            }
            roots.push(root);
        }
        let (formulas, images) = link(context, &roots);
        for (_, value) in &mut terms {
            match value {
                Value::Formula(formula) => *formula = images.lit(formula.exact).into(),
                Value::Number(sum) => *sum = images.sum(sum),
            }
        }
        Ok(Terms { formulas, terms })
    }
}

/// The terms in `list`.
pub(super) fn values(syntax: &Syntax, context: &mut Context, list: Expr) -> Outcome<Terms> {
    let written = syntax.list(list, "a list of terms")?;
    let translated =
        |&term: &Expr| Ok((syntax.text(term).to_owned(), super::term::translate(syntax, context, term)?.collected()));
    let terms = written.iter().map(translated).collect::<Outcome<_>>()?;
    Terms::new(terms, context).map_err(|text| {
        let term = written.iter().find(|term| syntax.text(**term) == text).unwrap_or(&list);
        syntax.blame(*term, "has a quantifier", "ask for terms without one")
    })
}

/// All formulas that have a name. One that is asserted is true in any model, even if it has a quantifier.
pub(super) fn assignment(syntax: &Syntax, context: &mut Context, command: Expr) -> Outcome<Terms> {
    let asserted =
        foldhash::HashSet::from_iter(context.assertions.iter().flat_map(|assertion| assertion.names.clone()));
    let mut terms = Vec::new();
    for (name, meaning) in context.labels.iter().map(|&position| &context.definitions[position]) {
        if let Meaning::Value(value @ Value::Formula(_)) = meaning {
            let value = if asserted.contains(name) { Value::Formula(Lit::TRUE.into()) } else { value.clone() };
            terms.push((symbol(syntax.name(*name)), value));
        }
    }
    Terms::new(terms, context).map_err(|name| {
        syntax.blame(command, "cannot evaluate a quantifier", &format!("the formula named {name} has one"))
    })
}

/// A table of all constants, which are shared, and of what `roots` mention.
pub(super) fn link(context: &Context, roots: &[Lit]) -> (Formulas, Images) {
    let (mut linker, mut images) = (Linker::default(), Images::default());
    for &(var, _) in &context.constants {
        let constant = context.builder.formulas.variables[var].clone();
        images.vars.insert(var, linker.formulas.variables.intern(constant));
    }
    linker.link(&context.builder.formulas, roots, &mut images);
    (linker.formulas, images)
}
