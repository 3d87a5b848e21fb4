//! Copies formulas from one table to another, with terms in place of some variables.
//!
//! The copy is simplified as it is built: with 3 for `x`, the formula `x / 2 <= y` becomes `1 <= y`.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Sort, Support, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

/// A variable or a node of a table.
#[derive(Clone, Copy)]
pub enum Entry {
    Variable(Var),
    Node(Lit),
}

/// The variables and nodes of `support`, each after those that it depends on.
pub fn entries(table: &Formulas, support: Support) -> Vec<Entry> {
    let (mut nodes, mut entries) = (support.nodes.into_iter().peekable(), Vec::new());
    for var in support.vars {
        if let Some(condition) = table.variables[var].condition() {
            while let Some(node) = nodes.next_if(|node| node.index() <= condition.index()) {
                entries.push(Entry::Node(node));
            }
        }
        entries.push(Entry::Variable(var));
    }
    entries.extend(nodes.map(Entry::Node));
    entries
}

/// The images of the entries that have been copied so far.
#[derive(Default)]
pub struct Substitution {
    vars: FxHashMap<Var, Sum>,
    nodes: FxHashMap<usize, Lit>,
    quantifiers: FxHashMap<Var, Lit>,
}

impl Substitution {
    /// Copies all that `roots` mention, which must have no quantifier. A named variable for which
    /// `replacement` gives a sum of the target table is replaced by that sum.
    pub fn of(
        source: &Formulas,
        roots: &[Lit],
        replacement: impl Fn(Var) -> Option<Sum>,
        target: &mut Formulas,
    ) -> Substitution {
        let mut substitution = Substitution::default();
        for entry in entries(source, source.support(roots)) {
            if let Entry::Variable(var) = entry
                && source.variables[var].declaration().is_some()
                && let Some(sum) = replacement(var)
            {
                substitution.vars.insert(var, sum);
            } else {
                substitution.copy(entry, source, target);
            }
        }
        substitution
    }

    pub fn lit(&self, lit: Lit) -> Lit {
        self.nodes[&lit.index()].negated_if(lit.is_negated())
    }

    /// The image of `var`, if it has been copied and is a variable still.
    pub fn var(&self, var: Var) -> Option<Var> {
        let Sum { terms, constant } = self.vars.get(&var)?;
        if let ([(image, Int::ONE)], true) = (&terms[..], constant.is_zero()) { Some(*image) } else { None }
    }

    pub fn sum(&self, sum: &Sum) -> Sum {
        self.combination(&sum.terms, &sum.constant)
    }

    fn combination(&self, terms: &Terms, constant: &Int) -> Sum {
        let (mut image, mut constant) = (Terms::new(), constant.clone());
        for (var, coefficient) in terms {
            let sum = &self.vars[var];
            image.extend(sum.terms.iter().map(|(var, inner)| (*var, inner * coefficient)));
            constant += &sum.constant * coefficient;
        }
        Sum::new(image, constant)
    }

    /// Lets `formula`, which is in the target table, stand for a quantifier. This takes the place of copying it.
    pub fn replace_quantifier(&mut self, quantifier: Var, formula: Lit) {
        self.quantifiers.insert(quantifier, formula);
    }

    /// Copies `entry`, after all that it depends on.
    pub fn copy(&mut self, entry: Entry, source: &Formulas, target: &mut Formulas) {
        match entry {
            Entry::Variable(var) => self.copy_variable(var, &source.variables[var], target),
            Entry::Node(node) => self.copy_node(node, &source.nodes[node], target),
        }
    }

    fn copy_variable(&mut self, var: Var, variable: &Variable, target: &mut Formulas) {
        let image = match variable {
            Variable::Quotient(dividend, divisor) => target.quotient(&self.sum(dividend), divisor),
            Variable::Choice(condition, then, otherwise) => {
                target.choice(self.lit(*condition), self.sum(then), self.sum(otherwise))
            }
            Variable::Exists(..) => unreachable!("a quantifier is replaced, and not copied"),
            named => target.variables.intern(named.clone()).into(),
        };
        self.vars.insert(var, image);
    }

    fn copy_node(&mut self, lit: Lit, node: &Node, target: &mut Formulas) {
        let image = match node {
            Node::AtMost(terms, bound) => match terms.first().and_then(|(var, _)| self.quantifiers.get(var)) {
                Some(&formula) => !formula,
                None => target.nodes.le(&self.combination(terms, &-bound), &Sum::default()),
            },
            Node::And(children) => target.nodes.and(children.iter().map(|child| self.lit(*child)).collect()),
        };
        self.nodes.insert(lit.index(), image);
    }
}

/// `formula` with a sum in place of each variable, named or defined, for which `replacement` gives one. All are in
/// one table, and the formula has no quantifier.
pub fn replaced(table: &mut Formulas, formula: Lit, replacement: impl Fn(Var) -> Option<Sum>) -> Lit {
    let mut substitution = Substitution::default();
    for entry in entries(table, table.support(&[formula])) {
        match entry {
            Entry::Variable(var) => match replacement(var) {
                Some(sum) => _ = substitution.vars.insert(var, sum),
                None => substitution.copy_variable(var, &table.variables[var].clone(), table),
            },
            Entry::Node(node) => substitution.copy_node(node, &table.nodes[node].clone(), table),
        }
    }
    substitution.lit(formula)
}

/// Copies `roots` to a table that has nothing else.
pub fn extract(source: &Formulas, roots: &[Lit]) -> (Formulas, Vec<Lit>) {
    let mut target = Formulas::default();
    let substitution = Substitution::of(source, roots, |_| None, &mut target);
    (target, roots.iter().map(|root| substitution.lit(*root)).collect())
}

/// Adds a new local to a working table. Its name is never shown.
pub fn fresh_local(table: &mut Formulas, sort: Sort) -> Var {
    let mut locals = (table.variables.count()..).map(|number| Variable::Local(format!("fresh {number}"), sort));
    let local = locals.find(|local| table.variables.find(local).is_none()).expect("some name is unused");
    table.variables.intern(local)
}
