//! Result files.

use sepcert_formats::model::answer::*;
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Proof, Step, StepId};
use sepcert_formats::{InputError, Int, Question, Source};

use crate::meaning::*;

/// Results that have every type and variant between them. They are not valid certificates.
pub fn samples() -> Vec<Answer> {
    let wide: Int = format!("-{}", "9".repeat(50)).parse().unwrap();
    let numbers = vec![wide.clone(), i64::MIN.into(), i64::MAX.into(), Int::ZERO];
    let clause = vec![Lit::new(1), Lit::FALSE];
    let proof = Proof {
        nodes: vec![Node::And(Vec::new()), Node::AtMost(vec![(Var(0), wide.clone())], Int::ONE)],
        steps: vec![
            Step::Assume(clause.clone()),
            Step::Gate(clause.clone()),
            Step::Farkas(clause.clone(), numbers.clone()),
            Step::Connect(clause.clone(), 1, vec![StateId(2)]),
            Step::Resolve(Vec::new(), vec![StepId(0), StepId(u32::MAX)]),
        ],
    };
    let bounded = Observation { modulus: 2.into(), thresholds: Some((wide.clone(), Int::ZERO)) };
    let separator = Separator::from([(Var(0), bounded), (Var(1), Observation::default())]);
    let ray = Ray { clause: clause.clone(), locals: Vector::new(), direction: Vector::from([(Var(1), wide)]) };
    let rays = Rays { origin: Vector::from([(Var(0), 3.into())]), sides: vec![ray, Ray::default()] };
    let word = CycleWord {
        runs: Runs::Each,
        moves: vec![Move { group: 0, letter: Some(0), transitions: vec![Some(1), None] }],
        skeleton: vec![0, 0],
        cycles: vec![Cycle { after: 1, moves: vec![0], exponent: Int::ONE, rates: numbers.clone() }],
        bi_cancelable: vec![0],
        flows: vec![numbers],
        targets: rays.clone(),
    };
    let set = read(Question::Empty, &[&infix("exists k. x % 3 = (if y > k then 1 else y)")]);
    let vass = r#"Vass(initial: "\"\\\n\0é\u{fffd}", target: "p", transitions: [("p", "a", [1], "p")])"#;
    let (named, coded) = (read(Question::Empty, &[vass]), read(Question::Empty, &["counter int n;"]));
    let dfa = Shape::Dfa(languages(&named).1[0].groups[0][0].clone());
    let formulas = set.formulas.clone();
    let explicit = |shape| {
        Some(Explicit {
            omitted: vec![vec![1]],
            proofs: vec![proof.clone(); 2],
            ..Explicit::unproved((*formulas).clone(), shape)
        })
    };
    let answer = |problem, certificate, explicit| {
        let (question, verdict) = (Question::Empty, Verdict::of(Question::Empty, &certificate));
        Answer { version: VERSION, question, problem, verdict, projection: None, certificate, explicit }
    };
    vec![
        answer(
            set,
            Certificate::Refutation { separator, plan: Some(vec![GroupPlan::default()]), proof: proof.clone() },
            explicit(Shape::Interpolants(clause)),
        ),
        answer(named, Certificate::CycleWord(word), explicit(dfa)),
        answer(coded, Certificate::Rays(rays), None),
    ]
}

pub fn parse(text: &str) -> Result<Answer, InputError> {
    Answer::from_ron(&Source::new("result", text.as_bytes())?)
}

#[test]
fn writing_and_reading_is_the_identity() {
    for answer in samples() {
        assert_eq!(parse(&answer.to_ron()), Ok(answer));
    }
}

#[test]
fn the_layout_does_not_matter() {
    for answer in samples() {
        assert_eq!(ron::from_str(&answer.to_ron()).as_ref(), Ok(&answer));
        let style = ron::ser::PrettyConfig::new().struct_names(true).enumerate_arrays(true);
        for theirs in [ron::to_string(&answer), ron::ser::to_string_pretty(&answer, style)] {
            // That crate does not escape the sign of a decoding error.
            assert_eq!(parse(&theirs.unwrap().replace('\u{fffd}', "\\u{fffd}")).as_ref(), Ok(&answer));
        }
    }
}

#[test]
fn a_wide_integer_may_be_bare() {
    let quoted = format!("\"-{}\"", "9".repeat(50));
    for answer in samples() {
        assert!(answer.to_ron().contains(&quoted));
        assert_eq!(parse(&answer.to_ron().replace(&quoted, quoted.trim_matches('"'))), Ok(answer));
    }
}

#[test]
fn the_head_is_readable_and_each_entry_has_a_line() {
    let texts = Vec::from_iter(samples().iter().map(Answer::to_ron));
    assert!(texts[0].starts_with("(\n\tversion: 3,\n\tquestion: Empty,\n\tverdict: Empty,\n"), "{}", texts[0]);
    for line in
        [r#"Shared("x",Int),"#, "And([]),", "Connect([2,-1],1,[2]),", "(from:1,label:[(0,0)],update:[(0,1)],to:1),"]
    {
        assert!(texts.concat().lines().any(|found| found.trim() == line), "{line}");
    }
}

#[test]
fn refused() {
    let text = samples()[0].to_ron();
    for (old, new, cause) in [
        ("version: 3,", "version: 4, future: <>,", "has format version 4"),
        ("version: 3", "version: 0", "has format version 0"),
        ("question: Empty", "question: Full", "found `Full`"),
        ("verdict:", "verdikt:", "no field `verdikt`"),
        ("Gate([2,-1])", "Gate([2,0])", "a literal is a node's number"),
        ("Gate([2,-1])", "Gate([2,-1],3)", "expected `)`"),
        ("Gate([2,-1])", "Gate([2.0])", "found `.`"),
        ("4294967295", "4294967296", "out of bounds"),
        (r#"Shared("y",Int)"#, r#"Shared("y",Real)"#, "found `Real`"),
    ] {
        let line = text.lines().position(|line| line.contains(old)).unwrap() + 1;
        let error = parse(&text.replacen(old, new, 1)).unwrap_err();
        assert!(error.0.cause.contains(cause) && error.0.position.unwrap().0 == line, "{new}\n{error}");
    }
    assert_eq!(parse(&(text + ")")).unwrap_err().0.cause, "expected the end of the file, found `)`");
    assert_eq!(parse(&infix("true")).unwrap_err().0.cause, "this is a problem, not a result");
    assert_eq!(parse("").unwrap_err().0.cause, "the file is empty");
}

#[test]
fn every_truncation_is_called_one() {
    for answer in samples() {
        let text = answer.to_ron();
        for (length, _) in text.trim_end().char_indices().skip(1) {
            let error = parse(&text[..length]).unwrap_err();
            assert!(error.0.help.contains("truncated"), "{}\n{error}", &text[..length]);
        }
    }
}
