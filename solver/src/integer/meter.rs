//! Counts work, so that searches can be cut short at the same point on every machine.

use crate::limits::Budget;

/// The allowance of work is used up, or the budget of the whole run is.
#[derive(Debug)]
pub struct Exhausted;

/// Work done, in ticks of roughly one operation on a coefficient.
pub struct Meter {
    pub budget: Budget,
    spent: u64,
    /// The reading at which work stops.
    stop: u64,
    /// The reading at which the budget was last charged and consulted.
    charged: u64,
}

impl Meter {
    const TICKS_PER_CHECK: u64 = 20_000;

    pub fn new(budget: &Budget) -> Meter {
        Meter { budget: budget.clone(), spent: 0, stop: u64::MAX, charged: 0 }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Result<(), Exhausted> {
        self.spent += ticks as u64;
        // The first call consults the budget too, or a loop of short searches would never end.
        if self.spent >= self.charged + Meter::TICKS_PER_CHECK || self.charged == 0 {
            self.settle();
            self.budget.check().or(Err(Exhausted))?;
        }
        if self.spent > self.stop { Err(Exhausted) } else { Ok(()) }
    }

    /// Charges the budget with the work that it has not heard of yet.
    pub fn settle(&mut self) {
        self.budget.charge(self.spent - self.charged);
        self.charged = self.spent;
    }

    /// Whether work may go on, after something failed for lack of it.
    pub fn check(&mut self) -> Result<(), Exhausted> {
        self.budget.check().or(Err(Exhausted))?;
        self.spend(0)
    }

    /// Allows `ticks` more from now on.
    pub fn allow(&mut self, ticks: u64) {
        self.stop = self.spent.saturating_add(ticks);
    }

    /// Runs `work` with an allowance of at most `ticks`.
    pub fn within<T>(&mut self, ticks: u64, work: impl FnOnce(&mut Meter) -> T) -> T {
        let outer = self.stop;
        self.stop = outer.min(self.spent.saturating_add(ticks));
        let result = work(self);
        self.stop = outer;
        result
    }
}
