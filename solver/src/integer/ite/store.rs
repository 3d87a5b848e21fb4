//! What is known about the `ite` terms of one solver.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::cases::Cases;
use super::definitions::Definitions;
use super::regions::Regions;

/// The definitions of `ite` terms, and all that has been worked out about them.
#[derive(Default)]
pub struct Ites {
    pub definitions: Definitions,
    pub(super) regions: Regions,
    pub(super) cases: FxHashMap<Var, Rc<Cases>>,
    /// How many places all of `cases` have.
    pub(super) places: usize,
    /// By node, once it has been looked at: the formula that replaces it, which may be the node itself.
    pub(super) replacements: Vec<Option<Lit>>,
    /// How many cases have been looked at for comparisons.
    pub(super) lifted: usize,
}
