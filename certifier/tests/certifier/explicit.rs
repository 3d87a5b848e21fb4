//! The conditions on explicit separators.

use sepcert_check::explicit_claims;
use sepcert_formats::Answer;

use crate::forge::{ACCEPTED, Case, DETOUR, LETTERS, SIGN, edited, judged_by, outcome, table};

/// The formula `x <= 0`, in a table that has `y` as variable 0 and `x` as variable 1.
pub const FORMULA: &str = r#"explicit: Some((
    formulas: (variables: [Shared("y",Int), Shared("x",Int)], nodes: [And([]), AtMost([(1,2)],0)]),
    shape: Interpolants([2]),
    proofs: [(nodes: [AtMost([(0,1)],0)], steps: [Assume([1]), Assume([-1]), Resolve([],[0,1])]),
        (nodes: [AtMost([(0,1)],0)], steps: [Assume([-1]), Assume([1]), Resolve([],[1,0])])]))"#;

/// The word `a`.
const DFA: &str = r#"explicit: Some((
    formulas: (variables: [ ], nodes: [And([ ])]),
    shape: Dfa((states: ["0","1"], initial:0, transitions: [(from:0, label:[(0,0)], update:[], to:1)], accept:{1:1})),
    proofs: [(nodes: [], steps: [Assume([])]), (nodes: [], steps: [Assume([])])]))"#;

const ATOM: &str = "AtMost([(1,2)],0)";
const VARIABLES: &str = r#"Shared("x",Int)]"#;

fn with(base: &str, explicit: &str) -> String {
    edited(base, &[("explicit: None", explicit)])
}

/// Judges the shape alone, without its proofs.
fn shapes(base: &str, cases: &[Case]) {
    let judge = |answer: &Answer| {
        outcome(explicit_claims(answer.explicit.as_ref().unwrap(), answer.question, &answer.problem).map(drop))
    };
    judged_by(judge, base, cases);
}

fn unproved(side: usize, step: usize) -> String {
    format!("explicit separator: side {side}: step {step} (assume): the clause is not a conjunct of the query")
}

fn also(variables: &str) -> String {
    format!(r#"Shared("x",Int), {variables}]"#)
}

#[test]
fn a_formula_must_separate() {
    let at = |cause| format!("explicit separator: {cause}");
    table(
        &with(SIGN, FORMULA),
        &[
            ("it misses some of the left side", &[(ATOM, "AtMost([(1,1)],-1)")], &unproved(0, 1)),
            (
                "it is `true`",
                &[
                    ("Interpolants([2])", "Interpolants([1])"),
                    (
                        "[AtMost([(0,1)],0)], steps: [Assume([1]), Assume([-1]), Resolve([],[0,1])",
                        "[], steps: [Assume([])",
                    ),
                ],
                &unproved(1, 1),
            ),
            (
                "a proof too many",
                &[("proofs: [", "proofs: [(nodes: [], steps: []),")],
                &at("proofs: expected 2, found 3"),
            ),
            ("no formula", &[("Interpolants([2])", "Interpolants([])")], &at("interpolants: expected 1, found 0")),
            ("no node", &[("Interpolants([2])", "Interpolants([3])")], &at("there is no node 3")),
            ("a cyclic node", &[(ATOM, "And([2])")], &at("node 2 refers to itself or to a later node")),
            (
                "it is not monadic",
                &[(ATOM, "AtMost([(0,1),(1,1)],0)")],
                &at("an atom relates `x` and `y`, so it is not monadic"),
            ),
            (
                "it names a local",
                &[(VARIABLES, &also(r#"Local("k",Int)"#)), (ATOM, "AtMost([(2,1)],0)")],
                &at("`k` is not a variable that the sides share here"),
            ),
        ],
    );
}

#[test]
fn a_formula_must_be_monadic() {
    let related = "an atom relates `x` and `y`, so it is not monadic";
    let halved = |terms| also(&format!("Quotient((terms:[{terms}],constant:0),2)"));
    let chosen = |var| also(&format!("Choice(2,(terms:[({var},1)],constant:0),(terms:[],constant:0))"));
    let defined = [(ATOM, "AtMost([(1,2)],0), AtMost([(1,1),(2,-2)],0)"), ("Interpolants([2])", "Interpolants([3])")];
    let (sum, both) = ((ATOM, "AtMost([(0,1),(1,1)],0)"), "(0,1),(1,1)");
    shapes(
        &with(SIGN, FORMULA),
        &[
            ("a congruence", &[(VARIABLES, &halved("(1,1)")), defined[0], defined[1]], ACCEPTED),
            ("a quotient of a constant", &[(VARIABLES, &halved("")), defined[0], defined[1]], ACCEPTED),
            ("a quotient of another variable", &[(VARIABLES, &halved("(0,1)")), defined[0], defined[1]], related),
            ("a quotient of two variables", &[(VARIABLES, &halved(both)), defined[0], defined[1]], related),
            ("a choice within one variable", &[(VARIABLES, &chosen(1)), defined[0], defined[1]], ACCEPTED),
            (
                "a choice on another variable",
                &[(VARIABLES, &chosen(0)), (ATOM, "AtMost([(1,2)],0), AtMost([(2,1)],0)"), defined[1]],
                "an atom relates `y` and `x`, so it is not monadic",
            ),
            ("parameters may be related", &[sum, ("parameters: []", "parameters: [0,1]")], ACCEPTED),
            ("but not to a later variable", &[sum, ("parameters: []", "parameters: [0]")], related),
            ("nor to an earlier one", &[sum, ("parameters: []", "parameters: [1]")], related),
        ],
    );
}

#[test]
fn a_formula_has_only_variables_from_both_ends_of_its_edge() {
    let unshared = |name| format!("`{name}` is not a variable that the sides share here");
    let on = |variable| [(VARIABLES.to_owned(), also(variable)), (ATOM.to_owned(), "AtMost([(2,1)],0)".to_owned())];
    for (variable, name) in [(r#"Shared("z",Int)"#, "z"), (r#"Shared("k",Int)"#, "k"), (r#"Shared("p",Int)"#, "p")] {
        let edits = on(variable);
        shapes(&with(SIGN, FORMULA), &[(variable, &edits.each_ref().map(|(a, b)| (&a[..], &b[..])), &unshared(name))]);
    }
    // The sets are about `x` and `y`, about `x`, and about `x` and `y`. Node 2 is on `x`, node 3 on `y`.
    let middle = (r#"(name:"high""#, r#"(name:"middle",holds:2,parent:Some(2)), (name:"high""#);
    let three = [middle, (ATOM, "AtMost([(1,2)],0), AtMost([(0,2)],0)"), ("Interpolants([2])", "Interpolants([3,3])")];
    let siblings = ("parent:Some(1)", "parent:Some(2)");
    shapes(
        &edited(&with(SIGN, FORMULA), &three),
        &[
            ("a sibling does not pass `y` on", &[siblings], &unshared("y")),
            ("so it keeps to `x`", &[siblings, ("[3,3]", "[3,2]")], ACCEPTED),
            ("no later set has `y`", &[("holds:5", "holds:-2")], &unshared("y")),
            ("its last set is below", &[("holds:2", "holds:3"), ("holds:5", "holds:-2")], &unshared("y")),
            (
                "but not below the first",
                &[("holds:2", "holds:3"), ("holds:5", "holds:-2"), ("[3,3]", "[3,2]")],
                ACCEPTED,
            ),
        ],
    );
}

#[test]
fn an_automaton_must_separate() {
    let at = |cause| format!("explicit separator: {cause}");
    let (label, step) = (" label:[(0,0)]", "(from:0, label:[(0,0)], update:[], to:1)");
    table(
        &with(LETTERS, DFA),
        &[
            ("it may accept more", &[("accept:{1:1}", "accept:{0:1,1:1}")], ACCEPTED),
            ("it rejects the left word", &[("accept:{1:1}", "accept:{}")], &unproved(0, 0)),
            ("it cannot read the left word", &[(step, "")], &unproved(0, 0)),
            ("it accepts the right word", &[(label, "label:[(0,1)]")], &unproved(1, 0)),
            ("it is silent", &[(label, "label:[]")], &at("the automaton is not deterministic: transition 0 is silent")),
            (
                "it counts",
                &[(" update:[]", "update:[(0,1)]")],
                &at("the problem is malformed: a transition updates what is not a counter"),
            ),
            ("no state", &[("initial:0", "initial:2")], &at("there is no state 2")),
        ],
    );
}

#[test]
fn the_targets_of_an_automaton_are_monadic_in_the_vector() {
    let vector = r#"Shared("u",Int), Shared("v",Int), Local("c",Int)"#;
    let base = with(LETTERS, DFA).replace("variables: [", &format!("variables: [{vector}"));
    let base = edited(&base.replace("counters: []", "counters: [0,1,2]"), &[("accept:{1:1}", "accept:{1:2}")]);
    shapes(
        &edited(&base, &[("And([ ])", "And([]), AtMost([(0,1)],0)")]),
        &[
            (
                "two coordinates",
                &[("[(0,1)],0", "[(0,1),(1,1)],0")],
                "an atom relates `u` and `v`, so it is not monadic",
            ),
            ("a private counter", &[("[(0,1)],0", "[(2,1)],0")], "`c` is not a variable that the sides share here"),
            (
                "the count of an edge, even unused",
                &[(") ]", r##"), Shared("#0",Nat)]"##)],
                "`#0` is not a variable that the sides share here",
            ),
        ],
    );
}

#[test]
fn each_kind_of_problem_has_its_shape() {
    let kind = "explicit separator: the question or the evidence is for another kind of problem";
    let constant = edited(FORMULA, &[(r#"Shared("y",Int), Shared("x",Int)"#, ""), (ATOM, "And([1])")]);
    for (base, explicit) in [(SIGN, DFA), (LETTERS, &constant), (DETOUR, DFA)] {
        table(base, &[("another shape, or nothing to separate", &[("explicit: None", explicit)], kind)]);
    }
}
