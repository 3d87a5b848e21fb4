//! A `System`: one loop, which stands for three Horn clauses about the predicate `state`.

use serde::Deserialize;

use super::Side;
use super::syntax::{Domain, Text};
use crate::model::clauses::{Application, Clause};
use crate::model::form::Form;
use crate::model::formulas::Sort;
use crate::model::linear::{Sum, Var};
use crate::model::problem::Problem;
use crate::read::builder::Builder;
use crate::read::clauses::{INPUTS, link, refuse_quantifiers};
use crate::source::diagnostic::{Fault, Outcome, cite};
use crate::source::ron::{Document, Part, leading_name};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct System<'a> {
    over: Domain,
    #[serde(borrow)]
    variables: Vec<Part<'a>>,
    initial: Part<'a>,
    step: Part<'a>,
    bad: Part<'a>,
}

pub(crate) fn read(text: &str, form: Form, warnings: &mut Vec<Fault>) -> Outcome<Problem> {
    let document = Document::new(text)?;
    let body = document.body();
    if leading_name(body) != "System" {
        return Err(Fault::new(document.offset(body), "`invariant` needs a loop, and this is none", INPUTS));
    }
    let System { over, variables, initial, step, bad } = document.parse(body)?;
    let sort = if over == Domain::Nat { Sort::Nat } else { Sort::Int };
    let names = variables.into_iter().map(|part| document.located(part)).collect::<Outcome<Vec<Text>>>()?;
    let primed = Vec::from_iter(names.iter().map(|(at, name)| (*at, format!("{name}'"))));

    let mut side = Side::new(&document, Builder::new(form, body.len()));
    side.declare(&[&names[..], &primed].concat(), sort)?;
    let vars = side.vars.clone();
    let (now, next) = vars.split_at(names.len());
    let state = |vars: &[Var]| Application { predicate: 0, arguments: vars.iter().copied().map(Sum::from).collect() };
    let mut clauses = Vec::new();
    for (part, before, after) in [(initial, None, Some(now)), (step, Some(now), Some(next)), (bad, Some(now), None)] {
        let written: Text = document.located(part)?;
        let constraint = side.formula(&written, sort, warnings)?.lit;
        let clause = Clause { body: Vec::from_iter(before.map(state)), constraint, head: after.map(state) };
        refuse_quantifiers(&clause, &side.builder.formulas, written.0)?;
        let is_step = before.is_some() && after.is_some();
        let mentioned = side.builder.formulas.support(&[constraint]).vars;
        for (var, ((at, name), (_, primed))) in next.iter().zip(names.iter().zip(&primed)) {
            match (mentioned.binary_search(var).is_ok(), is_step) {
                (true, false) => {
                    let help = "only `step` speaks of the next state";
                    return Err(Fault::new(written.0, format!("this formula has {}", cite(primed)), help));
                }
                (false, true) => {
                    let cause = format!("the step does not mention {}, so it may have any value", cite(primed));
                    let help = format!("to keep it, add {}", cite(&format!("{primed} = {name}")));
                    warnings.push(Fault::new(*at, cause, help));
                }
                _ => {}
            }
        }
        clauses.push(clause);
    }
    Ok(link(&[("state", &vec![Sort::Int; names.len()])], &clauses, &side.builder.formulas))
}
