//! The graphs of a result, with the part that each transition plays in the evidence.

use sepcert_check::Flaw;
use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Certificate, CycleWord, Explicit, Shape};
use sepcert_formats::model::automaton::{Alphabet, Automaton, StateId};
use sepcert_formats::model::clauses::Clauses;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::write;
use sepcert_formats::write::statement::{label_name, update_name};
use sepcert_formats::{Answer, Question};

use crate::report::automata;
use crate::report::wording::side_names;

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
    let mut graphs = Vec::new();
    if let Some(Explicit { formulas, shape: Shape::Dfa(dfa), .. }) = &answer.explicit {
        let mut graph = drawn("the DFA".to_owned(), dfa, alphabet, formulas);
        // Reports call its states by their numbers.
        graph.vertices.iter_mut().enumerate().for_each(|(state, vertex)| vertex.name = state.to_string());
        graphs.push(graph);
    }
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

fn drawn(title: String, automaton: &Automaton, alphabet: &Alphabet, formulas: &Formulas) -> Graph {
    let vertex = |(state, name): (usize, &String)| {
        let target = match automaton.target(StateId::new(state)) {
            Lit::FALSE => None,
            Lit::TRUE => Some(String::new()),
            target => Some(write::infix(formulas, target)),
        };
        Vertex { name: name.clone(), target }
    };
    let arrows = automaton.transitions.iter().map(|step| {
        let (letters, update) = (label_name(&step.label, alphabet), update_name(&step.update, formulas));
        Arrow { from: step.from.index(), to: step.to.index(), letters, update, role: Role::Plain }
    });
    let vertices = automaton.states.iter().enumerate().map(vertex).collect();
    Graph { title, vertices, initial: Some(automaton.initial.index()), arrows: arrows.collect() }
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
