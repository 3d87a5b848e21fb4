//! The `sepcert-check` command.
//!
//! `arguments` defines the command line, and `plan` turns it into tasks. The library judges those,
//! and `report` tells the outcome as lines, as JSON, or through `junit`.

mod arguments;
mod junit;
mod plan;
mod report;

use std::process::ExitCode;

use clap::Parser;
use sepcert_check::batch::{Judgement, Worker, serve_if_worker};
use sepcert_check::supervisor::supervise;

use crate::arguments::Arguments;
use crate::plan::Plan;
use crate::report::{Report, Status, unusable};

fn main() -> ExitCode {
    serve_if_worker();
    ExitCode::from(run(&Arguments::parse()).unwrap_or_else(|message| unusable(&message)) as u8)
}

fn run(arguments: &Arguments) -> Result<Status, String> {
    let plan = Plan::new(arguments)?;
    if arguments.suite.is_some() {
        return in_workers(&plan, arguments);
    }
    // A worker cannot read this process's standard input, and a pipe can be read only once.
    if plan.tasks.len() > 1 && plan.inputs().all(|input| input.is_file()) {
        arguments.task().open_sources().map_err(|error| error.summary())?;
        return in_workers(&plan, arguments);
    }
    supervise(|reason| give_up(reason, &plan, arguments).unwrap_or_else(|message| unusable(&message)) as i32);
    let sources = arguments.task().open_sources().map_err(|error| error.summary())?;
    let mut report = Report::open(&plan, arguments)?;
    for task in &plan.tasks {
        report.add(task.result(), task.judge(&sources));
    }
    report.finish()
}

fn in_workers(plan: &Plan, arguments: &Arguments) -> Result<Status, String> {
    let mut report = Report::open(plan, arguments)?;
    arguments.spread.in_order(&plan.tasks, Worker::judge, |task, judgement| report.add(task.result(), judgement));
    report.finish()
}

/// The report of a process that has run out of memory, at a result that is known only if it is the only one.
fn give_up(reason: &str, plan: &Plan, arguments: &Arguments) -> Result<Status, String> {
    let result = if let [only] = &plan.tasks[..] { only.result() } else { "?".as_ref() };
    let mut report = Report::open(plan, arguments)?;
    report.add(result, Judgement::rejected(format!("{reason}, so this result and any after it are not checked")));
    report.finish()
}
