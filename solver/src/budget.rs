//! When to give up, and how far a run has come.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use sepcert_check::sides::Sides;

/// The most edges and exits of all trimmed products together that the solver takes on.
const MAX_ARCS: usize = 20_000;

/// Why a question was left undecided.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    #[error("the time limit was reached")]
    Time,
    #[error("the run was cancelled")]
    Cancelled,
    /// Something grew past a fixed size. The text names it and the limit.
    #[error("{0}")]
    Size(String),
    /// An environment variable with this name would make the SAT solver write files of its own.
    #[error("the environment variable {0} would disturb the SAT solver: unset it")]
    Environment(&'static str),
}

/// A handle with which another thread follows a run, or cancels it.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Counters>);

#[derive(Debug, Default)]
struct Counters {
    cancelled: AtomicBool,
    rounds: AtomicU64,
    conflicts: AtomicU64,
    pivots: AtomicU64,
}

impl Monitor {
    /// Makes the run end soon with [`Limit::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// How often a separator has been refined so far.
    pub fn rounds(&self) -> u64 {
        self.0.rounds.load(Relaxed)
    }

    /// How many dead ends the search has met so far.
    pub fn conflicts(&self) -> u64 {
        self.0.conflicts.load(Relaxed)
    }

    /// How many pivots the simplex method has made so far.
    pub fn pivots(&self) -> u64 {
        self.0.pivots.load(Relaxed)
    }
}

/// The limits of one run, as every long loop consults them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    /// The most ticks of work, and how many all searches under this budget have done.
    work: Option<(u64, Arc<AtomicU64>)>,
    monitor: Monitor,
}

impl Budget {
    pub fn new(timeout: Option<Duration>, monitor: Monitor) -> Budget {
        Budget { deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)), work: None, monitor }
    }

    /// This budget, but with at most `ticks` of work from now on.
    pub fn limited_to(&self, ticks: u64) -> Budget {
        Budget { work: Some((ticks, Arc::default())), ..self.clone() }
    }

    pub fn charge(&self, ticks: u64) {
        if let Some((_, done)) = &self.work {
            done.fetch_add(ticks, Relaxed);
        }
    }

    pub fn check(&self) -> Result<(), Limit> {
        if self.monitor.0.cancelled.load(Relaxed) {
            Err(Limit::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else if let Some((most, _)) = self.work.as_ref().filter(|(most, done)| done.load(Relaxed) > *most) {
            Err(Limit::Size(format!("it takes more than {most} steps of search")))
        } else {
            Ok(())
        }
    }

    pub fn count_round(&self) {
        self.monitor.0.rounds.fetch_add(1, Relaxed);
    }

    pub fn count_conflict(&self) {
        self.monitor.0.conflicts.fetch_add(1, Relaxed);
    }

    pub fn count_pivot(&self) {
        self.monitor.0.pivots.fetch_add(1, Relaxed);
    }
}

/// Refuses the sides of automata whose product is too large to take on.
pub(crate) fn check_size(sides: &Sides) -> Result<(), Limit> {
    if sides.graph.as_ref().is_some_and(|graph| graph.arcs().count() > MAX_ARCS) {
        return Err(Limit::Size(format!(
            "the number of edges in the trimmed products is past the limit of {MAX_ARCS}"
        )));
    }
    Ok(())
}
