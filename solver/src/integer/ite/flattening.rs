//! Walks the tree of `ite`s under a variable to find its cases.
//!
//! A branch is left out if its condition is false, or contradicts an earlier one on its path.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};

use super::cases::{Cases, Place, SymbolicLeaf};
use super::definitions::{Branch, equality, shifted_variable};
use super::regions::RegionId;
use super::store::Ites;
use crate::integer::recursion::deeper;

/// The literals on the way to a place, and for a variable `y` the one among them that says `y = k`.
#[derive(Default)]
struct Path {
    literals: FxHashSet<Lit>,
    equalities: FxHashMap<Var, Lit>,
}

impl Ites {
    /// The cases of a defined variable.
    pub(super) fn cases(&mut self, var: Var, nodes: &mut Nodes) -> Rc<Cases> {
        if let Some(cases) = self.cases.get(&var) {
            return cases.clone();
        }
        let (region, condition, equation) = (RegionId::EVERYWHERE, Lit::TRUE, Lit::TRUE);
        let root = Place { parent: 0, region, value: var.into(), condition, equation };
        let mut cases = Cases { first_place: 0, places: vec![root], constant: Vec::new(), symbolic: Vec::new() };
        self.explore(&mut cases, &mut Path::default(), nodes);
        (cases.first_place, self.places) = (self.places, self.places + cases.places.len());
        cases.constant.sort_by(|a, b| cases.places[*a].value.constant.cmp(&cases.places[*b].value.constant));
        self.cases.entry(var).or_insert(Rc::new(cases)).clone()
    }

    /// Adds all that lies under the last place.
    fn explore(&mut self, cases: &mut Cases, path: &mut Path, nodes: &mut Nodes) {
        let parent = cases.places.len() - 1;
        let Place { region, ref value, .. } = cases.places[parent];
        let definition = shifted_variable(value).and_then(|var| self.definitions.get(var));
        let Some(definition) = definition.filter(|term| parent == 0 || term.is_inner() && value.constant.is_zero())
        else {
            return self.add_leaf(cases, path, nodes);
        };
        for Branch { condition, equation, value } in definition.branches.clone() {
            let folded = self.folded(condition, nodes);
            if folded == Lit::FALSE || path.literals.contains(&!condition) {
                continue;
            }
            let is_new = folded != Lit::TRUE && path.literals.insert(condition);
            let region = if is_new { self.regions.narrow(region, condition, nodes) } else { region };
            let fixed = equality(condition, nodes).filter(|_| is_new && !condition.is_negated()).map(|(var, _)| var);
            path.equalities.extend(fixed.map(|var| (var, condition)));
            cases.places.push(Place { parent, region, value, condition, equation });
            deeper(|| self.explore(cases, path, nodes));
            fixed.map(|var| path.equalities.remove(&var));
            if is_new {
                path.literals.remove(&condition);
            }
        }
    }

    /// Files the last place as a leaf. If its path says `y = k`, the value `y` becomes the constant `k`.
    fn add_leaf(&mut self, cases: &mut Cases, path: &Path, nodes: &Nodes) {
        let place = cases.places.len() - 1;
        let Place { region, ref value, .. } = cases.places[place];
        let var = shifted_variable(value);
        let fixing = var.and_then(|var| path.equalities.get(&var));
        if let Some((&equation, (_, constant))) = fixing.and_then(|lit| Some((lit, equality(*lit, nodes)?))) {
            let value = Sum::from(constant + &value.constant);
            cases.places.push(Place { parent: place, region, value, condition: equation, equation });
            cases.constant.push(place + 1);
        } else if value.terms.is_empty() {
            cases.constant.push(place);
        } else {
            let tests_leaf = self.regions[region].switch.is_some_and(|(tested, _)| tested == value.terms[0].0);
            let switch = self.regions.since_base(region).take_while(|_| tests_leaf);
            cases.symbolic.push(SymbolicLeaf { place, ruled_out: switch.map(|id| self.regions[id].literal).collect() });
        }
    }
}
