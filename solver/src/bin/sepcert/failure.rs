//! The ways in which a command ends without its answer, and the exit statuses.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use sepcert::report::ReportError;
use sepcert::{InputError, Warning};
use sepcert_formats::source::terminal::{page, printable};

/// What the process tells its caller.
#[derive(Clone, Copy)]
pub enum Status {
    Done = 0,
    Rejected = 1,
    BadInput = 2,
    Unknown = 3,
    Internal = 4,
}

impl Status {
    pub fn exit(self) -> ! {
        std::process::exit(self as i32)
    }
}

/// Why a command stopped.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("error: {0}")]
    Input(#[from] InputError),
    #[error("error: {}", printable(.0))]
    Usage(String),
    /// The cause, and the way out.
    #[error("error: {}\n   = {}", printable(.0), .1)]
    Refused(String, &'static str),
    #[error("error: cannot write {}: {}", printable(&.0.to_string_lossy()), .1)]
    Write(PathBuf, io::Error),
    #[error("rejected: {}", printable(.0))]
    Rejected(String),
    #[error("internal error: {0}\n   = this is a fault of sepcert, not of the input; please report it")]
    Internal(String),
}

impl Failure {
    /// Tells the user, and gives the status to exit with.
    pub fn report(&self) -> Status {
        let status = match self {
            // The reader has all that it wants.
            Failure::Write(_, cause) if cause.kind() == ErrorKind::BrokenPipe => return Status::Done,
            Failure::Input(_) | Failure::Usage(_) | Failure::Refused(..) | Failure::Write(..) => Status::BadInput,
            Failure::Rejected(_) => Status::Rejected,
            Failure::Internal(_) => Status::Internal,
        };
        complain(&self.to_string());
        status
    }
}

pub fn warn(warning: &Warning) {
    complain(&format!("warning: {warning}"));
}

/// Writes to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn complain(message: &str) {
    let _ = io::stderr().write_all(page(message.lines()).as_bytes());
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Failure {
        match error {
            ReportError::UnknownAxis(_) => Failure::Usage(format!("--axes: {error}")),
            ReportError::NotTwoAxes => {
                Failure::Usage("--axes takes two different variables, as in `--axes x,y`".into())
            }
            ReportError::Unavailable { cause, help, .. } => Failure::Refused(cause, help),
            // The answer has passed the certifier, so a flaw that is found now is a fault.
            _ => Failure::Internal(error.to_string()),
        }
    }
}
