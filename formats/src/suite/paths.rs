//! The paths of a suite, which are relative to its file, and may name files that do not exist yet.

use std::path::{self, Component, Path, PathBuf};

/// Where `path` leads, if the suite in the file `suite` has it.
pub fn beside(suite: &Path, path: &Path) -> PathBuf {
    let path = suite.parent().unwrap_or(Path::new("")).join(path);
    // That name would mean standard input.
    if path == Path::new("-") { Path::new(".").join(path) } else { path }
}

/// An absolute path without links, `.` or `..`. Two names of one file get the same.
pub fn resolved(path: &Path) -> PathBuf {
    if let Ok(existing) = path.canonicalize() {
        return existing;
    }
    let mut resolved = PathBuf::new();
    for component in path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if component == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(component);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    resolved
}

/// How the suite in the file `suite` names the file `path`. A link to a file stays a link.
pub fn relative(suite: &Path, path: &Path) -> PathBuf {
    let folder = resolved(&beside(suite, Path::new(".")));
    let mut target = resolved(&beside(path, Path::new(".")));
    target.extend(path.file_name());
    let common = folder.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(common).map(|_| Component::ParentDir);
    up.chain(target.components().skip(common)).collect()
}
