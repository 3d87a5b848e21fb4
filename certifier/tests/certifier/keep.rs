//! Writes out the results that the tests judge, so that the verified checker can judge them too.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, fs};

/// Saves `text` in the folder that `SEPCERT_CASES` names, if that variable is set.
pub fn keep(text: &str) {
    keep_as("ron", text);
}

/// Like [`keep`]. The two checkers need not both accept a file with another `extension` than `ron`.
pub fn keep_as(extension: &str, text: &str) {
    let Some(folder) = env::var_os("SEPCERT_CASES") else { return };
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    fs::write(Path::new(&folder).join(format!("{:016x}.{extension}", hasher.finish())), text).unwrap();
}
