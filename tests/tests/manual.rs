//! The commands in the manual work, and print what it shows.
//!
//! In a `console` block, a command follows `$ ` and the other lines are its output, where a line
//! `...` stands for any lines. In an `sh` block, each line is a command.

use std::fs;

use sepcert_tests::commands::{Scratch, root};

/// Commands that build, install, test or measure the project, and those that the Python package's tests run.
const NOT_RUN: [&str; 5] = ["cargo install ", "cargo test ", "cargo bench ", "pip ", "python "];

/// Each command of `page`, with the output that it shows.
fn commands(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut commands, mut block) = (Vec::new(), "");
    for line in page.lines() {
        match (line.strip_prefix("```"), block, line.strip_prefix("$ ")) {
            (Some(language), ..) => block = language,
            (_, "sh", _) => commands.push((line, vec!["..."])),
            (_, "console", Some(command)) => commands.push((command, Vec::new())),
            (_, "console", None) => commands.last_mut().expect("output follows a command").1.push(line),
            _ => {}
        }
    }
    commands
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => (0..=printed.len()).any(|skipped| agrees(rest, &printed[skipped..])),
        Some((line, rest)) => printed.first() == Some(line) && agrees(rest, &printed[1..]),
    }
}

fn follow(page: &str) {
    let (text, scratch) = (fs::read_to_string(root().join(page)).unwrap(), Scratch::default());
    let mut commands = commands(&text);
    commands.retain(|(command, _)| !NOT_RUN.iter().any(|prefix| command.starts_with(prefix)));
    assert!(!commands.is_empty(), "{page} shows no command");
    for (command, shown) in commands {
        let printed = scratch.output(&command.replace("cargo run --release -p sepcert --", "sepcert"));
        assert!(agrees(&shown, &Vec::from_iter(printed.lines())), "{page}: `{command}` printed\n{printed}");
    }
}

#[test]
fn readme() {
    follow("README.md");
}

#[test]
fn tutorial() {
    follow("docs/tutorial.md");
}

#[test]
fn invariants_page() {
    follow("docs/invariants.md");
}

#[test]
fn monitors_page() {
    follow("docs/monitors.md");
}

#[test]
fn languages_page() {
    follow("docs/languages.md");
}

#[test]
fn suites_page() {
    follow("docs/suites.md");
}

#[test]
fn commands_page() {
    follow("docs/commands.md");
}
