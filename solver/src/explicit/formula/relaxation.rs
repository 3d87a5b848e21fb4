//! Replaces a side that has locals by bounds on a few linear forms, if the sides stay separable.
//!
//! With `y = x + k1 + ... + k8` for some choices of each `k`, every question about a box is a subset sum. Against
//! `x - 9 <= y < x`, all that matters of that side is `92 <= y - x <= 230`.

use std::collections::BTreeSet;

use sepcert_formats::Int;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::formulas::Variable;
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::Step;

use super::widening::{SMALL_MODULUS, TRIAL, furthest};
use super::workspace::{Found, Workspace};
use crate::limits::Error;
use crate::queries::oracle::{Oracle, Reply};
use crate::queries::slicing::Slices;

/// The most forms that are bounded.
const MAX_FORMS: usize = 4;

impl Workspace<'_> {
    /// The interpolant of two `sides`, which `separator` separates, if they can be relaxed.
    pub(super) fn by_relaxation(&mut self, sides: [Lit; 2], separator: &Separator) -> Result<Option<Found>, Error> {
        let Some((relaxed, separator)) = self.relaxed(sides, separator)? else { return Ok(None) };
        let interpolant = self.interpolant(relaxed[0], &relaxed[1..], &separator)?;
        let (table, mut refutations) = (&mut self.table, Vec::new());
        for ((side, relaxed), follows) in sides.into_iter().zip(relaxed).zip([interpolant, !interpolant]) {
            // The side is asserted last, so that no search over the boxes has to make its choices.
            let (claim, mut oracle) =
                (table.nodes.and(vec![side, !follows]), Oracle::new(table, Lit::TRUE, self.budget));
            oracle.learn(table, vec![Step::Assume(vec![!relaxed, follows])])?;
            oracle.learn(table, vec![Step::Assume(vec![!side, relaxed])])?;
            oracle.assert(table, claim);
            refutations.push(oracle.into_refutation(table, claim, &Slices::default())?);
        }
        Ok(Some((vec![interpolant], refutations)))
    }

    /// Supersets of the `sides`, with a separator for them. A large modulus in `separator` is the sign that the sides
    /// keep their distance in some form.
    fn relaxed(&mut self, mut sides: [Lit; 2], separator: &Separator) -> Result<Option<([Lit; 2], Separator)>, Error> {
        let reach = separator.values().map(|observation| observation.modulus.clone()).max().unwrap_or_default();
        if reach <= SMALL_MODULUS.into() {
            return Ok(None);
        }
        let (table, supports) = (&self.table, sides.map(|side| self.table.support(&[side])));
        // A relaxed side must not gain a variable, or the interpolant could mention one that the sides do not share.
        let is_common = |var: Var| {
            table.variables[var].is_shared() && supports.iter().all(|support| support.vars.binary_search(&var).is_ok())
        };
        let nodes = supports.iter().flat_map(|support| &support.nodes).map(|&node| &table.nodes[node]);
        let forms = nodes.filter_map(|node| if let Node::AtMost(terms, _) = node { Some(terms) } else { None });
        let forms = forms.filter(|terms| terms.len() > 1 && terms.iter().all(|(var, _)| is_common(*var)));
        let forms = BTreeSet::from_iter(forms.cloned());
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
        let (table, mut bounds) = (&mut self.table, Vec::new());
        let mut oracle = Oracle::new(table, side, self.budget);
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
