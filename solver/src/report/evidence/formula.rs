//! A formula that sepcert has found: an interpolant, a decomposition or the result of an elimination.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Int, write};

use super::point::{MissingValue, Point};

/// A quantifier-free formula on the shared variables. It prints in the infix notation of RON problems.
#[derive(Clone)]
pub struct Formula {
    table: Arc<Formulas>,
    root: Lit,
}

impl Formula {
    pub(super) fn new(table: Arc<Formulas>, root: Lit) -> Formula {
        Formula { table, root }
    }

    /// The names of the variables that the formula mentions.
    pub fn variables(&self) -> Vec<&str> {
        self.declared().map(|(_, name, _)| name).collect()
    }

    /// Whether the formula is true at `point`, which needs a value for each of [`Formula::variables`].
    pub fn holds(
        &self,
        point: impl IntoIterator<Item = (impl Into<String>, impl Into<BigInt>)>,
    ) -> Result<bool, MissingValue> {
        self.holds_at(&Point::new(point))
    }

    pub(super) fn holds_at(&self, point: &Point) -> Result<bool, MissingValue> {
        let value = |(var, name, _)| Ok((var, Int::from(point.value(name)?.clone())));
        let values = self.declared().map(value).collect::<Result<HashMap<_, _>, _>>()?;
        Ok(Valuation::new(&self.table, |var| values.get(&var).cloned().unwrap_or_default()).holds(self.root))
    }

    /// The formula as a term of SMT-LIB.
    pub fn smtlib(&self) -> String {
        write::smtlib(&self.table, self.root)
    }

    /// An equivalent term without `div` and `mod`, for a parser that lacks them, as that of pySMT does.
    /// Each quotient becomes a variable under `exists`, with the two inequalities that define it.
    pub fn smtlib_without_division(&self) -> String {
        let support = self.table.support(&[self.root]);
        if !support.vars.iter().any(|&var| matches!(self.table.variables[var], Variable::Quotient(..))) {
            return self.smtlib();
        }
        let taken = HashSet::<&str>::from_iter(self.variables());
        let mut fresh = (1_u64..).map(|number| format!("q{number}")).filter(|name| !taken.contains(name.as_str()));
        let (mut plain, mut images, mut bound) = (Formulas::default(), HashMap::new(), Vec::new());
        let mut source = Formulas::default();
        // A natural variable is taken for an integer, so that its bound does not join the definitions.
        let renaming = source.import_as(&self.table, |variable| match variable {
            Variable::Shared(name, Sort::Nat) => Variable::Shared(name.clone(), Sort::Int),
            other => other.clone(),
        });
        let root = renaming.lit(self.root);
        let support = source.support(&[root]);
        for &var in &support.vars {
            let mut variable = source.variables[var].clone();
            if variable.declaration().is_none() {
                let name = fresh.next().expect("there is no last number");
                bound.push(format!("({name} Int)"));
                variable = Variable::Local(name, Sort::Int);
            }
            images.insert(var, plain.variables.intern(variable));
        }
        let body = source.instantiate(root, &support, |var| images[&var], &mut plain.nodes);
        format!("(exists ({}) {})", bound.join(" "), write::smtlib(&plain, body))
    }

    /// The SMT-LIB commands that declare [`Formula::variables`].
    pub fn declarations(&self) -> String {
        let declare = |(var, _, sort)| {
            let sort = if sort == Sort::Bool { "Bool" } else { "Int" };
            format!("(declare-const {} {sort})\n", write::variable_symbol(&self.table, var))
        };
        self.declared().map(declare).collect()
    }

    fn declared(&self) -> impl Iterator<Item = (Var, &str, Sort)> {
        let declaration = |var| self.table.variables[var].declaration().map(|(name, sort)| (var, name, sort));
        self.table.support(&[self.root]).vars.into_iter().filter_map(declaration)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&write::infix(&self.table, self.root))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
