//! Certified monadic, regular and recognizable separability.

mod budget;

pub use crate::budget::{Limit, Monitor};
