//! The claim of a closed set, for another solver: it holds the start, no letter leaves it, and none of its states accepts.
//!
//! Derivatives and classes of letters are numbers here. Their steps are the certifier's, as the arcs of other claims are.

use std::collections::BTreeSet;

use sepcert_check::Flaw;
use sepcert_check::closure::Closure;
use sepcert_formats::model::expression::{ClosedSet, DerivativeId};
use sepcert_formats::model::tuples::covers;
use sepcert_formats::source::terminal::page;
use sepcert_formats::{Problem, Question};

pub fn claim(set: &ClosedSet, question: Question, problem: &Problem) -> Result<String, Flaw> {
    let Closure { mut derivatives, start, states } = Closure::new(set, question, problem)?;
    let states = Vec::from_iter(states.into_iter().filter(|state| state.len() == start.len()));
    let mut lines = vec![
        "; The closed set covers the start and every successor of its states, and none of those accepts.".to_owned(),
        "; `from2` and `to2` are what is left of member 2, before and after a letter of the class `letter`.".to_owned(),
        "(set-logic QF_LIA)".to_owned(),
        "(set-info :status unsat)".to_owned(),
        "(declare-const letter Int)".to_owned(),
    ];
    let (mut moves, mut accepts, mut reached) = (Vec::new(), Vec::new(), Vec::new());
    for (member, &first) in start.iter().enumerate() {
        lines.extend(["from", "to"].map(|name| format!("(declare-const {name}{member} Int)")));
        let (mut steps, mut next) = (Vec::new(), BTreeSet::from([first]));
        let parts = BTreeSet::from_iter(states.iter().map(|state| state[member]));
        for &part in &parts {
            let own = derivatives.steps(part)?;
            next.extend(own.iter().map(|step| step.1));
            let step = |&(class, to): &(u32, _)| all([format!("(= letter {class})"), is("to", member, to)]);
            steps.push(all([is("from", member, part), any(own.iter().map(step))]));
        }
        moves.push(any(steps));
        accepts.push(any(parts
            .into_iter()
            .filter(|&part| derivatives.accepts(part))
            .map(|part| is("from", member, part))));
        reached.push(next);
    }
    let exactly =
        |name, state: &[DerivativeId]| all(state.iter().enumerate().map(|(member, &part)| is(name, member, part)));
    let below = |(member, &part): (usize, &DerivativeId)| {
        let covered = reached[member].iter().filter(|&&next| covers(&derivatives, &[part], &[next]));
        any(covered.map(|&next| is("to", member, next)))
    };
    let definitions = [
        ("listed", any(states.iter().map(|state| exactly("from", state)))),
        ("covered", any(states.iter().map(|state| all(state.iter().enumerate().map(below))))),
        ("starts", exactly("to", &start)),
        ("moves", all(moves)),
        ("accepts", all(accepts)),
    ];
    lines.extend(definitions.map(|(name, body)| format!("(define-fun {name} () Bool {body})")));
    lines.push("(assert (or (and listed accepts) (and (or starts (and listed moves)) (not covered))))".to_owned());
    lines.push("(check-sat)".to_owned());
    Ok(page(&lines))
}

fn is(name: &str, member: usize, derivative: DerivativeId) -> String {
    format!("(= {name}{member} {})", derivative.0)
}

fn all(parts: impl IntoIterator<Item = String>) -> String {
    joined("and", "true", Vec::from_iter(parts))
}

fn any(parts: impl IntoIterator<Item = String>) -> String {
    joined("or", "false", Vec::from_iter(parts))
}

fn joined(operator: &str, unit: &str, parts: Vec<String>) -> String {
    match &parts[..] {
        [] => unit.to_owned(),
        [only] => only.clone(),
        _ => format!("({operator} {})", parts.join(" ")),
    }
}
