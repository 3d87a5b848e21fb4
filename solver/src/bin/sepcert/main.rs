//! The `sepcert` command: arguments, files, limits and the exit status. The library does all the rest.
//!
//! `arguments` defines the command line. `ask` answers a question about files, `suite` about many, `smt` holds
//! a dialogue and fills its `archive`, and `stored` explains or exports a result. They write through `destination`,
//! safe from `interruption`, are kept within their limits by `watchdog`, and end in one of the ways that `failure` lists.

mod archive;
mod arguments;
mod ask;
mod destination;
mod failure;
mod interruption;
mod smt;
mod stored;
mod suite;
mod watchdog;

use clap::CommandFactory;
use sepcert::Question;
use sepcert_check::batch::serve_if_worker;
use sepcert_check::supervisor::supervise;

use crate::arguments::{Arguments, Command, OneFile};
use crate::failure::{Failure, Status};
use crate::watchdog::Limits;

fn main() {
    std::panic::set_hook(Box::new(|panic| Failure::Internal(panic.to_string()).report().exit()));
    serve_if_worker();
    if let Some(outcome) = suite::solve_if_worker() {
        outcome.unwrap_or_else(|failure| failure.report()).exit();
    }
    let command = Arguments::of_process().command;
    supervise(|reason| ask::Style::new(command.wants_json(), None).give_up(reason) as i32);
    run(command).unwrap_or_else(|failure| failure.report()).exit()
}

fn run(command: Command) -> Result<Status, Failure> {
    let ask_about = |question, OneFile { file, options }| ask::run(question, &[file], &options);
    match command {
        Command::Separate { file, right, options } => {
            ask::run(Question::Separate, &Vec::from_iter([file].into_iter().chain(right)), &options)
        }
        Command::Decompose(input) => ask_about(Question::Decompose, input),
        Command::Regular(input) => ask_about(Question::Regular, input),
        Command::Empty(input) => ask_about(Question::Empty, input),
        Command::Eliminate(input) => ask_about(Question::Eliminate, input),
        Command::Invariant(input) => ask_about(Question::Invariant, input),
        Command::Smt { file, relational, timeout, memory, archive, stats } => smt::run(
            file.as_deref(),
            archive.as_deref(),
            relational,
            stats,
            Limits { time: timeout, megabytes: memory },
        ),
        Command::Suite(request) => suite::run(&request),
        Command::Explain(request) => stored::explain(request).map(|()| Status::Done),
        Command::Export { result, form } => stored::export(&result, form).map(|()| Status::Done),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sepcert", &mut script);
            destination::print(&String::from_utf8_lossy(&script)).map(|()| Status::Done)
        }
    }
}
