//! The search over Boolean structure: CaDiCaL, with the arithmetic as its propagator.

mod activity;
mod assignment;
pub mod cadical;
mod encoding;
pub mod engine;
mod hull;
mod integrality;
mod intervals;
mod justification;
mod theory;
mod waypoints;
