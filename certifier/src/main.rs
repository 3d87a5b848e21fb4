//! The `sepcert-check` command.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use sepcert_check::supervisor::supervise;
use sepcert_check::{check, check_sources};
use sepcert_formats::source::terminal::page;
use sepcert_formats::write::infix_name;
use sepcert_formats::write::statement::statement;
use sepcert_formats::{Answer, Reading, Source};

/// Accepts a result of sepcert only if its certificate proves its verdict.
#[derive(Parser)]
#[command(name = "sepcert-check", version, after_help = "Exit status: 0 all accepted, 1 one rejected, 2 bad usage.")]
struct Arguments {
    /// Result files, or folders to search for `.ron` files; `-` is standard input
    #[arg(value_name = "RESULT", required = true)]
    results: Vec<PathBuf>,
    /// Also confirm that the stored problem is the one in these source files
    #[arg(long, value_name = "FILE", num_args = 1..=2)]
    problem: Vec<PathBuf>,
    /// Reject a result that is about those files only under an `--only` or `--over` that is not given here
    #[arg(long, requires = "problem")]
    strict: bool,
    /// The result must have been solved with this `--only`; implies `--strict`
    #[arg(long, value_name = "x,y", value_delimiter = ',', requires = "problem")]
    only: Option<Vec<String>>,
    /// The result must have been solved with this `--over`; implies `--strict`
    #[arg(long, value_name = "DOMAIN", value_parser = ["int", "nat"], requires = "problem")]
    over: Option<String>,
    /// Print the statement that was checked
    #[arg(long)]
    statement: bool,
}

impl Arguments {
    /// The options under which the sources must hold the stored problem, unless any will do.
    fn required(&self) -> Option<Reading> {
        let mut reading = Reading::default();
        reading.over_nat = self.over.as_deref() == Some("nat");
        reading.only.clone_from(&self.only);
        (self.strict || self.only.is_some() || self.over.is_some()).then_some(reading)
    }
}

/// The exit statuses. The worst of all files counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Accepted = 0,
    Rejected = 1,
    Unusable = 2,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    supervise(|reason| {
        let _ = writeln!(io::stdout(), "rejected: {reason}, so this result and any after it are not checked");
        Status::Rejected as i32
    });
    let sources = match arguments.problem.iter().map(|file| Source::open_problem(file)).collect::<Result<Vec<_>, _>>() {
        Ok(sources) => sources,
        Err(error) => {
            return ExitCode::from(unusable(&error.summary()) as u8);
        }
    };
    let (mut files, mut status) = (Vec::new(), Status::Accepted);
    for path in &arguments.results {
        let before = files.len();
        status = status.max(gather(path, &mut files));
        if files.len() == before && path.is_dir() {
            status = unusable(&format!("{}: the folder has no `.ron` file", path.display()));
        }
    }
    let named = arguments.results.len() > 1 || files != arguments.results;
    for (position, file) in files.iter().enumerate() {
        let answer = Source::open(file).and_then(|source| Answer::from_ron(&source)).map_err(|error| error.summary());
        let outcome = answer.as_ref().map_err(String::clone).and_then(|answer| examine(answer, &sources, &arguments));
        if position + 1 == files.len() {
            // Freeing a large proof takes time, and the process is about to end.
            std::mem::forget(answer);
        }
        let mut lines = outcome.unwrap_or_else(|reason| {
            status = status.max(Status::Rejected);
            vec![format!("rejected: {reason}")]
        });
        if named {
            lines[0] += &format!(" [{}]", file.display());
        }
        // Without a reader the checking goes on, so that the exit status still speaks of every file.
        match io::stdout().write_all(page(&lines).as_bytes()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                status = unusable(&format!("standard output: {error}"))
            }
            _ => {}
        }
    }
    ExitCode::from(status as u8)
}

fn unusable(message: &str) -> Status {
    let _ = io::stderr().write_all(page([format!("error: {message}")]).as_bytes());
    Status::Unusable
}

/// Adds the file `path`, or the `.ron` files below the folder `path` in sorted order. Links to
/// folders are not followed below it.
fn gather(path: &Path, files: &mut Vec<PathBuf>) -> Status {
    if !path.is_dir() {
        match path.metadata() {
            Err(error) if path != Path::new("-") => return unusable(&format!("{}: {error}", path.display())),
            _ => files.push(path.to_owned()),
        }
        return Status::Accepted;
    }
    let mut entries: Vec<PathBuf> = match path.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect()) {
        Ok(entries) => entries,
        Err(error) => return unusable(&format!("{}: {error}", path.display())),
    };
    let is_result = |file: &Path| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"));
    entries.retain(|entry| if entry.is_dir() { !entry.is_symlink() } else { is_result(entry) });
    entries.sort();
    entries.iter().map(|entry| gather(entry, files)).max().unwrap_or(Status::Accepted)
}

/// The lines that accept `answer`, or the reason to reject it.
fn examine(answer: &Answer, sources: &[Source], arguments: &Arguments) -> Result<Vec<String>, String> {
    check(answer).map_err(|flaw| flaw.to_string())?;
    let mut lines = vec![format!("accepted: {}", answer.verdict)];
    if !sources.is_empty() {
        let options = check_sources(answer, sources, arguments.required().as_ref());
        lines[0] += &proviso(&options.map_err(|mismatch| mismatch.to_string())?);
    }
    if arguments.statement {
        lines.extend(statement(answer));
    }
    Ok(lines)
}

/// The options under which the sources hold the stored problem, since those change what the verdict means.
fn proviso(Reading { over_nat, only, .. }: &Reading) -> String {
    let listed = |names: &Vec<String>| Vec::from_iter(names.iter().map(|name| infix_name(name))).join(", ");
    let only = only
        .as_ref()
        .map(|names| if names.is_empty() { "all are parameters".into() } else { format!("only {}", listed(names)) });
    let options = Vec::from_iter(over_nat.then(|| "over nat".to_owned()).into_iter().chain(only));
    if options.is_empty() { String::new() } else { format!(" ({})", options.join("; ")) }
}
