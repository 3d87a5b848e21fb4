//! One solver and one checked proof for a run of `check-sat` commands, so that a query costs what changed.
//!
//! The solver cannot forget a formula. So an assertion that may be popped is only an *assumption* of each query, and what
//! is learned from it mentions it. The others are *fixed*: asserted for good, which lets the solver simplify with them.
//!
//! Two rules keep the cost in proportion, and both start the solver anew. What was popped must not outweigh what is
//! in force. And assumptions that have cost as much as a new start are fixed too, so that popping them needs one.

use rustc_hash::FxHashSet;
use sepcert_check::Session;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::StepId;
use sepcert_formats::read::smtlib::Script;
use sepcert_formats::{Int, Question};

use crate::explicit::{TURN, along_trace};
use crate::integer::{Increment, Outcome, Solution, Solver};
use crate::limits::{Budget, Count, Error, Monitor, Phase};
use crate::queries::joint_proof::JointProof;

/// What a new start costs at least, in nodes.
const RESTART: usize = 2_000;
/// About how many times an assertion can be assumed for the price of reading it into a new solver.
const ASSUMPTIONS_PER_NODE: usize = 8;

/// A certified answer.
pub enum Checked {
    Sat(Solution),
    /// The positions of the assertions and of the assumptions that were needed, among those that are not fixed.
    Unsat {
        assertions: Vec<usize>,
        assumptions: Vec<usize>,
    },
}

/// An assertion that is in force and that the solver has seen.
struct Entry {
    formula: Lit,
    /// How many nodes it has added to the table.
    size: usize,
    /// Whether it must stay an assumption, so that an unsatisfiable core can name it.
    is_tracked: bool,
}

pub struct Incremental {
    session: Session,
    solver: Solver,
    /// For each node of the session's table so far, its literal in the solver's.
    mirror: Vec<Lit>,
    /// How many of the session's asserted formulas the solver has.
    sent: usize,
    entries: Vec<Entry>,
    /// The positions of the entries that are assumptions, ascending. No entry from `fixed_below` on is fixed.
    assumed: Vec<usize>,
    fixed_below: usize,
    /// The sizes of the entries, and of all that has been popped or assumed once.
    live: usize,
    dead: usize,
    /// How often assertions have been assumed again that could have been fixed.
    repeats: usize,
    /// For the last query that was unsatisfiable: the step that refutes it, and its assumptions in the script's table.
    refuted: Option<(StepId, Vec<Lit>)>,
}

impl Incremental {
    pub fn new() -> Incremental {
        let (session, mirror, sent, entries, assumed, fixed_below, live, dead, repeats, refuted) = Default::default();
        let solver = Solver::new(Nodes::default(), &Budget::default());
        Incremental { session, solver, mirror, sent, entries, assumed, fixed_below, live, dead, repeats, refuted }
    }

    /// What is left after a `pop` down to `kept` assertions, unless a new start is needed or cheaper.
    pub fn popped(mut self, kept: usize) -> Option<Incremental> {
        let popped: usize = self.entries.drain(kept.min(self.entries.len())..).map(|entry| entry.size).sum();
        (self.live, self.dead) = (self.live - popped, self.dead + popped);
        self.assumed.truncate(self.assumed.partition_point(|&position| position < kept));
        (kept >= self.fixed_below && !self.is_cluttered()).then_some(self)
    }

    pub fn is_cluttered(&self) -> bool {
        self.dead > 4 * (RESTART + self.live)
    }

    /// Decides the assertions of `script` under `assumptions`. Named ones are tracked if `wants_cores`. There is no
    /// answer if a formula has a quantifier, or if the query is a hard trace. After an error, this solver must not be used again.
    pub fn check(
        &mut self,
        script: &mut Script,
        assumptions: &[Lit],
        wants_cores: bool,
        budget: &Budget,
        monitor: &Monitor,
    ) -> Result<Option<Checked>, Error> {
        self.fix_repeated();
        let Some(given) = self.read_new(script, assumptions, wants_cores) else { return Ok(None) };
        let all =
            Vec::from_iter(self.assumed.iter().map(|&position| self.entries[position].formula).chain(given.clone()));
        self.update_solver(budget);
        let mirrored = Vec::from_iter(all.iter().map(|lit| lit.mapped(&self.mirror)));
        budget.check()?;
        let mut attempt = |allowance| monitor.timed(Phase::Solving, || self.solver.attempt(&mirrored, allowance));
        let outcome = match attempt(TURN)? {
            Outcome::Undecided if along_trace(Question::Empty, &script.problem()).is_some() => return Ok(None),
            Outcome::Undecided => attempt(u64::MAX)?,
            outcome => outcome,
        };
        if let Some(model) = outcome.decided() {
            monitor.timed(Phase::Checking, || self.session.check_model(|var| model.value(var), &all))?;
            return Ok(Some(Checked::Sat(model)));
        }
        let Increment { nodes, steps, conclusion } = self.solver.increment()?;
        monitor.count(Count::ProofSteps, steps.len() as u64);
        let needed =
            monitor.timed(Phase::Checking, || self.session.check_refutation((nodes, steps), conclusion, &all))?;
        self.refuted = conclusion.map(|conclusion| (conclusion, assumptions.to_vec()));
        // Of equal formulas, one is enough.
        let mut needed = FxHashSet::from_iter(needed);
        let assertions =
            self.assumed.iter().copied().filter(|&position| needed.remove(&self.entries[position].formula));
        let assertions = assertions.collect();
        let assumptions = (0..given.len()).filter(|&position| needed.remove(&given[position])).collect();
        Ok(Some(Checked::Unsat { assertions, assumptions }))
    }

    /// The value of one of the script's constants in `model`. One that no formula mentions is 0.
    pub fn value(&self, model: &Solution, constant: Var) -> Int {
        self.session.copy(constant).map_or(Int::ZERO, |copy| model.value(copy).clone())
    }

    /// The proof of the last query, which was unsatisfiable, in the table of a `request` for interpolants.
    pub fn joint_proof(&self, script: &Script, request: &Formulas) -> Option<JointProof> {
        let (conclusion, assumptions) = self.refuted.as_ref()?;
        let assertions = (0..script.assertion_count()).map(|position| script.assertion(position).formula);
        let roots = Vec::from_iter(assertions.chain(assumptions.iter().copied()));
        let vars = script.formulas().support(&roots).vars.into_iter();
        let copies = vars.filter_map(|var| Some((self.session.copy(var)?, var)));
        JointProof::new(self.session.proof(), *conclusion, copies, (script.formulas(), &roots), request)
    }

    /// Fixes the assertions that have outlived a query, once assuming them has cost as much as a new start would.
    fn fix_repeated(&mut self) {
        let can_be_fixed = |position: &usize| !self.entries[*position].is_tracked;
        // A few assumptions cost less than the rest of a query does.
        self.repeats += self.assumed.iter().filter(|position| can_be_fixed(position)).count().saturating_sub(16);
        if self.repeats > ASSUMPTIONS_PER_NODE * (RESTART + self.live) {
            for position in self.assumed.extract_if(.., |position| can_be_fixed(position)) {
                self.session.assert(self.entries[position].formula);
                self.fixed_below = position + 1;
            }
            self.repeats = 0;
        }
    }

    /// Imports the assertions that are new, and returns the imported `assumptions`.
    fn read_new(&mut self, script: &Script, assumptions: &[Lit], wants_cores: bool) -> Option<Vec<Lit>> {
        for position in self.entries.len()..script.assertion_count() {
            let (assertion, before) = (script.assertion(position), self.session.nodes().count());
            let formula = self.session.import(script.formulas(), assertion.formula)?;
            let (size, is_tracked) = (self.session.nodes().count() - before, wants_cores && assertion.name.is_some());
            if assertion.depth == 0 && !is_tracked {
                self.session.assert(formula);
                self.fixed_below = position + 1;
            } else {
                self.assumed.push(position);
            }
            self.live += size;
            self.entries.push(Entry { formula, size, is_tracked });
        }
        let before = self.session.nodes().count();
        let imported = assumptions.iter().map(|&lit| self.session.import(script.formulas(), lit)).collect();
        self.dead += self.session.nodes().count() - before;
        imported
    }

    /// Gives the solver the nodes and the asserted formulas that the session has gained.
    fn update_solver(&mut self, budget: &Budget) {
        self.solver.set_budget(budget);
        let (table, mirror, mut nodes) = (self.session.nodes(), &mut self.mirror, self.solver.nodes());
        for index in mirror.len()..table.count() {
            mirror.push(nodes.translate(&table[Lit::new(index)], |var| var, |child| child.mapped(mirror)));
        }
        let new = self.session.asserted()[self.sent..].iter().map(|lit| lit.mapped(mirror));
        self.sent = self.session.asserted().len();
        drop(nodes);
        new.for_each(|formula| self.solver.assert(formula));
    }
}
