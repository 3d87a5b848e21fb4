//! One side as a reader understood it, before it meets the other side and the question.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::model::automaton::{Automaton, Label, Nondeterminism, StateId, Transition};
use crate::model::formulas::{Formulas, Sort};
use crate::model::linear::{Terms, Var};
use crate::read::builder::Formula;
use crate::source::diagnostic::{Fault, Outcome, cite, line_of};

/// What a side is made of, which decides what it can be compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A `Formula` or a `Semilinear` set.
    Set,
    /// The assertions of an SMT-LIB script.
    Script,
    /// A `Parikh` automaton, a `Vass`, or an `Intersection` of them.
    Language,
    Rational,
    Catra,
}

/// A side with a table of its own, as a [`Builder`](crate::read::builder::Builder) leaves it.
pub(crate) struct Draft {
    pub kind: Kind,
    pub at: usize,
    pub formulas: Formulas,
    /// The variables, constants or counters in order, each with its offset.
    pub declared: Vec<(Var, usize)>,
    /// The formula of a set, or the constraint of a language.
    pub holds: Formula,
    pub counters: Vec<Var>,
    pub groups: Vec<Vec<Graph>>,
    /// The letters that labels refer to, unless they are character codes.
    pub letters: Vec<String>,
}

impl Draft {
    pub fn new(kind: Kind, at: usize, formulas: Formulas, declared: Vec<(Var, usize)>, holds: Formula) -> Draft {
        let (counters, groups, letters) = (Vec::new(), Vec::new(), Vec::new());
        Draft { kind, at, formulas, declared, holds, counters, groups, letters }
    }

    /// The formula, or the constraint and the targets.
    pub fn roots(&mut self) -> impl Iterator<Item = &mut Formula> {
        let targets = self.groups.iter_mut().flatten().flat_map(|graph| &mut graph.accept).map(|(_, target)| target);
        targets.chain([&mut self.holds])
    }

    /// The name and sort of a declared variable.
    pub fn declaration(&self, var: Var) -> (&str, Sort) {
        self.formulas.variables[var].declaration().expect("a declared variable has a name")
    }
}

/// An automaton with the offsets of its parts. States are numbered as they are first named.
#[derive(Default)]
pub(crate) struct Graph {
    /// Empty if the format has no names for automata.
    pub name: String,
    states: IndexSet<String, RandomState>,
    pub transitions: Vec<Transition>,
    offsets: Vec<usize>,
    pub accept: Vec<(StateId, Formula)>,
}

impl Graph {
    /// A graph with its initial state.
    pub fn new(initial: &str) -> Graph {
        Graph { states: IndexSet::from_iter([initial.to_owned()]), ..Graph::default() }
    }

    fn state(&mut self, name: &str) -> StateId {
        StateId::new(self.states.get_index_of(name).unwrap_or_else(|| self.states.insert_full(name.into()).0))
    }

    pub fn connect(&mut self, from: &str, label: Label, update: Terms, to: &str, at: usize) {
        let (from, to) = (self.state(from), self.state(to));
        self.transitions.push(Transition { from, label, update, to });
        self.offsets.push(at);
    }

    /// Warns if there are transitions, but none has the initial state, which is named at `at`.
    pub fn question_initial(&self, at: usize, warnings: &mut Vec<Fault>) {
        let has_initial = |transition: &Transition| [transition.from, transition.to].contains(&StateId(0));
        if !self.transitions.is_empty() && !self.transitions.iter().any(has_initial) {
            let cause = format!("the initial state {} is on no transition", cite(&self.states[0]));
            warnings.push(Fault::new(at, cause, "no run leaves it: is the name misspelt?"));
        }
    }

    /// The transitions that lie on some path from the initial state to an accepting one.
    pub fn live_transitions(&self) -> impl Iterator<Item = &Transition> {
        let reached = |mut open: Vec<StateId>, ends: fn(&Transition) -> [StateId; 2]| {
            let (mut next, mut seen) = (vec![Vec::new(); self.states.len()], vec![false; self.states.len()]);
            self.transitions.iter().map(ends).for_each(|[from, to]| next[from.index()].push(to));
            while let Some(state) = open.pop() {
                seen[state.index()] = true;
                open.append(&mut next[state.index()]);
            }
            seen
        };
        let forwards = reached(vec![StateId(0)], |step| [step.from, step.to]);
        let backwards = reached(self.accept.iter().map(|(state, _)| *state).collect(), |step| [step.to, step.from]);
        self.transitions.iter().filter(move |step| forwards[step.from.index()] && backwards[step.to.index()])
    }

    /// Gives a state its target, once all transitions are there.
    pub fn accept(&mut self, name: &str, target: Formula, at: usize, warnings: &mut Vec<Fault>) {
        if !self.states.contains(name) {
            let cause = format!("the accepting state {} appears nowhere else", cite(name));
            warnings.push(Fault::new(at, cause, "no run ends there: is the name misspelt?"));
        }
        let state = self.state(name);
        self.accept.push((state, target));
    }

    /// The automaton, which is refused if it must be `deterministic` and is not. `text` is the source.
    pub fn finish(self, deterministic: bool, text: &str) -> Outcome<Automaton> {
        let Graph { states, transitions, offsets, accept, .. } = self;
        let (states, accept) =
            (states.into_iter().collect(), accept.into_iter().map(|(state, target)| (state, target.lit)).collect());
        let automaton = Automaton { states, initial: StateId(0), transitions, accept };
        let describe = |position: usize| {
            let Transition { from, to, .. } = &automaton.transitions[position];
            let (from, to) = (cite(&automaton.states[from.index()]), cite(&automaton.states[to.index()]));
            let line = line_of(text, offsets[position]);
            format!("transition {} (from {from} to {to}, line {line})", position + 1)
        };
        let (position, cause) = match deterministic.then(|| automaton.nondeterminism()).flatten() {
            None => return Ok(automaton),
            Some(Nondeterminism::Silent(only)) => (only, format!("{} is silent", describe(only))),
            Some(Nondeterminism::Clash(a, b)) => {
                (a.max(b), format!("{} and {} read the same letter", describe(a.min(b)), describe(a.max(b))))
            }
        };
        let help = "`regular` needs a deterministic automaton: without that, regularity is undecidable";
        Err(Fault::new(offsets[position], cause, help))
    }
}
