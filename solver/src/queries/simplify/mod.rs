//! Makes a formula short, and keeps its meaning.
//!
//! Each part of a formula matters only where its siblings leave the outcome open, and a part that this *context*
//! decides is dropped (Dillig, Dillig and Aiken, SAS 2010). So `t >= 2 and (t >= 3 or t >= 8)` becomes `t >= 3`. A term
//! that the context decides goes too: under `0 <= t < 60`, the remainder `t % 60` is `t`.
//!
//! A disjunction is the negation of a conjunction, so there is only one kind of gate to treat. Read this file first.
//! `parts` takes gates apart and puts them together, and `neighbours` joins intervals and residues.

mod neighbours;
mod parts;

use rustc_hash::FxHashMap;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use self::neighbours::{Disjunct, neighbours};
use self::parts::{Sharing, factored, is_comparison};
use super::oracle::{Oracle, Reply};
use super::substitution::replaced;
use crate::limits::{Budget, Limit};

/// The ticks of work that one question may take.
const TRIAL: u64 = 200_000;
/// About how many ticks it takes to give the solver one operand of a formula.
const READING: u64 = 200;

/// A formula that is equivalent to `formula` wherever `context` holds, and no longer. Neither may have a quantifier.
/// The result has no new named variable, and it is monadic if `formula` is.
///
/// After `allowance` ticks of work, the rest of the formula is left as it is.
pub fn simplified(
    table: &mut Formulas,
    formula: Lit,
    context: Lit,
    allowance: u64,
    budget: &Budget,
) -> Result<Lit, Limit> {
    if formula.index() == Lit::TRUE.index() || READING * length(table, formula) as u64 > allowance {
        return Ok(formula);
    }
    let mut simplifier = Simplifier {
        oracle: Oracle::new(table, context, budget),
        table,
        allowance,
        context: Vec::new(),
        sharing: Sharing::default(),
        shared: FxHashMap::default(),
    };
    for constant in [Lit::FALSE, Lit::TRUE] {
        if simplifier.excludes(formula.negated_if(constant == Lit::TRUE))? {
            return Ok(constant);
        }
    }
    // A part that has become shorter is a new context for its siblings.
    let mut shortest = formula;
    loop {
        simplifier.sharing = Sharing::of(simplifier.table, shortest);
        match simplifier.formula(shortest)? {
            same if same == shortest => return Ok(shortest),
            shorter => shortest = shorter,
        }
    }
}

struct Simplifier<'a> {
    table: &'a mut Formulas,
    oracle: Oracle,
    allowance: u64,
    /// What holds wherever the current part matters.
    context: Vec<Lit>,
    sharing: Sharing,
    /// The short forms of the gates that are written only once.
    shared: FxHashMap<Lit, Lit>,
}

impl Simplifier<'_> {
    fn is_exhausted(&self) -> bool {
        self.oracle.work() >= self.allowance
    }

    fn ask(&mut self, formula: Lit) -> Result<Reply, Limit> {
        if self.is_exhausted() {
            return Ok(Reply::Unknown);
        }
        self.oracle.ask(self.table, &[&self.context[..], &[formula]].concat(), TRIAL)
    }

    /// Whether `formula` is shown to be false throughout the context.
    fn excludes(&mut self, formula: Lit) -> Result<bool, Limit> {
        Ok(matches!(self.ask(formula)?, Reply::Unsat(_)))
    }

    /// Does `work` with `facts` added to the context.
    fn given<T>(&mut self, facts: &[Lit], work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.context.len();
        self.context.extend(facts.iter().filter(|fact| **fact != Lit::TRUE));
        let outcome = work(self);
        self.context.truncate(outer);
        outcome
    }

    fn formula(&mut self, formula: Lit) -> Result<Lit, Limit> {
        if self.is_exhausted() {
            Ok(formula)
        } else if formula.is_negated() {
            Ok(!self.formula(!formula)?)
        } else if is_comparison(self.table, formula) {
            self.comparison(formula)
        } else if self.sharing.is_written_once(formula) {
            self.shared_gate(formula)
        } else {
            self.conjunction(formula)
        }
    }

    /// A gate that stands in many places must suit them all, so it gets none of their contexts.
    fn shared_gate(&mut self, gate: Lit) -> Result<Lit, Limit> {
        if let Some(&short) = self.shared.get(&gate) {
            return Ok(short);
        }
        let outer = std::mem::take(&mut self.context);
        let short = self.conjunction(gate)?;
        self.context = outer;
        self.shared.insert(gate, short);
        Ok(short)
    }

    fn conjunction(&mut self, gate: Lit) -> Result<Lit, Limit> {
        let mut parts = self.sharing.conjuncts(self.table, gate);
        self.join_neighbours(&mut parts)?;
        for position in (0..parts.len()).rev() {
            if self.is_exhausted() {
                break;
            }
            let part = std::mem::replace(&mut parts[position], Lit::TRUE);
            parts[position] = self.given(&parts, |this| match part {
                _ if part == Lit::TRUE || this.excludes(!part)? => Ok(Lit::TRUE),
                _ => this.formula(part),
            })?;
        }
        Ok(factored(self.table, parts, &self.sharing))
    }

    /// Where two of `parts` rule out neighbouring values, lets one part rule out both.
    fn join_neighbours(&mut self, parts: &mut [Lit]) -> Result<(), Limit> {
        let mut is_joined = vec![false; parts.len()];
        for mut row in neighbours(self.table, parts, &self.sharing) {
            row.retain(|disjunct| !is_joined[disjunct.position]);
            let mut row = row.into_iter();
            let Some(mut last) = row.next() else { continue };
            for next in row {
                let Some(hull) = self.given(parts, |this| this.harmless_hull(&last, &next))? else {
                    last = next;
                    continue;
                };
                parts[next.position] = Lit::TRUE;
                parts[hull.position] = !hull.formula(self.table);
                is_joined[next.position] = true;
                is_joined[hull.position] = true;
                last = hull;
            }
        }
        Ok(())
    }

    /// A disjunct that contains two others, and that adds no point to their disjunction. The context denies that.
    fn harmless_hull(&mut self, first: &Disjunct, second: &Disjunct) -> Result<Option<Disjunct>, Limit> {
        for hull in first.hulls(second, self.table) {
            let formula = hull.formula(self.table);
            if self.excludes(formula)? {
                return Ok(Some(hull));
            }
        }
        Ok(None)
    }

    /// Takes out of a comparison the quotients and choices that the context decides.
    fn comparison(&mut self, comparison: Lit) -> Result<Lit, Limit> {
        for var in self.table.support(&[comparison]).vars {
            if let Some(value) = self.decided(var)? {
                let shorter = replaced(self.table, comparison, |other| (other == var).then(|| value.clone()));
                return self.formula(shorter);
            }
        }
        Ok(comparison)
    }

    /// A simpler term that has the value of `var` throughout the context.
    fn decided(&mut self, var: Var) -> Result<Option<Sum>, Limit> {
        match self.table.variables[var].clone() {
            Variable::Choice(condition, then, _) if self.excludes(!condition)? => Ok(Some(then)),
            Variable::Choice(condition, _, otherwise) if self.excludes(condition)? => Ok(Some(otherwise)),
            Variable::Quotient(..) => {
                // Any formula on the quotient makes the oracle give it its true value.
                let is_zero = self.table.nodes.equal(&var.into(), &Sum::default());
                let point = match self.ask(!is_zero)? {
                    Reply::Sat(point) => point,
                    Reply::Unsat(_) => return Ok(Some(Sum::default())),
                    Reply::Unknown => return Ok(None),
                };
                let value = Sum::from(point.value(var).clone());
                let has_value = self.table.nodes.equal(&var.into(), &value);
                Ok(self.excludes(!has_value)?.then_some(value))
            }
            _ => Ok(None),
        }
    }
}

/// Roughly how long `formula` is in print: the number of its operands, where a repeated part counts once.
pub fn length(table: &Formulas, formula: Lit) -> usize {
    let support = table.support(&[formula]);
    let operands = |node: &Lit| match &table.nodes[*node] {
        Node::AtMost(terms, _) => terms.len(),
        Node::And(children) => children.len(),
    };
    let in_definitions = support.vars.iter().map(|&var| table.variables[var].operands().count());
    support.nodes.iter().map(operands).chain(in_definitions).sum()
}
