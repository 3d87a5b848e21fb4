//! The graphs of a result, with the part that each transition plays in the evidence.

use std::collections::HashMap;

use sepcert_check::Flaw;
use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Certificate, CycleWord};
use sepcert_formats::model::automaton::{Alphabet, Automaton, Label, StateId};
use sepcert_formats::model::clauses::Clauses;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::write;
use sepcert_formats::write::statement::update_name;
use sepcert_formats::{Answer, Question};

use crate::report::dfa::ExplicitDfa;
use crate::report::wording::{LONGEST_LINE, shortened, side_names};
use crate::report::{automata, letters};

pub struct Graph {
    pub title: String,
    pub vertices: Vec<Vertex>,
    pub initial: Option<usize>,
    pub arrows: Vec<Arrow>,
}

pub struct Vertex {
    pub name: String,
    /// What must hold to accept here: empty if nothing, and `None` if it rejects.
    pub target: Option<String>,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub letters: String,
    /// Empty if no counter changes.
    pub update: String,
    pub role: Role,
}

impl Arrow {
    pub fn label(&self) -> String {
        if self.update.is_empty() { self.letters.clone() } else { format!("{} / {}", self.letters, self.update) }
    }
}

/// An arrow that has two roles shows the later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Plain,
    /// Taken a fixed number of times.
    Skeleton,
    Pumped,
}

/// The separating DFA if there is one, then the automata. For sets, the tree of the sides, and for
/// Horn clauses the predicates that they lead between.
pub fn of(answer: &Answer) -> Result<Vec<Graph>, Flaw> {
    if let Subject::Sets(sets) = &answer.problem.subject {
        return Ok(vec![tree(sets)]);
    }
    if let Subject::Clauses(system) = &answer.problem.subject {
        return Ok(vec![dependencies(system)]);
    }
    let automata = automata::of(answer)?;
    let Automata { formulas, alphabet, .. } = &automata;
    let mut graphs = Vec::from_iter(ExplicitDfa::of(answer).as_ref().map(separating));
    let (are_several, sides) = (automata::are_several(&automata), side_names(answer));
    for (group, titles) in automata::titles(&automata).into_iter().enumerate() {
        for (member, (title, (side, automaton))) in titles.into_iter().zip(automata.group(group)).enumerate() {
            // The complement of a deterministic automaton has the same graph.
            if answer.question == Question::Regular && side > 0 {
                continue;
            }
            let mut graph = drawn(if are_several { title } else { sides[side].clone() }, automaton, alphabet, formulas);
            if let Certificate::CycleWord(word) = &answer.certificate {
                mark(&mut graph.arrows, word, group, member);
            }
            graphs.push(graph);
        }
    }
    Ok(graphs)
}

fn tree(sets: &[Set]) -> Graph {
    let arrow = |(from, set): (usize, &Set)| {
        Some(Arrow { from, to: set.parent?, letters: String::new(), update: String::new(), role: Role::Plain })
    };
    Graph {
        title: "the sides".to_owned(),
        vertices: sets.iter().map(|set| Vertex { name: set.name.clone(), target: None }).collect(),
        initial: None,
        arrows: sets.iter().enumerate().filter_map(arrow).collect(),
    }
}

/// An arrow for each application in the body of a clause, to its head. The last two vertices are `true` and `false`.
fn dependencies(system: &Clauses) -> Graph {
    let start = system.predicates.len();
    let names = system.predicates.iter().map(|predicate| predicate.name.as_str()).chain(["true", "false"]);
    let mut arrows = Vec::new();
    for (number, clause) in (1..).zip(&system.clauses) {
        let to = clause.head.as_ref().map_or(start + 1, |head| head.predicate);
        let sources =
            clause.body.iter().map(|premise| premise.predicate).chain(clause.body.is_empty().then_some(start));
        arrows.extend(sources.map(|from| Arrow {
            from,
            to,
            letters: format!("{number}"),
            update: String::new(),
            role: Role::Plain,
        }));
    }
    let vertices = names.map(|name| Vertex { name: name.to_owned(), target: None }).collect();
    Graph { title: "the clauses".to_owned(), vertices, initial: Some(start), arrows }
}

/// Reports call the states of a DFA by their numbers.
pub fn separating(explicit: &ExplicitDfa) -> Graph {
    let arrows = explicit.arrows();
    let mut label = labeller(explicit.alphabet);
    let arrows = arrows.iter().map(|arrow| Arrow {
        from: arrow.from,
        to: arrow.to,
        letters: label(&arrow.label),
        update: String::new(),
        role: Role::Plain,
    });
    let names = (0..explicit.dfa.states.len()).map(|state| state.to_string());
    Graph {
        title: "the DFA".to_owned(),
        vertices: vertices(names, explicit.dfa, explicit.formulas),
        initial: Some(explicit.dfa.initial.index()),
        arrows: arrows.collect(),
    }
}

fn drawn(title: String, automaton: &Automaton, alphabet: &Alphabet, formulas: &Formulas) -> Graph {
    let mut label = labeller(alphabet);
    let arrows = automaton.transitions.iter().map(|step| Arrow {
        from: step.from.index(),
        to: step.to.index(),
        letters: label(&step.label),
        update: update_name(&step.update, formulas),
        role: Role::Plain,
    });
    let vertices = vertices(automaton.states.iter().cloned(), automaton, formulas);
    Graph { title, vertices, initial: Some(automaton.initial.index()), arrows: arrows.collect() }
}

/// Writes each label once. One such as `\w` has hundreds of ranges, and may stand on thousands of arrows.
fn labeller<'a>(alphabet: &Alphabet) -> impl FnMut(&'a Label) -> String {
    let mut known = HashMap::new();
    move |label| known.entry(label).or_insert_with(|| shortened(&letters::label(label, alphabet), LONGEST_LINE)).clone()
}

fn vertices(names: impl Iterator<Item = String>, automaton: &Automaton, formulas: &Formulas) -> Vec<Vertex> {
    let vertex = |(state, name)| {
        let target = match automaton.target(StateId::new(state)) {
            Lit::FALSE => None,
            Lit::TRUE => Some(String::new()),
            target => Some(write::infix(formulas, target)),
        };
        Vertex { name, target }
    };
    names.enumerate().map(vertex).collect()
}

fn mark(arrows: &mut [Arrow], word: &CycleWord, group: usize, member: usize) {
    let repeated = word.cycles.iter().filter(|cycle| cycle.exponent.is_positive()).flat_map(|cycle| &cycle.moves);
    let fixed = word.skeleton.iter().chain(repeated).map(|&step| (step, Role::Skeleton));
    for (step, role) in fixed.chain(word.bi_cancelable.iter().map(|&step| (step, Role::Pumped))) {
        if let Some(transition) = word.moves[step].transition(group, member) {
            arrows[transition].role = role;
        }
    }
}
