//! The options `--jobs` and `--shard`: which tasks this run takes, and how many at a time.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// How work is spread over cores and machines.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Spread {
    /// Work on so many at a time [default: one per core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Take only the I-th of N disjoint parts, counted from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
}

/// Every `count`-th item, from the one at position `first`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    first: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let numbers = text.split_once('/').map(|(part, count)| (part.parse::<usize>(), count.parse()));
        match numbers {
            Some((Ok(part), Ok(count))) if (1..=count).contains(&part) => Ok(Shard { first: part - 1, count }),
            _ => Err("expected a part and the number of parts, from 1/N to N/N"),
        }
    }
}

impl Spread {
    /// The items of this run's shard.
    pub fn share<T>(&self, items: Vec<T>) -> Vec<T> {
        let Shard { first, count } = self.shard.unwrap_or(Shard { first: 0, count: 1 });
        items.into_iter().skip(first).step_by(count).collect()
    }

    /// Does `work` on each item, on threads that each keep a state `S`. An outcome goes to `report` as soon
    /// as all earlier ones have.
    pub fn in_order<T: Sync, S: Default, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&mut S, &T) -> R + Sync,
        mut report: impl FnMut(&T, R),
    ) {
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let next = AtomicUsize::new(0);
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&position| position < items.len());
        let run = |outcomes: mpsc::Sender<(usize, R)>| {
            let mut state = S::default();
            while let Some(position) = take() {
                let _ = outcomes.send((position, work(&mut state, &items[position])));
            }
        };
        thread::scope(|scope| {
            let (sender, outcomes) = mpsc::channel();
            let start = |_: &usize| {
                let sender = sender.clone();
                thread::Builder::new().spawn_scoped(scope, || run(sender)).is_ok()
            };
            let started = (0..jobs.min(items.len())).take_while(start).count();
            // The system may grant fewer threads than were asked for, or none.
            if started == 0 {
                run(sender)
            } else {
                drop(sender)
            }
            let mut waiting = BTreeMap::new();
            let mut due = 0;
            for (position, outcome) in outcomes {
                waiting.insert(position, outcome);
                while let Some(outcome) = waiting.remove(&due) {
                    report(&items[due], outcome);
                    due += 1;
                }
            }
        });
    }
}
