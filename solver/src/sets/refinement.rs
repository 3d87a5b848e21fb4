//! What a collision teaches about the separator.
//!
//! A refinement follows from some modulus and thresholds, but says only what is needed of them. Given
//! just `x - y = m * w`, the solver would have to rediscover the form under every Boolean choice.

use num_bigint::BigInt;
use sepcert_check::collision::Query;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var, collect};
use sepcert_formats::model::nodes::Node;

use crate::integer::Solution;
use crate::queries::implicant::apply;

/// The exponent of the power of two that serves as threshold and as gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(pub u64);

impl Scale {
    /// The least scale above the constants of `nodes`.
    pub fn above<'a>(nodes: impl Iterator<Item = &'a Node>) -> Scale {
        let bits = nodes.map(|node| match node {
            // The negation of `t <= c` has the constant `c + 1`.
            Node::AtMost(_, bound) if bound.is_negative() => (bound + Int::ONE).bits(),
            Node::AtMost(_, bound) => bound.bits(),
            Node::And(_) => 0,
        });
        Scale(bits.fold(1, u64::max))
    }

    pub fn value(self) -> Int {
        if self.0 < 62 { Int::from(1 << self.0) } else { (BigInt::from(1) << self.0).into() }
    }

    /// A generous next scale: it is lowered again at the end.
    pub fn grown(self) -> Scale {
        Scale(self.0 + self.0.max(12))
    }
}

/// A link of the query, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkId(pub usize);

/// A linear form in the differences `x - y` of links. Its coefficients have no common factor.
pub type Form = Vec<(LinkId, Int)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Refinement {
    /// The two copies are equal, or both at least the scale away from 0 on one side.
    Thresholds(LinkId),
    /// The two copies are equal. That is all that thresholds say of a count that is at most 1.
    Equal(LinkId),
    /// The form is 0, or at least the scale away from 0.
    Gap(Form),
    /// The form is a multiple of the modulus.
    Congruence(Form, Int),
}

impl Refinement {
    /// Whether what the refinement says depends on the scale.
    pub fn is_scaled(&self) -> bool {
        matches!(self, Refinement::Thresholds(_) | Refinement::Gap(_))
    }

    /// Whether `collision` meets the refinement.
    pub fn admits(&self, collision: &Solution, scale: Scale, query: &Query) -> bool {
        let value = |form: &Form| apply(&expand(form, query), |var| collision.value(var));
        match self {
            Refinement::Thresholds(link) => {
                let [x, y] = query.links[link.0].copies.map(|copy| collision.value(copy));
                x == y || x.signum() == y.signum() && x.abs().min(y.abs()) >= scale.value()
            }
            Refinement::Equal(link) => value(&vec![(*link, Int::ONE)]).is_zero(),
            Refinement::Gap(form) => value(form).is_zero() || value(form).abs() >= scale.value(),
            Refinement::Congruence(form, modulus) => value(form).modulo(modulus).is_zero(),
        }
    }
}

/// The form over the query's variables.
pub fn expand(form: &Form, query: &Query) -> Terms {
    let terms = form.iter().flat_map(|(link, coefficient)| {
        let [x, y]: [Var; 2] = query.links[link.0].copies;
        [(x, coefficient.clone()), (y, -coefficient)]
    });
    collect(terms.collect())
}
