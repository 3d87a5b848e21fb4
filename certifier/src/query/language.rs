//! The languages of a problem, and the operations that leave automata out or multiply them.

use std::collections::BTreeMap;

use foldhash::HashSet;
use sepcert_formats::model::automaton::{Alphabet, Automaton, Label, Language, StateId, Transition};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::collect;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Problem, Question};

use crate::flaw::{Cause, Flaw, ensure, exists};
use crate::limits::{ENTRY, terms_size};
use crate::query::product::{Meters, Product};

/// The one or two languages that a question is about. Each has at least one group.
#[derive(Clone)]
pub struct Automata {
    /// The problem's table, perhaps with more nodes.
    pub formulas: Formulas,
    pub alphabet: Alphabet,
    pub languages: Vec<Language>,
    /// Whether there is one language, and a second side that negates its targets and its constraint.
    pub negated: bool,
}

impl Automata {
    /// The languages of a well-formed problem.
    pub fn new(question: Question, problem: &Problem) -> Result<Automata, Flaw> {
        let Subject::Languages(alphabet, languages) = &problem.subject else { return Err(Cause::Kind.into()) };
        let mut languages = languages.clone();
        for language in languages.iter_mut().filter(|language| language.groups.is_empty()) {
            language.groups.push(vec![universal(Label::default())]);
        }
        let (formulas, negated) = (Formulas::clone(&problem.formulas), question == Question::Regular);
        Ok(Automata { formulas, alphabet: alphabet.clone(), languages, negated })
    }

    /// For each side, the position of its language and whether it negates that.
    pub fn sides(&self) -> Vec<(usize, bool)> {
        let plain = (0..self.languages.len()).map(|language| (language, false));
        plain.chain(self.negated.then_some((0, true))).collect()
    }

    /// The number of groups, if the languages agree on it.
    pub fn group_count(&self) -> Option<usize> {
        let count = self.languages[0].groups.len();
        self.languages.iter().all(|language| language.groups.len() == count).then_some(count)
    }

    /// The automata that read one part of the word, each with the position of its language.
    pub fn group(&self, group: usize) -> Vec<(usize, &Automaton)> {
        let mut members = Vec::new();
        for (position, language) in self.languages.iter().enumerate() {
            members.extend(language.groups.get(group).into_iter().flatten().map(|automaton| (position, automaton)));
        }
        members
    }

    /// Larger languages: in each group, the `omitted` automata accept everything, and nothing
    /// constrains the counters that they updated.
    pub fn without(mut self, omitted: &[Vec<usize>]) -> Result<Automata, Flaw> {
        let everything = universal(self.alphabet.all_but_joint());
        let mut freed = vec![HashSet::default(); self.languages.len()];
        for (group, members) in omitted.iter().enumerate() {
            let size_in = |language: &Language| language.groups.get(group).map_or(0, Vec::len);
            let (first, size) = (size_in(&self.languages[0]), self.languages.iter().map(size_in).sum());
            for &member in members {
                // A larger language has a smaller complement.
                ensure!(!self.negated, Cause::LeftOut);
                exists("automaton", member, size)?;
                let (language, position) = if member < first { (0, member) } else { (1, member - first) };
                let automaton = &mut self.languages[language].groups[group][position];
                let updates = automaton.transitions.iter().flat_map(|transition| &transition.update);
                freed[language].extend(updates.map(|(counter, _)| *counter));
                *automaton = everything.clone();
            }
        }
        for (language, freed) in self.languages.iter_mut().zip(freed) {
            language.counters.retain(|counter| !freed.contains(counter));
        }
        Ok(self)
    }

    /// The same sides, each as a language of one automaton.
    pub fn flattened(mut self) -> Result<Automata, Flaw> {
        let meters = &mut Meters::default();
        for language in &mut self.languages {
            let automaton = flatten(language, &mut self.formulas.nodes, meters)?;
            *language = Language::of(std::mem::take(&mut language.counters), automaton);
        }
        if std::mem::take(&mut self.negated) {
            let Language { counters, groups, .. } = &self.languages[0];
            self.languages.push(Language::of(counters.clone(), complement(&groups[0][0], &self.alphabet)));
        }
        Ok(self)
    }

    /// The words of one flattened language that `other`, which has no updates, accepts too.
    pub(crate) fn restrict(&self, language: usize, other: &Automaton) -> Result<Automata, Flaw> {
        let (Language { counters, groups, .. }, mut formulas) = (&self.languages[language], self.formulas.clone());
        let automaton = intersect(&groups[0][0], other, &mut formulas.nodes, &mut Meters::default())?;
        let languages = vec![Language::of(counters.clone(), automaton)];
        Ok(Automata { formulas, alphabet: self.alphabet.clone(), languages, negated: false })
    }
}

/// The automaton of one state that accepts all words over `label`.
pub fn universal(label: Label) -> Automaton {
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
    let mut parts = Vec::new();
    for group in &language.groups {
        parts.extend(intersect_all(group.iter(), nodes, meters)?);
    }
    let mut whole = parts.into_iter().reduce(join).expect("a language has a group, and no group is empty");
    for target in whole.accept.values_mut() {
        *target = nodes.and(vec![*target, language.constraint]);
    }
    Ok(whole)
}

/// The intersection of `automata` from left to right, if there are any.
pub(crate) fn intersect_all<'a>(
    mut automata: impl Iterator<Item = &'a Automaton>,
    nodes: &mut Nodes,
    meters: &mut Meters,
) -> Result<Option<Automaton>, Flaw> {
    let Some(first) = automata.next() else { return Ok(None) };
    automata.try_fold(first.clone(), |all, next| intersect(&all, next, nodes, meters)).map(Some)
}

/// Runs both automata on one word, adds their updates and requires both targets. Its transitions
/// are the edges of their product, in order.
pub fn intersect(
    left: &Automaton,
    right: &Automaton,
    nodes: &mut Nodes,
    meters: &mut Meters,
) -> Result<Automaton, Flaw> {
    let Product { states: pairs, edges } = Product::new([left, right], meters)?;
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
