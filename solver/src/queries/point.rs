//! Points, as an oracle gives them.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::Lit;

use super::implicant::apply;

/// A value for each variable of a table. A variable that is left out is 0.
#[derive(Clone, Debug, Default)]
pub struct Point(pub(super) FxHashMap<Var, Int>);

impl Point {
    pub fn value(&self, var: Var) -> &Int {
        self.0.get(&var).unwrap_or(const { &Int::ZERO })
    }

    pub fn set(&mut self, var: Var, value: Int) {
        self.0.insert(var, value);
    }

    pub fn form(&self, terms: &Terms) -> Int {
        apply(terms, |var| self.value(var))
    }

    pub fn sum(&self, sum: &Sum) -> Int {
        self.form(&sum.terms) + &sum.constant
    }
}

/// The literals that give `vars` the values that they have at `point`.
pub fn pinned(table: &mut Formulas, vars: &[Var], point: &Point) -> Vec<Lit> {
    let mut literals = Vec::new();
    for &var in vars {
        let value = Sum::from(point.value(var).clone());
        if table.variables[var].is_flag() {
            literals.push(table.nodes.flag(var).negated_if(!value.constant.is_positive()));
        } else {
            literals.extend([table.nodes.le(&value, &var.into()), table.nodes.le(&var.into(), &value)]);
        }
    }
    literals
}
