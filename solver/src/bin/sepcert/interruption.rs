//! Puts off the signals that end a process, for as long as that would leave a draft behind.

/// Until this is dropped, SIGINT, SIGTERM and SIGHUP wait. That holds for this thread and for those that it starts.
#[cfg(unix)]
pub struct Uninterrupted(Option<nix::sys::signal::SigSet>);

#[cfg(unix)]
impl Uninterrupted {
    pub fn begin() -> Uninterrupted {
        use nix::sys::signal::{SigSet, SigmaskHow, Signal};

        let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP]);
        Uninterrupted(signals.thread_swap_mask(SigmaskHow::SIG_BLOCK).ok())
    }
}

#[cfg(unix)]
impl Drop for Uninterrupted {
    fn drop(&mut self) {
        if let Some(before) = &self.0 {
            let _ = before.thread_set_mask();
        }
    }
}

/// Other systems have no such signals.
#[cfg(not(unix))]
pub struct Uninterrupted;

#[cfg(not(unix))]
impl Uninterrupted {
    pub fn begin() -> Uninterrupted {
        Uninterrupted
    }
}
