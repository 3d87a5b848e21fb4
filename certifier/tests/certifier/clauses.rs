//! Invariants and derivations of Horn clauses.

use sepcert_check::check_same_problem;

use crate::forge::{ACCEPTED, edited, judged_by, outcome, parse, table};

/// `x = 0 -> P(x)`, `P(x) -> P(x + 2)` and `P(x) && x < 0 -> false`, with the invariant `x >= 0`. In each query the
/// clause's own `x` is variable 0, and the `x` of each application follows.
const SAFE: &str = r#"(version: 3, question: Invariant, verdict: Safe,
    problem: (
        formulas: (
            variables: [Shared("x",Int), Shared("y",Int), Shared("b",Bool), Shared("n",Nat), Local("k",Int)],
            nodes: [And([]), AtMost([(0,1)],0), AtMost([(0,1)],-1), And([2,-3])]),
        parameters: [],
        subject: Clauses((predicates: [(name:"P",parameters:[0])], clauses: [
            (body:[], constraint:4, head:Some((predicate:0,arguments:[(terms:[(0,1)],constant:0)] ))),
            (body:[(predicate:0,arguments:[(terms:[(0,1)],constant:0)])], constraint:1,
                head:Some((predicate:0,arguments:[(terms:[(0,1)],constant:2)]))),
            (body:[(predicate:0,arguments:[(terms:[(0,1)],constant:0)])], constraint:3, head:None) ]))),
    certificate: Invariant((
        formulas: (variables: [Shared("x",Int) ], nodes: [And([]), AtMost([(0,1)],-1) ]),
        holds: [-2], monadic: true, proofs: [
        (nodes: [AtMost([(0,1)],-1), AtMost([(1,1)],-1), AtMost([(0,1),(1,-1)],0)],
            steps: [Assume([-1]), Assume([2]), Assume([3]), Farkas([1,-2,-3],[1,1,1]), Resolve([],[0,1,2,3])]),
        (nodes: [AtMost([(1,1)],-1), AtMost([(2,1)],-1), AtMost([(0,1),(1,-1)],-1), AtMost([(0,1),(2,-1)],-2)],
            steps: [Assume([-1]), Assume([2]), Assume([-3]), Assume([4]), Farkas([1,-2,3,-4],[1,1,1,1]),
                Resolve([],[0,1,2,3,4])]),
        (nodes: [AtMost([(0,1)],-1), AtMost([(1,1)],-1), AtMost([(0,1),(1,-1)],-1)],
            steps: [Assume([1]), Assume([-2]), Assume([-3]), Farkas([-1,2,3],[1,1,1]), Resolve([],[0,1,2,3])]) ])),
    explicit: None)"#;

/// `P(n / 2, b)`, `P(x, b) -> Q(x + 2)` and `P(x, true) && Q(if b then x else 7) && x >= 3 -> false`.
const UNSAFE: &str = r#"(version: 3, question: Invariant, verdict: Unsafe,
    problem: (
        formulas: (
            variables: [Shared("x",Int), Shared("b",Bool), Local("n",Nat), Quotient((terms:[(2,1)],constant:0),2),
                Choice(2,(terms:[],constant:7),(terms:[(0,1)],constant:0))],
            nodes: [And([]), AtMost([(1,1)],0), AtMost([(0,1)],2)]),
        parameters: [],
        subject: Clauses((predicates: [(name:"P",parameters:[0,1]), (name:"Q",parameters:[0])], clauses: [
            (body:[], constraint:1,
                head:Some((predicate:0,arguments:[(terms:[(3,1)],constant:0), (terms:[(1,1)],constant:0) ]))),
            (body:[(predicate:0,arguments:[(terms:[(0,1)],constant:0), (terms:[(1,1)],constant:0)])], constraint:1,
                head:Some((predicate:1,arguments:[(terms:[(0,1)],constant:2)]))),
            (body:[(predicate:0,arguments:[(terms:[(0,1)],constant:0), (terms:[],constant:1)]),
                (predicate:1,arguments:[(terms:[(4,1)],constant:0)])], constraint:-3, head:None)]))),
    certificate: Derivation([
        (clause:0, premises:[], values:[1,11]),
        (clause:1, premises:[0], values:[5,1]),
        (clause:2, premises:[0,1], values:[5,0]) ]),
    explicit: None)"#;

const KIND: &str = "the question or the evidence is for another kind of problem";
const SORT: &str = "the problem is malformed: an argument is not of the sort of its parameter";
const PARAMETER: &str = "the problem is malformed: a parameter of a predicate is no shared integer or Boolean";

fn unproved(clause: usize, step: usize) -> String {
    format!("clause {clause}: step {step} (assume): the clause is not a conjunct of the query")
}

#[test]
fn an_invariant_makes_every_clause_true() {
    let query = "constraint:3, head:None) ]";
    let another = "constraint:3, head:None), (body:[], constraint:2, head:None)]";
    table(
        SAFE,
        &[
            ("a first state is outside it", &[("constraint:4", "constraint:2")], &unproved(0, 0)),
            ("the step leaves it", &[("constant:2", "constant:-2")], &unproved(1, 3)),
            ("it has a bad state", &[("constraint:3", "constraint:2")], &unproved(2, 0)),
            ("it is another formula", &[("holds: [-2]", "holds: [2]")], &unproved(0, 1)),
            ("a clause has no proof", &[(query, another)], "proofs: expected 4, found 3"),
            ("a predicate has no formula", &[("holds: [-2]", "holds: []")], "formulas: expected 1, found 0"),
            ("its formula does not exist", &[("holds: [-2]", "holds: [3]")], "there is no node 3"),
            (
                "the head's argument is taken for the clause's variable of that name",
                &[("constant:0)] )))", "constant:-5)])))")],
                &unproved(0, 2),
            ),
            (
                "the body of the query is not assumed",
                &[(
                    "(body:[(predicate:0,arguments:[(terms:[(0,1)],constant:0)])], constraint:3",
                    "(body:[], constraint:3",
                )],
                "clause 2: there is no variable 1",
            ),
        ],
    );
}

#[test]
fn an_invariant_has_only_its_parameters() {
    let related = [
        (r#"Shared("x",Int) ]"#, r#"Shared("x",Int), Shared("y",Int)]"#),
        ("AtMost([(0,1)],-1) ]", "AtMost([(0,1),(1,1)],-1)]"),
    ];
    table(
        SAFE,
        &[
            ("it mentions a variable of the clauses", &related, "`y` is not a variable that the sides share here"),
            (
                "it mentions a variable that the problem lacks",
                &[(r#"Shared("x",Int) ]"#, r#"Shared("z",Int)]"#)],
                "`z` is not a variable that the sides share here",
            ),
            ("it need not say that it is monadic", &[("monadic: true", "monadic: false")], ACCEPTED),
        ],
    );
    let binary = r#"(version: 3, question: Invariant, verdict: Safe,
        problem: (formulas: (variables: [Shared("x",Int), Shared("y",Int)], nodes: [And([])]), parameters: [],
            subject: Clauses((predicates: [(name:"P",parameters:[0,1])], clauses: []))),
        certificate: Invariant((
            formulas: (variables: [Shared("x",Int), Shared("y",Int)], nodes: [And([]), AtMost([(0,1),(1,-1)],0)]),
            holds: [2], monadic: false, proofs: [])),
        explicit: None)"#;
    let relates = "an atom relates `x` and `y`, so it is not monadic";
    table(binary, &[("it claims to be monadic", &[("monadic: false", "monadic: true")], relates)]);
}

#[test]
fn clauses_are_well_formed() {
    let two = r#"(name:"P",parameters:[0]), (name:"P",parameters:[])"#;
    let quantifier = r#"Local("k",Int), Exists([4],1)"#;
    table(
        SAFE,
        &[
            (
                "a natural parameter would be assumed not to be negative",
                &[("parameters:[0]", "parameters:[3]")],
                PARAMETER,
            ),
            ("a parameter is local", &[("parameters:[0]", "parameters:[4]")], PARAMETER),
            ("a parameter does not exist", &[("parameters:[0]", "parameters:[9]")], "there is no variable 9"),
            (
                "a parameter is listed twice",
                &[("parameters:[0]", "parameters:[0,0]")],
                "the problem is malformed: two parameters of a predicate have one name",
            ),
            (
                "two predicates have one name",
                &[(r#"(name:"P",parameters:[0])"#, two)],
                "the problem is malformed: two predicates have one name",
            ),
            ("an argument is missing", &[("parameters:[0]", "parameters:[0,1]")], "arguments: expected 2, found 1"),
            ("a predicate does not exist", &[("predicate:0", "predicate:1")], "there is no predicate 1"),
            ("a constraint does not exist", &[("constraint:4", "constraint:5")], "there is no node 5"),
            ("a Boolean is given for a number", &[("terms:[(0,1)],constant:2", "terms:[(2,1)],constant:0")], SORT),
            ("a number is given for a Boolean", &[("parameters:[0]", "parameters:[2]")], SORT),
            (
                "the table has a quantifier",
                &[(r#"Local("k",Int)"#, quantifier)],
                "the problem is malformed: a clause has a quantifier",
            ),
            ("the problem has parameters", &[("parameters: []", "parameters: [1]")], KIND),
        ],
    );
    table(UNSAFE, &[("a Boolean argument is 2", &[("(terms:[],constant:1)", "(terms:[],constant:2)")], SORT)]);
}

#[test]
fn the_evidence_fits_the_question_and_the_verdict() {
    let projection = "projection: Some((formulas: (variables: [], nodes: [And([])]), eliminations: [])), certificate:";
    let other = |verdict, supported| format!("the verdict is `{verdict}`, but the evidence is for `{supported}`");
    table(
        SAFE,
        &[
            ("it is called unsafe", &[("verdict: Safe", "verdict: Unsafe")], &other("unsafe", "safe")),
            ("it is called empty", &[("Invariant, verdict: Safe", "Empty, verdict: Empty")], KIND),
            ("it has a projection", &[("certificate:", projection)], KIND),
        ],
    );
    table(UNSAFE, &[("it is called safe", &[("verdict: Unsafe", "verdict: Safe")], &other("safe", "unsafe"))]);
    let problem = &SAFE[..SAFE.find("certificate:").unwrap()];
    let refuted = "certificate: Refutation(separator: {}, proof: (nodes: [], steps: [Assume([])])), explicit: None)";
    assert_eq!(outcome(sepcert_check::check(&parse(&format!("{problem}{refuted}")))), KIND);
}

#[test]
fn each_inference_follows_from_earlier_ones() {
    let last = "(clause:2, premises:[0,1], values:[5,0]) ]";
    let another_fact =
        |at, premise| format!("inference {at}: inference {premise} derives another fact than the body needs");
    table(
        UNSAFE,
        &[
            ("a quotient is rounded down", &[("[1,11]", "[1,10]")], ACCEPTED),
            ("the quotient is another", &[("[1,11]", "[1,12]")], &another_fact(1, 0)),
            (
                "a natural number is negative",
                &[("[1,11]", "[1,-1]")],
                "inference 0: the value of `n` is not of its sort",
            ),
            ("a Boolean is 2", &[("[1,11]", "[2,11]")], "inference 0: the value of `b` is not of its sort"),
            ("a value is missing", &[("[1,11]", "[1]")], "inference 0: values: expected 2, found 1"),
            ("the choice is another", &[("[5,0]", "[5,1]")], &another_fact(2, 1)),
            (
                "the constraint fails",
                &[("constraint:-3", "constraint:3")],
                "inference 2: the values do not satisfy the constraint",
            ),
            ("the premises are swapped", &[("premises:[0,1]", "premises:[1,0]")], &another_fact(2, 1)),
            (
                "a premise is missing",
                &[("premises:[0,1]", "premises:[0]")],
                "inference 2: premises: expected 2, found 1",
            ),
            (
                "an inference is its own premise",
                &[("premises:[0]", "premises:[1]")],
                "inference 1: there is no earlier inference 1",
            ),
            ("the clause does not exist", &[("clause:0", "clause:3")], "inference 0: there is no clause 3"),
            ("it ends in a fact", &[(last, "]")], "the derivation does not end in `false`"),
        ],
    );
}

#[test]
fn the_clauses_are_those_of_the_source() {
    let source = parse(SAFE).problem;
    let differ = "the stored problem is not the one in the source: the clauses differ";
    judged_by(
        |answer| outcome(check_same_problem(answer, &source)),
        SAFE,
        &[
            ("an argument differs", &[("constant:2", "constant:3")], differ),
            ("a constraint differs", &[("constraint:3", "constraint:-1")], differ),
            ("a predicate has another name", &[(r#"name:"P""#, r#"name:"Q""#)], differ),
            ("a parameter has another name", &[("parameters:[0]", "parameters:[1]")], differ),
        ],
    );
    let without_query = edited(
        SAFE,
        &[("constraint:3, head:None", "constraint:3, head:Some((predicate:0,arguments:[(terms:[],constant:0)]))")],
    );
    assert_eq!(outcome(check_same_problem(&parse(&without_query), &source)), differ);
}
