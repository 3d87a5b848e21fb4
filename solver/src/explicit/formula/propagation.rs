//! Interpolants by pushing intervals and congruences through the parts, one part at a time.
//!
//! This is abstract interpretation. For the trace `x0 = 0`, then `x' = x + 2 or x' = x - 4`, the
//! forward pass finds `-4 <= x1 <= 2 and x1 % 6 = 2`, and so on for each cut. If the last part says that
//! `x` is odd, it contradicts the last of these boxes. The backward pass then keeps of each box only
//! what the next cut needs, which is `x % 2 = 0` everywhere.
//!
//! No question to a solver involves more than one part, so the time is linear in the number of parts.
//! The method is incomplete, and it gives up if the boxes reach the root without a contradiction.

use std::collections::BTreeMap;

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::boxes::{Face, conjunction, factors, union};
use super::tree::Tree;
use super::widening::{SMALL_MODULUS, simplify};
use super::workspace::Workspace;
use crate::limits::Limit;
use crate::projection::{Cube, FreeParts, Interval, Projector};
use crate::queries::oracle::{Oracle, Point, Reply};

/// The most boxes at one cut.
const MAX_BOXES: usize = 64;
/// The most points that are added to the boxes of one cut.
const MAX_POINTS: usize = 256;
/// The most ticks of work on the boxes of one cut.
const CUT_WORK: u64 = 2_000_000;

/// What is known of an integer variable: it is in the interval, and congruent to `value`.
#[derive(Clone)]
struct Range {
    interval: Interval,
    /// This is 0 if the variable has just the one value.
    modulus: Int,
    value: Int,
}

/// The points at a cut that have these Booleans and residues get a box of their own.
type Key = (Vec<Lit>, Vec<Int>);

/// The boxes at one cut. Each has a range for each integer variable that crosses the cut.
type Boxes = BTreeMap<Key, Vec<(Var, Range)>>;

impl Workspace<'_> {
    /// Monadic interpolants, if intervals and congruences show the contradiction.
    pub(super) fn by_propagation(&mut self, tree: &Tree) -> Result<Option<Vec<Lit>>, Limit> {
        // One box for all residues forgets, for example, that two variables have the same parity.
        for modulus in [Int::ONE, moduli_of(&self.table, &tree.parts, 2.into())] {
            if let Some(boxes) = self.forward(tree, &modulus)? {
                return self.backward(tree, boxes).map(Some);
            }
        }
        Ok(None)
    }

    /// The boxes of each cut and their union, if the root contradicts them.
    fn forward(&mut self, tree: &Tree, modulus: &Int) -> Result<Option<Vec<(Boxes, Lit)>>, Limit> {
        let (mut premises, mut cuts) = (Vec::from_iter(tree.parts.iter().map(|&part| vec![part])), Vec::new());
        for (part, (&parent, vars)) in tree.parents.iter().zip(&tree.crossing).enumerate() {
            let premise = self.table.nodes.and(std::mem::take(&mut premises[part]));
            let Some(boxes) = self.enclose(premise, vars, modulus)? else { return Ok(None) };
            let formulas =
                boxes.iter().map(|(key, ranges)| conjunction(&mut self.table, &faces(key, ranges, &Int::ONE)));
            let formulas = formulas.collect();
            let formula = self.table.nodes.or(formulas);
            premises[parent].push(formula);
            cuts.push((boxes, formula));
        }
        let root = self.table.nodes.and(premises.swap_remove(cuts.len()));
        let reply = Oracle::new(&self.table, root, self.budget).ask(&self.table, &[], CUT_WORK)?;
        Ok(matches!(reply, Reply::Unsat(_)).then_some(cuts))
    }

    /// Boxes on `vars` around all points of `premise`. Each point that is still outside brings in its
    /// whole cube.
    fn enclose(&mut self, premise: Lit, vars: &[Var], modulus: &Int) -> Result<Option<Boxes>, Limit> {
        let table = &mut self.table;
        let mut boxes = Boxes::new();
        if premise == Lit::FALSE {
            return Ok(Some(boxes));
        }
        let projector = Projector::new(table, premise, |var| vars.binary_search(&var).is_err(), FreeParts::Atoms);
        let (flags, integers): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&var| table.variables[var].is_flag());
        let mut outside = Oracle::new(table, premise, self.budget);
        for _ in 0..MAX_POINTS {
            let point = match outside.ask(table, &[], CUT_WORK.saturating_sub(outside.work()))? {
                Reply::Sat(point) => point,
                Reply::Unsat(_) => return Ok(Some(boxes)),
                Reply::Unknown => break,
            };
            let (cube, _) = projector.project(table, &point);
            let fixed = flags.iter().filter(|&&flag| cube.intervals.contains_key(&vec![(flag, Int::ONE)]));
            let fixed =
                fixed.map(|&flag| table.nodes.flag(flag).negated_if(!point.value(flag).is_positive())).collect();
            let key = (fixed, integers.iter().map(|&var| point.value(var).modulo(modulus)).collect());
            let mut ranges =
                Vec::from_iter(integers.iter().map(|&var| (var, Range::of(&cube, var, &point, modulus, table))));
            for ((_, range), (_, known)) in ranges.iter_mut().zip(boxes.get(&key).into_iter().flatten()) {
                range.join(known);
            }
            let inside = conjunction(table, &faces(&key, &ranges, &Int::ONE));
            outside.assert(table, !inside);
            boxes.insert(key, ranges);
            if boxes.len() > MAX_BOXES {
                break;
            }
        }
        Ok(None)
    }

    /// Weakens the boxes from the root down, each as far as the interpolant of its parent allows.
    fn backward(&mut self, tree: &Tree, cuts: Vec<(Boxes, Lit)>) -> Result<Vec<Lit>, Limit> {
        let (table, children) = (&mut self.table, tree.children());
        let mut interpolants = Vec::from_iter(cuts.iter().map(|(_, formula)| *formula));
        for (part, (boxes, _)) in cuts.iter().enumerate().rev().filter(|(_, (boxes, _))| !boxes.is_empty()) {
            let parent = tree.parents[part];
            let siblings = children[parent].iter().filter(|&&child| child != part).map(|&child| interpolants[child]);
            let failure = interpolants.get(parent).map(|&interpolant| !interpolant);
            let violation = table.nodes.and(siblings.chain(failure).chain([tree.parts[parent]]).collect());
            let (mut violations, period) =
                (Oracle::new(table, violation, self.budget), moduli_of(table, &[violation], Int::ONE));
            let mut weakened = Vec::new();
            for (key, ranges) in boxes {
                let faces = simplify(faces(key, ranges, &period), &mut violations, table)?;
                weakened.push(factors(table, &faces));
            }
            interpolants[part] = union(table, weakened);
        }
        Ok(interpolants)
    }
}

impl Range {
    /// The values of `var` in `cube` that are congruent to its value at `point`, modulo `modulus`.
    fn of(cube: &Cube, var: Var, point: &Point, modulus: &Int, table: &mut Formulas) -> Range {
        let (interval, period) = cube.range_of(var, point, table);
        let (modulus, value) = (period.lcm(modulus), point.value(var).clone());
        let low = interval.low.map(|low| (&value - &low).modulo(&modulus) + low);
        let high = interval.high.map(|high| &high - (&high - &value).modulo(&modulus));
        let interval = Interval { low, high };
        Range { modulus: if interval.single().is_some() { Int::ZERO } else { modulus }, interval, value }
    }

    /// Grows the range to the smallest one that also contains `other`.
    fn join(&mut self, other: &Range) {
        let Interval { low, high } = std::mem::take(&mut self.interval);
        self.interval.low = low.min(other.interval.low.clone());
        self.interval.high = high.zip(other.interval.high.clone()).map(|(own, other)| own.max(other));
        self.modulus = self.modulus.gcd(&other.modulus).gcd(&(&self.value - &other.value));
    }
}

/// The faces of a box. A variable with just one value gets its residue modulo `period` too, so that
/// this can remain when its bounds are dropped.
fn faces((flags, _): &Key, ranges: &[(Var, Range)], period: &Int) -> Vec<Face> {
    let mut faces = Vec::from_iter(flags.iter().copied().map(Face::Condition));
    for (var, Range { interval, modulus, value }) in ranges {
        faces.extend(interval.low.clone().map(|low| Face::AtLeast(*var, low)));
        faces.extend(interval.high.clone().map(|high| Face::AtMost(*var, high)));
        let modulus = if modulus.is_zero() { period } else { modulus };
        faces.extend((!modulus.is_one()).then(|| Face::congruence(*var, value, modulus.clone())));
    }
    faces
}

/// A small common multiple of `least` and of as many divisors in `formulas` as fit.
fn moduli_of(table: &Formulas, formulas: &[Lit], least: Int) -> Int {
    table.support(formulas).vars.into_iter().fold(least, |common, var| match &table.variables[var] {
        Variable::Quotient(_, divisor) if common.lcm(divisor) <= SMALL_MODULUS.into() => common.lcm(divisor),
        _ => common,
    })
}
