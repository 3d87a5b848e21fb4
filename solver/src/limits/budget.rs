//! When to give up.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use sepcert_check::sides::Sides;

use super::monitor::{Count, Monitor};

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
    /// The innermost limit on work. Clones share it.
    account: Option<Arc<Account>>,
    monitor: Monitor,
    /// How many threads may work beside the one that holds this budget.
    other_jobs: usize,
}

/// A limit on ticks of work, inside the limits of its ancestors.
#[derive(Debug)]
struct Account {
    allowed: AtomicU64,
    spent: AtomicU64,
    parent: Option<Arc<Account>>,
}

impl Account {
    fn is_overdrawn(&self) -> bool {
        self.spent.load(Relaxed) > self.allowed.load(Relaxed)
    }
}

impl Budget {
    pub fn new(timeout: Option<Duration>, monitor: Monitor) -> Budget {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Budget { deadline, account: None, monitor, other_jobs: 0 }
    }

    pub fn with_jobs(self, jobs: NonZeroUsize) -> Budget {
        Budget { other_jobs: jobs.get() - 1, ..self }
    }

    pub(super) fn jobs(&self) -> usize {
        1 + self.other_jobs
    }

    /// A budget of `ticks` for one thread. It ends at the same time as this one, but charges nothing to it.
    pub(super) fn detached(&self, ticks: u64) -> Budget {
        Budget { account: None, other_jobs: 0, ..self.clone() }.limited_to(ticks)
    }

    /// The ticks that can still be spent.
    pub(super) fn remaining(&self) -> u64 {
        let left = |account: &Account| account.allowed.load(Relaxed).saturating_sub(account.spent.load(Relaxed));
        self.accounts().map(left).min().unwrap_or(u64::MAX)
    }

    /// A part of this budget, of at most `ticks`. Work under it is charged to this budget too, and ends with it.
    pub fn limited_to(&self, ticks: u64) -> Budget {
        let account = Account { allowed: ticks.into(), spent: 0.into(), parent: self.account.clone() };
        Budget { account: Some(account.into()), ..self.clone() }
    }

    /// Moves the limit that `limited_to` has set, for all clones of this budget.
    pub(super) fn allow(&self, ticks: u64) {
        if let Some(account) = &self.account {
            account.allowed.store(ticks, Relaxed);
        }
    }

    /// The ticks that have been charged since `limited_to` made this budget.
    pub fn spent(&self) -> u64 {
        self.account.as_ref().map_or(0, |account| account.spent.load(Relaxed))
    }

    pub fn charge(&self, ticks: u64) {
        for account in self.accounts() {
            account.spent.fetch_add(ticks, Relaxed);
        }
    }

    /// Charges `ticks`, and says whether work may go on.
    pub fn spend(&self, ticks: u64) -> Result<(), Limit> {
        self.charge(ticks);
        self.check()
    }

    fn accounts(&self) -> impl Iterator<Item = &Account> {
        std::iter::successors(self.account.as_deref(), |account| account.parent.as_deref())
    }

    pub fn check(&self) -> Result<(), Limit> {
        if self.monitor.is_cancelled() {
            Err(Limit::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else if let Some(account) = self.accounts().find(|account| account.is_overdrawn()) {
            Err(Limit::Size(format!("it takes more than {} steps of search", account.allowed.load(Relaxed))))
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
