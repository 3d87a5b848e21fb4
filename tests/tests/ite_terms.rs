//! Straight-line programs of `ite` terms, whose comparisons the integer solver lifts into their branches.

use proptest::prelude::*;
use sepcert::{Question, Verdict};
use sepcert_tests::ask::verdict;
use sepcert_tests::random::seeded;

const INPUTS: [&str; 2] = ["v0", "v1"];
const RANGE: std::ops::RangeInclusive<i64> = -1..=3;

/// A variable, counted back from the latest one.
#[derive(Clone, Copy, Debug)]
struct Earlier(usize);

#[derive(Clone, Debug)]
enum Term {
    /// A sum of multiples of variables, and a constant.
    Linear(Vec<(i64, Earlier)>, i64),
    Ite(Box<Condition>, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug)]
enum Condition {
    Equal(Term, i64),
    AtMost(Term, i64),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
}

impl Earlier {
    fn among(self, count: usize) -> usize {
        count - 1 - self.0 % count
    }

    fn term(self) -> Term {
        Term::Linear(vec![(1, self)], 0)
    }
}

impl Term {
    fn value(&self, values: &[i64]) -> i64 {
        match self {
            Term::Linear(terms, constant) => {
                terms.iter().map(|(factor, var)| factor * values[var.among(values.len())]).sum::<i64>() + constant
            }
            Term::Ite(condition, then, otherwise) => {
                if condition.holds(values) { then } else { otherwise }.value(values)
            }
        }
    }

    fn text(&self, count: usize) -> String {
        match self {
            Term::Linear(terms, constant) => {
                let terms = terms.iter().map(|(factor, var)| format!("(* {} v{})", numeral(*factor), var.among(count)));
                format!("(+ 0 {} {})", numeral(*constant), Vec::from_iter(terms).join(" "))
            }
            Term::Ite(condition, then, otherwise) => {
                format!("(ite {} {} {})", condition.text(count), then.text(count), otherwise.text(count))
            }
        }
    }
}

impl Condition {
    fn holds(&self, values: &[i64]) -> bool {
        match self {
            Condition::Equal(term, constant) => term.value(values) == *constant,
            Condition::AtMost(term, constant) => term.value(values) <= *constant,
            Condition::Not(inner) => !inner.holds(values),
            Condition::And(left, right) => left.holds(values) && right.holds(values),
        }
    }

    fn text(&self, count: usize) -> String {
        match self {
            Condition::Equal(term, constant) => format!("(= {} {})", term.text(count), numeral(*constant)),
            Condition::AtMost(term, constant) => format!("(<= {} {})", term.text(count), numeral(*constant)),
            Condition::Not(inner) => format!("(not {})", inner.text(count)),
            Condition::And(left, right) => format!("(and {} {})", left.text(count), right.text(count)),
        }
    }
}

fn numeral(number: i64) -> String {
    if number < 0 { format!("(- {})", -number) } else { number.to_string() }
}

fn earlier() -> impl Strategy<Value = Earlier> {
    prop_oneof![3 => 0..2usize, 1 => 0..8usize].prop_map(Earlier)
}

fn linear() -> impl Strategy<Value = Term> {
    prop_oneof![
        8 => earlier().prop_map(Earlier::term),
        2 => (earlier(), -1..=1i64).prop_map(|(var, constant)| Term::Linear(vec![(1, var)], constant)),
        1 => (prop::collection::vec((-2..=2i64, earlier()), 1..3), RANGE).prop_map(|(terms, k)| Term::Linear(terms, k)),
    ]
}

fn condition() -> impl Strategy<Value = Condition> {
    let comparison = prop_oneof![
        (linear(), RANGE).prop_map(|(term, constant)| Condition::Equal(term, constant)),
        (linear(), RANGE).prop_map(|(term, constant)| Condition::AtMost(term, constant)),
    ];
    comparison.prop_recursive(2, 3, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|inner| Condition::Not(inner.into())),
            (inner.clone(), inner).prop_map(|(left, right)| Condition::And(left.into(), right.into())),
        ]
    })
}

/// A tree of `ite`s, in which some runs test one variable against several constants.
fn term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![RANGE.prop_map(|constant| Term::Linear(Vec::new(), constant)), linear()];
    leaf.prop_recursive(3, 12, 3, |inner| {
        let cases = prop::collection::vec((RANGE, inner.clone()), 1..5);
        let switch = (earlier(), cases, inner.clone()).prop_map(|(var, cases, default)| {
            let test = |label| Box::new(Condition::Equal(var.term(), label));
            cases.into_iter().fold(default, |rest, (label, then)| Term::Ite(test(label), then.into(), rest.into()))
        });
        prop_oneof![
            switch,
            (condition(), inner.clone(), inner).prop_map(|(c, a, b)| Term::Ite(c.into(), a.into(), b.into()))
        ]
    })
}

fn script(inputs: &[&str], terms: impl Iterator<Item = String>, goal: &str) -> String {
    let (low, high) = (numeral(*RANGE.start()), RANGE.end());
    let inputs = inputs.iter().map(|name| format!("(declare-const {name} Int)(assert (<= {low} {name} {high}))\n"));
    let definitions = terms.zip(2..).map(|(term, number)| format!("(define-fun v{number} () Int {term})\n"));
    format!("{}(assert {goal})", String::from_iter(inputs.chain(definitions)))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn agrees_with_running_the_program(terms in prop::collection::vec(term(), 1..7), goal in condition()) {
        let reaches_goal = RANGE.flat_map(|a| RANGE.map(move |b| vec![a, b])).any(|mut values| {
            terms.iter().for_each(|term| values.push(term.value(&values)));
            goal.holds(&values)
        });
        let texts = terms.iter().zip(2..).map(|(term, count)| term.text(count));
        let text = script(&INPUTS, texts, &goal.text(2 + terms.len()));
        let expected = if reaches_goal { Verdict::Nonempty } else { Verdict::Empty };
        prop_assert_eq!(verdict(Question::Empty, text.as_str()), expected, "{}", text);
    }
}

/// Each term is the one before it or a constant, so lifting and its proof go down the whole chain.
#[test]
fn a_long_chain_does_not_overflow_the_stack() {
    let terms = (2..5_000).map(|number| format!("(ite (<= (+ v0 v1) {number}) v{} 7)", number - 1));
    assert_eq!(verdict(Question::Empty, script(&INPUTS, terms, "(= v4999 5)").as_str()), Verdict::Empty);
}
