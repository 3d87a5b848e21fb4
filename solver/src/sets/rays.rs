//! Rays over the copies of a query, and their form in a certificate.

use sepcert_check::collision::{Copies, Query};
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Ray, Rays, Vector};
use sepcert_formats::model::formulas::{Formulas, Sort};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use crate::integer::Solution;
use crate::queries::implicant::{Truth, apply};

/// The rays of all sides, by variable of the query. Linked copies have one origin and one sign.
pub struct JointRay {
    pub origin: Vec<Int>,
    pub direction: Vec<Int>,
}

impl JointRay {
    /// The ray that stays at `point`.
    pub fn point(query: &Query, point: &Solution) -> JointRay {
        let origin = (0..query.variables).map(|index| point.value(Var::new(index)).clone()).collect();
        JointRay { origin, direction: vec![Int::ZERO; query.variables] }
    }

    /// A point of the rays so far out that any two sums of its coordinates compare as they do from there on.
    pub fn far_point(&self) -> Vec<Int> {
        let far = self.origin.iter().map(Int::abs).sum::<Int>() + Int::ONE;
        self.origin.iter().zip(&self.direction).map(|(origin, direction)| origin + &far * direction).collect()
    }

    /// The certificate that each side's ray satisfies its formula in `holds`. It has the variables
    /// that those mention, of which the side has `copies`.
    pub fn certificate(&self, formulas: &Formulas, copies: &[Copies], holds: &[Lit]) -> Rays {
        let (mut rays, mut shared_direction) = (Rays::default(), Vector::new());
        for (copy, &holds) in copies.iter().zip(holds) {
            let support = formulas.support(&[holds]);
            let (origin, direction) =
                (|var| &self.origin[copy[&var].index()], |var| &self.direction[copy[&var].index()]);
            let eventually =
                |terms: &_, bound: &Int| (apply(terms, direction), &apply(terms, origin)) <= (Int::ZERO, bound);
            let clause = Truth::new(&formulas.nodes, support.nodes.into_iter(), eventually).implicant(&[holds]);
            let mut ray = Ray { clause, ..Ray::default() };
            for var in support.vars {
                let (variable, mut start, mut step) =
                    (&formulas.variables[var], origin(var).clone(), direction(var).clone());
                if matches!(variable.declaration(), Some((_, Sort::Bool))) {
                    (start, step) = (i64::from((step, start) > (Int::ZERO, Int::ZERO)).into(), Int::ZERO);
                }
                let origin = if variable.is_shared() { &mut rays.origin } else { &mut ray.locals };
                origin.extend((!start.is_zero()).then_some((var, start)));
                if variable.is_shared() && !step.is_zero() {
                    shared_direction.insert(var, step.clone());
                }
                ray.direction.extend((!step.is_zero()).then_some((var, step)));
            }
            rays.sides.push(ray);
        }
        // A side that does not mention a variable follows one that does.
        for ray in &mut rays.sides {
            for (var, step) in &shared_direction {
                ray.direction.entry(*var).or_insert_with(|| step.clone());
            }
        }
        rays
    }
}
