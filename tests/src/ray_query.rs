//! The ray query: one formula that is satisfiable exactly if some sides are inseparable.
//!
//! It asks for an origin and one direction per side, of equal signs on the shared variables, such
//! that each side holds for all points far enough along its ray. With one side, it asks for a
//! point. It shares no search with the solver, so the tests hold the solver to it, and the
//! benchmark hands it to other solvers.

use std::collections::{BTreeMap, BTreeSet};

use sepcert_check::Flaw;
use sepcert_check::graph::{Arc, Graph};
use sepcert_check::sides::Sides;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::{Int, Problem, Question};

/// A quantifier-free formula whose models are the rays.
pub struct RayQuery {
    pub(crate) formulas: Formulas,
    pub(crate) holds: Lit,
    /// Directions and distances. Only their signs and order matter, so they may be rational.
    pub(crate) scalable: BTreeSet<Var>,
}

impl RayQuery {
    /// The query of a well-formed problem. It fails if a product of automata is too large.
    pub fn new(question: Question, problem: &Problem) -> Result<RayQuery, Flaw> {
        let sides = Sides::new(question, problem, None)?;
        let query = RayQuery { formulas: Formulas::default(), holds: Lit::TRUE, scalable: BTreeSet::new() };
        let mut builder = Builder { sides: &sides, query, conjuncts: Vec::new(), shared: BTreeMap::new() };
        for side in 0..sides.holds.len() {
            builder.add_side(side);
        }
        if let Some(graph) = &sides.graph {
            builder.connect(graph);
        }
        let holds = builder.query.formulas.nodes.and(builder.conjuncts);
        Ok(RayQuery { holds, ..builder.query })
    }

    /// The query as a problem for [`Question::Empty`].
    pub fn into_problem(self) -> Problem {
        let sets = Set::sequence([("rays".to_owned(), self.holds)]);
        Problem { formulas: self.formulas.into(), parameters: Vec::new(), subject: Subject::Sets(sets) }
    }
}

/// The form and value of `node`, if it is the two halves of an equation.
pub(crate) fn equation<'a>(node: &Node, nodes: &'a Nodes) -> Option<(&'a Terms, &'a Int)> {
    let Node::And(children) = node else { return None };
    let &[first, second] = &children[..] else { return None };
    let (upper, lower) = if first.is_negated() { (second, first) } else { (first, second) };
    let (Node::AtMost(form, value), Node::AtMost(other, below)) = (&nodes[upper], &nodes[lower]) else { return None };
    let meet = !upper.is_negated() && lower.is_negated() && form == other && below + Int::ONE == *value;
    meet.then_some((form, value))
}

/// The value `origin + k * direction` of a sum, in the variables of the query.
#[derive(Clone, Default)]
struct Course {
    origin: Sum,
    direction: Sum,
}

impl Course {
    /// The value is at most 0 for all large `k`.
    fn ends_nonpositive(&self, nodes: &mut Nodes) -> Lit {
        let zero = Sum::default();
        let reasons = vec![!nodes.le(&zero, &self.direction), nodes.le(&self.origin, &zero)];
        let conjuncts = vec![nodes.le(&self.direction, &zero), nodes.or(reasons)];
        nodes.and(conjuncts)
    }

    /// The value is at least `bound` for all large `k`.
    fn ends_at_least(&self, bound: Int, nodes: &mut Nodes) -> Lit {
        let direction = self.direction.scaled(&Int::MINUS_ONE);
        Course { origin: &Sum::from(bound) - &self.origin, direction }.ends_nonpositive(nodes)
    }

    fn stays_zero(&self, nodes: &mut Nodes) -> Lit {
        let conjuncts = vec![nodes.equal(&self.origin, &Sum::default()), nodes.equal(&self.direction, &Sum::default())];
        nodes.and(conjuncts)
    }
}

/// What the variables and nodes of one side have become so far.
#[derive(Default)]
struct Images {
    vars: BTreeMap<Var, Course>,
    gates: BTreeMap<usize, Lit>,
}

impl Images {
    fn course(&self, terms: &Terms, constant: Int) -> Course {
        let (mut origin, mut direction, mut constant) = (Terms::new(), Terms::new(), constant);
        for (var, coefficient) in terms {
            let Course { origin: start, direction: step } = &self.vars[var];
            let start = start.scaled(coefficient);
            origin.extend(start.terms);
            constant += start.constant;
            direction.extend(step.scaled(coefficient).terms);
        }
        Course { origin: Sum::new(origin, constant), direction: Sum::new(direction, Int::ZERO) }
    }

    fn sum(&self, sum: &Sum) -> Course {
        self.course(&sum.terms, sum.constant.clone())
    }

    /// `lit` holds for all large `k`. Both signs of an atom become conjunctions, so that an
    /// asserted atom bounds its direction without a case split.
    fn lit(&self, lit: Lit, source: &Nodes, target: &mut Nodes) -> Lit {
        match &source[lit] {
            Node::And(_) => self.gates[&lit.index()].negated_if(lit.is_negated()),
            Node::AtMost(terms, bound) if lit.is_negated() => {
                self.course(terms, -bound).ends_at_least(Int::ONE, target)
            }
            Node::AtMost(terms, bound) => self.course(terms, -bound).ends_nonpositive(target),
        }
    }

    fn add_node(&mut self, node: Lit, source: &Nodes, target: &mut Nodes) {
        let Node::And(children) = &source[node] else { return };
        let image = if let Some((form, value)) = equation(&source[node], source) {
            self.course(form, -value).stays_zero(target)
        } else {
            let children = children.iter().map(|child| self.lit(*child, source, target)).collect();
            target.and(children)
        };
        self.gates.insert(node.index(), image);
    }
}

struct Builder<'a> {
    sides: &'a Sides,
    query: RayQuery,
    conjuncts: Vec<Lit>,
    /// The course of each shared variable on the first side that mentions it.
    shared: BTreeMap<Var, Course>,
}

impl Builder<'_> {
    fn nodes(&mut self) -> &mut Nodes {
        &mut self.query.formulas.nodes
    }

    fn fresh(&mut self, sort: Sort) -> Var {
        let variables = &mut self.query.formulas.variables;
        variables.intern(Variable::Local(format!("v{}", variables.count()), sort))
    }

    fn fresh_scalable(&mut self) -> Sum {
        let var = self.fresh(Sort::Int);
        self.query.scalable.insert(var);
        var.into()
    }

    fn fresh_direction(&mut self) -> Sum {
        if self.sides.holds.len() == 1 { Sum::default() } else { self.fresh_scalable() }
    }

    fn add_side(&mut self, side: usize) {
        let (source, holds) = (&*self.sides.formulas, self.sides.holds[side]);
        let support = source.support(&[holds]);
        let (mut images, mut waiting) = (Images::default(), support.nodes.into_iter().peekable());
        for var in support.vars {
            // The nodes up to a definition's condition mention only earlier variables.
            if let Variable::Choice(condition, ..) = source.variables[var] {
                while let Some(node) = waiting.next_if(|node| node.index() <= condition.index()) {
                    images.add_node(node, &source.nodes, self.nodes());
                }
            }
            let course = self.add_variable(var, &images);
            images.vars.insert(var, course);
        }
        for node in waiting {
            images.add_node(node, &source.nodes, self.nodes());
        }
        let image = images.lit(holds, &source.nodes, self.nodes());
        self.conjuncts.push(image);
    }

    fn add_variable(&mut self, var: Var, images: &Images) -> Course {
        let source = &*self.sides.formulas;
        match &source.variables[var] {
            Variable::Exists(..) => unreachable!("sides have no quantifier"),
            Variable::Local(_, sort) => self.add_named(*sort),
            Variable::Shared(_, sort) => self.add_shared(var, *sort),
            Variable::Quotient(dividend, divisor) => {
                // The remainder is bounded, so it does not move.
                let (dividend, direction) = (images.sum(dividend), self.fresh_direction());
                let exact = self.nodes().equal(&direction.scaled(divisor), &dividend.direction);
                self.conjuncts.push(exact);
                Course { origin: self.query.formulas.quotient(&dividend.origin, divisor), direction }
            }
            Variable::Choice(condition, then, otherwise) => {
                let condition = images.lit(*condition, &source.nodes, self.nodes());
                let (then, otherwise) = (images.sum(then), images.sum(otherwise));
                let origin = self.query.formulas.choice(condition, then.origin, otherwise.origin);
                let direction = self.query.formulas.choice(condition, then.direction, otherwise.direction);
                self.query.scalable.extend(direction.terms.iter().map(|(var, _)| *var));
                Course { origin, direction }
            }
        }
    }

    fn add_named(&mut self, sort: Sort) -> Course {
        if sort == Sort::Bool {
            return Course { origin: self.fresh(sort).into(), direction: Sum::default() };
        }
        let origin = self.fresh(Sort::Int).into();
        self.add_course(origin, sort)
    }

    fn add_course(&mut self, origin: Sum, sort: Sort) -> Course {
        let course = Course { origin, direction: self.fresh_direction() };
        if sort == Sort::Nat {
            let natural = course.ends_at_least(Int::ZERO, self.nodes());
            self.conjuncts.push(natural);
        }
        course
    }

    fn add_shared(&mut self, var: Var, sort: Sort) -> Course {
        let Some(first) = self.shared.get(&var).cloned() else {
            let course = self.add_named(sort);
            self.shared.insert(var, course.clone());
            return course;
        };
        if self.sides.exact.contains(&var) {
            return first;
        }
        let course = self.add_course(first.origin, sort);
        let signs = if sort == Sort::Nat { &[Int::ONE][..] } else { &[Int::ONE, Int::MINUS_ONE] };
        for sign in signs {
            let nodes = self.nodes();
            let [p, q] =
                [&first.direction, &course.direction].map(|step| nodes.le(&step.scaled(sign), &Sum::default()));
            let agree = nodes.branch(p, q, !q);
            self.conjuncts.push(agree);
        }
        course
    }

    /// A state that is left, other than the start, is entered from a state nearer to the start.
    /// All sides use the same arcs far along their rays, so one set of distances serves them all.
    fn connect(&mut self, graph: &Graph) {
        let states = graph.state_count();
        let distances: Vec<Sum> = (0..states).map(|_| self.fresh_scalable()).collect();
        let (mut idle, mut entries) = (vec![Vec::new(); states], vec![Vec::new(); states]);
        for &Arc { count, from, to, .. } in graph.arcs() {
            // A count is in no side only if all sides are the constant `false`.
            let Some(course) = self.shared.get(&count) else { return };
            let nodes = &mut self.query.formulas.nodes;
            let unused = course.ends_nonpositive(nodes);
            idle[from.index()].push(unused);
            if let Some(to) = to {
                let nearer = !nodes.le(&distances[to.index()], &distances[from.index()]);
                entries[to.index()].push(nodes.and(vec![!unused, nearer]));
            }
        }
        for (idle, mut reasons) in idle.into_iter().zip(entries).skip(1) {
            reasons.push(self.nodes().and(idle));
            let reached = self.nodes().or(reasons);
            self.conjuncts.push(reached);
        }
    }
}
