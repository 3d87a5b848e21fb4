//! Starts the SAT solver CaDiCaL so that the environment has no say in what it does.

use cadical_sys::CaDiCal;

use crate::limits::Limit;

/// If one of these is set, CaDiCaL opens a file as it starts, and a second instance aborts the process.
const TRACE_VARIABLES: [&str; 2] = ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"];

/// The environment can set these options too, but the default configuration does not reset them.
const SWITCHED_OFF: [&str; 3] = ["check", "checkfrozen", "profile"];

/// A CaDiCaL with its default options.
pub fn cadical() -> Result<CaDiCal, Limit> {
    if let Some(name) = TRACE_VARIABLES.into_iter().find(|name| std::env::var_os(name).is_some()) {
        return Err(Limit::Environment(name));
    }
    let mut sat = CaDiCal::new();
    // CaDiCaL has just read its options from the variables `CADICAL_*`. This undoes that.
    sat.configure("default");
    for option in SWITCHED_OFF {
        sat.set(option, 0);
    }
    Ok(sat)
}
