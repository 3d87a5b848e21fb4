//! One page that needs no other file, no network and no script.

use sepcert_formats::Answer;

use super::figure::{Figure, Key};
use super::gallery::{self, Gallery};
use super::markup::escaped;
use crate::report::error::ReportError;
use crate::report::explanation::{PROBLEM, Section, sections};

const STYLE: &str = concat!(include_str!("page.css"), include_str!("drawing.css"));

/// `axes` names the variables to plot.
pub fn page(answer: &Answer, axes: Option<[&str; 2]>) -> Result<String, ReportError> {
    let pictures = match gallery::of(answer, axes)? {
        Gallery::Plots(plots) => tabs(&plots),
        Gallery::Diagrams(diagrams) => diagrams.iter().map(|diagram| figure(diagram, &diagram.title)).collect(),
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
fn tabs(figures: &[Figure]) -> String {
    if figures.len() <= 1 {
        return figures.iter().map(|only| figure(only, "")).collect();
    }
    let tab = |(id, shown): (usize, &Figure)| {
        let checked = if id == 0 { " checked" } else { "" };
        let label = format!("<label for=\"axes{id}\">{}</label>", escaped(&shown.title));
        format!("<input type=\"radio\" name=\"axes\" id=\"axes{id}\"{checked}>{label}{}", figure(shown, ""))
    };
    format!("<div class=\"tabs\">{}</div>", String::from_iter(figures.iter().enumerate().map(tab)))
}

fn figure(
    Figure { keys, drawing, corner: (left, top), size: (width, height), notes, .. }: &Figure,
    heading: &str,
) -> String {
    let key = |Key { mark, name }: &Key| {
        format!("<span class=\"key\"><svg viewBox=\"-12 -12 24 24\">{mark}</svg>{}</span>", escaped(name))
    };
    let caption = format!("<b>{}</b>{}", escaped(heading), String::from_iter(keys.iter().map(key)));
    let frame = format!("viewBox=\"{left:.0} {top:.0} {width:.0} {height:.0}\" width=\"{width:.0}\"");
    let picture = format!("<div class=\"wide\"><svg role=\"img\" {frame}>{drawing}</svg></div>");
    let note = format!("<p class=\"note\">{}</p>", escaped(&notes.join(" ")));
    format!("<figure><figcaption>{caption}</figcaption>{picture}{note}</figure>\n")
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
