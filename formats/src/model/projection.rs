//! The evidence that takes the quantifiers out of a problem, and the problem that is left.
//!
//! For example, `exists k. x = 2*k` has one case, with the guard `x % 2 = 0` and the witness `x / 2`
//! for `k`. That guard replaces the quantifier, and the certificate is about what results.

use serde::{Deserialize, Serialize};

use crate::model::automaton::Automaton;
use crate::model::formulas::{Formulas, Renaming};
use crate::model::linear::Sum;
use crate::model::nodes::Lit;
use crate::model::problem::{Problem, Subject};
use crate::model::proof::Proof;

/// A quantifier-free replacement for each quantifier of a problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Projection {
    /// The table of the guards and witnesses. Its named variables are the problem's.
    pub formulas: Formulas,
    /// One for each quantifier, in the order of the problem's table, so inner ones come first.
    pub eliminations: Vec<Elimination>,
}

/// The replacement of one quantifier. Each proof here shows that the body implies the replacement.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Elimination {
    /// The quantifier holds exactly where one of the guards does.
    Exact(Vec<Case>, Proof),
    /// The quantifier holds wherever one of the guards does, and perhaps elsewhere.
    Lower(Vec<Case>),
    /// The quantifier holds only where this formula does.
    Upper(Lit, Proof),
}

/// Where the guard holds, the witnesses satisfy the body of the quantifier.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub guard: Lit,
    /// A value for each bound variable, in terms of the free ones.
    pub witnesses: Vec<Sum>,
    pub proof: Proof,
}

impl Elimination {
    pub fn cases(&self) -> &[Case] {
        match self {
            Elimination::Exact(cases, _) | Elimination::Lower(cases) => cases,
            Elimination::Upper(..) => &[],
        }
    }

    /// The formulas whose disjunction replaces the quantifier.
    pub fn disjuncts(&self) -> Vec<Lit> {
        match self {
            Elimination::Upper(formula, _) => vec![*formula],
            _ => self.cases().iter().map(|case| case.guard).collect(),
        }
    }

    /// The proofs of the cases, and then the proof that the body implies the replacement.
    pub fn proofs(&self) -> impl Iterator<Item = &Proof> {
        let last = match self {
            Elimination::Exact(_, proof) | Elimination::Upper(_, proof) => Some(proof),
            Elimination::Lower(_) => None,
        };
        self.cases().iter().map(|case| &case.proof).chain(last)
    }
}

/// A problem whose quantifiers are replaced, and where everything went in its table.
pub struct Reduced {
    pub problem: Problem,
    /// The images of the projection's table.
    pub evidence: Renaming,
    /// The images of the original problem's table.
    pub original: Renaming,
    /// One for each quantifier.
    pub replacements: Vec<Lit>,
}

impl Projection {
    /// Replaces the quantifiers of `problem`. Both must be well-formed.
    pub fn apply(&self, problem: &Problem) -> Reduced {
        let mut table = Formulas::default();
        let evidence = table.import(&self.formulas);
        let replacement = |elimination: &Elimination| {
            table.nodes.or(elimination.disjuncts().into_iter().map(|lit| evidence.lit(lit)).collect())
        };
        let replacements = Vec::from_iter(self.eliminations.iter().map(replacement));
        let quantifiers = problem.formulas.quantifiers().map(|(var, ..)| var);
        let original = table.import_replacing(&problem.formulas, &quantifiers.zip(replacements.clone()).collect());
        let mut parameters = Vec::from_iter(problem.parameters.iter().map(|&var| original.var(var)));
        parameters.sort_unstable();
        let problem = Problem { formulas: table.into(), parameters, subject: renamed(&problem.subject, &original) };
        Reduced { problem, evidence, original, replacements }
    }
}

fn renamed(subject: &Subject, renaming: &Renaming) -> Subject {
    let mut subject = subject.clone();
    match &mut subject {
        Subject::Sets(sets) => sets.iter_mut().for_each(|set| set.holds = renaming.lit(set.holds)),
        Subject::Clauses(_) => unreachable!("Horn clauses have no projection"),
        Subject::Languages(_, languages) => {
            for language in languages {
                language.constraint = renaming.lit(language.constraint);
                language.counters.iter_mut().for_each(|var| *var = renaming.var(*var));
                language.groups.iter_mut().flatten().for_each(|automaton| rename(automaton, renaming));
            }
        }
        Subject::Patterns(_, _, descriptions) => {
            for description in descriptions {
                description.constraint = renaming.lit(description.constraint);
                let flags = description.tests.iter_mut().flat_map(|test| &mut test.counter);
                description.counters.iter_mut().chain(flags).for_each(|var| *var = renaming.var(*var));
                description.automata.iter_mut().for_each(|automaton| rename(automaton, renaming));
            }
        }
    }
    subject
}

fn rename(automaton: &mut Automaton, renaming: &Renaming) {
    automaton.accept.values_mut().for_each(|target| *target = renaming.lit(*target));
    let updates = automaton.transitions.iter_mut().flat_map(|transition| &mut transition.update);
    updates.for_each(|(var, _)| *var = renaming.var(*var));
}
