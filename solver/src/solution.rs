//! An answer that the certifier has accepted.

use sepcert_check::{Flaw, check};
use sepcert_formats::model::answer::{Certificate, Explicit};
use sepcert_formats::model::clauses::Invariant;
use sepcert_formats::model::proof::Proof;
use sepcert_formats::write::smtlib;
use sepcert_formats::{Answer, Int, Source, Verdict};

use crate::limits::Limit;

/// A certified answer, from [`solve`](crate::solve) or from [`Solution::check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The question, the problem, the verdict and the certificate.
    pub answer: Answer,
    /// Why there is no explicit separator, although one exists and was asked for.
    pub explicit_missing: Option<Limit>,
    /// The [`claims`] of the answer that was accepted. A caller may change any part of `answer` later.
    accepted: Box<Answer>,
}

impl Solution {
    /// Has the certifier check `answer`, such as one that [`Answer::from_ron`] has read.
    pub fn check(answer: Answer) -> Result<Solution, Flaw> {
        check(&answer)?;
        Ok(Solution { accepted: claims(&answer).into(), answer, explicit_missing: None })
    }

    /// Adds an explicit separator that the certifier has accepted for this answer.
    pub(crate) fn attach(&mut self, explicit: Explicit) {
        self.accepted.explicit = Some(unproved(&explicit));
        self.answer.explicit = Some(explicit);
    }

    /// The explicit separator of sets, as terms of SMT-LIB: one for each side but the last. There are
    /// none if it was not built, or if the sides are languages. For
    /// [`Question::Eliminate`](crate::Question::Eliminate), the one term is the quantifier-free formula.
    pub fn formulas(&self) -> Vec<String> {
        let Ok(answer) = self.accepted() else { return Vec::new() };
        if let Some((formulas, lit)) = answer.eliminated() {
            return vec![smtlib(&formulas, lit)];
        }
        let Some(Explicit { formulas, shape, .. }) =
            answer.explicit.as_ref().filter(|_| answer.verdict != Verdict::Empty)
        else {
            return Vec::new();
        };
        shape.interpolants().unwrap_or_default().iter().map(|&lit| smtlib(formulas, lit)).collect()
    }

    /// The text of the result file, as `-o` writes it. Unlike [`Answer::to_ron`], this refuses a result
    /// that is past a limit of the format, and that `sepcert-check` would therefore not read.
    pub fn result_file(&self) -> Result<String, Limit> {
        let text = self.answer.to_ron();
        // A wide numeral is in quotes. A name may look like one, so it takes the reader to be sure.
        let is_wide =
            |piece: &str| piece.len() > Int::MAX_DIGITS && piece.bytes().skip(1).all(|byte| byte.is_ascii_digit());
        if text.len() > Source::MAX_BYTES || text.split('"').any(is_wide) {
            let read_back = Source::new("", text.as_bytes()).and_then(|source| Answer::from_ron(&source));
            read_back.map_err(|error| Limit::Size(format!("the result could not be read back: {}", error.0.cause)))?;
        }
        Ok(text)
    }

    /// The answer, which is checked again if it is no longer the one that was accepted.
    pub(crate) fn accepted(&self) -> Result<&Answer, Flaw> {
        if claims(&self.answer) != *self.accepted {
            check(&self.answer)?;
        }
        Ok(&self.answer)
    }

    /// The number of steps in all proofs of the answer.
    pub(crate) fn proof_steps(&self) -> u64 {
        let Answer { projection, certificate, explicit, .. } = &self.answer;
        let eliminations = projection.iter().flat_map(|projection| &projection.eliminations);
        let main = match certificate {
            Certificate::Refutation { proof, .. } => std::slice::from_ref(proof),
            Certificate::Invariant(invariant) => &invariant.proofs,
            _ => &[],
        };
        let proofs = eliminations
            .flat_map(|each| each.proofs())
            .chain(main)
            .chain(explicit.iter().flat_map(|each| &each.proofs));
        proofs.map(|proof| proof.steps.len() as u64).sum()
    }
}

/// `answer` without its large proofs. That is all that a report says of it.
fn claims(answer: &Answer) -> Answer {
    let certificate = match &answer.certificate {
        Certificate::Refutation { separator, plan, .. } => {
            Certificate::Refutation { separator: separator.clone(), plan: plan.clone(), proof: Proof::default() }
        }
        Certificate::Invariant(Invariant { formulas, holds, monadic, .. }) => {
            let (formulas, holds) = (formulas.clone(), holds.clone());
            Certificate::Invariant(Invariant { formulas, holds, monadic: *monadic, proofs: Vec::new() })
        }
        other => other.clone(),
    };
    let explicit = answer.explicit.as_ref().map(unproved);
    Answer { problem: answer.problem.clone(), projection: answer.projection.clone(), certificate, explicit, ..*answer }
}

fn unproved(Explicit { formulas, shape, omitted, smallest, .. }: &Explicit) -> Explicit {
    Explicit { omitted: omitted.clone(), smallest: *smallest, ..Explicit::unproved(formulas.clone(), shape.clone()) }
}
