//! Runs a table of strategies in rounds, with allowances of work that double.
//!
//! Nobody knows beforehand which strategy suits a problem. Taking turns costs only a constant factor over the best
//! one. The winner is the first by round and then by place in the table, which is the same on every machine.

use super::budget::{Budget, Limit};
use super::error::Error;

type Search<'a, T> = Box<dyn FnMut(&Budget) -> Result<Option<T>, Error> + 'a>;

/// One row of the table.
pub(crate) struct Strategy<'a, T> {
    search: Search<'a, T>,
    /// The ticks of its next turn.
    allowance: u64,
    /// It gets no further turn once it has had this many ticks.
    ceiling: u64,
    resumes: bool,
}

impl<'a, T> Strategy<'a, T> {
    /// A search that starts afresh in each turn, and has `allowance` ticks in the first.
    ///
    /// It returns `None` if more work would not help, and the error of its budget if that ends. Any other limit on
    /// size takes it out of the table, as `None` does.
    pub fn restarting(allowance: u64, search: impl FnMut(&Budget) -> Result<Option<T>, Error> + 'a) -> Self {
        Strategy { search: Box::new(search), allowance: allowance.max(1), ceiling: u64::MAX, resumes: false }
    }

    /// A search that keeps its state, and goes on where the last turn has ended. Each turn is under the same budget
    /// with a higher limit, so a solver that was made in one turn can be used in the next.
    pub fn resuming(allowance: u64, search: impl FnMut(&Budget) -> Result<Option<T>, Error> + 'a) -> Self {
        Strategy { resumes: true, ..Strategy::restarting(allowance, search) }
    }

    /// Gives the strategy up when `ticks` are not enough: in one turn if it restarts, and in all if it resumes.
    pub fn up_to(self, ticks: u64) -> Self {
        Strategy { ceiling: ticks, ..self }
    }
}

/// The first result of any of the `strategies`. There is none if each has returned `None`. If some have met a limit
/// instead, the error is that of the last of those in the table.
pub(crate) fn first_success<T>(strategies: Vec<Strategy<T>>, budget: &Budget) -> Result<Option<T>, Error> {
    let rows = strategies.into_iter().enumerate().map(|(place, strategy)| (place, strategy, budget.limited_to(0)));
    let mut running = Vec::from_iter(rows);
    let mut last_limit = None;
    while !running.is_empty() {
        let is_alone = running.len() == 1;
        for (place, mut strategy, share) in std::mem::take(&mut running) {
            let left = strategy.ceiling.saturating_sub(if strategy.resumes { share.spent() } else { 0 });
            let turn = if is_alone { left } else { left.min(strategy.allowance) };
            share.allow(share.spent().saturating_add(turn));
            let reason = match (strategy.search)(&share) {
                Ok(None) => continue,
                Err(Error::Unknown(Limit::Size(reason))) => reason,
                outcome => return outcome,
            };
            budget.check()?;
            if share.check().is_err() && turn < left {
                strategy.allowance = strategy.allowance.saturating_mul(2);
                running.push((place, strategy, share));
            } else {
                last_limit = last_limit.max(Some((place, reason)));
            }
        }
    }
    last_limit.map_or(Ok(None), |(_, reason)| Err(Limit::Size(reason).into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A search that does `ticks` of work and then finds `name`.
    fn needing(ticks: u64, name: &'static str) -> impl FnMut(&Budget) -> Result<Option<&'static str>, Error> {
        move |budget| {
            (0..ticks).try_for_each(|_| budget.spend(1))?;
            Ok(Some(name))
        }
    }

    #[test]
    fn the_winner_is_the_first_by_round_and_then_by_place() {
        let table = [(100, "slow"), (40, "early"), (21, "late")];
        let strategies = table.map(|(ticks, name)| Strategy::restarting(10, needing(ticks, name)));
        assert_eq!(first_success(strategies.into(), &Budget::default()).unwrap(), Some("early"));
    }

    #[test]
    fn a_strategy_resumes_under_the_budget_of_its_first_turn() {
        let mut first = None;
        let resuming = Strategy::resuming(10, |budget| {
            let budget: &Budget = first.get_or_insert_with(|| budget.clone());
            while budget.spent() < 70 {
                budget.spend(1)?;
            }
            Ok(Some("resumed"))
        });
        let strategies = vec![resuming, Strategy::restarting(10, needing(70, "restarted"))];
        assert_eq!(first_success(strategies, &Budget::default()).unwrap(), Some("resumed"));
    }

    #[test]
    fn a_limit_is_told_from_having_no_result() {
        let hopeless = || Strategy::restarting(10, |_| Ok(None));
        assert_eq!(first_success(vec![hopeless()], &Budget::default()).unwrap(), None);
        let strategies = vec![Strategy::restarting(10, needing(100, "slow")).up_to(50), hopeless()];
        assert!(matches!(first_success(strategies, &Budget::default()), Err(Error::Unknown(Limit::Size(_)))));
    }

    #[test]
    fn a_part_of_a_budget_ends_with_the_whole() {
        let whole = Budget::default().limited_to(50);
        let error = needing(100, "slow")(&whole.limited_to(1000)).unwrap_err();
        assert_eq!(error.to_string(), "it takes more than 50 steps of search");
        assert_eq!(whole.spent(), 51);
    }
}
