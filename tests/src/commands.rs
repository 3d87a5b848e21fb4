//! The two binaries, run as a user runs them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs};

use tempfile::TempDir;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is in the workspace")
}

/// The folder with `sepcert` and `sepcert-check`. Cargo builds no other package's binaries for a
/// test, so the first call does, in the profile of the running test. Asking for the whole workspace
/// gives the libraries the features that they are already built with.
pub fn binaries() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let test = env::current_exe().expect("the test has a path");
        let folder = test.ancestors().nth(2).expect("the test is in TARGET/PROFILE/deps");
        let profile = folder.file_name().filter(|name| *name != "debug").unwrap_or("dev".as_ref());
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(root()).args(["build", "--quiet", "--workspace", "--bins"]);
        cargo.arg("--profile").arg(profile).arg("--target-dir").arg(folder.parent().expect("a target folder"));
        assert!(cargo.status().expect("cargo starts").success(), "the binaries do not build");
        folder.to_owned()
    })
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn first_line(&self) -> &str {
        self.stdout.lines().next().unwrap_or("")
    }
}

/// A temporary folder with a copy of `examples/`, in which commands run.
pub struct Scratch(TempDir);

impl Default for Scratch {
    fn default() -> Scratch {
        let scratch = Scratch(TempDir::new().expect("a temporary folder"));
        fs::create_dir(scratch.path("examples")).expect("a new folder");
        for name in examples() {
            let file = format!("examples/{name}");
            fs::copy(root().join(&file), scratch.path(&file)).expect("a copy of the example");
        }
        scratch
    }
}

impl Scratch {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).expect("the file can be written");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("the file can be read")
    }

    /// A line for the shell, with both binaries on its path.
    pub fn command(&self, line: &str) -> Command {
        let inherited = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([binaries().to_owned()].into_iter().chain(env::split_paths(&inherited)));
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path()).env("PATH", path.expect("a valid search path"));
        shell
    }

    pub fn run(&self, line: &str) -> Outcome {
        let output = self.command(line).stdin(Stdio::null()).output().expect("the shell starts");
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).expect("UTF-8"));
        Outcome { status: output.status.code(), stdout, stderr }
    }

    /// The standard output of a line that must succeed.
    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, Some(0), "`{line}`: {outcome:?}");
        outcome.stdout
    }
}

/// The names of the files in `examples/`, sorted.
pub fn examples() -> Vec<String> {
    let entries = fs::read_dir(root().join("examples")).expect("the examples are there");
    let files = entries.map(|entry| entry.expect("an entry")).filter(|entry| entry.path().is_file());
    let mut names = Vec::from_iter(files.map(|entry| entry.file_name().to_string_lossy().into_owned()));
    names.sort();
    names
}
