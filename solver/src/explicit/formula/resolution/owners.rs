//! Assigns each node and each input clause of a proof to one part.
//!
//! A variable is *in reach* of the parts that mention it, and of those on the way between them. So a formula that
//! is in reach of two parts may stand in every interpolant between them.

use rustc_hash::FxHashMap;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::problem::Set;
use sepcert_formats::model::proof::Step;

use crate::explicit::formula::tree::Tree;
use crate::queries::slicing::conjuncts;
use crate::queries::substitution::{Entry, entries};

pub struct Owners {
    /// By node of the proof: the last part that has it in reach.
    nodes: Vec<usize>,
    /// By step: the part that states it, if it is an `assume` or a `gate` step.
    pub origins: Vec<Option<usize>>,
    /// By step: for a `resolve` step, the owner of the literal that each of its hints but the last makes true.
    pub pivots: Vec<Vec<usize>>,
}

impl Owners {
    /// There are no owners if some node is in reach of no part, or an assumed clause belongs to none.
    /// `table` has started as a copy of `source`, to which the `sets` belong.
    pub fn new(source: &Formulas, sets: &[Set], tree: &Tree, steps: &[Step], table: &mut Formulas) -> Option<Owners> {
        let mut stated = FxHashMap::default();
        let mut reach = FxHashMap::<Var, Vec<usize>>::default();
        for (part, set) in sets.iter().enumerate() {
            let support = source.support(&[set.holds]);
            let instance = source.instantiate(set.holds, &support, |var| var, &mut table.nodes);
            conjuncts(&table.nodes, instance).into_iter().for_each(|(lit, _)| _ = stated.entry(lit).or_insert(part));
            // Each part has its own value for a local, and the proof has only one. That is the first part's.
            support.vars.into_iter().for_each(|var| _ = reach.entry(var).or_insert_with(|| vec![part]));
        }
        for (part, (vars, &parent)) in tree.crossing.iter().zip(&tree.parents).enumerate() {
            vars.iter().for_each(|var| reach.entry(*var).or_default().extend([part, parent]));
        }
        let reach = reach_of_nodes(table, steps, reach, sets.len());
        let nodes = Vec::from_iter(reach.iter().map(|parts| parts.last().copied().unwrap_or_default()));

        let mut origins = Vec::new();
        let mut pivots = Vec::new();
        let mut false_in = vec![None; table.nodes.count()];
        for (position, step) in steps.iter().enumerate() {
            let origin = match step {
                Step::Assume(clause) => Some(*stated.get(&table.nodes.or(clause.clone()))?),
                Step::Gate(clause) => Some(nodes[clause[0].index()]),
                _ => None,
            };
            let is_in_reach = |parts: &Vec<usize>| origin.map_or(!parts.is_empty(), |origin| parts.contains(&origin));
            if !step.clause().iter().all(|lit| is_in_reach(&reach[lit.index()])) {
                return None;
            }
            origins.push(origin);
            let hints = if let Step::Resolve(_, hints) = step { &hints[..] } else { &[] };
            step.clause().iter().for_each(|&lit| false_in[lit.index()] = Some((lit, position)));
            let propagate = |hint: &[Lit]| {
                let unit = *hint.iter().find(|&&lit| false_in[lit.index()] != Some((lit, position)))?;
                false_in[unit.index()] = Some((!unit, position));
                Some(nodes[unit.index()])
            };
            pivots.push(hints.iter().map(|hint| steps[hint.index()].clause()).map_while(propagate).collect());
        }
        Some(Owners { nodes, origins, pivots })
    }

    pub fn of(&self, lit: Lit) -> usize {
        self.nodes[lit.index()]
    }
}

/// For each node that `steps` mention, the parts that have all its variables in reach, ascending.
fn reach_of_nodes(
    table: &Formulas,
    steps: &[Step],
    mut vars: FxHashMap<Var, Vec<usize>>,
    parts: usize,
) -> Vec<Vec<usize>> {
    let common = |lists: Vec<&Vec<usize>>| {
        let Some(shortest) = lists.iter().min_by_key(|list| list.len()) else { return Vec::from_iter(0..parts) };
        Vec::from_iter(
            shortest.iter().copied().filter(|part| lists.iter().all(|list| list.binary_search(part).is_ok())),
        )
    };
    let mut nodes = vec![Vec::new(); table.nodes.count()];
    let mentioned = Vec::from_iter(steps.iter().flat_map(Step::clause).copied());
    for entry in entries(table, table.support(&mentioned)) {
        match entry {
            Entry::Variable(var) if table.variables[var].declaration().is_some() => {
                let reach = vars.entry(var).or_default();
                reach.sort_unstable();
                reach.dedup();
            }
            Entry::Variable(var) => {
                let condition = table.variables[var].condition().map(|condition| &nodes[condition.index()]);
                let operands = table.variables[var].operands().map(|operand| &vars[&operand]);
                vars.insert(var, common(operands.chain(condition).collect()));
            }
            Entry::Node(node) => {
                nodes[node.index()] = common(match &table.nodes[node] {
                    Node::AtMost(terms, _) => terms.iter().map(|(var, _)| &vars[var]).collect(),
                    Node::And(children) => children.iter().map(|child| &nodes[child.index()]).collect(),
                });
            }
        }
    }
    nodes
}
