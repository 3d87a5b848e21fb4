//! The evidence for a verdict as plain types, in the names that the problem uses.
//!
//! ```
//! use sepcert::build::{Domain, Side, Term, problem};
//! use sepcert::{Options, Question, Reading, solve};
//!
//! let [x, y] = ["x", "y"].map(Term::variable);
//! let sides = [Side::formula(Domain::Nat, ["x", "y"], x.equals(&y))?, Side::formula(Domain::Nat, ["x", "y"], y.equals(&x + 1))?];
//! let mut options = Options::default();
//! options.explicit = true;
//! let solution = solve(Question::Separate, problem(Question::Separate, &sides, &Reading::default())?, &options)?;
//!
//! let evidence = solution.evidence()?;
//! let separator = evidence.separator.expect("the sides are separable");
//! assert_eq!(separator.variable("x").map(|seen| &seen.modulus), Some(&2.into()));
//! assert!(evidence.formulas[0].holds([("x", 7), ("y", 7)])?);
//! assert!(!evidence.formulas[0].holds([("x", 7), ("y", 8)])?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Verdict | Evidence |
//! |---|---|
//! | separable, decomposable, regular | a [`Separator`]; on request also a [`Formula`] for each cut, or a [`Dfa`] |
//! | inseparable, not decomposable, nonempty, on sets | [`Rays`] |
//! | inseparable, not regular, nonempty, on automata | a [`CycleWord`]; for a rational subset also [`Rays`] |
//! | eliminated | a [`Formula`] |
//! | safe | a [`Definition`] for each predicate |
//! | unsafe | a derivation, which is a list of [`Fact`]s |
//! | empty | none but the proof, which only the certifier reads |
//!
//! A *point* is given as pairs of a name and a value, such as `[("x", 7), ("y", 8)]`. A Boolean is 0 or 1.

mod clauses;
mod dfa;
mod formula;
mod point;
mod rays;
mod separator;
mod word;

use std::sync::Arc;

use sepcert_check::Flaw;
use sepcert_formats::Answer;
use sepcert_formats::model::answer::{Certificate, Explicit, Shape};
use sepcert_formats::model::problem::Subject;

pub use self::clauses::{Definition, Fact};
pub use self::dfa::{Dfa, Product, Transition};
pub use self::formula::Formula;
pub use self::point::MissingValue;
pub use self::rays::Rays;
pub use self::separator::{Observation, Separator};
pub use self::word::{CycleWord, Factor, Letter, Run};
use crate::report::dfa::{ExplicitDfa, has_vectors};
use crate::report::word::{LONGEST_TEXT, strings};
use crate::report::wording::side_names;

/// Why a verdict holds. [`Solution::evidence`](crate::Solution::evidence) gives it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evidence {
    /// The names of the sides, in the order of directions, rates and formulas. To decompose a set, or to
    /// decide regularity, the second side is the complement.
    pub sides: Vec<String>,
    /// The variables that a separator may use freely, whatever it says that it observes of them.
    pub parameters: Vec<String>,
    /// What tells the sides apart.
    pub separator: Option<Separator>,
    /// Points of the sides that nothing monadic tells apart, or one point of a set that is not empty.
    pub rays: Option<Rays>,
    /// Words of the sides that no finite automaton tells apart, or one word of a language that is not empty.
    pub word: Option<CycleWord>,
    /// With [`Options::explicit`](crate::Options::explicit), an interpolant for each side but the last. So
    /// for two sets, the one formula is true on the left and false on the right. For
    /// [`Question::Eliminate`](crate::Question::Eliminate), it is the quantifier-free formula.
    pub formulas: Vec<Formula>,
    /// Whether `formulas` are ordinary interpolants, which need not be monadic.
    pub relational: bool,
    /// With [`Options::explicit`](crate::Options::explicit), an automaton that accepts the first language
    /// and none of the second.
    pub dfa: Option<Dfa>,
    /// For safe Horn clauses, the formula of each predicate.
    pub invariant: Option<Vec<Definition>>,
    /// For unsafe Horn clauses, the facts that lead to `false`.
    pub derivation: Option<Vec<Fact>>,
}

impl Evidence {
    /// `stated` must be accepted by the certifier, and `answer` is that answer reduced.
    pub(crate) fn of(stated: &Answer, answer: &Answer) -> Result<Evidence, Flaw> {
        let problem = &answer.problem;
        let parameters = problem.parameters.iter().map(|&var| problem.formulas.variables.name(var).to_owned());
        let mut evidence =
            Evidence { sides: side_names(answer), parameters: parameters.collect(), ..Evidence::default() };
        match (&answer.certificate, &problem.subject) {
            (
                Certificate::Refutation { .. }
                | Certificate::Interpolants
                | Certificate::Closed(_)
                | Certificate::Finite,
                _,
            ) => {
                let separator = crate::report::separator::of(answer);
                evidence.separator = separator.map(|separator| Separator::of(answer, &separator)).transpose()?;
            }
            (Certificate::Rays(rays), _) => evidence.rays = Some(Rays::of(rays, &problem.formulas)),
            (Certificate::CycleWord(word), Subject::Languages(alphabet, _)) => {
                let named = evidence.word.insert(CycleWord::of(answer, word, alphabet)?);
                named.name(strings(stated, LONGEST_TEXT).unwrap_or_default());
                evidence.rays = has_vectors(answer).then(|| Rays::of(&word.targets, &problem.formulas));
            }
            (Certificate::Invariant(invariant), Subject::Clauses(system)) => {
                evidence.invariant = Some(Definition::all(invariant, system, &problem.formulas));
            }
            (Certificate::Derivation(steps), Subject::Clauses(system)) => {
                evidence.derivation = Some(Fact::all(steps, system, &problem.formulas)?);
            }
            (
                Certificate::CycleWord(_)
                | Certificate::Word(_)
                | Certificate::Invariant(_)
                | Certificate::Derivation(_),
                _,
            ) => {
                unreachable!("the certifier accepts no evidence for another kind of problem")
            }
            (Certificate::Eliminated, _) => {
                evidence.formulas.extend(answer.eliminated().map(|(table, lit)| Formula::new(table, lit)))
            }
        }
        if let Some(Explicit { formulas, shape, .. }) = answer.separator() {
            let table = Arc::new(formulas.clone());
            let lits = shape.interpolants().unwrap_or_default();
            evidence.formulas.extend(lits.iter().map(|&lit| Formula::new(table.clone(), lit)));
            evidence.relational = matches!(shape, Shape::Relational(_));
        }
        evidence.dfa = ExplicitDfa::of(answer).as_ref().map(Dfa::of);
        Ok(evidence)
    }
}
