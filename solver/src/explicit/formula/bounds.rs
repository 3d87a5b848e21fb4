//! A monadic interpolant of two sets from bounds that they pass back and forth.
//!
//! The left side says `x <= 5`. With that, `y = x + 1` on the right gives `y <= 6`, and then `z = y + 1` on the left gives
//! `z <= 7`. If the right side denies that, the interpolant is `x <= 5 and (y > 6 or z <= 7)`. It has one atom for each bound,
//! whereas a cover by boxes would have to guess each constant.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use super::structure::{conjuncts, is_natural, shared_variables};
use crate::integer::linear::derivations::denied_sum;

/// How often one end of a variable may be tightened. Without a limit, `x < y < x` would count forever.
const MAX_TIGHTENINGS: usize = 4;

/// A variable or its negation, as the sign says, and the side that has it to itself if it is not common to both.
type Key = (Var, bool, Option<usize>);

/// The bound `key <= value`, which `side` derives from the earlier bounds `premises`.
struct Bound {
    key: Key,
    value: Int,
    side: usize,
    premises: Vec<usize>,
}

/// The interpolant, if bounds lead to a contradiction among the conjuncts of the `sides` that are inequalities.
pub fn interpolant(table: &mut Formulas, sides: [Lit; 2]) -> Option<Lit> {
    let [left, right] = sides.map(|side| shared_variables(table, &[side]));
    let is_common = |var: Var| left.binary_search(&var).and(right.binary_search(&var)).is_ok();
    let key = |var: Var, is_negated: bool, side: usize| (var, is_negated, (!is_common(var)).then_some(side));
    let (mut rows, mut readers) = (Vec::<(usize, Terms, Int)>::new(), FxHashMap::<Key, Vec<usize>>::default());
    for side in 0..2 {
        let naturals = [&left, &right][side].iter().filter(|&&var| is_natural(table, var));
        rows.extend(naturals.map(|&var| (side, vec![(var, Int::MINUS_ONE)], Int::ZERO)));
        let atoms =
            conjuncts(table, sides[side]).into_iter().filter(|&lit| matches!(table.nodes[lit], Node::AtMost(..)));
        let inequalities = atoms.map(|atom| denied_sum(&[!atom], &[Int::ONE], &table.nodes));
        rows.extend(inequalities.map(|(terms, limit)| (side, terms, limit)));
    }
    for (row, (side, terms, _)) in rows.iter().enumerate() {
        terms
            .iter()
            .for_each(|(var, factor)| readers.entry(key(*var, factor.is_positive(), *side)).or_default().push(row));
    }

    let (mut bounds, mut known) = (Vec::<Bound>::new(), FxHashMap::<Key, Vec<usize>>::default());
    let mut queue = VecDeque::from_iter(0..rows.len());
    while let Some(row) = queue.pop_front() {
        let (side, terms, limit) = &rows[row];
        // For each term, the bound that keeps it from being small.
        let floor = |(var, factor): &(Var, Int)| known.get(&key(*var, factor.is_positive(), *side))?.last().copied();
        let floors = Vec::from_iter(terms.iter().map(floor));
        let depth = |at: usize| floors[at].map_or(Int::ZERO, |floor| terms[at].1.abs() * &bounds[floor].value);
        let (room, unbounded) =
            (limit + (0..terms.len()).map(depth).sum::<Int>(), floors.iter().filter(|floor| floor.is_none()).count());
        if unbounded == 0 && room.is_negative() {
            return Some(nested(&bounds, floors.into_iter().flatten().collect(), *side, table));
        }
        let targets = (0..terms.len()).filter(|&at| unbounded == usize::from(floors[at].is_none()));
        for (at, value) in Vec::from_iter(targets.map(|at| (at, (&room - depth(at)).div_floor(&terms[at].1.abs())))) {
            let key = key(terms[at].0, terms[at].1.is_negative(), *side);
            let earlier = known.entry(key).or_default();
            if earlier.len() < MAX_TIGHTENINGS && earlier.last().is_none_or(|&last| value < bounds[last].value) {
                earlier.push(bounds.len());
                let premises = floors.iter().flatten().copied().filter(|&floor| Some(floor) != floors[at]).collect();
                bounds.push(Bound { key, value, side: *side, premises });
                queue.extend(readers.get(&key).into_iter().flatten());
            }
        }
    }
    None
}

/// The formula of the bounds that a side passes to the other on the way to the contradiction. The side `last` finds that,
/// from the bounds `premises`.
fn nested(bounds: &[Bound], premises: Vec<usize>, last: usize, table: &mut Formulas) -> Lit {
    let mut needed_by = vec![[false; 2]; bounds.len()];
    premises.into_iter().for_each(|premise| needed_by[premise][last] = true);
    let mut formula = Lit::TRUE.negated_if(last == 0);
    for (position, Bound { key: (var, is_negated, _), value, side, premises }) in bounds.iter().enumerate().rev() {
        if needed_by[position].contains(&true) {
            premises.iter().for_each(|&premise| needed_by[premise][*side] = true);
        }
        if needed_by[position][1 - side] {
            let atom =
                table.nodes.at_most(vec![(*var, if *is_negated { Int::MINUS_ONE } else { Int::ONE })], value.clone());
            formula =
                if *side == 0 { table.nodes.and(vec![atom, formula]) } else { table.nodes.or(vec![!atom, formula]) };
        }
    }
    formula
}
