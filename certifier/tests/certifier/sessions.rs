//! The answers of a dialogue, checked query by query.

use sepcert_check::Session;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Step, StepId};

use crate::forge::{ACCEPTED, outcome};

/// A session that has asserted `x <= 0`, and its literals for `x > 5` and for `x / 2 <= -1`.
fn session() -> (Session, Lit, Lit) {
    let (mut formulas, mut session) = (Formulas::default(), Session::default());
    let x = Sum::from(formulas.variables.intern(Variable::Shared("x".to_owned(), Sort::Int)));
    let half = formulas.quotient(&x, &Int::from(2));
    let atoms = [(&x, 0), (&x, 5), (&half, -1)].map(|(sum, bound)| formulas.nodes.le(sum, &Int::from(bound).into()));
    let [small, medium, negative] = atoms.map(|atom| session.import(&formulas, atom).unwrap());
    session.assert(small);
    (session, !medium, negative)
}

/// The nodes `x <= 0` and `x <= 5`, and steps of which the last derives the second.
fn proof() -> (Vec<Node>, Vec<Step>) {
    let (nodes, [small, medium]) =
        ([0, 5].map(|bound| Node::AtMost(vec![(Var(0), Int::ONE)], bound.into())), [0, 1].map(Lit::new));
    let farkas = Step::Farkas(vec![!small, medium], vec![Int::ONE; 2]);
    (nodes.to_vec(), vec![Step::Assume(vec![small]), farkas, Step::Resolve(vec![medium], vec![StepId(0), StepId(1)])])
}

#[test]
fn a_refutation_is_a_proved_clause_of_negated_assumptions() {
    let ((mut session, large, negative), last) = (session(), Some(StepId(2)));
    let not_refuted = "the conclusion does not contradict the assumptions";
    assert_eq!(Vec::from_iter(session.check_refutation(proof(), last, &[negative, large]).unwrap()), [large]);
    for (why, conclusion, assumptions, expected) in [
        ("an earlier step serves again", last, &[large][..], ACCEPTED),
        ("its assumption has been popped", last, &[negative], not_refuted),
        ("a step that is not there", Some(StepId(3)), &[large], "there is no step 3"),
        ("a literal and its negation", None, &[large, !large], ACCEPTED),
        ("no proof at all", None, &[large], not_refuted),
    ] {
        assert_eq!(
            outcome(session.check_refutation(Default::default(), conclusion, assumptions).map(drop)),
            expected,
            "{why}"
        );
    }
    let assumes_the_assumption = (Vec::new(), vec![Step::Assume(vec![!Lit::new(1)])]);
    let rejected = session.check_refutation(assumes_the_assumption, last, &[large]).map(drop);
    assert_eq!(outcome(rejected), "step 3 (assume): the clause is not a conjunct of the query");
}

#[test]
fn a_model_satisfies_assertions_definitions_and_assumptions() {
    let (session, _, negative) = session();
    let no_model = "the values do not satisfy all assertions and assumptions";
    for (why, values, assumptions, expected) in [
        ("a model", [-3, -2], &[negative][..], ACCEPTED),
        ("an assertion fails", [2, 1], &[], no_model),
        ("an assumption fails", [0, 0], &[negative], no_model),
        ("the quotient is wrong", [0, -1], &[negative], no_model),
    ] {
        let values = values.map(Int::from);
        assert_eq!(outcome(session.check_model(|var| &values[var.index()], assumptions)), expected, "{why}");
    }
}
