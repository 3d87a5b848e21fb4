//! An explicit separator in words: formulas or a DFA, of which a long one is cut.

use sepcert_formats::model::answer::Shape;
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Answer, Question, write};

use super::dfa::{Arrow, ExplicitDfa, accepting, products};
use super::letters;
use super::terminal::wrapped;
use super::wording::{counted, elided, shortened, side_names};

/// The most lines of one formula, of transitions, and of products.
const MOST_LINES: usize = 30;
/// The most ranges of states in a list, and the most characters of a label.
const MOST_RANGES: usize = 10;
const LONGEST_LABEL: usize = 70;

/// The lines for the explicit separator of a reduced answer, if it has one.
pub fn text(answer: &Answer) -> Vec<String> {
    if let Some(explicit) = ExplicitDfa::of(answer) {
        return automaton(answer.question, &explicit);
    }
    let Some(explicit) = answer.separator() else { return Vec::new() };
    let kind = if let Shape::Relational(_) = explicit.shape { "relational" } else { "monadic" };
    let names = side_names(answer);
    let mut lines = Vec::new();
    for (&lit, name) in explicit.shape.interpolants().unwrap_or_default().iter().zip(&names) {
        lines.push(match &names[..] {
            _ if answer.question == Question::Decompose => "An equivalent monadic formula:".to_owned(),
            [left, right] => format!("A {kind} formula, true on {left} and false on {right}:"),
            _ => format!("The {kind} interpolant of {name}:"),
        });
        lines.extend(spellings(&explicit.formulas, lit));
    }
    lines
}

/// The formula in infix and in SMT-LIB. If the first has to be cut, the second would tell no more.
pub fn spellings(formulas: &Formulas, lit: Lit) -> Vec<String> {
    let spelt = |heading: &str, text: String| wrapped(&format!("{heading}{text}"), heading.len());
    let infix = spelt("  infix:   ", write::infix(formulas, lit));
    if infix.len() > MOST_LINES {
        return cut(infix.into_iter(), "line");
    }
    [infix, cut(spelt("  SMT-LIB: ", write::smtlib(formulas, lit)).into_iter(), "line")].concat()
}

/// The first of some lines, and how to get the rest.
fn cut(lines: impl ExactSizeIterator<Item = String>, noun: &str) -> Vec<String> {
    let more = lines.len().saturating_sub(MOST_LINES);
    let rest = counted(more, &format!("more {noun}"));
    let remark = format!("  ... ({rest}; --json and `sepcert export --as` give the whole)");
    lines.take(MOST_LINES).chain((more > 0).then_some(remark)).collect()
}

fn automaton(question: Question, explicit: &ExplicitDfa) -> Vec<String> {
    let ExplicitDfa { dfa, alphabet, formulas, .. } = explicit;
    let size = counted(dfa.states.len(), "state");
    let mut lines = vec![
        match question {
            Question::Regular => format!("A DFA of {size} for the language:"),
            _ if explicit.has_vectors => {
                format!("A union of products with all of left and none of right, on a DFA of {size}:")
            }
            _ => format!("A DFA of {size} that accepts all of left and none of right:"),
        },
        format!("  smallest: {}", if explicit.is_smallest { "yes" } else { "not known" }),
        format!("  initial: {}", dfa.initial.0),
    ];
    if explicit.has_vectors {
        let product = |(target, states): (Lit, Vec<StateId>)| {
            format!("  words that lead to {}  with  {}", list(&states), write::infix(formulas, target))
        };
        lines.extend(cut(products(dfa).into_iter().map(product), "product"));
    } else {
        lines.push(format!("  accepting: {}", list(&accepting(dfa))));
    }
    let transition = |Arrow { from, label, to }| {
        format!("  {from} -{}-> {to}", shortened(&letters::label(&label, alphabet), LONGEST_LABEL))
    };
    lines.extend(cut(explicit.arrows().into_iter().map(transition), "transition"));
    lines
}

/// Ascending states, as in `0, 1, 4-9`.
fn list(states: &[StateId]) -> String {
    let range = |run: &[StateId]| match run {
        [first, _, .., last] => format!("{}-{}", first.0, last.0),
        _ => Vec::from_iter(run.iter().map(|state| state.0.to_string())).join(", "),
    };
    let ranges = Vec::from_iter(states.chunk_by(|one, next| one.0 + 1 == next.0).map(range));
    if ranges.is_empty() { "none".to_owned() } else { elided(&ranges, MOST_RANGES, ", ") }
}
