//! The tables of strategies for interpolants: one for monadic ones, and one for relational ones.

use std::cell::RefCell;

use sepcert_formats::model::answer::{Explicit, Separator};
use sepcert_formats::{Problem, Question};

use super::claims::{MAX_WORK, certified};
use super::formula::{self, Atoms, Cores, Exchange, Interpolants, Parts};
use crate::limits::{Budget, Error, Strategy, first_success};
use crate::queries::joint_proof::JointProof;

/// The ticks of work in the first turn of a strategy.
pub const TURN: u64 = 3_000_000;
/// The same for a strategy that is likely to win, or whose formulas are far shorter than those of the next.
const LONG_TURN: u64 = 10 * TURN;
/// Where relational interpolants would do, monadic ones get a long turn, or so many ticks for each part if that is more.
const PART: u64 = 600_000;
/// Up to this many nodes, a problem can afford to begin with the slow construction, whose formulas are the shortest.
const SMALL_PROBLEM: usize = 150;

/// A strategy ends the search with interpolants, or with the knowledge that there are none.
type Row<'a> = Strategy<'a, Option<Interpolants>>;

/// A request for interpolants.
pub struct Request<'a> {
    pub parts: Parts<'a>,
    /// It refutes the parts together, if a `check-sat` has done that.
    pub proof: Option<&'a JointProof>,
    pub allows_relational: bool,
    pub budget: &'a Budget,
}

impl<'a> Request<'a> {
    /// Monadic interpolants if such ones are found, and otherwise relational ones if that is allowed. There are
    /// none if none of the allowed kind exist.
    ///
    /// `separator` gives a modulus and thresholds, if the sets have any. It may be called more than once, or never.
    pub fn interpolants(
        &self,
        separator: impl FnMut(&Budget) -> Result<Option<Separator>, Error>,
    ) -> Result<Option<Explicit>, Error> {
        let separator = RefCell::new(separator);
        let separator = |budget: &Budget| separator.borrow_mut()(budget);
        let table = self.monadic_table(&separator);
        let certify =
            |found| certified(Question::Separate, self.parts.problem, found, &self.budget.limited_to(MAX_WORK));
        if !self.allows_relational {
            return first_success(table, self.budget)?.flatten().map(certify).transpose();
        }
        let allowance = LONG_TURN.max(PART * self.parts.sets.len() as u64);
        let found = self.budget.attempt(allowance, |budget| first_success(table, budget))?.flatten().flatten();
        match self.budget.attempt(u64::MAX, |_| found.map(certify).transpose())?.flatten() {
            Some(explicit) => Ok(Some(explicit)),
            None => self.relational(),
        }
    }

    /// Ordinary Craig interpolants. There are none if the sets have a common point.
    pub fn relational(&self) -> Result<Option<Explicit>, Error> {
        let Request { parts, proof, budget, .. } = *self;
        let sliced = proof.map(|proof| self.cores(LONG_TURN, Atoms::Relational, Some(proof)));
        let read_off = proof.map(|proof| construction(u64::MAX, move |budget| parts.by_resolution(proof, budget)));
        let table = [sliced, read_off, Some(self.cores(TURN, Atoms::Relational, None))];
        let found = first_success(table.into_iter().flatten().collect(), budget)?.flatten();
        found.map(|found| certified(Question::Separate, parts.problem, found, budget)).transpose()
    }

    fn monadic_table<'b>(&self, separator: &'b dyn Fn(&Budget) -> Result<Option<Separator>, Error>) -> Vec<Row<'b>>
    where
        'a: 'b,
    {
        let Request { parts, proof, allows_relational, .. } = *self;
        let size = parts.problem.formulas.nodes.count();
        let is_trace = formula::is_trace(&parts.problem.formulas, parts.sets);
        let is_pair = parts.sets.len() == 2;
        // Where relational interpolants would do, the search for monadic ones ends unless they are soon known to exist.
        let verdict = move |budget: &Budget| match budget.attempt(TURN, separator)? {
            Some(Some(_)) => Ok(None),
            Some(None) => Ok(Some(None)),
            None => Ok(allows_relational.then_some(None)),
        };
        let by_classes = move |budget: &Budget| {
            let found = separator(budget)?.map(|separator| parts.by_classes(&separator, &budget.limited_to(MAX_WORK)));
            found.transpose().map(Some)
        };
        // What is read off the proof may happen to be monadic, and no longer than the problem.
        let is_fine = move |found: &Interpolants| found.are_monadic && found.formulas.nodes.count() <= size;
        let table = [
            is_trace.then(|| construction(u64::MAX, move |budget| parts.by_propagation(budget))),
            (size <= SMALL_PROBLEM).then(|| Strategy::restarting(TURN, by_classes).up_to(TURN)),
            Some(self.cores(LONG_TURN, Atoms::Monadic, proof).up_to(MAX_WORK)),
            Some(Strategy::restarting(u64::MAX, verdict)),
            is_pair.then(|| {
                resumable(TURN, move |budget| parts.exchange(proof, budget), Exchange::resume).up_to(MAX_WORK)
            }),
            is_pair.then(|| construction(4 * TURN, move |budget| parts.by_diagram(budget)).up_to(LONG_TURN)),
            proof.map(|proof| {
                construction(u64::MAX, move |budget| Ok(parts.by_resolution(proof, budget)?.filter(is_fine)))
            }),
            // The proof may have had relational reasons, although there are monadic ones too.
            proof.map(|_| self.cores(TURN, Atoms::Monadic, None).up_to(MAX_WORK)),
            Some(Strategy::restarting(LONG_TURN, by_classes)),
        ];
        table.into_iter().flatten().collect()
    }

    fn cores(&self, allowance: u64, atoms: Atoms, proof: Option<&'a JointProof>) -> Row<'a> {
        let parts = self.parts;
        resumable(allowance, move |budget| parts.cores(atoms, proof, budget), Cores::resume)
    }
}

/// A construction that starts afresh in each turn.
fn construction<'a>(allowance: u64, build: impl Fn(&Budget) -> Result<Option<Interpolants>, Error> + 'a) -> Row<'a> {
    Strategy::restarting(allowance, move |budget| Ok(build(budget)?.map(Some)))
}

/// A search that is set up in its first turn, and goes on in each later one.
fn resumable<'a, S: 'a>(
    allowance: u64,
    start: impl Fn(&Budget) -> S + 'a,
    resume: fn(&mut S) -> Result<Option<Interpolants>, Error>,
) -> Row<'a> {
    let mut search = None;
    Strategy::resuming(allowance, move |budget| Ok(resume(search.get_or_insert_with(|| start(budget)))?.map(Some)))
}

/// If the problem is a long row of parts that share few variables, like the steps of a loop: a search for monadic
/// interpolants between them that needs only intervals and congruences. For [`Question::Empty`], the parts are the
/// conjuncts of the set.
pub fn along_trace(
    question: Question,
    problem: &Problem,
) -> Option<impl Fn(&Budget) -> Result<Option<Explicit>, Error>> {
    let sets = problem.parts(question).filter(|sets| formula::is_trace(&problem.formulas, sets))?;
    Some(move |budget: &Budget| {
        let found = Parts { problem, sets: &sets }.by_propagation(budget)?;
        found.map(|found| certified(question, problem, found, budget)).transpose()
    })
}
