//! The lattice test: is there a common origin for the sides' rays?
//!
//! The forms that no ray moves must keep the values that they have in the collision, and linked
//! copies must be equal. If those equations have no integer solution, the combination that shows
//! it is a form in the links' differences that a separator can observe.

use sepcert_formats::Int;
use sepcert_formats::model::linear::{collect, content};

use super::refinement::{Form, LinkId, Refinement};
use crate::integer::linear::derivations::Derivations;
use crate::integer::linear::lattice::{Constraint, Lattice};
use crate::integer::linear::sparse::{Bound, Col, End, Ends, Sparse, div_nearest, dot};
use crate::integer::meter::{Exhausted, Meter};

/// The largest number that is tried as a factor of a modulus.
const MAX_FACTOR: i64 = 1000;

/// A common origin, or refinements that `point` violates, one for each obstacle.
pub fn common_origin(
    point: &[Int],
    fixed: Vec<Sparse>,
    links: &[(LinkId, [Col; 2])],
    meter: &mut Meter,
) -> Result<Result<Vec<Int>, Vec<Refinement>>, Exhausted> {
    let mut derivations = Derivations::default();
    let mut equation = |form: Sparse, value: Int, link: Option<usize>| {
        let bound = |end| Some(Bound { value: value.clone(), reason: derivations.given(link.map(|link| (link, end))) });
        Constraint { form, bounds: Ends(End::BOTH.map(bound)) }
    };
    let difference = |[x, y]: [Col; 2]| collect(vec![(x, Int::ONE), (y, Int::MINUS_ONE)]);
    let mut equations: Vec<_> = fixed
        .into_iter()
        .map(|form| (dot(&form, point), form))
        .map(|(value, form)| equation(form, value, None))
        .collect();
    equations.extend(
        links.iter().enumerate().map(|(position, link)| equation(difference(link.1), Int::ZERO, Some(position))),
    );

    let (mut lattice, mut refinements) = (Lattice::new(point.len(), equations), Vec::new());
    while let Some(mut absurd) = lattice.solve(&mut derivations, meter)? {
        let is_gap = absurd.len() == 1;
        absurd.truncate(1);
        let (leaves, divisor) = derivations.flatten(absurd, true);
        meter.spend(16 * leaves.len())?;
        let weights = leaves
            .into_iter()
            .filter_map(|(reason, weight)| derivations.label(reason)?.map(|(link, end)| (link, end.outwards(weight))));
        let weights = collect(weights.collect());
        let value: Int = weights.iter().map(|(link, weight)| dot(&difference(links[*link].1), point) * weight).sum();
        let form = weights.into_iter().map(|(link, weight)| (links[link].0, weight)).collect();
        refinements.push(if is_gap { Refinement::Gap(primitive(form)) } else { congruence(form, &value, divisor) });
    }
    if !refinements.is_empty() {
        return Ok(Err(refinements));
    }
    let mut origin = vec![Int::ZERO; point.len()];
    lattice.finish().1.restore_point(&mut origin);
    Ok(Ok(origin))
}

/// The form without its common factor, and with a positive first coefficient.
fn primitive(mut form: Form) -> Form {
    let divisor = content(&form) * Int::from(form[0].1.signum());
    form.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_floor(&divisor));
    form
}

/// The congruence for a form whose `value` is no multiple of `modulus`, with as small a factor of
/// that modulus as is easy to find.
fn congruence(mut form: Form, value: &Int, modulus: Int) -> Refinement {
    let common = content(&form).gcd(&modulus);
    let (value, modulus) = (value.div_floor(&common), modulus.div_floor(&common));
    let separates = |factor: &Int| modulus.modulo(factor).is_zero() && !value.modulo(factor).is_zero();
    let modulus = (2..=MAX_FACTOR).map(Int::from).find(separates).unwrap_or(modulus);
    for (_, coefficient) in &mut form {
        let reduced = coefficient.div_floor(&common);
        *coefficient = &reduced - div_nearest(&reduced, &modulus) * &modulus;
    }
    form.retain(|(_, coefficient)| !coefficient.is_zero());
    // What divides all coefficients is prime to the modulus.
    Refinement::Congruence(primitive(form), modulus)
}
