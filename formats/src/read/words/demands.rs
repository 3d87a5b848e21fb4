//! From a formula about words to the tests and automata of a description.
//!
//! A conjunct that only says which expressions one word matches becomes an expression that the word must match. The others
//! stay in the constraint, and each counter that they mention gets a test or an automaton that keeps it. Several words
//! become one, with a separator between them.

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::observations::{Observation, Words};
use crate::Int;
use crate::model::automaton::{Alphabet, Automaton, Label, StateId, Transition};
use crate::model::expression::{Expression, ExpressionId, Test};
use crate::model::form::Form;
use crate::model::formulas::Formulas;
use crate::model::linear::Var;
use crate::model::nodes::{Lit, Node};

/// The parts of a description, in the tables of its side.
#[derive(Default)]
pub(crate) struct Demands {
    pub counters: Vec<Var>,
    pub automata: Vec<Automaton>,
    pub tests: Vec<Test>,
    /// Whether a test that must match leaves no room for letters outside the side's characters.
    pub is_confined: bool,
}

impl Words {
    /// Takes what it can out of `holds`. The `declared` words come first, and then any others that it speaks of.
    pub fn demands(&mut self, formulas: &mut Formulas, form: Form, holds: &mut Lit, declared: &[usize]) -> Demands {
        if self.counters.is_empty() && declared.len() < 2 {
            return Demands::default();
        }
        let mentioned = HashSet::from_iter(formulas.support(&[*holds]).vars);
        let spoken_of = self.counters.iter().filter(|(_, var)| mentioned.contains(*var)).map(|((word, _), _)| *word);
        let words = IndexSet::<usize>::from_iter(declared.iter().copied().chain(spoken_of));
        let literal = |word| Vec::from_iter(self.constants.get(word).map(|(_, literal)| *literal));
        let mut required = Vec::from_iter(words.iter().map(literal));
        let (expressions, mut rest) = (self.as_expressions(formulas, *holds), Vec::new());
        for conjunct in conjuncts(formulas, *holds) {
            match expressions.get(&conjunct).and_then(|(word, own)| Some((words.get_index_of(word)?, *own))) {
                Some((position, expression)) => required[position].extend(self.factors(expression)),
                None => rest.push(conjunct),
            }
        }
        *holds = form.and(&mut formulas.nodes, rest);

        let mut demands = Demands::default();
        let whole = if words.len() > 1 { vec![self.joined(required)] } else { required.concat() };
        demands.is_confined = whole.iter().any(|&expression| self.expressions.names_its_letters(expression));
        demands.tests.extend(whole.into_iter().map(|expression| Test { expression, counter: None }));
        let mentioned = HashSet::from_iter(formulas.support(&[*holds]).vars);
        let mut lengths = vec![None; words.len()];
        for ((word, observation), counter) in
            self.counters.clone().into_iter().filter(|(_, var)| mentioned.contains(var))
        {
            let position = words.get_index_of(&word).expect("the formula speaks of the word");
            demands.counters.push(counter);
            match observation {
                Observation::Length => lengths[position] = Some(counter),
                Observation::Count(label) => demands.automata.push(counting(label, counter)),
                Observation::Match(mut expression) => {
                    if words.len() > 1 {
                        let only = |other| Vec::from_iter((other == position).then_some(expression));
                        expression = self.joined((0..words.len()).map(only).collect());
                    }
                    demands.tests.push(Test { expression, counter: Some(counter) });
                }
            }
        }
        if lengths.iter().any(Option::is_some) {
            demands.automata.insert(0, measuring(&lengths));
        }
        demands
    }

    /// All words of the side's characters.
    pub fn any_word(&mut self) -> ExpressionId {
        let letter = self.expressions.letters(self.characters.clone().unwrap_or_else(Alphabet::characters));
        self.expressions.add(Expression::Repeat(letter, 0, None))
    }

    /// The literals below `root` that only say what one word matches, each with that word and its expression.
    fn as_expressions(&mut self, formulas: &Formulas, root: Lit) -> HashMap<Lit, (usize, ExpressionId)> {
        let observed = HashMap::from_iter(self.counters.iter().map(|(key, var)| (*var, key.clone())));
        let mut known = HashMap::<Lit, (usize, ExpressionId)>::default();
        for node in formulas.support(&[root]).nodes {
            let (word, holds, fails) = match &formulas.nodes[node] {
                // The counter of a match occurs only in the atom that it is at most 0.
                Node::AtMost(terms, _) => match terms.first().and_then(|(var, _)| observed.get(var)) {
                    Some(&(word, Observation::Match(own))) => (word, self.expressions.complement(own), own),
                    _ => continue,
                },
                Node::And(children) => {
                    let word = children.first().and_then(|child| known.get(child)).map(|(word, _)| *word);
                    let part = |lit: Lit| known.get(&lit).filter(|(own, _)| Some(*own) == word).map(|(_, part)| *part);
                    let all = |negated| children.iter().map(|child| part(child.negated_if(negated))).collect();
                    let parts: [Option<Vec<_>>; 2] = [all(false), all(true)];
                    let (Some(word), [Some(holding), Some(failing)]) = (word, parts) else { continue };
                    (word, self.expressions.intersection(&holding), self.expressions.union(&failing))
                }
            };
            known.extend([(node, (word, holds)), (!node, (word, fails))]);
        }
        known
    }

    /// Expressions whose intersection is `whole`. Each can then be left out of a proof.
    fn factors(&mut self, whole: ExpressionId) -> Vec<ExpressionId> {
        let (mut factors, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![whole]);
        while let Some(next) = pending.pop() {
            match self.expressions.get(next).clone() {
                _ if !seen.insert(next) => {}
                Expression::Intersection(parts) => pending.extend(parts.into_iter().rev()),
                _ => factors.push(next),
            }
        }
        factors
    }

    /// Words that match their `required` expressions, with separators between them.
    fn joined(&mut self, required: Vec<Vec<ExpressionId>>) -> ExpressionId {
        let (separator, mut pieces) = (self.expressions.word(&[Alphabet::SEPARATOR]), Vec::new());
        for mut parts in required {
            if !parts.iter().any(|&part| self.expressions.names_its_letters(part)) {
                parts.push(self.any_word());
            }
            pieces.extend([separator, self.expressions.intersection(&parts)]);
        }
        self.expressions.concat(&pieces[1..])
    }
}

fn conjuncts(formulas: &Formulas, root: Lit) -> Vec<Lit> {
    let (mut conjuncts, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![root]);
    while let Some(lit) = pending.pop() {
        match &formulas.nodes[lit] {
            _ if !seen.insert(lit) => {}
            Node::And(children) if !lit.is_negated() => pending.extend(children.iter().rev()),
            _ => conjuncts.push(lit),
        }
    }
    conjuncts
}

fn tally(state: usize, label: Label, counter: Option<Var>) -> Transition {
    let update = Vec::from_iter(counter.map(|counter| (counter, Int::ONE)));
    Transition { from: StateId::new(state), label, update, to: StateId::new(state) }
}

/// The automaton of one state that counts the letters of `label`.
fn counting(label: Label, counter: Var) -> Automaton {
    let others = label.complement(&Alphabet::Text).map(|others| tally(0, others, None));
    let transitions = [tally(0, label, Some(counter))].into_iter().chain(others).collect();
    let initial = StateId(0);
    Automaton { states: vec!["count".to_owned()], initial, transitions, accept: [(initial, Lit::TRUE)].into() }
}

/// The automaton that has a state for each word, and counts the letters of those that have a counter.
fn measuring(lengths: &[Option<Var>]) -> Automaton {
    let letters = if lengths.len() == 1 { Alphabet::Text.all() } else { Label(vec![(0, Alphabet::SEPARATOR - 1)]) };
    let (mut states, mut transitions) = (Vec::new(), Vec::new());
    for (word, &counter) in lengths.iter().enumerate() {
        states.push(if lengths.len() == 1 { "length".to_owned() } else { format!("word{}", word + 1) });
        transitions.push(tally(word, letters.clone(), counter));
        if word + 1 < lengths.len() {
            let to = StateId::new(word + 1);
            transitions.push(Transition { to, ..tally(word, Label::letter(Alphabet::SEPARATOR), None) });
        }
    }
    let accept = [(StateId::new(lengths.len() - 1), Lit::TRUE)].into();
    Automaton { states, initial: StateId(0), transitions, accept }
}
