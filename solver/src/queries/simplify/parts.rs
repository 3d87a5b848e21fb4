//! Takes conjunctions apart and puts them together, the way that they are printed.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Terms;
use sepcert_formats::model::nodes::{Lit, Node};

/// A gate with up to this many atoms is written out wherever it stands.
const LONGEST_REPEAT: usize = 4;

/// The long gates that a formula has in several places. A copy for each place could make it exponentially longer.
#[derive(Default)]
pub struct Sharing(FxHashSet<usize>);

impl Sharing {
    pub fn of(table: &Formulas, formula: Lit) -> Sharing {
        let mut atoms = FxHashMap::<usize, usize>::default();
        let mut used = FxHashSet::default();
        let mut shared = FxHashSet::default();
        for node in table.support(&[formula]).nodes {
            let mut count = 1;
            if let Node::And(children) = &table.nodes[node]
                && !is_comparison(table, node)
            {
                count = children.iter().map(|child| atoms[&child.index()]).sum();
                for child in children.iter().map(|child| child.index()).filter(|child| atoms[child] > LONGEST_REPEAT) {
                    let is_first_use = used.insert(child);
                    shared.extend((!is_first_use).then_some(child));
                }
            }
            atoms.insert(node.index(), count.min(LONGEST_REPEAT + 1));
        }
        Sharing(shared)
    }

    pub fn is_written_once(&self, gate: Lit) -> bool {
        self.0.contains(&gate.index())
    }

    /// The parts of `gate` and of the conjunctions in it. Two bounds that meet are one part, an equation.
    pub fn conjuncts(&self, table: &mut Formulas, gate: Lit) -> Vec<Lit> {
        let mut parts = Vec::new();
        let mut seen = FxHashSet::default();
        let mut open = vec![gate];
        while let Some(lit) = open.pop() {
            let is_new = seen.insert(lit);
            match &table.nodes[lit] {
                _ if !is_new => {}
                Node::And(children) if !lit.is_negated() && (lit == gate || !self.is_written_once(lit)) => {
                    open.extend(children.iter().rev());
                }
                _ => parts.push(lit),
            }
        }
        with_equations(table, parts)
    }

    /// Like [`Sharing::conjuncts`], for a formula that is a part of another.
    pub fn factors(&self, table: &mut Formulas, part: Lit) -> Vec<Lit> {
        if self.is_written_once(part) { vec![part] } else { self.conjuncts(table, part) }
    }
}

fn with_equations(table: &mut Formulas, parts: Vec<Lit>) -> Vec<Lit> {
    let mut first_at = FxHashMap::default();
    let mut groups = Vec::<Vec<Lit>>::new();
    for part in parts {
        let position = edge(table, part).map_or(groups.len(), |edge| *first_at.entry(edge).or_insert(groups.len()));
        groups.resize(groups.len().max(position + 1), Vec::new());
        groups[position].push(part);
    }
    groups.into_iter().map(|group| table.nodes.and(group)).collect()
}

/// The form of an atom, and the last value that the atom allows.
pub fn edge(table: &Formulas, atom: Lit) -> Option<(&Terms, Int)> {
    let Node::AtMost(terms, bound) = &table.nodes[atom] else { return None };
    Some((terms, if atom.is_negated() { bound + Int::ONE } else { bound.clone() }))
}

/// Whether the node of `lit` is an atom or an equation.
pub fn is_comparison(table: &Formulas, lit: Lit) -> bool {
    let Node::And(children) = &table.nodes[lit] else { return true };
    matches!(children[..], [a, b] if edge(table, a).is_some() && edge(table, a) == edge(table, b))
}

/// The conjunction of `parts`. What all of them have as a disjunct is written once.
pub fn factored(table: &mut Formulas, mut parts: Vec<Lit>, sharing: &Sharing) -> Lit {
    parts.retain(|part| *part != Lit::TRUE);
    let failures = Vec::from_iter(parts.iter().map(|&part| sharing.factors(table, !part)));
    let [first, others @ ..] = &failures[..] else { return Lit::TRUE };
    let common = Vec::from_iter(first.iter().copied().filter(|lit| others.iter().all(|other| other.contains(lit))));
    if others.is_empty() || common.is_empty() {
        return table.nodes.and(parts);
    }
    let own = |failure: Vec<Lit>| table.nodes.and(failure.into_iter().filter(|lit| !common.contains(lit)).collect());
    let own = failures.into_iter().map(own).collect();
    let any = table.nodes.or(own);
    !table.nodes.and([common, vec![any]].concat())
}
