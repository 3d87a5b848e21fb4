//! The commands that add a translated term to the context: definitions and assertions.

use std::rc::Rc;

use super::context::{AnySort, Assertion, Context, Function, Meaning};
use super::syntax::{Expr, Symbol, Syntax};
use super::term;
use crate::read::builder::{Flaw, Formula, Value};
use crate::source::diagnostic::Outcome;

impl Context {
    pub fn define_function(
        &mut self,
        syntax: &Syntax,
        name: Expr,
        parameters: Vec<(Symbol, AnySort)>,
        [sort, body]: [Expr; 2],
    ) -> Outcome<()> {
        let result = self.any_sort(syntax, sort)?;
        let meaning = if parameters.is_empty() {
            let value = term::translate(syntax, self, body)?;
            term::check_sort(syntax, body, &value, result)?;
            Meaning::Value(value.collected())
        } else {
            Meaning::Function(Rc::new(Function { parameters, result, body, horizon: self.definitions.len() }))
        };
        self.define(syntax, name, meaning)
    }

    /// Defines functions, each from its name, parameters, sort and body, that may not call themselves or a later one.
    pub fn define_without_recursion(&mut self, syntax: &Syntax, functions: &[[Expr; 4]]) -> Outcome<()> {
        for (position, &[name, parameters, sort, body]) in functions.iter().enumerate() {
            for &[undefined, ..] in &functions[position..] {
                self.builder
                    .spend(1 + syntax.text(body).len() as u64 / 64)
                    .map_err(|flaw| flaw.of(syntax.text(name), syntax.at(name)))?;
                if syntax.has_symbol(body, syntax.symbol(undefined)?) {
                    return Err(syntax.blame(
                        undefined,
                        "is used before its definition ends",
                        "recursion is not decided",
                    ));
                }
            }
            self.define_function(syntax, name, self.parameters(syntax, parameters)?, [sort, body])?;
        }
        Ok(())
    }

    pub fn formula(&mut self, syntax: &Syntax, term: Expr) -> Outcome<Formula> {
        match term::translate(syntax, self, term)? {
            Value::Formula(formula) => Ok(formula),
            Value::Text(_) => Err(Flaw::Text(0).of(syntax.text(term), syntax.at(term))),
            Value::Number(_) => Err(Flaw::NotFormula(0).of(syntax.text(term), syntax.at(term))),
        }
    }

    pub fn assert(&mut self, syntax: &Syntax, mut term: Expr) -> Outcome<()> {
        self.conjuncts = equations(syntax, term);
        let formula = self.formula(syntax, term);
        self.conjuncts.clear();
        let formula = formula?;
        let clauses = if self.horn.is_some() { self.clauses_of(syntax, term, (!formula).lit)? } else { Vec::new() };
        let written = syntax.at(term)..syntax.at(term) + syntax.text(term).len();
        let (mut names, mut groups) = (Vec::new(), Vec::new());
        while let head @ ("!" | "let") = syntax.head(term) {
            if head == "!" {
                for name in term::attributes(syntax, term, ":named")? {
                    names.push(syntax.symbol(name)?);
                }
                for group in term::attributes(syntax, term, ":interpolation-group")? {
                    groups.push(syntax.symbol(group)?);
                }
            }
            term = syntax.parts(term).nth(if head == "!" { 1 } else { 2 }).expect("the term is well formed");
        }
        self.assertions.push(Assertion { formula, names, groups, written, depth: self.depth(), clauses });
        self.assumptions.clear();
        Ok(())
    }
}

/// The equations among the conjuncts of `term`.
fn equations(syntax: &Syntax, term: Expr) -> Vec<Expr> {
    let (mut equations, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match syntax.head(term) {
            "and" => pending.extend(syntax.parts(term).skip(1)),
            "!" => pending.extend(syntax.parts(term).nth(1)),
            "let" => pending.extend(syntax.parts(term).nth(2)),
            "=" => equations.push(term),
            _ => {}
        }
    }
    equations
}
