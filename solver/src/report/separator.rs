//! What a separator observes, by name: variables, and how often a path takes each transition.

use std::collections::HashMap;

use sepcert_check::Flaw;
use sepcert_check::language::Automata;
use sepcert_check::sides::Graph;
use sepcert_formats::Answer;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Observation, Separator};
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::formulas::{Sort, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::write::statement::label_name;

/// Every shared variable, with what is observed of it. A Boolean is true from 1 on, so thresholds 0
/// and 1 say that it is observed exactly.
pub fn of_variables(answer: &Answer, separator: &Separator) -> Vec<(Var, Observation)> {
    let observed = |(var, variable): (Var, &Variable)| match variable {
        Variable::Shared(_, Sort::Bool) => {
            Some((var, Observation { modulus: Int::ONE, thresholds: Some((Int::ZERO, Int::ONE)) }))
        }
        Variable::Shared(..) => Some((var, separator.get(&var).cloned().unwrap_or_default())),
        _ => None,
    };
    answer.problem.formulas.variables.iter().filter_map(observed).collect()
}

/// The counts of the product of which something is observed.
pub fn of_counts(answer: &Answer, separator: &Separator) -> Result<Vec<(String, Observation)>, Flaw> {
    let first = Var::new(answer.problem.formulas.variables.count());
    if separator.range(first..).all(|(_, observation)| *observation == Observation::default()) {
        return Ok(Vec::new());
    }
    let Automata { mut formulas, alphabet, sides } = Automata::new(answer.question, &answer.problem)?;
    let factors = [&sides[0].automaton, &sides[sides.len() - 1].automaton];
    let graph = Graph::new(factors, &mut formulas)?;
    let state = |state: StateId| {
        let pair = graph.product.states[state.index()];
        let [left, right] = [0, 1].map(|side| &factors[side].states[pair[side].index()]);
        if left == right { left.clone() } else { format!("({left}, {right})") }
    };
    let (mut counts, mut uses) = (Vec::new(), HashMap::<String, usize>::new());
    for (position, (count, from, to)) in graph.arcs().enumerate() {
        let name = match to {
            Some(to) => {
                let label = label_name(&graph.product.edges[position].label, &alphabet);
                format!("{} -{label}-> {}", state(from), state(to))
            }
            None => format!("end in {}", state(from)),
        };
        // Edges that differ in their updates alone would have one name.
        let used = *uses.entry(name.clone()).and_modify(|used| *used += 1).or_insert(1);
        if let Some(observation) = separator.get(&count).filter(|observation| **observation != Observation::default()) {
            counts.push((if used == 1 { name } else { format!("{name} #{used}") }, observation.clone()));
        }
    }
    Ok(counts)
}

pub fn describe(Observation { modulus, thresholds }: &Observation) -> String {
    match thresholds {
        Some((low, high)) => format!("modulus {modulus}, thresholds {low} and {high}"),
        None if modulus.is_one() => "not observed".to_owned(),
        None => format!("modulus {modulus}, no thresholds"),
    }
}
