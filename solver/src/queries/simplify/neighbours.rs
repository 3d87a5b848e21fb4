//! Finds the disjuncts that differ in just one form, and proposes what could stand for two of them.
//!
//! `x = 1 and p` and `2 <= x <= 5 and p` have the hull `1 <= x <= 5 and p`. For `x % 4 = 1` and `x % 4 = 3`, the
//! congruence `x % 2 = 1` is proposed as well.

use std::collections::BTreeMap;

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Terms};
use sepcert_formats::model::nodes::{Lit, Node};

use super::parts::{Sharing, edge, is_comparison};
use crate::queries::interval::Interval;

/// The negation of the conjunct at `position`: a form is in an interval, and the `rest` holds.
pub struct Disjunct {
    pub position: usize,
    form: Terms,
    interval: Interval,
    rest: Vec<Lit>,
}

/// The negations of `conjuncts` in rows, where those of a row differ only in their intervals, and ascend by them.
pub fn neighbours(table: &mut Formulas, conjuncts: &[Lit], sharing: &Sharing) -> Vec<Vec<Disjunct>> {
    let mut rows = BTreeMap::<(Terms, Vec<Lit>), Vec<Disjunct>>::new();
    for (position, &conjunct) in conjuncts.iter().enumerate() {
        let mut factors = sharing.factors(table, !conjunct);
        factors.sort_unstable();
        for (form, (interval, bounds)) in intervals(table, &factors) {
            let rest = Vec::from_iter(factors.iter().copied().filter(|factor| !bounds.contains(factor)));
            rows.entry((form.clone(), rest.clone())).or_default().push(Disjunct { position, form, interval, rest });
        }
    }
    let mut rows = Vec::from_iter(rows.into_values().filter(|row| row.len() > 1));
    rows.iter_mut().for_each(|row| row.sort_by(|a, b| a.interval.low.cmp(&b.interval.low)));
    rows
}

/// The interval of each form that some of `factors` bound, and those factors.
fn intervals(table: &Formulas, factors: &[Lit]) -> BTreeMap<Terms, (Interval, Vec<Lit>)> {
    let mut intervals = BTreeMap::<Terms, (Interval, Vec<Lit>)>::new();
    for factor in factors {
        let atoms = match &table.nodes[*factor] {
            Node::And(halves) if !factor.is_negated() && is_comparison(table, *factor) => &halves[..],
            _ => std::slice::from_ref(factor),
        };
        for &atom in atoms {
            let Some((form, value)) = edge(table, atom) else { continue };
            let (interval, bounds) = intervals.entry(form.clone()).or_default();
            if atom.is_negated() {
                interval.raise(value)
            } else {
                interval.lower(value)
            }
            bounds.push(*factor);
        }
    }
    intervals
}

impl Disjunct {
    pub fn formula(&self, table: &mut Formulas) -> Lit {
        let bounds = self.interval.literals(&self.form, &mut table.nodes);
        table.nodes.and([&self.rest[..], &bounds].concat())
    }

    /// Disjuncts in the place of this one that contain it and `other`, which is of the same row.
    pub fn hulls(&self, other: &Disjunct, table: &mut Formulas) -> Vec<Disjunct> {
        let congruence = self.congruence(other, table);
        let interval = (self.form.clone(), self.interval.hull(&other.interval));
        let hull = |(form, interval)| Disjunct { position: self.position, form, interval, rest: self.rest.clone() };
        [interval].into_iter().chain(congruence).map(hull).collect()
    }

    /// If both fix a remainder: a remainder by a smaller modulus on which they agree, and its value.
    fn congruence(&self, other: &Disjunct, table: &mut Formulas) -> Option<(Terms, Interval)> {
        let ((quotient, modulus), dividend) = self.form.split_last()?;
        let value = self.interval.single()?;
        let modulus = modulus.gcd(&(value - other.interval.single()?));
        if modulus.is_one() || dividend.is_empty() || !matches!(table.variables[*quotient], Variable::Quotient(..)) {
            return None;
        }
        let remainder = table.remainder(&Sum::new(dividend.to_vec(), Int::ZERO), &modulus);
        Some((remainder.terms, Interval::point(value.modulo(&modulus))))
    }
}
