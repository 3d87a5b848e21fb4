//! The complete decision of a conjunction of inequalities over the integers.
//!
//! Once the equations are solved, the constraints split into those that bound their form at both
//! ends over the whole polyhedron, and the rest. A ray of the recession cone leaves the first
//! unchanged and moves away from the bounds of the rest. So there is an integer point exactly if
//! the bounded part has one, and branching decides that.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};

use super::basis::Basis;
use super::branching::branch_and_bound;
use super::cone::Cone;
use super::derivations::{Combination, Derivations, Reason};
use super::lattice::{Constraint, Lattice};
use super::reduction::{Generator, reduce};
use super::simplex::{Conflict, Simplex};
use super::sparse::{Bound, Col, End, Ends, div_nearest, dot};
use crate::integer::log::{Lemma, Log};
use crate::integer::meter::{Exhausted, Meter};

pub enum Feasibility {
    /// Integer values for the variables.
    Point(Vec<Int>),
    Refuted(Lemma),
}

/// Decides `constraints`, whose columns stand for `variables` and whose reasons are in `derivations`.
pub fn decide(
    variables: &[Var],
    constraints: Vec<Constraint>,
    derivations: &mut Derivations<Lit>,
    log: &mut Log,
    meter: &mut Meter,
) -> Result<Feasibility, Exhausted> {
    let size = variables.len();
    let is_unit =
        |bound: &Bound<Reason>| derivations.label(bound.reason).is_some_and(|lit| log.units.contains_key(&lit));
    let unconditional = Vec::from_iter(constraints.iter().map(|given| given.bounds.0.iter().flatten().all(is_unit)));
    let mut lattice = Lattice::new(size, constraints);
    if let Some(absurd) = refute_by_divisibility(size, &mut lattice, &unconditional, derivations, meter)? {
        return Ok(Feasibility::Refuted(derivations.refute(absurd, log)));
    }
    if let Some(absurd) = lattice.solve(derivations, meter)? {
        return Ok(Feasibility::Refuted(derivations.refute(absurd, log)));
    }
    let (constraints, outer) = lattice.finish();
    let (mut simplex, cols) = relaxation(size, &constraints);
    if let Some(conflict) = simplex.check(meter)? {
        return Ok(Feasibility::Refuted(derivations.refute(simplex.combination(&conflict), log)));
    }
    if let Some(mut point) = round(&mut simplex, size, &constraints, &cols, meter)? {
        outer.restore_point(&mut point);
        return Ok(Feasibility::Point(point));
    }

    let (widths, ray) = recession(size, &constraints, meter)?;
    let (bounded, widths): (Vec<_>, Vec<_>) =
        constraints.iter().zip(widths).filter_map(|(constraint, width)| Some((constraint, width?))).unzip();
    let (reduced, order, inner) = change_basis(size, &bounded, &widths, meter)?;
    let mut forms: FxHashMap<Col, Terms> = FxHashMap::default();
    let atom = |nodes: &mut Nodes, col: Col, bound| {
        let form = forms.entry(col).or_insert_with(|| {
            let mut coefficients = vec![Int::ZERO; size];
            coefficients[col.index()] = Int::ONE;
            inner.restore_form(&mut coefficients);
            outer.restore_form(&mut coefficients);
            variables.iter().copied().zip(coefficients).filter(|(_, value)| !value.is_zero()).collect()
        });
        nodes.at_most(form.clone(), bound)
    };
    let (mut simplex, _) = relaxation(size, &reduced);
    if let Some(lemma) = branch_and_bound(&mut simplex, &order, atom, derivations, log, meter)? {
        return Ok(Feasibility::Refuted(lemma));
    }
    let mut point = nearest(&simplex, size);
    inner.restore_point(&mut point);
    advance(&mut point, &ray, &constraints);
    outer.restore_point(&mut point);
    Ok(Feasibility::Point(point))
}

/// Looks for a conflict that needs only some equations, the bounds that they round, and the `unconditional`
/// constraints. Such a conflict refutes many cases of the search at once. For example, `x = 64k` rounds `x >= 1`
/// up to `x >= 64`, which contradicts an unconditional `x < 64` whatever else has been decided.
fn refute_by_divisibility(
    size: usize,
    lattice: &mut Lattice,
    unconditional: &[bool],
    derivations: &mut Derivations<Lit>,
    meter: &mut Meter,
) -> Result<Option<Combination>, Exhausted> {
    let absurd = lattice.solve_relations(derivations, meter)?;
    if absurd.is_some() || !lattice.constraints().any(|(_, rounded)| rounded) {
        return Ok(absurd);
    }
    let (mut simplex, mut bounded) = (Simplex::new(size), FxHashSet::default());
    for ((constraint, rounded), &unconditional) in lattice.constraints().zip(unconditional) {
        // Constraints on one variable would share a column, on which their bounds must not cross.
        if (rounded || unconditional) && !constraint.form.is_empty() && bounded.insert(&constraint.form) {
            constrain(&mut simplex, constraint);
        }
    }
    Ok(simplex.check(meter)?.map(|conflict| simplex.combination(&conflict)))
}

/// Adds a constraint to `simplex`, and returns its column.
fn constrain(simplex: &mut Simplex<Reason>, Constraint { form, bounds }: &Constraint) -> Col {
    let col = simplex.add_form(form);
    for end in End::BOTH {
        if let Some(bound) = &bounds[end] {
            simplex.set_bound(col, end, bound.value.clone(), bound.reason);
        }
    }
    col
}

/// The simplex of constraints with distinct forms, and the column of each.
fn relaxation(size: usize, constraints: &[Constraint]) -> (Simplex<Reason>, Vec<Col>) {
    let mut simplex = Simplex::new(size);
    let cols = constraints.iter().map(|constraint| constrain(&mut simplex, constraint)).collect();
    (simplex, cols)
}

fn nearest(simplex: &Simplex<Reason>, size: usize) -> Vec<Int> {
    (0..size).map(|index| simplex.value(Col::new(index))).map(|(top, bottom)| div_nearest(top, bottom)).collect()
}

/// Looks for an integer point by rounding: first the rational solution at hand, then the centre of
/// a unit cube that fits in the polyhedron, which cannot fail if there is one.
fn round(
    simplex: &mut Simplex<Reason>,
    size: usize,
    constraints: &[Constraint],
    cols: &[Col],
    meter: &mut Meter,
) -> Result<Option<Vec<Int>>, Exhausted> {
    let point = nearest(simplex, size);
    if constraints.iter().all(|constraint| excess(constraint, &point).is_none()) {
        return Ok(Some(point));
    }
    for (Constraint { form, bounds }, &col) in constraints.iter().zip(cols) {
        let margin = form.iter().map(|(_, value)| value.abs()).sum::<Int>().div_floor(&Int::from(2));
        if bounds.width().is_some_and(|width| width < &margin + &margin) {
            return Ok(None);
        }
        for end in End::BOTH {
            if let Some(bound) = &bounds[end] {
                simplex.set_bound(col, end, &bound.value - end.outwards(margin.clone()), bound.reason);
            }
        }
    }
    Ok(simplex.check(meter)?.is_none().then(|| nearest(simplex, size)))
}

/// How far `point` is outside the constraint, if it is.
fn excess(constraint: &Constraint, point: &[Int]) -> Option<Int> {
    let value = dot(&constraint.form, point);
    let beyond = |end: End| constraint.bounds[end].as_ref().filter(|bound| end.beyond(&value, &bound.value));
    End::BOTH.into_iter().find_map(beyond).map(|bound| (&value - &bound.value).abs())
}

/// For each constraint whose form is bounded over the polyhedron, a bound on its width. And a ray
/// that moves all the others away from their bounds.
fn recession(
    size: usize,
    constraints: &[Constraint],
    meter: &mut Meter,
) -> Result<(Vec<Option<Int>>, Vec<Int>), Exhausted> {
    let mut cone = Cone::new(size, false);
    let cols: Vec<Col> = constraints.iter().map(|constraint| cone.add_form(&constraint.form)).collect();
    let mut ranges = vec![Ends::<Option<Int>>::default(); size + constraints.len()];
    for (constraint, &col) in constraints.iter().zip(&cols) {
        for end in End::BOTH {
            if let Some(bound) = &constraint.bounds[end] {
                cone.restrict(col, end);
                ranges[col.index()][end] = Some(bound.value.clone());
            }
        }
    }
    while let Some(Conflict { bounds: conflict, .. }) = cone.narrow(meter)? {
        // The forms' distances from these bounds have a constant weighted sum.
        let bound = |ranges: &[Ends<Option<Int>>], col: Col, end| ranges[col.index()][end].clone().unwrap_or_default();
        let room: Int =
            conflict.iter().map(|(col, end, weight)| end.outwards(bound(&ranges, *col, *end) * weight)).sum();
        for (col, end, weight) in conflict {
            let far = bound(&ranges, col, end) - end.outwards(room.div_floor(&weight));
            let known = &mut ranges[col.index()][end.opposite()];
            if known.as_ref().is_none_or(|known| end.beyond(&far, known)) {
                *known = Some(far);
            }
        }
    }
    let width =
        |col: &Col| Some((ranges[col.index()][End::Upper].as_ref()? - ranges[col.index()][End::Lower].as_ref()?).abs());
    Ok((cols.iter().map(width).collect(), cone.ray()))
}

/// Rewrites bounded constraints in a reduced basis. Also returns the variables that they still
/// have, the thinnest first, and the way back.
fn change_basis(
    size: usize,
    bounded: &[&Constraint],
    widths: &[Int],
    meter: &mut Meter,
) -> Result<(Vec<Constraint>, Vec<Col>, Basis), Exhausted> {
    let mut columns = vec![Vec::new(); size];
    for (row, constraint) in bounded.iter().enumerate() {
        for (col, value) in &constraint.form {
            if columns[col.index()].is_empty() {
                meter.spend(bounded.len())?;
                columns[col.index()] = vec![Int::ZERO; bounded.len()];
            }
            columns[col.index()][row] = value.clone();
        }
    }
    let mut generators: Vec<Generator> =
        (0..size).map(Col::new).zip(columns).filter(|(_, column)| !column.is_empty()).collect();
    let mut basis = Basis::default();
    reduce(&mut generators, widths, &mut basis, meter)?;
    let order = generators.iter().rev().map(|(col, _)| *col).collect();
    generators.sort_unstable_by_key(|(col, _)| *col);
    let rewrite = |(row, constraint): (usize, &&Constraint)| {
        let entries = generators.iter().filter(|(_, column)| !column[row].is_zero());
        Constraint {
            form: entries.map(|(col, column)| (*col, column[row].clone())).collect(),
            bounds: constraint.bounds.clone(),
        }
    };
    Ok((bounded.iter().enumerate().map(rewrite).collect(), order, basis))
}

/// Moves `point` along `ray` until it satisfies the constraints that the ray moves.
fn advance(point: &mut [Int], ray: &[Int], constraints: &[Constraint]) {
    let needed = |constraint: &Constraint| {
        Some(End::Lower.round(&excess(constraint, point)?, &dot(&constraint.form, ray).abs()))
    };
    if let Some(steps) = constraints.iter().filter_map(needed).max() {
        point.iter_mut().zip(ray).for_each(|(value, step)| *value += step * &steps);
    }
}
