//! From the arcs of blocks back to the transitions of the user's own automata.

use sepcert_check::Flaw;
use sepcert_check::graph::{Block, Graph};
use sepcert_check::language::{Automata, intersect};
use sepcert_check::product::{Meters, Product};
use sepcert_formats::model::answer::Move;
use sepcert_formats::model::automaton::{Automaton, Letter};

use super::plan::idle_loops;
use super::route::{JointArc, Route};

/// `route`, which is that of `group`, with a transition of every automaton in each move. An automaton
/// that no block has is idle, and loops on its initial state.
pub fn unfold(route: Route, group: usize, graph: &Graph, automata: &Automata) -> Result<Route<Move>, Flaw> {
    let (members, blocks) = (automata.group(group), &graph.blocks[graph.blocks_of(group)]);
    let factors = |block| Ok([Factor::new(block, 0, automata)?, Factor::new(block, 1, automata)?]);
    let factors = blocks.iter().map(factors).collect::<Result<Vec<_>, Flaw>>()?;
    Ok(route.map(|JointArc { letter, arcs }| {
        let idle =
            |automaton| Some(idle_loops(automaton).find(|(_, step)| letter.is_some_and(|l| step.label.contains(l)))?.0);
        let mut transitions = Vec::from_iter(members.iter().map(|(_, automaton)| idle(automaton)));
        for ((block, factors), arc) in blocks.iter().zip(&factors).zip(arcs) {
            for (language, factor) in factors.iter().enumerate() {
                factor.unfold(arc.and_then(|arc| block.arcs[arc].transitions[language]), letter, &mut transitions);
            }
        }
        Move { group, letter, transitions }
    }))
}

/// The intersection of a block's automata of one language, with the steps by which it was built.
struct Factor<'a>(Vec<Level<'a>>);

/// The intersection of some automata, of which `member` is the last.
struct Level<'a> {
    member: usize,
    own: &'a Automaton,
    intersection: Automaton,
    /// For each transition of the intersection, one of the level before and one of the member.
    origins: Vec<[Option<usize>; 2]>,
}

impl<'a> Factor<'a> {
    fn new(block: &Block, language: usize, automata: &'a Automata) -> Result<Factor<'a>, Flaw> {
        let (all, mut levels, mut nodes) = (automata.group(block.group), Vec::<Level>::new(), None);
        for &member in block.members.iter().filter(|&&member| all[member].0 == language) {
            let own = all[member].1;
            let (intersection, origins) = match levels.last() {
                None => (own.clone(), (0..own.transitions.len()).map(|position| [None, Some(position)]).collect()),
                Some(Level { intersection: before, .. }) => {
                    let nodes = nodes.get_or_insert_with(|| automata.formulas.nodes.clone());
                    let edges = Product::new([before, own], &mut Meters::default())?.edges;
                    let origins = edges.into_iter().map(|edge| edge.transitions).collect();
                    (intersect(before, own, nodes, &mut Meters::default())?, origins)
                }
            };
            levels.push(Level { member, own, intersection, origins });
        }
        Ok(Factor(levels))
    }

    /// Writes into `transitions` what each member does while the factor takes `taken` on `letter`.
    fn unfold(&self, mut taken: Option<usize>, letter: Option<Letter>, transitions: &mut [Option<usize>]) {
        for Level { member, own, intersection, origins } in self.0.iter().rev() {
            let [before, step] = taken.map_or([None; 2], |taken| origins[reading(intersection, taken, letter)]);
            transitions[*member] = step.map(|step| reading(own, step, letter));
            taken = before;
        }
    }
}

/// An edge stands for all transitions that differ only in their label. Of those like the one at
/// `position`, this is one that reads `letter`.
fn reading(automaton: &Automaton, position: usize, letter: Option<Letter>) -> usize {
    let Some(letter) = letter.filter(|&letter| !automaton.transitions[position].label.contains(letter)) else {
        return position;
    };
    let effects = automaton.transitions.iter().map(|step| (step.from, step.to, &step.update));
    let (wanted, mut alike) = (effects.clone().nth(position), effects.zip(&automaton.transitions));
    let found = alike.position(|(effect, step)| Some(effect) == wanted && step.label.contains(letter));
    found.expect("the label of an edge is the union of those of its transitions")
}
