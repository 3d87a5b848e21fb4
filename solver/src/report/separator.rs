//! What a separator observes, by name: variables, and how often a path takes each transition.

use std::borrow::Cow;
use std::collections::HashMap;

use sepcert_check::Flaw;
use sepcert_check::graph::Block;
use sepcert_check::language::Automata;
use sepcert_check::sides::Sides;
use sepcert_formats::model::answer::{Certificate, Observation, Separator};
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::formulas::{Sort, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Node;
use sepcert_formats::write::statement::LabelWriter;
use sepcert_formats::{Answer, Int, Question};

use super::automata::{are_several, titles};

/// The separator of an answer. If its evidence is interpolants, these are the moduli and thresholds that
/// they mention, provided that each atom is a bound on a variable or on its remainder.
pub fn of(answer: &Answer) -> Option<Cow<'_, Separator>> {
    let formulas = match (&answer.certificate, &answer.explicit) {
        _ if answer.question == Question::Empty => return None,
        (Certificate::Refutation { separator, .. }, _) => return Some(Cow::Borrowed(separator)),
        (Certificate::Closed(_) | Certificate::Finite, _) => return Some(Cow::Owned(Separator::new())),
        (Certificate::Interpolants, Some(explicit)) => &explicit.formulas,
        _ => return None,
    };
    let mut separator = Separator::new();
    for node in formulas.nodes.iter() {
        let Node::AtMost(terms, bound) = node else { continue };
        let ((var, one), rest) = terms.split_first()?;
        let variable = Some(&formulas.variables[*var]).filter(|variable| variable.is_shared() && one.is_one())?;
        let Observation { modulus, thresholds } =
            separator.entry(answer.problem.formulas.variables.find(variable)?).or_default();
        match rest {
            [] => {
                let (low, high) = thresholds.take().unwrap_or((bound.clone(), bound.clone()));
                *thresholds = Some((low.min(bound.clone()), high.max(bound + Int::ONE)));
            }
            [(quotient, factor)] if formulas.variables[*quotient] == Variable::Quotient((*var).into(), -factor) => {
                *modulus = modulus.lcm(factor);
            }
            _ => return None,
        }
    }
    Some(Cow::Owned(separator))
}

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

/// The counts of transitions of which something is observed. Their names have labels as `label_name` writes them.
pub fn of_counts(
    answer: &Answer,
    separator: &Separator,
    label_name: LabelWriter,
) -> Result<Vec<(String, Observation)>, Flaw> {
    let problem = answer.reduced_problem();
    let first = Var::new(problem.formulas.variables.count());
    let Certificate::Refutation { plan, .. } = &answer.certificate else { return Ok(Vec::new()) };
    if separator.range(first..).all(|(_, observation)| *observation == Observation::default()) {
        return Ok(Vec::new());
    }
    let automata = Automata::new(answer.question, &problem)?;
    let titles = (plan.is_some() && are_several(&automata)).then(|| titles(&automata));
    let graph = Sides::of_automata(automata.clone(), plan.as_deref())?.graph.unwrap_or_default();
    let (mut counts, mut uses) = (Vec::new(), HashMap::<String, usize>::new());
    for block in &graph.blocks {
        let owner = titles.as_ref().map_or(String::new(), |titles| {
            let members = Vec::from_iter(block.members.iter().map(|&member| &*titles[block.group][member]));
            format!("{}: ", members.join(", "))
        });
        for arc in &block.arcs {
            let from = state_name(block, arc.from);
            let name = match arc.to {
                Some(to) => {
                    format!("{owner}{from} -{}-> {}", label_name(&arc.label, &automata.alphabet), state_name(block, to))
                }
                None => format!("{owner}end in {from}"),
            };
            // Edges that differ in their updates alone would have one name.
            let used = *uses.entry(name.clone()).and_modify(|used| *used += 1).or_insert(1);
            if let Some(observation) = separator.get(&arc.count).filter(|seen| **seen != Observation::default()) {
                counts.push((if used == 1 { name } else { format!("{name} #{used}") }, observation.clone()));
            }
        }
    }
    Ok(counts)
}

/// The states of the factors, or one of them if the other adds nothing. A factor without automata has no name for its state.
fn state_name(block: &Block, state: StateId) -> String {
    let pair = block.pairs[state.index() - block.states.start];
    match [0, 1].map(|side| &*block.factors[side].states[pair[side].index()]) {
        [only, ""] | ["", only] => only.to_owned(),
        [left, right] if left == right => left.to_owned(),
        [left, right] => format!("({left}, {right})"),
    }
}

pub fn describe(Observation { modulus, thresholds }: &Observation) -> String {
    match thresholds {
        Some((low, high)) => format!("modulus {modulus}, thresholds {low} and {high}"),
        None if modulus.is_one() => "not observed".to_owned(),
        None => format!("modulus {modulus}, no thresholds"),
    }
}
