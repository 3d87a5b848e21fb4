//! Prints the ray query of a problem as SMT-LIB, for the benchmark's peers.

use std::error::Error;
use std::io::{BufWriter, Write, stdout};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use sepcert_formats::{Question, Reading, Source, read_problem};
use sepcert_tests::ray_query::RayQuery;

/// Prints a script that is `sat` exactly if the verdict is inseparable, not decomposable, not regular or nonempty
#[derive(Parser)]
#[command(name = "ray-query")]
struct Arguments {
    question: Asked,
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

#[derive(Clone, ValueEnum)]
enum Asked {
    Separate,
    Decompose,
    Regular,
    Empty,
}

fn print(Arguments { question, files }: Arguments) -> Result<(), Box<dyn Error>> {
    let question = match question {
        Asked::Separate => Question::Separate,
        Asked::Decompose => Question::Decompose,
        Asked::Regular => Question::Regular,
        Asked::Empty => Question::Empty,
    };
    let sources = files.iter().map(|file| Source::open(file)).collect::<Result<Vec<_>, _>>()?;
    let (problem, _warnings) = read_problem(question, &sources, &Reading::default())?;
    let mut output = BufWriter::new(stdout().lock());
    write!(output, "{}", RayQuery::new(question, &problem)?)?;
    Ok(output.flush()?)
}

fn main() -> ExitCode {
    match print(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
