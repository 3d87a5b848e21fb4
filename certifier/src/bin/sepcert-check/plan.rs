//! The results that a command line asks to check: those of a suite, or files and the files in folders.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sepcert_check::batch::Task;
use sepcert_formats::{Answer, Source, suite};

use crate::arguments::Arguments;

#[derive(Default)]
pub struct Plan {
    /// Those of this run's shard.
    pub tasks: Vec<Task>,
    /// The paths at which there is nothing to check, each with the reason.
    pub unusable: Vec<(PathBuf, String)>,
    /// Whether each line says which result it is about.
    pub named: bool,
}

impl Plan {
    pub fn new(arguments: &Arguments) -> Result<Plan, String> {
        let mut plan = Plan::default();
        if let Some(suite) = &arguments.suite {
            let entries = suite::read(suite).map_err(|error| error.summary())?;
            plan.tasks.extend(entries.into_iter().map(|entry| Task { statement: arguments.statement, ..entry.into() }));
        }
        for path in &arguments.results {
            let files = plan.results_at(path);
            plan.tasks.extend(files.into_iter().map(|file| Task { result: file.into(), ..arguments.task() }));
        }
        plan.named = !matches!(&arguments.results[..], [only] if !only.is_dir());
        plan.tasks = arguments.spread.share(plan.tasks);
        Ok(plan)
    }

    /// Every file that a task reads.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.tasks.iter().flat_map(|task| task.sources.iter().chain([&task.result])).map(Path::new)
    }

    fn results_at(&mut self, path: &Path) -> Vec<PathBuf> {
        let (files, cause) = match path.metadata() {
            _ if path == Path::new("-") => return vec![path.to_owned()],
            Ok(found) if !found.is_dir() => return vec![path.to_owned()],
            Ok(_) => (self.results_below(path), "the folder has no `.ron` file with a result".to_owned()),
            Err(error) => (Vec::new(), error.to_string()),
        };
        if files.is_empty() {
            self.unusable.push((path.to_owned(), cause));
        }
        files
    }

    /// The `.ron` files that are neither problems nor suites, in sorted order. Links to folders are not followed.
    fn results_below(&mut self, folder: &Path) -> Vec<PathBuf> {
        let listed: io::Result<Vec<PathBuf>> =
            folder.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
        let mut entries = listed.unwrap_or_else(|error| {
            self.unusable.push((folder.to_owned(), error.to_string()));
            Vec::new()
        });
        entries.sort();
        let mut files = Vec::new();
        for entry in entries {
            let is_ron = entry.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"));
            if entry.is_dir() && !entry.is_symlink() {
                files.extend(self.results_below(&entry));
            } else if is_ron && !entry.is_dir() && !is_input(&entry) {
                files.extend(self.results_at(&entry));
            }
        }
        files
    }
}

/// Whether `file` holds a problem or a suite. A result as sepcert writes it is told by its first byte.
fn is_input(file: &Path) -> bool {
    let mut first = [0];
    file.is_file()
        && File::open(file).and_then(|mut file| file.read_exact(&mut first)).is_ok()
        && first != *b"("
        && Source::open_problem(file).is_ok_and(|source| Answer::is_input(&source))
}
