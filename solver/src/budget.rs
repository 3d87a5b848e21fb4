//! When to give up.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use sepcert_check::sides::Sides;

use crate::monitor::{Count, Monitor};

/// The most edges and exits of all trimmed products together that the solver takes on.
const MAX_ARCS: usize = 20_000;

/// Why a question was left undecided.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time that was allowed has passed.
    #[error("the time limit was reached")]
    Time,
    /// [`Monitor::cancel`] was called.
    #[error("the run was cancelled")]
    Cancelled,
    /// Something grew past a fixed size. The text names it and the limit.
    #[error("{0}")]
    Size(String),
    /// An environment variable with this name would make the SAT solver write files of its own.
    #[error("the environment variable {0} would disturb the SAT solver: unset it")]
    Environment(&'static str),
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
        if self.monitor.is_cancelled() {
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
        self.monitor.count(Count::Rounds, 1);
    }

    pub fn count_conflict(&self) {
        self.monitor.count(Count::Conflicts, 1);
    }

    pub fn count_pivot(&self) {
        self.monitor.count(Count::Pivots, 1);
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
