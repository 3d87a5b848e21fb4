//! Runs work on a thread of its own, while the caller waits without the GIL and listens for Ctrl-C.
//!
//! A search notices within milliseconds that it is cancelled, but reading and checking do not. So the
//! caller does not wait for work that it has given up on: that thread ends by itself.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use sepcert::Monitor;

use crate::errors::InternalError;

/// How often the caller looks for a signal.
const INTERVAL: Duration = Duration::from_millis(20);
/// The stack that the commands have on their main thread.
const STACK_BYTES: usize = 8 << 20;

/// The outcome of `work`.
pub fn run<T: Send + 'static>(py: Python, work: impl FnOnce() -> PyResult<T> + Send + 'static) -> PyResult<T> {
    Ok(run_within(py, &Monitor::default(), None, work)?.expect("there is no time limit"))
}

/// The outcome of `work`, or `None` once `limit` has passed. If the wait ends early, `monitor` is cancelled.
pub fn run_within<T: Send + 'static>(
    py: Python,
    monitor: &Monitor,
    limit: Option<Duration>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<Option<T>> {
    let (began, (sender, mut receiver)) = (Instant::now(), mpsc::channel());
    thread::Builder::new().name("sepcert".into()).stack_size(STACK_BYTES).spawn(move || drop(sender.send(work())))?;
    while limit.is_none_or(|limit| began.elapsed() < limit) {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(INTERVAL)) {
            Ok(outcome) => return outcome.map(Some),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| monitor.cancel())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(InternalError::new_err("the solver panicked; standard error has its message"));
            }
        }
    }
    monitor.cancel();
    Ok(None)
}
