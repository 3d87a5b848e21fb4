//! Replaces a side that has locals by bounds on a few linear forms, if the sides stay separable.
//!
//! With `y = x + k1 + ... + k8` for some choices of each `k`, every question about a box is a subset sum. Against
//! `x - 9 <= y < x`, all that matters of that side is `92 <= y - x <= 230`.

use std::collections::BTreeSet;

use sepcert_formats::Int;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::formulas::Variable;
use sepcert_formats::model::linear::{Sum, Terms};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::Step;

use super::widening::{SMALL_MODULUS, TRIAL, furthest};
use super::workspace::{Interpolants, Workspace};
use crate::limits::Error;
use crate::queries::oracle::{Oracle, Reply};

/// The most forms that are bounded.
const MAX_FORMS: usize = 4;

impl Workspace {
    /// The interpolant of two `sides`, which `separator` separates, if they can be relaxed.
    pub(super) fn by_relaxation(
        &mut self,
        sides: [Lit; 2],
        separator: &Separator,
    ) -> Result<Option<Interpolants>, Error> {
        let Some((relaxed, separator)) = self.relaxed(sides, separator)? else { return Ok(None) };
        let interpolant = self.interpolant(relaxed[0], &relaxed[1..], &separator)?;
        let lemmas = [(0, interpolant), (1, !interpolant)].map(|(side, follows)| {
            let clauses = [vec![!relaxed[side], follows], vec![!sides[side], relaxed[side]]];
            clauses.map(|clause| vec![Step::Assume(clause)]).to_vec()
        });
        self.proved_with(sides, interpolant, lemmas).map(Some)
    }

    /// Supersets of the `sides`, with a separator for them. A large modulus in `separator` is the sign that the sides
    /// keep their distance in some form.
    fn relaxed(&mut self, mut sides: [Lit; 2], separator: &Separator) -> Result<Option<([Lit; 2], Separator)>, Error> {
        let reach = separator.values().map(|observation| observation.modulus.clone()).max().unwrap_or_default();
        if reach <= SMALL_MODULUS.into() {
            return Ok(None);
        }
        let table = &self.table;
        let supports = sides.map(|side| table.support(&[side]));
        // A relaxed side must not gain a variable, or the interpolant could mention one that the sides do not share.
        let common = self.common_variables(sides[0], &sides[1..]);
        let mut forms = BTreeSet::new();
        for node in supports.iter().flat_map(|support| &support.nodes) {
            let Node::AtMost(terms, _) = &table.nodes[*node] else { continue };
            let form = Terms::from_iter(terms.iter().filter(|(var, _)| common.contains(var)).cloned());
            forms.extend((form.len() > 1).then_some(form));
        }
        let has_locals =
            supports.map(|support| support.vars.iter().any(|&var| matches!(table.variables[var], Variable::Local(..))));
        if !(1..=MAX_FORMS).contains(&forms.len()) || !has_locals.contains(&true) {
            return Ok(None);
        }
        for (side, _) in sides.iter_mut().zip(has_locals).filter(|(_, has_locals)| *has_locals) {
            *side = self.bounds_on(&forms, *side, &reach)?;
        }
        Ok(self.separator(sides.to_vec())?.map(|separator| (sides, separator)))
    }

    /// The bounds that `side` puts on the `forms`, as far as they lie within `reach` of 0.
    fn bounds_on(&mut self, forms: &BTreeSet<Terms>, side: Lit, reach: &Int) -> Result<Lit, Error> {
        let table = &mut self.table;
        let mut bounds = Vec::new();
        let mut oracle = Oracle::new(table, side, &self.budget);
        for (terms, sign) in forms.iter().flat_map(|terms| [(terms, Int::ONE), (terms, Int::MINUS_ONE)]) {
            let form = Sum::new(terms.clone(), Int::ZERO).scaled(&sign);
            let mut tightest = None;
            furthest(reach + reach, |steps| {
                let bound = table.nodes.le(&form, &(reach - steps).into());
                let holds = matches!(oracle.ask(table, &[!bound], TRIAL)?, Reply::Unsat(_));
                tightest = holds.then_some(bound).or(tightest);
                Ok(holds)
            })?;
            bounds.extend(tightest);
        }
        Ok(table.nodes.and(bounds))
    }
}
