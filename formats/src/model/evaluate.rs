//! The values of all formulas of a table at one point.

use crate::Int;
use crate::model::formulas::{Formulas, Variable};
use crate::model::linear::{Sum, Terms, Var};
use crate::model::nodes::{Lit, Node};

/// A value for every variable and node of a table.
#[derive(Clone, Debug, Default)]
pub struct Valuation {
    vars: Vec<Int>,
    nodes: Vec<bool>,
}

impl Valuation {
    /// Evaluates a well-formed table, given the values of its named variables and its quantifiers.
    pub fn new(formulas: &Formulas, mut named: impl FnMut(Var) -> Int) -> Valuation {
        let mut valuation = Valuation::default();
        for (var, variable) in formulas.variables.iter() {
            let value = match variable {
                Variable::Shared(..) | Variable::Local(..) | Variable::Exists(..) => named(var),
                Variable::Quotient(dividend, divisor) => valuation.sum(dividend).div_floor(divisor),
                Variable::Choice(condition, then, otherwise) => {
                    valuation.extend(formulas, condition.index() + 1);
                    valuation.sum(if valuation.holds(*condition) { then } else { otherwise })
                }
            };
            valuation.vars.push(value);
        }
        valuation.extend(formulas, formulas.nodes.count());
        valuation
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.nodes[lit.index()] != lit.is_negated()
    }

    pub fn sum(&self, sum: &Sum) -> Int {
        self.form(&sum.terms) + &sum.constant
    }

    fn form(&self, terms: &Terms) -> Int {
        terms.iter().map(|(var, coefficient)| coefficient * &self.vars[var.index()]).sum()
    }

    fn extend(&mut self, formulas: &Formulas, end: usize) {
        for index in self.nodes.len()..end {
            self.nodes.push(match &formulas.nodes[Lit::new(index)] {
                Node::AtMost(terms, bound) => self.form(terms) <= *bound,
                Node::And(children) => children.iter().all(|child| self.holds(*child)),
            });
        }
    }
}
