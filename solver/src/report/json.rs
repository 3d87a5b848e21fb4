//! The evidence in full, as one JSON object. Integers of the problem are decimal strings.

use num_bigint::BigInt;
use sepcert_formats::source::terminal::is_printable;
use sepcert_formats::{Answer, Question};
use serde_json::{Value, json};

use super::evidence::{
    Definition, Dfa, Evidence, Fact, Factor, Formula, Observation, Product, Rays, Run, Separator, Transition,
};

/// `object` on one line. JSON allows some characters raw that a terminal would obey, and those are escaped too.
pub fn line(object: &Value) -> String {
    let mut line = String::new();
    for c in object.to_string().chars() {
        if is_printable(c) {
            line.push(c);
        } else {
            line += &format!("\\u{:04x}", u32::from(c));
        }
    }
    line + "\n"
}

/// `missing` says why an explicit separator was asked for and is not there.
pub fn answer(answer: &Answer, evidence: Evidence, missing: Option<String>) -> Value {
    let Evidence { sides, parameters, separator, rays, word, formulas, relational, dfa, invariant, derivation } =
        evidence;
    let mut object = json!({"verdict": answer.verdict.to_string()});
    if answer.question == Question::Separate {
        object["sides"] = sides.into();
    }
    if !parameters.is_empty() {
        object["parameters"] = parameters.into();
    }
    if let Some(Separator { variables, transitions, .. }) = separator {
        object["separator"] =
            variables.into_iter().chain(transitions).map(|(name, seen)| (name, observation(seen))).collect();
    }
    if let Some(word) = word {
        object["word"] = factors(&word.factors, "letters");
        if let Some(text) = word.text {
            object["text"] = text.into();
        }
        if !word.strings.is_empty() {
            object["strings"] = word.strings.into_iter().collect();
        }
        object["runs"] = word.runs.iter().map(run).collect();
    }
    if let Some(rays) = rays {
        object["witness"] = witness(&rays);
    }
    match &formulas[..] {
        [] => {}
        [only] => object["formula"] = only.smtlib().into(),
        _ => object["interpolants"] = formulas.iter().map(Formula::smtlib).collect(),
    }
    if relational {
        object["monadic"] = false.into();
    }
    if let Some(Dfa { initial, accepting, transitions, products, smallest, .. }) = dfa {
        let transitions = Value::from_iter(transitions.iter().map(transition));
        object["dfa"] = json!({"initial": initial, "accepting": accepting, "transitions": transitions});
        object["smallest"] = smallest.into();
        if let Some(products) = products {
            let product = |Product { accepting, formula }| json!({"accepting": accepting, "formula": formula.smtlib()});
            object["products"] = products.into_iter().map(product).collect();
        }
    }
    if let Some(definitions) = invariant {
        object["invariant"] = definitions.iter().map(definition).collect();
    }
    if let Some(facts) = derivation {
        object["derivation"] = facts.into_iter().map(fact).collect();
    }
    if let Some(reason) = missing {
        object["reason"] = reason.into();
    }
    object
}

fn definition(Definition { predicate, parameters, formula, .. }: &Definition) -> Value {
    json!({"predicate": predicate, "parameters": parameters, "formula": formula.smtlib()})
}

fn fact(Fact { predicate, values, clause, premises }: Fact) -> Value {
    let values = Value::from_iter(values.into_iter().map(|(name, value)| (name, value.to_string())));
    json!({"predicate": predicate, "values": values, "clause": clause, "premises": premises})
}

fn observation(Observation { modulus, thresholds }: Observation) -> Value {
    let thresholds = thresholds.map(|(low, high)| [low.to_string(), high.to_string()]);
    json!({"modulus": modulus.to_string(), "thresholds": thresholds})
}

fn witness(Rays { variables, origin, directions }: &Rays) -> Value {
    let vector = |entries: &Vec<BigInt>| Value::from_iter(variables.iter().zip(entries.iter().map(BigInt::to_string)));
    json!({"origin": vector(origin), "directions": Value::from_iter(directions.iter().map(vector))})
}

/// Each factor has what it repeats under `key`.
fn factors<T: ToString>(factors: &[Factor<T>], key: &str) -> Value {
    let entry = |Factor { items, exponent, rates }: &Factor<T>| {
        let rates = Value::from_iter(rates.iter().map(BigInt::to_string));
        json!({key: Value::from_iter(items.iter().map(T::to_string)), "exponent": exponent.to_string(), "rates": rates})
    };
    factors.iter().map(entry).collect()
}

fn run(Run { automaton, initial, path }: &Run) -> Value {
    json!({"automaton": automaton, "initial": initial, "path": factors(path, "states")})
}

fn transition(Transition { from, first, last, to }: &Transition) -> Value {
    json!([from, if first == last { first.to_string() } else { format!("{first}-{last}") }, to])
}
