//! Rules that take many steps of a loop at once.
//!
//! Suppose that a step adds the constants `d` to the arguments wherever a conjunction `G` of inequalities holds. Then
//! `k` steps lead from `x` to `x + k * d` if `G` holds at `x` and at `x + (k - 1) * d`, since it holds in between.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;

use super::derivation::LONGEST;
use super::rewriting::excess;
use super::rules::{Lemmas, Origin, Rule, RuleId, System};
use super::transition::project;
use crate::limits::{Budget, Limit};
use crate::queries::evaluation::{Evaluation, point_of};
use crate::queries::oracle::Oracle;
use crate::queries::substitution::fresh_local;

/// How many ways through one loop are looked at.
const MOST_CASES: usize = 6;

/// New rules that follow from the loops among `rules`. `known` holds of all facts.
pub fn shortcuts(system: &mut System, rules: &[RuleId], known: &Lemmas, budget: &Budget) -> Result<Vec<RuleId>, Limit> {
    let mut found = Vec::new();
    for &id in rules {
        if system[id].body == [system[id].head] {
            found.extend(of_loop(system, id, known, budget)?);
        }
    }
    Ok(found)
}

fn of_loop(system: &mut System, id: RuleId, known: &Lemmas, budget: &Budget) -> Result<Vec<RuleId>, Limit> {
    let Rule { head, formula, .. } = system[id];
    let [next, now] = [0, 1].map(|copy| system.arguments(head, copy));
    let mut oracle = Oracle::new(&system.table, formula, budget);
    for &lemma in &known[head] {
        let before = system.moved(lemma, 0, 1);
        oracle.assert(&system.table, before);
    }
    let mut found = Vec::new();
    for _ in 0..MOST_CASES {
        let Some(step) = oracle.point(&system.table)? else { break };
        let [after, before] = [&next, &now].map(|vars| Evaluation::at(&step).values(&system.table, vars));
        let shift = Vec::from_iter(after.iter().zip(&before).map(|(after, before)| after - before));
        let changes_flag =
            next.iter().zip(&shift).any(|(&var, by)| system.table.variables[var].is_flag() && !by.is_zero());
        if changes_flag {
            let stays = shifted(system, &next, &now, &vec![Int::ZERO; shift.len()], None, true);
            oracle.assert(&system.table, stays);
            continue;
        }
        let moves = shifted(system, &next, &now, &shift, None, false);
        let case = system.table.nodes.and(vec![formula, moves]);
        let guard = project(system, case, &step, 1, budget);
        let guard = Vec::from_iter(guard.into_iter().map(|lit| system.moved(lit, 0, 1)));
        let covered = system.table.nodes.and([&guard[..], &[moves]].concat());
        oracle.assert(&system.table, !covered);

        let count = fresh_local(&mut system.table, Sort::Int);
        let Some(mut conjuncts) = throughout(system, &guard, &now, &shift, count) else { continue };
        conjuncts.push(shifted(system, &next, &now, &shift, Some(count), false));
        conjuncts.push(system.table.nodes.le(&Int::from(2).into(), &count.into()));
        conjuncts.push(system.table.nodes.le(&count.into(), &Int::from(LONGEST as i64).into()));
        let formula = system.table.nodes.and(conjuncts);
        if shift.iter().any(|by| !by.is_zero())
            && Oracle::new(&system.table, formula, budget).point(&system.table)?.is_some()
        {
            let formula = system.simplified(formula);
            found.push(system.add(Rule {
                head,
                body: vec![head],
                formula,
                origin: Origin::Repeated { rule: id, shift },
            }));
        }
    }
    Ok(found)
}

/// The formula `next = now + shift`, or `next = now + count * shift`. It may be about the Booleans alone.
fn shifted(system: &mut System, next: &[Var], now: &[Var], shift: &[Int], count: Option<Var>, only_flags: bool) -> Lit {
    let mut equations = Vec::new();
    for ((&next, &now), by) in next.iter().zip(now).zip(shift) {
        if !only_flags || system.table.variables[next].is_flag() {
            let times = count.map_or(Int::ONE.into(), Sum::from);
            equations.push(system.equal(next, &(&Sum::from(now) + &times.scaled(by))));
        }
    }
    system.table.nodes.and(equations)
}

/// Formulas which say that `guard` holds before each of `count` steps. There are none if the steps change a remainder.
fn throughout(system: &mut System, guard: &[Lit], now: &[Var], shift: &[Int], count: Var) -> Option<Vec<Lit>> {
    let direction = point_of(now, shift);
    let mut conjuncts = guard.to_vec();
    let table = &mut system.table;
    for &lit in guard {
        let support = table.support(&[lit]);
        // A quotient moves along a line too, if the steps add a multiple of the divisor to its dividend.
        let mut slopes = direction.clone();
        for var in support.vars {
            match &table.variables[var] {
                Variable::Quotient(dividend, divisor) if slopes.form(&dividend.terms).modulo(divisor).is_zero() => {
                    slopes.set(var, slopes.form(&dividend.terms).div_floor(divisor));
                }
                defined if defined.declaration().is_none() => return None,
                _ => {}
            }
        }
        for atom in super::rewriting::conjuncts(table, lit) {
            if let Some(first) = excess(table, atom) {
                let slope = slopes.form(&first.terms);
                let last = &first + &Sum::new(vec![(count, slope.clone())], -slope);
                conjuncts.push(table.nodes.le(&last, &Sum::default()));
            }
        }
    }
    Some(conjuncts)
}
