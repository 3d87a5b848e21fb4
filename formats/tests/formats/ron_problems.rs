//! Sets and automata in RON.

use sepcert_formats::Question::{Decompose, Eliminate, Empty, Regular, Separate};
use sepcert_formats::model::automaton::{Alphabet, Automaton, StateId, Transition};

use crate::meaning::*;

/// RON with `'` for `"`.
fn ron(text: &str) -> String {
    text.replace('\'', "\"")
}

/// Each transition as its source, its ranges of letters, its update and its destination.
pub fn transitions(automaton: &Automaton) -> Vec<String> {
    let name = |state: StateId| &automaton.states[state.index()];
    let describe = |t: &Transition| {
        let update = Vec::from_iter(t.update.iter().map(|(var, amount)| (var.0, amount)));
        format!("{} {:?} {update:?} {}", name(t.from), t.label.0, name(t.to))
    };
    automaton.transitions.iter().map(describe).collect()
}

#[test]
fn accepted_sets() {
    let table: &[(&str, Truth)] = &[
        ("Formula(holds: 'exists k. x = y + k', variables: ['x', 'y',], over: Nat,)", |x, y| 0 <= y && y <= x),
        ("#![enable(implicit_some)] /* /* */ */ Formula (over: Int, variables: [r#'x'#], holds: r'x<0')", |x, _| x < 0),
        ("r#Formula(r#over:\u{a0}r#Int, variables: ['x'], holds: 'x < \\\n 0') // '", |x, _| x < 0),
        ("Semilinear(variables: ['x'], union: [(bases: [[1i32], [- /**/ 2], [0b11u8]], periods: [])])", |x, _| {
            [1, -2, 3].contains(&x)
        }),
        ("Semilinear(variables: ['x'], union: [])", |_, _| false),
        ("Semilinear(variables: ['x'], union: [(bases: [], periods: [[1]])])", |_, _| false),
        ("Semilinear(variables: [], union: [(bases: [[]], periods: [[]])])", |_, _| true),
        ("Semilinear(variables: ['x'], union: [(bases: [[+0x1], ['4'], [0_0]], periods: [])])", |x, _| {
            [0, 1, 4].contains(&x)
        }),
        ("Semilinear(variables: ['x'], union: [(bases: [[1]], periods: [[-2]])])", |x, _| x <= 1 && x % 2 != 0),
        (
            "Semilinear(variables: ['y', 'x'], union: [
                (bases: [[0, 1], [0, 4]], periods: [[1, 1], [2, 0]]), (bases: [[0, 0]], periods: [])])",
            |x, y| [1, 4].iter().any(|b| x >= *b && y >= x - b && (y - x + b) % 2 == 0) || (x, y) == (0, 0),
        ),
    ];
    for &(text, truth) in table {
        assert_sets(Empty, &[&ron(text)], &[truth]);
    }
}

#[test]
fn a_wide_integer_is_the_same_bare_and_quoted() {
    let wide = "-".to_owned() + &"1234567890".repeat(9);
    let set = |entry: &str| ron(&format!("Semilinear(variables: ['x'], union: [(bases: [[{entry}]], periods: [])])"));
    let expected = read(Empty, &[&ron(&format!("Formula(over: Int, variables: ['x'], holds: 'x = {wide}')"))]);
    assert_eq!(read(Empty, &[&set(&wide)]), expected);
    assert_eq!(read(Empty, &[&set(&format!("'{wide}'"))]), expected);
    for bits in [63_u8, 64, 126, 127, 128, 129, 2 * 127] {
        let power = num_bigint::BigInt::from(1) << bits;
        for sign in ["", "-"] {
            let quoted = read(Empty, &[&set(&format!("'{sign}{power}'"))]);
            for bare in [format!("{power}"), format!("{power:#x}"), format!("{power:#o}"), format!("{power:#b}")] {
                assert_eq!(read(Empty, &[&set(&format!("{sign}{bare}"))]), quoted, "{sign}{bare}");
            }
        }
    }
}

#[test]
fn deep_brackets_are_refused_without_recursion() {
    let text = format!("Semilinear(variables: {}", "[".repeat(100_000)) + &"]".repeat(100_000) + ")";
    let error = try_read(Empty, &[&text], &Default::default()).unwrap_err();
    assert_eq!(error.0.cause, "the brackets are nested too deeply");
}

#[test]
fn a_side_over_the_naturals_stays_so_beside_one_over_the_integers() {
    let left = ron("Formula(over: Nat, variables: ['y', 'x'], holds: 'exists k. x = y + k')");
    let right = infix("exists k. x = 2*k");
    let truths: &[Truth] = &[|x, y| 0 <= y && y <= x, |x, _| x % 2 == 0];
    let problem = assert_sets(Separate, &[&format!("Pair(right: {right}, left: {left})")], truths);
    assert_eq!(declarations(&problem), "y:Int x:Int ?k:Nat ?k#2:Int");
    assert_eq!(read(Separate, &[&left, &right]), problem);
    assert_sets(Separate, &[&left, &script("(assert (= (mod x 2) 0))")], truths);
}

#[test]
fn automata_share_their_letters_and_not_their_counters() {
    let problem = read(
        Separate,
        &[&ron("Pair(
            left: Parikh(counters: ['x', 'y'], initial: 'p', accept: {'q': 'exists c1. x = y + c1'},
                transitions: [('q', 'zähle', [1, 0], 'p'), ('p', '', [0, -2], 'q')]),
            right: Vass(initial: 's', target: 's', transitions: [('s', 'a', [3], 's'), ('s', 'zähle', [0], 's')]))")],
    );
    assert_eq!(declarations(&problem), "?x:Int ?y:Int ?c1:Int ?c1#2:Nat");
    let (alphabet, [left, right]) = languages(&problem) else { panic!("not a pair") };
    assert_eq!(*alphabet, Alphabet::Named(vec!["a".into(), "zähle".into()]));
    let (left, right) = (&left.groups[0][0], &right.groups[0][0]);
    assert_eq!(transitions(left), ["q [(1, 1)] [(0, 1)] p", "p [] [(1, -2)] q"]);
    assert_eq!(transitions(right), ["s [(0, 0)] [(2, 3)] s", "s [(1, 1)] [] s"]);
    assert_means(&problem, left.target(StateId(1)), |x, y| x >= y, "the left target");
    assert_eq!(sepcert_formats::write::infix(&problem.formulas, right.target(StateId(0))), "c1 = 0");
}

#[test]
fn rational_sets_match_variables_by_name() {
    let side = |names| {
        ron(&format!(
            "Rational(variables: {names}, initial: 'p', accept: ['p'], transitions: [('p', 'a', [1, 2], 'p')])"
        ))
    };
    let problem = read(Separate, &[&side("['x', 'y']"), &side("['y', 'x']")]);
    assert_eq!(declarations(&problem), "x:Int y:Int");
    assert_eq!(transitions(&languages(&problem).1[1].groups[0][0]), ["p [(0, 0)] [(0, 2), (1, 1)] p"]);
}

#[test]
fn refused() {
    let abbreviated = |text: &str| {
        ron(&text
            .replace("SET", "Formula(over: Nat, variables: ['x'], holds: 'true')")
            .replace("WIDE", &"9".repeat(40))
            .replace("VASS", "Vass(initial: 'p', target: 'p', transitions: [])")
            .replace("PARIKH", "Parikh(counters: ['n'], initial: 'p'"))
    };
    for (question, text, cause) in [
        // Syntax.
        (Empty, "@ \n", "the file is empty"),
        (Empty, "// Nothing.@", "the file ends"),
        (Empty, "@Fromula()", "found `Fromula`"),
        (Empty, "SET @SET", "expected the end of the file"),
        (Empty, "Formula(over: Nat @variables: [])", "expected `,` or a closing bracket"),
        (Empty, "Formula(over: @Real)", "`Nat`, `Int`, found `Real`"),
        (Empty, "Formula(over: Nat, variables: [@x], holds: 'true')", "a string in double quotes"),
        (Empty, "Formula(holds: @'x)", "ends inside this string"),
        (Empty, r"Formula(holds: 'x @\le 1')", "not an escape"),
        (Empty, "Formula(over: Nat, @over: Nat)", "a second field `over`"),
        (Empty, "@Formula(over: Nat, variables: [])", "lacks the field `holds`"),
        (Empty, "Semilinear(variables: [], union: [(bases: [], @period: [])])", "no field `period`"),
        (Empty, "Semilinear(variables: [], union: [(periods: [], bases: [[@1.5]])])", "a fraction"),
        (Empty, "Semilinear(variables: [], union: [(periods: [], bases: [[@1e9]])])", "expected an integer"),
        (Empty, "Semilinear(variables: [], union: [(periods: [], bases: [[@'1 ']])])", "decimal digits"),
        (Empty, "Formula(over: Nat, variables: [], holds: r#'1 < @z'#)", "`z` is not declared"),
        (Empty, r"Formula(over: Nat, variables: [], holds: '1 \u{2264}\n\x31 + @z')", "`z` is not declared"),
        (Empty, "Semilinear(union: [(bases: [[WIDE, WIDE]], periods: [])], variables: [@1])", "a string"),
        (Empty, "Vass(initial: 'p', target: 'p', transitions: [('p', 'a', [1]@)])", "found 3 elements"),
        // One side.
        (Empty, "Formula(over: Nat, variables: ['x', @'x'], holds: 'true')", "`x` is listed twice"),
        (Empty, "Semilinear(variables: ['x'], union: [(bases: [@[1, 2]], periods: [])])", "base has length 2"),
        (Empty, "Semilinear(variables: ['x'], union: [(bases: [], periods: [@[]])])", "period has length 0"),
        (Empty, "PARIKH, transitions: [('p', 'a', @[], 'p')], accept: {})", "update has length 0"),
        (Empty, "PARIKH, transitions: [], accept: {'p': 'true', @'p': 'true'})", "second target"),
        // Two sides.
        (Separate, "@SET", "needs two sides"),
        (Separate, "Pair(left: SET, right: @VASS)", "the right side is a language"),
        (Separate, "Pair(left: SET, right: @Pair())", "found `Pair`"),
        (
            Separate,
            "Pair(left: SET, right: Semilinear(variables: ['x', @'z'], union: []))",
            "`z` is a variable of only one",
        ),
        (
            Separate,
            "Pair(left: VASS, right: @Rational(variables: [], initial: 'p', transitions: [], accept: []))",
            "words with vectors",
        ),
        // The question.
        (Empty, "@Pair(left: SET, right: SET)", "expected one side"),
        (Regular, "@SET", "`regular` needs a language"),
        (Decompose, "@VASS", "`decompose` needs a formula"),
        (Eliminate, "@VASS", "`eliminate` needs a formula"),
        (Regular, "PARIKH, transitions: [@('p', '', [1], 'p')], accept: {'p': 'true'})", "ambiguous: the empty word"),
        (
            Regular,
            "PARIKH, accept: {'p': 'true', 'q': 'true'}, transitions: [('p', 'a', [1], 'p'), @('p', 'a', [1], 'q')])",
            "ambiguous: `a` has the runs",
        ),
    ] {
        assert_refused(question, &abbreviated(text), cause);
    }
}

#[test]
fn a_stray_state_gets_a_warning() {
    let text = ron("Vass(initial: 'p', target: @'dnoe', transitions: [('p', 'a', [1], 'done')])");
    assert_warned(Empty, &text, "`dnoe` appears nowhere else");
}
