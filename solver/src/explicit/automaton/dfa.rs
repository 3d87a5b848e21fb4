//! Complete DFAs over the classes of letters that a problem does not tell apart.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use sepcert_check::language::Automata;
use sepcert_formats::model::automaton::{Automaton, Label, Letter, StateId, Transition};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;

use crate::languages::letters::partition;

/// A class of letters: a position in [`Letters`].
pub type Symbol = usize;

/// By state and symbol, the next state. State 0 is the start.
pub type Transitions = Vec<Vec<usize>>;

/// The coarsest partition of the alphabet of which every label is a union.
pub struct Letters {
    classes: Vec<Label>,
    /// The first letter of each range of a class, ascending, with its class.
    starts: Vec<(Letter, Symbol)>,
}

impl Letters {
    pub fn new(Automata { alphabet, languages, .. }: &Automata) -> Letters {
        let automata = languages.iter().flat_map(|language| language.groups.iter().flatten());
        let labels = automata.flat_map(|automaton| &automaton.transitions).map(|transition| &transition.label);
        let whole = [alphabet.all(), alphabet.all_but_joint()];
        let classes = Vec::from_iter(partition(labels.chain(&whole)).into_iter().map(|class| class.letters));
        let mut starts = Vec::new();
        for (symbol, class) in classes.iter().enumerate() {
            starts.extend(class.0.iter().map(|&(first, _)| (first, symbol)));
        }
        starts.sort_unstable();
        Letters { classes, starts }
    }

    pub fn count(&self) -> usize {
        self.classes.len()
    }

    /// The classes that make up a label of the problem, ascending.
    pub fn symbols(&self, label: &Label) -> Vec<Symbol> {
        let position = |letter| self.starts.partition_point(|&(first, _)| first < letter);
        let ranges = label.0.iter().flat_map(|&(first, last)| &self.starts[position(first)..position(last + 1)]);
        BTreeSet::from_iter(ranges.map(|&(_, symbol)| symbol)).into_iter().collect()
    }
}

/// A complete DFA that starts in state 0.
pub struct Dfa {
    pub next: Transitions,
    /// By state, the vectors that it accepts. For words alone that is `true` or `false`.
    pub targets: Vec<Lit>,
    pub formulas: Formulas,
}

impl Dfa {
    /// The reachable part, numbered breadth first, with one transition for each pair of states.
    pub fn automaton(&self, letters: &Letters) -> Automaton {
        let (mut order, mut numbers) = (vec![0], FxHashMap::from_iter([(0, StateId(0))]));
        let (mut states, mut transitions, mut accept) = (Vec::new(), Vec::new(), BTreeMap::new());
        while let Some(&state) = order.get(states.len()) {
            let (from, mut ranges) = (numbers[&state], BTreeMap::<StateId, Vec<_>>::new());
            for (class, &successor) in letters.classes.iter().zip(&self.next[state]) {
                let to = *numbers.entry(successor).or_insert_with(|| {
                    order.push(successor);
                    StateId::new(order.len() - 1)
                });
                ranges.entry(to).or_default().extend(&class.0);
            }
            let transition = |(to, ranges)| Transition { from, label: Label::union(ranges), update: Vec::new(), to };
            transitions.extend(ranges.into_iter().map(transition));
            accept.extend((self.targets[state] != Lit::FALSE).then_some((from, self.targets[state])));
            states.push(from.index().to_string());
        }
        Automaton { states, initial: StateId(0), transitions, accept }
    }
}
