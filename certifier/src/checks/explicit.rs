//! Explicit separators: they use only shared variables, are monadic where they claim to be, and do separate.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use sepcert_formats::model::answer::{Explicit, Shape};
use sepcert_formats::model::automaton::Automaton;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Problem, Question};

use crate::checks::well_formed::{check_automaton, check_evidence_table, deterministic};
use crate::checks::{induction, refutation};
use crate::flaw::{Cause, Flaw, count, ensure, node_exists};
use crate::limits::{MAX_WORK, Meter};
use crate::query::collision::Query;
use crate::query::language::{Automata, complement};
use crate::query::sides::Sides;

/// Accepts `explicit` as a separator of a well-formed problem without quantifiers, whatever its verdict.
pub fn check_alone(explicit: &Explicit, question: Question, problem: &Problem) -> Result<(), Flaw> {
    check(explicit, question, problem, &mut Meter::new("the work of checking", MAX_WORK))
}

pub fn check(explicit: &Explicit, question: Question, problem: &Problem, work: &mut Meter) -> Result<(), Flaw> {
    let mut refute = || {
        let claims = claims(explicit, question, problem, work)?;
        count("proofs", claims.len(), explicit.proofs.len())?;
        for (side, (claim, proof)) in claims.iter().zip(&explicit.proofs).enumerate() {
            refutation::check(proof, Query::unobserved(claim)?, work).map_err(|cause| cause.on_side(side))?;
        }
        Ok(())
    };
    refute().map_err(|cause| Cause::Explicit(cause).into())
}

/// For each side of a well-formed problem, the set that must be empty for `explicit` to separate.
pub fn claims_alone(explicit: &Explicit, question: Question, problem: &Problem) -> Result<Vec<Sides>, Flaw> {
    claims(explicit, question, problem, &mut Meter::new("the work of checking", MAX_WORK))
}

fn claims(explicit: &Explicit, question: Question, problem: &Problem, work: &mut Meter) -> Result<Vec<Sides>, Flaw> {
    let Explicit { formulas, shape, inductions, .. } = explicit;
    check_evidence_table(formulas, problem)?;
    ensure!(inductions.is_empty() || matches!(shape, Shape::Dfa(_)), Cause::Kind);
    let size = &mut Meter::size("the size of its claims");
    let claims = match shape {
        // The formula that answers `Eliminate` separates the set from its complement, with any atoms.
        Shape::Relational(lits) if question == Question::Eliminate => {
            interpolant_claims(formulas, lits, false, Question::Decompose, problem, size)?
        }
        Shape::Interpolants(lits) => interpolant_claims(formulas, lits, true, question, problem, size)?,
        Shape::Relational(_) if question != Question::Separate => return Err(Cause::Kind.into()),
        Shape::Relational(lits) => interpolant_claims(formulas, lits, false, question, problem, size)?,
        Shape::Dfa(_) if question == Question::Empty => return Err(Cause::Kind.into()),
        Shape::Dfa(dfa) => {
            if !inductions.is_empty() {
                count("inductions", 2, inductions.len())?;
            }
            let claim = |(side, words)| match inductions.get(side) {
                Some(Some(given)) => induction::claim(given, words, work).map_err(|cause| cause.on_side(side)),
                _ => Sides::of_automata(words, None),
            };
            let violations = violations(formulas, dfa, &explicit.omitted, question, problem)?;
            violations.into_iter().enumerate().map(claim).collect::<Result<_, _>>()?
        }
    };
    for claim in &claims {
        size.support(&claim.formulas, &claim.holds)?;
    }
    Ok(claims)
}

fn interpolant_claims(
    own: &Formulas,
    interpolants: &[Lit],
    are_monadic: bool,
    question: Question,
    problem: &Problem,
    size: &mut Meter,
) -> Result<Vec<Sides>, Flaw> {
    let (holds, parents): (Vec<Lit>, Vec<_>) = match &problem.subject {
        Subject::Sets(sets) if question == Question::Decompose => (vec![sets[0].holds, !sets[0].holds], vec![None]),
        _ => problem.parts(question).ok_or(Cause::Kind)?.iter().map(|set| (set.holds, set.parent)).unzip(),
    };
    let mut formulas = Formulas::clone(&problem.formulas);
    let root = holds.len() - 1;
    count("interpolants", root, interpolants.len())?;
    interpolants.iter().try_for_each(|lit| node_exists(*lit, own.nodes.count()))?;
    let renaming = formulas.import(own);
    let mut mentions: HashMap<Var, usize> = HashMap::default();
    let mut below = vec![HashMap::<Var, usize>::default(); holds.len()];
    for (side, &lit) in holds.iter().enumerate() {
        for var in size.support(&formulas, &[lit])?.vars {
            *mentions.entry(var).or_default() += 1;
            below[side].insert(var, 1);
        }
    }
    let mut premises: Vec<Vec<Lit>> = holds.iter().map(|&lit| vec![lit]).collect();
    for (side, interpolant) in interpolants.iter().map(|&lit| renaming.lit(lit)).enumerate() {
        // A variable is shared here if some, but not all, of its sides are in the subtree.
        let mut crossing = std::mem::take(&mut below[side]);
        size.spend(crossing.len() as u64)?;
        crossing.retain(|var, inside| *inside < mentions[var]);
        shared(&formulas, &[interpolant], size, |var| crossing.contains_key(&var))?;
        if are_monadic {
            monadic(&formulas, &[interpolant], problem, size)?;
        }
        let parent = parents[side].unwrap_or(root);
        for (var, inside) in crossing {
            *below[parent].entry(var).or_default() += inside;
        }
        premises[side].push(!interpolant);
        premises[parent].push(interpolant);
    }
    let counterexamples: Vec<Lit> = premises.into_iter().map(|lits| formulas.nodes.and(lits)).collect();
    let formulas = Arc::new(formulas);
    Ok(counterexamples.into_iter().map(|lit| Sides::plain(Arc::clone(&formulas), vec![lit])).collect())
}

/// For each side, the automaton of its members on which `dfa` is wrong. The table `own` must be well-formed.
pub fn violations(
    own: &Formulas,
    dfa: &Automaton,
    omitted: &[Vec<usize>],
    question: Question,
    problem: &Problem,
) -> Result<[Automata; 2], Flaw> {
    let mut automata = Automata::new(question, problem)?.without(omitted)?.flattened()?;
    let size = &mut Meter::size("the size of the targets of a DFA");
    check_automaton(dfa, &automata.alphabet, &HashSet::default(), own)?;
    deterministic(dfa)?;
    let renaming = automata.formulas.import(own);
    let mut dfa = dfa.clone();
    dfa.accept.values_mut().for_each(|target| *target = renaming.lit(*target));
    let targets: Vec<Lit> = dfa.accept.values().copied().collect();
    shared(&automata.formulas, &targets, size, |_| true)?;
    monadic(&automata.formulas, &targets, problem, size)?;
    let rejected = complement(&dfa, &automata.alphabet);
    Ok([automata.restrict(0, &rejected)?, automata.restrict(1, &dfa)?])
}

/// Accepts `roots` if the only named variables that they mention are shared and `allowed`.
pub fn shared(formulas: &Formulas, roots: &[Lit], size: &mut Meter, allowed: impl Fn(Var) -> bool) -> Result<(), Flaw> {
    for var in size.support(formulas, roots)?.vars {
        if let Some((name, _)) = formulas.variables[var].declaration() {
            ensure!(formulas.variables[var].is_shared() && allowed(var), Cause::NotShared(name.to_owned()));
        }
    }
    Ok(())
}

/// Accepts `roots` if each of their atoms rests on one variable or on parameters alone.
pub fn monadic(formulas: &Formulas, roots: &[Lit], problem: &Problem, size: &mut Meter) -> Result<(), Flaw> {
    let Formulas { variables, nodes } = formulas;
    let name = |var| variables.name(var).to_owned();
    let is_parameter = |var: &Var| problem.parameters.binary_search(var).is_ok();
    // For each variable, a shared one that its value depends on.
    let mut basis: HashMap<Var, Var> = HashMap::default();
    let common = |basis: &HashMap<Var, Var>, vars: Vec<Var>| {
        let mut bases = vars.iter().filter_map(|var| basis.get(var).copied());
        let Some(first) = bases.next() else { return Ok(None) };
        match bases.find(|other| *other != first && !(is_parameter(&first) && is_parameter(other))) {
            Some(other) => Err(Flaw::from(Cause::NotMonadic(name(first), name(other)))),
            None => Ok(Some(first)),
        }
    };
    let support = size.support(formulas, roots)?;
    for &var in &support.vars {
        let variable = &variables[var];
        let found = if variable.declaration().is_some() {
            Some(var)
        } else {
            let tested = size.support(formulas, variable.condition().as_slice())?.vars;
            common(&basis, variable.operands().chain(tested).collect())?
        };
        basis.extend(found.map(|found| (var, found)));
    }
    for &node in &support.nodes {
        if let Node::AtMost(terms, _) = &nodes[node] {
            common(&basis, terms.iter().map(|(var, _)| *var).collect())?;
        }
    }
    Ok(())
}
