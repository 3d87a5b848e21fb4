//! The languages of a problem as single automata, and the operations that make them so.

use std::collections::BTreeMap;

use sepcert_formats::model::automaton::{Alphabet, Automaton, Label, Language, StateId, Transition};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Var, collect};
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Problem, Question};

use crate::flaw::{Cause, Flaw};
use crate::limits::{ENTRY, terms_size};
use crate::query::product::{Meters, Product};

/// The one or two automata that a question is about.
#[derive(Clone)]
pub struct Automata {
    /// The problem's table, with more nodes.
    pub formulas: Formulas,
    pub alphabet: Alphabet,
    pub sides: Vec<CounterAutomaton>,
}

#[derive(Clone)]
pub struct CounterAutomaton {
    pub counters: Vec<Var>,
    pub automaton: Automaton,
}

impl Automata {
    /// One automaton per language and, for regularity, that of the complement.
    pub fn new(question: Question, problem: &Problem) -> Result<Automata, Flaw> {
        let Subject::Languages(alphabet, languages) = &problem.subject else { return Err(Cause::Kind.into()) };
        let mut formulas = Formulas::clone(&problem.formulas);
        let (mut sides, mut meters) = (Vec::new(), Meters::default());
        for language in languages {
            let automaton = flatten(language, &mut formulas.nodes, &mut meters)?;
            sides.push(CounterAutomaton { counters: language.counters.clone(), automaton });
        }
        if question == Question::Regular {
            let automaton = complement(&sides[0].automaton, alphabet);
            sides.push(CounterAutomaton { counters: sides[0].counters.clone(), automaton });
        }
        Ok(Automata { formulas, alphabet: alphabet.clone(), sides })
    }

    /// The words of one side that `other`, which has no updates, accepts too.
    pub fn restrict(&self, side: usize, other: &Automaton) -> Result<Automata, Flaw> {
        let CounterAutomaton { counters, automaton } = &self.sides[side];
        let mut formulas = self.formulas.clone();
        let automaton = intersect(automaton, other, &mut formulas.nodes, &mut Meters::default())?;
        let sides = vec![CounterAutomaton { counters: counters.clone(), automaton }];
        Ok(Automata { formulas, alphabet: self.alphabet.clone(), sides })
    }
}

/// The automaton of one state that accepts the words over `label`.
pub fn star(label: Label) -> Automaton {
    let state = StateId(0);
    let looping = (!label.is_silent()).then_some(Transition { from: state, label, update: Vec::new(), to: state });
    let accept = BTreeMap::from([(state, Lit::TRUE)]);
    Automaton { states: vec![String::new()], initial: state, transitions: Vec::from_iter(looping), accept }
}

/// The complement of a deterministic automaton with quantifier-free targets. A last state takes
/// the words that leave the given one.
pub fn complement(automaton: &Automaton, alphabet: &Alphabet) -> Automaton {
    let mut complement = automaton.clone();
    let outside = StateId::new(automaton.states.len());
    complement.states.push("outside".to_owned());
    for (state, leaving) in complement.outgoing().into_iter().enumerate() {
        let from = StateId::new(state);
        let read = leaving.iter().flat_map(|&position| automaton.transitions[position].label.0.clone());
        if let Some(label) = Label::union(read.collect()).complement(alphabet) {
            complement.transitions.push(Transition { from, label, update: Vec::new(), to: outside });
        }
        complement.accept.insert(from, !automaton.target(from));
    }
    complement
}

fn flatten(language: &Language, nodes: &mut Nodes, meters: &mut Meters) -> Result<Automaton, Flaw> {
    let mut whole = None;
    for group in &language.groups {
        let part = group[1..].iter().try_fold(group[0].clone(), |all, next| intersect(&all, next, nodes, meters))?;
        whole = Some(match whole {
            None => part,
            Some(before) => join(before, part),
        });
    }
    let mut whole = whole.unwrap_or_else(|| star(Label::default()));
    for target in whole.accept.values_mut() {
        *target = nodes.and(vec![*target, language.constraint]);
    }
    Ok(whole)
}

/// Runs both automata on one word, adds their updates and requires both targets.
fn intersect(left: &Automaton, right: &Automaton, nodes: &mut Nodes, meters: &mut Meters) -> Result<Automaton, Flaw> {
    let Product { states: pairs, edges } = Product::within([left, right], meters)?;
    let (mut states, mut accept, mut transitions) = (Vec::new(), BTreeMap::new(), Vec::new());
    for (state, [p, q]) in pairs.into_iter().enumerate() {
        states.push(format!("{:.200},{:.200}", left.states[p.index()], right.states[q.index()]));
        meters.size.spend(ENTRY + states[state].len() as u64 / 32)?;
        let target = nodes.and(vec![left.target(p), right.target(q)]);
        if target != Lit::FALSE {
            accept.insert(StateId::new(state), target);
        }
    }
    for edge in edges {
        let taken = [left, right].into_iter().zip(edge.transitions);
        let updates = taken.filter_map(|(factor, position)| Some(&factor.transitions[position?].update));
        let update = collect(updates.flatten().cloned().collect());
        meters.size.spend(terms_size(&update))?;
        transitions.push(Transition { from: edge.from, label: edge.label, update, to: edge.to });
    }
    Ok(Automaton { states, initial: StateId(0), transitions, accept })
}

/// A word of `first`, whose targets are all `true`, then the joint, then a word of `second`.
fn join(mut first: Automaton, second: Automaton) -> Automaton {
    let offset = first.states.len();
    let shifted = |state: StateId| StateId::new(offset + state.index());
    let (label, to) = (Label::letter(Alphabet::JOINT), shifted(second.initial));
    for &from in first.accept.keys() {
        first.transitions.push(Transition { from, label: label.clone(), update: Vec::new(), to });
    }
    for transition in second.transitions {
        first.transitions.push(Transition { from: shifted(transition.from), to: shifted(transition.to), ..transition });
    }
    first.states.extend(second.states);
    first.accept = second.accept.into_iter().map(|(state, target)| (shifted(state), target)).collect();
    first
}
