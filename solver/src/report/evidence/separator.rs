//! A separator: a modulus and thresholds for each thing that is observed.

use num_bigint::BigInt;
use sepcert_check::Flaw;
use sepcert_formats::Answer;
use sepcert_formats::model::answer as stored;
use sepcert_formats::write::statement::label_name;

use super::point::{MissingValue, Point};
use crate::report::separator::{of_counts, of_variables};

/// What is observed of one integer. Two values are *alike* if they are congruent, and equal once
/// they are clamped between the thresholds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Observation {
    /// At least 1.
    pub modulus: BigInt,
    /// The lower and the upper threshold. Without them, only the residue is observed.
    pub thresholds: Option<(BigInt, BigInt)>,
}

impl Observation {
    fn of(stored::Observation { modulus, thresholds }: stored::Observation) -> Observation {
        let thresholds = thresholds.map(|(low, high)| (low.big().into_owned(), high.big().into_owned()));
        Observation { modulus: modulus.big().into_owned(), thresholds }
    }

    /// Whether this observation cannot tell the two values apart.
    pub fn alike(&self, one: &BigInt, other: &BigInt) -> bool {
        let same_clamped = |(low, high): &(BigInt, BigInt)| one.max(low).min(high) == other.max(low).min(high);
        let congruent = one == other || (self.modulus != BigInt::ZERO && (one - other) % &self.modulus == BigInt::ZERO);
        congruent && self.thresholds.as_ref().is_none_or(same_clamped)
    }
}

/// Finitely many classes of points or runs, of which none meets all the sides.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Separator {
    /// Every shared variable. A Boolean has the thresholds 0 and 1.
    pub variables: Vec<(String, Observation)>,
    /// For automata, the transitions of which it is observed how often a run takes them, such as `p -a-> q`.
    pub transitions: Vec<(String, Observation)>,
    parameters: Vec<String>,
}

impl Separator {
    pub(super) fn of(answer: &Answer, separator: &stored::Separator) -> Result<Separator, Flaw> {
        let name = |var| answer.problem.formulas.variables.name(var).to_owned();
        Ok(Separator {
            variables: of_variables(answer, separator)
                .into_iter()
                .map(|(var, seen)| (name(var), Observation::of(seen)))
                .collect(),
            transitions: of_counts(answer, separator, label_name)?
                .into_iter()
                .map(|(name, seen)| (name, Observation::of(seen)))
                .collect(),
            parameters: answer.problem.parameters.iter().copied().map(name).collect(),
        })
    }

    /// What is observed of the shared variable `name`.
    pub fn variable(&self, name: &str) -> Option<&Observation> {
        self.variables.iter().find(|(known, _)| known == name).map(|(_, observation)| observation)
    }

    /// Whether two points are alike in every shared variable, and equal in the parameters. Of two
    /// separable sets, no point of one is alike to a point of the other.
    pub fn alike(
        &self,
        one: impl IntoIterator<Item = (impl Into<String>, impl Into<BigInt>)>,
        other: impl IntoIterator<Item = (impl Into<String>, impl Into<BigInt>)>,
    ) -> Result<bool, MissingValue> {
        let (one, other, mut alike) = (Point::new(one), Point::new(other), true);
        for (name, observation) in &self.variables {
            alike &= observation.alike(one.value(name)?, other.value(name)?);
        }
        for name in &self.parameters {
            alike &= one.value(name)? == other.value(name)?;
        }
        Ok(alike)
    }
}
