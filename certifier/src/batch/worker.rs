//! Child processes that judge tasks, one line of JSON for each.
//!
//! A worker is the running program again, with its role in an environment variable. It serves many tasks, since
//! most results take less time to check than a process takes to start.

use std::env;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{self, Child, Command, Stdio};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::task::{Judgement, Task};
use crate::supervisor::{cause_of_death, end_with_parent};

/// The environment variable with the role of a child.
const ROLE: &str = "SEPCERT_WORKER";
const CHECKING: &str = "check";

/// A process that judges tasks. It starts with the first, and again after one that has ended it.
#[derive(Default)]
pub struct Worker(Option<Child>);

impl Worker {
    pub fn judge(&mut self, task: &Task) -> Judgement {
        self.exchange(task).unwrap_or_else(|error| {
            let cause = self.stop().unwrap_or_else(|| format!("the checker could not be started: {error}"));
            Judgement::rejected(format!("{cause}, so the result is not checked"))
        })
    }

    fn exchange(&mut self, task: &Task) -> io::Result<Judgement> {
        let child = match &mut self.0 {
            Some(child) => {
                send(child.stdin.as_mut().expect("its input is a pipe"), task)?;
                child
            }
            idle => idle.insert(spawn(CHECKING, task, Stdio::null())?),
        };
        // Nothing follows the one line, so the buffer takes nothing from the next exchange.
        receive(BufReader::new(child.stdout.as_mut().expect("its output is a pipe")))
    }

    /// Ends the process, if there is one, and says how it ended.
    fn stop(&mut self) -> Option<String> {
        self.0.take()?.wait().ok().map(cause_of_death)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Starts this program in `role`, with pipes for its input and output, and sends it `request`.
pub fn spawn(role: &str, request: &impl Serialize, errors: Stdio) -> io::Result<Child> {
    let mut command = Command::new(env::current_exe()?);
    let mut child = command.env(ROLE, role).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors).spawn()?;
    // If the child has ended already, its status will tell why.
    let _ = send(child.stdin.as_mut().expect("its input is a pipe"), request);
    Ok(child)
}

/// Whether this process was started in `role`. If so, it now ends when its parent does.
pub fn role(role: &str) -> bool {
    let has_role = env::var_os(ROLE).is_some_and(|own| own == role);
    if has_role {
        end_with_parent();
    }
    has_role
}

/// The next request of the parent.
pub fn received<T: DeserializeOwned>() -> io::Result<T> {
    receive(io::stdin().lock())
}

/// Returns at once, unless this process is a worker. Then it judges tasks until there are no more, and exits.
pub fn serve_if_worker() {
    if !role(CHECKING) {
        return;
    }
    while let Ok(task) = received::<Task>() {
        let sources = task.open_sources();
        let judgement =
            sources.map_or_else(|error| Judgement::rejected(error.summary()), |sources| task.judge(&sources));
        if send(&mut io::stdout(), &judgement).is_err() {
            break;
        }
    }
    process::exit(0)
}

fn send(output: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    output.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}

fn receive<T: DeserializeOwned>(mut input: impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    input.read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}
