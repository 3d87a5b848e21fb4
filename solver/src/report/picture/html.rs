//! One page that needs no other file, no network and no script.

use sepcert_formats::Answer;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::projection::Elimination;

use super::markup::escaped;
use super::{diagram, graphs, plot, states};
use crate::report::automata;
use crate::report::error::ReportError;
use crate::report::explanation::{PROBLEM, Section, sections};

const STYLE: &str = include_str!("page.css");

/// `axes` names the variables to plot.
pub fn page(answer: &Answer, axes: Option<[&str; 2]>) -> Result<String, ReportError> {
    let mut eliminations = answer.projection.iter().flat_map(|projection| &projection.eliminations);
    let pictures = match &answer.problem.subject {
        // The result knows only a part of this set, and a plot would pass for all of it.
        Subject::Sets(_) if eliminations.any(|elimination| matches!(elimination, Elimination::Upper(..))) => {
            String::new()
        }
        Subject::Sets(_) => tabs(&plot::figures(&answer.reduced(), axes)?),
        Subject::Clauses(system) => match states::of(answer, system, axes)? {
            Some(sets) => tabs(&plot::figures(&sets, axes)?),
            None => String::new(),
        },
        // The search may have needed only a small part of an automaton that is too large to build.
        Subject::Patterns(..) if automata::of(answer).is_err_and(|flaw| flaw.is_limit()) => String::new(),
        Subject::Languages(..) | Subject::Patterns(..) => {
            graphs::of(&answer.reduced())?.iter().map(diagram::figure).collect()
        }
    };
    let (verdict, prose) = (answer.verdict, String::from_iter(sections(answer)?.iter().map(section)));
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>sepcert: {verdict}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>{verdict}</h1>
<main>
<div class="pictures">
{pictures}</div>
<div class="prose">
{prose}</div>
</main>
</body>
</html>
"#
    ))
}

/// Figures of which the reader chooses one at a time.
fn tabs(figures: &[(String, String)]) -> String {
    if let [(_, only)] = figures {
        return only.clone();
    }
    let tab = |(id, (name, figure)): (usize, &(String, String))| {
        let (name, checked) = (escaped(name), if id == 0 { " checked" } else { "" });
        format!(
            "<input type=\"radio\" name=\"axes\" id=\"axes{id}\"{checked}><label for=\"axes{id}\">{name}</label>{figure}"
        )
    };
    format!("<div class=\"tabs\">{}</div>", String::from_iter(figures.iter().enumerate().map(tab)))
}

/// Runs of sentences become paragraphs. Indented lines, and all of a problem, keep their layout.
fn section((heading, lines): &Section) -> String {
    let is_laid_out = |line: &String| line.starts_with(' ') || *heading == PROBLEM;
    let block = |lines: &[String]| {
        let texts = Vec::from_iter(
            lines.iter().map(|line| escaped(line.strip_prefix("  ").filter(|_| *heading != PROBLEM).unwrap_or(line))),
        );
        let tag = if is_laid_out(&lines[0]) { "pre" } else { "p" };
        format!("<{tag}>{}</{tag}>\n", texts.join("\n"))
    };
    let blocks = lines.chunk_by(|one, next| is_laid_out(one) == is_laid_out(next));
    format!("<h2>{heading}</h2>\n{}", String::from_iter(blocks.map(block)))
}
