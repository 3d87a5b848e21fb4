//! What formulas and their derived variables come to at a point.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use super::point::Point;
use crate::integer::recursion::deeper;

/// The values of formulas at a point, of which only the named variables count.
pub struct Evaluation<'a> {
    point: &'a Point,
    vars: FxHashMap<Var, Int>,
    gates: FxHashMap<usize, bool>,
}

impl<'a> Evaluation<'a> {
    pub fn at(point: &'a Point) -> Evaluation<'a> {
        Evaluation { point, vars: FxHashMap::default(), gates: FxHashMap::default() }
    }

    pub fn holds(&mut self, table: &Formulas, lit: Lit) -> bool {
        let holds = match (&table.nodes[lit], self.gates.get(&lit.index())) {
            (Node::AtMost(terms, bound), _) => self.form(table, terms) <= *bound,
            (_, Some(known)) => *known,
            (Node::And(children), None) => {
                let holds = deeper(|| children.iter().all(|&child| self.holds(table, child)));
                self.gates.insert(lit.index(), holds);
                holds
            }
        };
        holds != lit.is_negated()
    }

    pub fn sum(&mut self, table: &Formulas, sum: &Sum) -> Int {
        self.form(table, &sum.terms) + &sum.constant
    }

    fn form(&mut self, table: &Formulas, terms: &Terms) -> Int {
        terms.iter().map(|(var, factor)| self.value(table, *var) * factor).sum()
    }

    /// A Boolean is 0 or 1.
    pub fn value(&mut self, table: &Formulas, var: Var) -> Int {
        let value = match (&table.variables[var], self.vars.get(&var)) {
            (_, Some(known)) => return known.clone(),
            (Variable::Quotient(dividend, divisor), _) => deeper(|| self.sum(table, dividend)).div_floor(divisor),
            (Variable::Choice(condition, then, otherwise), _) => deeper(|| {
                let chosen = if self.holds(table, *condition) { then } else { otherwise };
                self.sum(table, chosen)
            }),
            (named, _) if named.is_flag() => return i64::from(self.point.value(var).is_positive()).into(),
            _ => return self.point.value(var).clone(),
        };
        self.vars.insert(var, value.clone());
        value
    }

    pub fn values(&mut self, table: &Formulas, vars: &[Var]) -> Vec<Int> {
        vars.iter().map(|&var| self.value(table, var)).collect()
    }
}

/// The point at which `vars` have `values`.
pub fn point_of(vars: &[Var], values: &[Int]) -> Point {
    let mut point = Point::default();
    vars.iter().zip(values).for_each(|(&var, value)| point.set(var, value.clone()));
    point
}
