//! Says who makes the decisions, the engine or CaDiCaL with its own heuristics, and when intervals are propagated.
//!
//! The engine decides only what the formula needs, and follows the simplex, which pays when most conflicts
//! come from the arithmetic. When few do, the problem is a SAT problem, and CaDiCaL is both quicker and wiser.
//!
//! Intervals find conflicts sooner than the simplex does, but their lemmas speak of particular values where the
//! simplex's would hold for all. Either kind can take ten times the conflicts of the other, so they take turns.

/// The share of the arithmetic is judged after this many conflicts, and then after twice as many each time.
const FIRST_WINDOW: u64 = 30;
/// CaDiCaL takes over if at most one conflict in so many came from the arithmetic.
const FEW: u64 = 3;
/// Interval propagation is switched off or on after so many conflicts.
const TURN: u64 = 300;

pub struct Steering {
    cadical_decides: bool,
    /// The conflicts in the present window, those of the arithmetic among them, and its length.
    conflicts: u64,
    arithmetic: u64,
    window: u64,
    /// The conflicts in all windows.
    total: u64,
}

impl Default for Steering {
    fn default() -> Steering {
        Steering { cadical_decides: false, conflicts: 0, arithmetic: 0, window: FIRST_WINDOW, total: 0 }
    }
}

impl Steering {
    pub fn cadical_decides(&self) -> bool {
        self.cadical_decides
    }

    /// Whether intervals are propagated at present.
    pub fn propagates_intervals(&self) -> bool {
        (self.total / TURN).is_multiple_of(2)
    }

    pub fn count_conflict(&mut self) {
        self.conflicts += 1;
        self.total += 1;
    }

    pub fn count_arithmetic_conflict(&mut self) {
        self.arithmetic += 1;
    }

    /// Gives the decisions to the engine until the window ends.
    pub fn take_back(&mut self) {
        self.cadical_decides = false;
    }

    /// Chooses anew if a window has ended. Returns whether the engine has taken the decisions back.
    pub fn review(&mut self) -> bool {
        if self.conflicts < self.window {
            return false;
        }
        let before = self.cadical_decides;

        self.cadical_decides = self.arithmetic * FEW <= self.conflicts;
        (self.conflicts, self.arithmetic, self.window) = (0, 0, self.window.saturating_mul(2));
        before && !self.cadical_decides
    }
}
