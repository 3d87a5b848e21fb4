//! Output files that appear whole or not at all.
//!
//! The bytes go to a draft in the destination's folder, which then takes the destination's name.
//! On Linux the draft has no name until it is complete, so even a kill leaves nothing behind.
//! While a draft has a name, an interrupt waits.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::failure::Failure;
use crate::interruption::Uninterrupted;

/// A place that was writable before the work began.
pub struct Destination {
    /// The path as the user gave it.
    path: PathBuf,
    place: Place,
}

enum Place {
    StandardOutput,
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    Regular {
        target: PathBuf,
        old: Option<Metadata>,
        unnamed: Option<File>,
    },
}

impl Destination {
    /// Fails if `path` cannot be written, or is one of `inputs`.
    pub fn open(path: &Path, inputs: &[PathBuf]) -> Result<Destination, Failure> {
        let place = Place::open(path, inputs).map_err(|cause| Failure::Write(path.to_owned(), cause))?;
        Ok(Destination { path: path.to_owned(), place })
    }

    pub fn is_standard_output(&self) -> bool {
        matches!(self.place, Place::StandardOutput)
    }

    pub fn write(self, text: &str) -> Result<(), Failure> {
        let written = match self.place {
            Place::StandardOutput => return print(text),
            Place::Stream(mut stream) => stream.write_all(text.as_bytes()),
            Place::Regular { target, old, unnamed } => replace(&target, old.as_ref(), unnamed, text),
        };
        written.map_err(|cause| Failure::Write(self.path, cause))
    }
}

/// Writes a file that must not exist yet.
pub fn write_new(target: &Path, text: &str) -> io::Result<()> {
    let _uninterrupted = Uninterrupted::begin();
    let mut draft = named_draft(target)?;
    draft.write_all(text.as_bytes())?;
    draft.persist_noclobber(target)?;
    Ok(())
}

/// Writes to standard output, in one call.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    let written = output.write_all(text.as_bytes()).and_then(|()| output.flush());
    written.map_err(|cause| Failure::Write("standard output".into(), cause))
}

impl Place {
    fn open(path: &Path, inputs: &[PathBuf]) -> io::Result<Place> {
        if path == Path::new("-") {
            return Ok(Place::StandardOutput);
        }
        let old = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        if let Some(old) = &old {
            if old.is_file() && inputs.iter().any(|input| is_input(path, input)) {
                return Err(io::Error::other("it is an input of this command; choose another name"));
            }
            if path == Path::new("/dev/stdout") || (old.is_file() && is_same(path, same_file::Handle::stdout())) {
                return Ok(Place::StandardOutput);
            }
            let file = File::options().write(true).open(path)?;
            if !old.is_file() {
                return Ok(Place::Stream(file));
            }
        } else if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it is not the name of a file"));
        }
        // A link stays a link. A loop of them has already failed above.
        let mut target = path.to_owned();
        while let Ok(next) = fs::read_link(&target) {
            target = folder(&target).join(next);
        }
        let unnamed = unnamed::create(folder(&target));
        if unnamed.is_none() {
            let _uninterrupted = Uninterrupted::begin();
            named_draft(&target)?;
        }
        Ok(Place::Regular { target, old, unnamed })
    }
}

fn is_input(path: &Path, input: &Path) -> bool {
    if input == Path::new("-") {
        is_same(path, same_file::Handle::stdin())
    } else {
        // Opening a named pipe just to compare it would take it from its writer.
        input.is_file() && is_same(path, same_file::Handle::from_path(input))
    }
}

fn is_same(path: &Path, other: io::Result<same_file::Handle>) -> bool {
    matches!((same_file::Handle::from_path(path), other), (Ok(one), Ok(other)) if one == other)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file beside `target`, with the permissions of any new file. Dropping it removes it.
fn named_draft(target: &Path) -> io::Result<NamedTempFile> {
    Builder::new().make_in(folder(target), |draft| File::create_new(draft))
}

fn replace(target: &Path, old: Option<&Metadata>, unnamed: Option<File>, text: &str) -> io::Result<()> {
    let fill = |mut draft: &File| {
        draft.write_all(text.as_bytes())?;
        // Waiting for the disk takes milliseconds, which is worth it only if a file is at stake.
        old.map_or(Ok(()), |old| draft.set_permissions(old.permissions()).and_then(|()| draft.sync_all()))
    };
    if let Some(draft) = unnamed {
        fill(&draft)?;
        if old.is_none() && unnamed::link(&draft, target).is_ok() {
            return Ok(());
        }
        let _uninterrupted = Uninterrupted::begin();
        if let Ok(named) = Builder::new().make_in(folder(target), |name| unnamed::link(&draft, name)) {
            return Ok(named.persist(target)?);
        }
    }
    let _uninterrupted = Uninterrupted::begin();
    let draft = named_draft(target)?;
    fill(draft.as_file())?;
    draft.persist(target)?;
    Ok(())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok().map(File::from)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let own = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, own, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
