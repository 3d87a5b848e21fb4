//! Decides when a search stops, and which of several searches runs next.
//!
//! Work is counted in *ticks*, each roughly one operation on a coefficient, so a search ends at the same point on every
//! machine. A [`Budget`] allows some ticks, and a part of it can be handed to a step that may fail:
//! `budget.attempt(1_000_000, search)?` is `None` if the search needs more than that.
//!
//! Read `budget` first, then `error`, and then `schedule`, which shares a budget among strategies. `jobs` shares it
//! among threads, and `monitor` shows the progress to other threads.

mod budget;
mod error;
mod jobs;
mod monitor;
mod schedule;

pub use self::budget::Limit;
pub(crate) use self::budget::{Budget, check_size};
pub use self::error::Error;
pub(crate) use self::error::{too_large, unless_limited};
pub(crate) use self::monitor::Count;
pub use self::monitor::{Monitor, Phase, Statistics};
pub(crate) use self::schedule::{Strategy, first_success};
