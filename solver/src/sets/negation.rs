//! A formula and its negation differ in some variable.
//!
//! A search would have to rediscover that, gate by gate, under every Boolean choice. Here the proof
//! is written down in one pass: if all linked copies are equal, then so are the copies of each
//! defined variable, and the two images of each node are equivalent.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Support, Variable};
use sepcert_formats::model::linear::{Sum, Var, content};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use crate::integer::lemmas::{LemmaId, Lemmas};
use crate::integer::linear::derivations::inequality;
use crate::integer::log::Log;

/// Whether the sides are a quantifier-free formula and its negation.
pub fn applies(query: &Query) -> bool {
    let is_free = |var: &Var| !matches!(query.sides.formulas.variables[*var], Variable::Local(..));
    matches!(query.sides.holds[..], [left, right] if left == !right) && query.copies[0].keys().all(is_free)
}

/// The formula that all linked copies are equal.
pub fn all_equal(query: &Query, nodes: &mut Nodes) -> Lit {
    let orders = query.links.iter().flat_map(|link| [link.copies, [link.copies[1], link.copies[0]]]);
    let halves = orders.map(|[x, y]| nodes.le(&x.into(), &y.into())).collect();
    nodes.and(halves)
}

/// Derives the negation of `equal`, which is [`all_equal`], where the refutation in `log` assumes it.
pub fn discharge(equal: Lit, query: &Query, log: &mut Log) {
    log.rewrite(|log, step| match step {
        Step::Assume(clause) if log.nodes.or(clause.clone()) == !equal => derive(clause, equal, query, log),
        _ => Some(log.push(step)),
    });
    log.trim(StepId::new(log.steps.len() - 1));
}

/// The step of `clause`, which says that `equal` fails.
fn derive(clause: Vec<Lit>, equal: Lit, query: &Query, log: &mut Log) -> Option<StepId> {
    let formulas = &query.sides.formulas;
    let root = query.sides.holds[0];
    let support = formulas.support(&[root]);
    let mut comparison = Comparison {
        query,
        log,
        lemmas: Lemmas::default(),
        equal,
        images: vec![[Lit::TRUE; 2]; formulas.nodes.count()],
        orders: FxHashMap::default(),
        implications: vec![Default::default(); formulas.nodes.count()],
    };
    let needed = needed(root, &support, formulas);
    // A node needs only variables whose definitions need only earlier nodes.
    let mut vars = support.vars.iter().copied().peekable();
    for &node in &support.nodes {
        if let Node::AtMost(terms, _) = &formulas.nodes[node] {
            let last = terms.iter().map(|(var, _)| *var).max();
            while let Some(var) = vars.next_if(|var| Some(*var) <= last) {
                comparison.variable(var);
            }
        }
        comparison.node(node, needed[node.index()]);
    }
    let sides = [comparison.image(root, 0), !comparison.image(root, 1)];
    let mut premises = comparison.implication(root, 0).to_vec();
    let mut lemmas = comparison.lemmas;
    premises.extend(sides.map(|lit| lemmas.assume(vec![lit], log)));
    premises.push(lemmas.introduce(equal, log));
    let lemma = lemmas.derive(clause, premises, log);
    lemmas.step(lemma)
}

/// By node and side: whether the proof needs that its image on that side implies the other one.
fn needed(root: Lit, support: &Support, formulas: &Formulas) -> Vec<[bool; 2]> {
    let mut needed = vec![[false; 2]; formulas.nodes.count()];
    needed[root.index()][turned(0, root)] = true;
    for &var in &support.vars {
        if let Variable::Choice(condition, ..) = formulas.variables[var] {
            needed[condition.index()] = [true; 2];
        }
    }
    for &node in support.nodes.iter().rev() {
        let (Node::And(children), sides) = (&formulas.nodes[node], needed[node.index()]) else { continue };
        for side in (0..2).filter(|&side| sides[side]) {
            children.iter().for_each(|child| needed[child.index()][turned(side, *child)] = true);
        }
    }
    needed
}

/// An implication from `side` between the images of `lit` is one from this side between those of its node.
fn turned(side: usize, lit: Lit) -> usize {
    side ^ usize::from(lit.is_negated())
}

/// Steps that compare the two sides. Each may assume `equal`.
struct Comparison<'a> {
    query: &'a Query<'a>,
    log: &'a mut Log,
    lemmas: Lemmas,
    equal: Lit,
    /// By node of the problem: its literal on each side.
    images: Vec<[Lit; 2]>,
    /// By variable and side: its copy on that side is at most the other one.
    orders: FxHashMap<(Var, usize), (Lit, LemmaId)>,
    /// By node and side: lemmas that lead from its image on that side to the other one.
    implications: Vec<[Vec<LemmaId>; 2]>,
}

impl Comparison<'_> {
    fn image(&self, lit: Lit, side: usize) -> Lit {
        self.images[lit.index()][side].negated_if(lit.is_negated())
    }

    /// Lemmas that lead from `lit` on `side` to `lit` on the other. There are none if they are one literal.
    fn implication(&self, lit: Lit, side: usize) -> &[LemmaId] {
        &self.implications[lit.index()][turned(side, lit)]
    }

    fn copy(&self, sum: &Sum, side: usize) -> Sum {
        sum.renamed(|var| self.query.copies[side][&var])
    }

    /// Lemmas that refute `inequalities`, with their multipliers, given that `form` on `side` is at
    /// most `form` on the other side.
    fn farkas(&mut self, mut inequalities: Vec<(Lit, Int)>, form: &[(Var, Int)], side: usize) -> Vec<LemmaId> {
        let mut lemmas = Vec::new();
        for (var, factor) in form {
            if let Some(&(lit, lemma)) = self.orders.get(&(*var, side ^ usize::from(factor.is_negative()))) {
                lemmas.push(lemma);
                inequalities.push((lit, factor.abs()));
            }
        }
        let (clause, multipliers) = inequalities.into_iter().map(|(lit, multiplier)| (!lit, multiplier)).unzip();
        lemmas.push(self.lemmas.push(Step::Farkas(clause, multipliers), self.log));
        lemmas
    }

    /// The lemma of `clause`, given that the copies are equal.
    fn derive(&mut self, mut clause: Vec<Lit>, premises: Vec<LemmaId>) -> LemmaId {
        clause.push(!self.equal);
        self.lemmas.derive(clause, premises, self.log)
    }

    /// `left <= right`, and the factor that the table divided it by.
    fn le(&mut self, left: &Sum, right: &Sum) -> (Lit, Int) {
        (self.log.nodes.le(left, right), content(&(left - right).terms))
    }

    fn variable(&mut self, var: Var) {
        if self.query.sides.exact.contains(&var) {
            return;
        }
        for (side, other) in [(0, 1), (1, 0)] {
            let [own, counterpart] = [side, other].map(|side| self.copy(&var.into(), side));
            let order = self.log.nodes.le(&own, &counterpart);
            let lemma = match &self.query.sides.formulas.variables[var] {
                Variable::Shared(..) | Variable::Local(..) => self.lemmas.project(self.equal, order, self.log),
                Variable::Exists(..) => unreachable!("sides have no quantifier"),
                Variable::Quotient(dividend, divisor) => {
                    let below = self.le(&own.scaled(divisor), &self.copy(dividend, side));
                    let above = self.le(
                        &self.copy(dividend, other),
                        &(&counterpart.scaled(divisor) + &(divisor - Int::ONE).into()),
                    );
                    let mut premises = [below.0, above.0].map(|lit| self.lemmas.assume(vec![lit], self.log)).to_vec();
                    premises.extend(self.farkas(vec![below, above, (!order, divisor.clone())], &dividend.terms, side));
                    self.derive(vec![order], premises)
                }
                Variable::Choice(condition, then, otherwise) => {
                    let cases = [(*condition, then), (!*condition, otherwise)];
                    let premises = cases.map(|(case, sum)| self.case(var, case, sum, order, side));
                    self.derive(vec![order], premises.to_vec())
                }
            };
            self.orders.insert((var, side), (order, lemma));
        }
    }

    /// The lemma that `order` holds where `case` does on `side`, since `var` is then `sum` on both.
    fn case(&mut self, var: Var, case: Lit, sum: &Sum, order: Lit, side: usize) -> LemmaId {
        let mut premises = self.implication(case, side).to_vec();
        let mut inequalities = vec![(!order, Int::ONE)];
        for each in [side, 1 - side] {
            let [value, sum] = [&var.into(), sum].map(|sum| self.copy(sum, each));
            let equation = self.log.nodes.equal(&value, &sum);
            let half = if each == side { self.le(&value, &sum) } else { self.le(&sum, &value) };
            premises.push(self.lemmas.assume(vec![!self.image(case, each), equation], self.log));
            premises.push(self.lemmas.project(equation, half.0, self.log));
            inequalities.push(half);
        }
        premises.extend(self.farkas(inequalities, &sum.terms, side));
        self.derive(vec![!self.image(case, side), order], premises)
    }

    fn node(&mut self, node: Lit, needed: [bool; 2]) {
        let formulas = &self.query.sides.formulas;
        let images = [0, 1].map(|side| {
            let child = |lit: Lit| self.images[lit.index()][side].negated_if(lit.is_negated());
            self.log.nodes.translate(&formulas.nodes[node], |var| self.query.copies[side][&var], child)
        });
        self.images[node.index()] = images;
        for (side, other) in [(0, 1), (1, 0)].into_iter().filter(|(side, _)| needed[*side] && images[0] != images[1]) {
            let mut premises = match &formulas.nodes[node] {
                Node::AtMost(..) => {
                    let inequalities = vec![(images[side], Int::ONE), (!images[other], Int::ONE)];
                    self.farkas(inequalities, inequality(&formulas.nodes, node).0, other)
                }
                Node::And(children) => {
                    let mut premises = self.lemmas.eliminate(images[side], self.log);
                    premises.extend(children.iter().flat_map(|&child| self.implication(child, side)));
                    premises.push(self.lemmas.introduce(images[other], self.log));
                    premises
                }
            };
            // A few lemmas of an atom are shorter to repeat than to make a step of.
            if premises.len() > 4 || matches!(formulas.nodes[node], Node::And(_)) {
                premises = vec![self.derive(vec![!images[side], images[other]], premises)];
            }
            self.implications[node.index()][side] = premises;
        }
    }
}
