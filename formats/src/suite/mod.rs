//! A suite: the problems of an archive, where their results are kept, and what is expected of them.
//!
//! ```ron
//! Suite([
//!     (question: Separate, sources: ["packets.ron"], result: "results/packets.ron", expect: Separable),
//! ])
//! ```
//!
//! No verdict rests on this folder: a suite only says what is to be checked. `entry` has one item of the list,
//! and `paths` tells when two names are one file. `file` reads and validates a suite, and `addition` extends one.

mod addition;
mod entry;
mod file;
mod paths;

pub use self::addition::add;
pub use self::entry::{Entry, Over, variant};
pub use self::file::read;
