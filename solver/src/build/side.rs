//! Sets and automata, each checked as it is built and kept as the RON file that it equals.

use std::collections::HashSet;

use num_bigint::BigInt;

use super::error::BuildError;
use super::term::Formula;

/// What the variables of a formula range over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// The integers.
    Int,
    /// The natural numbers, from 0.
    Nat,
}

/// A part of a semilinear set: one of some bases, plus any natural multiples of the periods.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    bases: Vec<Vec<BigInt>>,
    periods: Vec<Vec<BigInt>>,
}

impl Linear {
    /// The set that has only `base`.
    pub fn new(base: impl IntoIterator<Item = impl Into<BigInt>>) -> Linear {
        Linear::default().base(base)
    }

    /// Adds another base, to which the same periods apply.
    pub fn base(mut self, base: impl IntoIterator<Item = impl Into<BigInt>>) -> Linear {
        self.bases.push(base.into_iter().map(Into::into).collect());
        self
    }

    /// Adds a period.
    pub fn period(mut self, period: impl IntoIterator<Item = impl Into<BigInt>>) -> Linear {
        self.periods.push(period.into_iter().map(Into::into).collect());
        self
    }
}

/// States and transitions that add to counters. A [`Side`] says which of its runs are accepted.
#[derive(Clone, Debug)]
pub struct Automaton {
    initial: String,
    transitions: Vec<(String, String, Vec<BigInt>, String)>,
}

impl Automaton {
    /// An automaton with no transition yet. A state exists once it is named.
    pub fn new(initial: impl Into<String>) -> Automaton {
        Automaton { initial: initial.into(), transitions: Vec::new() }
    }

    /// Adds a transition that reads `letter` and adds `update` to the counters. The letter `""` is a silent move.
    pub fn transition(
        mut self,
        from: impl Into<String>,
        letter: impl Into<String>,
        update: impl IntoIterator<Item = impl Into<BigInt>>,
        to: impl Into<String>,
    ) -> Automaton {
        self.transitions.push((from.into(), letter.into(), update.into_iter().map(Into::into).collect(), to.into()));
        self
    }

    /// The fields `initial` and `transitions`.
    pub(super) fn fields(&self, dimension: usize) -> Result<String, BuildError> {
        let mut transitions = Vec::new();
        for (from, letter, update, to) in &self.transitions {
            transitions.push(format!(
                "({}, {}, {}, {})",
                string(from),
                string(letter),
                vector(update, dimension)?,
                string(to)
            ));
        }
        Ok(format!("initial: {}, transitions: [{}]", string(&self.initial), transitions.join(", ")))
    }
}

/// A set of vectors, a language, a set of words with vectors, or a loop.
#[derive(Clone, Debug)]
pub struct Side {
    ron: String,
    /// The languages that this side intersects, in RON. A side of another kind has none.
    factors: Vec<String>,
}

impl Side {
    /// The values of `variables` that satisfy `holds`.
    pub fn formula(
        over: Domain,
        variables: impl IntoIterator<Item = impl Into<String>>,
        holds: impl Into<Formula>,
    ) -> Result<Side, BuildError> {
        let variables = distinct(variables)?;
        let holds = formula(&holds.into(), &variables)?;
        Ok(Side::set(format!("Formula(over: {over:?}, variables: {}, holds: {holds})", strings(&variables))))
    }

    /// A loop, for [`Question::Invariant`](crate::Question::Invariant). In `step`, the variable with the name `x'` is the
    /// next value of `x`.
    ///
    /// ```
    /// use sepcert::build::{Domain, Side, Term, problem};
    /// use sepcert::{Options, Question, Reading, Verdict, solve};
    ///
    /// let [x, next] = ["x", "x'"].map(Term::variable);
    /// let system = Side::system(Domain::Int, ["x"], x.equals(0), next.equals(&x + 2), x.equals(7))?;
    /// let problem = problem(Question::Invariant, &[system], &Reading::default())?;
    /// assert_eq!(solve(Question::Invariant, problem, &Options::default())?.answer.verdict, Verdict::Safe);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn system(
        over: Domain,
        variables: impl IntoIterator<Item = impl Into<String>>,
        initial: impl Into<Formula>,
        step: impl Into<Formula>,
        bad: impl Into<Formula>,
    ) -> Result<Side, BuildError> {
        let now = distinct(variables)?;
        let both = distinct(now.iter().flat_map(|name| [name.clone(), format!("{name}'")]))?;
        Ok(Side::set(format!(
            "System(over: {over:?}, variables: {}, initial: {}, step: {}, bad: {})",
            strings(&now),
            formula(&initial.into(), &now)?,
            formula(&step.into(), &both)?,
            formula(&bad.into(), &now)?
        )))
    }

    /// The union of linear sets, whose vectors have one entry for each of `variables`.
    pub fn semilinear(
        variables: impl IntoIterator<Item = impl Into<String>>,
        union: impl IntoIterator<Item = Linear>,
    ) -> Result<Side, BuildError> {
        let variables = distinct(variables)?;
        let vectors = |all: &[Vec<BigInt>]| list(all.iter().map(|entries| vector(entries, variables.len())));
        let part =
            |set: Linear| Ok(format!("(bases: [{}], periods: [{}])", vectors(&set.bases)?, vectors(&set.periods)?));
        let union = list(union.into_iter().map(part))?;
        Ok(Side::set(format!("Semilinear(variables: {}, union: [{union}])", strings(&variables))))
    }

    /// The words of the runs that end in a state of `accept`, with `counters` that satisfy its formula.
    pub fn parikh(
        counters: impl IntoIterator<Item = impl Into<String>>,
        automaton: &Automaton,
        accept: impl IntoIterator<Item = (impl Into<String>, Formula)>,
    ) -> Result<Side, BuildError> {
        let counters = distinct(counters)?;
        let accept = targets(accept, |target| formula(&target, &counters))?;
        let fields = automaton.fields(counters.len())?;
        Ok(Side::language(format!("Parikh(counters: {}, {fields}, accept: {accept})", strings(&counters))))
    }

    /// The words of the runs that end in the state `target` with all counters 0: a Z-VASS.
    pub fn vass(automaton: &Automaton, target: &str) -> Result<Side, BuildError> {
        let dimension = automaton.transitions.first().map_or(0, |(_, _, update, _)| update.len());
        Ok(Side::language(format!("Vass({}, target: {})", automaton.fields(dimension)?, string(target))))
    }

    /// For each run that ends in a state of `accept`, its word and the sum of its updates.
    pub fn rational(
        variables: impl IntoIterator<Item = impl Into<String>>,
        automaton: &Automaton,
        accept: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Side, BuildError> {
        let (variables, accept) = (distinct(variables)?, strings(&distinct(accept)?));
        let fields = automaton.fields(variables.len())?;
        Ok(Side::set(format!("Rational(variables: {}, {fields}, accept: {accept})", strings(&variables))))
    }

    /// The words that all of `languages` have. Each automaton keeps its own counters.
    pub fn intersection(languages: impl IntoIterator<Item = Side>) -> Result<Side, BuildError> {
        let members = Vec::from_iter(languages.into_iter().map(|side| side.factors));
        if members.is_empty() || members.iter().any(Vec::is_empty) {
            return Err(BuildError::NotLanguages);
        }
        let factors = members.concat();
        Ok(Side { ron: format!("Intersection([{}])", factors.join(", ")), factors })
    }

    /// The side as a problem file. `sepcert-check --problem` confirms that a result is about such files.
    pub fn to_ron(&self) -> String {
        format!("{}\n", self.ron)
    }

    /// The side in RON, if it is a language.
    pub(super) fn into_language(self) -> Result<String, BuildError> {
        if self.factors.is_empty() { Err(BuildError::NotLanguages) } else { Ok(self.ron) }
    }

    fn set(ron: String) -> Side {
        Side { ron, factors: Vec::new() }
    }

    pub(super) fn language(ron: String) -> Side {
        Side { factors: vec![ron.clone()], ron }
    }
}

/// The map from states to targets, each of which `write` puts into RON.
pub(super) fn targets<T>(
    accept: impl IntoIterator<Item = (impl Into<String>, T)>,
    write: impl Fn(T) -> Result<String, BuildError>,
) -> Result<String, BuildError> {
    let (states, targets): (Vec<_>, Vec<_>) = accept.into_iter().unzip();
    let entry = |(state, target): (String, T)| Ok(format!("{}: {}", string(&state), write(target)?));
    Ok(format!("{{{}}}", list(distinct(states)?.into_iter().zip(targets).map(entry))?))
}

pub(super) fn distinct(names: impl IntoIterator<Item = impl Into<String>>) -> Result<Vec<String>, BuildError> {
    let (names, mut seen) = (Vec::from_iter(names.into_iter().map(Into::into)), HashSet::new());
    match names.iter().find(|name| !seen.insert(*name)) {
        Some(name) => Err(BuildError::ListedTwice(name.clone())),
        None => Ok(names),
    }
}

pub(super) fn formula(formula: &Formula, declared: &[String]) -> Result<String, BuildError> {
    let mut written = formula.0.write();
    for name in declared {
        written.free_variables.remove(name);
    }
    match written.free_variables.pop_first() {
        Some(name) => Err(BuildError::Undeclared(name)),
        None if written.divides_by_zero => Err(BuildError::ZeroDivisor),
        None => Ok(string(&written.text)),
    }
}

pub(super) fn vector(entries: &[BigInt], expected: usize) -> Result<String, BuildError> {
    if entries.len() != expected {
        return Err(BuildError::Dimension { expected, found: entries.len() });
    }
    Ok(format!("{entries:?}"))
}

/// RON has the escapes of Rust.
pub(super) fn string(text: &str) -> String {
    format!("{text:?}")
}

pub(super) fn strings(texts: &[String]) -> String {
    format!("{texts:?}")
}

pub(super) fn list(items: impl Iterator<Item = Result<String, BuildError>>) -> Result<String, BuildError> {
    Ok(items.collect::<Result<Vec<_>, _>>()?.join(", "))
}
