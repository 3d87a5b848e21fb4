//! The evidence in full, as one JSON object. Integers of the problem are decimal strings.

use sepcert_check::Flaw;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Certificate, Explicit, Observation, Rays, Separator, Shape};
use sepcert_formats::model::automaton::{Alphabet, Automaton, Letter};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::write;
use sepcert_formats::{Answer, Question};
use serde_json::{Value, json};

use super::automata::{self, Run};
use super::wording::side_names;
use super::{dfa, rays, separator, word};

/// `missing` says why an explicit separator was asked for and is not there.
pub fn answer(answer: &Answer, missing: Option<String>) -> Result<Value, Flaw> {
    let problem = &answer.problem;
    let mut object = json!({"verdict": answer.verdict.to_string()});
    if answer.question == Question::Separate {
        object["sides"] = side_names(answer).into();
    }
    if !problem.parameters.is_empty() {
        object["parameters"] = problem.parameters.iter().map(|&var| problem.formulas.variables.name(var)).collect();
    }
    match (&answer.certificate, &problem.subject) {
        (Certificate::Refutation { .. }, _) if answer.question == Question::Empty => {}
        (Certificate::Refutation { separator, .. }, _) => object["separator"] = observations(answer, separator)?,
        (Certificate::Eliminated, _) => {
            object["formula"] = answer.eliminated().map(|(formulas, lit)| write::smtlib(&formulas, lit)).into();
        }
        (Certificate::Rays(rays), _) => object["witness"] = witness(rays, &problem.formulas),
        (Certificate::CycleWord(word), Subject::Languages(alphabet, _)) => {
            object["word"] = factors(word::factors(word), "letters", |code| letter(code, alphabet));
            object["runs"] = automata::runs(word, &automata::of(answer)?).into_iter().map(run).collect();
            if dfa::has_vectors(answer) {
                object["witness"] = witness(&word.targets, &problem.formulas);
            }
        }
        (Certificate::CycleWord(_), Subject::Sets(_)) => unreachable!("the certifier accepts no word for a set"),
    }
    match (&answer.explicit, &problem.subject) {
        (Some(Explicit { formulas, shape: Shape::Interpolants(lits), .. }), _) => match lits[..] {
            [lit] => object["formula"] = write::smtlib(formulas, lit).into(),
            _ => object["interpolants"] = lits.iter().map(|&lit| write::smtlib(formulas, lit)).collect(),
        },
        (Some(Explicit { formulas, shape: Shape::Dfa(dfa), .. }), Subject::Languages(alphabet, _)) => {
            object["dfa"] = automaton(dfa, alphabet);
            if dfa::has_vectors(answer) {
                let product =
                    |(target, states)| json!({"accepting": states, "formula": write::smtlib(formulas, target)});
                object["products"] = dfa::products(dfa).into_iter().map(product).collect();
            }
        }
        _ => {}
    }
    if let Some(reason) = missing {
        object["reason"] = reason.into();
    }
    Ok(object)
}

fn observations(answer: &Answer, separator: &Separator) -> Result<Value, Flaw> {
    let named = |(var, observation)| (answer.problem.formulas.variables.name(var).to_owned(), observation);
    let variables = separator::of_variables(answer, separator).into_iter().map(named);
    let entry = |(name, Observation { modulus, thresholds })| {
        let thresholds = thresholds.map(|(low, high)| [low.to_string(), high.to_string()]);
        (name, json!({"modulus": modulus.to_string(), "thresholds": thresholds}))
    };
    Ok(variables.chain(separator::of_counts(answer, separator)?).map(entry).collect())
}

fn witness(rays: &Rays, formulas: &Formulas) -> Value {
    let coordinates = rays::coordinates(rays, formulas);
    let origin: Value = coordinates.iter().map(|at| (at.name, at.origin.to_string())).collect();
    let direction =
        |side: usize| Value::from_iter(coordinates.iter().map(|at| (at.name, at.directions[side].to_string())));
    json!({"origin": origin, "directions": Value::from_iter((0..rays.sides.len()).map(direction))})
}

/// The name of a letter, or its code in decimal.
fn letter(letter: Letter, alphabet: &Alphabet) -> String {
    match alphabet {
        Alphabet::Named(names) => names[letter as usize].clone(),
        Alphabet::Codes => letter.to_string(),
    }
}

/// Each factor has the `name`s of its letters under `key`.
fn factors(factors: Vec<word::Factor>, key: &str, name: impl Fn(Letter) -> String) -> Value {
    let entry = |word::Factor { letters, exponent, rates }| {
        let rates = Value::from_iter(rates.iter().map(Int::to_string));
        json!({key: Value::from_iter(letters.into_iter().map(&name)), "exponent": exponent.to_string(), "rates": rates})
    };
    factors.into_iter().map(entry).collect()
}

fn run(Run { title, automaton, entered, .. }: Run) -> Value {
    let path = factors(entered, "states", |state| automaton.states[state as usize].clone());
    json!({"automaton": title, "initial": automaton.states[automaton.initial.index()], "path": path})
}

fn automaton(dfa: &Automaton, alphabet: &Alphabet) -> Value {
    let mut transitions = Vec::new();
    for step in &dfa.transitions {
        for &(first, last) in &step.label.0 {
            if *alphabet == Alphabet::Codes && first < last {
                transitions.push(json!([step.from, format!("{first}-{last}"), step.to]));
            } else {
                transitions.extend((first..=last).map(|code| json!([step.from, letter(code, alphabet), step.to])));
            }
        }
    }
    json!({"initial": dfa.initial, "accepting": dfa::accepting(dfa), "transitions": transitions})
}
