//! The folder of `sepcert smt --archive`, with one numbered result file for each answer.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::destination::{Destination, write_new};
use crate::failure::Failure;

pub struct Archive {
    folder: PathBuf,
    /// The highest number that is taken.
    last: u64,
}

impl Archive {
    /// Makes the folder if there is none. Numbers go on after those of earlier dialogues.
    pub fn open(folder: &Path) -> Result<Archive, Failure> {
        let entries = fs::create_dir_all(folder).and_then(|()| folder.read_dir());
        let entries = entries.map_err(|cause| Failure::Write(folder.to_owned(), cause))?;
        let number = |entry: fs::DirEntry| entry.file_name().to_str()?.split_once('-')?.0.parse::<u32>().ok();
        let last = entries.flatten().filter_map(number).max().unwrap_or(0).into();
        let archive = Archive { folder: folder.to_owned(), last };
        // A folder that cannot be written is refused before the first command is read.
        Destination::open(&archive.folder.join("result.ron"), &[])?;
        Ok(archive)
    }

    /// Stores the `result` that answers `command`. No file is replaced, even if another dialogue shares the folder.
    pub fn store(&mut self, command: &str, result: &str) -> Result<(), Failure> {
        loop {
            self.last += 1;
            let path = self.folder.join(format!("{:06}-{command}.ron", self.last));
            match write_new(&path, result) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                outcome => return outcome.map_err(|cause| Failure::Write(path, cause)),
            }
        }
    }
}
