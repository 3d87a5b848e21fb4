//! The response to each command.

use std::io::Write;

use sepcert_formats::model::linear::Var;
use sepcert_formats::read::smtlib::{Assumption, Command, Dialect, Script};
use sepcert_formats::write::symbol;
use sepcert_formats::{Answer, Problem, Question, Verdict, Warning};

use super::archive;
use super::channels::Channel;
use super::cores::{Core, Effort, Refuted};
use super::horn;
use super::incremental::{Checked, Incremental};
use super::interface::{Dialogue, DialogueError, Event};
use super::responses::{self, Model, error, list};
use super::settings::Settings;
use crate::integer;
use crate::limits::Error;
use crate::projection::normalised;
use crate::queries::joint_proof::JointProof;
use crate::solution::Solution;
use crate::solve::{Options, interpolate, solve};

const INCOMPLETE: &str = "an assertion was refused, and only the others are known to be satisfiable";

#[derive(PartialEq)]
pub enum Flow {
    Continue,
    Exit,
}

/// What the last `check-sat` left, if the assertions are still the same.
enum Last {
    Nothing,
    Model(Model),
    /// A model in the variables of the incremental solver. Most are never asked for.
    Values(integer::Solution),
    Unsat(Refuted),
    /// The model of Horn clauses, if they are safe.
    Clauses(Option<String>),
    Unknown(String),
}

/// The state of a running dialogue.
pub struct Interpreter<'a> {
    dialogue: &'a Dialogue,
    observe: &'a mut dyn FnMut(Event),
    /// The declarations and assertions.
    pub script: Script,
    settings: Settings,
    last: Last,
    incremental: Option<Incremental>,
    has_checked: bool,
    /// The answer to the last `check-sat`, if that was solved like a file. Its proof guides interpolation.
    whole_answer: Option<Answer>,
}

impl<'a> Interpreter<'a> {
    pub fn new(dialogue: &'a Dialogue, script: Script, observe: &'a mut dyn FnMut(Event)) -> Interpreter<'a> {
        Interpreter {
            dialogue,
            observe,
            script,
            settings: Settings::default(),
            last: Last::Nothing,
            incremental: None,
            has_checked: false,
            whole_answer: None,
        }
    }

    /// Answers the commands that have arrived in full.
    pub fn answer_all(&mut self, output: &mut impl Write) -> Result<Flow, DialogueError> {
        while let Some(command) = self.script.next_command() {
            self.script.take_warnings().into_iter().try_for_each(|warning| self.warn(warning))?;
            let exits = matches!(command, Ok(Command::Exit));
            let response = match command {
                Ok(command) => self.respond(command)?,
                Err(malformed) => {
                    (self.observe)(Event::Refused);
                    Some(error(&malformed.summary()))
                }
            };
            if let Some(response) = response {
                self.settings.responses.write(response, output).map_err(DialogueError::Write)?;
            }
            if exits {
                return Ok(Flow::Exit);
            }
        }
        Ok(Flow::Continue)
    }

    fn warn(&mut self, warning: Warning) -> Result<(), DialogueError> {
        match &mut self.settings.warnings {
            Channel::Usual => (self.observe)(Event::Warning(warning)),
            named => named.write(warning.to_string(), &mut std::io::sink()).map_err(DialogueError::Write)?,
        }
        Ok(())
    }

    fn respond(&mut self, command: Command) -> Result<Option<String>, DialogueError> {
        match command {
            Command::Assert => self.last = Last::Nothing,
            Command::Pop => {
                self.last = Last::Nothing;
                self.incremental =
                    self.incremental.take().and_then(|solver| solver.popped(self.script.assertion_count()));
            }
            Command::Reset | Command::ResetAssertions => {
                self.last = Last::Nothing;
                self.incremental = None;
                self.has_checked = false;
            }
            _ => {}
        }
        Ok(Some(match command {
            Command::SetLogic(_) | Command::SetInfo(..) | Command::Declare | Command::Assert => {
                return Ok(self.settings.success());
            }
            Command::Push | Command::Pop | Command::ResetAssertions | Command::Exit => {
                return Ok(self.settings.success());
            }
            Command::Reset => return Ok(std::mem::take(&mut self.settings).success()),
            Command::SetOption(key, value) => return Ok(self.set_option(&key, &value)),
            Command::GetOption(key) => self.settings.get(&key),
            Command::GetInfo(key) => {
                let reason = if let Last::Unknown(reason) = &self.last { Some(reason.as_str()) } else { None };
                responses::info(&key, reason, self.script.depth(), &self.dialogue.monitor)
            }
            Command::Echo(string) => string,
            Command::Unsupported(_) => responses::UNSUPPORTED.to_owned(),
            Command::GetAssertions => list((0..self.script.assertion_count()).map(|at| self.script.assertion(at).text)),
            Command::CheckClauses { problem, is_query } => self.check_clauses(problem, is_query)?.to_owned(),
            Command::GetModel => self.with_model(self.script.constants(), Model::definitions),
            Command::GetValue(terms) => self.with_model(terms.constants.iter().copied(), |model| model.values(&terms)),
            Command::GetUnsatCore if !self.settings.wants_cores() => {
                error("there is no core: set `:produce-unsat-cores` to `true` before the `check-sat`")
            }
            Command::GetUnsatCore => self.search(|this| this.core(true))?.unwrap_or_else(responses::unknown),
            Command::GetUnsatAssumptions => self.search(|this| this.core(false))?.unwrap_or_else(responses::unknown),
            Command::Eliminate(problem) => {
                self.search(|this| this.eliminate(problem))?.unwrap_or_else(responses::unknown)
            }
            Command::CheckSat(assumptions) => self.check_sat(assumptions)?.to_owned(),
            Command::Interpolate(dialect, problem) => {
                self.search(|this| this.interpolants(&dialect, problem))?.unwrap_or_else(responses::unknown)
            }
        }))
    }

    /// The named assertions of the core if `of_assertions`, and otherwise its assumptions.
    fn core(&mut self, of_assertions: bool) -> Result<String, Error> {
        let options = self.options();
        let Last::Unsat(refuted) = &mut self.last else {
            return Ok(error("there is no core: it takes a `check-sat` that answers `unsat`, with no change since"));
        };
        let effort = if self.settings.wants_minimal_cores() { Effort::Minimal } else { Effort::Some };
        // After an error, the solver is of no more use.
        let mut solver = self.incremental.take_if(|_| self.whole_answer.is_none());
        refuted.shrink(effort, self.settings.wants_cores(), solver.as_mut(), &mut self.script, &options)?;
        self.incremental = solver.or(self.incremental.take());
        let Refuted { assumptions: given, core, .. } = refuted;
        let (command, response) = if of_assertions {
            (
                "get-unsat-core",
                list(core.assertions.iter().filter_map(|&at| self.script.assertion(at).name).map(symbol)),
            )
        } else {
            ("get-unsat-assumptions", list(core.assumptions.iter().map(|&at| &given[at].text)))
        };
        if self.dialogue.results {
            let assertions =
                if of_assertions { core.assertions.clone() } else { (0..self.script.assertion_count()).collect() };
            let problem = Core { assertions, ..core.clone() }.problem(given, &mut self.script);
            self.announce(command, &archive::emptiness(problem, Verdict::Empty, &options)?)?;
        }
        Ok(response)
    }

    fn eliminate(&mut self, problem: Problem) -> Result<String, Error> {
        let solution = solve(Question::Eliminate, problem, &self.options())?;
        if self.dialogue.results {
            self.announce("get-qe", &solution)?;
        }
        Ok(solution.formulas().concat())
    }

    fn interpolants(&mut self, dialect: &Dialect, stated: Problem) -> Result<String, Error> {
        let problem = normalised(stated.clone());
        let proof = match (&self.last, &self.whole_answer, &self.incremental) {
            (Last::Unsat(..), Some(answer), _) => JointProof::of_emptiness(answer, &problem.formulas),
            (Last::Unsat(..), None, Some(solver)) => solver.joint_proof(&self.script, &problem.formulas),
            _ => None,
        };
        let found = interpolate(problem, proof.as_ref(), &self.options())?;
        if self.dialogue.results {
            self.announce("get-interpolants", &archive::interpolants(stated, &found, &self.options())?)?;
        }
        Ok(responses::interpolants(&found, dialect))
    }

    /// Announces the result of a `check-sat` that has left `last`, if results are wanted and it has a verdict.
    fn prove_verdict(&mut self, last: Last) -> Result<Last, Error> {
        let verdict = if let Last::Unsat(..) = last { Verdict::Empty } else { Verdict::Nonempty };
        if self.dialogue.results && (verdict == Verdict::Empty || !self.script.is_incomplete()) {
            let solution = match &self.whole_answer {
                Some(answer) => Solution::check(answer.clone())?,
                None => archive::emptiness(self.script.problem(), verdict, &self.options())?,
            };
            self.announce("check-sat", &solution)?;
        }
        Ok(last)
    }

    fn announce(&mut self, command: &'static str, solution: &Solution) -> Result<(), Error> {
        (self.observe)(Event::Proved { command, result: solution.result_file()? });
        Ok(())
    }

    fn set_option(&mut self, key: &str, value: &str) -> Option<String> {
        let wanted_cores = self.settings.wants_cores();
        if let Err(refusal) = self.settings.set(key, value, self.dialogue.output_files) {
            return Some(refusal);
        }
        if self.settings.wants_cores() && !wanted_cores {
            // The solver has not kept track of the named assertions so far.
            self.last = Last::Nothing;
            self.incremental = None;
        }
        self.settings.success()
    }

    /// The response of a model that has at least the `constants`.
    fn with_model(&self, constants: impl Iterator<Item = Var>, respond: impl FnOnce(&Model) -> String) -> String {
        if let (Last::Values(values), Some(incremental)) = (&self.last, &self.incremental) {
            return respond(&Model::new(&self.script, constants, |constant| incremental.value(values, constant)));
        }
        match &self.last {
            Last::Model(model) => respond(model),
            Last::Clauses(Some(definitions)) => definitions.clone(),
            _ => error("there is no model: it takes a `check-sat` that answers `sat`, with no change since"),
        }
    }

    fn check_sat(&mut self, assumptions: Vec<Assumption>) -> Result<&'static str, DialogueError> {
        self.last = match self.search(|this| this.decide(assumptions).and_then(|last| this.prove_verdict(last)))? {
            Ok(Last::Model(_) | Last::Values(_)) if self.script.is_incomplete() => Last::Unknown(INCOMPLETE.to_owned()),
            Ok(last) => last,
            Err(reason) => Last::Unknown(reason),
        };
        Ok(match self.last {
            Last::Model(_) | Last::Values(_) => "sat",
            Last::Unsat(..) => "unsat",
            Last::Unknown(_) | Last::Nothing | Last::Clauses(_) => "unknown",
        })
    }

    fn check_clauses(&mut self, problem: Problem, is_query: bool) -> Result<&'static str, DialogueError> {
        let decide = |this: &mut Self| {
            let solution = solve(Question::Invariant, problem, &this.options())?;
            if solution.answer.verdict == Verdict::Safe && this.script.is_incomplete() {
                return Ok(Last::Unknown(INCOMPLETE.to_owned()));
            }
            if this.dialogue.results {
                this.announce("check-sat", &solution)?;
            }
            Ok(Last::Clauses(horn::model(&solution.answer)))
        };
        self.last = self.search(decide)?.unwrap_or_else(Last::Unknown);
        Ok(match &self.last {
            Last::Clauses(model) if model.is_some() != is_query => "sat",
            Last::Clauses(_) => "unsat",
            _ => "unknown",
        })
    }

    /// Decides the assertions under `assumptions`. A first query is often the only one, and is solved like a file,
    /// with nothing held back for later ones. So is a hard trace, or a query with quantifiers.
    fn decide(&mut self, assumptions: Vec<Assumption>) -> Result<Last, Error> {
        let wants_cores = self.settings.wants_cores();
        self.whole_answer = None;
        let is_one_of_many = self.has_checked || wants_cores || !assumptions.is_empty();
        self.has_checked = true;
        if is_one_of_many && !self.script.has_strings() {
            let mut incremental =
                self.incremental.take().filter(|solver| !solver.is_cluttered()).unwrap_or_else(Incremental::new);
            let formulas = Vec::from_iter(assumptions.iter().map(|each| each.formula));
            let options = self.options();
            let checked =
                incremental.check(&mut self.script, &formulas, wants_cores, &options.budget(), &options.monitor)?;
            self.incremental = Some(incremental);
            match checked {
                Some(Checked::Sat(values)) => return Ok(Last::Values(values)),
                Some(Checked::Unsat { assertions, assumptions: needed }) => {
                    let core = Core { assertions, assumptions: needed };
                    return Ok(Last::Unsat(Refuted { assumptions, core, effort: Effort::Some }));
                }
                None => {}
            }
        }
        let problem = self.script.problem();
        let answer = solve(Question::Empty, problem, &self.options())?.answer;
        let model = Model::of(self.whole_answer.insert(answer), &self.script)?;
        let core = Core::everything(&self.script, &assumptions);
        Ok(model.map_or(Last::Unsat(Refuted { assumptions, core, effort: Effort::None }), Last::Model))
    }

    fn options(&self) -> Options {
        Options {
            jobs: None,
            monadic: false,
            timeout: self.dialogue.timeout.into_iter().chain(self.settings.timeout()).min(),
            work: self.settings.work(),
            monitor: self.dialogue.monitor.clone(),
            explicit: false,

            relational: self.dialogue.relational,
        }
    }

    /// What `work` finds, or the limit that it met.
    fn search<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<Result<T, String>, DialogueError> {
        (self.observe)(Event::SearchBegan);
        let outcome = work(self);
        (self.observe)(Event::SearchEnded);
        match outcome {
            Ok(found) => Ok(Ok(found)),
            Err(Error::Unknown(limit)) => Ok(Err(limit.to_string())),
            Err(other) => Err(DialogueError::Internal(other.to_string())),
        }
    }
}
