//! Points, as a caller gives them.

use std::collections::HashMap;

use num_bigint::BigInt;

/// A point gives no value to the variable of this name, though it is needed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the point has no value for `{0}`")]
pub struct MissingValue(pub String);

pub(super) struct Point(HashMap<String, BigInt>);

impl Point {
    pub fn new(values: impl IntoIterator<Item = (impl Into<String>, impl Into<BigInt>)>) -> Point {
        Point(values.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }

    pub fn value(&self, name: &str) -> Result<&BigInt, MissingValue> {
        self.0.get(name).ok_or_else(|| MissingValue(name.to_owned()))
    }
}
