//! The reasons for a rejection.

use sepcert_formats::model::automaton::{Letter, Nondeterminism};
use sepcert_formats::model::derivatives::TooLarge;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Int, Verdict};

/// Rejects for the cause unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $cause:expr) => {
        if !$condition {
            return Err($cause.into());
        }
    };
}
pub(crate) use ensure;

/// Why a result is rejected. Its message names the place and the cause. There, nodes count from 1
/// and all else from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct Flaw(Box<Cause>);

impl Flaw {
    /// Whether the result is too large to check, as opposed to wrong.
    pub fn is_limit(&self) -> bool {
        match &*self.0 {
            Cause::Step { cause, .. } | Cause::Side { cause, .. } | Cause::Explicit(cause) => cause.is_limit(),
            Cause::Elimination { cause, .. } | Cause::Claim { cause, .. } => cause.is_limit(),
            Cause::Clause { cause, .. } | Cause::Inference { cause, .. } => cause.is_limit(),
            cause => matches!(cause, Cause::TooLarge(..)),
        }
    }

    pub(crate) fn on_side(self, side: usize) -> Flaw {
        Cause::Side { side, cause: self }.into()
    }
}

impl From<Cause> for Flaw {
    fn from(cause: Cause) -> Flaw {
        Flaw(Box::new(cause))
    }
}

#[doc(hidden)]
impl From<TooLarge> for Flaw {
    fn from(TooLarge(what, limit): TooLarge) -> Flaw {
        Cause::TooLarge(what, limit).into()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    // The result as a whole.
    #[error("format version {0} is not one that this certifier reads")]
    Version(u32),
    #[error("the verdict is `{claimed}`, but the evidence is for `{supported}`")]
    Verdict { claimed: Verdict, supported: Verdict },
    #[error("the question or the evidence is for another kind of problem")]
    Kind,
    #[error("the stored problem is not the one in the source: {0} differ")]
    OtherProblem(&'static str),
    #[error("{what}: expected {expected}, found {found}")]
    Count { what: &'static str, expected: usize, found: usize },
    #[error("there is no {0} {1}")]
    Missing(&'static str, usize),
    #[error("{0} is past the limit of {1}")]
    TooLarge(&'static str, u64),

    // The problem.
    #[error("node {0} refers to itself or to a later node")]
    CyclicNode(usize),
    #[error("the definition of variable {0} does not rest on earlier variables alone")]
    CyclicDefinition(usize),
    #[error("the problem is malformed: {0}")]
    Malformed(&'static str),
    #[error("the problem is malformed: two {0} have one name")]
    SameName(&'static str),
    #[error("`{0}` is quantified, so the complement is not existential")]
    Quantified(String),
    #[error("the automaton is not deterministic: {0}")]
    Nondeterministic(Nondeterminism),
    #[error("an automaton has two accepting runs on one word, so its complement is not known")]
    Ambiguous,

    // A projection.
    #[error("quantifier {quantifier}: {cause}")]
    Elimination { quantifier: usize, cause: Flaw },
    #[error("claim {claim}: {cause}")]
    Claim { claim: usize, cause: Flaw },
    #[error("`{0}` is not a free variable of the quantifier")]
    NotFree(String),
    #[error("the elimination is one-sided, and the verdict needs the other side")]
    OneSided,

    // A plan.
    #[error("group {group} has no automaton {member}, and a block stays within its group")]
    OutsideGroup { group: usize, member: usize },
    #[error("automaton {member} of group {group} is listed twice")]
    ListedTwice { group: usize, member: usize },
    #[error("an automaton is left out, which a proof of regularity may not do")]
    LeftOut,
    #[error("a gauge has a negative modulus, or a variable that is no counter")]
    NoGauge,
    #[error("no cell of the first state holds the start")]
    NoFirstCell,
    #[error("transition {transition} leads from cell {cell} into none that its destination holds")]
    LeavesCells { transition: usize, cell: usize },
    #[error("cell {cell} of state {state} lies in none of those around it")]
    Unrefuted { state: usize, cell: usize },
    #[error("no class stands in for letter {0}: none is read by all edges that read that letter")]
    NoClass(Letter),

    // The separator.
    #[error("the separator observes variable {0}, which is not a shared integer")]
    NotObservable(usize),
    #[error("the modulus {0} is not positive")]
    Modulus(Int),
    #[error("the lower threshold {0} is not below the upper one, {1}")]
    Thresholds(Int, Int),

    // A refutation.
    #[error("step {step} ({rule}): {cause}")]
    Step { step: usize, rule: &'static str, cause: Flaw },
    #[error("no step derives the empty clause")]
    NoEmptyClause,
    #[error("the clause is not a conjunct of the query")]
    NotAssumed,
    #[error("the clause is not part of the definition of its first node")]
    NotGate,
    #[error("literal {0} is not an inequality")]
    NotAtom(Lit),
    #[error("the multiplier {0} is negative")]
    NegativeMultiplier(Int),
    #[error("variable {0} does not cancel: its coefficient in the sum is {1}")]
    Remains(usize, Int),
    #[error("the sum is `0 <= {0}`, which is true")]
    NotAbsurd(Int),
    #[error("the set of states holds the start")]
    HoldsStart,
    #[error("the clause is not the connectivity lemma of the set of states")]
    NotConnectivity,
    #[error("the states of a prefix do not lie in one block, with its start")]
    NoPrefix,
    #[error("the prefixes are of two groups, which read different words")]
    TwoGroups,
    #[error("the clause is not the lemma of these prefixes, which must allow for every edge that enters their states")]
    NotPrefixOrder,
    #[error("the hint {0} is not an earlier step")]
    LaterHint(usize),
    #[error("the hint {0} has two literals that are not false")]
    NotUnit(usize),
    #[error("the hints end without a conflict")]
    NoConflict,

    // A dialogue.
    #[error("the conclusion does not contradict the assumptions")]
    NotRefuted,
    #[error("the values do not satisfy all assertions and assumptions")]
    NotModel,

    // Rays.
    #[error("side {side}: {cause}")]
    Side { side: usize, cause: Flaw },
    #[error("variable {0} has its origin in the wrong place: a side gives only its own variables")]
    Origin(usize),
    #[error("the directions of `{0}` differ in sign")]
    Signs(String),
    #[error("the directions of the parameter `{0}` differ")]
    Parameter(String),
    #[error("the witness that a set is not empty is a point, without a direction")]
    NotPoint,
    #[error("literal {0} of the clause fails along the ray")]
    ClauseFails(Lit),
    #[error("the clause does not make the formula true")]
    ClauseTooWeak,
    #[error("the ray leaves the naturals, or breaks the definition of a variable")]
    Domain,

    // A cycle word.
    #[error("the languages have different numbers of groups, so no word is alike in both")]
    GroupCounts,
    #[error("the skeleton ends in group {0}, which is not the last")]
    EndsEarly(usize),
    #[error("move {0} is not a step of the group where the path is")]
    OtherGroup(usize),
    #[error("move {0} does not read its letter")]
    Letter(usize),
    #[error("move {0} does not start where the path is")]
    Broken(usize),
    #[error("cycle {0} is not in order along the skeleton")]
    CycleOrder(usize),
    #[error("cycle {0} is not closed")]
    NotClosed(usize),
    #[error("the rates of cycle {0} are neither all positive nor all zero")]
    Rates(usize),
    #[error("cycle {0} is not pumped and has a negative exponent")]
    Exponent(usize),
    #[error("the bi-cancelable moves are not those of the pumped cycles")]
    BiCancelable,
    #[error("the flow is not the sum of the pumped cycles")]
    Flow,
    #[error("the ray of counter {0} is not the sum of the updates")]
    Counter(usize),

    // Horn clauses.
    #[error("clause {clause}: {cause}")]
    Clause { clause: usize, cause: Flaw },
    #[error("inference {inference}: {cause}")]
    Inference { inference: usize, cause: Flaw },
    #[error("the value of `{0}` is not of its sort")]
    Sort(String),
    #[error("the values do not satisfy the constraint")]
    Constraint,
    #[error("inference {0} derives another fact than the body needs")]
    Premise(usize),
    #[error("the derivation does not end in `false`")]
    NotFalse,

    // Evidence without counting.
    #[error("the word does not match the expression of test {0}")]
    NoMatch(usize),
    #[error("the word has a cycle, or is one of a product")]
    NotOneWord,
    #[error("member {0} is a test with a counter, which a word need not match")]
    NeedNotMatch(usize),
    #[error("no state of the closed set covers the start")]
    LacksStart,
    #[error("state {0} of the closed set accepts")]
    Accepts(usize),
    #[error("letter {letter} leads from state {state} out of the closed set")]
    Leaves { state: usize, letter: Letter },
    #[error("an automaton has an update, so the language need not be regular")]
    Counts,

    // An explicit separator.
    #[error("explicit separator: {0}")]
    Explicit(Flaw),
    #[error("the verdict rests on monadic interpolants, and the result has none")]
    NoInterpolants,
    #[error("an atom relates `{0}` and `{1}`, so it is not monadic")]
    NotMonadic(String, String),
    #[error("`{0}` is not a variable that the sides share here")]
    NotShared(String),
}

/// Rejects unless `index` is a position in a table of `count` things called `what`.
pub(crate) fn exists(what: &'static str, index: usize, count: usize) -> Result<(), Flaw> {
    if index < count { Ok(()) } else { Err(Cause::Missing(what, index).into()) }
}

/// Rejects unless `lit` names one of `count` nodes.
pub(crate) fn node_exists(lit: Lit, count: usize) -> Result<(), Flaw> {
    exists("node", lit.index() + 1, count + 1)
}

pub(crate) fn count(what: &'static str, expected: usize, found: usize) -> Result<(), Flaw> {
    if expected == found { Ok(()) } else { Err(Cause::Count { what, expected, found }.into()) }
}
