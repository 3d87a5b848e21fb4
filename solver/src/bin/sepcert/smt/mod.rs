//! An interpolating SMT solver: each command of a script is answered as it arrives.

mod responses;
mod settings;

use std::io::{self, BufRead};
use std::path::Path;

use sepcert::{Error, Options, Problem, Question, Reading, Solution, Source, solve};
use sepcert_formats::read::smtlib::{Command, Script};

use crate::destination::print;
use crate::failure::{Failure, Status, warn};
use crate::watchdog::{Limits, Watchdog};
use responses::{Model, error};
use settings::Settings;

pub fn run(file: Option<&Path>, limits: Limits) -> Result<Status, Failure> {
    let file = file.unwrap_or(Path::new("-"));
    let source = (file != Path::new("-") || input_is_utf16()).then(|| Source::open(file)).transpose()?;
    let mut script = Script::new(source.as_ref().map_or("<stdin>", Source::name), &Reading::default());
    let mut dialogue = Dialogue { limits, settings: Settings::default(), last: Last::Nothing, status: Status::Done };
    let (mut pending, mut more) = (Vec::new(), source.is_none());
    source.iter().for_each(|source| script.feed(source.text()));
    loop {
        if !more {
            script.finish();
        }
        if dialogue.answer_all(&mut script)? == Flow::Exit || !more {
            return Ok(dialogue.status);
        }
        more =
            receive(&mut pending, &mut script).map_err(|cause| Failure::Usage(format!("standard input: {cause}")))?;
    }
}

/// UTF-16 is a piped file and not a dialogue, so it can be read whole. Nothing is consumed here.
fn input_is_utf16() -> bool {
    matches!(io::stdin().lock().fill_buf(), Ok([0xFF | 0xFE | 0, ..] | [_, 0, ..]))
}

/// Feeds `script` what has arrived, without waiting for the end of a line. Returns whether more may come.
fn receive(pending: &mut Vec<u8>, script: &mut Script) -> io::Result<bool> {
    let mut input = io::stdin().lock();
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

struct Dialogue {
    limits: Limits,
    settings: Settings,
    last: Last,
    status: Status,
}

impl Dialogue {
    /// Answers the commands that have arrived in full.
    fn answer_all(&mut self, script: &mut Script) -> Result<Flow, Failure> {
        while let Some(command) = script.next_command() {
            script.take_warnings().iter().for_each(warn);
            let exits = matches!(command, Ok(Command::Exit));
            let response = match command {
                Ok(command) => self.respond(command)?,
                Err(malformed) => {
                    self.status = Status::BadInput;
                    Some(error(&malformed.summary()))
                }
            };
            response.map_or(Ok(()), |response| print(&(response + "\n")))?;
            if exits {
                return Ok(Flow::Exit);
            }
        }
        Ok(Flow::Continue)
    }

    fn respond(&mut self, command: Command) -> Result<Option<String>, Failure> {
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
            (Command::Interpolate(dialect, problem), _) => match self.decide(Question::Separate, problem)? {
                Ok(solution) => responses::interpolants(&solution, &dialect),
                Err(reason) => error(&format!("unknown: {reason}")),
            },
        }))
    }

    fn check_sat(&mut self, problem: Problem) -> Result<&'static str, Failure> {
        let response;
        (response, self.last) = match self.decide(Question::Empty, problem)?.map(|found| Model::of(&found.answer)) {
            Ok(Some(model)) => ("sat", Last::Model(model)),
            Ok(None) => ("unsat", Last::Nothing),
            Err(reason) => ("unknown", Last::Unknown(reason)),
        };
        Ok(response)
    }

    /// The solution, or why there is none.
    fn decide(&self, question: Question, problem: Problem) -> Result<Result<Solution, String>, Failure> {
        let mut options = Options::default();
        options.explicit = question == Question::Separate;
        options.timeout = self.limits.time.into_iter().chain(self.settings.timeout()).min();
        // The dialogue outlives a time-out, so that limit is left to the library.
        let _watchdog = Watchdog::start(Limits { time: None, ..self.limits }, &options.monitor, |_| {
            let _ = print("unknown\n");
        });
        match solve(question, problem, &options) {
            Ok(solution) => Ok(Ok(solution)),
            Err(Error::Unknown(limit)) => Ok(Err(limit.to_string())),
            Err(other) => Err(Failure::Internal(other.to_string())),
        }
    }
}
