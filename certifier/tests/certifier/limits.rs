//! Short files that would take long or much memory to check are refused, and say so.

use std::sync::Arc;

use sepcert_check::language::Automata;
use sepcert_check::sides::Sides;
use sepcert_check::{Flaw, check, check_problem, check_same_problem, check_within};
use sepcert_formats::model::formulas::Variable;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Int, Question};

use crate::explicit::FORMULA;
use crate::forge::{BLOCKS, DETOUR, DIAGONAL, LETTERS, PARITY, SIGN, edited, parse};
use crate::products::read;

fn list(count: usize, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(",")
}

/// A number of 1,039 words, which has the size 5,255.
fn wide() -> String {
    "7".repeat(20_000)
}

#[track_caller]
fn refused<T>(checked: Result<T, Flaw>, reason: &str) {
    let flaw = checked.err().expect("a refusal");
    assert!(flaw.is_limit());
    assert_eq!(flaw.to_string(), reason);
}

#[track_caller]
fn too_large(base: &str, edits: &[(&str, &str)], what: &str) {
    refused(check(&parse(&edited(base, edits))), &format!("{what} is past the limit of 8000000"));
}

/// The sets of `SIGN`, with `count` more between them.
fn more_sets(count: usize, holds: i32) -> [(&'static str, String); 1] {
    let sets = list(count, |set| format!(r#"(name:"",holds:{holds},parent:Some({}))"#, set + 2));
    [(r#"(name:"high""#, sets + r#", (name:"high""#)]
}

#[test]
fn work_is_counted_as_specified() {
    let two_words = [("{0:1,1:2}", r#"{0:"18446744073709551616",1:"36893488147419103232"}"#)];
    let wide_atom =
        [("(4,-1)],0)", r#"(4,-1)],0), AtMost([(0,"18446744073709551616"),(1,"18446744073709551617"),(2,1)],0)"#)];
    for (why, text, work) in [
        ("17 terms, 28 products and 14 literals of hints", PARITY.to_owned(), 17 * 16 + 28 * 18 + 14),
        ("and an atom with wide coefficients", edited(PARITY, &wide_atom), 790 + 16 * 2 * (2 + 2 + 1)),
        (
            "16 terms, 26 products, 23 literals and a lemma on 4 counts",
            DETOUR.to_owned(),
            16 * 16 + 26 * 18 + 23 + 4 * 32,
        ),
        ("32 products", DIAGONAL.to_owned(), 32 * 18),
        ("of which 6 have a wide factor and 2 a wide total", edited(DIAGONAL, &two_words), 32 * 18 + 6 + 2),
        ("and 8 more for each reading, with 4 moves of 2 automata", BLOCKS.to_owned(), (24 + 2 * 8) * 18 + 4 * 2),
        ("one count for all proofs", edited(SIGN, &[("explicit: None", FORMULA)]), 4 * 16 + 7 * 18 + 8 + 2 * (16 + 2)),
    ] {
        let answer = parse(&text);
        assert_eq!(check_within(&answer, work), Ok(()), "{why}");
        let flaw = check_within(&answer, work - 1).expect_err(why);
        assert!(
            flaw.is_limit()
                && flaw.to_string().ends_with(&format!("the work of checking is past the limit of {}", work - 1))
        );
    }
}

#[test]
fn a_forgery_is_not_a_limit() {
    assert!(!check(&parse(&edited(PARITY, &[("modulus:2", "modulus:3")]))).unwrap_err().is_limit());
}

#[test]
fn the_size_of_a_table_is_counted_as_specified() {
    let mut problem = parse(SIGN).problem;
    let number: Int = wide().parse().unwrap();
    let formulas = Arc::make_mut(&mut problem.formulas);
    let sum = Sum::new(vec![(Var(0), 3.into()), (Var(1), Int::ONE)], number.clone());
    formulas.variables.intern(Variable::Quotient(sum.clone(), number.clone()));
    formulas.choice(Lit::new(1), sum, Sum::default());
    // The gate, the table of `SIGN`, the quotient and the choice.
    formulas.nodes.and(Vec::from_iter((1..4).map(Lit::new)));
    let mut size: usize = (4 + 3) + (30 + 5 * 8) + 2 * (4 + 5255 + (8 + 2 + 5255)) + 2 * (4 + (8 + 2 + 5255) + (8 + 1));
    let mut atom = |size: &mut usize, terms: Vec<(Var, Int)>, bound: Int, cost| {
        formulas.nodes.at_most(terms, bound + Int::from(*size as i64));
        *size += cost;
    };
    while size + 2 * 5260 < 8_000_000 {
        atom(&mut size, vec![(Var(0), Int::ONE)], number.clone(), 4 + 1 + 5255);
    }
    while !(8_000_000 - size).is_multiple_of(6) {
        atom(&mut size, vec![(Var(0), Int::ONE), (Var(1), Int::ONE)], Int::ZERO, 4 + 2 + 1);
    }
    while size < 8_000_000 {
        atom(&mut size, vec![(Var(0), Int::ONE)], Int::ZERO, 4 + 1 + 1);
    }
    assert_eq!(check_problem(Question::Separate, &problem), Ok(()));
    Arc::make_mut(&mut problem.formulas).nodes.flag(Var(4));
    refused(
        check_problem(Question::Separate, &problem),
        "the size of a table of formulas is past the limit of 8000000",
    );
}

#[test]
fn many_sets_with_one_large_formula() {
    let ([(old, sets)], large) = (more_sets(1600, 2), format!("AtMost([(0,1)],{})", wide()));
    let edits = [(old, &sets[..]), ("AtMost([(0,1)],0)", &large)];
    too_large(SIGN, &edits, "the size of a query");

    let answer = parse(&edited(SIGN, &edits));
    refused(check_same_problem(&answer, &answer.problem), "the size of a query is past the limit of 8000000");

    let (problem, _) = SIGN.split_once("Refutation").unwrap();
    let rays = list(1602, |_| "(clause:[2,3],locals:{},direction:{})".to_owned());
    let witnessed = format!("{problem}Rays((origin: {{}}, sides: [{rays}])), explicit: None)");
    too_large(&witnessed, &[edits[0], edits[1], ("Separable", "Inseparable")], "the size of a query");
}

#[test]
fn many_links_with_one_wide_observation() {
    let accepted_up_to = |old, new: &str, size_of_link: usize| {
        let most = 8_000_000 / size_of_link;
        let with_links = |links: usize| {
            let [(root, sets)] = more_sets(links - 1, 2);
            check(&parse(&edited(SIGN, &[(root, &sets), (old, new)]))).unwrap_err()
        };
        assert!(!with_links(most).is_limit());
        refused(
            Err::<(), _>(with_links(most + 1)),
            "the size of a separator's constraints is past the limit of 8000000",
        );
    };
    let wide = wide();
    accepted_up_to("modulus:1,thresholds:Some((0,1))", &format!("modulus:{wide},thresholds:None"), 2 * (8 + 5255));
    accepted_up_to("((0,1))", &format!("((-{wide},{wide}))"), 2 * (24 + 2 * 5255));
}

#[test]
fn a_long_sum_with_a_wide_multiplier() {
    let long = format!("(4,-1)],0), AtMost([{}],0)", list(8000, |_| "(0,1)".to_owned()));
    let step = format!("Farkas([8],[{}])", wide());
    too_large(PARITY, &[("(4,-1)],0)", &long), ("Assume([1])", &step)], "step 0 (farkas): the size of a sum");
}

#[test]
fn many_moves_or_counters_with_a_wide_exponent() {
    let (exponent, rates) = (format!("exponent:{}", wide()), format!("rates:[{},1]", wide()));
    let moves = |count| format!("Some(2)]), {}]", list(count, |_| "(letter:None,transitions:[None,None])".to_owned()));
    too_large(BLOCKS, &[("Some(2)])]", &moves(8000)), ("exponent:0", &exponent)], "side 0: the size of a sum");
    assert!(
        !check(&parse(&edited(BLOCKS, &[("Some(2)])]", &moves(4000)), ("exponent:0", &exponent)])))
            .unwrap_err()
            .is_limit()
    );
    let variables = format!(r#"Local("b",Int), {}"#, list(8000, |var| format!(r#"Local("c{var}",Int)"#)));
    let counters = format!("counters: [{}]", list(8002, |var| var.to_string()));
    let edits = [(r#"Local("b",Int)"#, &variables[..]), ("counters: [0,1]", &counters), ("rates:[1,1]", &rates)];
    too_large(BLOCKS, &edits, "side 0: the size of a sum");
}

#[test]
fn many_interpolants_with_one_large_formula() {
    let ([(root, sets)], large) = (more_sets(1600, 2), format!("AtMost([(1,1)],{})", wide()));
    let (interpolants, proof) = (format!("Interpolants([{}])", list(1601, |_| "2".to_owned())), "Assume([])");
    let edits = [
        ("explicit: None", FORMULA),
        (root, &sets),
        ("holds:5", "holds:-1"),
        ("holds:2,parent:Some(1601)", "holds:-2,parent:Some(1601)"),
        ("Assume([1]), Assume([-2]), Assume([-3,2,-1]), Farkas([-1,2,3],[1,1,1]), Resolve([],[0,1,3,2])", proof),
        ("AtMost([(1,2)],0)", &large),
        ("Interpolants([2])", &interpolants),
    ];
    too_large(SIGN, &edits, "explicit separator: the size of its claims");
}

/// An automaton that is one ring on the letter 0, and adds `amount` to `n` in its first step.
fn ring(states: usize, amount: &str) -> String {
    let step =
        |from| format!("s{from} -> s{} [0] {{ n += {} }};", (from + 1) % states, if from == 0 { amount } else { "0" });
    format!("automaton a {{ init s0; {} accepting s0; }};", String::from_iter((0..states).map(step)))
}

fn flattened(members: &[String]) -> Result<Automata, Flaw> {
    Automata::new(
        Question::Empty,
        &read(Question::Empty, &format!("counter int n; synchronised {{ {} }};", members.concat())),
    )?
    .flattened()
}

#[test]
fn one_large_product() {
    refused(flattened(&[ring(1000, "1"), ring(1001, "1")]), "the size of a product is past the limit of 1000000");
}

#[test]
fn the_edges_of_a_product_are_counted_once() {
    let steps = list(1000, |step| format!(r#"("{}", "a", [{step}], "q")"#, ["p", "q"][step % 2]));
    let problem = read(Question::Empty, &format!(r#"Vass(initial: "p", target: "q", transitions: [{steps}])"#));
    assert_eq!(
        Sides::new(Question::Empty, &problem, None)
            .unwrap()
            .graph
            .unwrap()
            .arcs()
            .filter(|arc| arc.to.is_some())
            .count(),
        1000
    );
}

#[test]
fn many_products_or_wide_updates() {
    let reason = "the size of all products is past the limit of 8000000";
    // Each product has a move of size 5, a state of size 4 to 10, and the update.
    let after = |products| flattened(&[vec![ring(1, &wide())], vec![ring(1, "1"); products]].concat());
    let most = 8_000_000 / (5 + 10 + 5255);
    assert!(after(most).is_ok());
    refused(after(most + 1), reason);
    refused(flattened(&[ring(1, &wide()), ring(1600, "1")]), reason);
}

#[test]
fn a_wide_update_on_many_edges() {
    let states = list(1600, |state| format!(r#""s{state}""#));
    let steps = list(1600, |from| format!("(from:{from},label:[(0,0)],update:[],to:{})", (from + 1) % 1600));
    let wide_loop = format!("(from:0,label:[(0,0)],update:[(0,{})],to:0), (from:0,label:[],update:[],to:1)", wide());
    let edits = [
        ("variables: []", r#"variables: [Local("n",Int)]"#),
        ("counters: []", "counters: [0]"),
        ("(from:0,label:[(0,0)],update:[],to:1)", &wide_loop),
        (r#""r","s""#, &states),
        ("(from:0,label:[(1,1)],update:[],to:1)", &steps),
    ];
    let problem = parse(&edited(LETTERS, &edits)).problem;
    refused(
        Sides::new(Question::Separate, &problem, None),
        "the size of the updates of a product is past the limit of 8000000",
    );
}

#[test]
fn many_comparisons_of_labels() {
    let label = |ranges| format!("label:[{}]", list(ranges, |letter| format!("({0},{0})", 2 * letter)));
    let long = format!("(from:0,{},update:[],to:1)", label(30_000));
    let silent = list(7000, |_| "(from:0,label:[],update:[],to:1)".to_owned());
    let edits = [
        (r#"Named(["a","b"])"#, "Codes"),
        ("(from:0,label:[(0,0)],update:[],to:1)", &long),
        ("(from:0,label:[(1,1)],update:[],to:1)", &silent),
    ];
    refused(check(&parse(&edited(LETTERS, &edits))), "the work on products is past the limit of 200000000");
}
