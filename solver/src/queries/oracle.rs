//! An incremental solver that is asked about the formulas of a table.
//!
//! The integer solver knows only atoms and gates. An oracle gives it a dense copy of the variables
//! that the formulas mention, and asserts their sorts and definitions the first time that it sees them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_check::collision::Query;
use sepcert_check::sides::Sides;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Proof, Step};

pub use super::point::{Point, pinned};
use super::region::Copies;
pub use super::region::Region;
use super::slicing::Slices;
use crate::integer::log::transfer::restate;
use crate::integer::{Outcome, Solver};
use crate::limits::{Budget, Error, Limit};

/// How many nodes, beyond twice those of its region, an oracle gathers before a refresh restarts it.
const SLACK: usize = 200;
/// The ticks that a budget is charged for starting a solver.
const START: u64 = 5_000;
/// The ticks that a call of the solver costs before it searches.
const CALL: u64 = 400;
/// The further ticks for each assumption.
const ASSUMPTION: u64 = 30;

/// The answer to a question about some assumptions.
pub enum Reply {
    /// This point satisfies the assertions and the assumptions.
    Sat(Point),
    /// No point does. For each assumption, this says whether it is in the unsatisfiable core.
    Unsat(Vec<bool>),
    /// The allowance of work was too small.
    Unknown,
}

pub struct Oracle {
    region: Rc<Region>,
    budget: Budget,
    solver: Solver,
    copies: Copies,
    /// By position, the solver's literal for each node that has been imported, and the variables of those.
    images: foldhash::HashMap<usize, Lit>,
    defined: FxHashSet<Var>,
    /// The work that the solver's own count leaves out.
    overhead: u64,
}

impl Oracle {
    /// An oracle in which `formula` is asserted.
    pub fn new(table: &Formulas, formula: Lit, budget: &Budget) -> Oracle {
        Oracle::within(Rc::new(Region::of(table, formula)), budget)
    }

    pub fn within(region: Rc<Region>, budget: &Budget) -> Oracle {
        let mut solver = Solver::new(region.nodes.clone(), budget);
        region.conjuncts.iter().for_each(|conjunct| solver.assert(*conjunct));
        budget.charge(START);
        Oracle {
            copies: region.copies.clone(),
            region,
            budget: budget.clone(),
            solver,
            images: Default::default(),
            defined: Default::default(),
            overhead: 0,
        }
    }

    /// The ticks of work so far.
    pub fn work(&self) -> u64 {
        self.overhead + self.solver.work()
    }

    /// Whether some formula that the oracle has seen mentions `var`.
    pub fn knows(&self, var: Var) -> bool {
        self.copies.vars.contains_key(&var)
    }

    pub fn assert(&mut self, table: &Formulas, formula: Lit) {
        let image = self.import(table, formula);
        self.solver.assert(image);
    }

    /// Starts again from the region if the atoms of earlier questions have piled up, since each of
    /// them slows every later call. That forgets what was asserted since the oracle was made.
    pub fn refresh(&mut self) {
        if self.solver.nodes().count() > 2 * self.region.nodes.count() + SLACK {
            *self = Oracle { overhead: self.work(), ..Oracle::within(Rc::clone(&self.region), &self.budget) };
        }
    }

    /// Looks for a point that satisfies the `assumptions` too, for at most `allowance` ticks of work.
    /// A core tends to use the earlier assumptions rather than the later ones.
    pub fn ask(&mut self, table: &Formulas, assumptions: &[Lit], allowance: u64) -> Result<Reply, Limit> {
        let overhead = CALL + ASSUMPTION * assumptions.len() as u64;
        self.overhead += overhead;
        self.budget.charge(overhead);
        self.budget.check()?;
        let images = Vec::from_iter(assumptions.iter().map(|&formula| self.import(table, formula)));
        Ok(match self.solver.attempt(&images, allowance)? {
            Outcome::Solved(solution) => {
                let values = self.copies.vars.iter().map(|(&var, &copy)| (var, solution.value(copy).clone()));
                Reply::Sat(Point(values.collect()))
            }
            Outcome::Refuted => Reply::Unsat(images.iter().map(|&lit| self.solver.needed(lit)).collect()),
            Outcome::Undecided => Reply::Unknown,
        })
    }

    /// A point that satisfies the `assumptions` too or, if there is none, an unsatisfiable core of them.
    pub fn solve(&mut self, table: &Formulas, assumptions: &[Lit]) -> Result<Result<Point, Vec<Lit>>, Limit> {
        Ok(match self.ask(table, assumptions, u64::MAX)? {
            Reply::Sat(point) => Ok(point),
            Reply::Unsat(core) => Err(selected(assumptions, &core)),
            Reply::Unknown => unreachable!("an endless allowance is never used up"),
        })
    }

    /// Takes in `steps`, which are over `table`, and keeps the clause of the last for later questions. The clauses of
    /// their `assume` steps must hold everywhere, and are proved here. If one does not, nothing is kept.
    pub fn learn(&mut self, table: &Formulas, steps: Vec<Step>) -> Result<(), Limit> {
        let mut logged = Vec::new();
        let mut last = Vec::new();
        for mut step in steps {
            let denied = Vec::from_iter(step.clause().iter().map(|&lit| !lit));
            last = step.clause().iter().map(|&lit| self.import(table, lit)).collect();
            restate(&mut step, last.clone());
            if let Step::Resolve(_, hints) = &mut step {
                hints.iter_mut().for_each(|hint| *hint = logged[hint.index()]);
            }
            let id = match step {
                Step::Assume(_) => self.solve(table, &denied)?.err().and_then(|_| self.solver.failure()),
                step => Some(self.solver.log(step)),
            };
            let Some(id) = id else { return Ok(()) };
            logged.push(id);
        }
        logged.last().into_iter().for_each(|&id| self.solver.add_lemma(Step::Resolve(last.clone(), vec![id])));
        Ok(())
    }

    /// A point of what is asserted, if there is one.
    pub fn point(&mut self, table: &Formulas) -> Result<Option<Point>, Limit> {
        Ok(self.solve(table, &[])?.ok())
    }

    /// Drops from `core` the formulas that are not needed, starting at its end. It must be
    /// unsatisfiable under the `context`. A formula stays if a trial takes more than `allowance` ticks.
    pub fn minimize(
        &mut self,
        table: &Formulas,
        context: &[Lit],
        core: Vec<Lit>,
        allowance: u64,
    ) -> Result<Vec<Lit>, Limit> {
        self.minimize_within(table, context, core, allowance, u64::MAX)
    }

    /// Like [`Oracle::minimize`], but it starts no more trials once they have taken `total` ticks.
    pub fn minimize_within(
        &mut self,
        table: &Formulas,
        context: &[Lit],
        mut core: Vec<Lit>,
        allowance: u64,
        total: u64,
    ) -> Result<Vec<Lit>, Limit> {
        let stop = self.work().saturating_add(total);
        let mut untried = core.len();
        while untried > 0 && self.work() < stop {
            untried -= 1;
            let others = [&core[..untried], &core[untried + 1..]].concat();
            if let Reply::Unsat(needed) =
                self.ask(table, &[context, &others].concat(), allowance.min(stop - self.work()))?
            {
                let needed = &needed[context.len()..];
                untried = needed[..untried].iter().filter(|needed| **needed).count();
                core = selected(&others, needed);
            }
        }
        Ok(core)
    }

    /// The refutation of what is asserted, unless that has a point. The slice of `part` must be among the
    /// assertions, and the proof assumes `part` itself in its place.
    pub fn into_refutation(
        mut self,
        table: &Formulas,
        part: Lit,
        slices: &Slices,
    ) -> Result<Option<Refutation>, Limit> {
        if self.solver.attempt(&[], u64::MAX)?.decided().is_some() {
            return Ok(None);
        }
        let mut log = self.solver.into_refutation();
        if slices.of(part) != part {
            let support = table.support(&[Lit::TRUE, part, slices.of(part)]);
            let mut images = FxHashMap::default();
            let image = |images: &FxHashMap<usize, Lit>, lit: Lit| images[&lit.index()].negated_if(lit.is_negated());
            self.copies.extend(&support.vars);
            for node in support.nodes {
                let copy =
                    log.nodes.translate(&table.nodes[node], |var| self.copies.vars[&var], |lit| image(&images, lit));
                images.insert(node.index(), copy);
            }
            slices.lift(part, |lit| image(&images, lit), &mut log);
        }
        let originals =
            self.copies.vars.into_iter().map(|(var, copy)| (copy, (var, table.variables[var].clone()))).collect();
        Ok(Some(Refutation { proof: log.into_proof(), originals }))
    }

    fn import(&mut self, table: &Formulas, formula: Lit) -> Lit {
        if let Some(image) = self.images.get(&formula.index()) {
            return image.negated_if(formula.is_negated());
        }
        let support = table.support_beyond(
            &[formula],
            |var| self.defined.contains(&var),
            |lit| self.images.contains_key(&lit.index()),
        );
        self.copies.extend(&support.vars);
        self.defined.extend(&support.vars);
        let copy = |var| self.copies.vars[&var];
        let parts = table.instance_parts_with(formula, &support, copy, &mut self.images, &mut self.solver.nodes());
        parts[1..].iter().for_each(|definition| self.solver.assert(*definition));
        parts[0]
    }
}

/// A proof over the variables of an oracle.
pub struct Refutation {
    proof: Proof,
    /// For each of those, the variable of the table and what it stands for.
    originals: FxHashMap<Var, (Var, Variable)>,
}

impl Refutation {
    /// A proof whose variables are those of `table` itself.
    pub fn over(table: &Formulas, proof: Proof) -> Refutation {
        let atoms =
            proof.nodes.iter().filter_map(|node| if let Node::AtMost(terms, _) = node { Some(terms) } else { None });
        let vars = FxHashSet::from_iter(atoms.flatten().map(|(var, _)| *var));
        Refutation {
            originals: vars.into_iter().map(|var| (var, (var, table.variables[var].clone()))).collect(),
            proof,
        }
    }

    /// The proof, renumbered for the query of `claim`, which says what the oracle had asserted. This is
    /// possible if the proof has only variables of `common`, which is the table that both of theirs started
    /// from, and quotients of those.
    pub fn proof_of(mut self, claim: &Sides, common: &Formulas) -> Option<Proof> {
        let vars = claim.formulas.support(&claim.holds).vars;
        // A claim may be false on its face, or the negation of a definition. Its query then has no conjunct left that the
        // proof could assume.
        let is_conjunction = |lit: &Lit| !lit.is_negated() && matches!(claim.formulas.nodes[*lit], Node::And(_));
        if !claim.holds.iter().all(is_conjunction) && Query::unobserved(claim).ok()?.conjuncts == [Lit::FALSE] {
            return None;
        }
        for node in &mut self.proof.nodes {
            let Node::AtMost(terms, _) = node else { continue };
            for (var, _) in terms {
                let (original, variable) = self.originals.get(var)?;
                let is_common = |var: Var| var.index() < common.variables.count();
                let is_same =
                    is_common(*original) || variable.condition().is_none() && variable.operands().all(is_common);
                let original = &claim.formulas.variables.find(variable).filter(|_| is_same)?;
                *var = Var::new(vars.binary_search(original).ok()?);
            }
        }
        Some(self.proof)
    }
}

/// The items that are marked in `keep`.
pub fn selected<T: Clone>(items: &[T], keep: &[bool]) -> Vec<T> {
    items.iter().zip(keep).filter(|(_, keep)| **keep).map(|(item, _)| item.clone()).collect()
}

/// The proof that the one side of `claim` is empty, which the caller has made sure of.
pub fn refute(claim: &Sides, budget: &Budget) -> Result<Proof, Error> {
    refutation(Query::unobserved(claim)?, budget)
}

/// The same for any query.
pub fn refutation(Query { nodes, conjuncts, .. }: Query, budget: &Budget) -> Result<Proof, Error> {
    let mut solver = Solver::new(nodes, budget);
    conjuncts.iter().for_each(|conjunct| solver.assert(*conjunct));
    match solver.attempt(&[], u64::MAX)?.decided() {
        None => Ok(solver.into_refutation().into_proof()),
        Some(_) => Err(Error::Internal("a formula that the solver built is not what it claims".into())),
    }
}
