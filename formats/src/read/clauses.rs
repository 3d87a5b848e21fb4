//! Puts the Horn clauses that a reader has found into a table of their own, in the user's names.
//!
//! Variables of one name and sort become one variable in all clauses. A predicate has no names for its
//! parameters, so it takes them from the first variables that it is applied to.

use foldhash::{HashMap, HashSet};

use crate::model::clauses::{Clause, Clauses, Predicate};
use crate::model::form::Form;
use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::linear::{Sum, Var};
use crate::model::problem::{Problem, Subject};
use crate::read::linker::{Images, Linker};
use crate::source::diagnostic::{Fault, Outcome};

/// What `invariant` reads.
pub(super) const INPUTS: &str = "give a `System` in RON, or Horn clauses in SMT-LIB";

/// The name of a predicate, and the sorts of its arguments.
pub(super) type Signature<'a> = (&'a str, &'a [Sort]);

/// Refuses a clause that still has a quantifier. `at` is where it is written.
pub(super) fn refuse_quantifiers(clause: &Clause, formulas: &Formulas, at: usize) -> Outcome<()> {
    if clause.support(formulas).vars.iter().any(|&var| matches!(formulas.variables[var], Variable::Exists(..))) {
        let help = "a premise may have `exists`, and a conclusion `forall`; `sepcert eliminate` removes any other";
        return Err(Fault::new(at, "this has a quantifier that is not one of a Horn clause", help));
    }
    Ok(())
}

/// The problem of `clauses`, which are over the table `from` of a builder.
pub(super) fn link<'a>(
    signatures: &[Signature],
    clauses: impl IntoIterator<Item = &'a Clause>,
    from: &Formulas,
) -> Problem {
    let mut table = Table::default();
    let clauses = Vec::from_iter(clauses.into_iter().map(|clause| table.clause(clause, from)));
    let mut applications = vec![Vec::new(); signatures.len()];
    for application in clauses.iter().flat_map(Clause::applications) {
        applications[application.predicate].push(&application.arguments[..]);
    }
    let predicate = |((name, sorts), applications): (&Signature, Vec<&[Sum]>)| Predicate {
        name: (*name).to_owned(),
        parameters: table.parameters(sorts, &applications),
    };
    let predicates = signatures.iter().zip(applications).map(predicate).collect();
    let subject = Subject::Clauses(Clauses { predicates, clauses });
    Problem { formulas: table.linker.formulas.into(), parameters: Vec::new(), subject }
}

#[derive(Default)]
struct Table {
    linker: Linker,
    /// Whether each name in use is that of a Boolean.
    is_bool: HashMap<String, bool>,
}

impl Table {
    /// The variable `name` or, if that has another sort or is `taken`, the first of `name#2`, `name#3`, ... that fits.
    fn variable(&mut self, name: &str, sort: Sort, taken: &mut HashSet<Var>) -> Var {
        let is_bool = sort == Sort::Bool;
        let mut candidate = name.to_owned();
        for suffix in 2_usize.. {
            if *self.is_bool.entry(candidate.clone()).or_insert(is_bool) == is_bool {
                let var = self.linker.declare(&candidate, if is_bool { Sort::Bool } else { Sort::Int }, true);
                if taken.insert(var) {
                    return var;
                }
            }
            candidate = format!("{name}#{suffix}");
        }
        unreachable!("only finitely many names are in use")
    }

    /// A copy of `clause`. A natural variable becomes an integer, and its bound a part of the constraint.
    fn clause(&mut self, clause: &Clause, from: &Formulas) -> Clause {
        let support = clause.support(from);
        let mut images = Images::default();
        let mut taken = HashSet::default();
        let mut conjuncts = Vec::new();
        for &var in &support.vars {
            let (name, sort) = match &from.variables[var] {
                Variable::Shared(name, sort) => (name.as_str(), *sort),
                Variable::Local(numbered, sort) => (numbered.rsplit_once('#').map_or("", |(name, _)| name), *sort),
                _ => continue,
            };
            let image = self.variable(name, sort, &mut taken);
            images.vars.insert(var, image);
            if sort == Sort::Nat {
                conjuncts.push(self.linker.formulas.nodes.le(&Sum::default(), &image.into()));
            }
        }
        self.linker.link_support(from, support, &mut images);
        let mut copy = clause.renamed(|lit| images.lit(lit), |sum| images.sum(sum));
        conjuncts.push(copy.constraint);
        copy.constraint = Form::Written.and(&mut self.linker.formulas.nodes, conjuncts);
        copy
    }

    /// The parameters of a predicate, given the arguments of all its `applications`.
    fn parameters(&mut self, sorts: &[Sort], applications: &[&[Sum]]) -> Vec<Var> {
        let variables = &self.linker.formulas.variables;
        let plain = |argument: &Sum| argument.variable().filter(|&var| variables[var].is_shared());
        let mut by_merit = applications.to_vec();
        by_merit.sort_by_cached_key(|arguments| {
            let distinct = HashSet::from_iter(arguments.iter().filter_map(plain));
            arguments.len() - distinct.len()
        });
        let mut taken = HashSet::default();
        let mut found = Vec::new();
        for position in 0..sorts.len() {
            let mut candidates = by_merit.iter().filter_map(|arguments| plain(&arguments[position]));
            let first = candidates.find(|var| !taken.contains(var));
            taken.extend(first);
            found.push(first);
        }
        let parameter = |(position, found): (usize, Option<Var>)| {
            found.unwrap_or_else(|| self.variable(&format!("x{}", position + 1), sorts[position], &mut taken))
        };
        found.into_iter().enumerate().map(parameter).collect()
    }
}
