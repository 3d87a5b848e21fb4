//! The statement of a result means what was checked, whatever form the stored problem has.

use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, subsequence};
use sepcert::{Answer, Problem, Question};
use sepcert_formats::Int;
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::write::statement;
use sepcert_tests::ask::{Input, answer};
use sepcert_tests::commands::Scratch;
use sepcert_tests::random::seeded;

/// Among them are keywords, names that the printer gives to repeated parts, and a Cyrillic `х`.
const NAMES: [&str; 12] = ["x", "х", "x ", "t1", "if", "in", "a`b", "x - y", "", "1", "a\nb", "a\\nb"];

/// Positions among whatever there is to choose from, each with a coefficient.
type Form = Vec<(Index, i64)>;

/// One more entry of a table. Nothing is sorted, merged or divided, as it would be by a reader.
#[derive(Clone, Debug)]
enum Entry {
    Atom(Form, i64),
    /// Two atoms on one form, under a gate. They are an equation if the gap is 1.
    Band(Form, i64, i64),
    Gate(Vec<(Index, bool)>),
    Quotient(Form, i64, i64),
    /// A quotient, and an atom that has a multiple of its remainder among other terms.
    Remainder(Form, i64, i64, Form),
    Choice(Index, bool, Form, Form),
}

fn entry() -> impl Strategy<Value = Entry> {
    let form = || vec((any::<Index>(), -3..=3_i64), 0..4);
    prop_oneof![
        (form(), -3..=3_i64).prop_map(|(form, bound)| Entry::Atom(form, bound)),
        (form(), -3..=3_i64, 0..=2_i64).prop_map(|(form, bound, gap)| Entry::Band(form, bound, gap)),
        vec(any::<(Index, bool)>(), 0..4).prop_map(Entry::Gate),
        (form(), -3..=3_i64, 1..=4_i64).prop_map(|(form, constant, divisor)| Entry::Quotient(form, constant, divisor)),
        (form(), 1..=4_i64, -2..=2_i64, form())
            .prop_map(|(a, divisor, times, b)| Entry::Remainder(a, divisor, times, b)),
        (any::<(Index, bool)>(), form(), form()).prop_map(|((node, sign), a, b)| Entry::Choice(node, sign, a, b)),
    ]
}

/// The position of `item` in `list`, to which it is added if it is new.
fn intern<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

/// A table whose first variable is the Boolean `flag`, followed by the integers `names`.
fn table(names: &[&str], entries: &[Entry]) -> Formulas {
    let mut variables = vec![Variable::Shared("flag".into(), Sort::Bool)];
    variables.extend(names.iter().map(|&name| Variable::Shared(name.into(), Sort::Int)));
    let mut nodes = vec![Node::And(Vec::new()), Node::AtMost(vec![(Var(0), Int::ONE)], Int::ZERO)];
    for entry in entries {
        let (integers, earlier) = (variables.len() - 1, nodes.len());
        let terms =
            |form: &Form| Vec::from_iter(form.iter().map(|(at, a)| (Var::new(1 + at.index(integers)), Int::from(*a))));
        let sum = |form, constant: i64| Sum { terms: terms(form), constant: constant.into() };
        let lit = |at: &Index, negated| Lit::new(at.index(earlier)).negated_if(negated);
        match entry {
            Entry::Atom(form, bound) => intern(&mut nodes, Node::AtMost(terms(form), (*bound).into())),
            Entry::Band(form, bound, gap) => {
                let [upper, lower] =
                    [*bound, bound - gap].map(|at| Lit::new(intern(&mut nodes, Node::AtMost(terms(form), at.into()))));
                intern(&mut nodes, Node::And(vec![!lower, upper]))
            }
            Entry::Gate(children) => {
                intern(&mut nodes, Node::And(children.iter().map(|(at, sign)| lit(at, *sign)).collect()))
            }
            Entry::Quotient(form, constant, by) => {
                intern(&mut variables, Variable::Quotient(sum(form, *constant), (*by).into()))
            }
            Entry::Remainder(form, by, times, others) => {
                let quotient = Var::new(intern(&mut variables, Variable::Quotient(sum(form, 1), (*by).into())));
                let scaled = terms(form).into_iter().map(|(var, a)| (var, a * Int::from(*times)));
                let all = scaled.chain([(quotient, Int::from(-by * times))]).chain(terms(others));
                intern(&mut nodes, Node::AtMost(all.collect(), Int::ZERO))
            }
            Entry::Choice(at, sign, a, b) => {
                intern(&mut variables, Variable::Choice(lit(at, *sign), sum(a, 0), sum(b, 1)))
            }
        };
    }
    Formulas { variables: variables.try_into().unwrap(), nodes: nodes.try_into().unwrap() }
}

/// An answer about `problem`. Its evidence is for something else, which the statement does not look at.
fn about(problem: Problem) -> Answer {
    Answer { problem, ..answer(Question::Empty, "(assert false)") }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_statement_read_back_has_the_same_meaning(
        names in subsequence(&NAMES, 3),
        entries in vec(entry(), 1..12),
        points in vec(vec(-5..=5_i64, 4), 12),
    ) {
        let formulas = Arc::new(table(&names, &entries));
        let lits = Vec::from_iter((0..formulas.nodes.count()).flat_map(|index| [Lit::new(index), !Lit::new(index)]));
        let subject = Subject::Sets(Set::sequence(lits.iter().map(|&lit| ("side".to_owned(), lit))));
        let stored = about(Problem { formulas: formulas.clone(), parameters: Vec::new(), subject });
        sepcert_check::check_problem(Question::Separate, &stored.problem).unwrap();

        // RON has no Booleans, and its own names for the variables, so both are bound by `let`.
        let lines = statement::problem(&stored);
        let spelt = lines[0].strip_prefix("shared, in Z: ").unwrap().split(", ");
        let bindings = String::from_iter(spelt.enumerate().map(|(index, name)| format!("let {name} = v{} in ", index + 1)));
        prop_assert_eq!((&*lines[1], lines.len()), ("shared, in Bool: flag", 2 + lits.len()));
        for (line, &lit) in lines[2..].iter().zip(&lits) {
            let holds = format!("let flag = v0 >= 1 in {bindings}{}", line.split_once(": ").unwrap().1);
            let text = format!(r#"Formula(over: Int, variables: ["v0", "v1", "v2", "v3"], holds: {holds:?})"#);
            let read = text.as_str().problem(Question::Empty);
            let Subject::Sets(sets) = &read.subject else { unreachable!("a formula is a set") };
            for point in &points {
                let at = |formulas| Valuation::new(formulas, |var| point[var.index()].into());
                prop_assert_eq!(at(&read.formulas).holds(sets[0].holds), at(&formulas).holds(lit), "{} at {:?}", line, point);
            }
        }
    }
}

/// What `--statement` prints for the result of `arguments`, once that is changed by `edits`.
fn stated(scratch: &Scratch, arguments: &str, edits: &[(&str, &str)]) -> String {
    scratch.output(&format!("sepcert {arguments} -o out.ron"));
    for (old, new) in edits {
        assert!(scratch.read("out.ron").contains(old), "{old}");
        scratch.write("out.ron", scratch.read("out.ron").replacen(old, new, 1));
    }
    scratch.output("sepcert-check out.ron --statement")
}

#[test]
fn a_repeated_variable_counts_each_time() {
    let scratch = Scratch::default();
    let repeated = [("AtMost([(0,1),(1,-1)],-2)", "AtMost([(0,1),(1,-2),(1,1)],-2)")];
    let honest = stated(&scratch, "separate examples/parity.ron", &[]);
    assert_eq!(
        stated(&scratch, "separate examples/parity.ron", &repeated).replace("x < y && x >= y - 1", "x = y - 1"),
        honest
    );
    assert!(scratch.output("sepcert explain out.ron").contains("x >= y - 1"));
}

#[test]
fn the_name_of_a_set_passes_for_nothing_else() {
    let printed = stated(&Scratch::default(), "separate examples/parity.ron", &[(r#""left""#, r#""left: x = 0 //""#)]);
    assert!(printed.contains("set \"left: x = 0 //\": x = y\n"), "{printed}");
}

#[test]
fn names_that_look_alike_are_written_apart() {
    let scratch = Scratch::default();
    scratch.write(
        "alike.ron",
        r#"Parikh(counters: ["x", "х", "a, b", "zähler"], initial: "q", accept: {"q": "x > х"},
            transitions: [("q", "a", [1, 0, 0, 0], "q "), ("q ", "а", [0, 1, 2, 3], "q\u{200b}")])"#,
    );
    let printed = stated(&scratch, "empty alike.ron", &[]);
    for line in [
        r"  counters, from 0: x, `\u{445}`, `a, b`, zähler",
        r#"    q -a-> "q "  x += 1"#,
        r#"    "q " -"\u{430}"-> "q\u{200b}"  `\u{445}` += 1, `a, b` += 2, zähler += 3"#,
        r"    accept in q if x > `\u{445}`",
    ] {
        assert!(printed.lines().any(|found| found == line), "{line}\n{printed}");
    }
}

#[test]
fn a_counter_of_the_other_language_is_called_existential() {
    let side = |counter: &str| {
        format!(r#"Parikh(counters: ["{counter}"], initial: "p", transitions: [], accept: {{"p": "{counter} = 1"}})"#)
    };
    let mut problem = format!("Pair(left: {}, right: {})", side("a"), side("b")).as_str().problem(Question::Separate);
    let Subject::Languages(_, languages) = &mut problem.subject else { unreachable!("the sides are automata") };
    languages[1].groups = languages[0].groups.clone();
    let lines = statement::problem(&about(problem));
    assert!(lines.contains(&"  existential here, in Z: a".to_owned()), "{lines:#?}");
}
