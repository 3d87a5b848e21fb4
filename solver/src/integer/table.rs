//! Vectors that are indexed by nodes or literals, and grow as those are added.

use sepcert_formats::model::nodes::Lit;

/// The entry at `index` of a table that grows on demand.
#[inline]
pub fn slot<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if index >= table.len() {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}

/// The position of a literal in a table with two entries per node.
#[inline]
pub fn code(lit: Lit) -> usize {
    2 * lit.index() + usize::from(lit.is_negated())
}
