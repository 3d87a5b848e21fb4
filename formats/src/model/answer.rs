//! A result: the question, the problem, the verdict and the evidence for it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::automaton::{Alphabet, Automaton, Label, Letter};
use crate::model::clauses::{Inference, Invariant};
use crate::model::expression::ClosedSet;
use crate::model::formulas::Formulas;
use crate::model::induction::Induction;
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::model::problem::Subject;
use crate::model::projection::Projection;
use crate::model::proof::Proof;
use crate::model::unfolding::{Mismatch, decided, unfolded};
use crate::{Int, Problem, Question};

/// The version of the format that results are written in. Each version only adds to the one before, and
/// each added field has a default that keeps the meaning of older files.
pub const VERSION: u32 = 3;

/// What a result file holds. Nothing in it is true until the certifier has accepted it.
// The short fields come first, so that the head of the file tells what it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    #[doc(hidden)]
    pub version: u32,
    /// What was asked.
    pub question: Question,
    /// The answer to it.
    pub verdict: Verdict,
    /// What it was asked about.
    pub problem: Problem,
    /// The elimination of the problem's quantifiers. The other evidence is about what it leaves.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub projection: Option<Projection>,
    #[doc(hidden)]
    pub certificate: Certificate,
    #[doc(hidden)]
    pub explicit: Option<Explicit>,
}

impl Answer {
    /// The problem that the certificate and the explicit separator are about. The answer must be one
    /// that the certifier accepts.
    #[doc(hidden)]
    pub fn reduced_problem(&self) -> Cow<'_, Problem> {
        let reduced = |projection: &Projection| Cow::Owned(projection.apply(&self.problem).problem);
        let problem = self.projection.as_ref().map_or(Cow::Borrowed(&self.problem), reduced);
        self.certificate.unfolding(&problem, self.question).ok().flatten().map_or(problem, Cow::Owned)
    }

    /// The same answer, about its [reduced problem](Answer::reduced_problem).
    #[doc(hidden)]
    pub fn reduced(&self) -> Cow<'_, Answer> {
        let Cow::Owned(problem) = self.reduced_problem() else { return Cow::Borrowed(self) };
        let certificate = match &self.certificate {
            Certificate::Word(word) => Certificate::CycleWord(word.clone()),
            other => other.clone(),
        };
        let explicit = self.explicit.clone();
        Cow::Owned(Answer { problem, projection: None, certificate, explicit, ..*self })
    }

    /// The explicit separator. For `Empty` and `Eliminate`, the field `explicit` has another use.
    #[doc(hidden)]
    pub fn separator(&self) -> Option<&Explicit> {
        self.explicit.as_ref().filter(|_| !matches!(self.question, Question::Empty | Question::Eliminate))
    }

    /// The quantifier-free formula that answers [`Question::Eliminate`], and its table. That is the formula of the
    /// reduced problem, unless `explicit` has a shorter one.
    #[doc(hidden)]
    pub fn eliminated(&self) -> Option<(Arc<Formulas>, Lit)> {
        if self.verdict != Verdict::Eliminated {
            return None;
        }
        if let Some(Explicit { formulas, shape, .. }) = &self.explicit {
            return Some((Arc::new(formulas.clone()), *shape.interpolants()?.first()?));
        }
        let problem = self.reduced_problem();
        let Subject::Sets(sets) = &problem.subject else { return None };
        Some((Arc::clone(&problem.formulas), sets[0].holds))
    }
}

/// The answer to a [`Question`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Verdict {
    /// A monadic formula, a regular language or a recognizable set tells the sides apart.
    Separable,
    /// No such separator exists.
    Inseparable,
    /// A monadic formula defines the set.
    Decomposable,
    /// No monadic formula defines the set.
    NotDecomposable,
    /// A finite automaton accepts exactly the language.
    Regular,
    /// No finite automaton accepts exactly the language.
    NotRegular,
    /// The set or language has no member.
    Empty,
    /// The set or language has a member.
    Nonempty,
    /// A formula without quantifiers has been found that defines the set.
    Eliminated,
    /// `false` cannot be derived from the Horn clauses.
    Safe,
    /// `false` can be derived from the Horn clauses.
    Unsafe,
}

impl Verdict {
    /// The verdict that `certificate`, if it is valid, gives to `question`.
    #[doc(hidden)]
    pub fn of(question: Question, certificate: &Certificate) -> Verdict {
        let (refuted, witnessed) = match question {
            Question::Separate => (Verdict::Separable, Verdict::Inseparable),
            Question::Decompose => (Verdict::Decomposable, Verdict::NotDecomposable),
            Question::Regular => (Verdict::Regular, Verdict::NotRegular),
            Question::Empty => (Verdict::Empty, Verdict::Nonempty),
            Question::Invariant => (Verdict::Safe, Verdict::Unsafe),
            Question::Eliminate => return Verdict::Eliminated,
        };
        if matches!(
            certificate,
            Certificate::Refutation { .. }
                | Certificate::Interpolants
                | Certificate::Closed(_)
                | Certificate::Finite
                | Certificate::Invariant(_)
        ) {
            refuted
        } else {
            witnessed
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Verdict::Separable => "separable",
            Verdict::Inseparable => "inseparable",
            Verdict::Decomposable => "decomposable",
            Verdict::NotDecomposable => "not decomposable",
            Verdict::Regular => "regular",
            Verdict::NotRegular => "not regular",
            Verdict::Empty => "empty",
            Verdict::Nonempty => "nonempty",
            Verdict::Eliminated => "eliminated",
            Verdict::Safe => "safe",
            Verdict::Unsafe => "unsafe",
        })
    }
}

/// The evidence for a verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Certificate {
    /// No points, one of each side, are all alike. With one side, it has no point.
    Refutation {
        separator: Separator,
        /// For languages, one entry per group. Without it, their whole product is counted.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        plan: Option<Vec<GroupPlan>>,
        proof: Proof,
    },
    /// Sets are inseparable, or one set has a point.
    Rays(Rays),
    /// Languages are inseparable, or one language has a word.
    CycleWord(CycleWord),
    /// A language with expressions has this word, which has no cycle. It is matched without their automata.
    Word(CycleWord),
    /// Automata and expressions have no common word, even without counting.
    Closed(ClosedSet),
    /// No automaton of the language counts, so it is regular.
    Finite,
    /// The monadic interpolants of the explicit separator are the whole evidence that sets are separable,
    /// or that the conjuncts of one set contradict each other.
    Interpolants,
    /// The set's formula has no quantifier left once the projection is applied.
    Eliminated,
    /// Horn clauses are safe.
    Invariant(Invariant),
    /// Horn clauses are unsafe: the last inference derives `false`.
    Derivation(Vec<Inference>),
}

impl Certificate {
    /// The problem without expressions that the certificate is about, unless that is the well-formed `problem` itself.
    pub fn unfolding(&self, problem: &Problem, question: Question) -> Result<Option<Problem>, Mismatch> {
        match self {
            Certificate::Word(word) => {
                let moves = word.skeleton.iter().filter_map(|&position| word.moves.get(position));
                decided(problem, &Vec::from_iter(moves.filter_map(|step| step.letter)))
            }
            Certificate::Closed(_) if question == Question::Empty => Ok(None),
            _ => Ok(unfolded(problem, question)?),
        }
    }
}

/// How far the automata of one group are multiplied out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GroupPlan {
    /// The automata of each product, by their positions in the group. Those in no block are left out.
    pub blocks: Vec<Vec<usize>>,
    /// The sets of letters of which all blocks read equally many.
    pub classes: Vec<Label>,
}

/// What is observed of shared variables. Of one that is left out, nothing is.
pub type Separator = BTreeMap<Var, Observation>;

/// Two values are *alike* if they are congruent, and equal once clamped between the thresholds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Observation {
    pub modulus: Int,
    pub thresholds: Option<(Int, Int)>,
}

/// The observation of nothing: all values are alike.
impl Default for Observation {
    fn default() -> Observation {
        Observation { modulus: Int::ONE, thresholds: None }
    }
}

/// Values of variables. One that is left out is 0.
pub type Vector = BTreeMap<Var, Int>;

/// One ray in each side, from a common origin.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rays {
    /// The origin of the shared variables.
    pub origin: Vector,
    pub sides: Vec<Ray>,
}

/// The points `origin + k * direction`, which lie in a side for all large `k`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ray {
    /// Literals of the problem's atoms that hold along the ray and make the side true.
    pub clause: Vec<Lit>,
    /// The origin of the side's local and defined variables.
    pub locals: Vector,
    /// The direction of all its variables.
    pub direction: Vector,
}

/// A path with cycles hung on it, which each side accepts when pumped at that side's rates.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CycleWord {
    #[serde(default)]
    pub runs: Runs,
    /// The moves that the other fields refer to, by position.
    pub moves: Vec<Move>,
    /// A path from the initial states.
    pub skeleton: Vec<usize>,
    /// In the order of the word.
    pub cycles: Vec<Cycle>,
    /// The moves of the pumped cycles, ascending.
    pub bi_cancelable: Vec<usize>,
    /// For each side, how often each bi-cancelable move is taken per unit of `k`.
    pub flows: Vec<Vec<Int>>,
    /// The rays of the counters in the targets of the last states.
    pub targets: Rays,
}

/// The automata whose transitions the moves of a cycle word name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Runs {
    /// One for each side: the product of its automata. Version 1 had only this.
    #[default]
    Product,
    /// The problem's own.
    Each,
}

/// A step of all automata of one group together.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Move {
    #[serde(default)]
    pub group: usize,
    /// The letter that they all read, unless the move is silent.
    pub letter: Option<Letter>,
    /// For each of them, the position of its transition, unless it stays in its state.
    pub transitions: Vec<Option<usize>>,
}

impl Move {
    /// Whether the move ends its group's part of the word.
    pub fn is_joint(&self) -> bool {
        self.transitions.is_empty() && self.letter == Some(Alphabet::JOINT)
    }

    /// The position of the transition that one automaton of `group` takes, if it takes one.
    pub fn transition(&self, group: usize, member: usize) -> Option<usize> {
        *self.transitions.get(member).filter(|_| self.group == group)?
    }
}

/// A closed path that a side repeats `exponent + k * rate` times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cycle {
    /// How many moves of the skeleton come before it.
    pub after: usize,
    pub moves: Vec<usize>,
    pub exponent: Int,
    /// One for each side.
    pub rates: Vec<Int>,
}

/// A separator as an object, with refutations of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Explicit {
    /// The table of the literals in `shape`. Its variables are the problem's by name.
    pub formulas: Formulas,
    pub shape: Shape,
    /// For a DFA and each group, the automata without which it still separates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub omitted: Vec<Vec<usize>>,
    /// For a DFA and each side, the induction that its proof completes. A side without one is refuted by its flows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inductions: Vec<Option<Induction>>,
    /// One for each side.
    pub proofs: Vec<Proof>,
    /// The solver's remark that no DFA with fewer states separates. It is not certified.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub smallest: bool,
}

impl Explicit {
    /// A separator that has no evidence yet.
    pub fn unproved(formulas: Formulas, shape: Shape) -> Explicit {
        Explicit { formulas, shape, omitted: Vec::new(), inductions: Vec::new(), proofs: Vec::new(), smallest: false }
    }
}

/// The kinds of explicit separator.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    /// A monadic formula for each side but the last, which follows from that side and the
    /// formulas of its children. For the last side, `false` follows.
    Interpolants(Vec<Lit>),
    /// Ordinary Craig interpolants: the same, but an atom may relate several shared variables.
    Relational(Vec<Lit>),
    /// A deterministic automaton without updates that accepts all of the first side and none of
    /// the second. Its targets are monadic formulas on the vector of a rational subset, and
    /// otherwise `true`.
    Dfa(Automaton),
}

impl Shape {
    /// The formulas, whether they are monadic or not.
    pub fn interpolants(&self) -> Option<&[Lit]> {
        match self {
            Shape::Interpolants(lits) | Shape::Relational(lits) => Some(lits),
            Shape::Dfa(_) => None,
        }
    }
}
