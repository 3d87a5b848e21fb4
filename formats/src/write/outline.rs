//! A formula in the operators that people write: `or`, `=`, `mod`, and sums on both sides.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::Int;
use crate::model::formulas::{Formulas, Support, Variable};
use crate::model::linear::{Sum, Terms, Var, collect};
use crate::model::nodes::{Lit, Node};
pub use crate::read::builder::Operator;

/// A position in [`Outline::parts`].
pub type PartId = usize;

pub enum Part {
    Word(String),
    /// The finished text of a quantifier.
    Quantifier(String),
    /// It is not negative.
    Numeral(Int),
    /// An operator on earlier parts.
    Apply(Operator, Vec<PartId>),
}

/// Parts that may be shared or unused, and the one that is the formula.
pub struct Outline {
    pub parts: Vec<Part>,
    pub root: PartId,
}

struct Sketch<'a> {
    formulas: &'a Formulas,
    parts: Vec<Part>,
    vars: HashMap<Var, PartId>,
    /// For each quotient, the remainder of the same division.
    remainders: HashMap<Var, PartId>,
    lits: HashMap<Lit, PartId>,
}

/// Parts with positive coefficients.
type Summands = Vec<(PartId, Int)>;

impl Outline {
    pub fn new(formulas: &Formulas, formula: Lit, spell: &dyn Fn(Var) -> String) -> Outline {
        let sketch = Sketch::of(formulas, formulas.support(&[formula]), spell);
        Outline { root: sketch.lits[&formula], parts: sketch.parts }
    }

    pub fn of_term(formulas: &Formulas, term: &Sum, spell: &dyn Fn(Var) -> String) -> Outline {
        let mut sketch = Sketch::of(formulas, formulas.support_with(&[], [term]), spell);
        Outline { root: sketch.sum(term), parts: sketch.parts }
    }
}

impl<'a> Sketch<'a> {
    /// The parts of all that is in `support`.
    fn of(formulas: &'a Formulas, support: Support, spell: &dyn Fn(Var) -> String) -> Sketch<'a> {
        let (vars, remainders, lits) = Default::default();
        let mut sketch = Sketch { formulas, parts: Vec::new(), vars, remainders, lits };
        let mut nodes = support.nodes.into_iter().peekable();
        for var in support.vars {
            let part = match &formulas.variables[var] {
                Variable::Shared(..) | Variable::Local(..) => sketch.add(Part::Word(spell(var))),
                Variable::Exists(..) => sketch.add(Part::Quantifier(spell(var))),
                Variable::Quotient(dividend, divisor) => {
                    let operands = vec![sketch.sum(dividend), sketch.add(Part::Numeral(divisor.clone()))];
                    let remainder = sketch.apply(Operator::Mod, operands.clone());
                    sketch.remainders.insert(var, remainder);
                    sketch.apply(Operator::Div, operands)
                }
                Variable::Choice(condition, then, otherwise) => {
                    while let Some(node) = nodes.next_if(|node| node.index() <= condition.index()) {
                        sketch.node(node);
                    }
                    let operands = vec![sketch.lits[condition], sketch.sum(then), sketch.sum(otherwise)];
                    sketch.apply(Operator::Ite, operands)
                }
            };
            sketch.vars.insert(var, part);
        }
        nodes.for_each(|node| sketch.node(node));
        sketch
    }

    fn add(&mut self, part: Part) -> PartId {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn apply(&mut self, operator: Operator, operands: Vec<PartId>) -> PartId {
        match (operator, &operands[..]) {
            (Operator::And | Operator::Or | Operator::Add, &[only]) => only,
            (Operator::And, []) => self.add(Part::Word("true".to_owned())),
            (Operator::Or, []) => self.add(Part::Word("false".to_owned())),
            (Operator::Add, []) => self.add(Part::Numeral(Int::ZERO)),
            _ => self.add(Part::Apply(operator, operands)),
        }
    }

    /// Adds a node and its negation.
    fn node(&mut self, node: Lit) {
        let formulas = self.formulas;
        let is_flag = |var: Var| formulas.variables[var].is_flag();
        let [holds, fails] = match &formulas.nodes[node] {
            Node::AtMost(terms, bound) => match &terms[..] {
                [(var, one)] if is_flag(*var) && one.is_one() && bound.is_zero() => {
                    [self.apply(Operator::Not, vec![self.vars[var]]), self.vars[var]]
                }
                _ => [
                    self.compare(terms, Operator::AtMost, bound),
                    self.compare(terms, Operator::AtLeast, &(bound + Int::ONE)),
                ],
            },
            Node::And(children) => self.gate(children),
        };
        self.lits.extend([(node, holds), (!node, fails)]);
    }

    /// A conjunction and its negation, in which two bounds that meet are an equation.
    fn gate(&mut self, children: &[Lit]) -> [PartId; 2] {
        let formulas = self.formulas;
        // The form of an atom, and the last value that it allows.
        let edge = |child: Lit| match &formulas.nodes[child] {
            Node::AtMost(terms, bound) if child.is_negated() => Some((terms, bound + Int::ONE)),
            Node::AtMost(terms, bound) => Some((terms, bound.clone())),
            Node::And(_) => None,
        };
        let edges: HashSet<_> = children.iter().map(|&child| (edge(child), child.is_negated())).collect();
        let (mut conjuncts, mut disjuncts) = (Vec::new(), Vec::new());
        for &child in children {
            match edge(child).filter(|_| edges.contains(&(edge(child), !child.is_negated()))) {
                Some(_) if child.is_negated() => {}
                Some((terms, value)) => {
                    conjuncts.push(self.compare(terms, Operator::Equal, &value));
                    disjuncts.push(self.compare(terms, Operator::Distinct, &value));
                }
                None => {
                    conjuncts.push(self.lits[&child]);
                    disjuncts.push(self.lits[&!child]);
                }
            }
        }
        [self.apply(Operator::And, conjuncts), self.apply(Operator::Or, disjuncts)]
    }

    fn compare(&mut self, terms: &Terms, mut operator: Operator, bound: &Int) -> PartId {
        let (mut left, mut right, constant) = self.split(terms);
        let mut bound = bound - constant;
        if left.is_empty() {
            (left, right, bound) = (right, left, -bound);
            operator = match operator {
                Operator::AtMost => Operator::AtLeast,
                Operator::AtLeast => Operator::AtMost,
                symmetric => symmetric,
            };
        }
        // A bound that leaves a remainder one value, or all values but 0, reads better as an equation.
        if let ([(part, factor)], []) = (&left[..], &right[..])
            && let Some(last) = self.divisor_of(*part).filter(|_| factor.is_one()).map(|divisor| divisor - Int::ONE)
        {
            match operator {
                Operator::AtMost if bound.is_zero() => operator = Operator::Equal,
                Operator::Distinct if last.is_one() && (bound.is_zero() || bound.is_one()) => {
                    (operator, bound) = (Operator::Equal, Int::ONE - bound);
                }
                Operator::AtLeast if bound == last => operator = Operator::Equal,
                Operator::AtLeast if bound.is_one() => (operator, bound) = (Operator::Distinct, Int::ZERO),
                _ => {}
            }
        }
        match (operator, bound.word()) {
            (Operator::AtMost, Some(-1)) => (operator, bound) = (Operator::Less, Int::ZERO),
            (Operator::AtLeast, Some(1)) if !right.is_empty() => (operator, bound) = (Operator::Greater, Int::ZERO),
            _ => {}
        }
        let sides = vec![self.total(left, Vec::new(), Int::ZERO), self.total(right, Vec::new(), bound)];
        self.apply(operator, sides)
    }

    /// The divisor of `part`, if that is a remainder.
    fn divisor_of(&self, part: PartId) -> Option<&Int> {
        let Part::Apply(Operator::Mod, operands) = &self.parts[part] else { return None };
        if let Part::Numeral(divisor) = &self.parts[operands[1]] { Some(divisor) } else { None }
    }

    fn sum(&mut self, sum: &Sum) -> PartId {
        let (added, subtracted, constant) = self.split(&sum.terms);
        self.total(added, subtracted, constant + &sum.constant)
    }

    /// A form as what is added, what is subtracted and a constant, with `t - m * (t div m)` as `t mod m`.
    fn split(&self, terms: &Terms) -> (Summands, Summands, Int) {
        // A stored form need not be normal: it may repeat a variable, or give it the coefficient 0.
        let mut rest = BTreeMap::from_iter(collect(terms.clone()));
        let (mut summands, mut constant) = (Vec::new(), Int::ZERO);
        while let Some((var, coefficient)) = rest.pop_last() {
            if let Variable::Quotient(dividend, divisor) = &self.formulas.variables[var]
                && coefficient.modulo(divisor).is_zero()
                && let factor = -coefficient.div_floor(divisor)
                && let divided = collect(dividend.terms.clone())
                && divided.iter().all(|(var, inner)| rest.get(var) == Some(&(inner * &factor)))
            {
                for (var, _) in &divided {
                    rest.remove(var);
                }
                constant -= &dividend.constant * &factor;
                summands.push((self.remainders[&var], factor));
            } else {
                summands.push((self.vars[&var], coefficient));
            }
        }
        let (added, subtracted): (Summands, Summands) = summands.into_iter().rev().partition(|s| s.1.is_positive());
        (added, subtracted.into_iter().map(|(part, coefficient)| (part, -coefficient)).collect(), constant)
    }

    fn total(&mut self, added: Summands, subtracted: Summands, constant: Int) -> PartId {
        let [mut added, mut subtracted] = [added, subtracted].map(|summands| {
            summands.into_iter().map(|(part, coefficient)| self.product(part, coefficient)).collect::<Vec<_>>()
        });
        if !constant.is_zero() {
            let side = if constant.is_positive() { &mut added } else { &mut subtracted };
            side.push(self.add(Part::Numeral(constant.abs())));
        }
        if subtracted.is_empty() {
            return self.apply(Operator::Add, added);
        }
        let first = if added.is_empty() {
            self.apply(Operator::Subtract, vec![subtracted.remove(0)])
        } else {
            self.apply(Operator::Add, added)
        };
        if subtracted.is_empty() { first } else { self.apply(Operator::Subtract, [vec![first], subtracted].concat()) }
    }

    fn product(&mut self, part: PartId, coefficient: Int) -> PartId {
        if coefficient.is_one() {
            return part;
        }
        let factor = self.add(Part::Numeral(coefficient));
        self.apply(Operator::Multiply, vec![factor, part])
    }
}
