//! Lemmas about the path of a region: what it implies, and that it is equivalent to the region's guard.

use sepcert_formats::model::nodes::Lit;

use super::prover::{Prover, Statement};
use crate::integer::ite::definitions::{equality, halves};
use crate::integer::ite::regions::{Region, RegionId};
use crate::integer::lemmas::LemmaId;
use crate::integer::recursion::deeper;
use crate::integer::table::slot;

impl Prover<'_> {
    pub(super) fn path(&mut self, region: RegionId) -> Lit {
        if region == RegionId::EVERYWHERE {
            return Lit::TRUE;
        }
        slot(&mut self.proofs.paths, region.index()).unwrap_or_else(|| {
            let Region { parent, literal, .. } = self.ites.regions[region];
            let conjuncts = vec![deeper(|| self.path(parent)), literal];
            *self.proofs.paths[region.index()].insert(self.log.nodes.and(conjuncts))
        })
    }

    /// The lemmas that the path of `region` implies its parent's path and its own literal.
    pub(super) fn unfold(&mut self, region: RegionId) -> [LemmaId; 2] {
        let Region { parent, literal, .. } = self.ites.regions[region];
        let (path, above) = (self.path(region), self.path(parent));
        [above, literal].map(|conjunct| self.project(path, conjunct))
    }

    /// Lemmas by which the path of `region` implies `condition`, which is constant or one of its literals.
    pub(super) fn reach(&mut self, mut region: RegionId, condition: Lit) -> Vec<LemmaId> {
        let mut lemmas = vec![self.constant(condition)];
        while lemmas[0] == LemmaId::TRIVIAL && region != RegionId::EVERYWHERE {
            lemmas.extend(self.unfold(region));
            let Region { parent, literal, .. } = self.ites.regions[region];
            region = if literal == condition { RegionId::EVERYWHERE } else { parent };
        }
        lemmas
    }

    pub(super) fn path_implies_guard(&mut self, region: RegionId) -> LemmaId {
        let (path, guard) = (self.path(region), self.guard(region));
        if path == guard {
            return LemmaId::TRIVIAL;
        }
        let switch = Vec::from_iter(self.ites.regions.since_base(region));
        let mut premises: Vec<LemmaId> = switch.into_iter().flat_map(|region| self.unfold(region)).collect();
        premises
            .extend([self.prove(Statement::PathImpliesGuard(self.ites.regions[region].base)), self.introduce(guard)]);
        self.derive(vec![!path, guard], premises)
    }

    pub(super) fn guard_implies_path(&mut self, region: RegionId) -> LemmaId {
        let (path, guard) = (self.path(region), self.guard(region));
        if path == guard {
            return LemmaId::TRIVIAL;
        }
        let Region { literal, base, switch, .. } = self.ites.regions[region];
        let regions = Vec::from_iter(self.ites.regions.since_base(region));
        let mut premises = self.eliminate(guard);
        premises.push(self.prove(Statement::GuardImpliesPath(base)));
        if switch.is_none() {
            let others = regions[1..].iter().map(|region| !self.ites.regions[*region].literal).collect();
            premises.extend(self.distinct(literal, others));
        }
        for region in regions.into_iter().rev() {
            let path = self.path(region);
            premises.push(self.introduce(path));
        }
        self.derive(vec![!guard, path], premises)
    }

    /// Lemmas by which the equality `y = k` refutes the `others`, which give `y` other values.
    fn distinct(&mut self, chosen: Lit, mut others: Vec<Lit>) -> Vec<LemmaId> {
        let nodes = &self.log.nodes;
        others.push(chosen);
        others.sort_by_cached_key(|lit| equality(*lit, nodes).map(|(_, constant)| constant.clone()));
        let ladder: Vec<_> = others.iter().filter_map(|&lit| Some((lit, halves(lit, nodes)?))).collect();
        let Some(middle) = ladder.iter().position(|rung| rung.0 == chosen) else { return Vec::new() };
        let (mut lemmas, [upper, lower]) = (self.eliminate(chosen), ladder[middle].1);
        let above = ladder[middle + 1..].iter().map(|&(other, [_, lower])| (other, lower)).collect();
        let below = ladder[..middle].iter().rev().map(|&(other, [upper, _])| (other, upper)).collect();
        for (mut known, others) in [(upper, above), (lower, below)] as [(Lit, Vec<(Lit, Lit)>); 2] {
            for (other, violated) in others {
                lemmas.extend([self.prove(Statement::Weakening(known, !violated)), self.project(other, violated)]);
                known = !violated;
            }
        }
        lemmas
    }
}
