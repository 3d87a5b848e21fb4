//! Limits on what a short file can make the certifier build or do. They only ever reject.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Support, Variable};
use sepcert_formats::model::linear::Terms;
use sepcert_formats::model::nodes::{Lit, Node};

use crate::flaw::{Cause, Flaw, ensure};

/// The size of any one thing that is built. A unit is about 32 bytes.
const MAX_SIZE: u64 = 8_000_000;
/// The work on all the evidence of a result. A unit is about one operation on machine words.
pub const MAX_WORK: u64 = 16_000_000_000;
/// The size of a node, variable, state or transition, without its parts.
pub const ENTRY: u64 = 4;

/// A count that must stay within a limit.
pub struct Meter {
    what: &'static str,
    limit: u64,
    spent: u64,
}

impl Meter {
    pub fn new(what: &'static str, limit: u64) -> Meter {
        Meter { what, limit, spent: 0 }
    }

    pub fn size(what: &'static str) -> Meter {
        Meter::new(what, MAX_SIZE)
    }

    pub fn spend(&mut self, amount: u64) -> Result<(), Flaw> {
        self.spent += amount;
        ensure!(self.spent <= self.limit, Cause::TooLarge(self.what, self.limit));
        Ok(())
    }

    /// Adds `a * b` to `total`, and counts the work.
    pub fn add_product(&mut self, total: &mut Int, a: &Int, b: &Int) -> Result<(), Flaw> {
        self.spend(16 + words(total) + words(a) * words(b))?;
        *total += a * b;
        Ok(())
    }

    /// The support of `roots`. Counts the size of a copy of it.
    pub fn support(&mut self, formulas: &Formulas, roots: &[Lit]) -> Result<Support, Flaw> {
        let support = formulas.support(roots);
        self.copy_of(formulas, &support)?;
        Ok(support)
    }

    pub fn copy_of(&mut self, formulas: &Formulas, support: &Support) -> Result<(), Flaw> {
        support.nodes.iter().try_for_each(|&lit| self.spend(node_size(&formulas.nodes[lit])))?;
        support.vars.iter().try_for_each(|&var| self.spend(variable_size(&formulas.variables[var])))
    }
}

/// The number of machine words of `number`.
pub fn words(number: &Int) -> u64 {
    1 + number.bits() / 64
}

/// A wide number counts for more than its memory, since dividing it takes quadratic time.
pub fn number_size(number: &Int) -> u64 {
    words(number) + words(number).pow(2) / 256
}

pub fn terms_size(terms: &Terms) -> u64 {
    terms.iter().map(|(_, coefficient)| number_size(coefficient)).sum()
}

pub fn node_size(node: &Node) -> u64 {
    match node {
        Node::AtMost(terms, bound) => ENTRY + terms_size(terms) + number_size(bound),
        Node::And(children) => ENTRY + children.len() as u64,
    }
}

/// With the nodes that state its definition.
pub fn variable_size(variable: &Variable) -> u64 {
    let (sums, divisor) = match variable {
        Variable::Shared(..) | Variable::Local(..) => (vec![], 0),
        Variable::Quotient(dividend, divisor) => (vec![dividend], number_size(divisor)),
        Variable::Choice(_, then, otherwise) => (vec![then, otherwise], 0),
        Variable::Exists(bound, _) => return 2 * ENTRY + bound.len() as u64,
    };
    let sums = sums.into_iter().map(|sum| 2 * ENTRY + terms_size(&sum.terms) + number_size(&sum.constant));
    2 * (ENTRY + divisor + sums.sum::<u64>())
}

/// The work to add up the coefficients of `terms` and to find their greatest common divisor.
pub fn normalising_work(terms: &Terms) -> u64 {
    let widths = || terms.iter().map(|(_, coefficient)| words(coefficient));
    let widest = widths().max().unwrap_or(0);
    widths().map(|width| 16 * width * widest).sum()
}
