//! What can be read off a formula, or done to it, without a solver.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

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

enum Entry {
    Variable(Var),
    Node(Lit),
}

/// The variables and nodes of `roots`, each after those that it depends on.
fn entries(table: &Formulas, roots: &[Lit]) -> Vec<Entry> {
    let support = table.support(roots);
    let (mut nodes, mut entries) = (support.nodes.into_iter().peekable(), Vec::new());
    for var in support.vars {
        if let Variable::Choice(condition, ..) = table.variables[var] {
            entries.extend(
                std::iter::from_fn(|| nodes.next_if(|node| node.index() <= condition.index())).map(Entry::Node),
            );
        }
        entries.push(Entry::Variable(var));
    }
    entries.extend(nodes.map(Entry::Node));
    entries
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
    for entry in entries(table, formulas) {
        match entry {
            Entry::Variable(var) => {
                let operands = table.variables[var].operands().map(|operand| vars[&operand]);
                let basis = match table.variables[var] {
                    Variable::Shared(..) | Variable::Local(..) => named(var),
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

/// Copies `roots` to `target`, with constants for the named variables that have a `value`.
pub fn substitute(
    source: &Formulas,
    roots: &[Lit],
    value: impl Fn(Var) -> Option<Int>,
    target: &mut Formulas,
) -> Vec<Lit> {
    let (mut vars, mut nodes) = (FxHashMap::<Var, Sum>::default(), FxHashMap::<usize, Lit>::default());
    let lit = |nodes: &FxHashMap<usize, Lit>, lit: Lit| nodes[&lit.index()].negated_if(lit.is_negated());
    for entry in entries(source, roots) {
        let sum = |terms: &Terms, constant: &Int| {
            let parts = Vec::from_iter(terms.iter().map(|(var, coefficient)| vars[var].scaled(coefficient)));
            let constant = parts.iter().map(|part| part.constant.clone()).sum::<Int>() + constant;
            Sum::new(parts.into_iter().flat_map(|part| part.terms).collect(), constant)
        };
        match entry {
            Entry::Variable(var) => {
                let image = match &source.variables[var] {
                    Variable::Quotient(dividend, divisor) => {
                        target.quotient(&sum(&dividend.terms, &dividend.constant), divisor)
                    }
                    Variable::Choice(condition, then, otherwise) => {
                        let [then, otherwise] = [then, otherwise].map(|case| sum(&case.terms, &case.constant));
                        target.choice(lit(&nodes, *condition), then, otherwise)
                    }
                    named => value(var).map_or_else(|| target.variables.intern(named.clone()).into(), Sum::from),
                };
                vars.insert(var, image);
            }
            Entry::Node(node) => {
                let image = match &source.nodes[node] {
                    Node::AtMost(terms, bound) => target.nodes.le(&sum(terms, &-bound), &Sum::default()),
                    Node::And(children) => target.nodes.and(children.iter().map(|child| lit(&nodes, *child)).collect()),
                };
                nodes.insert(node.index(), image);
            }
        }
    }
    roots.iter().map(|root| lit(&nodes, *root)).collect()
}

/// `roots` in a table that has nothing else.
pub fn extract(source: &Formulas, roots: &[Lit]) -> (Formulas, Vec<Lit>) {
    let mut target = Formulas::default();
    let roots = substitute(source, roots, |_| None, &mut target);
    (target, roots)
}
