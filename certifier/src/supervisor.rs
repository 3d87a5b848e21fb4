//! Gives both commands a last word when the system refuses them memory.
//!
//! Under a limit such as `ulimit -v`, an allocation that fails aborts the process, and safe Rust cannot
//! catch that. So under such a limit, and only then, a command runs itself again as a child process and
//! waits for it. The parent can report an abort, and passes on any other status as it is.

/// Returns at once if this process is to do the work. Otherwise the work is done by a child, and this
/// process exits with its status, or with that of `out_of_memory`, which is told the reason.
#[cfg(target_os = "linux")]
pub fn supervise(out_of_memory: impl FnOnce(&str) -> i32) {
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{self, Command};

    use rustix::process::{Resource, Signal, getrlimit, set_parent_process_death_signal};

    /// The environment variable that marks the child.
    const CHILD: &str = "SEPCERT_SUPERVISED";

    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    let Some(limit) = limits.into_iter().flatten().min() else { return };
    if std::env::var_os(CHILD).is_some() {
        // Whoever kills the parent means to stop the work.
        let _ = set_parent_process_death_signal(Some(Signal::KILL));
        return;
    }
    let mut arguments = std::env::args_os();
    let (Ok(program), Some(name)) = (std::env::current_exe(), arguments.next()) else { return };
    let Ok(status) = Command::new(program).arg0(name).args(arguments).env(CHILD, "1").status() else { return };
    process::exit(match (status.code(), status.signal()) {
        (Some(code), _) => code,
        (_, Some(signal)) if signal != Signal::ABORT.as_raw() => 128 + signal,
        _ => out_of_memory(&format!("the system's memory limit of {} MB was reached", limit >> 20)),
    })
}

/// Other systems do not enforce such limits, so this process does the work.
#[cfg(not(target_os = "linux"))]
pub fn supervise(_: impl FnOnce(&str) -> i32) {}
