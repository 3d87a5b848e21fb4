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
use crate::queries::oracle::selected;

/// What a new start costs at least, in nodes. Each query pays for the nodes that were popped, so a larger figure would
/// make a long run of small queries slow.
const RESTART: usize = 100;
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
        Incremental {
            session: Session::default(),
            solver: Solver::new(Nodes::default(), &Budget::default()),
            mirror: Vec::new(),
            sent: 0,
            entries: Vec::new(),
            assumed: Vec::new(),
            fixed_below: 0,
            live: 0,
            dead: 0,
            repeats: 0,
            refuted: None,
        }
    }

    /// What is left after a `pop` down to `kept` assertions, unless a new start is needed or cheaper.
    pub fn popped(mut self, kept: usize) -> Option<Incremental> {
        let popped: usize = self.entries.drain(kept.min(self.entries.len())..).map(|entry| entry.size).sum();
        self.live -= popped;
        self.dead += popped;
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
        let is_hard_trace = || along_trace(Question::Empty, &script.problem()).is_some();
        let Some((checked, conclusion)) = self.ask(|_| true, &given, is_hard_trace, budget, monitor)? else {
            return Ok(None);
        };
        self.refuted = conclusion.map(|conclusion| (conclusion, assumptions.to_vec()));
        Ok(Some(checked))
    }

    /// Decides the last query again, with other `assumptions` and only those tracked assertions that are `kept`.
    pub fn check_part(
        &mut self,
        script: &Script,
        kept: impl Fn(usize) -> bool,
        assumptions: &[Lit],
        budget: &Budget,
        monitor: &Monitor,
    ) -> Result<Option<Checked>, Error> {
        let Some(given) = self.read_new(script, assumptions, true) else { return Ok(None) };
        Ok(self.ask(kept, &given, || false, budget, monitor)?.map(|(checked, _)| checked))
    }

    /// Decides what is fixed, the other assertions that are `kept`, and the `given` formulas. Returns the answer with the
    /// step that refutes them, if there is one. If the query is not easy, `gives_way` says whether to give it up.
    fn ask(
        &mut self,
        kept: impl Fn(usize) -> bool,
        given: &[Lit],
        gives_way: impl FnOnce() -> bool,
        budget: &Budget,
        monitor: &Monitor,
    ) -> Result<Option<(Checked, Option<StepId>)>, Error> {
        let assumed = Vec::from_iter(self.assumed.iter().copied().filter(|&position| kept(position)));
        let all = Vec::from_iter(assumed.iter().map(|&position| self.entries[position].formula).chain(given.to_vec()));
        self.update_solver(budget);
        let mirrored = Vec::from_iter(all.iter().map(|lit| lit.mapped(&self.mirror)));
        budget.check()?;
        let mut attempt = |allowance| monitor.timed(Phase::Solving, || self.solver.attempt(&mirrored, allowance));
        let outcome = match attempt(TURN)? {
            Outcome::Undecided => match gives_way() {
                true => return Ok(None),
                false => attempt(u64::MAX)?,
            },
            outcome => outcome,
        };
        if let Some(model) = outcome.decided() {
            monitor.timed(Phase::Checking, || self.session.check_model(|var| model.value(var), &all))?;
            return Ok(Some((Checked::Sat(model), None)));
        }
        let Increment { nodes, steps, conclusion } = self.solver.increment()?;
        monitor.count(Count::ProofSteps, steps.len() as u64);
        let needed =
            monitor.timed(Phase::Checking, || self.session.check_refutation((nodes, steps), conclusion, &all))?;
        // Of equal formulas, the first is enough.
        let mut needed = FxHashSet::from_iter(needed);
        let is_needed = Vec::from_iter(all.iter().map(|formula| needed.take(formula).is_some()));
        let assumptions = (0..given.len()).filter(|position| is_needed[assumed.len() + position]).collect();
        Ok(Some((Checked::Unsat { assertions: selected(&assumed, &is_needed), assumptions }, conclusion)))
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
            let assertion = script.assertion(position);
            let before = self.session.nodes().count();
            let formula = self.session.import(script.formulas(), assertion.formula)?;
            let size = self.session.nodes().count() - before;
            let is_tracked = wants_cores && assertion.name.is_some();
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
        let table = self.session.nodes();
        let mirror = &mut self.mirror;
        let mut nodes = self.solver.nodes();
        for index in mirror.len()..table.count() {
            mirror.push(nodes.translate(&table[Lit::new(index)], |var| var, |child| child.mapped(mirror)));
        }
        let new = self.session.asserted()[self.sent..].iter().map(|lit| lit.mapped(mirror));
        self.sent = self.session.asserted().len();
        drop(nodes);
        new.for_each(|formula| self.solver.assert(formula));
    }
}
