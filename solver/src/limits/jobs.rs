//! Independent tasks on several threads, with an outcome that does not depend on how many there are.
//!
//! Each task may take all the ticks that are left when the first one starts. They are charged afterwards, in the order
//! of the tasks, and the first error in that order is the outcome. So nothing that one task does can be seen by another.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::thread;

use super::budget::Budget;
use super::error::Error;

/// The stack of a main thread on Linux.
const STACK_BYTES: usize = 8 << 20;

impl Budget {
    /// What `work` gives for each of the `tasks`.
    pub fn side_by_side<T: Sync, R: Send>(
        &self,
        tasks: &[T],
        work: impl Fn(&T, &Budget) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let next = AtomicUsize::new(0);
        let spent = AtomicU64::new(0);
        let allowed = self.remaining();
        // Tasks start in order, so those that are skipped all come after the one that ends the run.
        let take =
            || (spent.load(Relaxed) <= allowed).then(|| next.fetch_add(1, Relaxed)).filter(|&at| at < tasks.len());
        let run = || {
            let mut outcomes = Vec::new();
            while let Some(position) = take() {
                let own = self.detached(allowed);
                let outcome = work(&tasks[position], &own);
                spent.fetch_add(own.spent(), Relaxed);
                if outcome.is_err() {
                    next.store(tasks.len(), Relaxed);
                }
                outcomes.push((position, own.spent(), outcome));
            }
            outcomes
        };
        let mut outcomes = thread::scope(|scope| {
            // The system may grant fewer threads than were asked for.
            let start = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run).ok();
            let others = Vec::from_iter((1..self.jobs().min(tasks.len())).map_while(start));
            let mut outcomes = run();
            for other in others {
                outcomes.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            outcomes
        });
        outcomes.sort_by_key(|(position, ..)| *position);
        let charged = |(_, ticks, outcome)| self.spend(ticks).map_err(Error::from).and(outcome);
        outcomes.into_iter().map(charged).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::*;
    use crate::limits::too_large;

    #[test]
    fn the_outcome_and_the_ticks_are_the_same_for_any_number_of_jobs() {
        let tasks = Vec::from_iter(1..=40_u64);
        let run = |jobs, ticks, failing| {
            let budget = Budget::default().with_jobs(NonZeroUsize::new(jobs).unwrap()).limited_to(ticks);
            let work = |&task: &u64, own: &Budget| match own.spend(task) {
                Ok(()) if task >= failing => Err(too_large(format!("task {task}"))),
                outcome => Ok(outcome.map(|()| 2 * task)?),
            };
            (budget.side_by_side(&tasks, work).map_err(|error| error.to_string()), budget.spent())
        };
        for jobs in [1, 2, 7] {
            assert_eq!(run(jobs, 820, 99), (Ok(Vec::from_iter(tasks.iter().map(|task| 2 * task))), 820));
            assert_eq!(run(jobs, 820, 5), (Err("task 5".to_owned()), 15));
            assert_eq!(run(jobs, 50, 99), (Err("it takes more than 50 steps of search".to_owned()), 55));
        }
    }
}
