//! Model-based projection: from one point of a formula to a cube of its projection.
//!
//! The literals that make the formula true at the point are collected, with the definitions of the
//! quotients and choices that depend on an eliminated variable, and a [`System`] eliminates from those.
//! A formula has finitely many such cubes, and together they are its projection.

use rustc_hash::FxHashSet;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use super::cube::{Congruence, Cube};
use super::system::{Pairs, System, constraints};
use super::witnesses::Witnesses;
use crate::queries::implicant::Truth;
use crate::queries::interval::Interval;
use crate::queries::oracle::Point;
use crate::queries::substitution::{Entry, entries};

/// What becomes of the parts of a formula that have nothing to eliminate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FreeParts {
    /// They stay as they are, which makes the cubes fewer.
    Whole,
    /// They are broken down to the bounds and congruences that make them true.
    Atoms,
}

pub struct Projector {
    formula: Lit,
    /// The nodes that the formula mentions, ascending.
    nodes: Vec<Lit>,
    /// The named variables to eliminate, and the defined ones that depend on them.
    pub eliminated: FxHashSet<Var>,
    /// The positions of the nodes that are broken down.
    opened: FxHashSet<usize>,
    pairs: Pairs,
}

impl Projector {
    /// Prepares to eliminate from `formula` the named variables for which `is_bound` holds.
    pub fn new(table: &Formulas, formula: Lit, is_bound: impl Fn(Var) -> bool, free_parts: FreeParts) -> Projector {
        let opens_all = free_parts == FreeParts::Atoms;
        let mut nodes = Vec::new();
        let mut eliminated = FxHashSet::default();
        let mut opened = FxHashSet::default();
        for entry in entries(table, table.support(&[formula])) {
            match entry {
                Entry::Variable(var) => {
                    let variable = &table.variables[var];
                    let depends = variable.operands().any(|operand| eliminated.contains(&operand))
                        || variable.condition().is_some_and(|condition| opened.contains(&condition.index()));
                    let goes = if variable.declaration().is_some() { is_bound(var) } else { opens_all || depends };
                    if goes {
                        eliminated.insert(var);
                    }
                }
                Entry::Node(node) => {
                    let depends = match &table.nodes[node] {
                        Node::AtMost(terms, _) => terms.iter().any(|(var, _)| eliminated.contains(var)),
                        Node::And(children) => children.iter().any(|child| opened.contains(&child.index())),
                    };
                    opened.extend((opens_all || depends).then_some(node.index()));
                    nodes.push(node);
                }
            }
        }
        Projector { formula, nodes, eliminated, opened, pairs: Pairs::Few }
    }

    /// Makes the cubes fewer and longer: a variable between many bounds then needs no case for each.
    pub(super) fn pairing_all_bounds(self) -> Projector {
        Projector { pairs: Pairs::All, ..self }
    }

    /// A cube that holds at `point` and implies the projection. The point must satisfy the formula, and
    /// have the values of its defined variables too.
    pub fn project(&self, table: &mut Formulas, point: &Point) -> (Cube, Witnesses) {
        let (implicant, formulas) = self.implicant(table, point);
        let mut system = System::new(table, point.clone(), &self.eliminated, self.pairs);
        implicant.into_iter().for_each(|constraint| system.add(constraint));
        let (cube, witnesses) = system.solve();
        (Cube { formulas, ..cube }, witnesses)
    }

    /// Sums that are at most 0 at the point, and formulas that hold there, which together imply the
    /// formula and the definitions that it relies on.
    fn implicant(&self, table: &Formulas, point: &Point) -> (Vec<Sum>, Vec<Lit>) {
        let truth = Truth::new(&table.nodes, self.nodes.iter().copied(), |terms, bound| point.form(terms) <= *bound);
        let is_opened = |lit: &Lit| self.opened.contains(&lit.index());
        let mut constraints = Vec::<Sum>::new();
        let mut formulas = Vec::new();
        let mut open = vec![self.formula];
        let mut seen = FxHashSet::default();
        // The constraints before `scanned` have the definitions of their variables, which are those in `defined`.
        let mut scanned = 0;
        let mut defined = FxHashSet::default();
        loop {
            if let Some(lit) = open.pop() {
                let is_new = seen.insert(lit);
                match &table.nodes[lit] {
                    _ if !is_new => {}
                    Node::And(children) if !lit.is_negated() => open.extend(children.iter().rev()),
                    _ if !is_opened(&lit) => formulas.push(lit),
                    Node::AtMost(terms, bound) if lit.is_negated() => {
                        constraints.push(&Sum::from(bound + Int::ONE) - &Sum::new(terms.clone(), Int::ZERO));
                    }
                    Node::AtMost(terms, bound) => constraints.push(Sum::new(terms.clone(), -bound)),
                    Node::And(children) => {
                        let reasons = children.iter().map(|child| !*child).filter(|child| truth.of(*child));
                        open.extend(reasons.min_by_key(|child| (!seen.contains(child), is_opened(child))));
                    }
                }
            } else if let Some(constraint) = constraints.get(scanned) {
                scanned += 1;
                let vars = constraint.terms.iter().map(|(var, _)| *var);
                for var in Vec::from_iter(vars.filter(|var| self.eliminated.contains(var) && !defined.contains(var))) {
                    defined.insert(var);
                    let value = Sum::from(var);
                    match &table.variables[var] {
                        Variable::Shared(_, Sort::Nat) | Variable::Local(_, Sort::Nat) => {
                            constraints.push(value.scaled(&Int::MINUS_ONE));
                        }
                        Variable::Quotient(dividend, divisor) => {
                            let remainder = dividend - &value.scaled(divisor);
                            constraints.push(remainder.scaled(&Int::MINUS_ONE));
                            constraints.push(&remainder - &(divisor - Int::ONE).into());
                        }
                        Variable::Choice(condition, then, otherwise) => {
                            let chosen = if truth.of(*condition) { then } else { otherwise };
                            constraints.extend([&value - chosen, chosen - &value]);
                            open.push(condition.negated_if(!truth.of(*condition)));
                        }
                        Variable::Shared(..) | Variable::Local(..) | Variable::Exists(..) => {}
                    }
                }
            } else {
                return (constraints, formulas);
            }
        }
    }
}

impl Cube {
    /// An interval and a modulus that describe values which `var` takes in the cube, among them its value
    /// at `point`. Constraints on quotients are ignored.
    pub fn range_of(&self, var: Var, point: &Point, table: &mut Formulas) -> (Interval, Int) {
        let forms = || self.intervals.keys().chain(self.congruences.iter().map(|congruence| &congruence.terms));
        let is_related = forms().any(|terms| terms.len() > 1 && terms.iter().any(|(other, _)| *other == var));
        let projected = is_related.then(|| self.onto(var, point, table));
        let cube = projected.as_ref().unwrap_or(self);
        let own = vec![(var, Int::ONE)];
        let moduli = cube.congruences.iter().filter(|congruence| congruence.terms == own).map(|own| &own.modulus);
        let modulus = moduli.fold(Int::ONE, |common, modulus| common.lcm(modulus));
        (cube.intervals.get(&own).cloned().unwrap_or_default(), modulus)
    }

    fn onto(&self, var: Var, point: &Point, table: &mut Formulas) -> Cube {
        let is_plain = |terms: &Terms| terms.iter().all(|(var, _)| table.variables[*var].declaration().is_some());
        let mut sums = Vec::from_iter(self.intervals.iter().filter(|(terms, _)| is_plain(terms)).flat_map(constraints));
        let mut point = point.clone();
        for Congruence { terms, modulus, residue } in
            Vec::from_iter(self.congruences.iter().filter(|own| is_plain(&own.terms)))
        {
            let dividend = Sum::new(terms.clone(), Int::ZERO);
            let quotient = table.variables.intern(Variable::Quotient(dividend.clone(), modulus.clone()));
            point.set(quotient, point.sum(&dividend).div_floor(modulus));
            let excess = &dividend - &Sum::new(vec![(quotient, modulus.clone())], residue.clone());
            sums.extend([excess.scaled(&Int::MINUS_ONE), excess]);
        }
        let others =
            sums.iter().flat_map(|sum| &sum.terms).map(|(other, _)| *other).filter(|other| *other != var).collect();
        let mut system = System::new(table, point, &others, Pairs::Few);
        sums.into_iter().for_each(|sum| system.add(sum));
        system.solve().0
    }
}
