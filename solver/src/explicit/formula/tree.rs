//! The parts of an interpolation problem, and the variables that each interpolant may mention.
//!
//! A pair and a sequence are trees too. The *cut* of a part is the edge to its parent, and the
//! interpolant of the part belongs to that cut.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Set;

use super::structure::shared_variables;
use crate::queries::oracle::selected;
use crate::queries::substitution::{Substitution, fresh_local};

/// A trace has at least this many parts.
const SHORTEST_TRACE: usize = 8;
/// The parts of a trace have at most this many nodes on average. A trace with more parts than this may
/// have as many nodes per part as it has parts.
const SMALL_PART: usize = 60;
/// At most this many variables are alive between two parts of a trace.
const WIDEST_TRACE: usize = 12;

/// Whether `sets` are many small parts, of which the earlier and the later ones share few variables.
pub fn is_trace(table: &Formulas, sets: &[Set]) -> bool {
    let mut nodes_left = sets.len() * SMALL_PART.max(sets.len());
    if sets.len() < SHORTEST_TRACE || table.nodes.count() > nodes_left {
        return false;
    }
    // A variable is alive from the first part that mentions it to the last.
    let mut widths = vec![0; sets.len()];
    let mut alive_until = FxHashMap::default();
    for (position, set) in sets.iter().enumerate() {
        let support = table.support(&[set.holds]);
        let Some(left) = nodes_left.checked_sub(support.nodes.len()) else { return false };
        nodes_left = left;
        for var in support.vars.into_iter().filter(|&var| table.variables[var].is_shared()) {
            let since = alive_until.insert(var, position).unwrap_or(position);
            for width in &mut widths[since..position] {
                *width += 1;
                if *width > WIDEST_TRACE {
                    return false;
                }
            }
        }
    }
    true
}

/// The parts, with children before their parents, so that the root is the last.
pub struct Tree {
    /// The formula of each part. No two of them have a local in common.
    pub parts: Vec<Lit>,
    /// The parent of each part but the root.
    pub parents: Vec<usize>,
    /// For each part but the root, the variables that occur on both sides of its cut, ascending.
    pub crossing: Vec<Vec<Var>>,
}

impl Tree {
    /// The tree of `sets`, which belong to `source`. `table` has started as a copy of that.
    pub fn new(source: &Formulas, sets: &[Set], table: &mut Formulas) -> Tree {
        let parents = Vec::from_iter(sets.iter().filter_map(|set| set.parent));
        let parts = locals_apart(source, sets, table);
        // For each subtree and variable, this counts the parts in the subtree that mention the variable.
        let own =
            |part: &Set| BTreeMap::from_iter(shared_variables(source, &[part.holds]).into_iter().map(|var| (var, 1)));
        let mut below = Vec::from_iter(sets.iter().map(own));
        let mut mentions = FxHashMap::<Var, usize>::default();
        below.iter().flat_map(BTreeMap::keys).for_each(|var| *mentions.entry(*var).or_default() += 1);
        let mut crossing = Vec::new();
        for (part, &parent) in parents.iter().enumerate() {
            let mut inside = std::mem::take(&mut below[part]);
            inside.retain(|var, count| *count < mentions[var]);
            crossing.push(inside.keys().copied().collect());
            inside.into_iter().for_each(|(var, count)| *below[parent].entry(var).or_default() += count);
        }
        Tree { parts, parents, crossing }
    }

    /// The children of each part.
    pub fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.parts.len()];
        self.parents.iter().enumerate().for_each(|(part, &parent)| children[parent].push(part));
        children
    }

    /// For each part, whether it is `top` or lies below it.
    pub fn subtree(&self, top: usize) -> Vec<bool> {
        subtree(&self.parents, top)
    }

    /// Cuts `component`, which is a connected set of parts in ascending order, as evenly as possible.
    /// Returns the part whose cut that is, the parts of its subtree, and the others.
    pub fn halves(&self, component: &[usize]) -> Option<(usize, Vec<usize>, Vec<usize>)> {
        let position = |part: usize| component.partition_point(|&other| other < part);
        let parents = Vec::from_iter(component[..component.len() - 1].iter().map(|&part| position(self.parents[part])));
        let mut sizes = vec![1_usize; component.len()];
        parents.iter().enumerate().for_each(|(child, &parent)| sizes[parent] += sizes[child]);
        let cut = (0..parents.len()).min_by_key(|&part| sizes[part].abs_diff(component.len() / 2))?;
        let is_lower = subtree(&parents, cut);
        let is_upper = Vec::from_iter(is_lower.iter().map(|is_lower| !is_lower));
        Some((component[cut], selected(component, &is_lower), selected(component, &is_upper)))
    }
}

/// For each node of a tree, whether it is `top` or lies below it. Each node but the last has a later one in `parents`.
fn subtree(parents: &[usize], top: usize) -> Vec<bool> {
    let mut is_below = vec![false; parents.len() + 1];
    (0..=top).rev().for_each(|node| is_below[node] = node == top || is_below[parents[node]]);
    is_below
}

/// Each side has its own value for a local. So a local that an earlier set mentions is renamed.
fn locals_apart(source: &Formulas, sets: &[Set], table: &mut Formulas) -> Vec<Lit> {
    let mut taken = FxHashSet::default();
    let apart = |set: &Set| {
        let mut renamed = FxHashMap::default();
        for var in source.support(&[set.holds]).vars {
            let is_first = taken.insert(var);
            if !is_first && let Variable::Local(_, sort) = source.variables[var] {
                renamed.insert(var, Sum::from(fresh_local(table, sort)));
            }
        }
        if renamed.is_empty() {
            return set.holds;
        }
        Substitution::of(source, &[set.holds], |var| renamed.get(&var).cloned(), table).lit(set.holds)
    };
    sets.iter().map(apart).collect()
}
