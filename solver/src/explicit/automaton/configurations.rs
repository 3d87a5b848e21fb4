//! The short runs of an automaton, unfolded into a graph without counters.
//!
//! Most guesses are wrong on a short word. This finds the shortest such word without a solver, and
//! short counterexamples make the next guess cheap.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::answer::Vector;
use sepcert_formats::model::automaton::{StateId, Transition};
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Terms, collect};
use sepcert_formats::model::nodes::Lit;

use super::dfa::{Dfa, Letters, Symbol};
use super::flattened::CounterAutomaton;
use crate::limits::{Budget, Limit};

/// How many pairs of a configuration and a state of a DFA are searched.
const MAX_PAIRS: usize = 50_000;

/// A state, and the counters that are not 0.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Configuration(pub StateId, Terms);

impl Configuration {
    pub fn initial(side: &CounterAutomaton) -> Configuration {
        Configuration(side.automaton.initial, Terms::new())
    }

    pub fn after(&self, transition: &Transition) -> Configuration {
        Configuration(transition.to, collect([&self.1[..], &transition.update].concat()))
    }

    /// Whether the target holds, with 0 for each quantified variable.
    pub fn is_accepted(&self, side: &CounterAutomaton, formulas: &Formulas) -> bool {
        let value = |var| self.1.binary_search_by_key(&var, |term| term.0).map_or(Int::ZERO, |at| self.1[at].1.clone());
        let target = side.automaton.target(self.0);
        target != Lit::FALSE && Valuation::new(formulas, value).holds(target)
    }
}

/// The configurations nearest to the initial one, which is the first.
pub struct Configurations {
    /// For each, its moves: the symbol unless it is silent, and the next configuration.
    moves: Vec<Vec<(Option<Symbol>, usize)>>,
    /// For each that is accepted, its shared counters.
    accepted: Vec<Option<Vector>>,
}

impl Configurations {
    /// Unfolds about `limit` moves, counters and evaluated nodes.
    pub fn new(side: &CounterAutomaton, formulas: &Formulas, letters: &Letters, limit: usize) -> Configurations {
        let (outgoing, mut known) = (side.automaton.outgoing(), vec![Configuration::initial(side)]);
        let mut numbers = FxHashMap::from_iter([(known[0].clone(), 0)]);
        let (mut graph, mut size) = (Configurations { moves: Vec::new(), accepted: Vec::new() }, 0);
        while let Some(configuration) = known.get(graph.moves.len()).filter(|_| size < limit).cloned() {
            let mut moves = Vec::new();
            for transition in outgoing[configuration.0.index()].iter().map(|&at| &side.automaton.transitions[at]) {
                let next = *numbers.entry(configuration.after(transition)).or_insert_with_key(|next| {
                    known.push(next.clone());
                    known.len() - 1
                });
                moves.extend(transition.label.is_silent().then_some((None, next)));
                moves.extend(letters.symbols(&transition.label).into_iter().map(|symbol| (Some(symbol), next)));
            }
            size += moves.len() * (1 + configuration.1.len()) + formulas.nodes.count();
            let shared = configuration.1.iter().filter(|(var, _)| formulas.variables[*var].is_shared());
            graph.accepted.push(configuration.is_accepted(side, formulas).then(|| shared.cloned().collect()));
            graph.moves.push(moves);
        }
        graph
    }

    /// An accepted word with its vector, of the fewest moves, on which `dfa` ends in a state that
    /// `is_wrong`.
    pub fn counterexample(
        &self,
        dfa: &Dfa,
        mut is_wrong: impl FnMut(usize, &Vector) -> bool,
        budget: &Budget,
    ) -> Result<Option<(Vec<Symbol>, Vector)>, Limit> {
        budget.check()?;
        // Each pair, with the position of the one before and the symbol between them.
        let (mut pairs, mut seen) = (vec![((0, 0), 0, None)], FxHashSet::from_iter([(0, 0)]));
        for position in 0..MAX_PAIRS {
            let Some(&((configuration, state), ..)) = pairs.get(position) else { break };
            if let Some(vector) = self.accepted[configuration].as_ref().filter(|vector| is_wrong(state, vector)) {
                let path = std::iter::successors(Some(position), |&at| (at > 0).then(|| pairs[at].1));
                let mut word = Vec::from_iter(path.filter_map(|at| pairs[at].2));
                word.reverse();
                return Ok(Some((word, vector.clone())));
            }
            for &(symbol, next) in self.moves[configuration].iter().filter(|(_, next)| *next < self.moves.len()) {
                let pair = (next, symbol.map_or(state, |symbol| dfa.next[state][symbol]));
                if pairs.len() < MAX_PAIRS && seen.insert(pair) {
                    pairs.push((pair, position, symbol));
                }
            }
        }
        Ok(None)
    }
}
