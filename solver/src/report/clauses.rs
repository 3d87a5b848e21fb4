//! An invariant as one line for each predicate, and a derivation as a table of states.

use sepcert_check::Flaw;
use sepcert_check::clause_claims::{Fact, facts};
use sepcert_formats::model::clauses::{Clauses, Inference, Invariant};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::write::clauses::{predicate_names, signatures};
use sepcert_formats::write::{self, infix_name};

use super::terminal::WIDTH;
use super::wording::{counted, shortened};

/// How many steps are shown at each end of a long derivation.
const SHOWN: usize = 6;
/// The widest line of a table of states, which an explanation indents.
const WIDEST: usize = WIDTH - 2;

pub fn invariant(invariant: &Invariant, system: &Clauses, problem: &Formulas) -> Vec<String> {
    let kind = if invariant.monadic { "monadic invariant" } else { "invariant" };
    let signatures = signatures(system, &|var| infix_name(problem.variables.name(var)));
    let line = |(signature, &holds)| format!("  {signature}: {}", write::infix(&invariant.formulas, holds));
    let heading = format!("Every clause preserves this {kind}, which rules out the bad states:");
    [heading].into_iter().chain(signatures.into_iter().zip(&invariant.holds).map(line)).collect()
}

pub fn derivation(derivation: &[Inference], system: &Clauses, problem: &Formulas) -> Result<Vec<String>, Flaw> {
    let facts = facts(derivation, system, problem)?;
    let (last, steps) = derivation.split_last().expect("a derivation ends in `false`");
    let is_run = (0_usize..).zip(derivation).all(|(at, step)| step.premises == Vec::from_iter(at.checked_sub(1)));
    let is_cut = steps.len() > 2 * SHOWN + 1;
    let shown = (0..steps.len()).filter(|&at| !is_cut || at < SHOWN || at >= steps.len() - SHOWN);
    let shown = Vec::from_iter(shown.filter_map(|at| Some((at, facts[at].as_ref()?))));
    let is_one_loop = is_run && facts.iter().flatten().all(|(predicate, _)| *predicate == shown[0].1.0);

    let names = predicate_names(system);
    let parameters = |(predicate, _): &Fact| system.predicates[*predicate].parameters.iter();
    let parameter_names = |fact| parameters(fact).map(|&var| infix_name(problem.variables.name(var)));
    let values = |fact: &Fact| {
        let text = |(&var, value): (_, &sepcert_formats::Int)| match problem.variables[var].is_flag() {
            true => value.is_one().to_string(),
            false => value.to_string(),
        };
        Vec::from_iter(parameters(fact).zip(&fact.1).map(text))
    };
    let mut rows = vec![match shown.first() {
        None => return Ok(vec![format!("Clause {} is false by itself.", last.clause + 1)]),
        Some((_, first)) if is_one_loop => ["step".to_owned()].into_iter().chain(parameter_names(first)).collect(),
        Some(_) => Vec::from(["step", "clause", "from", "fact"].map(str::to_owned)),
    }];
    for &(at, fact) in &shown {
        rows.push(if is_one_loop {
            [vec![at.to_string()], values(fact)].concat()
        } else {
            let arguments = parameter_names(fact).zip(values(fact)).map(|(name, value)| format!("{name} = {value}"));
            let fact = format!("{}({})", names[fact.0], Vec::from_iter(arguments).join(", "));
            vec![at.to_string(), (steps[at].clause + 1).to_string(), numbers(&steps[at].premises), fact]
        });
    }
    let mut lines = aligned(&rows, is_one_loop);
    if is_cut {
        lines.insert(1 + SHOWN, format!("  ... ({} more steps; --json has them all)", steps.len() - 2 * SHOWN));
    }
    if is_one_loop {
        lines.insert(0, format!("This run reaches a bad state after {}:", counted(steps.len() - 1, "step")));
    } else {
        lines.insert(0, "These facts can be derived:".to_owned());
        let steps = if last.premises.len() == 1 { "step" } else { "steps" };
        lines.push(format!(
            "Clause {} then derives `false` from {steps} {}.",
            last.clause + 1,
            numbers(&last.premises)
        ));
    }
    Ok(lines)
}

fn numbers(positions: &[usize]) -> String {
    Vec::from_iter(positions.iter().map(usize::to_string)).join(", ")
}

/// The rows with their cells set to the right, but for the last cell unless that `is_number`.
fn aligned(rows: &[Vec<String>], is_number: bool) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let mut widths = Vec::from_iter((0..rows[0].len()).map(width));
    if !is_number {
        widths.pop();
        widths.push(0);
    }
    let line = |row: &Vec<String>| {
        String::from_iter(row.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:>width$}")))
    };
    rows.iter().map(|row| shortened(&line(row), WIDEST - 1)).collect()
}
