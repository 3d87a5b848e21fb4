//! Models, interpolants, information and errors, in SMT-LIB.

use std::collections::HashMap;

use sepcert_formats::model::answer::{Certificate, Explicit, Rays};
use sepcert_formats::model::automaton::Letter;
use sepcert_formats::model::formulas::Sort;
use sepcert_formats::model::linear::Var;
use sepcert_formats::read::smtlib::{Dialect, Script, Terms, literal};
use sepcert_formats::source::terminal::printable;
use sepcert_formats::{Answer, Int, write};

use crate::limits::{Error, too_large};
use crate::limits::{Monitor, Statistics};
use crate::report::wording::side_names;
use crate::report::{rays, word};
use crate::solution::Solution;
use crate::solve::Interpolation;

pub const UNSUPPORTED: &str = "unsupported";

/// The most characters in all strings of a model.
const LONGEST_MODEL: usize = 50_000_000;

/// An error on one line, since clients read their responses by the line.
pub fn error(message: &str) -> String {
    format!("(error {})", write::string(&printable(message)))
}

/// The response to a request that has met a limit.
pub fn unknown(reason: String) -> String {
    error(&format!("unknown: {reason}"))
}

pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("({})", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(" "))
}

/// `reason` says why the last `check-sat` answered `unknown`, if it did. So many `levels` are pushed.
pub fn info(key: &str, reason: Option<&str>, levels: usize, monitor: &Monitor) -> String {
    let value = match (key, reason) {
        (":all-statistics", _) => return statistics(monitor.statistics()),
        (":assertion-stack-levels", _) => levels.to_string(),
        (":name", _) => write::string("sepcert"),
        (":version", _) => write::string(env!("CARGO_PKG_VERSION")),
        (":authors", _) => write::string("the sepcert contributors"),
        (":error-behavior", _) => "continued-execution".to_owned(),
        (":reason-unknown", Some(reason)) => write::string(reason),
        (":reason-unknown", None) => return error("the last `check-sat` did not answer `unknown`"),
        _ => return UNSUPPORTED.to_owned(),
    };
    format!("({key} {value})")
}

fn statistics(Statistics { time, rounds, conflicts, pivots, proof_steps, .. }: Statistics) -> String {
    let seconds = time.iter().map(|(_, time)| time.as_secs_f64()).sum::<f64>();
    format!("(:conflicts {conflicts} :pivots {pivots} :rounds {rounds} :proof-steps {proof_steps} :time {seconds:.3})")
}

/// The declared constants at a certified point: each name, whether it is a Boolean, and its value.
pub struct Model {
    constants: Vec<(String, bool, Int)>,
    /// The position of each among those, by name.
    positions: HashMap<String, usize>,
    /// The declared strings, with their words.
    strings: Vec<(String, Vec<Letter>)>,
}

impl Model {
    fn of_constants(constants: Vec<(String, bool, Int)>) -> Model {
        let positions = constants.iter().enumerate().map(|(position, (name, ..))| (name.clone(), position)).collect();
        Model { constants, positions, strings: Vec::new() }
    }

    /// Some `constants` of `script`, each with its `value`.
    pub fn new(script: &Script, constants: impl Iterator<Item = Var>, value: impl Fn(Var) -> Int) -> Model {
        let constant = |var: Var| {
            let (name, sort) = script.formulas().variables[var].declaration()?;
            Some((name.to_owned(), sort == Sort::Bool, value(var)))
        };
        Model::of_constants(constants.filter_map(constant).collect())
    }

    /// The model in an answer about the problem of `script`, if that is `nonempty`.
    pub fn of(answer: &Answer, script: &Script) -> Result<Option<Model>, Error> {
        Ok(match &answer.certificate {
            Certificate::Rays(point) => {
                let problem = answer.reduced_problem();
                let constants = rays::coordinates(point, &problem.formulas).into_iter();
                let constants = constants.map(|at| (at.name.to_owned(), at.is_bool, at.origin)).collect();
                Some(Model::of_constants(constants))
            }
            Certificate::CycleWord(word) | Certificate::Word(word) => {
                let problem = answer.reduced_problem();
                let locals = word.targets.sides[0].locals.iter();
                let values = HashMap::<_, _>::from_iter(
                    locals.map(|(&var, value)| (problem.formulas.variables.name(var), value)),
                );
                let value =
                    |var| values.get(script.formulas().variables.name(var)).map_or(Int::ZERO, |&value| value.clone());
                let limit =
                    || too_large(format!("the strings of the model are past the limit of {LONGEST_MODEL} characters"));
                Some(Model {
                    strings: word::strings(answer, LONGEST_MODEL).ok_or_else(limit)?,
                    ..Model::new(script, script.constants(), value)
                })
            }
            _ => None,
        })
    }

    pub fn definitions(&self) -> String {
        let definition = |(name, is_bool, value): &(String, bool, Int)| {
            let (sort, value) =
                if *is_bool { ("Bool", value.is_positive().to_string()) } else { ("Int", write::numeral(value)) };
            format!("  (define-fun {} () {sort} {value})\n", write::symbol(name))
        };
        let string = |(name, word): &(String, Vec<Letter>)| {
            format!("  (define-fun {} () String {})\n", write::symbol(name), literal(word))
        };
        format!(
            "(\n{})",
            String::from_iter(self.constants.iter().map(definition).chain(self.strings.iter().map(string)))
        )
    }

    /// A constant that was declared after the `check-sat` is free, and counts as 0 or as the empty string.
    pub fn values(&self, terms: &Terms) -> String {
        let number =
            |name: &str| self.positions.get(name).map_or(Int::ZERO, |&position| self.constants[position].2.clone());
        let string = |name: &str| self.strings.iter().find(|(own, _)| own == name).map_or(&[][..], |(_, word)| word);
        match terms.evaluate(number, string) {
            Ok(values) => list(values.iter().map(|(term, value)| format!("({term} {value})"))),
            Err(limit) => unknown(limit.to_string()),
        }
    }
}

/// The interpolants in the shape that `dialect` has for them, or an error that says why there are none.
pub fn interpolants(interpolation: &Interpolation, dialect: &Dialect) -> String {
    let Explicit { formulas, shape, .. } = match interpolation {
        Interpolation::Found(explicit) => &**explicit,
        Interpolation::Missing(solution) => return error(&why_none(solution)),
    };
    let lits = shape.interpolants().unwrap_or_default();
    let terms = Vec::from_iter(lits.iter().map(|&lit| write::smtlib(formulas, lit))).join(" ");
    match dialect {
        Dialect::SmtInterpol | Dialect::Princess => format!("({terms})"),
        Dialect::MathSat | Dialect::Z3 => terms,
        Dialect::Cvc5(name) => format!("(define-fun {name} () Bool {terms})"),
    }
}

fn why_none(Solution { answer, explicit_missing, .. }: &Solution) -> String {
    match (&answer.certificate, explicit_missing) {
        (Certificate::Rays(witness), None) => obstacle(&answer.reduced(), witness),
        (Certificate::Rays(_), Some(limit)) => {
            format!("no monadic interpolant exists, and no other was built: {limit}")
        }
        (_, Some(limit)) => format!("a monadic interpolant exists, but it was not built: {limit}"),
        (_, None) => "a monadic interpolant exists, but it was not built".to_owned(),
    }
}

fn obstacle(answer: &Answer, witness: &Rays) -> String {
    let coordinates = rays::coordinates(witness, &answer.problem.formulas);
    let origin = rays::origin(&coordinates);
    if rays::is_point(&coordinates) {
        return format!(
            "no monadic interpolant exists, nor any other: the parts are satisfiable together, at {origin}"
        );
    }
    let direction = |(side, name)| format!("direction of {name}: {}", rays::direction(&coordinates, side));
    let directions = Vec::from_iter(side_names(answer).into_iter().enumerate().map(direction)).join("; ");
    format!(
        "no monadic interpolant exists: for all large k, each part holds at origin + k * direction; origin: {origin}; {directions}"
    )
}
