//! A thread that enforces the limits in every phase, and shows progress on a terminal.
//!
//! The library consults its deadline only while it searches. Reading, checking and writing a
//! result are bounded from here, by ending the process.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use sepcert::{Limit, Monitor};

use crate::failure::Status;
use crate::interruption::Uninterrupted;

/// How often memory is measured: at a gigabyte a second, it overshoots by a few megabytes.
const MEMORY_INTERVAL: Duration = Duration::from_millis(4);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Shorter runs show no progress.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

/// When the process gives up.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub time: Option<Duration>,
    pub megabytes: Option<u64>,
}

/// Watches the process until it is dropped. Once the drop returns, the thread writes nothing more.
pub struct Watchdog(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    dismissed: bool,
    /// When the work that is being watched began. There is none while a dialogue waits for a command.
    began: Option<Instant>,
    /// The length of the progress line on the screen.
    drawn: usize,
}

impl Watchdog {
    /// At a limit, passes the reason to `give_up` and exits. Starts no thread that has nothing to do.
    pub fn start(limits: Limits, monitor: &Monitor, give_up: impl FnOnce(&str) + Send + 'static) -> Watchdog {
        let state = Arc::new(Mutex::new(State { began: Some(Instant::now()), ..State::default() }));
        let terminal = io::stderr().is_terminal();
        if terminal || limits.time.is_some() || limits.megabytes.is_some() {
            let watch = Watch { began: Instant::now(), limits, progress: terminal.then(|| monitor.clone()) };
            let state = Arc::clone(&state);
            // A signal must go to the main thread, which knows when a draft is at stake.
            let _inherited = Uninterrupted::begin();
            thread::spawn(move || watch.run(&state, give_up));
        }
        Watchdog(state)
    }

    /// Enforces and shows nothing until [`Watchdog::resume`].
    pub fn rest(&self) {
        let mut state = lock(&self.0);
        state.began = None;
        state.draw("");
    }

    pub fn resume(&self) {
        lock(&self.0).began = Some(Instant::now());
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let mut state = lock(&self.0);
        state.dismissed = true;
        state.draw("");
    }
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    /// Replaces the progress line. The cursor stays visible, so an interrupt leaves nothing to undo.
    fn draw(&mut self, line: &str) {
        if self.drawn > 0 || !line.is_empty() {
            let _ = io::stderr().write_all(format!("\r{:1$}\r{line}", "", self.drawn).as_bytes());
            self.drawn = line.len();
        }
    }
}

struct Watch {
    began: Instant,
    limits: Limits,
    progress: Option<Monitor>,
}

impl Watch {
    fn run(self, state: &Mutex<State>, give_up: impl FnOnce(&str)) {
        loop {
            thread::sleep(self.pause());
            let mut state = lock(state);
            if state.dismissed {
                return;
            }
            let Some(began) = state.began else { continue };
            if let Some(reason) = self.exceeded() {
                state.draw("");
                give_up(&reason);
                Status::Unknown.exit();
            }
            let elapsed = began.elapsed();
            if let Some(monitor) = self.progress.as_ref().filter(|_| elapsed >= PROGRESS_DELAY) {
                let (seconds, rounds, conflicts) = (elapsed.as_secs(), monitor.rounds(), monitor.conflicts());
                state.draw(&format!("working: {seconds} s, {rounds} refinements, {conflicts} conflicts"));
            }
        }
    }

    fn pause(&self) -> Duration {
        let interval = if self.limits.megabytes.is_some() { MEMORY_INTERVAL } else { PROGRESS_INTERVAL };
        self.limits.time.map_or(interval, |time| time.saturating_sub(self.began.elapsed()).min(interval))
    }

    fn exceeded(&self) -> Option<String> {
        if self.limits.time.is_some_and(|time| self.began.elapsed() >= time) {
            return Some(Limit::Time.to_string());
        }
        let megabytes = self.limits.megabytes?;
        let resident = memory_stats::memory_stats()?.physical_mem as u64;
        (resident >> 20 >= megabytes).then(|| format!("the memory limit of {megabytes} MB was reached"))
    }
}
