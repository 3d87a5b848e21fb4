//! The sides to be separated, and the way from the transitions of a DFA to its targets and its proofs.

use std::cell::RefCell;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use sepcert_check::collision::Query;
use sepcert_check::graph::Graph;
use sepcert_check::language::Automata;
use sepcert_check::sides::Sides;
use sepcert_check::{dfa_violations, induction as checker};
use sepcert_formats::model::answer::{Explicit, Separator, Shape};
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Terms, Var, collect};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Int, Problem, Question};

use super::cells::holds_at;
use super::demands::Example;
use super::dfa::{Dfa, Letters, Symbol, Transitions};
use super::flattened::{CounterAutomaton, Flattened};
use super::gauges::{Precision, Tests};
use super::induction;
use super::minimization::minimized;
use super::nfa::Nfa;
use crate::explicit::formula::{between, class_formula};
use crate::limits::{Budget, Error, check_size, too_large, unless_limited};
use crate::queries::oracle::refute;
use crate::queries::substitution::extract;
use crate::sets::{Decision, decide};

/// The most moves of a run that is written out as a counterexample.
const MOST_MOVES: usize = 20_000;

pub struct Task<'a> {
    pub question: Question,
    problem: &'a Problem,
    /// All automata, and the sides as they are without some of those.
    pub automata: &'a Automata,
    pub flattened: Flattened,
    pub letters: Letters,
    /// What is observed of a vector, and the table of its classes.
    pub separator: Separator,
    classes: RefCell<Formulas>,
    /// For each side.
    pub tests: Vec<Tests>,
}

impl<'a> Task<'a> {
    pub fn new(
        question: Question,
        problem: &'a Problem,
        automata: &'a Automata,
        omitted: Vec<Vec<usize>>,
        separator: &Separator,
        budget: &Budget,
    ) -> Result<Task<'a>, Error> {
        let letters = Letters::new(&automata.clone().without(&omitted)?);
        let flattened = Flattened::new(automata.clone(), omitted)?;
        let mut separator = separator.clone();
        // The counts of edges come after the problem's variables.
        separator.retain(|var, _| var.index() < automata.formulas.variables.count());
        let tests = flattened.sides.iter().map(|side| Tests::of(side, &flattened.formulas, &separator, budget));
        let tests = tests.collect::<Result<_, _>>()?;
        let classes = RefCell::new(flattened.formulas.clone());
        Ok(Task { question, problem, automata, flattened, letters, separator, classes, tests })
    }

    /// The formula of the vectors that are alike to that of `counters`.
    pub fn class(&self, counters: &Terms) -> Lit {
        if self.separator.is_empty() {
            return Lit::TRUE;
        }
        class_formula(&mut self.classes.borrow_mut(), &counters.iter().cloned().collect(), &self.separator)
    }

    /// For each side, the automaton of the runs that stay among the configurations nearest to the first, which have
    /// about `limit` moves.
    pub fn short_runs(&self, limit: usize) -> Vec<Nfa> {
        self.flattened.sides.iter().map(|side| self.unfolded(side, limit)).collect()
    }

    fn unfolded(&self, side: &CounterAutomaton, limit: usize) -> Nfa {
        let automaton = &side.automaton;
        let outgoing = automaton.outgoing();
        let mut known = IndexSet::<_, FxBuildHasher>::from_iter([(automaton.initial, Terms::new())]);
        let mut moves = Vec::new();
        let mut size = 0;
        while let Some((state, counters)) = known.get_index(moves.len()).filter(|_| size < limit).cloned() {
            let next = |&position: &usize| {
                let transition = &automaton.transitions[position];
                (position, known.insert_full((transition.to, collect([&counters[..], &transition.update].concat()))).0)
            };
            moves.push(outgoing[state.index()].iter().map(next).collect());
            size += 1 + outgoing[state.index()].len();
        }
        moves.resize(known.len(), Vec::new());
        let class = |(state, counters): &(_, Terms)| {
            holds_at(&self.flattened.formulas, automaton.target(*state), counters).then(|| self.class(counters))
        };
        Nfa::new(moves, known.iter().map(class).collect(), automaton, &self.letters)
    }

    /// The smallest DFA that gives each word the target of its state under `next`, given the classes of each side
    /// that end there.
    pub fn with_targets(&self, next: &Transitions, ends: Vec<[Vec<Lit>; 2]>, budget: &Budget) -> Result<Dfa, Error> {
        let mut table = self.classes.borrow().clone();
        let mut known = FxHashMap::default();
        let mut targets = Vec::new();
        for classes in ends {
            let sets = classes.map(|classes| table.nodes.or(classes));
            let target = match (sets, known.get(&sets)) {
                ([Lit::FALSE, _], _) => Lit::FALSE,
                ([_, Lit::FALSE], _) => Lit::TRUE,
                (_, Some(&target)) => target,
                (_, None) => between(&mut table, sets, &self.separator, budget)?,
            };
            known.insert(sets, target);
            targets.push(target);
        }
        let (next, originals) = minimized(next, &targets);
        let (formulas, targets) = extract(&table, &Vec::from_iter(originals.into_iter().map(|state| targets[state])));
        Ok(Dfa { next, targets, formulas })
    }

    /// `dfa` with its proofs, or a word on which it is wrong. A side is proved by induction if `precision` allows that,
    /// and else on the counts of its transitions.
    pub fn prove(
        &self,
        dfa: &Dfa,
        precision: Option<&Precision>,
        budget: &Budget,
    ) -> Result<Result<Explicit, Example>, Error> {
        let automaton = dfa.automaton(&self.letters);
        let omitted = self.flattened.omitted.clone();
        let products = dfa_violations(&dfa.formulas, &automaton, &omitted, self.question, self.problem)?;
        let mut explicit = Explicit { omitted, ..Explicit::unproved(dfa.formulas.clone(), Shape::Dfa(automaton)) };
        for (side, automata) in products.into_iter().enumerate() {
            let product = CounterAutomaton::of(automata.languages[0].clone());
            budget.spend(200 * product.automaton.transitions.len() as u64)?;
            let find = |precision| induction::find(&product, &automata.formulas, &self.tests[side], precision, budget);
            let found = unless_limited(precision.map_or(Ok(None), find))?.flatten();
            budget.check()?;
            explicit.proofs.push(match &found {
                Some(induction) => refute(&checker::claim_alone(induction, automata)?, budget)?,
                None => {
                    let claim = Sides::of_automata(automata, None)?;
                    check_size(&claim)?;
                    let query = Query::unobserved(&claim)?;
                    match decide(&query, budget)? {
                        Decision::Separable(_, proof) => proof,
                        Decision::Inseparable(point) => {
                            let value = |var| point.origin[query.copies[0][&var].index()].clone();
                            let word = self.word(claim.graph.as_ref().expect("the sides are automata"), value)?;
                            let class = self.class(&product.counters.iter().map(|&var| (var, value(var))).collect());
                            return Ok(Err(Example { side, word, class }));
                        }
                    }
                }
            });
            explicit.inductions.push(found);
        }
        if explicit.inductions.iter().all(Option::is_none) {
            explicit.inductions.clear();
        }
        Ok(Ok(explicit))
    }

    /// The word of a path from the start that takes each edge as often as its `count` says.
    fn word(&self, graph: &Graph, count: impl Fn(Var) -> Int) -> Result<Vec<Symbol>, Error> {
        let mut unused = vec![Vec::new(); graph.state_count()];
        let mut left = MOST_MOVES;
        for (edge, to) in graph.arcs().filter_map(|arc| Some((arc, arc.to?))) {
            let times =
                count(edge.count).word().and_then(|times| usize::try_from(times).ok()).filter(|&times| times <= left);
            let times = times.ok_or_else(|| {
                too_large(format!("a DFA would have to be learned from a word of more than {MOST_MOVES} letters"))
            })?;
            left -= times;
            unused[edge.from.index()].extend(std::iter::repeat_n((edge, to), times));
        }
        // Hierholzer's walk: an edge is final once all that leave its end are used.
        let mut state = StateId(0);
        let mut walk = Vec::new();
        let mut word = Vec::new();
        loop {
            if let Some((edge, to)) = unused[state.index()].pop() {
                walk.push(edge);
                state = to;
            } else if let Some(edge) = walk.pop() {
                word.extend(self.letters.symbols(&edge.label).first());
                state = edge.from;
            } else {
                word.reverse();
                return Ok(word);
            }
        }
    }
}
