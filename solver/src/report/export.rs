//! The claims of a result as an SMT-LIB script, each with the status that a solver must find.
//!
//! Claims are separated by `reset`, which needs no incremental mode in any solver.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

use sepcert_check::collision::Query;
use sepcert_check::cycle_word_targets;
use sepcert_check::graph::Graph;
use sepcert_check::language::Automata;
use sepcert_check::lemmas::{connectivity, prefix_order};
use sepcert_check::sides::Sides;
use sepcert_check::{Flaw, explicit_claims, projection_claims};
use sepcert_formats::model::answer::{Certificate, CycleWord, Explicit, Rays, Shape};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable, Variables};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::model::proof::{Proof, Step};
use sepcert_formats::source::terminal::{page, printable};
use sepcert_formats::write::statement::claim;
use sepcert_formats::{Answer, Problem, Question};
use sepcert_formats::{Int, write};

use crate::report::export_clauses;
use crate::report::export_closed;
use crate::report::rays::entry;
use crate::report::wording::side_names;
use crate::report::written;

pub fn script(answer: &Answer) -> Result<String, Flaw> {
    if let Subject::Clauses(system) = &answer.problem.subject {
        return Ok(page(&[format!("; {}: {}.", answer.verdict, claim(answer))])
            + &export_clauses::claims(answer, system)?.join("(reset)\n"));
    }
    let (Answer { question, verdict, .. }, problem) = (answer, &*answer.reduced_problem());
    let mut claims = Vec::from_iter(normal_form(&answer.problem));
    claims.extend(eliminations(answer)?);
    claims.extend(match &answer.certificate {
        Certificate::Refutation { separator, plan, proof } => {
            let about = match question {
                Question::Empty => "Nothing satisfies the problem.",
                _ => "No points, one of each side, are all alike under the separator.",
            };
            Some(refuted(
                about.to_owned(),
                Query::new(&Sides::new(*question, problem, plan.as_deref())?, separator)?,
                proof,
            )?)
        }
        Certificate::Rays(rays) => {
            Some(along(rays, Claim::new(Query::unobserved(&Sides::of_sets(*question, problem)?)?)))
        }
        Certificate::Closed(set) => Some(export_closed::claim(set, *question, problem)?),
        Certificate::CycleWord(word) | Certificate::Word(word) => {
            Some(pumped(word, Automata::new(*question, problem)?)?)
        }
        Certificate::Interpolants
        | Certificate::Finite
        | Certificate::Eliminated
        | Certificate::Invariant(_)
        | Certificate::Derivation(_) => None,
    });
    if let Some(explicit @ Explicit { shape, inductions, proofs, .. }) = &answer.explicit {
        let sides = explicit_claims(explicit, *question, problem)?;
        let part_names = |parts: Cow<[Set]>| parts.iter().map(|part| part.name.clone()).collect();
        let names = problem.parts(*question).map_or_else(|| side_names(answer), part_names);
        for (side, (sides, proof)) in sides.iter().zip(proofs).enumerate() {
            let name = names.get(side).map_or("", String::as_str);
            let about = match shape {
                _ if *question == Question::Eliminate => {
                    ["The short formula holds on the set.", "The short formula holds nowhere else."][side].to_owned()
                }
                Shape::Dfa(_) if inductions.get(side).is_some_and(Option::is_some) => {
                    format!("The DFA is right on {name} in all cells of the counters that the induction allows.")
                }
                Shape::Dfa(_) => format!("The DFA {} all of {name}.", ["accepts", "rejects"][side]),
                _ if side + 1 == proofs.len() => format!("With the interpolants of its children, {name} is false."),
                _ => format!("The interpolant of {name} follows from it and from those of its children."),
            };
            claims.push(refuted(about, Query::unobserved(sides)?, proof)?);
        }
    }
    let heading = page(&[
        format!("; {verdict}: {}.", claim(answer)),
        "; `x@1` is the copy of `x` in the first side. `count7` is how often a run takes arc 7 of the automata."
            .to_owned(),
    ]);
    Ok(heading + &claims.join("(reset)\n"))
}

/// The claim that justifies the normal form, in which all other claims are stated.
fn normal_form(problem: &Problem) -> Option<String> {
    let (nodes, difference) = written::difference(problem)?;
    let names = problem.formulas.variables.iter().map(|(var, variable)| base_name(var, variable)).collect();
    let assertions = vec![("One of them differs from its normal form.".to_owned(), difference)];
    Some(write_claim("The formulas as they are written equal their normal forms.", "unsat", names, nodes, assertions))
}

fn base_name(var: Var, variable: &Variable) -> String {
    match variable {
        Variable::Shared(name, _) | Variable::Local(name, _) => name.clone(),
        Variable::Quotient(..) => format!("div{}", var.0),
        Variable::Choice(..) | Variable::Exists(..) => format!("ite{}", var.0),
    }
}

/// The claims that justify the replacement of each quantifier.
fn eliminations(answer: &Answer) -> Result<Vec<String>, Flaw> {
    let Some(projection) = &answer.projection else { return Ok(Vec::new()) };
    let ((_, claims), mut scripts) = (projection_claims(projection, &answer.problem)?, Vec::new());
    for (quantifier, (elimination, claims)) in projection.eliminations.iter().zip(&claims).enumerate() {
        for (case, (proof, sides)) in elimination.proofs().zip(claims).enumerate() {
            let about = if case < elimination.cases().len() {
                format!("Under the guard of case {case}, its witnesses satisfy the body of quantifier {quantifier}.")
            } else {
                format!("The body of quantifier {quantifier} implies the formula that replaces the quantifier.")
            };
            scripts.push(refuted(about, Query::unobserved(sides)?, proof)?);
        }
    }
    Ok(scripts)
}

/// A query on its way to SMT-LIB.
struct Claim<'a> {
    query: Query<'a>,
    /// The name of each variable of the query, and of those added to it.
    names: Vec<String>,
    /// Formulas, each with a comment.
    assertions: Vec<(String, Lit)>,
}

impl<'a> Claim<'a> {
    fn new(query: Query<'a>) -> Claim<'a> {
        let variables = &query.sides.formulas.variables;
        let counted = query.sides.graph.as_ref().map(graph_names).unwrap_or_default();
        let base = |var: Var| counted.get(&var).cloned().unwrap_or_else(|| base_name(var, &variables[var]));
        let mut names = vec![String::new(); query.variables];
        for (side, copies) in query.copies.iter().enumerate().rev() {
            for (&var, copy) in copies {
                names[copy.index()] = format!("{}@{}", base(var), side + 1);
            }
        }
        for link in &query.links {
            names[link.quotient.index()] = format!("{}.quotient", names[link.copies[1].index()]);
        }
        Claim { query, names, assertions: Vec::new() }
    }

    fn declare(&mut self, name: String) -> Var {
        self.names.push(name);
        Var::new(self.names.len() - 1)
    }

    fn assert(&mut self, comment: impl Into<String>, conjuncts: Vec<Lit>) {
        let lit = self.query.nodes.and(conjuncts);
        if lit != Lit::TRUE {
            self.assertions.push((comment.into(), lit));
        }
    }

    fn write(self, about: &str, status: &str) -> String {
        write_claim(about, status, self.names, self.query.nodes, self.assertions)
    }
}

/// A script with a name for each variable of `nodes`, and with `assertions` that each have a comment.
fn write_claim(about: &str, status: &str, names: Vec<String>, nodes: Nodes, assertions: Vec<(String, Lit)>) -> String {
    let (mut variables, mut taken) = (Variables::default(), HashSet::new());
    let mut lines = vec![format!("; {about}"), "(set-logic QF_LIA)".to_owned(), format!("(set-info :status {status})")];
    for name in names {
        let mut name = printable(&name).replace(['|', '\\'], "_");
        // SMT-LIB keeps these for the solver's own symbols.
        if name.starts_with(['@', '.']) {
            name.insert(0, '_');
        }
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        variables.intern(Variable::Shared(name, Sort::Int));
    }
    let formulas = Formulas { variables, nodes };
    for var in formulas.support(&Vec::from_iter(assertions.iter().map(|(_, lit)| *lit))).vars {
        lines.push(format!("(declare-const {} Int)", write::symbol(formulas.variables.name(var))));
    }
    for (comment, lit) in assertions {
        lines.extend([format!("; {comment}"), format!("(assert {})", write::smtlib(&formulas, lit))]);
    }
    lines.push("(check-sat)".to_owned());
    page(&lines)
}

/// Names for the counts of `graph`, and for the shares and totals of its classes.
fn graph_names(graph: &Graph) -> HashMap<Var, String> {
    let mut names = HashMap::new();
    for (position, arc) in graph.arcs().enumerate() {
        names.extend(arc.shares.iter().map(|(class, share)| (*share, format!("count{position}.class{class}"))));
        names.insert(arc.count, format!("count{position}"));
    }
    for (group, totals) in graph.totals.iter().enumerate() {
        names.extend(totals.iter().enumerate().map(|(class, total)| (*total, format!("word{group}.class{class}"))));
    }
    names
}

/// The query, with the lemmas on paths that `proof` uses, has no solution.
fn refuted(about: String, query: Query, proof: &Proof) -> Result<String, Flaw> {
    let mut claim = Claim::new(query);
    let (sides, conjuncts) = (claim.query.sides, claim.query.conjuncts.clone());
    let (own, observed) = conjuncts.split_at(sides.holds.len());
    for (side, &conjunct) in own.iter().enumerate() {
        claim.assert(format!("Side {}.", side + 1), vec![conjunct]);
    }
    claim.assert("The points are alike.", observed.to_vec());
    for (step, graph) in proof.steps.iter().filter_map(|step| Some((step, sides.graph.as_ref()?))) {
        let Query { copies, nodes, .. } = &mut claim.query;
        let (clause, comment) = match step {
            Step::Connect(_, side, states) => (
                connectivity(graph, states, |var| copies[*side][&var], nodes)?,
                "A run that leaves these states has entered them.",
            ),
            Step::Prefix(_, side, prefixes, class) => (
                prefix_order(graph, prefixes, *class, |var| copies[*side][&var], nodes)?,
                "Of two prefixes of one word, the shorter has no more letters of this class.",
            ),
            _ => continue,
        };
        let lemma = nodes.or(clause);
        claim.assert(comment, vec![lemma]);
    }
    Ok(claim.write(&about, "unsat"))
}

/// The points of `rays` satisfy the query's conjuncts, and move the same way on all sides.
fn along(rays: &Rays, mut claim: Claim) -> String {
    let k = claim.declare("k".to_owned());
    let mut values = vec![Sum::default(); claim.names.len()];
    for (ray, copies) in rays.sides.iter().zip(&claim.query.copies) {
        for (&var, copy) in copies {
            let origin = entry(&rays.origin, var) + entry(&ray.locals, var);
            values[copy.index()] = Sum::new(vec![(k, entry(&ray.direction, var))], origin);
        }
    }
    let Query { nodes, conjuncts, copies, links, .. } = &mut claim.query;
    let mut goal = conjuncts.clone();
    for link in &*links {
        let origin = Sum::from(entry(&rays.origin, link.shared));
        let [x, y] = link.copies.map(Sum::from);
        for [one, other] in
            [[nodes.le(&x, &origin), nodes.le(&y, &origin)], [nodes.le(&origin, &x), nodes.le(&origin, &y)]]
        {
            goal.push(nodes.branch(one, other, !other));
        }
    }
    let settled = nodes.iter().map(|node| settles(node, &values)).max().unwrap_or_default() + Int::ONE;
    let copied = BTreeSet::from_iter(copies.iter().flat_map(|copies| copies.values().copied()));
    let points = Vec::from_iter(copied.into_iter().map(|copy| nodes.equal(&copy.into(), &values[copy.index()])));
    let (goal, large) = (nodes.and(goal), nodes.le(&settled.clone().into(), &k.into()));
    claim.assert("The witness.", points);
    if rays.sides.len() == 1 {
        claim.assert("The problem.", vec![goal]);
        return claim.write("The witness satisfies the problem.", "sat");
    }
    claim.assert("Some large k.", vec![large]);
    claim.assert("A point is outside its side, or two lie on different sides of the origin.", vec![!goal]);
    claim.write(&format!("From k = {settled} on, each ray is in its side, and the directions agree in sign."), "unsat")
}

/// A value of `k` after which the truth of `node` no longer changes, given each variable in terms of `k`.
fn settles(node: &Node, values: &[Sum]) -> Int {
    let Node::AtMost(terms, bound) = node else { return Int::ZERO };
    let add = |total: Sum, (var, coefficient): &(Var, Int)| &total + &values[var.index()].scaled(coefficient);
    let excess = terms.iter().fold(Sum::from(-bound), add);
    excess.terms.first().map_or(Int::ZERO, |(_, slope)| (-&excess.constant).div_floor(slope).max(Int::ZERO))
}

/// The counters of both readings of `word` lie in the targets of the states where they end.
fn pumped(word: &CycleWord, automata: Automata) -> Result<String, Flaw> {
    let targets = cycle_word_targets(word, automata)?;
    let remark = "; The sides are the targets of the states where the cycle word ends. Its counters are the witness.\n";
    Ok(remark.to_owned() + &along(&word.targets, Claim::new(Query::unobserved(&targets)?)))
}
