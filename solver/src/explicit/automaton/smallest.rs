//! The smallest DFA that is consistent with some samples, or with whole sides, by CaDiCaL.
//!
//! Each prefix, or each state of a side, is coloured with states of the DFA. Samples are only ever added, so one
//! solver serves until its number of states is refuted.
//! States are numbered breadth first, which spares it their permutations.

use cadical_sys::{CaDiCal, Status};
use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::nodes::Lit;

use super::demands::Demands;
use super::dfa::{Symbol, Transitions};
use super::nfa::Nfa;
use crate::integer::sat::cadical;
use crate::limits::{Budget, Error};

/// The most states that are tried.
const MAX_STATES: usize = 16;
/// The most clauses that carry colours from a prefix to its children.
const MAX_CLAUSES: usize = 200_000;
/// The conflicts between two looks at the clock, and how many such slices all searches may use up.
const SLICE: i32 = 500;
const MAX_SLICES: usize = 10;
/// The ticks for a clause, and for a slice of the search.
const CLAUSE: u64 = 25;
const SLICE_TICKS: u64 = 300_000;

pub struct Smallest {
    symbols: usize,
    /// The fewest states that have not been refuted.
    states: usize,
    colouring: Option<Colouring>,
    slices: usize,
}

impl Smallest {
    pub fn new(symbols: usize) -> Smallest {
        Smallest { symbols, states: 1, colouring: None, slices: 0 }
    }

    /// No DFA with fewer states is consistent with the samples so far.
    pub fn lower_bound(&self) -> usize {
        self.states
    }

    /// A DFA with the fewest states that is consistent with a tree of `samples`, unless that is too hard to find.
    pub fn consistent(&mut self, samples: &Demands, budget: &Budget) -> Result<Option<Transitions>, Error> {
        self.search(2 * samples.0.len(), usize::MAX, |colouring| colouring.add_samples(samples), budget)
    }

    /// The same for all words of the `sides`, if the number of states is `below` the given one.
    pub fn separating(&mut self, sides: &[Nfa], below: usize, budget: &Budget) -> Result<Option<Transitions>, Error> {
        let moves = sides.iter().flat_map(|side| &side.moves).map(Vec::len).sum();
        self.search(moves, below, |colouring| colouring.add_sides(sides), budget)
    }

    /// `add` gives a colouring the clauses that it lacks, which are about so many `moves` in all.
    fn search(
        &mut self,
        moves: usize,
        below: usize,
        add: impl Fn(&mut Colouring),
        budget: &Budget,
    ) -> Result<Option<Transitions>, Error> {
        let clauses = |states: usize| (moves + self.symbols) * states * states;
        while self.slices < MAX_SLICES && self.states < below.min(MAX_STATES + 1) && clauses(self.states) <= MAX_CLAUSES
        {
            let colouring = match &mut self.colouring {
                Some(colouring) => colouring,
                none => none.insert(Colouring::new(self.states, self.symbols)?),
            };
            budget.spend(CLAUSE * clauses(self.states) as u64)?;
            add(colouring);
            colouring.sat.limit("conflicts", SLICE);
            match colouring.sat.solve() {
                Status::SATISFIABLE => return Ok(Some(colouring.transitions(self.symbols))),
                Status::UNSATISFIABLE => {
                    self.colouring = None;
                    self.states += 1;
                }
                Status::UNKNOWN => {
                    self.slices += 1;
                    budget.spend(SLICE_TICKS + CLAUSE * clauses(self.states) as u64)?;
                }
            }
        }
        Ok(None)
    }
}

/// What a variable of CaDiCaL says.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    /// The prefix ends in the state.
    Colour(usize, usize),
    Move(usize, Symbol, usize),
    /// The state accepts the class of vectors.
    Accepts(usize, Lit),
    /// One of the transitions up to this position, by state and then symbol, enters the state.
    Entered(usize, usize),
}

struct Colouring {
    sat: CaDiCal,
    states: usize,
    variables: FxHashMap<Fact, i32>,
    /// How many prefixes have their clauses, and which classes of which prefixes.
    prefixes: usize,
    ends: FxHashSet<(usize, Lit)>,
}

impl Colouring {
    fn new(states: usize, symbols: usize) -> Result<Colouring, Error> {
        let mut sat = cadical()?;
        // That technique adds variables of its own, among the ones still to come.
        sat.set("factor", 0);
        sat.set("quiet", 1);
        let mut colouring =
            Colouring { sat, states, variables: FxHashMap::default(), prefixes: 1, ends: FxHashSet::default() };
        colouring.clause(&[], &[Fact::Colour(0, 0)]);
        for (position, (from, symbol)) in
            (0..states).flat_map(|from| (0..symbols).map(move |symbol| (from, symbol))).enumerate()
        {
            let moves = Vec::from_iter((0..states).map(|to| Fact::Move(from, symbol, to)));
            colouring.clause(&[], &moves);
            for (to, &taken) in moves.iter().enumerate() {
                moves[..to].iter().for_each(|&other| colouring.clause(&[taken, other], &[]));
                let earlier = |state| Vec::from_iter(position.checked_sub(1).map(|last| Fact::Entered(state, last)));
                colouring.clause(&[Fact::Entered(to, position)], &[earlier(to), vec![taken]].concat());
                // Breadth first: a state is entered only after the one before it.
                if to > 1 {
                    colouring.clause(&[taken], &earlier(to - 1));
                }
            }
        }
        // Fewer states are refuted, so each is reached, and from an earlier one.
        (1..states).for_each(|state| colouring.clause(&[], &[Fact::Entered(state, state * symbols - 1)]));
        Ok(colouring)
    }

    fn variable(&mut self, fact: Fact) -> i32 {
        let fresh = self.variables.len() as i32 + 1;
        *self.variables.entry(fact).or_insert(fresh)
    }

    /// If all `premises` hold, so does one of the `conclusions`.
    fn clause(&mut self, premises: &[Fact], conclusions: &[Fact]) {
        for (facts, sign) in [(premises, -1), (conclusions, 1)] {
            for &fact in facts {
                let variable = self.variable(fact);
                self.sat.add(sign * variable);
            }
        }
        self.sat.add(0);
    }

    /// A state of a side has the colour of each word that leads to it.
    fn add_sides(&mut self, sides: &[Nfa]) {
        if self.prefixes > 1 {
            return;
        }
        let states = self.states;
        for (side, Nfa { moves, classes }) in sides.iter().enumerate() {
            let first = self.prefixes;
            self.prefixes += moves.len();
            self.clause(&[], &[Fact::Colour(first, 0)]);
            for (own, from) in (0..moves.len()).flat_map(|own| (0..states).map(move |from| (own, from))) {
                let before = Fact::Colour(first + own, from);
                classes[own].into_iter().for_each(|class| self.end(first + own, from, class, side));
                for &(symbol, next) in &moves[own] {
                    let after = |to| [Fact::Colour(first + next, to)];
                    match symbol {
                        Some(symbol) => {
                            (0..states).for_each(|to| self.clause(&[before, Fact::Move(from, symbol, to)], &after(to)))
                        }
                        None => self.clause(&[before], &after(from)),
                    }
                }
            }
        }
    }

    /// If the `prefix` has the colour `state`, then that accepts the `class` on side 0, and rejects it on side 1.
    fn end(&mut self, prefix: usize, state: usize, class: Lit, side: usize) {
        let facts = [Fact::Colour(prefix, state), Fact::Accepts(state, class)];
        let (premises, conclusions) = facts.split_at(1 + side);
        self.clause(premises, conclusions);
    }

    /// Adds the clauses of the samples that are new.
    fn add_samples(&mut self, samples: &Demands) {
        let states = self.states;
        let known = std::mem::replace(&mut self.prefixes, samples.0.len());
        for (position, prefix) in samples.0.iter().enumerate() {
            for (&symbol, &child) in prefix.children.iter().filter(|(_, child)| **child >= known) {
                self.clause(&[], &Vec::from_iter((0..states).map(|state| Fact::Colour(child, state))));
                for (from, to) in (0..states).flat_map(|from| (0..states).map(move |to| (from, to))) {
                    let [before, after] = [Fact::Colour(position, from), Fact::Colour(child, to)];
                    self.clause(&[before, Fact::Move(from, symbol, to)], &[after]);
                    self.clause(&[before, after], &[Fact::Move(from, symbol, to)]);
                }
            }
            for (&class, &side) in &prefix.sides {
                let is_new = self.ends.insert((position, class));
                (0..states).filter(|_| is_new).for_each(|state| self.end(position, state, class, side));
            }
        }
    }

    /// The DFA of a solution.
    fn transitions(&mut self, symbols: usize) -> Transitions {
        let mut next = vec![vec![0; symbols]; self.states];
        for (&fact, &variable) in &self.variables {
            if let Fact::Move(from, symbol, to) = fact
                && self.sat.val(variable) > 0
            {
                next[from][symbol] = to;
            }
        }
        next
    }
}
