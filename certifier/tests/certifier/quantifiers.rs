//! The conditions on quantifiers and their elimination.

use sepcert_check::check_same_problem;

use crate::forge::{ACCEPTED, edited, judged_by, outcome, parse, table};

/// `exists k in N. k <= x` is `x >= 0`, with `x` as the witness. Both queries have `x` and then `k`.
const NATURAL: &str = r#"(version: 2, question: Eliminate, verdict: Eliminated,
    problem: (
        formulas: (
            variables: [Shared("x",Int), Local("k",Nat), Shared("z",Int), Exists([1],-2)],
            nodes: [And([]), AtMost([(0,1),(1,-1)],-1), AtMost([(3,1)],0), AtMost([(0,1)],-1), And([3,-4])]),
        parameters: [],
        subject: Sets([(name:"set",holds:-3,parent:None)])),
    projection: Some((
        formulas: (
            variables: [Shared("x",Int), Local("k",Nat), Shared("z",Int) ],
            nodes: [And([ ]), AtMost([(0,1)],-1) ]),
        eliminations: [Exact(
            [(guard:-2, witnesses:[(terms:[(0,1)],constant:0)], proof: (
                nodes: [AtMost([(0,1)],-1), AtMost([(0,1),(1,-1)],-1), AtMost([(0,1),(1,-1)],0), And([3,-2]), And([2,4])],
                steps: [Assume([-1]), Assume([5,1]), Gate([-5,2]), Gate([-5,4]), Gate([-4,-2]), Resolve([],[0,1,2,3,4])]))]
            /*cover*/, (nodes: [AtMost([(0,1),(1,-1)],-1), AtMost([(0,1)],-1), AtMost([(1,1)],-1)],
                steps: [Assume([-1]), Assume([2]), Assume([-3]), Farkas([1,-2,3],[1,1,1]), Resolve([],[0,1,2,3])])/*end*/
        )])),
    certificate: Eliminated,
    explicit: None)"#;

const GUARD: &str = "AtMost([(0,1)],-1) ]";
const WITNESS: &str = "(terms:[(0,1)],constant:0)";
const QUESTION: &str = "question: Eliminate, verdict: Eliminated";
const REFUTED: &str = "certificate: Refutation(separator: {}, proof: (nodes: [], steps: [Assume([])]))";

fn unproved(claim: usize, step: usize) -> String {
    format!("quantifier 0: claim {claim}: step {step} (assume): the clause is not a conjunct of the query")
}

fn malformed(cause: &str) -> String {
    format!("the problem is malformed: {cause}")
}

/// `base` with `elimination` as its only one.
fn eliminated_by(base: &str, elimination: &str) -> String {
    let (start, end) = (base.find("eliminations: [").unwrap(), base.find("certificate:").unwrap());
    format!("{}eliminations: [{elimination}])), {}", &base[..start], &base[end..])
}

/// The set `x >= 0 and not exists k in N. k <= x` is empty, and the one case is enough to show it.
fn emptiness() -> String {
    let cover = &NATURAL[NATURAL.find("/*cover*/").unwrap()..NATURAL.find("/*end*/").unwrap()];
    let question = (QUESTION, "question: Empty, verdict: Empty");
    edited(
        NATURAL,
        &[question, ("holds:-3", "holds:5"), ("Exact", "Lower"), (cover, ""), ("certificate: Eliminated", REFUTED)],
    )
}

#[test]
fn the_witnesses_must_work_wherever_the_guard_holds() {
    let without_sort = [("guard:-2", "guard:1"), ("Assume([-1]), Assume([5,1])", "Assume([5]), Assume([5])")];
    table(
        NATURAL,
        &[
            ("the guard is too weak", &[(GUARD, "AtMost([(0,1)],-2)]")], &unproved(0, 0)),
            ("the witness is wrong", &[(WITNESS, "(terms:[(0,1)],constant:1)")], &unproved(0, 1)),
            ("the witness may be negative, and `k` may not", &without_sort, &unproved(0, 0)),
            ("no witness", &[(WITNESS, "")], "quantifier 0: witnesses: expected 1, found 0"),
            ("a witness that is not in normal form", &[(WITNESS, "(terms:[(0,2),(2,0),(0,-1)],constant:0)")], ACCEPTED),
        ],
    );
}

#[test]
fn the_guards_must_cover_the_body() {
    let no_case =
        NATURAL[NATURAL.find("(guard:").unwrap()..NATURAL.find("]\n            /*cover*/").unwrap()].to_owned();
    table(
        NATURAL,
        &[
            ("the case is missing", &[(&no_case, "")], &unproved(0, 1)),
            (
                "the proof is unfinished",
                &[(", Resolve([],[0,1,2,3])]", "]")],
                "quantifier 0: claim 1: no step derives the empty clause",
            ),
        ],
    );
}

#[test]
fn guards_and_witnesses_have_only_free_variables() {
    let not_free = |name| format!("quantifier 0: `{name}` is not a free variable of the quantifier");
    let hidden = [(r#"Shared("z",Int) ]"#, "Quotient((terms:[(1,1)],constant:0),2)]"), (GUARD, "AtMost([(2,1)],-1)]")];
    table(
        NATURAL,
        &[
            ("the guard is the body itself", &[(GUARD, "AtMost([(0,1),(1,-1)],-1)]")], &not_free("k")),
            ("the witness is the variable itself", &[(WITNESS, "(terms:[(1,1)],constant:0)")], &not_free("k")),
            ("the bound variable hides in a quotient", &hidden, &not_free("k")),
            ("an interpolant could get `z` this way", &[(GUARD, "AtMost([(2,1)],-1)]")], &not_free("z")),
            (
                "a variable of another sort",
                &[(r#"Local("k",Nat), Shared("z",Int) ]"#, r#"Local("k",Int)]"#)],
                "`k` is not a variable that the sides share here",
            ),
        ],
    );
}

#[test]
fn a_projection_fits_its_problem() {
    let projection = &NATURAL[NATURAL.find("projection:").unwrap()..NATURAL.find("certificate:").unwrap()];
    table(
        NATURAL,
        &[
            ("it is missing", &[(projection, "")], "eliminations: expected 1, found 0"),
            ("an elimination too many", &[("[Exact(", "[Lower([]), Exact(")], "eliminations: expected 1, found 2"),
            ("no such guard", &[("guard:-2", "guard:3")], "there is no node 3"),
            ("no such variable", &[(WITNESS, "(terms:[(3,1)],constant:0)")], "there is no variable 3"),
            (
                "a quantifier is left in the evidence",
                &[(r#"Shared("z",Int) ]"#, "Exists([1],1)]")],
                &malformed("a table of evidence has a quantifier"),
            ),
        ],
    );
}

#[test]
fn a_quantifier_is_well_formed() {
    let binding = malformed("a quantifier does not bind locals in ascending order");
    let cyclic = "the definition of variable 3 does not rest on earlier variables alone";
    table(
        NATURAL,
        &[
            ("two witnesses for one variable would prove anything", &[("Exists([1],", "Exists([1,1],")], &binding),
            ("it binds a shared variable", &[("Exists([1],", "Exists([0],")], &binding),
            ("it binds itself", &[("Exists([1],", "Exists([3],")], cyclic),
            ("it is its own body", &[("Exists([1],-2)", "Exists([1],3)")], cyclic),
            ("it has no body", &[("Exists([1],-2)", "Exists([1],6)")], "there is no node 6"),
            (
                "it is used as a number",
                &[("AtMost([(3,1)],0)", "AtMost([(3,1)],1)")],
                &malformed("a Boolean is used as a number"),
            ),
        ],
    );
}

#[test]
fn an_eliminated_formula_has_no_local_and_answers_no_other_question() {
    let kind = "the question or the evidence is for another kind of problem";
    table(
        NATURAL,
        &[
            (
                "`k` is free in the set",
                &[("holds:-3", "holds:2")],
                "`k` is quantified, so the complement is not existential",
            ),
            ("it takes no proof of emptiness", &[(QUESTION, "question: Empty, verdict: Nonempty")], kind),
            ("a refutation is not its evidence", &[("certificate: Eliminated", REFUTED)], kind),
        ],
    );
}

#[test]
fn a_one_sided_elimination_errs_only_where_the_verdict_allows() {
    let one_sided = "quantifier 0: the elimination is one-sided, and the verdict needs the other side";
    let choice = [
        ("Exists([1],-2)]", "Exists([1],-2), Choice(3,(terms:[],constant:1),(terms:[],constant:0))]"),
        ("And([3,-4])", "AtMost([(4,1)],0)"),
    ];
    table(
        &emptiness(),
        &[
            ("the quantifier is positive", &[("holds:5", "holds:-3")], one_sided),
            ("it is positive under a negated gate", &[("holds:5", "holds:-5")], one_sided),
            ("it is a condition, and so has both signs", &choice, one_sided),
            ("another question", &[("Empty, verdict: Empty", "Decompose, verdict: Decomposable")], one_sided),
        ],
    );

    // `true` is an upper bound of any quantifier, and `false` a lower one. Either would settle `not q`.
    let upper = "Upper(1, (nodes: [], steps: [Assume([])]))";
    let negated = edited(&emptiness(), &[("holds:5", "holds:3")]);
    let point = "certificate: Rays((origin: {}, sides: [(clause: [], locals: {}, direction: {})]))";
    let nonempty = edited(&negated, &[("verdict: Empty", "verdict: Nonempty"), (REFUTED, point)]);
    let by_interpolants = edited(&negated, &[(REFUTED, "certificate: Interpolants")]);
    for forgery in
        [eliminated_by(&negated, upper), eliminated_by(&nonempty, "Lower([])"), eliminated_by(&by_interpolants, upper)]
    {
        assert_eq!(outcome(sepcert_check::check(&parse(&forgery))), one_sided);
    }
}

#[test]
fn the_sign_of_a_quantifier_passes_through_those_around_it() {
    // The set is `not exists k. not q`, in which `q` is positive.
    let nested = edited(
        &eliminated_by(&emptiness(), "Lower([]), Lower([])"),
        &[("Exists([1],-2)]", "Exists([1],-2), Exists([1],3)]"), ("And([3,-4])", "AtMost([(4,1)],0)")],
    );
    let rejected = outcome(sepcert_check::check(&parse(&nested)));
    assert_eq!(rejected, "quantifier 0: the elimination is one-sided, and the verdict needs the other side");
}

#[test]
fn the_source_has_the_same_quantifiers() {
    let source = parse(NATURAL).problem;
    let differ = "the stored problem is not the one in the source: the sets differ";
    judged_by(
        |answer| outcome(check_same_problem(answer, &source)),
        NATURAL,
        &[
            ("another body", &[("Exists([1],-2)", "Exists([1],2)")], differ),
            ("nothing is bound", &[("Exists([1],-2)", "Exists([],-2)")], differ),
            ("another sort", &[(r#"Local("k",Nat)"#, r#"Local("k",Int)"#)], differ),
        ],
    );
}

/// `x <= 3 and x <= 5`, with the shorter formula `x <= 3`.
const SHORTENED: &str = r#"(version: 3, question: Eliminate, verdict: Eliminated,
    problem: (
        formulas: (
            variables: [Shared("x",Int), Shared("y",Int)],
            nodes: [And([]), AtMost([(0,1)],3), AtMost([(0,1)],5), And([2,3])]),
        parameters: [],
        subject: Sets([(name:"set",holds:4,parent:None)])),
    certificate: Eliminated,
    explicit: Some((
        formulas: (variables: [Shared("x",Int) ], nodes: [And([]), AtMost([(0,1)], 3)]),
        shape: Relational([2]),
        proofs: [
            (nodes: [AtMost([(0,1)],3), AtMost([(0,1)],3 )], steps: [Assume([1]), Assume([-2]),
                Farkas([-1,2],[1,1]), Resolve([],[0,1,2])]),
            (nodes: [AtMost([(0,1)],3), AtMost([(0,1)],5)], steps: [Assume([1]), Assume([-1,-2]),
                Farkas([-1,2],[1,1]), Resolve([],[0,1,2])])])))"#;

#[test]
fn a_shorter_formula_must_be_equivalent() {
    let because = |cause: &str| format!("explicit separator: {cause}");
    let weaker = [("AtMost([(0,1)], 3)", "AtMost([(0,1)], 4)"), ("AtMost([(0,1)],3 )", "AtMost([(0,1)],4 )")];
    let stronger = [("AtMost([(0,1)], 3)", "AtMost([(0,1)], 2)"), ("AtMost([(0,1)],3 )", "AtMost([(0,1)],2 )")];
    table(
        SHORTENED,
        &[
            (
                "it holds outside the set",
                &weaker,
                &because("side 1: step 0 (assume): the clause is not a conjunct of the query"),
            ),
            (
                "it misses a point of the set",
                &stronger,
                &because("side 0: step 2 (farkas): the sum is `0 <= 0`, which is true"),
            ),
            (
                "it has a variable that the set lacks",
                &[(r#"Shared("x",Int) ]"#, r#"Shared("y",Int)]"#)],
                &because("`y` is not a variable that the sides share here"),
            ),
            (
                "it is said to be monadic",
                &[("Relational", "Interpolants")],
                &because("the question or the evidence is for another kind of problem"),
            ),
            (
                "there are two",
                &[("Relational([2])", "Relational([2,2])")],
                &because("interpolants: expected 1, found 2"),
            ),
        ],
    );
}
