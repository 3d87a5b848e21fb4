//! The `suite` command: brings the results of a suite up to date, or adds entries to it.
//!
//! Each entry is first judged as `sepcert-check --suite` would judge it. If its result is missing or stale, a process
//! of its own solves it and writes the file. So a limit ends only that entry, and a finished result is never lost.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::{Output, Stdio};

use sepcert::{Answer, Source};
use sepcert_check::batch::{self, Finding, Task, Worker};
use sepcert_check::supervisor::cause_of_death;
use sepcert_formats::source::terminal::page;
use sepcert_formats::suite::{self, Entry, Over, variant};

use crate::arguments::{Domain, QuestionOptions, Suite};
use crate::ask;
use crate::destination::{Destination, print};
use crate::failure::{Failure, Status, complain};

/// The role of a process that solves one entry.
const SOLVING: &str = "solve";

/// What became of an entry, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    UpToDate,
    Solved,
    Unknown,
    Unexpected,
    Refused,
    Failed,
}

impl Fate {
    fn name(self) -> &'static str {
        match self {
            Fate::UpToDate => "up to date",
            Fate::Solved => "solved",
            Fate::Unknown => "unknown",
            Fate::Unexpected => "unexpected",
            Fate::Refused => "refused",
            Fate::Failed => "failed",
        }
    }

    fn status(self) -> Status {
        match self {
            Fate::UpToDate | Fate::Solved => Status::Done,
            Fate::Unknown => Status::Unknown,
            Fate::Unexpected => Status::Rejected,
            Fate::Refused => Status::BadInput,
            Fate::Failed => Status::Internal,
        }
    }

    fn because(self, detail: impl ToString) -> Outcome {
        Outcome { fate: self, detail: detail.to_string(), remarks: String::new() }
    }
}

struct Outcome {
    fate: Fate,
    /// The verdict, or what went wrong.
    detail: String,
    /// Warnings and errors, for standard error.
    remarks: String,
}

pub fn run(request: &Suite) -> Result<Status, Failure> {
    if let Some(addition) = &request.add {
        return add(request, addition).map(|()| Status::Done);
    }
    let tasks = Vec::from_iter(request.spread.share(suite::read(&request.file)?).into_iter().map(Task::from));
    let mut fates = Vec::new();
    let report = |task: &Task, Outcome { fate, detail, remarks }| {
        complain(&remarks);
        // The work goes on even if nobody reads of it. The summary will tell of an output that cannot be written.
        let _ = print(&page([format!("{}: {detail} [{}]", fate.name(), task.result().display())]));
        fates.push(fate);
    };
    request.spread.in_order(&tasks, |worker, task| update(worker, task, request), report);
    fates.sort_unstable();
    let status = fates.last().map_or(Status::Done, |worst| worst.status());
    match print(&summary(&fates)) {
        Err(failure) if matches!(status, Status::Done) => Err(failure),
        _ => Ok(status),
    }
}

fn summary(sorted: &[Fate]) -> String {
    let counts = sorted.chunk_by(Fate::eq).map(|same| format!("{} {}", same.len(), same[0].name()));
    let colon = if sorted.is_empty() { "" } else { ": " };
    format!("{}{colon}{}\n", entries(sorted.len()), Vec::from_iter(counts).join(", "))
}

fn entries(count: usize) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}

fn update(worker: &mut Worker, task: &Task, request: &Suite) -> Outcome {
    if !task.result().exists() {
        return solve(task, request);
    }
    let judgement = worker.judge(task);
    let outcome = match judgement.finding {
        Finding::Accepted { verdict, .. } => Fate::UpToDate.because(verdict),
        Finding::Unexpected { verdict, expected } => unexpected(&verdict.to_string(), &expected.to_string()),
        Finding::Rejected(_) if Source::open_problem(task.result()).is_ok_and(|file| Answer::is_input(&file)) => {
            Fate::Refused.because("the file is a problem or a suite, and is not replaced by a result")
        }
        Finding::Rejected(_) => return solve(task, request),
    };
    Outcome { remarks: judgement.warnings.iter().map(|warning| format!("warning: {warning}\n")).collect(), ..outcome }
}

fn unexpected(verdict: &str, expected: &str) -> Outcome {
    Fate::Unexpected.because(format!("the verdict is `{verdict}`, and `{expected}` is expected"))
}

fn solve(task: &Task, request: &Suite) -> Outcome {
    if let Some(Err(cause)) = task.result().parent().map(fs::create_dir_all) {
        return Fate::Refused.because(format!("cannot make the folder: {cause}"));
    }
    let child = batch::spawn(SOLVING, &(task, request.timeout, request.memory), Stdio::piped());
    match child.and_then(|child| child.wait_with_output()) {
        Ok(output) => Outcome { remarks: String::from_utf8_lossy(&output.stderr).into(), ..solved(task, &output) },
        Err(cause) => Fate::Failed.because(format!("the solver could not be started: {cause}")),
    }
}

/// What the process that solved `task` has said, as it would with `--json`.
fn solved(task: &Task, output: &Output) -> Outcome {
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let errors = String::from_utf8_lossy(&output.stderr);
    let error = |label| errors.lines().find_map(|line| line.strip_prefix(label));
    let expected = task.expect.map(|verdict| verdict.to_string());
    match (report["verdict"].as_str(), report["reason"].as_str()) {
        (Some("unknown"), reason) => Fate::Unknown.because(reason.unwrap_or_default()),
        (Some(verdict), reason) => match (expected.filter(|expected| expected != verdict), reason) {
            (Some(expected), _) => unexpected(verdict, &expected),
            (None, Some(reason)) => Fate::Unknown.because(format!("{verdict}, but no explicit separator: {reason}")),
            (None, None) => Fate::Solved.because(verdict),
        },
        (None, _) => match (error("error: "), error("internal error: ")) {
            (Some(cause), _) => Fate::Refused.because(cause),
            (None, Some(cause)) => Fate::Failed.because(cause),
            // The system has ended it, as a rule for want of memory.
            (None, None) => Fate::Unknown.because(cause_of_death(output.status)),
        },
    }
}

/// If this process was started to solve an entry, does that.
pub fn solve_if_worker() -> Option<Result<Status, Failure>> {
    batch::role(SOLVING).then(|| {
        let request = batch::received().map_err(|error| Failure::Internal(error.to_string()));
        let (task, timeout, memory): (Task, _, _) = request?;
        let reading = task.options.clone().unwrap_or_default();
        let options = QuestionOptions {
            output: Some(task.result().to_owned()),
            timeout,
            memory,
            explicit: task.explicit,
            relational: task.relational,
            monadic: task.monadic,
            only: reading.only,
            over: if reading.over_nat { Domain::Nat } else { Domain::Int },
            json: true,
            // The entries already share the cores.
            jobs: Some(NonZeroUsize::MIN),
            ..QuestionOptions::default()
        };
        let question = task.question.ok_or_else(|| Failure::Internal("an entry has no question".to_owned()))?;
        ask::run(question, &Vec::from_iter(task.sources.iter().map(PathBuf::from)), &options)
    })
}

/// `addition` is a question and its sources.
fn add(request: &Suite, addition: &[PathBuf]) -> Result<(), Failure> {
    let (question, sources) = addition.split_first().expect("the option takes two or more values");
    let model = Entry {
        question: variant(&question.to_string_lossy()).map_err(|cause| Failure::Usage(format!("--add: {cause}")))?,
        sources: Vec::new(),
        result: PathBuf::new(),
        expect: request.expect,
        explicit: request.explicit,
        relational: request.relational,
        monadic: request.monadic,
        only: request.only.clone(),
        over: if request.over == Some(Domain::Nat) { Over::Nat } else { Over::Int },
    };
    let (text, added) = suite::add(&request.file, &model, sources)?;
    let folder = request.file.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|cause| Failure::Write(folder.to_owned(), cause))?;
    let destination = Destination::open(&request.file, &[])?;
    let takes_output = destination.is_standard_output();
    destination.write(&text)?;
    if takes_output { Ok(()) } else { print(&format!("added {}\n", entries(added))) }
}
