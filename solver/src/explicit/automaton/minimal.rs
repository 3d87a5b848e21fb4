//! The minimal DFA of a regular language that is given by a deterministic automaton with counters.
//!
//! This is the learner of Kearns and Vazirani. Each state has an access word, and a tree of suffixes
//! tells any two of them apart, so no DFA of the language has fewer states. A counterexample is
//! bisected to a transition that leads to the wrong state, and that state is split.

use rustc_hash::FxHashMap;
use sepcert_formats::model::answer::Explicit;
use sepcert_formats::model::automaton::{StateId, Transition};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;

use super::MAX_STATES;
use super::configurations::Configuration;
use super::dfa::{Dfa, Symbol};
use super::flattened::CounterAutomaton;
use super::teacher::{Reply, Teacher};
use crate::limits::{Error, too_large};

/// Learns the language of `side`, or its complement if that is the second side, until the teacher
/// is content. Its automaton must be deterministic, with quantifier-free targets and no vectors.
pub fn learn(teacher: &mut Teacher, side: usize) -> Result<Explicit, Error> {
    let mut learner = Learner::new(teacher, side);
    loop {
        let examples = match teacher.examine(&learner.dfa)? {
            Reply::Right(explicit) => return Ok(*explicit),
            Reply::Wrong(examples) => examples,
        };
        for example in examples {
            while learner.accepts(&example.word) != (example.side == 0) {
                teacher.budget.check()?;
                if learner.states.len() == MAX_STATES {
                    return Err(too_large(format!("the minimal DFA has more than {MAX_STATES} states")));
                }
                learner.refine(&example.word);
            }
        }
    }
}

/// Where the automaton is after a word, unless it is stuck.
type Position = Option<Configuration>;

/// Decides membership by running the automaton.
struct Simulator<'a> {
    side: &'a CounterAutomaton,
    /// Whether the DFA is to accept the complement.
    is_second: bool,
    formulas: &'a Formulas,
    transitions: FxHashMap<(StateId, Symbol), &'a Transition>,
}

impl Simulator<'_> {
    fn run(&self, from: &Position, word: &[Symbol]) -> Position {
        word.iter().try_fold(from.clone()?, |at, &symbol| Some(at.after(self.transitions.get(&(at.0, symbol))?)))
    }

    fn accepts(&self, from: &Position, word: &[Symbol]) -> bool {
        self.run(from, word).is_some_and(|end| end.is_accepted(self.side, self.formulas)) != self.is_second
    }
}

/// A state, with the states that were split from it. The splits in order are its branch of the tree.
struct State {
    /// Where its access word leads.
    position: Position,
    /// A suffix, whether it is accepted after the access word, and the state for the other answer.
    splits: Vec<(Vec<Symbol>, bool, usize)>,
}

struct Learner<'a> {
    simulator: Simulator<'a>,
    states: Vec<State>,
    dfa: Dfa,
}

impl<'a> Learner<'a> {
    fn new(teacher: &Teacher<'a>, side: usize) -> Learner<'a> {
        let (is_second, side, mut transitions) = (side == 1, &teacher.automata.sides[side], FxHashMap::default());
        for transition in &side.automaton.transitions {
            let symbols = teacher.letters.symbols(&transition.label).into_iter();
            transitions.extend(symbols.map(|symbol| ((transition.from, symbol), transition)));
        }
        let simulator = Simulator { side, is_second, formulas: &teacher.automata.formulas, transitions };
        let dfa = Dfa { next: Vec::new(), targets: Vec::new(), formulas: Formulas::default() };
        let mut learner = Learner { simulator, states: Vec::new(), dfa };
        learner.add_state(Some(Configuration::initial(side)), teacher.letters.count());
        learner
    }

    fn state_after(&self, word: &[Symbol]) -> usize {
        word.iter().fold(0, |state, &symbol| self.dfa.next[state][symbol])
    }

    fn accepts(&self, word: &[Symbol]) -> bool {
        self.dfa.targets[self.state_after(word)] == Lit::TRUE
    }

    /// The state that no suffix of the tree tells from `position`.
    fn sift(&self, position: &Position) -> usize {
        let mut state = 0;
        let differs =
            |(suffix, answer, _): &&(Vec<Symbol>, bool, usize)| self.simulator.accepts(position, suffix) != *answer;
        while let Some((.., other)) = self.states[state].splits.iter().find(differs) {
            state = *other;
        }
        state
    }

    fn add_state(&mut self, position: Position, symbols: usize) {
        self.dfa.targets.push(Lit::TRUE.negated_if(!self.simulator.accepts(&position, &[])));
        self.states.push(State { position: position.clone(), splits: Vec::new() });
        self.dfa.next.push((0..symbols).map(|symbol| self.sift(&self.simulator.run(&position, &[symbol]))).collect());
    }

    /// Adds a state, given a word on which the DFA is wrong.
    fn refine(&mut self, word: &[Symbol]) {
        // The answer when the first letters are replaced by the access word of their state.
        let answer =
            |cut: usize| self.simulator.accepts(&self.states[self.state_after(&word[..cut])].position, &word[cut..]);
        let (truth, mut right, mut wrong) = (answer(0), 0, word.len());
        while right + 1 < wrong {
            let middle = right.midpoint(wrong);
            if answer(middle) == truth { right = middle } else { wrong = middle }
        }
        let (source, suffix, new) = (self.state_after(&word[..right]), &word[wrong..], self.states.len());
        let old = self.dfa.next[source][word[right]];
        for (state, successors) in self.states.iter().zip(&mut self.dfa.next) {
            for (symbol, successor) in successors.iter_mut().enumerate().filter(|(_, successor)| **successor == old) {
                if self.simulator.accepts(&self.simulator.run(&state.position, &[symbol]), suffix) == truth {
                    *successor = new;
                }
            }
        }
        self.states[old].splits.push((suffix.to_vec(), !truth, new));
        let position = self.simulator.run(&self.states[source].position, &[word[right]]);
        self.add_state(position, self.dfa.next[0].len());
    }
}
