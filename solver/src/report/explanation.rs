//! What a result means and why it holds, in sections of prose.

use sepcert_check::Flaw;
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::projection::{Elimination, Projection};
use sepcert_formats::write::statement;
use sepcert_formats::{Answer, Question};

use super::terminal::{WIDTH, fitted};
use super::wording::{LONGEST_LINE, counted, shortened};
use super::{dfa, explicit, letters, text};

/// How much of a problem is repeated. `sepcert-check --statement` prints all of it.
const MOST_LINES: usize = 40;

/// The heading of the section that repeats the problem.
pub const PROBLEM: &str = "Problem";

/// A heading, and the lines under it.
pub type Section = (&'static str, Vec<String>);

/// The verdict and the sections, for a terminal.
pub fn text(answer: &Answer) -> Result<String, Flaw> {
    let mut text = format!("{}\n", answer.verdict);
    for (heading, body) in sections(answer)? {
        let mut body = fitted(&Vec::from_iter(body.iter().map(|line| format!("  {line}"))));
        // A pattern has no place to be broken. Unlike the evidence, the problem need not be shown whole.
        if heading == PROBLEM {
            let cut = |line: &str| shortened(line, if line.chars().count() > WIDTH { WIDTH - 1 } else { WIDTH }) + "\n";
            body = body.lines().map(cut).collect();
        }
        text += &format!("\n{heading}\n{body}");
    }
    Ok(text)
}

pub fn sections(answer: &Answer) -> Result<Vec<Section>, Flaw> {
    let stated = statement::problem_with(answer, letters::label);
    let mut problem = Vec::from_iter(stated.iter().map(|line| shortened(line, LONGEST_LINE)));
    if problem.len() > MOST_LINES {
        problem.truncate(MOST_LINES);
        problem.push("... (`sepcert-check --statement` prints all of it)".to_owned());
    }
    let claim = statement::claim(answer);
    let reduced = answer.reduced();
    let mut sections = vec![
        ("Meaning", vec![format!("{}{}.", claim[..1].to_uppercase(), &claim[1..])]),
        ("Explicit separator", explicit::text(&reduced)),
        ("Evidence", text::evidence(answer, &reduced)?),
        ("Quantifiers", quantifiers(answer)),
        ("Why it holds", argument(answer)),
        (PROBLEM, problem),
    ];
    sections.retain(|(_, body)| !body.is_empty());
    Ok(sections)
}

/// What became of the quantifiers, if there are any.
fn quantifiers(answer: &Answer) -> Vec<String> {
    let Some(Projection { eliminations, .. }) = &answer.projection else { return Vec::new() };
    if eliminations.is_empty() {
        return Vec::new();
    }
    let cases = eliminations.iter().map(|elimination| elimination.cases().len()).sum();
    let (quantifiers, cases) = (counted(eliminations.len(), "quantifier"), counted(cases, "case"));
    let mut lines = vec![
        format!("The evidence is about the problem with its {quantifiers} replaced, by way of {cases}."),
        "A case has a condition, and values for the bound variables that work wherever the condition holds.".to_owned(),
    ];
    lines.push(if eliminations.iter().all(|elimination| matches!(elimination, Elimination::Exact(..))) {
        "One proof for each case shows that, and one for each quantifier that no case is missing.".to_owned()
    } else {
        "The proofs say only as much about each quantifier as this verdict needs.".to_owned()
    });
    lines
}

/// Why evidence of this kind proves the verdict.
fn argument(answer: &Answer) -> Vec<String> {
    let of_sets = matches!(answer.problem.subject, Subject::Sets(_));
    let sentences: &[&str] = match (&answer.certificate, answer.question) {
        (Certificate::Refutation { .. }, Question::Empty) if of_sets => {
            &["The proof derives a contradiction from the formula, by linear combinations and resolution."]
        }
        (Certificate::Refutation { .. }, Question::Empty) => &[
            "How often an accepted run takes each transition satisfies a formula: flow, connectivity and the target.",
            "Automata on one word also read equally many letters of each class, in prefixes that form one chain.",
            "The proof derives a contradiction from that formula, by linear combinations and resolution.",
        ],
        (Certificate::Interpolants, _) => &[
            "Each part has a monadic interpolant, which follows from that part and the interpolants before it.",
            "For the last part, `false` follows. One proof for each part shows that.",
        ],
        (Certificate::Invariant(_), _) => &[
            "One proof for each clause shows that it is true when each predicate stands for its formula.",
            "So, by induction, every fact that can be derived satisfies its formula, and `false` is none of them.",
        ],
        (Certificate::Derivation(_), _) => {
            &["The certifier evaluated the clause of each step on the values of that step."]
        }
        (Certificate::Eliminated, _) => &["The formula is the problem's own, with each quantifier replaced."],
        (Certificate::Closed(_), Question::Empty) => &[
            "A state of the product says what is left to match, of each expression and automaton that matters.",
            "The set covers the first state and all that a letter leads to, and none of its states accepts.",
            "So no word is accepted, whatever the counters are.",
        ],
        (Certificate::Closed(_), _) => &[
            "The set covers the first state of the product of both sides, and all that a letter leads to.",
            "None of its states accepts, so the sides have no common word even if their counters are ignored.",
            "The first side without its counters is thus a regular language that separates them.",
        ],
        (Certificate::Finite, _) => &["A DFA can keep, for each automaton, the set of states that a word leads to."],
        (_, Question::Empty) => &["The certifier evaluated the problem on this witness."],
        (Certificate::CycleWord(word), _)
            if word.bi_cancelable.is_empty() && word.targets.sides.iter().all(|ray| ray.direction.is_empty()) =>
        {
            &["This word is in both sides, so nothing at all tells them apart."]
        }
        (Certificate::Refutation { .. }, _) if of_sets => &[
            "A modulus and thresholds split the values of a variable into finitely many classes.",
            "So the points that are alike to some point of a side form a set that a monadic formula defines.",
            "The proof shows that these sets, one for each side, have no common point.",
        ],
        (Certificate::Refutation { .. }, _) => &[
            "A finite automaton can follow both sides at once and count their transitions up to alikeness.",
            "It accepts where the first side may accept with such counts.",
            "The proof shows that the second side never does.",
        ],
        (Certificate::Rays(_), _) => &[
            "A monadic formula sees of each variable only a residue, and the value up to some thresholds.",
            "Take k a large multiple of the modulus. Then the points have the same residues,",
            "and each coordinate is equal in all of them or past the same threshold.",
            "So the formula has one truth value on all of them, though each side has one of the points.",
        ],
        (Certificate::CycleWord(_), _) if dfa::has_vectors(answer) => &[
            "A recognizable set sees the state of a finite automaton, and residues and thresholds of the vector.",
            "Take k a large multiple of the modulus, and of the lengths of the automaton's loops.",
            "Then both words end in the same state and the vectors are alike, so the set has both or neither.",
        ],
        (Certificate::CycleWord(_) | Certificate::Word(_), _) => &[
            "A finite automaton that reads one factor often enough is in a loop.",
            "Take k a large multiple of the lengths of all such loops. Then both words end in the same state.",
            "So the automaton accepts both or neither, though each side has one of the words.",
        ],
    };
    let checked = "The certifier has just accepted the certificate.";
    sentences.iter().chain([&checked]).map(|&sentence| sentence.to_owned()).collect()
}
