//! An interpolating SMT solver, which answers each command of an SMT-LIB script as it arrives.
//!
//! Commands come from any reader and responses go to any writer. A `check-sat` becomes the question
//! whether a set is empty, and a request for interpolants the question whether sets are separable.
//! The certifier accepts each answer before the response is written.
//!
//! ```
//! use sepcert::dialogue::Dialogue;
//!
//! let script = "(declare-const x Int) (assert (= (* 2 x) 1)) (check-sat)";
//! let mut responses = Vec::new();
//! Dialogue::new("odd.smt2").run(script.as_bytes(), &mut responses, |_| {})?;
//! assert_eq!(responses, b"unsat\n");
//! # Ok::<(), sepcert::dialogue::DialogueError>(())
//! ```
//!
//! This file has the loop. `settings` keeps the options, and `responses` words the answers.

mod responses;
mod settings;

use std::io::{self, BufRead, Write};
use std::time::Duration;

use sepcert_formats::read::smtlib::{Command, Script};
use sepcert_formats::{Problem, Question, Reading, Warning};

use self::responses::{Model, error};
use self::settings::Settings;
use crate::error::Error;
use crate::monitor::Monitor;
use crate::solve::{Options, interpolate, solve};

/// How to hold a dialogue. Start from [`Dialogue::new`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dialogue {
    /// What error messages call the script.
    pub name: String,
    /// A command that takes longer is answered with `unknown`, and the dialogue goes on.
    pub timeout: Option<Duration>,
    /// Where no monadic interpolant exists, or it is too large, answer with an ordinary one.
    pub relational: bool,
    /// Follows the searches of all commands, or cancels them.
    pub monitor: Monitor,
}

/// What happens in a dialogue besides its responses.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// A command is legal, but probably not what was meant.
    Warning(Warning),
    /// A command was refused with an `(error ...)` response. The dialogue goes on.
    Refused,
    /// A search has begun, which may take long.
    SearchBegan,
    /// That search has ended, and its response comes next.
    SearchEnded,
}

/// Why a dialogue broke off.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DialogueError {
    /// The reader failed.
    #[error("cannot read the commands: {0}")]
    Read(io::Error),
    /// The writer failed.
    #[error("cannot write a response: {0}")]
    Write(io::Error),
    /// A fault in sepcert.
    #[error("{0}")]
    Internal(String),
}

impl Dialogue {
    /// A dialogue without limits, whose script is called `name` in error messages.
    pub fn new(name: &str) -> Dialogue {
        Dialogue { name: name.to_owned(), timeout: None, relational: false, monitor: Monitor::default() }
    }

    /// Answers the commands of `input`, which is UTF-8, until `(exit)` or its end. Each response is
    /// flushed before more is read, so a client may wait for it.
    pub fn run(
        &self,
        mut input: impl BufRead,
        mut output: impl Write,
        mut observe: impl FnMut(Event),
    ) -> Result<(), DialogueError> {
        let mut script = Script::new(&self.name, &Reading::default());
        let mut interpreter =
            Interpreter { dialogue: self, observe: &mut observe, settings: Settings::default(), last: Last::Nothing };
        let mut pending = Vec::new();
        loop {
            let more = receive(&mut input, &mut pending, &mut script).map_err(DialogueError::Read)?;
            if !more {
                script.finish();
            }
            if interpreter.answer_all(&mut script, &mut output)? == Flow::Exit || !more {
                return Ok(());
            }
        }
    }
}

/// Feeds `script` what has arrived, without waiting for the end of a line. Returns whether more may come.
fn receive(input: &mut impl BufRead, pending: &mut Vec<u8>, script: &mut Script) -> io::Result<bool> {
    let arrived = input.fill_buf()?;
    let count = arrived.len();
    pending.extend(arrived);
    input.consume(count);
    // A character or a CRLF may be cut in two, and no command ends in either.
    let unsure = pending.iter().rev().take(count).take_while(|byte| !byte.is_ascii() || **byte == b'\r').count();
    let whole = if unsure == count && count > 0 { 0 } else { pending.len() - unsure };
    script.feed(&String::from_utf8_lossy(&pending[..whole]).replace("\r\n", "\n").replace('\r', "\n"));
    pending.drain(..whole);
    Ok(count > 0)
}

#[derive(PartialEq)]
enum Flow {
    Continue,
    Exit,
}

/// What the last `check-sat` left, if the assertions are still the same.
enum Last {
    Nothing,
    Model(Model),
    Unknown(String),
}

/// The state of a running dialogue, apart from the declarations and assertions, which the script keeps.
struct Interpreter<'a> {
    dialogue: &'a Dialogue,
    observe: &'a mut dyn FnMut(Event),
    settings: Settings,
    last: Last,
}

impl Interpreter<'_> {
    /// Answers the commands that have arrived in full.
    fn answer_all(&mut self, script: &mut Script, output: &mut impl Write) -> Result<Flow, DialogueError> {
        while let Some(command) = script.next_command() {
            script.take_warnings().into_iter().for_each(|warning| (self.observe)(Event::Warning(warning)));
            let exits = matches!(command, Ok(Command::Exit));
            let response = match command {
                Ok(command) => self.respond(command)?,
                Err(malformed) => {
                    (self.observe)(Event::Refused);
                    Some(error(&malformed.summary()))
                }
            };
            if let Some(response) = response {
                let written = output.write_all((response + "\n").as_bytes()).and_then(|()| output.flush());
                written.map_err(DialogueError::Write)?;
            }
            if exits {
                return Ok(Flow::Exit);
            }
        }
        Ok(Flow::Continue)
    }

    fn respond(&mut self, command: Command) -> Result<Option<String>, DialogueError> {
        if let Command::Assert | Command::Pop | Command::Reset | Command::ResetAssertions = command {
            self.last = Last::Nothing;
        }
        Ok(Some(match (command, &self.last) {
            (Command::SetLogic(_) | Command::SetInfo(..) | Command::Declare | Command::Assert, _)
            | (Command::Push | Command::Pop | Command::ResetAssertions | Command::Exit, _) => {
                return Ok(self.settings.success());
            }
            (Command::Reset, _) => return Ok(std::mem::take(&mut self.settings).success()),
            (Command::SetOption(key, value), _) => return Ok(self.settings.set(&key, &value)),
            (Command::GetOption(key), _) => self.settings.get(&key),
            (Command::GetInfo(key), Last::Unknown(reason)) => responses::info(&key, Some(reason)),
            (Command::GetInfo(key), _) => responses::info(&key, None),
            (Command::Echo(string), _) => string,
            (Command::Unsupported(_), _) => responses::UNSUPPORTED.to_owned(),
            (Command::GetModel, Last::Model(model)) => model.definitions(),
            (Command::GetValue(terms), Last::Model(model)) => model.values(&terms),
            (Command::GetModel | Command::GetValue(_), _) => {
                error("there is no model: it takes a `check-sat` that answers `sat`, with no change since")
            }
            (Command::CheckSat(problem), _) => self.check_sat(problem)?.to_owned(),
            (Command::Interpolate(dialect, problem), _) => {
                match self.search(|options| interpolate(problem, options))? {
                    Ok(interpolation) => responses::interpolants(&interpolation, &dialect),
                    Err(reason) => error(&format!("unknown: {reason}")),
                }
            }
        }))
    }

    fn check_sat(&mut self, problem: Problem) -> Result<&'static str, DialogueError> {
        let response;
        (response, self.last) = match self
            .search(|options| solve(Question::Empty, problem, options))?
            .map(|found| Model::of(&found.answer))
        {
            Ok(Some(model)) => ("sat", Last::Model(model)),
            Ok(None) => ("unsat", Last::Nothing),
            Err(reason) => ("unknown", Last::Unknown(reason)),
        };
        Ok(response)
    }

    /// Runs a search under the dialogue's limits. Returns its result, or the limit that ended it.
    fn search<T>(
        &mut self,
        run: impl FnOnce(&Options) -> Result<T, Error>,
    ) -> Result<Result<T, String>, DialogueError> {
        let options = Options {
            explicit: false,
            relational: self.dialogue.relational,
            timeout: self.dialogue.timeout.into_iter().chain(self.settings.timeout()).min(),
            monitor: self.dialogue.monitor.clone(),
        };
        (self.observe)(Event::SearchBegan);
        let outcome = run(&options);
        (self.observe)(Event::SearchEnded);
        match outcome {
            Ok(found) => Ok(Ok(found)),
            Err(Error::Unknown(limit)) => Ok(Err(limit.to_string())),
            Err(other) => Err(DialogueError::Internal(other.to_string())),
        }
    }
}
