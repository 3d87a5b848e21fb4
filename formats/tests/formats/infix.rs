//! Infix formulas.

use sepcert_formats::Question::Empty;

use crate::meaning::*;

#[test]
fn accepted() {
    let table: &[(&str, Truth)] = &[
        // Precedence and nesting.
        ("x = 1 || x = 2 && y = 3", |x, y| x == 1 || x == 2 && y == 3),
        ("x = 1 && y = 2 || y = 3", |x, y| x == 1 && y == 2 || y == 3),
        ("!x = 1 && !(y == 2)", |x, y| x != 1 && y != 2),
        ("x > 0 -> y > 0 -> x = y", |x, y| x <= 0 || y <= 0 || x == y),
        ("x > 0 || y > 0 <-> x = y", |x, y| (x > 0 || y > 0) == (x == y)),
        ("x > 0 -> y > 0 <-> x = y", |x, y| x <= 0 || (y > 0) == (x == y)),
        ("x - y - 1 = 2 * -y + +3", |x, y| x + y == 4),
        ("x - (y - 1) = (1 + 1) * y * 2", |x, y| x + 1 == 5 * y),
        ("true && !false", |_, _| true),
        // Chains relate neighbours.
        ("0 <= x < y <= 3", |x, y| 0 <= x && x < y && y <= 3),
        ("1 != x != y >= x + 1 > -2", |x, y| x != 1 && y > x && x > -3),
        ("x<-1", |x, _| x < -1),
        // Division is Euclidean, and a sign binds tighter.
        ("x / 3 = y", |x, y| x.div_euclid(3) == y),
        ("x / -3 = y", |x, y| x.div_euclid(-3) == y),
        ("-x % 3 = y", |x, y| (-x).rem_euclid(3) == y),
        ("x % -3 = -7 % 3", |x, _| x.rem_euclid(3) == 2),
        ("x * 3 / 2 % 4 = y", |x, y| (x * 3).div_euclid(2).rem_euclid(4) == y),
        ("(x - x + 2) * y = x", |x, y| 2 * y == x),
        // A binder reaches as far right as it can.
        ("exists k. x = 2*k && y = k", |x, y| x == 2 * y),
        ("x = 1 || exists a, b. x = 2*a && y = 3*b", |x, y| x == 1 || x % 2 == 0 && y % 3 == 0),
        ("(exists k. x = 2*k) && exists k. y = 2*k", |x, y| x % 2 == 0 && y % 2 == 0),
        ("(exists x. y = 2*x) && x = 1", |x, y| x == 1 && y % 2 == 0),
        ("!forall k. x != 2*k", |x, _| x % 2 == 0),
        ("(forall k. x != 2*k) -> y = 0", |x, y| x % 2 == 0 || y == 0),
        ("let x = x + y in let p = x > 0 in p && x < 3", |x, y| (1..3).contains(&(x + y))),
        ("(if x > y then x else y) = 2", |x, y| x.max(y) == 2),
        ("if x > 0 then y > 0 else y = x", |x, y| if x > 0 { y > 0 } else { y == x }),
        // Other spellings.
        ("¬(x ≤ −1 ∨ y ≥ 2·x) ∧ x ≠ 3", |x, y| x >= 0 && y < 2 * x && x != 3),
        ("∃k. x\u{a0}= 2×k ∧ (y > 0 → ⊥)", |x, y| x % 2 == 0 && y <= 0),
        ("`x` = /* twice */ 2*y // so\n && exists `a``b`. y = `a``b`", |x, y| x == 2 * y),
        (r"x \u{2264}\ty", |x, y| x <= y),
        ("x + 100000000000000000000000000000000000000001 = y + 100000000000000000000000000000000000000000", |x, y| {
            x + 1 == y
        }),
    ];
    for &(formula, truth) in table {
        assert_sets(Empty, &[&infix(formula)], &[truth]);
    }
}

#[test]
fn refused() {
    for (formula, cause) in [
        ("@", "found the end"),
        ("x >= 3 &&@& x < 9", "unexpected character `&`"),
        ("x = 2@y", "such as `*`"),
        ("x = 1 @y = 2", "expected an operator"),
        ("x = @* 2", "found `*`"),
        ("x = 1@.5", "found `.`"),
        ("x ≤ 1 ∧\n  @z = 0", "`z` is not declared"),
        (r"x \u{2264}\t1 &&\n @z = 0", "`z` is not declared"),
        ("(exists k. x = k) && @k = 0", "`k` is not declared"),
        ("@(x = (1)", "never closed"),
        ("x = 1@)", "closes nothing"),
        ("@`x = 1", "never closed"),
        ("1 + @x * y = 1", "`x * y` multiplies two variables"),
        ("@x / y = 1", "divides by a variable"),
        ("@x % (1 - 1) = 1", "divides by zero"),
        ("@x + 1", "where a formula"),
        ("x = 1 && @y", "where a formula"),
        ("@x <-> y", "where a formula"),
        ("1 + @(x < y) = 2", "where a number"),
        ("exists k @x = k", "expected `,` or `.`"),
        ("exists @. x = 1", "expected a name"),
        ("if x > 0 then y > 0@", "expected `else`"),
        ("let a = 1 @then a = x", "expected `in`"),
    ] {
        assert_refused(Empty, &infix(formula), cause);
    }
}

#[test]
fn an_operator_of_another_language_gets_its_spelling() {
    for (formula, spelling) in [
        ("x = 0 and y = 0", "`&&`"),
        ("x = 0 & y = 0", "`&&`"),
        ("x = 0 OR y = 0", "`||`"),
        (r"x = 0 /\\ y = 0", "`&&`"),
        ("not (y < 3)", "`!`"),
        ("x mod 2 = 0", "`x % 2`"),
        ("x div 2 = 0", "`x / 2`"),
        ("x = 0 => y = 0", "`->`"),
        ("x = 0 <=> y = 0", "`<->`"),
        ("x <> y", "`!=`"),
        ("x ≡ y (mod 2)", "`(x - y) % 2 = 0`"),
        ("True", "lower case"),
    ] {
        let error = try_read(Empty, &[&infix(formula)], &Default::default()).unwrap_err();
        assert!(error.0.help.contains(spelling), "{formula}\n{error}");
    }
}

#[test]
fn a_keyword_that_starts_an_operand_is_a_name_in_backticks() {
    let problem = read(Empty, &[r#"Formula(over: Int, variables: ["in", "if", "é'"], holds: "in = `if` + é'")"#]);
    assert_eq!(declarations(&problem), "in:Int if:Int é':Int");
}
