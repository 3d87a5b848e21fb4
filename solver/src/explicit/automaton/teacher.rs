//! Examines a DFA: it must accept all of the first side and nothing of the second.

use sepcert_check::collision::Query;
use sepcert_check::explicit_claims;
use sepcert_check::graph::Graph;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Explicit, Shape, Vector};
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Problem, Question};

use super::configurations::Configurations;
use super::dfa::{Dfa, Letters, Symbol};
use super::flattened::Flattened;
use crate::limits::{Budget, Error, check_size, too_large};
use crate::sets::{Decision, decide};

/// The most moves of a run that is written out as a counterexample.
const MAX_MOVES: usize = 20_000;
/// How far the sides are unfolded at first, and after each counterexample that this failed to find.
const UNFOLDINGS: [usize; 4] = [5_000, 25_000, 100_000, 400_000];

/// A member of a side.
pub struct Example {
    pub side: usize,
    pub word: Vec<Symbol>,
    pub vector: Vector,
}

pub enum Reply {
    Right(Box<Explicit>),
    /// At least one example on which the DFA is wrong.
    Wrong(Vec<Example>),
}

pub struct Teacher<'a> {
    question: Question,
    problem: &'a Problem,
    pub automata: &'a Flattened,
    pub letters: Letters,
    pub budget: &'a Budget,
    short_runs: Vec<Configurations>,
    unfoldings: std::slice::Iter<'static, usize>,
    /// The side whose claim failed last, and so is likely to fail again.
    suspect: usize,
}

impl<'a> Teacher<'a> {
    /// `automata` are those of the question.
    pub fn new(question: Question, problem: &'a Problem, automata: &'a Flattened, budget: &'a Budget) -> Teacher<'a> {
        let (letters, short_runs, unfoldings) = (Letters::new(automata), Vec::new(), UNFOLDINGS.iter());
        let mut teacher = Teacher { question, problem, automata, letters, budget, short_runs, unfoldings, suspect: 0 };
        teacher.unfold_further();
        teacher
    }

    fn unfold_further(&mut self) {
        if let Some(&limit) = self.unfoldings.next() {
            let unfold = |side| Configurations::new(side, &self.automata.formulas, &self.letters, limit);
            self.short_runs = self.automata.sides.iter().map(unfold).collect();
        }
    }

    pub fn examine(&mut self, dfa: &Dfa) -> Result<Reply, Error> {
        self.budget.count_round();
        let mut examples = Vec::new();
        for (side, runs) in self.short_runs.iter().enumerate() {
            let is_wrong = |state, vector: &Vector| self.accepts(dfa, state, vector) != (side == 0);
            let found = runs.counterexample(dfa, is_wrong, self.budget)?;
            examples.extend(found.map(|(word, vector)| Example { side, word, vector }));
        }
        if !examples.is_empty() {
            return Ok(Reply::Wrong(examples));
        }
        self.prove(dfa)
    }

    /// Refutes the certifier's claims about `dfa`, or finds a point of one.
    fn prove(&mut self, dfa: &Dfa) -> Result<Reply, Error> {
        let (shape, mut proofs) = (Shape::Dfa(dfa.automaton(&self.letters)), Vec::new());
        let claims = explicit_claims(&dfa.formulas, &shape, &self.automata.omitted, self.question, self.problem)?;
        claims.iter().try_for_each(check_size)?;
        for side in [self.suspect, 1 - self.suspect] {
            let (claim, query) = (&claims[side], Query::unobserved(&claims[side])?);
            match decide(&query, self.budget)? {
                Decision::Separable(_, proof) => proofs.insert(side.min(proofs.len()), proof),
                Decision::Inseparable(point) => {
                    let value = |var| point.origin[query.copies[0][&var].index()].clone();
                    let word = self.word(claim.graph.as_ref().expect("the sides are automata"), value)?;
                    let counters = self.automata.sides[side].counters.iter().copied();
                    let shared = counters.filter(|&var| claim.formulas.variables[var].is_shared());
                    let vector = shared.map(|var| (var, value(var))).collect();
                    self.suspect = side;
                    self.unfold_further();
                    return Ok(Reply::Wrong(vec![Example { side, word, vector }]));
                }
            }
        }
        let (formulas, omitted) = (dfa.formulas.clone(), self.automata.omitted.clone());
        Ok(Reply::Right(Box::new(Explicit { formulas, shape, omitted, proofs })))
    }

    fn accepts(&self, dfa: &Dfa, state: usize, vector: &Vector) -> bool {
        let value = |own| {
            let var = self.automata.formulas.variables.find(&dfa.formulas.variables[own]);
            var.and_then(|var| vector.get(&var)).cloned().unwrap_or_default()
        };
        match dfa.targets[state] {
            Lit::TRUE => true,
            Lit::FALSE => false,
            target => Valuation::new(&dfa.formulas, value).holds(target),
        }
    }

    /// The word of a path from the start that takes each edge as often as its `count` says.
    fn word(&self, graph: &Graph, count: impl Fn(Var) -> Int) -> Result<Vec<Symbol>, Error> {
        let (mut unused, mut left) = (vec![Vec::new(); graph.state_count()], MAX_MOVES);
        for (edge, to) in graph.arcs().filter_map(|arc| Some((arc, arc.to?))) {
            let times =
                count(edge.count).word().and_then(|times| usize::try_from(times).ok()).filter(|&times| times <= left);
            let times = times.ok_or_else(|| {
                too_large(format!("a DFA would have to be learned from a word of more than {MAX_MOVES} letters"))
            })?;
            left -= times;
            unused[edge.from.index()].extend(std::iter::repeat_n((edge, to), times));
        }
        // Hierholzer's walk: an edge is final once all that leave its end are used.
        let (mut state, mut walk, mut word) = (StateId(0), Vec::new(), Vec::new());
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
