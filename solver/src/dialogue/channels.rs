//! Where responses and warnings go. A script may choose, with the two `output-channel` options.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};

/// A destination that a script has named.
#[derive(Default)]
pub enum Channel {
    /// The dialogue's own: its writer for responses, and its events for warnings.
    #[default]
    Usual,
    StandardError,
    File(File),
}

impl Channel {
    /// The channel that the SMT-LIB string `written` names. A file is appended to, as the standard says.
    /// Returns `None` for a file unless those are allowed.
    pub fn open(written: &str, for_warnings: bool, allows_files: bool) -> io::Result<Option<Channel>> {
        Ok(match written[1..written.len() - 1].replace("\"\"", "\"").as_str() {
            // Clients that ask for warnings on standard output would take them for responses.
            "stdout" => Some(Channel::Usual),
            "stderr" => Some(if for_warnings { Channel::Usual } else { Channel::StandardError }),
            path if allows_files => Some(Channel::File(OpenOptions::new().append(true).create(true).open(path)?)),
            _ => None,
        })
    }

    /// Writes `line` here, or to `usual`, and flushes it, since a client may be waiting for it.
    pub fn write(&mut self, mut line: String, usual: &mut dyn Write) -> io::Result<()> {
        let writer = match self {
            Channel::Usual => usual,
            Channel::StandardError => &mut io::stderr(),
            Channel::File(file) => file,
        };
        line.push('\n');
        writer.write_all(line.as_bytes()).and_then(|()| writer.flush())
    }
}
