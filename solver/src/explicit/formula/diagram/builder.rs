//! Gives each node of a formula a monadic image, from the images of shorter sums.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use super::plan::{Branch, Diagram, Reason};
use super::summands::{Kind, Split, Summands};
use crate::explicit::formula::hull::Range;
use crate::integer::recursion::deeper;
use crate::limits::{Budget, Error, too_large};

/// The most edges in one diagram and its proof.
const MAX_EDGES: u64 = 100_000;
/// The ticks of work for one edge.
const EDGE: u64 = 100;

/// The diagram of `source`, which has no locals, at the points of `context`. There is none if it would be too large.
pub fn diagram(
    table: &mut Formulas,
    parameters: &[Var],
    [context, source]: [Lit; 2],
    budget: &Budget,
) -> Result<Option<Diagram>, Error> {
    budget.attempt(u64::MAX, |budget| {
        let images = FxHashMap::from_iter([(Lit::TRUE.index(), (Lit::TRUE, Reason::Fact))]);
        let diagram = Diagram { context, source, images, counters: Vec::new() };
        let mut builder = Builder { summands: Summands::new(table, parameters, context, budget), diagram, edges: 0 };
        builder.image(source)?;
        Ok::<_, Error>(builder.diagram)
    })
}

pub struct Builder<'a> {
    pub summands: Summands<'a>,
    pub diagram: Diagram,
    edges: u64,
}

impl Builder<'_> {
    pub fn image(&mut self, lit: Lit) -> Result<Lit, Error> {
        if let Some(image) = self.diagram.image(lit) {
            return Ok(image);
        }
        let (image, reason) = deeper(|| match self.summands.table.nodes[lit].clone() {
            Node::AtMost(terms, bound) => self.atom(Lit::new(lit.index()), &Sum::new(terms, -bound)),
            Node::And(children) => self.gate(&children),
        })?;
        self.diagram.images.insert(lit.index(), (image, reason));
        Ok(image.negated_if(lit.is_negated()))
    }

    /// The image of the atom `sum <= 0`.
    fn image_of_sum(&mut self, sum: &Sum) -> Result<Lit, Error> {
        let atom = self.summands.table.nodes.le(sum, &Sum::default());
        self.image(atom)
    }

    fn gate(&mut self, children: &[Lit]) -> Result<(Lit, Reason), Error> {
        if let Some(found) = self.by_residues(children)? {
            return Ok(found);
        }
        let images = children.iter().map(|&child| self.image(child)).collect::<Result<_, _>>()?;
        Ok((self.summands.table.nodes.and(images), Reason::Gate))
    }

    /// The image of `atom`, which is `excess <= 0`.
    fn atom(&mut self, atom: Lit, excess: &Sum) -> Result<(Lit, Reason), Error> {
        let split = self.summands.split(excess);
        let interval = self.summands.interval(excess)?;
        if interval.high.is_some_and(|high| !high.is_positive()) {
            return Ok((Lit::TRUE, self.decided(split, false)?));
        }
        if interval.low.is_some_and(|low| low.is_positive()) {
            return Ok((Lit::FALSE, self.decided(split, true)?));
        }
        if !split.rest.terms.is_empty() {
            return self.branches(&split);
        }
        let restated = match (&split.kind, &split.base.terms[..]) {
            (Kind::Remainder(..), _) => return Ok(self.by_residues(&[atom])?.expect("the atom is on a remainder")),
            (Kind::Compound(var), _) => self.unfolded(*var, excess),
            (Kind::Unary, [(var, _)]) if self.summands.table.variables[*var].condition().is_some() => {
                self.unfolded(*var, excess)
            }
            (Kind::Unary, _) => return Ok((atom, Reason::Fact)),
        };
        Ok((self.image(restated)?, Reason::Restated(restated)))
    }

    /// The atom `excess <= 0`, whose one term is the defined variable `var`, in the operands of that.
    fn unfolded(&mut self, var: Var, excess: &Sum) -> Lit {
        let Formulas { variables, nodes } = &mut *self.summands.table;
        let bound = Sum::from(-&excess.constant);
        match &variables[var] {
            Variable::Quotient(dividend, divisor) => !nodes.le(&(&bound + &Int::ONE.into()).scaled(divisor), dividend),
            Variable::Choice(condition, then, otherwise) => {
                let cases = [(*condition, then), (!*condition, otherwise)].map(|(condition, value)| {
                    let is_within = nodes.le(value, &bound);
                    nodes.and(vec![condition, is_within])
                });
                nodes.or(cases.to_vec())
            }
            _ => unreachable!("a named variable is unary and has no condition"),
        }
    }

    /// Why the sum of `split` is never positive or, if it `is_positive`, always.
    fn decided(&mut self, split: Split, is_positive: bool) -> Result<Reason, Error> {
        if split.rest.terms.is_empty() {
            return Ok(Reason::Fact);
        }
        let sign = if is_positive { Int::MINUS_ONE } else { Int::ONE };
        let parts = [(split.base.scaled(&split.factor), self.summands.values(&split)?.interval)];
        let parts = parts.into_iter().chain([(split.rest.clone(), self.summands.interval(&split.rest)?)]);
        let mut bounds = Vec::new();
        for (part, interval) in parts {
            let end = if is_positive { interval.low } else { interval.high };
            bounds.push((&part - &end.expect("the sum is bounded").into()).scaled(&sign));
            self.image_of_sum(&bounds[bounds.len() - 1])?;
        }
        let whole = &split.base.scaled(&split.factor) + &split.rest;
        let truth = if is_positive { &Sum::from(Int::ONE) - &whole } else { whole };
        Ok(Reason::Decided([bounds[0].clone(), bounds[1].clone(), truth]))
    }

    /// A branch for each value of the summand of `split`. Whatever may follow a large value may follow a smaller one too,
    /// so a branch needs no lower bound.
    fn branches(&mut self, split: &Split) -> Result<(Lit, Reason), Error> {
        let summand = split.base.scaled(&split.factor);
        let mut range = self.summands.values(split)?;
        let least = range.interval.low.clone();
        // Up to one value the atom holds whatever the rest is, and from another on it fails. Those two stand for all beyond.
        let rest = self.summands.interval(&split.rest)?;
        if let Some(high) = rest.high {
            range.interval.raise(range.round_down(&-high));
        }
        if let Some(low) = rest.low {
            range.interval.lower(range.round_up(&(Int::ONE - low)));
        }
        let values = self.list(&range)?;
        if let Some(least) = least.filter(|least| values.first() == Some(least)) {
            self.image_of_sum(&(&Sum::from(least) - &summand))?;
        }
        let mut children = Vec::new();
        for value in values {
            children.push((self.image_of_sum(&(&split.rest + &value.clone().into()))?, value));
        }
        let mut branches = Vec::new();
        for run in children.chunk_by(|a, b| a.0 == b.0) {
            let (child, last) = run[run.len() - 1].clone();
            let label = self.image_of_sum(&(&summand - &last.clone().into()))?;
            let formula = self.summands.table.nodes.and(vec![label, child]);
            branches.push(Branch { first: run[0].1.clone(), last, formula });
        }
        let image = self.summands.table.nodes.or(branches.iter().map(|branch| branch.formula).collect());
        Ok((image, Reason::Branches { summand, rest: split.rest.clone(), branches }))
    }

    /// The values in `range`, each of which will be an edge.
    pub fn list(&mut self, range: &Range) -> Result<Vec<Int>, Error> {
        self.add_edges(range.count().unwrap_or(u64::MAX))?;
        Ok(range.values().collect())
    }

    pub fn add_edges(&mut self, count: u64) -> Result<(), Error> {
        self.edges = self.edges.saturating_add(count);
        if self.edges > MAX_EDGES {
            return Err(too_large(format!("a decision diagram has more than {MAX_EDGES} edges")));
        }
        Ok(self.summands.budget.spend(EDGE * count)?)
    }
}
