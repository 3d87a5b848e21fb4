//! For each rule, the steps that it accepts and those that it rejects.

use sepcert_check::check;

use crate::forge::{ACCEPTED, DETOUR, LETTERS, PARITY, outcome, parse, table};

/// Checks steps against the query `x + y <= 5 and (x <= 0 or y <= 0)`, which has solutions.
fn steps(cases: &[(&str, &str, &str)]) {
    for (why, steps, expected) in cases {
        let text = format!(
            r#"(version: 1, question: Empty, verdict: Empty,
            problem: (parameters: [], subject: Sets([(name:"set",holds:6,parent:None)]), formulas: (
                variables: [Shared("x",Int), Shared("y",Int)],
                nodes: [And([]), AtMost([(0,1)],0), AtMost([(1,1)],0), AtMost([(0,1),(1,1)],5),
                    And([-2,-3]), And([4,-5])])),
            certificate: Refutation(separator: {{}}, proof: (steps: [{steps}], nodes: [
                /*  1 */ AtMost([(0,1)],0),
                /*  2 */ AtMost([(1,1)],0),
                /*  3 */ AtMost([(0,1),(1,1)],5),
                /*  4 */ And([-2,-1]),
                /*  5 */ AtMost([(1,2),(0,1),(0,1)],11),
                /*  6 */ And([3,-4]),
                /*  7 */ AtMost([(0,1),(1,1)],0),
                /*  8 */ AtMost([(0,-1),(1,0)],-1),
                /*  9 */ AtMost([(0,1)],-1),
                /* 10 */ AtMost([],-1),
                /* 11 */ And([]),
                /* 12 */ AtMost([(0,1)],0)])),
            explicit: None)"#
        );
        let found = outcome(check(&parse(&text))).replace("no step derives the empty clause", ACCEPTED);
        assert_eq!(found, *expected, "{why}");
    }
}

#[test]
fn assume() {
    let rejected = "step 0 (assume): the clause is not a conjunct of the query";
    steps(&[
        ("a whole side", "Assume([6])", ACCEPTED),
        ("a conjunct of a conjunct", "Assume([3])", ACCEPTED),
        ("a disjunction, as a gate", "Assume([-4])", ACCEPTED),
        ("a disjunction, in any order and with repeats", "Assume([2,1,2])", ACCEPTED),
        ("an atom is matched by its normal form", "Assume([5]), Assume([-8,2])", ACCEPTED),
        ("a node may be listed twice", "Assume([12,2])", ACCEPTED),
        ("the negation of a conjunct", "Assume([-3])", rejected),
        ("one case of a disjunction", "Assume([1])", rejected),
        ("the child of a negated gate", "Assume([-1])", rejected),
        ("a tighter bound", "Assume([7])", rejected),
        ("a consequence is not a conjunct", "Assume([3,1])", rejected),
        ("the empty clause", "Assume([])", rejected),
        ("a node past the table", "Assume([13])", "step 0 (assume): there is no node 13"),
        ("the last literal of all", "Assume([-2147483647])", "step 0 (assume): there is no node 2147483647"),
    ]);
}

#[test]
fn gate() {
    let rejected = "step 0 (gate): the clause is not part of the definition of its first node";
    steps(&[
        ("a gate implies each child", "Gate([-4,-1]), Gate([-4,-2]), Gate([-6,3]), Gate([-6,-4])", ACCEPTED),
        ("all children imply the gate", "Gate([4,2,1]), Gate([6,-3,4])", ACCEPTED),
        ("the empty gate is true", "Gate([11])", ACCEPTED),
        ("the empty gate is not false", "Gate([-11])", rejected),
        ("a child with the wrong sign", "Gate([-4,1])", rejected),
        ("a child of another gate", "Gate([-4,3])", rejected),
        ("a child too many", "Gate([-4,-1,-2])", rejected),
        ("one child does not imply the gate", "Gate([4,2])", rejected),
        ("the children in another order", "Gate([4,1,2])", rejected),
        ("the children not negated", "Gate([4,-2,-1])", rejected),
        ("an atom has no definition", "Gate([1])", rejected),
        ("the empty clause", "Gate([])", rejected),
    ]);
}

#[test]
fn farkas() {
    let wide = "9".repeat(60);
    let at = |cause| format!("step 0 (farkas): {cause}");
    steps(&[
        ("two bounds imply their sum", "Farkas([-1,-2,7],[1,1,1])", ACCEPTED),
        ("no integer is between 0 and 1", "Farkas([1,8],[1,1])", ACCEPTED),
        ("an atom counts as it is written", "Farkas([-3,5],[2,1])", ACCEPTED),
        ("a multiplier may be 0", "Farkas([-9,1,2],[1,1,0])", ACCEPTED),
        ("a multiplier may be wide", &format!("Farkas([-9,1],[{wide},{wide}])"), ACCEPTED),
        ("an atom without variables", "Farkas([-10],[1])", ACCEPTED),
        ("a negative multiplier", "Farkas([-9,-1],[1,-1])", &at("the multiplier -1 is negative")),
        (
            "a variable is left",
            "Farkas([-1,7],[1,1])",
            &at("variable 1 does not cancel: its coefficient in the sum is -1"),
        ),
        (
            "unequal multipliers",
            "Farkas([-9,1],[3,1])",
            &at("variable 0 does not cancel: its coefficient in the sum is 2"),
        ),
        ("the bounds meet in a point", "Farkas([-1,9],[1,1])", &at("the sum is `0 <= 0`, which is true")),
        ("the bounds leave room", "Farkas([-3,7],[2,2])", &at("the sum is `0 <= 8`, which is true")),
        ("all multipliers are 0", "Farkas([1],[0])", &at("the sum is `0 <= 0`, which is true")),
        ("the empty clause", "Farkas([],[])", &at("the sum is `0 <= 0`, which is true")),
        ("a gate is no inequality", "Farkas([-4],[1])", &at("literal -4 is not an inequality")),
        ("a multiplier is missing", "Farkas([1,8],[1])", &at("multipliers: expected 2, found 1")),
    ]);
}

#[test]
fn resolve() {
    let after = |step| format!("Assume([1,2]), Assume([3]), Farkas([-9,1],[1,1]), Gate([-6,3]), {step}");
    let at = |cause| format!("step 4 (resolve): {cause}");
    steps(&[
        ("a clause again", &after("Resolve([2,1],[0])"), ACCEPTED),
        ("a weaker clause", &after("Resolve([3,7],[1])"), ACCEPTED),
        ("a chain of units", &after("Gate([4,2,1]), Gate([6,-3,4]), Resolve([6,4],[1,5])"), ACCEPTED),
        ("a hint that is true already", &after("Resolve([-3,1,2],[1,0])"), ACCEPTED),
        (
            "a hint that repeats its open literal",
            &after("Assume([3,3]), Gate([6,-3,4]), Resolve([6,4],[4,5])"),
            ACCEPTED,
        ),
        ("hints after the conflict are not read", &after("Resolve([3],[1,99])"), ACCEPTED),
        (
            "a hint with two open literals",
            &after("Resolve([7],[0])"),
            &at("the hint 0 has two literals that are not false"),
        ),
        ("units without a conflict", &after("Resolve([1],[0,1])"), &at("the hints end without a conflict")),
        ("no hints", &after("Resolve([],[])"), &at("the hints end without a conflict")),
        ("a hint to the step itself", &after("Resolve([],[4])"), &at("the hint 4 is not an earlier step")),
        ("a hint to a later step", &after("Resolve([3],[5]), Assume([3])"), &at("the hint 5 is not an earlier step")),
        ("a hint to no step", &after("Resolve([],[4294967295])"), &at("the hint 4294967295 is not an earlier step")),
        (
            "what one step assumes is forgotten in the next",
            &after("Resolve([3],[1]), Resolve([],[1])"),
            "step 5 (resolve): the hints end without a conflict",
        ),
    ]);
}

#[test]
fn connect() {
    let step = "Connect([1,-2],0,[1])";
    let wrong = "step 0 (connect): the clause is not the connectivity lemma of the set of states";
    table(
        DETOUR,
        &[
            ("literals in any order, states repeated", &[(step, "Connect([-2,1],0,[1,1])")], ACCEPTED),
            (
                "the set holds the start",
                &[(step, "Connect([1,-2],0,[1,0])")],
                "step 0 (connect): the set of states holds the start",
            ),
            ("the way in is left out", &[(step, "Connect([1],0,[1])")], wrong),
            ("the way in has the wrong sign", &[(step, "Connect([1,2],0,[1])")], wrong),
            ("the lemma of another set", &[(step, "Connect([1,-2],0,[])")], wrong),
            ("a state that is not there", &[(step, "Connect([1,-2],0,[2])")], "step 0 (connect): there is no state 2"),
            ("a side that is not there", &[(step, "Connect([1,-2],1,[1])")], "step 0 (connect): there is no side 1"),
            (
                "the lemma is no conjunct",
                &[(step, "Assume([1,-2])")],
                "step 0 (assume): the clause is not a conjunct of the query",
            ),
        ],
    );
    table(LETTERS, &[("a side that is false has no counts", &[("Assume([])", "Connect([],0,[])")], wrong)]);
    let kind = "step 0 (connect): the question or the evidence is for another kind of problem";
    table(PARITY, &[("sets have no states", &[("Assume([1])", "Connect([],0,[])")], kind)]);
}

#[test]
fn whole_proofs() {
    let (last, split) = ("Resolve([],[0,1,2,3,4,5,6,7])", "(4,-1)],0)");
    table(
        PARITY,
        &[
            ("unused steps are harmless", &[(last, &format!("Assume([1]), {last}, Assume([3])"))], ACCEPTED),
            ("unused nodes are harmless", &[(split, "(4,-1)],0), And([1,-1]), AtMost([(4,7)],3)")], ACCEPTED),
            ("no empty clause", &[(last, "Resolve([7],[1,2,4,7])")], "no step derives the empty clause"),
            (
                "a wrong step after the empty clause",
                &[(last, &format!("{last}, Assume([7])"))],
                "step 9 (assume): the clause is not a conjunct of the query",
            ),
            (
                "a node that is its own child",
                &[(split, "(4,-1)],0), And([-8])")],
                "node 8 refers to itself or to a later node",
            ),
            (
                "a cycle of nodes",
                &[(split, "(4,-1)],0), And([9]), And([-8])")],
                "node 8 refers to itself or to a later node",
            ),
            ("a variable past the query", &[(split, "(5,-1)],0)")], "there is no variable 5"),
            (
                "the locals of two sides are merged",
                &[("[(2,1),(3,-2)],1", "[(2,1),(1,-2)],1")],
                "step 2 (assume): the clause is not a conjunct of the query",
            ),
            (
                "the copies of a shared variable are merged",
                &[("[(2,1),(3,-2)],1", "[(0,1),(3,-2)],1")],
                "step 2 (assume): the clause is not a conjunct of the query",
            ),
        ],
    );
}
