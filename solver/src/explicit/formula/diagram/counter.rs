//! The diagram of a remainder has one node for each summand of the dividend and each residue.
//!
//! All formulas on one remainder share it: `r <= 3` is the disjunction of four of its last nodes.

use std::collections::BTreeSet;

use sepcert_formats::Int;
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::{Lit, Node};

use super::builder::Builder;
use super::plan::{Counter, Level, Reason, residue};
use super::summands::{Kind, Split};
use crate::limits::{Error, too_large};
use crate::queries::oracle::selected;

impl Builder<'_> {
    /// The image of the conjunction of `lits`, if they are all bounds on one remainder with several variables.
    pub fn by_residues(&mut self, lits: &[Lit]) -> Result<Option<(Lit, Reason)>, Error> {
        let mut bounds = Vec::<(Split, bool)>::new();
        for &lit in lits {
            let Node::AtMost(terms, bound) = self.summands.table.nodes[lit].clone() else { return Ok(None) };
            bounds.push((self.summands.split(&Sum::new(terms, -bound)), lit.is_negated()));
        }
        let Some((Split { base, kind: Kind::Remainder(dividend, modulus), .. }, _)) = bounds.first() else {
            return Ok(None);
        };
        if !bounds.iter().all(|(split, _)| split.base == *base && split.rest.terms.is_empty()) {
            return Ok(None);
        }
        let position = match self.diagram.counters.iter().position(|counter| counter.remainder == *base) {
            Some(known) => known,
            None => self.add_counter(base, dividend, modulus)?,
        };
        let Counter { offset, levels, .. } = &self.diagram.counters[position];
        let nodes = &levels[levels.len() - 1].nodes;
        let is_allowed = |residue: usize| {
            let remainder = (Int::from(residue as i64) + offset).modulo(modulus);
            let fails = |split: &Split| (&split.factor * &remainder + &split.rest.constant).is_positive();
            bounds.iter().all(|(split, is_negated)| fails(split) == *is_negated)
        };
        let allowed = Vec::from_iter((0..nodes.len()).map(is_allowed));
        let image = self.summands.table.nodes.or(selected(nodes, &allowed));
        Ok(Some((image, Reason::Residues(position, allowed))))
    }

    /// Adds the counter for `remainder`, which is that of `dividend` by `modulus`, and returns its position.
    fn add_counter(&mut self, remainder: &Sum, dividend: &Sum, modulus: &Int) -> Result<usize, Error> {
        let size = modulus.word().map_or(u64::MAX, i64::unsigned_abs);
        self.add_edges(size)?;
        let mut first = Level::empty(Sum::default(), Vec::new(), size as usize);
        first.totals[0].push(Int::ZERO);
        first.nodes[0] = Lit::TRUE;
        let mut levels = vec![first];
        let mut rest = dividend.clone();
        loop {
            // This also takes away the quotient of an inner remainder by the same modulus.
            rest.terms.retain(|(_, factor)| !factor.modulo(modulus).is_zero());
            if rest.terms.is_empty() {
                break;
            }
            let split = self.summands.split(&rest);
            let (summand, values) = self.reduced(&split, modulus)?;
            levels.push(self.level(summand, values, &levels[levels.len() - 1])?);
            rest = split.rest;
        }
        self.diagram.counters.push(Counter { remainder: remainder.clone(), offset: rest.constant, levels });
        Ok(self.diagram.counters.len() - 1)
    }

    /// A term with few values that is congruent to the summand of `split`, and those values.
    fn reduced(&mut self, split: &Split, modulus: &Int) -> Result<(Sum, Vec<Int>), Error> {
        if !split.scale.is_one() {
            return Err(too_large("a dividend has a fraction of a remainder".into()));
        }
        let factor = split.factor.modulo(modulus);
        let own = Split { factor, ..split.clone() };
        let mut summand = own.base.scaled(&own.factor);
        let mut range = self.summands.values(&own)?;
        if matches!(split.kind, Kind::Unary) && range.count().is_none_or(|count| Int::from(count as i64) >= *modulus) {
            summand = self.summands.table.remainder(&summand, modulus);
            range = self.summands.range(&summand)?;
        }
        Ok((summand, self.list(&range)?))
    }

    /// The level that adds `summand` to the sum of the level `below`.
    fn level(&mut self, summand: Sum, values: Vec<Int>, below: &Level) -> Result<Level, Error> {
        let modulus = below.nodes.len();
        let earlier = Vec::from_iter(below.totals.iter().flatten());
        self.add_edges((values.len() * earlier.len().max(modulus)) as u64)?;
        let mut level = Level::empty(summand, values, modulus);
        for value in &level.values {
            let equation = self.summands.table.nodes.equal(&level.summand, &value.clone().into());
            let label = self.image(equation)?;
            for (before, &node) in below.nodes.iter().enumerate() {
                let branch = self.summands.table.nodes.and(vec![label, node]);
                level.branches[(before + residue(value, modulus)) % modulus].push(branch);
            }
        }
        level.nodes = level.branches.iter().map(|branches| self.summands.table.nodes.or(branches.clone())).collect();
        let totals = level.values.iter().flat_map(|value| earlier.iter().map(move |&total| total + value));
        for total in BTreeSet::from_iter(totals) {
            level.totals[residue(&total, modulus)].push(total);
        }
        Ok(level)
    }
}

impl Level {
    fn empty(summand: Sum, values: Vec<Int>, modulus: usize) -> Level {
        let nodes = vec![Lit::FALSE; modulus];
        Level { summand, values, totals: vec![Vec::new(); modulus], nodes, branches: vec![Vec::new(); modulus] }
    }
}
