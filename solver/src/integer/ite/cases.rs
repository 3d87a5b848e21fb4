//! The cases of a defined variable: the leaves of its tree of `ite`s, each with a region and the value there.

use rustc_hash::FxHashSet;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::Lit;

use super::regions::RegionId;

/// A place in the tree. Throughout `region`, the variable at the root equals `value`.
pub struct Place {
    /// The position of the place above, whose value `equation` sets equal to this one. The root is its own.
    pub parent: usize,
    pub region: RegionId,
    pub value: Sum,
    /// This holds throughout the region, and implies `equation` by a definition unless it is the same.
    pub condition: Lit,
    pub equation: Lit,
}

/// A leaf whose value has variables.
pub struct SymbolicLeaf {
    pub place: usize,
    /// The literals of the switch that its region ends in, if that switch tests the leaf's own variable.
    pub ruled_out: FxHashSet<Lit>,
}

pub struct Cases {
    /// How many places the trees that were flattened before this one have.
    pub first_place: usize,
    /// Parents come before their children.
    pub places: Vec<Place>,
    /// The positions of the leaves whose values are constants, by ascending value.
    pub constant: Vec<usize>,
    pub symbolic: Vec<SymbolicLeaf>,
}

impl Cases {
    pub fn leaves(&self) -> impl Iterator<Item = usize> {
        self.constant.iter().copied().chain(self.symbolic.iter().map(|leaf| leaf.place))
    }

    /// The positions in `constant` of the values from `low` to `high`. A missing end is unbounded.
    pub fn between(&self, low: Option<&Int>, high: Option<&Int>) -> std::ops::Range<usize> {
        let value = |place: &usize| &self.places[*place].value.constant;
        let start = self.constant.partition_point(|place| low.is_some_and(|low| value(place) < low));
        start..self.constant.partition_point(|place| high.is_none_or(|high| value(place) <= high))
    }
}
