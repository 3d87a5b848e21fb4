//! Clauses in the form that the searches work on.
//!
//! All predicates share their variables by position. Those come in numbered *copies*: copy 0 holds the arguments of
//! the head, and copy `k + 1` those of application `k` of the body. A *rule* is one formula on the copies and on locals,
//! and what is known of a predicate is a formula on copy 0. The head `false` is one more predicate, the *goal*.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::clauses::{Clause, Clauses};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;

use super::rewriting::{Rewriter, eliminate, named};
use crate::limits::{Budget, Limit};
use crate::queries::substitution::fresh_local;

/// How often equations are solved for locals, since each time may bring new ones to the top.
const MOST_ELIMINATIONS: usize = 8;

/// A position in [`System::rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(usize);

#[derive(Clone)]
pub struct Rule {
    pub head: usize,
    pub body: Vec<usize>,
    pub formula: Lit,
    pub origin: Origin,
}

/// How a rule came about, which is what it takes to turn its steps into inferences of the clauses.
#[derive(Clone)]
pub enum Origin {
    /// `linked` is the rule's formula with all `variables` of the clause still in it.
    Clause { position: usize, linked: Lit, variables: Vec<Var> },
    /// `inner` derives the fact of application `at` of `outer`. That fact is `middle` in the formula `linked`.
    Inlined { outer: RuleId, at: usize, inner: RuleId, linked: Lit, middle: Vec<Var> },
    /// The disjunction of two rules.
    Either([RuleId; 2]),
    /// Any number of steps of a loop, each of which adds `shift` to the arguments.
    Repeated { rule: RuleId, shift: Vec<Int> },
    /// No derivation has this rule.
    Assumed,
}

/// A rule with the values of its head, and the earlier steps that derive the facts of its body.
pub struct Step {
    pub rule: RuleId,
    pub values: Vec<Int>,
    pub premises: Vec<usize>,
}

/// For each predicate, some formulas on copy 0 that all hold of it.
pub type Lemmas = Vec<Vec<Lit>>;

/// What a search finds.
pub enum Finding {
    /// The rules preserve these lemmas, and those of the goal are `false`.
    Safe(Lemmas),
    /// The last step derives the goal.
    Unsafe(Vec<Step>),
}

/// All predicates, and all rules that have been made. A search works on some of those.
pub struct System {
    pub table: Formulas,
    /// The sorts of the arguments of each predicate. The last is the goal.
    sorts: Vec<Vec<Sort>>,
    rules: Vec<Rule>,
    /// The variable of each copy, position and sort, and the copy and position of each such variable.
    slots: FxHashMap<(usize, usize, Sort), Var>,
    places: FxHashMap<Var, (usize, usize)>,
    /// The renaming from one copy to another.
    renamings: FxHashMap<(usize, usize), Rewriter>,
}

impl std::ops::Index<RuleId> for System {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }
}

impl System {
    /// The system, and the rule of each clause.
    pub fn new(formulas: &Formulas, clauses: &Clauses, budget: &Budget) -> Result<(System, Vec<RuleId>), Limit> {
        let sort = |&var: &Var| if formulas.variables[var].is_flag() { Sort::Bool } else { Sort::Int };
        let sorts = clauses.predicates.iter().map(|predicate| predicate.parameters.iter().map(sort).collect());
        let mut system = System {
            table: Formulas::default(),
            sorts: sorts.chain([Vec::new()]).collect(),
            rules: Vec::new(),
            slots: FxHashMap::default(),
            places: FxHashMap::default(),
            renamings: FxHashMap::default(),
        };
        let renaming = system.table.import(formulas);
        let mut rules = Vec::new();
        for (position, clause) in clauses.clauses.iter().enumerate() {
            budget.check()?;
            let variables = clause.support(formulas).vars.into_iter();
            let variables = variables.filter(|&var| formulas.variables[var].declaration().is_some());
            let variables = variables.map(|var| renaming.var(var)).collect();
            rules.push(system.add_clause(
                position,
                &clause.renamed(|lit| renaming.lit(lit), |sum| renaming.sum(sum)),
                variables,
            ));
        }
        Ok((system, rules))
    }

    fn add_clause(&mut self, position: usize, clause: &Clause, variables: Vec<Var>) -> RuleId {
        let mut conjuncts = vec![clause.constraint];
        for &var in &variables {
            if let Some((_, Sort::Nat)) = self.table.variables[var].declaration() {
                conjuncts.push(self.table.nodes.le(&Sum::default(), &var.into()));
            }
        }
        let head = clause.head.iter().map(|application| (0, application));
        for (copy, application) in (1..).zip(&clause.body).chain(head) {
            for (slot, argument) in self.arguments(application.predicate, copy).into_iter().zip(&application.arguments)
            {
                conjuncts.push(self.equal(slot, argument));
            }
        }
        let linked = self.table.nodes.and(conjuncts);
        let head = clause.head.as_ref().map_or(self.goal(), |head| head.predicate);
        let body = clause.body.iter().map(|application| application.predicate).collect();
        let formula = self.simplified(linked);
        self.add(Rule { head, body, formula, origin: Origin::Clause { position, linked, variables } })
    }

    /// The formula that `slot` has the value of `argument`.
    pub fn equal(&mut self, slot: Var, argument: &Sum) -> Lit {
        let Formulas { variables, nodes } = &mut self.table;
        if !variables[slot].is_flag() {
            return nodes.equal(&slot.into(), argument);
        }
        let truth = match argument.variable().map(|var| &variables[var]) {
            Some(Variable::Choice(condition, then, _)) => condition.negated_if(then.constant.is_zero()),
            _ => !nodes.le(argument, &Sum::default()),
        };
        let flag = nodes.flag(slot);
        nodes.branch(flag, truth, !truth)
    }

    pub fn add(&mut self, rule: Rule) -> RuleId {
        self.rules.push(rule);
        RuleId(self.rules.len() - 1)
    }

    pub fn goal(&self) -> usize {
        self.sorts.len() - 1
    }

    /// No lemma for any predicate.
    pub fn no_lemmas(&self) -> Lemmas {
        vec![Vec::new(); self.sorts.len()]
    }

    /// For each predicate, the positions of those `rules` that have it as their head.
    pub fn by_head(&self, rules: &[RuleId]) -> Vec<Vec<usize>> {
        let mut positions = vec![Vec::new(); self.sorts.len()];
        rules.iter().enumerate().for_each(|(position, &rule)| positions[self[rule].head].push(position));
        positions
    }

    /// The variables of `predicate` in a copy.
    pub fn arguments(&mut self, predicate: usize, copy: usize) -> Vec<Var> {
        (0..self.sorts[predicate].len()).map(|at| self.slot(copy, at, self.sorts[predicate][at])).collect()
    }

    fn slot(&mut self, copy: usize, position: usize, sort: Sort) -> Var {
        let var = *self.slots.entry((copy, position, sort)).or_insert_with(|| fresh_local(&mut self.table, sort));
        self.places.insert(var, (copy, position));
        var
    }

    /// The copy that `var` is in, and its position there, unless it is a local.
    pub fn place(&self, var: Var) -> Option<(usize, usize)> {
        self.places.get(&var).copied()
    }

    /// A new local of the same kind as `var`.
    pub fn fresh_like(&mut self, var: Var) -> Var {
        let sort = if self.table.variables[var].is_flag() { Sort::Bool } else { Sort::Int };
        fresh_local(&mut self.table, sort)
    }

    /// `formula`, which is on the copy `from`, on the copy `to`.
    pub fn moved(&mut self, formula: Lit, from: usize, to: usize) -> Lit {
        if !self.renamings.contains_key(&(from, to)) {
            let predicates = 0..self.sorts.len();
            let pairs = |predicate| self.arguments(predicate, from).into_iter().zip(self.arguments(predicate, to));
            let pairs = Vec::from_iter(predicates.flat_map(pairs));
            self.renamings.insert((from, to), Rewriter::renaming(&mut self.table, pairs));
        }
        self.renamings.entry((from, to)).or_default().lit(&mut self.table, formula)
    }

    /// `formula` with each named variable replaced by its `image`.
    pub fn renamed(&mut self, formula: Lit, mut image: impl FnMut(&mut System, Var) -> Var) -> Lit {
        let pairs = Vec::from_iter(named(&self.table, formula).into_iter().map(|var| (var, image(self, var))));
        Rewriter::renaming(&mut self.table, pairs).lit(&mut self.table, formula)
    }

    /// The variable that is to `copy` what `var` is to its own.
    pub fn in_copy(&mut self, var: Var, copy: usize) -> Var {
        let sort = if self.table.variables[var].is_flag() { Sort::Bool } else { Sort::Int };
        self.slot(copy, self.places[&var].1, sort)
    }

    /// `formula` without the locals that it defines.
    pub fn simplified(&mut self, mut formula: Lit) -> Lit {
        for _ in 0..MOST_ELIMINATIONS {
            let (rest, _) = eliminate(&mut self.table, formula, |var| !self.places.contains_key(&var));
            if rest == formula {
                break;
            }
            formula = rest;
        }
        formula
    }
}
