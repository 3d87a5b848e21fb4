//! Tells each judgement, and keeps the exit status.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use sepcert_check::batch::{Finding, Judgement, Options};
use sepcert_formats::source::terminal::{is_printable, page};
use sepcert_formats::write::infix_name;
use serde_json::{Map, Value, json};

use crate::arguments::Arguments;
use crate::junit::{self, Case};
use crate::plan::Plan;

/// The exit statuses. The worst of all files counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Accepted = 0,
    Rejected = 1,
    Unusable = 2,
}

pub struct Report<'a> {
    arguments: &'a Arguments,
    named: bool,
    status: Status,
    junit: Option<File>,
    cases: Vec<Case>,
}

pub fn unusable(message: &str) -> Status {
    complain([format!("error: {message}")]);
    Status::Unusable
}

fn complain(lines: impl IntoIterator<Item = impl AsRef<str>>) {
    let _ = io::stderr().write_all(page(lines).as_bytes());
}

impl<'a> Report<'a> {
    /// Starts with what `plan` could not use. The file for JUnit is emptied now, so that a run which
    /// is killed does not leave the report of an earlier one.
    pub fn open(plan: &Plan, arguments: &'a Arguments) -> Result<Report<'a>, String> {
        let inputs = plan.inputs().chain(arguments.suite.as_deref());
        let junit = arguments.junit.as_ref().map(|path| create(path, inputs).map_err(|error| unwritable(path, &error)));
        let junit = junit.transpose()?;
        let mut report = Report { arguments, named: plan.named, status: Status::Accepted, junit, cases: Vec::new() };
        for (path, cause) in &plan.unusable {
            report.status = unusable(&format!("{}: {cause}", path.display()));
            if arguments.json {
                report.print(&json_line(path, false, json!({"reason": cause})));
            }
            report.record(path, Err(cause.clone()));
        }
        Ok(report)
    }

    pub fn add(&mut self, result: &Path, Judgement { finding, warnings }: Judgement) {
        warnings.iter().for_each(|warning| complain(format!("warning: {warning}").lines()));
        let (verdict, options, statement) = match finding {
            Finding::Accepted { verdict, options, statement } => (verdict, options, statement),
            Finding::Unexpected { verdict, expected } => {
                return self.reject(result, format!("the verdict is `{verdict}`, and `{expected}` is expected"));
            }
            Finding::Rejected(reason) => return self.reject(result, reason),
        };
        let in_full = format!("{verdict}{}", proviso(&options));
        if self.arguments.json {
            let keys = json!({
                "verdict": verdict.to_string(),
                "over": options.over_nat.then_some("nat"),
                "only": options.only,
                "statement": self.arguments.statement.then_some(statement),
            });
            self.print(&json_line(result, true, keys));
        } else {
            self.print(&(self.line(result, format!("accepted: {in_full}")) + &page(statement)));
        }
        self.record(result, Ok(in_full));
    }

    fn reject(&mut self, result: &Path, reason: String) {
        self.status = self.status.max(Status::Rejected);
        if self.arguments.json {
            self.print(&json_line(result, false, json!({"reason": reason})));
        } else {
            self.print(&self.line(result, format!("rejected: {reason}")));
        }
        self.record(result, Err(reason));
    }

    pub fn finish(self) -> Result<Status, String> {
        if let Some((mut file, path)) = self.junit.zip(self.arguments.junit.as_ref()) {
            let suite = self.arguments.suite.clone().unwrap_or_else(|| PathBuf::from("sepcert-check"));
            let document = junit::document(&suite.to_string_lossy(), &self.cases);
            file.write_all(document.as_bytes()).map_err(|error| unwritable(path, &error))?;
        }
        Ok(self.status)
    }

    fn line(&self, result: &Path, text: String) -> String {
        page([if self.named { format!("{text} [{}]", result.display()) } else { text }])
    }

    fn record(&mut self, result: &Path, outcome: Result<String, String>) {
        self.cases.push(Case { name: result.display().to_string(), outcome });
    }

    /// Without a reader the checking goes on, so that the exit status still speaks of every file.
    fn print(&mut self, text: &str) {
        match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                self.status = unusable(&format!("standard output: {error}"));
            }
            _ => {}
        }
    }
}

fn create<'a>(path: &Path, mut inputs: impl Iterator<Item = &'a Path>) -> io::Result<File> {
    if let Ok(existing) = path.canonicalize()
        && inputs.any(|input| input.canonicalize().is_ok_and(|input| input == existing))
    {
        return Err(io::Error::other("it is an input of this command; choose another name"));
    }
    File::create(path)
}

fn unwritable(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

/// An object with those of the further `keys` that have a value. No character in it passes for a line end.
fn json_line(result: &Path, accepted: bool, keys: Value) -> String {
    let mut object = Map::new();
    object.insert("result".to_owned(), result.to_string_lossy().into());
    object.insert("accepted".to_owned(), accepted.into());
    object.extend(keys.as_object().cloned().unwrap_or_default().into_iter().filter(|(_, value)| !value.is_null()));
    let escape = |c: char| if is_printable(c) { c.to_string() } else { format!("\\u{:04x}", u32::from(c)) };
    String::from_iter(Value::Object(object).to_string().chars().map(escape)) + "\n"
}

/// The options under which the sources hold the stored problem, since those change what the verdict means.
fn proviso(Options { over_nat, only }: &Options) -> String {
    let listed = |names: &Vec<String>| Vec::from_iter(names.iter().map(|name| infix_name(name))).join(", ");
    let only = only
        .as_ref()
        .map(|names| if names.is_empty() { "all are parameters".into() } else { format!("only {}", listed(names)) });
    let options = Vec::from_iter(over_nat.then(|| "over nat".to_owned()).into_iter().chain(only));
    if options.is_empty() { String::new() } else { format!(" ({})", options.join("; ")) }
}
