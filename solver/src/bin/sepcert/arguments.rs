//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use sepcert::Verdict;
use sepcert_check::batch::Spread;
use sepcert_formats::source::terminal::printable;
use sepcert_formats::suite::variant;

use crate::watchdog::Limits;

/// Decides whether sets of integer vectors or counter automata can be told apart by a monadic
/// formula or a finite automaton, and proves the answer.
#[derive(Parser)]
#[command(name = "sepcert", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

const EXIT_STATUS: &str =
    "Exit status: 0 a verdict, 1 a result was rejected, 2 bad input or usage, 3 unknown, 4 internal error.";

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Can a monadic formula or a regular language tell the sides apart?
    Separate {
        /// A pair, an interpolation script, or the left side; `-` is standard input
        #[arg(value_parser = file_or_pattern())]
        file: PathBuf,
        /// The right side
        #[arg(value_name = "FILE", value_parser = file_or_pattern())]
        right: Option<PathBuf>,
        #[command(flatten)]
        options: QuestionOptions,
    },
    /// Is a set defined by a monadic formula?
    Decompose(OneFile),
    /// Is a language regular?
    Regular(OneFile),
    /// Is a set or a language empty?
    Empty(OneFile),
    /// Find a formula without quantifiers that defines a set
    Eliminate(OneFile),
    /// Can a loop reach a bad state, or `false` be derived from Horn clauses?
    Invariant(OneFile),
    /// Act as an interpolating SMT solver, whose interpolants are monadic
    Smt {
        /// An SMT-LIB script; without one, a dialogue on standard input
        file: Option<PathBuf>,
        /// Where no monadic interpolant exists, or it is too large, answer with an ordinary one
        #[arg(long)]
        relational: bool,
        /// Answer `unknown` to a command that takes longer
        #[arg(long, value_name = "SECONDS", value_parser = seconds)]
        timeout: Option<Duration>,
        /// Answer `unknown` and stop once this much memory is in use
        #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..))]
        memory: Option<u64>,
        /// Write a result file into this folder for each verdict, core and set of interpolants
        #[arg(long, value_name = "FOLDER")]
        archive: Option<PathBuf>,
        /// Print statistics on standard error at the end
        #[arg(long)]
        stats: bool,
    },
    /// Solve each entry of a suite whose result is missing or no longer checks
    Suite(Suite),
    /// Check a result, and say what it means and why it holds
    Explain(Explain),
    /// Check a result, and print its separator as code or its claims in SMT-LIB
    Export {
        /// A file written by `-o`
        result: PathBuf,
        /// What to print
        #[arg(long = "as", value_name = "FORM", default_value = "smtlib")]
        form: Form,
    },
    /// Print a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Suite {
    /// A list of problems, each with the file of its result
    pub file: PathBuf,
    /// Give up on an entry after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up on an entry once it has this much memory in use
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..))]
    pub memory: Option<u64>,
    #[command(flatten)]
    pub spread: Spread,
    /// Solve nothing, but add an entry for each source; the file is started if there is none
    #[arg(long, value_names = ["QUESTION", "SOURCE"], num_args = 2.., action = clap::ArgAction::Set)]
    #[arg(conflicts_with_all = ["timeout", "memory", "jobs", "shard"])]
    pub add: Option<Vec<PathBuf>>,
    /// The verdict that the new entries expect
    #[arg(long, value_name = "VERDICT", value_parser = variant::<Verdict>, requires = "add")]
    pub expect: Option<Verdict>,
    /// The new entries have this option
    #[arg(long, requires = "add")]
    pub explicit: bool,
    /// The new entries have this option
    #[arg(long, requires = "explicit")]
    pub relational: bool,
    /// The new entries have this option
    #[arg(long, requires = "add")]
    pub monadic: bool,
    /// The new entries have this option
    #[arg(long, value_name = "x,y", value_delimiter = ',', requires = "add")]
    pub only: Option<Vec<String>>,
    /// The new entries have this option
    #[arg(long, value_name = "DOMAIN", requires = "add")]
    pub over: Option<Domain>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Form {
    /// The separator as a function of Python
    Python,
    /// The separator as a function of C, for all 64-bit integers or UTF-8 strings
    C,
    /// The DFA as a pattern, which is to match the whole string
    Regex,
    /// The claims as a script, for another solver to confirm
    Smtlib,
}

#[derive(Args)]
#[command(group = ArgGroup::new("picture").multiple(true))]
pub struct Explain {
    /// A file written by `-o`
    pub result: PathBuf,
    /// Also write a self-contained page with a plot or the graphs
    #[arg(long, value_name = "FILE", group = "picture")]
    pub html: Option<PathBuf>,
    /// Also write the picture by itself: the DFA, the automata or a plot
    #[arg(long, value_name = "FILE", group = "picture")]
    pub svg: Option<PathBuf>,
    /// The two variables to plot
    #[arg(long, value_name = "x,y", value_delimiter = ',', requires = "picture")]
    pub axes: Option<Vec<String>>,
    /// Also write the graphs, for Graphviz
    #[arg(long, value_name = "FILE")]
    pub dot: Option<PathBuf>,
    /// Print the JSON object of the question in the place of the explanation
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct OneFile {
    /// RON, SMT-LIB or Catra; `-` is standard input
    #[arg(value_parser = file_or_pattern())]
    pub file: PathBuf,
    #[command(flatten)]
    pub options: QuestionOptions,
}

#[derive(Args, Default)]
pub struct QuestionOptions {
    /// Write the result with its certificate, for `sepcert-check`
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Answer `unknown` after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Answer `unknown` once this much memory is in use
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..))]
    pub memory: Option<u64>,
    /// Prove so many independent claims at a time; the output stays the same [default: one per core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Take the arguments as regular expressions, not as files
    #[arg(long)]
    pub regex: bool,
    /// Also build and certify the separator as a monadic formula or a DFA
    #[arg(long)]
    pub explicit: bool,
    /// To separate sets where no monadic formula exists, or it is too large, build an ordinary interpolant
    #[arg(long, requires = "explicit")]
    pub relational: bool,
    /// For `invariant`: accept only an invariant with one variable in each atom
    #[arg(long)]
    pub monadic: bool,
    /// Require the separator to be monadic in these variables alone
    #[arg(long, value_name = "x,y", value_delimiter = ',')]
    pub only: Option<Vec<String>>,
    /// What the integers of SMT-LIB range over
    #[arg(long, value_name = "DOMAIN", default_value = "int")]
    pub over: Domain,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Report the time of each phase, counts of the search and peak memory
    #[arg(long)]
    pub stats: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Domain {
    #[default]
    Int,
    Nat,
}

impl Arguments {
    /// Parses the command line. A complaint repeats an argument only in printable form, since that may
    /// be the name of a file with a line break in it.
    pub fn of_process() -> Arguments {
        Arguments::try_parse().unwrap_or_else(|error| {
            let harmless = std::env::args_os().map(|argument| printable(&argument.to_string_lossy()));
            Arguments::try_parse_from(harmless).err().unwrap_or(error).exit()
        })
    }
}

impl Command {
    /// Whether the command answers in JSON.
    pub fn wants_json(&self) -> bool {
        match self {
            Command::Separate { options, .. } => options.json,
            Command::Decompose(one)
            | Command::Regular(one)
            | Command::Empty(one)
            | Command::Eliminate(one)
            | Command::Invariant(one) => one.options.json,
            Command::Explain(request) => request.json,
            _ => false,
        }
    }
}

impl QuestionOptions {
    pub fn limits(&self) -> Limits {
        Limits { time: self.timeout, megabytes: self.memory }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds, such as 10 or 0.5"),
    }
}

/// Unlike a path, a pattern may be empty.
fn file_or_pattern() -> impl TypedValueParser<Value = PathBuf> {
    OsStringValueParser::new().map(PathBuf::from)
}
