//! Sets as SVG: the sides on two variables, with the separator's classes or with the rays.

use std::collections::HashSet;

use sepcert_check::sides::Sides;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Certificate, Observation, Rays, Separator, Vector};
use sepcert_formats::model::formulas::{Sort, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::{Answer, Question};

use super::figure::{Figure, Key};
use super::markup::{arrowhead, escaped};
use super::window::{Axis, SIZE, Sampler, Undecided};
use crate::report::error::ReportError;
use crate::report::rays::entry;
use crate::report::wording::{shortened, side_names};

/// Every pair of this many variables gets a plot.
const MOST_VARIABLES: usize = 4;
/// One mark for each side in a plot, centred on the origin.
const MARKS: [&str; 4] =
    ["circle r=\"4.5\"", "circle r=\"7.5\"", "path d=\"M-10 -10h20v20h-20z\"", "path d=\"M-9 -9l18 18m0 -18l-18 18\""];
const CELL: f64 = 24.0;
const MARGIN: f64 = 56.0;

/// A figure for each pair of variables, the most telling first.
pub fn figures(answer: &Answer, chosen: Option<[&str; 2]>) -> Result<Vec<Figure>, ReportError> {
    let sides = Sides::of_sets(answer.question, &answer.problem)?;
    let vars = variables(answer, chosen)?;
    let mut planes =
        Vec::from_iter((0..vars.len()).flat_map(|y| (0..y).map(move |x| (x, y))).map(|(x, y)| vec![vars[x], vars[y]]));
    if vars.len() == 1 {
        planes.push(vars);
    }
    let (sampler, mut figures) = (Sampler::new(&sides.formulas), Vec::new());
    for plane in planes {
        let name = Vec::from_iter(plane.iter().map(|&var| sides.formulas.variables.name(var))).join(", ");
        figures.push(Plot::new(answer, &sides, &plane, &sampler).figure(name, &sampler));
        if sampler.is_spent() {
            break;
        }
    }
    Ok(figures)
}

/// The integer variables that the user chose, or else those of which the evidence says most.
fn variables(answer: &Answer, chosen: Option<[&str; 2]>) -> Result<Vec<Var>, ReportError> {
    let variables = &answer.problem.formulas.variables;
    let integers =
        variables.iter().filter(|(_, variable)| matches!(variable, Variable::Shared(_, Sort::Int | Sort::Nat)));
    let mut vars = Vec::from_iter(integers.map(|(var, _)| var));
    let find = |name: &str| {
        let found = vars.iter().copied().find(|&var| variables.name(var) == name);
        found.ok_or_else(|| ReportError::UnknownAxis(name.to_owned()))
    };
    match chosen {
        Some([x, y]) if x != y => return Ok(vec![find(x)?, find(y)?]),
        Some(_) => return Err(ReportError::NotTwoAxes),
        None => {}
    }
    vars.sort_by_key(|&var| match &answer.certificate {
        Certificate::Refutation { separator, .. } => {
            separator.get(&var).is_none_or(|seen| *seen == Observation::default())
        }
        Certificate::Rays(rays) => entry(&rays.sides[0].direction, var).is_zero(),
        _ => true,
    });
    vars.truncate(MOST_VARIABLES);
    Ok(vars)
}

struct Plot<'a> {
    answer: &'a Answer,
    sides: &'a Sides,
    /// The sides that are drawn.
    shown: Vec<usize>,
    axes: Vec<Axis>,
    rows: i64,
}

impl<'a> Plot<'a> {
    /// The window has the origin of the rays, or else zero, or else some point of the first side.
    fn new(answer: &'a Answer, sides: &'a Sides, plane: &[Var], sampler: &Sampler) -> Plot<'a> {
        let formulas = &sides.formulas;
        let in_plane = |&side: &usize| {
            sides.holds.len() <= 2 || formulas.support(&[sides.holds[side]]).vars.iter().any(|var| plane.contains(var))
        };
        let shown = Vec::from_iter((0..sides.holds.len()).filter(in_plane).take(MARKS.len()));
        let around = |point: &Vector, direction: &Vector| {
            let before = |var| SIZE / 2 - entry(direction, var).signum() * (SIZE / 2 - 2);
            Vec::from_iter(plane.iter().map(|&var| Axis::around(var, &entry(point, var), before(var), formulas)))
        };
        let mut axes = around(&Vector::new(), &Vector::new());
        if let Certificate::Rays(rays) = &answer.certificate {
            axes = around(&rays.origin, &rays.sides[0].direction);
        } else if let Some(first) = shown.first().map(|&side| sides.holds[side])
            && let Ok(None) = sampler.point(first, &axes, &[0..SIZE, 0..SIZE])
            && let Ok(Some(point)) = sampler.point(first, &[], &[])
        {
            axes = around(&point, &Vector::new());
        }
        Plot { answer, sides, shown, axes, rows: if plane.len() == 2 { SIZE } else { 1 } }
    }

    /// The place in the picture of a pair of offsets.
    fn place(&self, [x, y]: [f64; 2]) -> (f64, f64) {
        (MARGIN + (x + 0.5) * CELL, 12.0 + (self.rows as f64 - y - 0.5) * CELL)
    }

    fn cell(&self, offsets: [i64; 2]) -> (f64, f64) {
        self.place(offsets.map(|offset| offset as f64))
    }

    fn all_cells(&self) -> impl Iterator<Item = [i64; 2]> {
        (0..self.rows).flat_map(|y| (0..SIZE).map(move |x| [x, y]))
    }

    fn figure(&self, title: String, sampler: &Sampler) -> Figure {
        let names = side_names(self.answer);
        let points = Vec::from_iter(self.shown.iter().map(|&side| sampler.cells(self.sides.holds[side], &self.axes)));
        let mut svg = String::new();
        let mut keys = Vec::new();
        let mut notes = Vec::new();
        if let (Certificate::Refutation { separator, .. }, Some(Ok(first))) = (&self.answer.certificate, points.first())
            && self.answer.question != Question::Empty
        {
            svg += &self.classes(separator, first);
            notes.push(format!("Shaded cells are alike to a plotted point of {}.", names[self.shown[0]]));
            let thresholds = self.thresholds(separator);
            notes.extend((!thresholds.is_empty()).then(|| "Dashed lines are thresholds.".to_owned()));
            svg += &thresholds;
        }
        svg += &self.frame();
        for (style, (cells, &side)) in points.iter().zip(&self.shown).enumerate() {
            let mark =
                |(x, y)| format!("<{} class=\"mark side{style}\" transform=\"translate({x} {y})\"/>", MARKS[style]);
            let name = &names[side];
            keys.push(Key { mark: mark((0.0, 0.0)), name: name.clone() });
            match cells {
                Ok(cells) if self.sides.holds.len() > 2 && cells.len() == self.all_cells().count() => {
                    notes.push(format!("Every cell has a point of {name}."));
                }
                Ok(cells) => svg.extend(cells.iter().map(|&cell| mark(self.cell(cell)))),
                Err(Undecided) => notes.push(format!("The points of {name} took too long to find.")),
            }
        }
        if let Certificate::Rays(rays) = &self.answer.certificate {
            svg += &self.rays(rays);
            notes.push(
                if rays.sides.len() > 1 {
                    "The diamond is the origin of the rays."
                } else {
                    "The diamond is the witness."
                }
                .to_owned(),
            );
        }
        if self.sides.formulas.variables.iter().filter(|(_, variable)| variable.is_shared()).count() > self.axes.len() {
            notes.push("The other variables are projected away, so sides may overlap here.".to_owned());
        }
        let size = (MARGIN + SIZE as f64 * CELL + 16.0, self.rows as f64 * CELL + 56.0);
        Figure { title, keys, drawing: svg, corner: (0.0, 0.0), size, notes }
    }

    /// The lattice, the numbers along it and the names of the axes.
    fn frame(&self) -> String {
        let dots = String::from_iter(self.all_cells().map(|cell| self.cell(cell)).map(|(x, y)| format!("M{x} {y}h.1")));
        let mut svg = format!("<path class=\"lattice\" d=\"{dots}\"/>");
        let text = |(x, y): (f64, f64), class, text: &str| {
            format!(
                "<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{}<title>{}</title></text>",
                escaped(&shortened(text, 12)),
                escaped(text)
            )
        };
        for (position, axis) in self.axes.iter().enumerate() {
            let beside =
                |along: f64, away: f64| self.place(if position == 0 { [along, -away] } else { [-away, along] });
            // Long numbers are given once, in the name of the axis.
            let is_short = axis.first.to_string().len() <= 3;
            for offset in 0..SIZE {
                let number = if is_short { axis.value(offset) } else { offset.into() };
                if number.modulo(&Int::from(2)).is_zero() {
                    svg += &text(beside(offset as f64, 1.0), "tick", &number.to_string());
                }
            }
            let name = self.sides.formulas.variables.name(axis.var);
            let sign = if axis.first.is_negative() { '+' } else { '−' };
            let name = if is_short { name.to_owned() } else { format!("{name} {sign} {}", axis.first.abs()) };
            let (x, y) = beside((SIZE / 2) as f64, 1.9);
            let turn = if position == 1 && name.chars().count() > 2 { -90 } else { 0 };
            let name = escaped(&shortened(&name, 48));
            svg += &format!("<text class=\"name\" transform=\"translate({x} {y}) rotate({turn})\">{name}</text>");
        }
        svg
    }

    /// Shades the cells that are alike to one of `points`.
    fn classes(&self, separator: &Separator, points: &[[i64; 2]]) -> String {
        let class_on = |(axis, offset): (&Axis, i64)| {
            let Observation { modulus, thresholds } = separator.get(&axis.var).cloned().unwrap_or_default();
            let value = axis.value(offset);
            let clamped = thresholds.map(|(low, high)| value.clone().clamp(low, high));
            (value.modulo(&modulus), if self.sides.exact.contains(&axis.var) { Some(value) } else { clamped })
        };
        let class = |cell: [i64; 2]| Vec::from_iter(self.axes.iter().zip(cell).map(class_on));
        let met: HashSet<_> = points.iter().map(|&cell| class(cell)).collect();
        let square = |(x, y)| format!("M{} {}h{CELL}v{CELL}h-{CELL}z", x - CELL / 2.0, y - CELL / 2.0);
        let shaded = self.all_cells().filter(|&cell| met.contains(&class(cell))).map(|cell| square(self.cell(cell)));
        format!("<path class=\"alike\" d=\"{}\"/>", String::from_iter(shaded))
    }

    /// Lines between the values that are told apart and those that are clamped.
    fn thresholds(&self, separator: &Separator) -> String {
        let mut svg = String::new();
        for (position, axis) in self.axes.iter().enumerate() {
            let Some((low, high)) = separator.get(&axis.var).and_then(|seen| seen.thresholds.as_ref()) else {
                continue;
            };
            let first_above = [low + Int::ONE, high.clone()].map(|value| axis.offset(&value));
            for offset in first_above.into_iter().flatten().filter(|offset| (0..=SIZE).contains(offset)) {
                let at = offset as f64 - 0.5;
                let ends = [-0.5, if position == 0 { self.rows } else { SIZE } as f64 - 0.5];
                let [a, b] = ends.map(|end| self.place(if position == 0 { [at, end] } else { [end, at] }));
                svg += &format!("<path class=\"threshold\" d=\"M{} {}L{} {}\"/>", a.0, a.1, b.0, b.1);
            }
        }
        svg
    }

    /// The origin, and an arrow from it to the edge of the window for each direction.
    fn rays(&self, rays: &Rays) -> String {
        let on_axes = |value: &dyn Fn(&Axis) -> f64| [0, 1].map(|position| self.axes.get(position).map_or(0.0, value));
        let origin = on_axes(&|axis| axis.offset(&entry(&rays.origin, axis.var)).unwrap_or(0) as f64);
        let (start, mut svg) = (self.place(origin), String::new());
        for (style, &side) in self.shown.iter().enumerate() {
            let step = |axis: &Axis| entry(&rays.sides[side].direction, axis.var);
            let Some(longest) = self.axes.iter().map(|axis| step(axis).abs()).max().filter(Int::is_positive) else {
                continue;
            };
            // Scaled first, since a direction may be too large for a float.
            let slope = on_axes(&|axis| (step(axis) * Int::from(4096)).div_floor(&longest).word().unwrap_or(0) as f64);
            let room = |at: usize| {
                (if slope[at] < 0.0 { origin[at] + 0.5 } else { SIZE as f64 - 0.5 - origin[at] }) / slope[at].abs()
            };
            let tip = self.place([0, 1].map(|at| origin[at] + slope[at] * room(0).min(room(1))));
            svg +=
                &format!("<path class=\"ray side{style}\" d=\"M{} {}L{:.1} {:.1}\"/>", start.0, start.1, tip.0, tip.1);
            svg += &arrowhead(start, tip, &format!("side{style}"));
        }
        svg + &format!("<path class=\"origin\" d=\"M{} {}l8 8l-8 8l-8 -8z\"/>", start.0, start.1 - 8.0)
    }
}
