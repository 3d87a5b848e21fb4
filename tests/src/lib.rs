//! What the tests and the benchmark share.

mod peer_script;
pub mod random;
pub mod ray_query;
