//! Makes the rays of automata move few edges, so that people can read the cycle word.
//!
//! The analysis finds a direction in which everything moves that can. This one moves only what has to:
//! the forms whose bound the origin violates, and every edge that moves on the other side.

use sepcert_formats::Int;

use crate::integer::linear::simplex::Simplex;
use crate::integer::linear::sparse::{Col, End, Sparse, dot};
use crate::integer::meter::{Exhausted, Meter};

/// A column of the cone that must not pass `bound` at `end`.
pub struct Restriction {
    pub col: Col,
    pub end: End,
    pub bound: Int,
}

/// A direction from `origin` within the `restrictions`, if one is found. `forms` are the columns
/// after the variables, and `links` pairs of counts.
pub fn sparse_direction(
    origin: &[Int],
    forms: &[(Col, Sparse)],
    restrictions: &[Restriction],
    is_frozen: impl Fn(Col) -> bool,
    links: impl Iterator<Item = [Col; 2]> + Clone,
    meter: &mut Meter,
) -> Result<Option<Vec<Int>>, Exhausted> {
    let (mut simplex, mut values) = (Simplex::new(origin.len()), origin.to_vec());
    for (_, form) in forms {
        simplex.add_form(form);
        values.push(dot(form, origin));
    }
    for col in (0..values.len()).map(Col::new).filter(|col| is_frozen(*col)) {
        End::BOTH.into_iter().for_each(|end| simplex.set_bound(col, end, Int::ZERO, ()));
        simplex.pin(col);
    }
    for Restriction { col, end, bound } in restrictions {
        let step = if end.beyond(&values[col.index()], bound) { end.outwards(Int::MINUS_ONE) } else { Int::ZERO };
        if simplex.bounds(*col).is_tightened_by(*end, &step) {
            simplex.set_bound(*col, *end, step, ());
        }
    }
    while simplex.check(meter)?.is_none() {
        let moves = |col: Col| !simplex.value(col).0.is_zero();
        let lopsided: Vec<Col> = links.clone().filter(|[x, y]| moves(*x) != moves(*y)).flatten().collect();
        if lopsided.is_empty() {
            return Ok(Some(simplex.ray(origin.len())));
        }
        lopsided.into_iter().for_each(|count| simplex.set_bound(count, End::Lower, Int::ONE, ()));
    }
    Ok(None)
}
