//! What the caller of a dialogue sets, and what it is told.

use std::io;
use std::time::Duration;

use sepcert_formats::Warning;

use crate::limits::Monitor;

/// How to hold a dialogue. Start from [`Dialogue::new`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dialogue {
    /// What error messages call the script.
    pub name: String,
    /// A command that takes longer is answered with `unknown`, and the dialogue goes on.
    pub timeout: Option<Duration>,
    /// Where no monadic interpolant exists, or it is too large, answer with an ordinary one.
    pub relational: bool,
    /// Whether a script may send responses and warnings to files, with the `output-channel` options.
    pub output_files: bool,
    /// Whether each verdict, core and set of interpolants comes with an [`Event::Proved`]. One whose result
    /// cannot be made within the limits is then not given.
    pub results: bool,
    /// Follows the searches of all commands, or cancels them.
    pub monitor: Monitor,
}

/// What happens in a dialogue besides its responses.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// A command is legal, but probably not what was meant.
    Warning(Warning),
    /// A command was refused with an `(error ...)` response. The dialogue goes on.
    Refused,
    /// A search has begun, which may take long.
    SearchBegan,
    /// That search has ended, and its response comes next.
    SearchEnded,
    /// The next response has been proved, as [`Dialogue::results`] asks.
    #[non_exhaustive]
    Proved {
        /// What is answered, such as `check-sat`, `get-unsat-core` or `get-interpolants`.
        command: &'static str,
        /// The text of the result file.
        result: String,
    },
}

/// Why a dialogue broke off.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DialogueError {
    /// The reader failed.
    #[error("cannot read the commands: {0}")]
    Read(io::Error),
    /// The writer failed.
    #[error("cannot write a response: {0}")]
    Write(io::Error),
    /// A fault in sepcert.
    #[error("{0}")]
    Internal(String),
}

impl Dialogue {
    /// A dialogue without limits, whose script is called `name` in error messages.
    pub fn new(name: &str) -> Dialogue {
        Dialogue {
            name: name.to_owned(),
            timeout: None,
            relational: false,
            output_files: false,
            results: false,
            monitor: Monitor::default(),
        }
    }
}
