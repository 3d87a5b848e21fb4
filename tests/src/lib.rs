//! What the tests and the benchmark share.

pub mod ask;
pub mod commands;
mod peer_script;
pub mod random;
pub mod ray_query;
