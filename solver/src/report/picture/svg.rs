//! The picture of a result as a file by itself.

use sepcert_formats::Answer;

use super::figure::{Figure, Key};
use super::gallery::{self, Gallery};
use super::markup::escaped;
use super::{diagram, graphs};
use crate::report::dfa::ExplicitDfa;
use crate::report::error::ReportError;
use crate::report::wording::shortened;

const LINE: f64 = 26.0;
const MARGIN: f64 = 12.0;
/// The width of a character of a caption, and the most characters of one.
const ADVANCE: f64 = 7.3;
const LONGEST_CAPTION: usize = 100;

/// The explicit DFA if there is one. Otherwise the automata one below the other, or the first plot.
pub fn file(answer: &Answer, axes: Option<[&str; 2]>) -> Result<String, ReportError> {
    let figures = match ExplicitDfa::of(&answer.reduced()) {
        Some(explicit) => vec![diagram::figure(&graphs::separating(&explicit))],
        None => match gallery::of(answer, axes)? {
            Gallery::Plots(plots) => plots.into_iter().take(1).collect(),
            Gallery::Diagrams(diagrams) => diagrams,
        },
    };
    if figures.is_empty() {
        return Err(ReportError::Unavailable {
            cause: "this result has no whole set of integers to plot, and no automaton that can be drawn".to_owned(),
            help: "`sepcert explain` without `--svg` puts it in words",
        });
    }
    let mut sheet = Sheet::default();
    figures.iter().for_each(|figure| sheet.figure(figure));
    let [width, height] = [sheet.width, sheet.height].map(|length| (length + 2.0 * MARGIN).ceil());
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {width} {height}" width="{width}" height="{height}">
<title>sepcert: {}</title>
<style>
{}</style>
<rect class="paper" width="{width}" height="{height}"/>
<g class="sheet" transform="translate({MARGIN} {MARGIN})">
{}</g>
</svg>
"#,
        answer.verdict,
        style(),
        sheet.elements
    ))
}

/// The style of the drawings with the light colours of the page written out, as few viewers know variables.
fn style() -> String {
    let own = ".paper { fill: var(--paper); }\n.sheet { color: var(--ink); }\ntext.caption { text-anchor: start; }\n";
    let mut style = include_str!("drawing.css").to_owned() + own;
    let declarations = include_str!("page.css").split(';').filter_map(|text| text.trim().split_once(": "));
    for (name, colour) in declarations.filter(|(name, _)| name.starts_with("--")) {
        style = style.replace(&format!("var({name})"), colour);
    }
    style
}

/// Elements one below the other.
#[derive(Default)]
struct Sheet {
    elements: String,
    width: f64,
    height: f64,
}

impl Sheet {
    fn figure(&mut self, Figure { title, keys, drawing, corner, size, notes }: &Figure) {
        self.caption("", title);
        keys.iter().for_each(|Key { mark, name }| self.caption(mark, name));
        self.place(drawing, (-corner.0, -corner.1), *size);
        notes.iter().for_each(|note| self.caption("", note));
    }

    /// A line of text, after a mark unless that is empty.
    fn caption(&mut self, mark: &str, text: &str) {
        let text = shortened(text, LONGEST_CAPTION);
        let start = if mark.is_empty() { -LINE / 2.0 } else { LINE * 0.75 };
        let elements = format!("{mark}<text class=\"caption\" x=\"{start}\">{}</text>", escaped(&text));
        let width = LINE / 2.0 + start + text.chars().count() as f64 * ADVANCE;
        self.place(&elements, (LINE / 2.0, LINE / 2.0), (width, LINE));
    }

    /// Adds a box of this size, in which the `elements` have their origin at `(x, y)`.
    fn place(&mut self, elements: &str, (x, y): (f64, f64), (width, height): (f64, f64)) {
        self.elements += &format!("<g transform=\"translate({x:.1} {:.1})\">{elements}</g>\n", self.height + y);
        self.width = self.width.max(width);
        self.height += height;
    }
}
