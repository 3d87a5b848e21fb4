//! Terms for the eliminated variables, in the variables that remain.
//!
//! An elimination gives each variable a value in terms of those that are eliminated after it. Going
//! through these values backwards leaves terms that have only the remaining variables.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var};

use crate::queries::oracle::Point;

/// The constraint `factor * y >= least`, where `y` is a variable or its negation and the factor is positive.
#[derive(Clone)]
pub struct Bound {
    pub factor: Int,
    pub least: Sum,
}

impl Bound {
    /// Dividing this sum by the factor, and rounding down, gives the least value that the bound allows.
    pub fn rounded_dividend(&self) -> Sum {
        &self.least + &(&self.factor - Int::ONE).into()
    }

    /// The least value that the bound allows at `point`.
    pub fn at(&self, point: &Point) -> Int {
        point.sum(&self.rounded_dividend()).div_floor(&self.factor)
    }
}

/// The value that an eliminated variable gets.
pub enum Value {
    /// This sum may mention the variable itself, which then has its value from a later step.
    Sum(Sum),
    /// The least integer within these bounds on the variable.
    Least(Vec<Bound>),
    /// The greatest integer whose negation is within these bounds.
    Greatest(Vec<Bound>),
}

/// The values of an elimination, in its order.
#[derive(Default)]
pub struct Witnesses(Vec<(Var, Value)>);

impl Witnesses {
    pub fn record(&mut self, var: Var, value: Value) {
        self.0.push((var, value));
    }

    /// A term for each of `vars`, which are among the `eliminated` ones. One that nothing constrains is 0.
    pub fn terms(&self, vars: &[Var], eliminated: &FxHashSet<Var>, table: &mut Formulas) -> Vec<Sum> {
        let mut known = FxHashMap::from_iter(eliminated.iter().map(|&var| (var, Sum::default())));
        for (var, value) in self.0.iter().rev() {
            let term = match value {
                Value::Sum(sum) => resolved(sum, &known),
                Value::Least(bounds) => least(bounds, &known, table),
                Value::Greatest(bounds) => least(bounds, &known, table).scaled(&Int::MINUS_ONE),
            };
            known.insert(*var, term);
        }
        vars.iter().map(|var| known[var].clone()).collect()
    }
}

fn resolved(sum: &Sum, known: &FxHashMap<Var, Sum>) -> Sum {
    sum.terms.iter().fold(sum.constant.clone().into(), |total, (var, coefficient)| {
        &total + &known.get(var).unwrap_or(&(*var).into()).scaled(coefficient)
    })
}

fn least(bounds: &[Bound], known: &FxHashMap<Var, Sum>, table: &mut Formulas) -> Sum {
    let mut greatest: Option<Sum> = None;
    for bound in bounds {
        let next = table.quotient(&resolved(&bound.rounded_dividend(), known), &bound.factor);
        greatest = Some(match greatest {
            None => next,
            Some(before) => {
                let is_greater = table.nodes.le(&before, &next);
                table.choice(is_greater, next, before)
            }
        });
    }
    greatest.unwrap_or_default()
}
