//! One side as a reader understood it, before it meets the other side and the question.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use crate::model::ambiguity::Ambiguity;
use crate::model::automaton::{Alphabet, Automaton, Label, StateId, Transition};
use crate::model::formulas::{Formulas, Sort};
use crate::model::linear::{Terms, Var};
use crate::model::nodes::Lit;
use crate::read::builder::Formula;
use crate::read::words::Words;
use crate::read::words::roles::Role;
use crate::source::Source;
use crate::source::diagnostic::{Fault, Outcome, cite};

/// What a side is made of, which decides what it can be compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A `Formula` or a `Semilinear` set.
    Set,
    /// The assertions of an SMT-LIB script.
    Script,
    /// Automata over named letters.
    Language,
    /// A language with a `Regex`, or a script with strings.
    Text,
    Rational,
    Catra,
}

/// A side, and the file that it was read from.
pub(crate) type Side<'a> = (&'a Source, Draft);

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
    /// The letters that labels refer to, each with its first offset, unless they are character codes.
    pub letters: IndexMap<String, usize, RandomState>,
    pub words: Words,
    /// The words that a script declares.
    pub strings: Vec<usize>,
}

impl Draft {
    pub fn new(kind: Kind, at: usize, formulas: Formulas, declared: Vec<(Var, usize)>, holds: Formula) -> Draft {
        let (counters, groups, letters, words, strings) = Default::default();
        Draft { kind, at, formulas, declared, holds, counters, groups, letters, words, strings }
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
    pub at: usize,
    pub role: Role,
    states: IndexSet<String, RandomState>,
    pub transitions: Vec<Transition>,
    offsets: Vec<usize>,
    pub accept: Vec<(StateId, Formula)>,
}

impl Graph {
    /// A graph with its initial state, which is written at `at`.
    pub fn new(initial: &str, at: usize) -> Graph {
        Graph { at, states: IndexSet::from_iter([initial.to_owned()]), ..Graph::default() }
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

    /// The automaton, if it has no updates and its targets are constants.
    pub fn without_counters(&self) -> Option<Automaton> {
        let is_plain = self.transitions.iter().all(|transition| transition.update.is_empty())
            && self.accept.iter().all(|(_, target)| matches!(target.exact, Lit::TRUE | Lit::FALSE));
        let accepting = self.accept.iter().filter(|(_, target)| target.exact == Lit::TRUE);
        is_plain.then(|| Automaton {
            states: self.states.iter().cloned().collect(),
            initial: StateId(0),
            transitions: self.transitions.clone(),
            accept: accepting.map(|&(state, _)| (state, Lit::TRUE)).collect(),
        })
    }

    /// The automaton. If its complement over some alphabet is needed, it is refused unless it is unambiguous.
    pub fn finish(self, complement_over: Option<&Alphabet>) -> Outcome<Automaton> {
        let Graph { states, transitions, offsets, accept, at, .. } = self;
        let accept = accept.into_iter().map(|(state, target)| (state, target.lit)).collect();
        let automaton = Automaton { states: states.into_iter().collect(), initial: StateId(0), transitions, accept };
        let Some(alphabet) = complement_over else { return Ok(automaton) };
        let ambiguity = automaton.ambiguity().map_err(|limit| Fault::new(at, limit.to_string(), ""))?;
        let Some(Ambiguity { word, runs }) = ambiguity else { return Ok(automaton) };
        let word = match alphabet {
            _ if word.is_empty() => "the empty word".to_owned(),
            Alphabet::Named(names) => {
                cite(&Vec::from_iter(word.iter().map(|&letter| &*names[letter as usize])).join(" "))
            }
            _ => cite(&String::from_iter(word.into_iter().filter_map(char::from_u32))),
        };
        let [first, second] = runs.each_ref().map(|run| {
            let states = [automaton.initial].into_iter().chain(run.iter().map(|&step| automaton.transitions[step].to));
            cite(&Vec::from_iter(states.map(|state| &*automaton.states[state.index()])).join(" -> "))
        });
        let common = runs[0].iter().zip(&runs[1]).take_while(|(one, other)| one == other).count();
        let parting = runs.iter().filter_map(|run| run.get(common)).max().map_or(at, |&position| offsets[position]);
        let cause = format!("this automaton is ambiguous: {word} has the runs {first} and {second}, which part here");
        let help = "`regular` and `Complement` need at most one run on each word to a state in `accept`, whatever the \
                    counters are: without that, they are undecidable";
        Err(Fault::new(parting, cause, help))
    }
}
