//! Intervals of integers.

use sepcert_formats::Int;
use sepcert_formats::model::linear::Terms;
use sepcert_formats::model::nodes::{Lit, Nodes};

/// The integers between two ends, which are included. A missing end is infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<Int>,
    pub high: Option<Int>,
}

impl Interval {
    pub fn point(value: Int) -> Interval {
        Interval { low: Some(value.clone()), high: Some(value) }
    }

    /// Removes the values below `low`.
    pub fn raise(&mut self, low: Int) {
        self.low = self.low.take().max(Some(low));
    }

    /// Removes the values above `high`.
    pub fn lower(&mut self, high: Int) {
        self.high = self.high.take().into_iter().chain([high]).min();
    }

    /// The value, if there is exactly one.
    pub fn single(&self) -> Option<&Int> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    /// The distance between the ends, if there are two.
    pub fn width(&self) -> Option<Int> {
        Some(self.high.as_ref()? - self.low.as_ref()?)
    }

    /// The smallest interval that contains both.
    pub fn hull(&self, other: &Interval) -> Interval {
        let high = self.high.clone().zip(other.high.clone()).map(|(own, other)| own.max(other));
        Interval { low: self.low.clone().min(other.low.clone()), high }
    }

    /// The interval of a value of this one plus `factor` times a value of `other`.
    pub fn plus(&self, factor: &Int, other: &Interval) -> Interval {
        let add = |own: &Option<Int>, other: &Option<Int>| Some(own.as_ref()? + factor * other.as_ref()?);
        let [least, most] = if factor.is_negative() { [&other.high, &other.low] } else { [&other.low, &other.high] };
        Interval { low: add(&self.low, least), high: add(&self.high, most) }
    }

    /// The bounds that put `form` into the interval.
    pub fn literals(&self, form: &Terms, nodes: &mut Nodes) -> Vec<Lit> {
        let low = self.low.as_ref().map(|low| !nodes.at_most(form.clone(), low - Int::ONE));
        let high = self.high.as_ref().map(|high| nodes.at_most(form.clone(), high.clone()));
        low.into_iter().chain(high).collect()
    }
}
