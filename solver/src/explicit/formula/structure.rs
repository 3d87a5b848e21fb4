//! What can be read off a formula without a solver: its variables, its conjuncts, and whether it is monadic.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};

use crate::queries::slicing;
use crate::queries::substitution::{Entry, entries};

pub fn is_shared_flag(table: &Formulas, var: Var) -> bool {
    matches!(table.variables[var], Variable::Shared(_, Sort::Bool))
}

/// Whether `lit` is a shared Boolean or its negation.
pub fn is_flag_literal(table: &Formulas, lit: Lit) -> bool {
    matches!(&table.nodes[lit], Node::AtMost(terms, _) if terms.iter().any(|(var, _)| is_shared_flag(table, *var)))
}

pub fn is_natural(table: &Formulas, var: Var) -> bool {
    matches!(table.variables[var], Variable::Shared(_, Sort::Nat))
}

/// The shared variables that `roots` mention, ascending.
pub fn shared_variables(table: &Formulas, roots: &[Lit]) -> Vec<Var> {
    table.support(roots).vars.into_iter().filter(|&var| table.variables[var].is_shared()).collect()
}

/// The parts of nested conjunctions. A bound that every natural number satisfies is left out.
pub fn conjuncts(table: &Formulas, formula: Lit) -> Vec<Lit> {
    let is_part = |lit: &Lit| match &table.nodes[*lit] {
        Node::And(_) => lit.is_negated(),
        Node::AtMost(terms, bound) => {
            !(lit.is_negated() && bound.is_negative() && matches!(terms[..], [(var, _)] if is_natural(table, var)))
        }
    };
    slicing::conjuncts(&table.nodes, formula).into_iter().map(|(lit, _)| lit).filter(is_part).collect()
}

/// `root` and the literals that it is made of, each with the sign that it has there.
pub fn literals_below(table: &Formulas, root: Lit) -> FxHashSet<Lit> {
    let mut seen = FxHashSet::default();
    let mut open = vec![root];
    while let Some(lit) = open.pop() {
        let is_new = seen.insert(lit);
        if is_new && let Node::And(children) = &table.nodes[lit] {
            open.extend(children.iter().map(|child| child.negated_if(lit.is_negated())));
        }
    }
    seen
}

/// What a term depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dependence {
    /// It depends on this shared variable alone.
    One(Var),
    /// It depends on parameters alone.
    Parameters,
    /// It depends on several variables, or on one that a separator must not mention.
    Forbidden,
}

fn joint(mut parts: impl Iterator<Item = Dependence>) -> Dependence {
    let first = parts.next().unwrap_or(Dependence::Parameters);
    if parts.all(|dependence| dependence == first) { first } else { Dependence::Forbidden }
}

/// For each of `formulas`, whether it is monadic and mentions only variables that are `allowed`. The `parameters` ascend.
pub fn monadic(table: &Formulas, formulas: &[Lit], parameters: &[Var], allowed: impl Fn(Var) -> bool) -> Vec<bool> {
    let named = |var| match var {
        _ if !allowed(var) => Dependence::Forbidden,
        _ if parameters.binary_search(&var).is_ok() => Dependence::Parameters,
        _ => Dependence::One(var),
    };
    let mut vars = FxHashMap::<Var, Dependence>::default();
    // For each node, this holds what all its variables together depend on, and whether it is monadic.
    let mut nodes = FxHashMap::<usize, (Dependence, bool)>::default();
    for entry in entries(table, table.support(formulas)) {
        match entry {
            Entry::Variable(var) => {
                let operands = table.variables[var].operands().map(|operand| vars[&operand]);
                let dependence = match table.variables[var] {
                    Variable::Shared(..) | Variable::Local(..) | Variable::Exists(..) => named(var),
                    Variable::Quotient(..) => joint(operands),
                    Variable::Choice(condition, ..) => joint(operands.chain([nodes[&condition.index()].0])),
                };
                vars.insert(var, dependence);
            }
            Entry::Node(node) => {
                let found = match &table.nodes[node] {
                    Node::AtMost(terms, _) => {
                        let dependence = joint(terms.iter().map(|(var, _)| vars[var]));
                        (dependence, dependence != Dependence::Forbidden)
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
