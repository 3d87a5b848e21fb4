//! Finds the definitions of `ite` terms among the conjuncts of a formula, and sees how each is used.
//!
//! A conjunct `(c → x = t) ∧ (¬c → x = e)` defines `x` if `x` comes after every other variable in it.
//! Definitions then form no circle, so any values of the other variables extend to the defined ones.

use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};

use crate::integer::linear::sparse::{End, Ends};
use crate::integer::recursion::deeper;
use crate::integer::table::slot;

/// A term that is used twice is copied into both trees only if it has at most this many `ite`s.
const MAX_COPIED: u32 = 4;
/// A comparison on `x = ite(c, y + 1, y)` becomes two on `y`. Along a chain of such terms the constants
/// spread, and past this width the simplex is the better tool.
const MAX_SPREAD: i64 = 256;

/// The clause `condition → equation`, whose equation says that the defined variable is `value`.
#[derive(Clone)]
pub struct Branch {
    pub condition: Lit,
    pub equation: Lit,
    pub value: Sum,
}

pub struct Definition {
    /// Their conditions are each other's negation.
    pub branches: [Branch; 2],
    /// Whether an atom or a sum has the variable.
    is_named: bool,
    /// How many branches have the bare variable as their value.
    parents: u32,
    /// The number of `ite`s in its tree.
    size: u32,
    /// The least and the greatest constant that is added to a variable on some way down to it.
    offsets: Option<(i64, i64)>,
    /// Bounds on the variable that hold whichever branches are taken.
    pub range: Ends<Option<Int>>,
    /// Whether the variable is expected to reach the simplex, so that its comparisons are better off there too.
    pub is_arithmetic: bool,
    /// Whether `is_arithmetic` is final. The proof of a comparison must find it as the search did.
    is_surveyed: bool,
    /// Whether the search has the clauses that define it.
    pub is_encoded: bool,
}

impl Definition {
    /// Whether the term is just a part of the trees that contain it.
    pub fn is_inner(&self) -> bool {
        !self.is_named && (self.parents <= 1 || self.size <= MAX_COPIED)
    }
}

#[derive(Default)]
pub struct Definitions {
    by_variable: Vec<Option<Box<Definition>>>,
    count: usize,
    /// By node: the last variable that it mentions, counted from 1.
    last_variables: Vec<usize>,
}

/// The two atoms of the equation `lit`: the form is at most its value, and is not at most one less.
pub fn halves(lit: Lit, nodes: &Nodes) -> Option<[Lit; 2]> {
    let Node::And(children) = &nodes[lit] else { return None };
    let &[a, b] = &children[..] else { return None };
    let (upper, lower) = if a.is_negated() { (b, a) } else { (a, b) };
    let (Node::AtMost(form, value), Node::AtMost(same, below)) = (&nodes[upper], &nodes[lower]) else { return None };
    let is_equation = !upper.is_negated() && lower.is_negated() && form == same && *value == below + Int::ONE;
    is_equation.then_some([upper, lower])
}

/// The variable and the constant, if the node of `lit` is `x = k`.
pub fn equality(lit: Lit, nodes: &Nodes) -> Option<(Var, &Int)> {
    upper_bound(halves(lit, nodes)?[0], nodes)
}

/// The variable and the constant, if the node of `lit` is `x <= k`.
pub fn upper_bound(lit: Lit, nodes: &Nodes) -> Option<(Var, &Int)> {
    let Node::AtMost(terms, bound) = &nodes[lit] else { return None };
    if let [(var, _)] = terms[..] { Some((var, bound)) } else { None }
}

/// The variable of a sum `y + k`.
pub fn shifted_variable(sum: &Sum) -> Option<Var> {
    if let [(var, Int::ONE)] = sum.terms[..] { Some(var) } else { None }
}

/// Solves an equation for its last variable, if that has the coefficient 1 or -1.
fn solved(equation: Lit, nodes: &Nodes) -> Option<(Var, Sum)> {
    let [upper, _] = halves(equation, nodes).filter(|_| !equation.is_negated())?;
    let Node::AtMost(terms, bound) = &nodes[upper] else { return None };
    let ((var, sign), rest) = terms.split_last().filter(|((_, sign), _)| sign.bits() == 1)?;
    let terms = rest.iter().map(|(other, coefficient)| (*other, -(coefficient * sign))).collect();
    Some((*var, Sum { terms, constant: bound * sign }))
}

impl Definitions {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn get(&self, var: Var) -> Option<&Definition> {
        self.by_variable.get(var.index())?.as_deref()
    }

    pub fn get_mut(&mut self, var: Var) -> Option<&mut Definition> {
        self.by_variable.get_mut(var.index())?.as_deref_mut()
    }

    /// Takes `conjunct` in if it defines a variable that `is_fresh`, and returns that.
    pub fn adopt(&mut self, conjunct: Lit, nodes: &Nodes, is_fresh: impl Fn(Var) -> bool) -> Option<Var> {
        let pair = |lit: Lit| if let Node::And(children) = &nodes[lit] { children[..].try_into().ok() } else { None };
        let branch = |clause: Lit| {
            let [a, b]: [Lit; 2] = pair(clause).filter(|_| clause.is_negated())?;
            // Should both be equations, the one that defines has the later variable.
            let readings = [(a, !b), (b, !a)].into_iter().filter_map(|(condition, equation)| {
                solved(equation, nodes).map(|(var, value)| (var, Branch { condition, equation, value }))
            });
            readings.max_by_key(|(var, _)| *var)
        };
        let [first, second]: [Lit; 2] = pair(conjunct).filter(|_| !conjunct.is_negated())?;
        let ((var, then), (same, otherwise)) = (branch(first)?, branch(second)?);
        let defines = var == same && then.condition == !otherwise.condition && self.get(var).is_none();
        if !defines || self.last_variable(then.condition, nodes) > var.index() || !is_fresh(var) {
            return None;
        }
        let definition = Definition {
            branches: [then, otherwise],
            is_named: false,
            parents: 0,
            size: 1,
            offsets: None,
            range: Ends::default(),
            is_arithmetic: false,
            is_surveyed: false,
            is_encoded: false,
        };
        *slot(&mut self.by_variable, var.index()) = Some(Box::new(definition));
        self.count += 1;
        Some(var)
    }

    fn last_variable(&mut self, lit: Lit, nodes: &Nodes) -> usize {
        for index in self.last_variables.len()..=lit.index() {
            self.last_variables.push(match &nodes[Lit::new(index)] {
                Node::AtMost(terms, _) => terms.last().map_or(0, |(var, _)| var.index() + 1),
                Node::And(children) => children.iter().map(|lit| self.last_variables[lit.index()]).max().unwrap_or(0),
            });
        }
        self.last_variables[lit.index()]
    }

    /// Notes how the other `conjuncts` and the `adopted` definitions use the defined variables. This only
    /// guides the encoding, which is correct however they are used later.
    pub fn survey(&mut self, mut adopted: Vec<Var>, conjuncts: &[Lit], nodes: &Nodes) {
        adopted.sort_unstable();
        let (mut open, mut seen) = (conjuncts.to_vec(), vec![false; nodes.count()]);
        for &var in &adopted {
            // The definition is taken out while its children are changed.
            let Some(definition) = self.by_variable[var.index()].take() else { continue };
            for Branch { condition, value, .. } in &definition.branches {
                open.push(*condition);
                match shifted_variable(value).and_then(|var| self.get_mut(var)) {
                    Some(child) if value.constant.is_zero() => child.parents += 1,
                    Some(child) => child.is_named = true,
                    None => self.note_uses(&value.terms, true),
                }
            }
            self.by_variable[var.index()] = Some(definition);
        }
        while let Some(lit) = open.pop() {
            if !std::mem::replace(&mut seen[lit.index()], true) {
                match &nodes[lit] {
                    Node::AtMost(terms, _) => self.note_uses(terms, terms.len() > 1),
                    Node::And(children) => open.extend(children),
                }
            }
        }
        adopted.iter().for_each(|&var| self.measure(var));
        for var in adopted.into_iter().rev() {
            let Some(definition) = self.get_mut(var) else { continue };
            definition.is_surveyed = true;
            if definition.is_arithmetic {
                for child in definition.branches.each_ref().map(|branch| shifted_variable(&branch.value)) {
                    let child = child.and_then(|child| self.get_mut(child));
                    child.into_iter().for_each(|child| child.is_arithmetic |= !child.is_surveyed);
                }
            }
        }
    }

    fn note_uses(&mut self, terms: &[(Var, Int)], is_arithmetic: bool) {
        for (var, _) in terms {
            if let Some(definition) = self.get_mut(*var) {
                definition.is_named = true;
                definition.is_arithmetic |= is_arithmetic && !definition.is_surveyed;
            }
        }
    }

    /// Finds the size, the offsets and the range of `var` from those of its children.
    fn measure(&mut self, var: Var) {
        let (mut size, mut offsets) = (1u32, None::<(i64, i64)>);
        for Branch { value, .. } in self.get(var).iter().flat_map(|definition| &definition.branches) {
            let child = shifted_variable(value).and_then(|var| self.get(var));
            size = size.saturating_add(child.filter(|child| child.is_inner()).map_or(0, |child| child.size));
            if let Some(child) = child {
                let (low, high) = child.offsets.unwrap_or_default();
                let shift = value.constant.word().unwrap_or(i64::MAX);
                let (low, high) = (low.saturating_add(shift), high.saturating_add(shift));
                offsets = Some(offsets.map_or((low, high), |other| (low.min(other.0), high.max(other.1))));
            }
        }
        let range = End::BOTH.map(|end| {
            let [a, b] = self.get(var)?.branches.each_ref().map(|branch| self.extreme(&branch.value, end));
            a.zip(b).map(|(a, b)| if end.beyond(&a, &b) { a } else { b })
        });
        if let Some(definition) = self.get_mut(var) {
            (definition.size, definition.offsets, definition.range) = (size, offsets, Ends(range));
            definition.is_arithmetic |= offsets.is_some_and(|(low, high)| high.saturating_sub(low) > MAX_SPREAD);
        }
    }

    /// How far `value` can go towards `end`, if it is a constant or a shifted variable with a range.
    pub fn extreme(&self, value: &Sum, end: End) -> Option<Int> {
        if value.terms.is_empty() {
            return Some(value.constant.clone());
        }
        Some(self.get(shifted_variable(value)?)?.range[end].as_ref()? + &value.constant)
    }

    /// Leaves all variables so far to the arithmetic.
    pub fn make_arithmetic(&mut self) {
        self.by_variable.iter_mut().flatten().for_each(|definition| definition.is_arithmetic = true);
    }

    /// Gives each defined variable the value that the others in `values` imply.
    pub fn evaluate(&self, values: &mut Vec<Int>, nodes: &Nodes) {
        values.resize(values.len().max(self.by_variable.len()), Int::ZERO);
        let mut truth = vec![None; self.last_variables.len()];
        for (index, definition) in self.by_variable.iter().enumerate() {
            let Some([then, otherwise]) = definition.as_ref().map(|definition| &definition.branches) else { continue };
            let Branch { value, .. } = if holds(then.condition, values, nodes, &mut truth) { then } else { otherwise };
            values[index] = apply(&value.terms, values) + &value.constant;
        }
    }
}

fn apply(terms: &[(Var, Int)], values: &[Int]) -> Int {
    terms.iter().map(|(var, coefficient)| coefficient * &values[var.index()]).sum()
}

/// Whether `lit` is true at `values`. `truth` remembers the nodes that have been evaluated.
fn holds(lit: Lit, values: &[Int], nodes: &Nodes, truth: &mut [Option<bool>]) -> bool {
    let value = truth[lit.index()].unwrap_or_else(|| match &nodes[lit] {
        Node::AtMost(terms, bound) => apply(terms, values) <= *bound,
        Node::And(children) => deeper(|| children.iter().all(|child| holds(*child, values, nodes, truth))),
    });
    *truth[lit.index()].insert(value) != lit.is_negated()
}
