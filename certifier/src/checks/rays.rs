//! Witnesses for sets: rays from one origin, each in its side for all large `k`.
//!
//! For any modulus and thresholds, a large multiple of the modulus as `k` gives points that are
//! alike, because the directions agree in sign. So no monadic formula tells the sides apart.

use foldhash::HashSet;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Ray, Rays, Vector};
use sepcert_formats::model::formulas::{Formulas, Support};
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};

use crate::flaw::{Cause, Flaw, count, ensure, exists, node_exists};
use crate::limits::Meter;
use crate::query::sides::Sides;

/// Accepts `rays` if they show that `sides` are inseparable, or that the one side has a point.
pub fn check(rays: &Rays, sides: &Sides, work: &mut Meter) -> Result<(), Flaw> {
    let variables = &sides.formulas.variables;
    count("rays", sides.holds.len(), rays.sides.len())?;
    let locals = rays.sides.iter().flat_map(|ray| ray.locals.keys()).map(|var| (var, false));
    for (&var, shared) in rays.origin.keys().map(|var| (var, true)).chain(locals) {
        exists("variable", var.index(), variables.count())?;
        ensure!(variables[var].is_shared() == shared, Cause::Origin(var.index()));
    }
    // Each ray is compared with the next, and the last with the first.
    for (ray, next) in rays.sides.iter().zip(rays.sides.iter().cycle().skip(1)) {
        for (&var, step) in &ray.direction {
            exists("variable", var.index(), variables.count())?;
            if step.is_zero() {
                continue;
            }
            ensure!(rays.sides.len() > 1, Cause::NotPoint);
            let (other, name) = (entry(&next.direction, var), || variables.name(var).to_owned());
            ensure!(!variables[var].is_shared() || step.signum() == other.signum(), Cause::Signs(name()));
            ensure!(!sides.exact.contains(&var) || step == other, Cause::Parameter(name()));
        }
    }
    let mut size = Meter::size("the size of a query");
    for (side, (ray, &holds)) in rays.sides.iter().zip(&sides.holds).enumerate() {
        let support = size.support(&sides.formulas, &[holds])?;
        check_side(&rays.origin, ray, holds, &sides.formulas, &support, work).map_err(|cause| cause.on_side(side))?;
    }
    Ok(())
}

fn check_side(
    origin: &Vector,
    ray: &Ray,
    holds: Lit,
    formulas: &Formulas,
    support: &Support,
    work: &mut Meter,
) -> Result<(), Flaw> {
    // Whether `terms <= bound` for all large `k`. If not, it is false for all large `k`.
    let mut eventually = |terms: &Terms, bound: &Int| {
        let (mut slope, mut start) = (Int::ZERO, Int::ZERO);
        for (var, coefficient) in terms {
            work.add_product(&mut slope, coefficient, entry(&ray.direction, *var))?;
            work.add_product(&mut start, coefficient, origin.get(var).unwrap_or(entry(&ray.locals, *var)))?;
        }
        Ok::<bool, Flaw>((&slope, &start) <= (&Int::ZERO, bound))
    };
    for &lit in &ray.clause {
        node_exists(lit, formulas.nodes.count())?;
        let Node::AtMost(terms, bound) = &formulas.nodes[lit] else { return Err(Cause::NotAtom(lit).into()) };
        ensure!(eventually(terms, bound)? != lit.is_negated(), Cause::ClauseFails(lit));
    }
    let clause = HashSet::from_iter(ray.clause.iter().copied());
    ensure!(follows(holds, clause, &formulas.nodes, support.nodes.iter().copied()), Cause::ClauseTooWeak);

    let (mut nodes, mut along) = (Nodes::default(), HashSet::default());
    let whole = formulas.instantiate(holds, support, |var| var, &mut nodes);
    for (index, node) in nodes.iter().enumerate() {
        if let Node::AtMost(terms, bound) = node {
            along.insert(Lit::new(index).negated_if(!eventually(terms, bound)?));
        }
    }
    ensure!(follows(whole, along, &nodes, (0..nodes.count()).map(Lit::new)), Cause::Domain);
    Ok(())
}

/// Whether the `known` literals make `goal` true, by way of the gates in `order`.
fn follows(goal: Lit, mut known: HashSet<Lit>, nodes: &Nodes, order: impl Iterator<Item = Lit>) -> bool {
    for gate in order {
        let Node::And(children) = &nodes[gate] else { continue };
        if children.iter().all(|child| known.contains(child)) {
            known.insert(gate);
        } else if children.iter().any(|&child| known.contains(&!child)) {
            known.insert(!gate);
        }
    }
    known.contains(&goal)
}

/// The value of `var` in `vector`.
pub fn entry(vector: &Vector, var: Var) -> &Int {
    vector.get(&var).unwrap_or(const { &Int::ZERO })
}
