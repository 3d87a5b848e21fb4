//! From a refutation that assumes refinements to a separator and a refutation of its collision query.
//!
//! The separator observes just what the trimmed proof assumed. Each such assumption is then
//! derived from the separator. A form `f` of differences is a multiple `s * u` because each
//! difference is `m * w`; the variable `u` is finally replaced by the form in the `w` that it
//! stands for, which keeps every step valid.

use rustc_hash::FxHashMap;
use sepcert_check::collision::{Link, Query};
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Observation, Separator};
use sepcert_formats::model::linear::{Sum, Terms, Var, collect};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Proof, Step, StepId};

use super::negation;
use super::refinement::{Form, Refinement, Scale, expand};
use super::single_use::{Bounded, SingleUse};
use crate::integer::linear::sparse::lcm;
use crate::integer::log::Log;

/// A refinement as the solver got it.
pub struct Asserted {
    pub refinement: Refinement,
    pub scale: Scale,
    /// For thresholds, the lower one.
    pub low: Int,
    /// For a form, a variable outside the query for its quotient.
    pub quotient: Var,
    /// What it says of `x - y`, and of `y - x`.
    pub halves: [Lit; 2],
}

impl Asserted {
    /// The form, and what it is to be a multiple of.
    fn multiple(&self) -> Option<(&Form, Int)> {
        match &self.refinement {
            Refinement::Thresholds(_) | Refinement::Equal(_) => None,
            Refinement::Gap(form) => Some((form, self.scale.value())),
            Refinement::Congruence(form, modulus) => Some((form, modulus.clone())),
        }
    }
}

/// A trimmed refutation, and the refinements that it assumes.
pub struct Refutation {
    log: Log,
    used: Vec<Asserted>,
    /// The formula that all links are equal, if it assumes that they are not.
    all_equal: Option<Lit>,
}

impl Refutation {
    pub fn new(mut log: Log, mut asserted: Vec<Asserted>, all_equal: Option<Lit>) -> Refutation {
        let mut assumed = vec![false; log.nodes.count()];
        for step in log.steps.iter().filter(|_| !asserted.is_empty() || all_equal.is_some()) {
            if let Step::Assume(clause) = step {
                assumed[log.nodes.or(clause.clone()).index()] = true;
            }
        }
        asserted.retain(|asserted| asserted.halves.iter().any(|half| assumed[half.index()]));
        Refutation { log, used: asserted, all_equal: all_equal.filter(|equal| assumed[equal.index()]) }
    }

    pub fn refinements(&self) -> impl Iterator<Item = &Refinement> {
        self.used.iter().map(|used| &used.refinement)
    }

    /// The largest scale that matters.
    pub fn scale(&self) -> Option<Scale> {
        self.used.iter().filter(|used| used.refinement.is_scaled()).map(|used| used.scale).max()
    }

    /// The scale of the sides' constants that the refutation mentions.
    pub fn constants(&self, query: &Query) -> Scale {
        let mentioned = self.log.steps.iter().flat_map(Step::clause).filter(|lit| lit.index() < query.nodes.count());
        Scale::above(mentioned.map(|lit| &query.nodes[*lit]))
    }

    fn separator(&self, query: &Query) -> Separator {
        let mut separator = Separator::new();
        for used in &self.used {
            if let Refinement::Thresholds(link) = used.refinement {
                let Observation { thresholds, .. } = separator.entry(query.links[link.0].shared).or_default();
                let (low, high) = thresholds.take().unwrap_or_default();
                *thresholds = Some((low.min(used.low.clone()), high.max(used.scale.value())));
            }
            if let Refinement::Equal(link) = used.refinement {
                separator.entry(query.links[link.0].shared).or_default().thresholds = Some((Int::ZERO, Int::ONE));
            }
            let Some((form, divisor)) = used.multiple() else { continue };
            for (link, coefficient) in form {
                let Observation { modulus, .. } = separator.entry(query.links[link.0].shared).or_default();
                // A modulus of 1 would give the query no equation for the link.
                *modulus = lcm(modulus, &divisor.div_floor(&divisor.gcd(coefficient))).max(Int::from(2));
            }
        }
        separator
    }

    pub fn certify(self, query: &Query, single_use: &SingleUse) -> (Separator, Proof) {
        let separator = self.separator(query);
        let Refutation { mut log, used, all_equal } = self;
        if let Some(equal) = all_equal {
            negation::discharge(equal, query, &mut log);
        }
        if used.is_empty() {
            return (separator, log.into_proof());
        }
        let halves: FxHashMap<Lit, (&Asserted, usize)> =
            used.iter().flat_map(|used| [0, 1].map(|half| (used.halves[half], (used, half)))).collect();
        let equal = |used: &Asserted| if let Refinement::Equal(link) = used.refinement { Some(link) } else { None };
        let wanted: Vec<Var> = used.iter().filter_map(equal).map(|link| query.links[link.0].shared).collect();
        let bounded = log.prepend(|log| single_use.prove(&wanted, query, log));
        let mut derivation = Derivation { query, separator: &separator, assumed: FxHashMap::default(), bounded };
        log.rewrite(|log, step| {
            let assumed =
                if let Step::Assume(clause) = &step { halves.get(&log.nodes.or(clause.clone())) } else { None };
            Some(match assumed {
                Some(&(used, half)) => derivation.derive(step.clause().to_vec(), used, half, log),
                None => log.push(step),
            })
        });
        if !wanted.is_empty() {
            // One half of an equation may have been enough.
            log.trim(StepId::new(log.steps.len() - 1));
        }
        let mut quotients: FxHashMap<Var, Terms> = FxHashMap::default();
        for (used, (form, divisor)) in used.iter().filter_map(|used| Some((used, used.multiple()?))) {
            let terms = form.iter().map(|(link, coefficient)| {
                let Link { shared, quotient, .. } = query.links[link.0];
                (quotient, (coefficient * &separator[&shared].modulus).div_floor(&divisor))
            });
            quotients.insert(used.quotient, terms.collect());
        }
        let mut proof = log.into_proof();
        proof.nodes.iter_mut().for_each(|node| substitute(node, &quotients));
        (separator, proof)
    }
}

fn substitute(node: &mut Node, quotients: &FxHashMap<Var, Terms>) {
    let Node::AtMost(terms, _) = node else { return };
    // The quotients come after the query's variables.
    if terms.last().is_some_and(|(var, _)| quotients.contains_key(var)) {
        let mut expanded = Vec::new();
        for (var, factor) in terms.drain(..) {
            match quotients.get(&var) {
                Some(form) => expanded.extend(form.iter().map(|(var, coefficient)| (*var, coefficient * &factor))),
                None => expanded.push((var, factor)),
            }
        }
        *terms = collect(expanded);
    }
}

/// Derives refinements from the separator.
struct Derivation<'a> {
    query: &'a Query<'a>,
    separator: &'a Separator,
    assumed: FxHashMap<Lit, StepId>,
    /// The copies of counts that are at most 1.
    bounded: FxHashMap<Var, Bounded>,
}

impl Derivation<'_> {
    /// Logs a derivation of `clause`, which is one half of `used`.
    fn derive(&mut self, clause: Vec<Lit>, used: &Asserted, half: usize, log: &mut Log) -> StepId {
        let sign = Int::from(if half == 0 { 1 } else { -1 });
        let hints = match &used.refinement {
            Refinement::Thresholds(link) => self.thresholds(&self.query.links[link.0], used, half, log),
            Refinement::Equal(link) => self.equal(&self.query.links[link.0], half, log),
            Refinement::Congruence(form, _) => self.sum_links(form, &sign, vec![(clause[0], Int::ONE)], log),
            Refinement::Gap(form) => {
                // With `f = G * u`: if `u <= 0` then `f <= 0`, and otherwise `f >= G`.
                let (size, value) = (used.scale.value(), Sum::new(expand(form, self.query), Int::ZERO).scaled(&sign));
                let small = log.nodes.at_most(vec![(used.quotient, sign.clone())], Int::ZERO);
                let [below, above] =
                    [log.nodes.le(&value, &Sum::default()), log.nodes.le(&size.clone().into(), &value)];
                let mut hints = self.sum_links(form, &sign, vec![(below, Int::ONE), (!small, size.clone())], log);
                hints.extend(self.sum_links(form, &-sign, vec![(above, Int::ONE), (small, size)], log));
                hints
            }
        };
        match hints[..] {
            [same] if matches!(log.steps[same.index()], Step::Assume(_)) => same,
            _ => log.push(Step::Resolve(clause, hints)),
        }
    }

    /// Steps that refute the negations of `rest` by `sign * form <= sign * (its multiple)`.
    fn sum_links(&mut self, form: &Form, sign: &Int, mut rest: Vec<(Lit, Int)>, log: &mut Log) -> Vec<StepId> {
        let mut hints = Vec::new();
        for (link, coefficient) in form {
            let link = &self.query.links[link.0];
            let halves = link.congruent(&self.separator[&link.shared].modulus, &mut log.nodes);
            let premise = halves[usize::from((coefficient * sign).is_negative())];
            hints.push(*self.assumed.entry(premise).or_insert_with(|| log.push(Step::Assume(vec![premise]))));
            rest.push((!premise, coefficient.abs()));
        }
        let (clause, multipliers) = rest.into_iter().unzip();
        hints.push(log.push(Step::Farkas(clause, multipliers)));
        hints
    }

    /// Steps that refute `x > y` for copies that are 0 or 1: then `x` is 1 and `y` is 0.
    fn equal(&self, link: &Link, half: usize, log: &mut Log) -> Vec<StepId> {
        let (at_most_one, bounded) = self.bounded[&link.copies[half]];
        let [x, y] = [half, 1 - half].map(|copy| Sum::from(link.copies[copy]));
        let [zero, one] = [Int::ZERO, Int::ONE].map(Sum::from);
        let [ordered, x_low, y_high, natural] =
            [(&x, &y), (&x, &zero), (&one, &y), (&zero, &y)].map(|(a, b)| log.nodes.le(a, b));
        let steps = [
            Step::Assume(vec![natural]),
            Step::Farkas(vec![ordered, !x_low, !natural], vec![Int::ONE; 3]),
            Step::Farkas(vec![ordered, !y_high, !at_most_one], vec![Int::ONE; 3]),
            Step::Assume(vec![ordered, x_low, y_high]),
        ];
        [bounded].into_iter().chain(steps.map(|step| log.push(step))).collect()
    }

    /// Steps that refute the negation of a half of `used`: the separator's thresholds are further out.
    fn thresholds(&mut self, link: &Link, used: &Asserted, half: usize, log: &mut Log) -> Vec<StepId> {
        let [x, y] = [half, 1 - half].map(|copy| Sum::from(link.copies[copy]));
        let outside = |nodes: &mut Nodes, low: &Int, high: &Int| {
            [nodes.le(&x, &low.clone().into()), nodes.le(&high.clone().into(), &y)]
        };
        let (low, high) = self.separator[&link.shared].thresholds.as_ref().expect("the variable has thresholds");
        let (outer, inner) =
            (outside(&mut log.nodes, low, high), outside(&mut log.nodes, &used.low, &used.scale.value()));
        let weakened = outer.into_iter().zip(inner).filter(|(outer, inner)| outer != inner);
        let mut hints: Vec<_> =
            weakened.map(|(outer, inner)| log.push(Step::Farkas(vec![!outer, inner], vec![Int::ONE; 2]))).collect();
        let ordered = log.nodes.le(&x, &y);
        hints.push(log.push(Step::Assume(vec![ordered, outer[0], outer[1]])));
        hints
    }
}
