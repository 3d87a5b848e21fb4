//! Judges many results at once, for both commands.
//!
//! No verdict rests on this folder. It calls the certifier, and can only add reasons to reject.
//!
//! A [`Task`] names a result and what is demanded of it, and `task` turns it into a [`Judgement`]. A [`Worker`] does
//! that in a process of its own, so that a result which exhausts the memory costs no other. `spread` gives each core
//! its tasks, and reports on them in order.

mod spread;
mod task;
mod worker;

pub use self::spread::{Shard, Spread};
pub use self::task::{Finding, Judgement, Options, Task};
pub use self::worker::{Worker, received, role, serve_if_worker, spawn};
