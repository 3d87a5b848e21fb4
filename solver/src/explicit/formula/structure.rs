//! What can be read off a formula, or done to it, without a solver.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};

use crate::substitution::{Entry, entries};

pub fn is_shared_flag(table: &Formulas, var: Var) -> bool {
    matches!(table.variables[var], Variable::Shared(_, Sort::Bool))
}

pub fn is_natural(table: &Formulas, var: Var) -> bool {
    matches!(table.variables[var], Variable::Shared(_, Sort::Nat))
}

/// The shared variables that `roots` mention, ascending.
pub fn shared_variables(table: &Formulas, roots: &[Lit]) -> Vec<Var> {
    table.support(roots).vars.into_iter().filter(|&var| table.variables[var].is_shared()).collect()
}

/// The parts of nested conjunctions, but for the lower bounds that N implies.
pub fn conjuncts(table: &Formulas, formula: Lit) -> Vec<Lit> {
    let (mut seen, mut open, mut parts) = (FxHashSet::default(), vec![formula], Vec::new());
    while let Some(lit) = open.pop() {
        match &table.nodes[lit] {
            _ if !seen.insert(lit) => {}
            Node::And(children) if !lit.is_negated() => open.extend(children.iter().rev()),
            Node::AtMost(terms, bound)
                if lit.is_negated()
                    && bound.is_negative()
                    && matches!(terms[..], [(var, _)] if is_natural(table, var)) => {}
            _ => parts.push(lit),
        }
    }
    parts
}

/// What a term depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    One(Var),
    Parameters,
    /// Several variables, or one that a separator must not mention.
    Forbidden,
}

fn joint(mut bases: impl Iterator<Item = Basis>) -> Basis {
    let first = bases.next().unwrap_or(Basis::Parameters);
    if bases.all(|basis| basis == first) { first } else { Basis::Forbidden }
}

/// Which of `formulas` are monadic, given the basis of each named variable.
pub fn monadic(table: &Formulas, formulas: &[Lit], named: impl Fn(Var) -> Basis) -> Vec<bool> {
    let mut vars = FxHashMap::<Var, Basis>::default();
    // By node: the basis of all its variables together, and whether it is monadic.
    let mut nodes = FxHashMap::<usize, (Basis, bool)>::default();
    for entry in entries(table, table.support(formulas)) {
        match entry {
            Entry::Variable(var) => {
                let operands = table.variables[var].operands().map(|operand| vars[&operand]);
                let basis = match table.variables[var] {
                    Variable::Shared(..) | Variable::Local(..) | Variable::Exists(..) => named(var),
                    Variable::Quotient(..) => joint(operands),
                    Variable::Choice(condition, ..) => joint(operands.chain([nodes[&condition.index()].0])),
                };
                vars.insert(var, basis);
            }
            Entry::Node(node) => {
                let found = match &table.nodes[node] {
                    Node::AtMost(terms, _) => {
                        let basis = joint(terms.iter().map(|(var, _)| vars[var]));
                        (basis, basis != Basis::Forbidden)
                    }
                    Node::And(children) => {
                        let parts = || children.iter().map(|child| nodes[&child.index()]);
                        (joint(parts().map(|part| part.0)), parts().all(|part| part.1))
                    }
                };
                nodes.insert(node.index(), found);
            }
        }
    }
    formulas.iter().map(|formula| nodes[&formula.index()].1).collect()
}
