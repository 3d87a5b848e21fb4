//! Strings in SMT-LIB, for the questions and in the dialogue.

use sepcert::{Question, Verdict};
use sepcert_tests::ask::verdict;
use sepcert_tests::commands::Scratch;

const DECLARATIONS: &str =
    "(declare-const x String) (declare-const y String) (declare-const n Int) (declare-const R RegLan)";

fn responses(commands: &str) -> Vec<String> {
    let scratch = Scratch::default();
    scratch.write("script.smt2", format!("{DECLARATIONS}\n{commands}"));
    scratch.run("sepcert smt script.smt2 --archive results").stdout.lines().map(str::to_owned).collect()
}

/// Whether the word `x` can satisfy `formula`.
fn admits(word: &str, formula: &str) -> bool {
    verdict(Question::Empty, &*format!("(declare-const x String) (assert (= x {word})) (assert {formula})"))
        == Verdict::Nonempty
}

#[test]
fn each_function_has_its_standard_meaning() {
    let member = |expression: &str| format!("(str.in_re x {expression})");
    let ab = r#"(str.to_re "ab")"#;
    for (formula, inside, outside) in [
        (member(&format!("(re.* {ab})")), r#""abab""#, r#""aba""#),
        (member(&format!("(re.+ {ab})")), r#""ab""#, r#""""#),
        (member(&format!("(re.opt {ab})")), r#""""#, r#""abab""#),
        (member(&format!("((_ re.^ 2) {ab})")), r#""abab""#, r#""ab""#),
        (member(&format!("((_ re.loop 1 2) {ab})")), r#""abab""#, r#""ababab""#),
        (member(&format!("(re.comp ((_ re.loop 2 1) (re.opt {ab})))")), r#""""#, ""),
        (member(&format!("(re.++ (re.comp {ab}) re.allchar)")), r#""ab""#, r#""abc""#),
        (member(&format!("(re.diff re.all {ab} (re.range \"a\" \"c\"))")), r#""d""#, r#""b""#),
        (member(&format!("(re.* (re.inter (re.++ re.allchar re.allchar) (re.comp {ab})))")), r#""baba""#, r#""baab""#),
        (
            member(r#"(re.union re.none (re.range "b" "a") (re.range "ab" "c") (re.range (_ char #x41) "B"))"#),
            r#""A""#,
            r#""b""#,
        ),
        (member("re.allchar"), r#""\u{2FFFF}""#, r#""\u{30000}""#),
        (member("re.allchar"), r#""\ud800""#, r#""\x41""#),
        (r#"(= x (str.++ "a" """" "\u0062"))"#.to_owned(), r#""a\u{22}b""#, r#""ab""#),
        (r#"(distinct x "a" "b")"#.to_owned(), r#""c""#, r#""b""#),
        (r#"(str.prefixof "ab" x)"#.to_owned(), r#""abc""#, r#""cab""#),
        (r#"(str.suffixof "ab" x)"#.to_owned(), r#""cab""#, r#""abc""#),
        (r#"(str.contains x "ab")"#.to_owned(), r#""cabc""#, r#""acb""#),
        (r#"(str.prefixof x "abc")"#.to_owned(), r#""ab""#, r#""bc""#),
        (r#"(str.suffixof x "abc")"#.to_owned(), r#""bc""#, r#""ab""#),
        (r#"(str.contains "abc" x)"#.to_owned(), r#""b""#, r#""ac""#),
        (r#"(= (str.len x) (+ 1 (str.len "é")))"#.to_owned(), r#""ab""#, r#""abc""#),
        (r#"(xor (str.contains x "a") (> (str.len x) 2))"#.to_owned(), r#""bbb""#, r#""abb""#),
        (r#"(= (ite (= x "") 5 (str.len x)) 5)"#.to_owned(), r#""""#, r#""a""#),
        (r#"(= (str.in_re "ab" (re.+ re.allchar)) (= x "a"))"#.to_owned(), r#""a""#, r#""b""#),
    ] {
        assert!(admits(inside, &formula) && !admits(inside, &format!("(not {formula})")), "{formula} on {inside}");
        assert!(outside.is_empty() || !admits(outside, &formula), "{formula} on {outside}");
    }
}

#[test]
fn the_dialogue_gives_the_values_of_all_words() {
    let script = r#"(assert (= R (re.+ (str.to_re "a\u{e9}")))) (assert (str.in_re x R))
        (define-fun twice ((s String)) Int (* 2 (str.len s)))
        (assert (= (str.len y) n (twice x))) (assert (str.in_re y (re.* (str.to_re """")))) (assert (< 4 n 10))
        (check-sat) (get-value (x n (str.len y) (str.in_re y R) (str.in_re "a\u{e9}" R))) (get-model)
        (push 1) (assert (! (str.contains x "aa") :named doubled)) (check-sat) (pop 1) (check-sat-assuming ((= y "")))"#;
    let expected = [
        "sat",
        r#"((x "a\u{e9}a\u{e9}") (n 8) ((str.len y) 8) ((str.in_re y R) false) ((str.in_re "a\u{e9}" R) true))"#,
        "(",
        "  (define-fun n () Int 8)",
        r#"  (define-fun x () String "a\u{e9}a\u{e9}")"#,
        &format!("  (define-fun y () String {})", "\"".repeat(18)),
        ")",
        "unsat",
        "unsat",
    ];
    assert_eq!(responses(script), expected);
}

#[test]
fn a_core_leaves_out_the_tests_that_it_does_not_need() {
    let script = r#"(set-option :produce-unsat-cores true) (assert (! (> n 0) :named early)) (check-sat)
        (assert (! (str.contains x "ab") :named long)) (assert (! (str.prefixof "c" x) :named idle))
        (assert (! (= (str.len x) 1) :named short)) (check-sat) (get-unsat-core)"#;
    assert_eq!(responses(script), ["sat", "unsat", "(long short)"]);
}

#[test]
fn the_value_of_a_regular_constant_is_popped_with_its_assertion() {
    let script = r#"(push 1) (assert (= R re.none)) (assert (str.in_re x R)) (check-sat) (pop 1)
        (assert (and (= re.all R) (str.in_re x R))) (check-sat)"#;
    assert_eq!(responses(script), ["unsat", "sat"]);
}

#[test]
fn what_is_outside_the_fragment_is_refused_by_name() {
    for (command, cause) in [
        ("(assert (= x y))", "`(= x y)` needs a word equation"),
        (r#"(assert (= (str.++ x "a") "ba"))"#, r#"`(str.++ x ""a"")` needs a word equation"#),
        ("(assert (str.contains x y))", "needs a word equation"),
        ("(assert (str.in_re x (str.to_re y)))", "needs a word equation"),
        ("(assert (= (str.to_int x) 1))", "`str.to_int` is outside the fragment"),
        ("(assert (str.in_re x R))", "`R` has no value"),
        ("(assert (or (= R re.all) (= n 0)))", "compares regular expressions"),
        ("(assert (< x 1))", "`x` is a string or a regular expression where"),
        ("(assert (exists ((s String)) true))", "`String` is not a supported sort here"),
    ] {
        let responses = responses(&format!("{command} (check-sat)"));
        assert!(responses[0].contains(cause) && responses[0].contains("script.smt2:2:"), "{responses:?}");
        assert_eq!(responses[1], "unknown");
    }
    assert!(responses("(assert true) (assert true) (get-interpolants)")[0].contains("no interpolants for strings"));
}

#[test]
fn a_script_with_one_string_is_a_language() {
    let scratch = Scratch::default();
    let script = |holds| format!("(declare-const x String) (declare-const k Int) (assert {holds})");
    scratch.write("even.smt2", script("(= (str.len x) (* 2 k))"));
    scratch.write("odd.ron", r#"Regex(pattern: "a(..)*")"#);
    scratch.write("two.smt2", DECLARATIONS);
    assert_eq!(scratch.run("sepcert separate even.smt2 odd.ron").first_line(), "separable");
    assert_eq!(scratch.run("sepcert regular even.smt2").first_line(), "regular");
    assert!(scratch.run("sepcert regular two.smt2").stderr.contains("this is a second string\n  --> two.smt2:1:41"));
    assert!(scratch.run("sepcert decompose even.smt2").stderr.contains("this is a language of strings"));
    scratch.write("both.smt2", format!(r#"{DECLARATIONS} (assert (= x "a")) (assert (= y "b"))"#));
    assert_eq!(
        scratch.output("sepcert empty both.smt2"),
        "nonempty\nIt holds for these strings:\n  x: \"a\"\n  y: \"b\"\n"
    );
    assert!(scratch.output("sepcert empty both.smt2 --json").contains(r#""strings":{"x":"a","y":"b"}"#));
}
