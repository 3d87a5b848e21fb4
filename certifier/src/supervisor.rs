//! Gives both commands a last word when the system refuses them memory.
//!
//! Under a limit such as `ulimit -v`, an allocation that fails aborts the process, and safe Rust cannot
//! catch that. So under such a limit, and only then, a command runs itself again as a child process and
//! waits for it. The parent can report an abort, and passes on any other status as it is.

use std::process::ExitStatus;

#[cfg(target_os = "linux")]
use {
    rustix::process::{Resource, Signal, getrlimit, set_parent_process_death_signal},
    std::os::unix::process::{CommandExt, ExitStatusExt},
    std::process::{self, Command},
};

/// Returns at once if this process is to do the work. Otherwise the work is done by a child, and this
/// process exits with its status, or with that of `out_of_memory`, which is told the reason.
#[cfg(target_os = "linux")]
pub fn supervise(out_of_memory: impl FnOnce(&str) -> i32) {
    /// The environment variable that marks the child.
    const CHILD: &str = "SEPCERT_SUPERVISED";

    if memory_limit().is_none() {
        return;
    }
    if std::env::var_os(CHILD).is_some() {
        return end_with_parent();
    }
    let mut arguments = std::env::args_os();
    let (Ok(program), Some(name)) = (std::env::current_exe(), arguments.next()) else { return };
    let Ok(status) = Command::new(program).arg0(name).args(arguments).env(CHILD, "1").status() else { return };
    process::exit(match (status.code(), status.signal()) {
        (Some(code), _) => code,
        (_, Some(signal)) if signal != Signal::ABORT.as_raw() => 128 + signal,
        _ => out_of_memory(&cause_of_death(status)),
    })
}

/// Other systems do not enforce such limits, so this process does the work.
#[cfg(not(target_os = "linux"))]
pub fn supervise(_: impl FnOnce(&str) -> i32) {}

/// Whoever kills the parent means to stop the work. The signal is one that can wait until a file is whole.
pub(crate) fn end_with_parent() {
    #[cfg(target_os = "linux")]
    let _ = set_parent_process_death_signal(Some(Signal::TERM));
}

/// Why a child has ended without an answer.
pub fn cause_of_death(status: ExitStatus) -> String {
    #[cfg(target_os = "linux")]
    if let Some(limit) = memory_limit().filter(|_| status.signal() == Some(Signal::ABORT.as_raw())) {
        return format!("the system's memory limit of {} MB was reached", limit >> 20);
    }
    format!("the process ended with {status}")
}

#[cfg(target_os = "linux")]
fn memory_limit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}
