//! The command line.

use std::path::PathBuf;

use clap::Parser;
use clap::builder::{OsStringValueParser, TypedValueParser};
use sepcert_check::batch::{Options, Spread, Task};
use sepcert_formats::Verdict;
use sepcert_formats::suite::variant;

/// Accepts a result of sepcert only if its certificate proves its verdict.
#[derive(Parser)]
#[command(name = "sepcert-check", version, after_help = "Exit status: 0 all accepted, 1 one rejected, 2 bad usage.")]
pub struct Arguments {
    /// Result files, or folders to search for `.ron` files; `-` is standard input
    #[arg(value_name = "RESULT", required_unless_present = "suite")]
    pub results: Vec<PathBuf>,
    /// Hold each result of this suite to its entry
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["results", "problem", "strict", "only", "over", "expect", "explicit", "relational", "monadic"])]
    pub suite: Option<PathBuf>,
    /// Also confirm that the stored problem is the one in these source files
    #[arg(long, value_name = "FILE", num_args = 1..=2, value_parser = OsStringValueParser::new().map(PathBuf::from))]
    problem: Vec<PathBuf>,
    /// Take the arguments of `--problem` as regular expressions, not as files
    #[arg(long, requires = "problem")]
    regex: bool,
    /// Reject a result that is about those files only under an `--only` or `--over` that is not given here
    #[arg(long, requires = "problem")]
    strict: bool,
    /// The result must have been solved with this `--only`; implies `--strict`
    #[arg(long, value_name = "x,y", value_delimiter = ',', requires = "problem")]
    only: Option<Vec<String>>,
    /// The result must have been solved with this `--over`; implies `--strict`
    #[arg(long, value_name = "DOMAIN", value_parser = ["int", "nat"], requires = "problem")]
    over: Option<String>,
    /// Reject a result with another verdict
    #[arg(long, value_name = "VERDICT", value_parser = variant::<Verdict>)]
    expect: Option<Verdict>,
    /// Reject a result that says that a separator exists, but does not have it as a monadic formula or a DFA
    #[arg(long)]
    explicit: bool,
    /// With `--explicit`: ordinary interpolants will do, and sets without a common point must have them
    #[arg(long, requires = "explicit")]
    relational: bool,
    /// Reject an invariant that is not monadic
    #[arg(long)]
    monadic: bool,
    /// Print the statement that was checked
    #[arg(long)]
    pub statement: bool,
    /// Print one JSON object for each result
    #[arg(long)]
    pub json: bool,
    /// Also write a report in JUnit's XML, for a CI service
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    #[command(flatten)]
    pub spread: Spread,
}

impl Arguments {
    /// What is demanded of each result, without a suite.
    pub fn task(&self) -> Task {
        let options = Options { over_nat: self.over.as_deref() == Some("nat"), only: self.only.clone() };
        Task {
            sources: self.problem.iter().map(Into::into).collect(),
            are_patterns: self.regex,
            options: (self.strict || self.only.is_some() || self.over.is_some()).then_some(options),
            expect: self.expect,
            explicit: self.explicit,
            relational: self.relational,
            monadic: self.monadic,
            statement: self.statement,
            ..Task::default()
        }
    }
}
