//! The regions into which the conditions of a tree of `ite`s cut the space, and a short formula for each.
//!
//! A region is the conjunction of the literals on a path. Its *guard* is an equivalent formula that
//! exploits a switch: a run of tests on one variable. In `ite(y = 1, a, ite(y = 2, b, c))`, the path to
//! `b` is `y ≠ 1 ∧ y = 2`, and its guard is just `y = 2`.

use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Nodes};

use super::definitions::equality;

/// A longer switch is cut into several, as the proof of each guard takes time linear in the switch.
const MAX_SWITCH: u32 = 1024;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RegionId(u32);

impl RegionId {
    pub const EVERYWHERE: RegionId = RegionId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The part of `parent` in which `literal` holds.
#[derive(Clone, Copy)]
pub struct Region {
    pub parent: RegionId,
    pub literal: Lit,
    /// The region in which the switch that `literal` belongs to began. Without a switch it is `parent`.
    pub base: RegionId,
    /// If `literal` is `y ≠ k`: the variable `y`, and how many constants the switch has ruled out.
    pub switch: Option<(Var, u32)>,
    guard: Option<Lit>,
}

pub struct Regions(Vec<Region>);

impl Default for Regions {
    fn default() -> Regions {
        let (parent, base) = (RegionId::EVERYWHERE, RegionId::EVERYWHERE);
        Regions(vec![Region { parent, literal: Lit::TRUE, base, switch: None, guard: Some(Lit::TRUE) }])
    }
}

impl std::ops::Index<RegionId> for Regions {
    type Output = Region;

    fn index(&self, id: RegionId) -> &Region {
        &self.0[id.index()]
    }
}

impl Regions {
    /// The part of `parent` in which `literal` holds. A switch must not be given one constant twice.
    pub fn narrow(&mut self, parent: RegionId, literal: Lit, nodes: &mut Nodes) -> RegionId {
        let tested = equality(literal, nodes).map(|(var, _)| var);
        let (base, length) = match self[parent].switch {
            Some((var, length)) if tested == Some(var) && length < MAX_SWITCH => (self[parent].base, length),
            _ => (parent, 0),
        };
        // With the guard of every base at hand, no guard takes a recursion.
        self.guard(base, nodes);
        let switch = tested.filter(|_| literal.is_negated()).map(|var| (var, length + 1));
        self.0.push(Region { parent, literal, base, switch, guard: None });
        RegionId(self.0.len() as u32 - 1)
    }

    /// The regions from `id` up to its base, without that.
    pub fn since_base(&self, id: RegionId) -> impl Iterator<Item = RegionId> {
        std::iter::successors(Some(id), |id| Some(self[*id].parent)).take_while(move |other| *other != self[id].base)
    }

    pub fn guard(&mut self, id: RegionId, nodes: &mut Nodes) -> Lit {
        let Region { literal, base, switch, guard, .. } = self[id];
        guard.unwrap_or_else(|| {
            let mut conjuncts = Vec::from_iter(self[base].guard);
            match switch {
                Some(_) => conjuncts.extend(self.since_base(id).map(|id| self[id].literal)),
                None => conjuncts.push(literal),
            }
            *self.0[id.index()].guard.insert(nodes.and(conjuncts))
        })
    }
}
