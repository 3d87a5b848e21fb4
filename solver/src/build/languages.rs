//! Languages beyond one automaton: patterns, counter machines, unions and complements.

use num_bigint::BigInt;
use sepcert_formats::{Question, Reading, Source, read_problem};

use super::error::BuildError;
use super::side::{Automaton, Linear, Side, distinct, formula, list, string, strings, targets, vector};
use super::term::Formula;

/// States, and transitions that test and change counters. [`Side::counters`] says which of its runs are accepted.
#[derive(Clone, Debug)]
pub struct CounterMachine {
    initial: String,
    transitions: Vec<(String, String, Formula, Vec<BigInt>, String)>,
}

impl CounterMachine {
    /// A machine with no transition yet. Its counters start at 0, and never go below it.
    pub fn new(initial: impl Into<String>) -> CounterMachine {
        CounterMachine { initial: initial.into(), transitions: Vec::new() }
    }

    /// Adds a transition that reads `letter` where `guard` holds, and then adds `update`. Each atom of a guard compares one
    /// counter with a constant. The letter `""` is a silent move.
    pub fn transition(
        mut self,
        from: impl Into<String>,
        letter: impl Into<String>,
        guard: impl Into<Formula>,
        update: impl IntoIterator<Item = impl Into<BigInt>>,
        to: impl Into<String>,
    ) -> CounterMachine {
        let update = update.into_iter().map(Into::into).collect();
        self.transitions.push((from.into(), letter.into(), guard.into(), update, to.into()));
        self
    }
}

impl Side {
    /// The strings that match `pattern` as a whole, in the syntax of the `regex` crate.
    ///
    /// ```
    /// use sepcert::build::{Side, problem};
    /// use sepcert::{Options, Question, Reading, solve};
    ///
    /// // Is every hexadecimal numeral a decimal one?
    /// let others = Side::intersection([Side::regex("[0-9a-f]+")?, Side::complement(Side::regex("[0-9]+")?)?])?;
    /// let problem = problem(Question::Empty, &[others], &Reading::default())?;
    /// let word = solve(Question::Empty, problem, &Options::default())?.evidence()?.word;
    /// assert_eq!(word.and_then(|word| word.text).as_deref(), Some("a"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn regex(pattern: &str) -> Result<Side, BuildError> {
        readable(format!("Regex(pattern: {})", string(pattern)))
    }

    /// Those of them that satisfy `holds`. Its variables are `length` and the names of `counts`, each of which comes with
    /// a class of characters, such as `("digits", "[0-9]")`.
    pub fn regex_with(
        pattern: &str,
        counts: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
        holds: impl Into<Formula>,
    ) -> Result<Side, BuildError> {
        let counts = Vec::from_iter(counts.into_iter().map(|(name, class)| (name.into(), class.into())));
        let names = distinct(counts.iter().map(|(name, _)| name.as_str()).chain(["length"]))?;
        let holds = formula(&holds.into(), &names)?;
        let counts = targets(counts, |class: String| Ok(string(&class)))?;
        readable(format!("Regex(pattern: {}, counts: {counts}, holds: {holds})", string(pattern)))
    }

    /// The words that one of `languages` has.
    pub fn union(languages: impl IntoIterator<Item = Side>) -> Result<Side, BuildError> {
        match list(languages.into_iter().map(Side::into_language))? {
            members if members.is_empty() => Err(BuildError::NotLanguages),
            members => Ok(Side::language(format!("Union([{members}])"))),
        }
    }

    /// The words that `language` does not have: among all strings if the problem has a pattern, and otherwise over the
    /// letters that it names. [`problem`](super::problem) refuses that of an ambiguous automaton with counters.
    pub fn complement(language: Side) -> Result<Side, BuildError> {
        Ok(Side::language(format!("Complement({})", language.into_language()?)))
    }

    /// Like [`Side::parikh`], with a union of linear sets over the `counters` as each target.
    pub fn parikh_semilinear(
        counters: impl IntoIterator<Item = impl Into<String>>,
        automaton: &Automaton,
        accept: impl IntoIterator<Item = (impl Into<String>, Vec<Linear>)>,
    ) -> Result<Side, BuildError> {
        let counters = distinct(counters)?;
        let accept = targets(accept, |union| Ok(Side::semilinear(&counters, union)?.to_ron().trim_end().to_owned()))?;
        let fields = automaton.fields(counters.len())?;
        Ok(Side::language(format!("Parikh(counters: {}, {fields}, accept: {accept})", strings(&counters))))
    }

    /// The words of the runs of `machine` that end in a state of `accept` and satisfy its formula, and in which each counter
    /// turns between rising and falling at most `reversals` times. Without that bound, guards must keep the counters small.
    pub fn counters(
        counters: impl IntoIterator<Item = impl Into<String>>,
        reversals: Option<u64>,
        machine: &CounterMachine,
        accept: impl IntoIterator<Item = (impl Into<String>, Formula)>,
    ) -> Result<Side, BuildError> {
        let counters = distinct(counters)?;
        let transitions = list(machine.transitions.iter().map(|(from, letter, guard, update, to)| {
            let [from, letter, to] = [from, letter, to].map(|name| string(name));
            Ok(format!("({from}, {letter}, {}, {}, {to})", formula(guard, &counters)?, vector(update, counters.len())?))
        }))?;
        let accept = targets(accept, |target| formula(&target, &counters))?;
        let reversals = reversals.map(|most| format!("reversals: {most}, ")).unwrap_or_default();
        let graph = format!("initial: {}, transitions: [{transitions}]", string(&machine.initial));
        readable(format!("Counters(counters: {}, {reversals}{graph}, accept: {accept})", strings(&counters)))
    }
}

/// The language `ron`, if the reader takes it.
fn readable(ron: String) -> Result<Side, BuildError> {
    read_problem(Question::Empty, &[Source::new("side.ron", ron.as_bytes())?], &Reading::default())?;
    Ok(Side::language(ron))
}
