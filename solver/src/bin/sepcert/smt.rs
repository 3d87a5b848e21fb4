//! The `smt` command: a dialogue on a file or on standard input.

use std::io::{self, BufRead};
use std::path::Path;

use sepcert::Source;
use sepcert::dialogue::{Dialogue, DialogueError, Event};

use crate::archive::Archive;
use crate::destination::print;
use crate::failure::{Failure, Status, complain, warn};
use crate::watchdog::{Limits, Watchdog};

pub fn run(
    file: Option<&Path>,
    archive: Option<&Path>,
    relational: bool,
    stats: bool,
    limits: Limits,
) -> Result<Status, Failure> {
    let file = file.unwrap_or(Path::new("-"));
    let source = (file != Path::new("-") || input_is_utf16()).then(|| Source::open(file)).transpose()?;
    let mut dialogue = Dialogue::new(source.as_ref().map_or("<stdin>", Source::name));
    let mut archive = archive.map(Archive::open).transpose()?;
    dialogue.results = archive.is_some();
    dialogue.relational = relational;
    dialogue.output_files = true;
    // The dialogue outlives a time-out, so that limit is left to the library.
    dialogue.timeout = limits.time;
    let watchdog = Watchdog::start(Limits { time: None, ..limits }, &dialogue.monitor, |_| {
        let _ = print("unknown\n");
    });
    watchdog.rest();
    let mut status = Status::Done;
    let observe = |event| match event {
        Event::Warning(warning) => warn(&warning),
        Event::Refused => status = Status::BadInput,
        Event::SearchBegan => watchdog.resume(),
        Event::SearchEnded => watchdog.rest(),
        Event::Proved { command, result, .. } => {
            watchdog.rest();
            if let Some(Err(failure)) = archive.as_mut().map(|archive| archive.store(command, &result)) {
                // The response must not be given without its result.
                failure.report().exit();
            }
        }
        _ => {}
    };
    let outcome = match &source {
        Some(source) => dialogue.run(source.written().as_bytes(), io::stdout(), observe),
        None => dialogue.run(io::stdin().lock(), io::stdout(), observe),
    };
    if stats {
        complain(&dialogue.monitor.statistics().to_string());
    }
    match outcome {
        Ok(()) => Ok(status),
        Err(DialogueError::Read(cause)) => Err(Failure::Usage(format!("standard input: {cause}"))),
        Err(DialogueError::Write(cause)) => Err(Failure::Write("standard output".into(), cause)),
        Err(other) => Err(Failure::Internal(other.to_string())),
    }
}

/// UTF-16 is a piped file and not a dialogue, so it can be read whole. Nothing is consumed here.
fn input_is_utf16() -> bool {
    matches!(io::stdin().lock().fill_buf(), Ok([0xFF | 0xFE | 0, ..] | [_, 0, ..]))
}
