//! The search for collisions that meet all refinements so far and, for automata, are runs.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_check::collision::Query;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::Step;

use super::refinement::{LinkId, Refinement, Scale, expand};
use super::separator::{Asserted, Refutation};
use super::{connectivity, negation};
use crate::integer::{Outcome, Solver};
use crate::limits::{Budget, Limit};

pub struct Collisions<'a> {
    query: &'a Query<'a>,
    solver: Solver,
    scale: Scale,
    /// The refinements, in order and as a set.
    refinements: Vec<Refinement>,
    known: FxHashSet<Refinement>,
    /// Each refinement at each scale that it was asserted at.
    asserted: Vec<Asserted>,
    /// The copies that their sides keep from being negative, each with that conjunct.
    natural: FxHashMap<Var, Lit>,
    /// The formula that all links are equal, once its negation is asserted.
    all_equal: Option<Lit>,
}

impl<'a> Collisions<'a> {
    pub fn new(query: &'a Query<'a>, scale: Scale, budget: &Budget) -> Collisions<'a> {
        let mut solver = Solver::new(query.nodes.clone(), budget);
        query.conjuncts.iter().for_each(|side| solver.assert(*side));
        let (refinements, known, asserted) = Default::default();
        Collisions {
            query,
            solver,
            scale,
            refinements,
            known,
            asserted,
            natural: natural_copies(query),
            all_equal: None,
        }
    }

    pub fn scale(&self) -> Scale {
        self.scale
    }

    pub fn work(&self) -> u64 {
        self.solver.work()
    }

    /// Adds refinements. A larger scale applies to the earlier ones too.
    pub fn refine(&mut self, mut refinements: Vec<Refinement>, scale: Scale) {
        refinements.retain(|refinement| self.known.insert(refinement.clone()));
        let (grown, earlier, asserted) = (scale > self.scale, self.refinements.len(), self.asserted.len());
        self.scale = scale;
        self.refinements.extend(refinements);
        for position in 0..self.refinements.len() {
            if position >= earlier || grown && self.refinements[position].is_scaled() {
                self.assert(self.refinements[position].clone());
            }
        }
        if self.asserted[asserted..].iter().any(|new| matches!(new.refinement, Refinement::Thresholds(_)))
            && negation::applies(self.query)
        {
            self.assert_difference();
        }
    }

    /// Asserts that some link differs. One with thresholds can differ only outside them, and
    /// settling that first, link by link, is often all there is to do.
    fn assert_difference(&mut self) {
        let equal = negation::all_equal(self.query, &mut self.solver.nodes());
        self.solver.assert(!*self.all_equal.insert(equal));
        let (mut cases, mut nodes) = (Vec::new(), self.solver.nodes());
        for Asserted { refinement, low, scale, .. } in
            self.asserted.iter().filter(|asserted| asserted.scale == self.scale)
        {
            if let Refinement::Thresholds(link) = refinement {
                let x = Sum::from(self.query.links[link.0].copies[0]);
                cases.push(nodes.le(&scale.value().into(), &x));
                cases.extend(low.is_negative().then(|| nodes.le(&x, &low.clone().into())));
            }
        }
        drop(nodes);
        self.solver.prefer(cases);
    }

    /// Gives every link thresholds. The trimmed proof shows which ones matter.
    pub fn add_all_thresholds(&mut self) {
        self.refine((0..self.query.links.len()).map(LinkId).map(Refinement::Thresholds).collect(), self.scale);
    }

    fn assert(&mut self, refinement: Refinement) {
        let (size, quotient) = (self.scale.value(), Var::new(self.query.variables + self.asserted.len()));
        let mut nodes = self.solver.nodes();
        let mut low = -&size;
        let halves = match &refinement {
            Refinement::Thresholds(link) => {
                let link = &self.query.links[link.0];
                if link.copies.iter().all(|copy| self.natural.contains_key(copy)) {
                    low = Int::ZERO;
                }
                link.equal_when_clamped(&low, &size, &mut nodes)
            }
            Refinement::Equal(link) => {
                let [x, y] = self.query.links[link.0].copies.map(Sum::from);
                [nodes.le(&x, &y), nodes.le(&y, &x)]
            }
            Refinement::Gap(form) => [Int::ONE, Int::MINUS_ONE].map(|sign| {
                let form = Sum::new(expand(form, self.query), Int::ZERO).scaled(&sign);
                let cases = vec![nodes.le(&form, &Sum::default()), nodes.le(&size.clone().into(), &form)];
                nodes.or(cases)
            }),
            Refinement::Congruence(form, modulus) => {
                let (form, multiple) =
                    (Sum::new(expand(form, self.query), Int::ZERO), Sum::from(quotient).scaled(modulus));
                [nodes.le(&form, &multiple), nodes.le(&multiple, &form)]
            }
        };
        drop(nodes);
        match refinement {
            Refinement::Thresholds(link) => self.assert_thresholds(self.query.links[link.0].copies, &low, &size),
            _ => halves.iter().for_each(|half| self.solver.assert(*half)),
        }
        self.asserted.push(Asserted { refinement, scale: self.scale, low, quotient, halves });
    }

    /// Asserts `x <= y or x <= low or high <= y` both ways, in forms that propagate: as it stands, the
    /// clause invites a needless case split on every variable that is known to be in range.
    fn assert_thresholds(&mut self, copies: [Var; 2], low: &Int, high: &Int) {
        let solver = &mut self.solver;
        for [x, y] in [copies, [copies[1], copies[0]]] {
            let ordered = solver.nodes().le(&x.into(), &y.into());
            let [x_low, y_low] = [x, y].map(|copy| solver.nodes().le(&copy.into(), &low.clone().into()));
            let [x_high, y_high] = [x, y].map(|copy| solver.nodes().le(&high.clone().into(), &copy.into()));
            let follows =
                |premise: Lit, conclusion| Step::Farkas(vec![ordered, !premise, conclusion], vec![Int::ONE; 3]);
            let stated = Step::Assume(vec![ordered, x_low, y_high]);
            if low.is_zero() {
                let natural = self.natural[&y];
                let steps = [Step::Assume(vec![natural]), follows(x_low, !natural), stated];
                let hints = steps.map(|step| solver.log(step)).to_vec();
                solver.add_lemma(Step::Resolve(vec![ordered, y_high], hints));
                continue;
            }
            for (step, range) in [(follows(y_high, x_high), [x_low, x_high]), (follows(x_low, y_low), [y_low, y_high])]
            {
                let hints = [step, stated.clone()].map(|step| solver.log(step)).to_vec();
                solver.add_lemma(Step::Resolve(vec![ordered, range[0], range[1]], hints));
            }
            solver.add_lemma(stated);
        }
    }

    /// Looks for a collision, but gives up after `allowance` ticks of work.
    pub fn attempt(&mut self, allowance: u64) -> Result<Outcome, Limit> {
        let stop = self.work().saturating_add(allowance);
        loop {
            let outcome = self.solver.attempt(&[], stop.saturating_sub(self.work()))?;
            let Outcome::Solved(counts) = &outcome else { return Ok(outcome) };
            let lemmas = connectivity::violated(self.query, |var| counts.value(var), &mut self.solver.nodes());
            if lemmas.is_empty() {
                return Ok(outcome);
            }
            lemmas.into_iter().for_each(|lemma| self.solver.add_lemma(lemma));
        }
    }

    /// The proof that no collision is left. The last attempt must have been refuted.
    pub fn into_refutation(self) -> Refutation {
        Refutation::new(self.solver.into_refutation(), self.asserted, self.all_equal)
    }
}

fn natural_copies(query: &Query) -> FxHashMap<Var, Lit> {
    let (mut natural, mut seen, mut open) =
        (FxHashMap::default(), FxHashSet::<Lit>::default(), query.conjuncts.clone());
    while let Some(lit) = open.pop().filter(|_| !query.links.is_empty()) {
        match &query.nodes[lit] {
            Node::And(children) if !lit.is_negated() && seen.insert(lit) => open.extend(children),
            Node::AtMost(terms, bound) if lit.is_negated() && terms.len() == 1 && *bound >= Int::MINUS_ONE => {
                natural.insert(terms[0].0, lit);
            }
            _ => {}
        }
    }
    natural
}
