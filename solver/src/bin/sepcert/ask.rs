//! The four questions: from files to a report and a result.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use sepcert::report::{self, Format};
use sepcert::{Error, Options, Problem, Question, Reading, Source, read_problem, solve};

use crate::arguments::{Domain, QuestionOptions};
use crate::destination::{Destination, print};
use crate::failure::{Failure, Status, complain, warn};
use crate::watchdog::Watchdog;

/// At the deadline the library drops the explicit separator and returns the verdict that it has.
/// This is the time in which it may do so.
const GRACE: Duration = Duration::from_millis(700);

pub fn run(question: Question, files: &[PathBuf], given: &QuestionOptions) -> Result<Status, Failure> {
    let began = Instant::now();
    let format = if given.json { Format::Json } else { Format::Text };
    let mut options = Options::default();
    options.explicit = given.explicit;
    let mut limits = given.limits();
    if given.explicit {
        limits.time = limits.time.map(|time| time.saturating_add(GRACE));
    }
    let watchdog = Watchdog::start(limits, &options.monitor, move |reason| {
        let _ = print(&report::unknown(reason, format));
    });

    let destination = given.output.as_ref().map(|path| Destination::open(path, files)).transpose()?;
    let problem = read(question, files, given)?;
    options.timeout = given.timeout.map(|time| time.saturating_sub(began.elapsed()));
    // Freeing a large proof takes time, and the process is about to end.
    let solution = ManuallyDrop::new(match solve(question, problem, &options) {
        Ok(solution) => solution,
        Err(Error::Unknown(limit)) => {
            drop(watchdog);
            let _ = print(&report::unknown(&limit.to_string(), format));
            return Ok(Status::Unknown);
        }
        Err(Error::Problem(flaw)) => return Err(Failure::Usage(format!("{}: {flaw}", files[0].display()))),
        Err(other) => return Err(Failure::Internal(other.to_string())),
    });
    let report = report::solution(&solution, format)?;
    let result = destination.map(|destination| (destination, solution.answer.to_ron()));

    drop(watchdog);
    if let Some((destination, text)) = result {
        let takes_output = destination.is_standard_output();
        destination.write(&text)?;
        if takes_output {
            complain(&report);
            return Ok(Status::Done);
        }
    }
    print(&report).map(|()| Status::Done)
}

fn read(question: Question, files: &[PathBuf], given: &QuestionOptions) -> Result<Problem, Failure> {
    let sources = files.iter().map(|file| Source::open(file)).collect::<Result<Vec<_>, _>>()?;
    let mut reading = Reading::default();
    reading.over_nat = given.over == Domain::Nat;
    reading.only = given.only.clone();
    let (problem, warnings) = read_problem(question, &sources, &reading)?;
    warnings.iter().for_each(warn);
    Ok(problem)
}
