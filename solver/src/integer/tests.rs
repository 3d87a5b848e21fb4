//! The solver's incremental interface, which the command line reaches only in part.

use sepcert_check::collision::Query;
use sepcert_check::sides::Sides;
use sepcert_formats::Int;
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Node;
use sepcert_formats::model::proof::Proof;

use super::*;
use crate::{Options, Question, Reading, Source, read_problem, solve};

/// Four definitions of `ite` terms, and conjuncts that contradict each other in five ways.
const SCRIPT: &str = "
    (declare-const x Int) (declare-const y Int) (declare-const z Int)
    (define-fun a () Int (ite (< x 0) 1 (ite (< y 0) 2 3)))
    (define-fun b () Int (ite (= a 1) 5 (ite (= a 2) z 6)))
    (assert (and (>= x 0) (< y 0) (>= b 7) (<= z 6) (<= (+ x y) z) (> (+ x y) 9) (or (< x 0) (>= y 0))))";

#[test]
fn increments_add_up_to_a_proof_of_each_query() {
    let source = Source::new("input", SCRIPT.as_bytes()).unwrap();
    let problem = read_problem(Question::Empty, &[source], &Reading::default()).unwrap().0;
    let sides = Sides::of_sets(Question::Empty, &problem).unwrap();
    let query = Query::unobserved(&sides).unwrap();
    let mut answer = solve(Question::Empty, problem.clone(), &Options::default()).unwrap().answer;
    let children = |gate: Lit| if let Node::And(children) = &query.nodes[gate] { children.clone() } else { vec![] };
    let mut definitions = children(query.conjuncts[0]);
    let conjuncts = children(definitions.remove(0));

    let mut solver = Solver::new(query.nodes.clone(), &Budget::default());
    let definitions = solver.nodes().and(definitions);
    solver.assert(definitions);
    let (mut whole, mut refuted) = (Proof::default(), 0);
    for subset in 0..1 << conjuncts.len() {
        let chosen = conjuncts.iter().enumerate().filter(|(position, _)| subset >> position & 1 == 1);
        let assumptions = Vec::from_iter(chosen.map(|(_, lit)| *lit));
        if solver.attempt(&assumptions, u64::MAX).unwrap().decided().is_some() {
            continue;
        }
        refuted += 1;
        let Increment { nodes, steps, conclusion } = solver.increment().unwrap();
        assert!(solver.increment().unwrap().steps.is_empty(), "no step is handed out twice");
        whole.nodes.extend(nodes);
        whole.steps.extend(steps);

        let mut proof = whole.clone();
        let units = conclusion.iter().flat_map(|step| whole.steps[step.index()].clause());
        proof.steps.extend(units.map(|lit| Step::Assume(vec![!*lit])));
        let hints = (whole.steps.len()..proof.steps.len()).map(StepId::new).chain(conclusion).collect();
        proof.steps.push(Step::Resolve(Vec::new(), hints));
        let Certificate::Refutation { proof: stored, .. } = &mut answer.certificate else { panic!("it is empty") };
        *stored = proof;
        sepcert_check::check(&answer).unwrap();
    }
    assert_eq!(refuted, 66, "of the 128 subsets, so many contain one of the five minimal cores");
}

#[test]
fn assumptions_may_repeat_or_contradict_each_other() {
    let mut nodes = Nodes::default();
    let small = nodes.le(&Var(0).into(), &Sum::from(Int::MINUS_ONE));
    let mut solver = Solver::new(nodes, &Budget::default());
    let solution = solver.attempt(&[small, small], u64::MAX).unwrap().decided().unwrap();
    assert!(solution.value(Var(0)).is_negative());
    assert!(solver.attempt(&[small, !small], u64::MAX).unwrap().decided().is_none());
    let increment = solver.increment().unwrap();
    assert_eq!(increment.conclusion, None);
}

/// The comparison `x = 1` is lifted at first. The sum then needs `x` in the arithmetic after all.
#[test]
fn a_lifted_term_can_enter_the_arithmetic_later() {
    let mut nodes = Nodes::default();
    let ([y, x], [one, two]) = ([Var(0), Var(1)].map(Sum::from), [1, 2].map(|k| Sum::from(Int::from(k))));
    let [small, first, second] = [nodes.le(&y, &one), nodes.equal(&x, &one), nodes.equal(&x, &two)];
    let (definition, exceeded) = (nodes.branch(small, first, second), !nodes.le(&y, &x));
    let mut solver = Solver::new(nodes, &Budget::default());
    solver.assert(definition);
    let solution = solver.attempt(&[first], u64::MAX).unwrap().decided().unwrap();
    assert_eq!(solution.value(Var(1)), &Int::ONE);
    assert!(solver.attempt(&[first, exceeded], u64::MAX).unwrap().decided().is_none());
    let solution = solver.attempt(&[exceeded], u64::MAX).unwrap().decided().unwrap();
    assert!(solution.value(Var(0)) > solution.value(Var(1)) && solution.value(Var(1)) == &two.constant);
}
