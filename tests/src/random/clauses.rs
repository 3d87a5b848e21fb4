//! Small systems of Horn clauses whose variables are bounded, so that all their facts can be listed.

use std::collections::HashSet;
use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;

use super::{dot, joined};

/// Each clause has the integers `x0` to `x3`, from 0 to below this, and the Boolean `b`.
const RANGE: i64 = 4;
const VARIABLES: usize = 4;
const PREDICATES: usize = 3;

/// The values of a clause's variables.
type Values = ([i64; VARIABLES], bool);
type Fact = (usize, [i64; 2], bool);

#[derive(Clone, Debug)]
enum Term {
    Variable(usize),
    Sum([i64; VARIABLES], i64),
    Remainder(Box<Term>, i64),
    Quotient(Box<Term>, i64),
    Choice(Box<(Test, Term, Term)>),
}

#[derive(Clone, Debug)]
enum Test {
    Flag(bool),
    AtMost(Term, Term),
    Equal(Term, Term),
    Either(Box<[Test; 2]>),
}

/// Each predicate takes two integers and a Boolean.
#[derive(Clone, Debug)]
struct Application(usize, [Term; 2], Test);

#[derive(Clone, Debug)]
struct Clause {
    body: Vec<Application>,
    tests: Vec<Test>,
    head: Option<Application>,
    /// Whether it is written as a disjunction, and not as an implication.
    is_disjunction: bool,
}

#[derive(Clone)]
pub struct System(Vec<Clause>);

impl Term {
    fn value(&self, values: &Values) -> i64 {
        match self {
            Term::Variable(index) => values.0[*index],
            Term::Sum(factors, constant) => dot(factors, &values.0) + constant,
            Term::Remainder(term, divisor) => term.value(values).rem_euclid(*divisor),
            Term::Quotient(term, divisor) => term.value(values).div_euclid(*divisor),
            Term::Choice(parts) => if parts.0.holds(values) { &parts.1 } else { &parts.2 }.value(values),
        }
    }
}

impl Test {
    fn holds(&self, values: &Values) -> bool {
        match self {
            Test::Flag(wanted) => values.1 == *wanted,
            Test::AtMost(left, right) => left.value(values) <= right.value(values),
            Test::Equal(left, right) => left.value(values) == right.value(values),
            Test::Either(tests) => tests.iter().any(|test| test.holds(values)),
        }
    }
}

impl Application {
    fn fact(&self, values: &Values) -> Fact {
        (self.0, self.1.each_ref().map(|term| term.value(values)), self.2.holds(values))
    }
}

impl System {
    /// Whether `false` cannot be derived, found by listing all facts.
    pub fn is_safe(&self) -> bool {
        let digits = |number: i64| std::array::from_fn(|place| number / RANGE.pow(place as u32) % RANGE);
        let all = Vec::from_iter(
            (0..RANGE.pow(VARIABLES as u32)).flat_map(|number| [false, true].map(|b| (digits(number), b))),
        );
        let mut facts = HashSet::new();
        loop {
            let known = facts.len();
            for (clause, values) in self.0.iter().flat_map(|clause| all.iter().map(move |values| (clause, values))) {
                let applies = clause.tests.iter().all(|test| test.holds(values))
                    && clause.body.iter().all(|premise| facts.contains(&premise.fact(values)));
                match &clause.head {
                    Some(head) if applies => _ = facts.insert(head.fact(values)),
                    None if applies => return false,
                    _ => {}
                }
            }
            if facts.len() == known {
                return true;
            }
        }
    }
}

fn numeral(number: i64) -> String {
    if number < 0 { format!("(- {})", -number) } else { number.to_string() }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Variable(index) => write!(f, "x{index}"),
            Term::Sum(factors, constant) => {
                let products =
                    factors.iter().enumerate().map(|(index, factor)| format!("(* {} x{index})", numeral(*factor)));
                write!(f, "(+ {} {})", joined(products, " "), numeral(*constant))
            }
            Term::Remainder(term, divisor) => write!(f, "(mod {term} {divisor})"),
            Term::Quotient(term, divisor) => write!(f, "(div {term} {divisor})"),
            Term::Choice(parts) => write!(f, "(ite {} {} {})", parts.0, parts.1, parts.2),
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Test::Flag(wanted) => f.write_str(if *wanted { "b" } else { "(not b)" }),
            Test::AtMost(left, right) => write!(f, "(<= {left} {right})"),
            Test::Equal(left, right) => write!(f, "(= {left} {right})"),
            Test::Either(tests) => write!(f, "(or {} {})", tests[0], tests[1]),
        }
    }
}

impl fmt::Display for Application {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "(P{} {} {} {})", self.0, self.1[0], self.1[1], self.2)
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "(set-logic HORN)")?;
        (0..PREDICATES).try_for_each(|predicate| writeln!(f, "(declare-fun P{predicate} (Int Int Bool) Bool)"))?;
        let sorted = joined((0..VARIABLES).map(|index| format!("(x{index} Int)")), " ");
        for Clause { body, tests, head, is_disjunction } in &self.0 {
            let ranges = (0..VARIABLES).map(|index| format!("(<= 0 x{index} {})", RANGE - 1));
            let premises =
                ranges.chain(body.iter().map(ToString::to_string)).chain(tests.iter().map(ToString::to_string));
            let head = head.as_ref().map_or("false".to_owned(), ToString::to_string);
            let clause = match is_disjunction {
                true => format!("(or {head} {})", joined(premises.map(|premise| format!("(not {premise})")), " ")),
                false => format!("(=> (and {}) {head})", joined(premises, " ")),
            };
            writeln!(f, "(assert (forall ({sorted} (b Bool)) {clause}))")?;
        }
        writeln!(f, "(check-sat)")
    }
}

fn plain_term() -> impl Strategy<Value = Term> + Clone {
    let factors = proptest::array::uniform(prop_oneof![3 => Just(0), 1 => Just(1), 1 => -2..=2_i64]);
    prop_oneof![
        (0..VARIABLES).prop_map(Term::Variable),
        (factors, -1..=3_i64).prop_map(|(factors, constant)| Term::Sum(factors, constant))
    ]
}

fn test(term: impl Strategy<Value = Term> + Clone + 'static) -> BoxedStrategy<Test> {
    let atom = prop_oneof![
        1 => any::<bool>().prop_map(Test::Flag),
        2 => (term.clone(), term.clone()).prop_map(|(left, right)| Test::AtMost(left, right)),
        3 => (term.clone(), term).prop_map(|(left, right)| Test::Equal(left, right)),
    ];
    let atom = atom.boxed();
    prop_oneof![4 => atom.clone(), 1 => [atom.clone(), atom].prop_map(|tests| Test::Either(tests.into()))].boxed()
}

fn term() -> BoxedStrategy<Term> {
    let term = prop_oneof![
        6 => plain_term(),
        1 => (plain_term(), 2..=4_i64).prop_map(|(term, divisor)| Term::Remainder(term.into(), divisor)),
        1 => (plain_term(), 2..=3_i64).prop_map(|(term, divisor)| Term::Quotient(term.into(), divisor)),
        1 => (test(plain_term()), plain_term(), plain_term()).prop_map(|parts| Term::Choice(parts.into())),
    ];
    term.boxed()
}

/// A clause with a body of this length, and with a head unless it `is_query`.
fn clause(length: std::ops::RangeInclusive<usize>, is_query: bool) -> impl Strategy<Value = Clause> {
    let application = |term: BoxedStrategy<Term>, truth: BoxedStrategy<Test>| {
        (0..PREDICATES, [term.clone(), term], truth)
            .prop_map(|(predicate, terms, truth)| Application(predicate, terms, truth))
    };
    let variable = prop_oneof![5 => (0..VARIABLES).prop_map(Term::Variable), 1 => term()].boxed();
    let premise = application(variable, prop_oneof![4 => Just(Test::Flag(true)), 1 => test(term())].boxed());
    let parts = (vec(premise, length), vec(test(term()), 0..3), application(term(), test(term())), any::<bool>());
    parts.prop_map(move |(body, tests, head, is_disjunction)| Clause {
        body,
        tests,
        head: (!is_query).then_some(head),
        is_disjunction,
    })
}

pub fn system() -> impl Strategy<Value = System> {
    let parts = (vec(clause(0..=0, false), 1..3), vec(clause(1..=2, false), 2..7), vec(clause(1..=2, true), 1..3));
    parts.prop_map(|(facts, steps, queries)| System([facts, steps, queries].concat()))
}
