//! Witnesses for sets: rays from one origin, each in its side for all large `k`.
//!
//! For any modulus and thresholds, a large multiple of the modulus as `k` gives points that are
//! alike, because the directions agree in sign. So no monadic formula tells the sides apart.

use foldhash::HashSet;
use sepcert_formats::Int;
use sepcert_formats::answer::{Ray, Rays, Vector};
use sepcert_formats::formulas::Formulas;
use sepcert_formats::linear::{Terms, Var};
use sepcert_formats::nodes::{Lit, Node, Nodes};

use crate::flaw::{Flaw, count, ensure, exists, node_exists};
use crate::sides::Sides;

/// Accepts `rays` if they show that `sides` are inseparable, or that the one side has a point.
pub fn check(rays: &Rays, sides: &Sides) -> Result<(), Flaw> {
    let variables = &sides.formulas.variables;
    count("rays", sides.holds.len(), rays.sides.len())?;
    let locals = rays.sides.iter().flat_map(|ray| ray.locals.keys()).map(|var| (var, false));
    for (&var, shared) in rays.origin.keys().map(|var| (var, true)).chain(locals) {
        exists("variable", var.index(), variables.count())?;
        ensure!(variables[var].is_shared() == shared, Flaw::Origin(var.index()));
    }
    // Each ray is compared with the next, and the last with the first.
    for (ray, next) in rays.sides.iter().zip(rays.sides.iter().cycle().skip(1)) {
        for (&var, step) in ray.direction.iter().filter(|(_, step)| !step.is_zero()) {
            exists("variable", var.index(), variables.count())?;
            ensure!(rays.sides.len() > 1, Flaw::NotPoint);
            let (other, name) = (entry(&next.direction, var), || variables.name(var).to_owned());
            ensure!(!variables[var].is_shared() || step.signum() == other.signum(), Flaw::Signs(name()));
            ensure!(!sides.exact.contains(&var) || *step == other, Flaw::Parameter(name()));
        }
    }
    for (side, (ray, &holds)) in rays.sides.iter().zip(&sides.holds).enumerate() {
        check_side(&rays.origin, ray, holds, &sides.formulas).map_err(|cause| cause.on_side(side))?;
    }
    Ok(())
}

fn check_side(origin: &Vector, ray: &Ray, holds: Lit, formulas: &Formulas) -> Result<(), Flaw> {
    // Whether `terms <= bound` for all large `k`. If not, it is false for all large `k`.
    let eventually = |terms: &Terms, bound: &Int| {
        let apply = |vector| terms.iter().map(|(var, coefficient)| coefficient * entry(vector, *var)).sum::<Int>();
        (apply(&ray.direction), apply(origin) + apply(&ray.locals)) <= (Int::ZERO, bound.clone())
    };
    let clause = HashSet::from_iter(ray.clause.iter().copied());
    for &lit in &ray.clause {
        node_exists(lit, formulas.nodes.count())?;
        let Node::AtMost(terms, bound) = &formulas.nodes[lit] else { return Err(Flaw::NotAtom(lit)) };
        ensure!(eventually(terms, bound) != lit.is_negated(), Flaw::ClauseFails(lit));
    }
    let support = formulas.support(&[holds]);
    let implied = true_literals(&formulas.nodes, support.nodes.iter().copied(), |lit, _, _| clause.contains(&lit));
    ensure!(implied.contains(&holds), Flaw::ClauseTooWeak);

    let mut nodes = Nodes::default();
    let whole = formulas.instantiate(holds, &support, |var| var, &mut nodes);
    let all = (0..nodes.count()).map(Lit::new);
    let along = true_literals(&nodes, all, |lit, terms, bound| eventually(terms, bound) != lit.is_negated());
    ensure!(along.contains(&whole), Flaw::Domain);
    Ok(())
}

/// The literals of the nodes in `order` that follow from those of atoms that are `given`.
fn true_literals(
    nodes: &Nodes,
    order: impl Iterator<Item = Lit>,
    given: impl Fn(Lit, &Terms, &Int) -> bool,
) -> HashSet<Lit> {
    let mut known = HashSet::default();
    for node in order {
        let implied = [node, !node].into_iter().find(|&lit| match &nodes[node] {
            Node::AtMost(terms, bound) => given(lit, terms, bound),
            Node::And(children) if lit.is_negated() => children.iter().any(|child| known.contains(&!*child)),
            Node::And(children) => children.iter().all(|child| known.contains(child)),
        });
        known.extend(implied);
    }
    known
}

/// The value of `var` in `vector`.
pub fn entry(vector: &Vector, var: Var) -> Int {
    vector.get(&var).cloned().unwrap_or_default()
}
