//! Rays from one origin, one in each side.

use num_bigint::BigInt;
use sepcert_formats::model::answer as stored;
use sepcert_formats::model::formulas::Formulas;

use crate::report::rays::coordinates;

/// For all large `k`, each side has the point `origin + k * direction`. The directions agree in sign, so
/// no modulus and thresholds tell these points apart. For a set that is not empty, the origin is a point of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rays {
    /// The shared variables, in the order of the vectors below.
    pub variables: Vec<String>,
    /// The common origin, which need not lie in any side.
    pub origin: Vec<BigInt>,
    /// One direction for each side.
    pub directions: Vec<Vec<BigInt>>,
}

impl Rays {
    pub(super) fn of(rays: &stored::Rays, formulas: &Formulas) -> Rays {
        let coordinates = coordinates(rays, formulas);
        let direction = |side: usize| coordinates.iter().map(|at| at.directions[side].big().into_owned()).collect();
        Rays {
            variables: coordinates.iter().map(|at| at.name.to_owned()).collect(),
            origin: coordinates.iter().map(|at| at.origin.big().into_owned()).collect(),
            directions: (0..rays.sides.len()).map(direction).collect(),
        }
    }

    /// The point `origin + k * direction` of the side at this position, if there is such a side.
    pub fn point(&self, side: usize, k: impl Into<BigInt>) -> Option<Vec<(String, BigInt)>> {
        let k = k.into();
        let values = self.origin.iter().zip(self.directions.get(side)?).map(|(origin, step)| origin + &k * step);
        Some(self.variables.iter().cloned().zip(values).collect())
    }
}
