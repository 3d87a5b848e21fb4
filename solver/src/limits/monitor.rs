//! How far a run has come, and where its time has gone.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A handle with which another thread follows a run, or cancels it. Its clones share one state, and
/// its figures add up over all the runs that it is given to.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    /// One for each [`Count`].
    counts: [AtomicU64; 4],
    clock: Mutex<Clock>,
}

pub(crate) enum Count {
    Rounds,
    Conflicts,
    Pivots,
    ProofSteps,
}

/// A part of the work. [`solve`](crate::solve) times the three in the middle, and leaves the others to its caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Reading the problem.
    Reading,
    /// Eliminating quantifiers, and finding the verdict with its certificate.
    Solving,
    /// Running the certifier.
    Checking,
    /// Building the explicit separator, and checking it.
    Explicit,
    /// Making the report, and writing the result.
    Writing,
}

const PHASES: [Phase; 5] = [Phase::Reading, Phase::Solving, Phase::Checking, Phase::Explicit, Phase::Writing];

#[derive(Debug, Default)]
struct Clock {
    running: Option<(Phase, Instant)>,
    spent: [Duration; PHASES.len()],
}

impl Clock {
    /// Books the time so far, goes on with the phase `next`, and returns the phase before it.
    fn switch(&mut self, next: Option<Phase>) -> Option<Phase> {
        let (phase, since) = std::mem::replace(&mut self.running, next.map(|phase| (phase, Instant::now())))?;
        self.spent[phase as usize] += since.elapsed();
        Some(phase)
    }
}

impl Monitor {
    /// Makes the run end soon with [`Limit::Cancelled`](crate::Limit::Cancelled).
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// How often a separator has been refined so far.
    pub fn rounds(&self) -> u64 {
        self.counted(Count::Rounds)
    }

    /// How many dead ends the search has met so far.
    pub fn conflicts(&self) -> u64 {
        self.counted(Count::Conflicts)
    }

    /// How many pivots the simplex method has made so far.
    pub fn pivots(&self) -> u64 {
        self.counted(Count::Pivots)
    }

    /// Does `work`, and books its time under `phase`.
    pub fn timed<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let outer = self.clock().switch(Some(phase));
        let outcome = work();
        self.clock().switch(outer);
        outcome
    }

    /// All figures so far.
    pub fn statistics(&self) -> Statistics {
        let mut clock = self.clock();
        let running = clock.switch(None);
        clock.switch(running);
        Statistics {
            time: PHASES.into_iter().zip(clock.spent).collect(),
            rounds: self.rounds(),
            conflicts: self.conflicts(),
            pivots: self.pivots(),
            proof_steps: self.counted(Count::ProofSteps),
            peak_memory: peak_memory(),
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    pub(crate) fn count(&self, what: Count, amount: u64) {
        self.0.counts[what as usize].fetch_add(amount, Relaxed);
    }

    fn counted(&self, what: Count) -> u64 {
        self.0.counts[what as usize].load(Relaxed)
    }

    fn clock(&self) -> MutexGuard<'_, Clock> {
        self.0.clock.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a run has cost. It prints as the table of `--stats`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statistics {
    /// The wall time of each phase, in their order.
    pub time: Vec<(Phase, Duration)>,
    /// See [`Monitor::rounds`].
    pub rounds: u64,
    /// See [`Monitor::conflicts`].
    pub conflicts: u64,
    /// See [`Monitor::pivots`].
    pub pivots: u64,
    /// The steps of all proofs in the answer.
    pub proof_steps: u64,
    /// The most bytes that the whole process has had resident. Only Linux tells.
    pub peak_memory: Option<u64>,
}

impl Statistics {
    /// The JSON object that `--stats --json` prints under the key `stats`.
    pub fn json(&self) -> String {
        let Statistics { time, rounds, conflicts, pivots, proof_steps, peak_memory } = self;
        let seconds = time.iter().map(|(phase, time)| (phase.to_string(), time.as_micros() as f64 / 1e6));
        let object = serde_json::json!({
            "seconds": serde_json::Value::from_iter(seconds),
            "rounds": rounds,
            "conflicts": conflicts,
            "pivots": pivots,
            "proof_steps": proof_steps,
            "peak_memory_bytes": peak_memory,
        });
        object.to_string()
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (phase, time) in &self.time {
            writeln!(f, "{:13}{:.3} s", format!("{phase}:"), time.as_secs_f64())?;
        }
        writeln!(f, "rounds:      {}\nconflicts:   {}", self.rounds, self.conflicts)?;
        writeln!(f, "pivots:      {}\nproof steps: {}", self.pivots, self.proof_steps)?;
        self.peak_memory.map_or(Ok(()), |bytes| writeln!(f, "peak memory: {} MB", bytes.div_ceil(1 << 20)))
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kibibytes.trim().parse::<u64>().ok()? << 10)
}
