//! The questions: from files to a report and a result.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use sepcert::report::{self, Format};
use sepcert::{Error, Monitor, Options, Phase, Problem, Question, Reading, Solution, Source, read_problem, solve};

use crate::arguments::{Domain, QuestionOptions};
use crate::destination::{Destination, print};
use crate::failure::{Failure, Status, complain, warn};
use crate::watchdog::Watchdog;

/// At the deadline the library drops the explicit separator and returns the verdict that it has.
/// This is the time in which it may do so.
const GRACE: Duration = Duration::from_millis(700);

/// The form in which an answer is printed.
#[derive(Clone)]
pub struct Style {
    format: Format,
    /// Where the statistics come from, if they were asked for.
    stats: Option<Monitor>,
}

impl Style {
    pub fn new(json: bool, stats: Option<Monitor>) -> Style {
        Style { format: if json { Format::Json } else { Format::Text }, stats }
    }

    /// Prints `unknown` and the reason. If that fails, the status still tells.
    pub fn give_up(&self, reason: &str) -> Status {
        let _ = self.deliver(&report::unknown(reason, self.format), print);
        Status::Unknown
    }

    /// Gives `report` to `output`. The statistics become its last key, or follow on standard error.
    fn deliver(&self, report: &str, output: fn(&str) -> Result<(), Failure>) -> Result<(), Failure> {
        let Some(statistics) = self.stats.as_ref().map(Monitor::statistics) else { return output(report) };
        match report.strip_suffix("}\n").filter(|_| self.format == Format::Json) {
            Some(keys) => output(&format!("{keys},\"stats\":{}}}\n", statistics.json())),
            None => output(report).map(|()| complain(&statistics.to_string())),
        }
    }
}

pub fn run(question: Question, files: &[PathBuf], given: &QuestionOptions) -> Result<Status, Failure> {
    let (began, monitor) = (Instant::now(), Monitor::default());
    let style = Style::new(given.json, given.stats.then(|| monitor.clone()));
    let mut limits = given.limits();
    if given.explicit {
        limits.time = limits.time.map(|time| time.saturating_add(GRACE));
    }
    let watchdog = Watchdog::start(limits, &monitor, {
        let style = style.clone();
        move |reason| _ = style.give_up(reason)
    });

    let destination = given.output.as_ref().map(|path| Destination::open(path, files)).transpose()?;
    let problem = monitor.timed(Phase::Reading, || read(question, files, given))?;
    let mut options = Options::default();
    options.explicit = given.explicit;
    options.monadic = given.monadic;
    options.jobs = given.jobs.or_else(|| std::thread::available_parallelism().ok());
    options.relational = given.relational;
    options.timeout = given.timeout.map(|time| time.saturating_sub(began.elapsed()));
    options.monitor = monitor.clone();
    // Freeing a large proof takes time, and the process is about to end.
    let solved = solve(question, problem, &options).map(ManuallyDrop::new);
    let texts =
        solved.and_then(|solution| monitor.timed(Phase::Writing, || texts(&solution, &style, destination.is_some())));

    drop(watchdog);
    let (report, result) = match texts {
        Ok(texts) => texts,
        Err(Error::Unknown(limit)) => return Ok(style.give_up(&limit.to_string())),
        Err(Error::Problem(flaw)) => return Err(Failure::Usage(format!("{}: {flaw}", files[0].display()))),
        Err(other) => return Err(Failure::Internal(other.to_string())),
    };
    let takes_output = destination.as_ref().is_some_and(Destination::is_standard_output);
    if let Some((destination, result)) = destination.zip(result) {
        monitor.timed(Phase::Writing, || destination.write(&result))?;
    }
    let aside = |report: &str| {
        complain(report);
        Ok(())
    };
    style.deliver(&report, if takes_output { aside } else { print }).map(|()| Status::Done)
}

fn read(question: Question, files: &[PathBuf], given: &QuestionOptions) -> Result<Problem, Failure> {
    let source = |(number, argument): (usize, &PathBuf)| match (given.regex, argument.to_str()) {
        (false, _) => Ok(Source::open_problem(argument)?),
        (true, Some(pattern)) => Ok(Source::pattern(&format!("<pattern {number}>"), pattern)),
        (true, None) => Err(Failure::Usage(format!("pattern {number} is not UTF-8"))),
    };
    let sources = (1..).zip(files).map(source).collect::<Result<Vec<_>, _>>()?;
    let mut reading = Reading::default();
    reading.over_nat = given.over == Domain::Nat;
    reading.only = given.only.clone();
    let (problem, warnings) = read_problem(question, &sources, &reading)?;
    warnings.iter().for_each(warn);
    Ok(problem)
}

/// The report and, if it is to be `stored`, the text of the result.
fn texts(solution: &Solution, style: &Style, stored: bool) -> Result<(String, Option<String>), Error> {
    let report = solution.report(style.format).map_err(|fault| Error::Internal(fault.to_string()))?;
    Ok((report, stored.then(|| solution.result_file()).transpose()?))
}
