//! A graph as SVG: states in columns by their distance from the start.

use std::collections::VecDeque;

use super::figure::{Figure, Key};
use super::graphs::{Arrow, Graph, Role, Vertex};
use super::markup::{Point, arrowhead, escaped};
use crate::report::wording::{grouped, shortened};

/// Larger graphs are unreadable in this layout.
const MOST_STATES: usize = 24;
const MOST_LABELS: usize = 4;
const LONGEST_LABEL: usize = 26;

const RADIUS: f64 = 26.0;
const COLUMN: f64 = 210.0;
const ROW: f64 = 170.0;
const LINE: f64 = 15.0;
/// The width of a character of a label.
const ADVANCE: f64 = 7.3;

/// The outer side of an arrow, where its label goes.
enum Bulge {
    Up,
    Down,
    Left,
    Right,
}

pub fn figure(graph: &Graph) -> Figure {
    let order = breadth_first(graph);
    let shown = &order[..order.len().min(MOST_STATES)];
    let mut places = vec![None; graph.vertices.len()];
    for (depth, column) in grouped(shown.iter().map(|&(state, depth)| (depth, state))) {
        for (row, &state) in column.iter().enumerate() {
            places[state] = Some((depth as f64 * COLUMN, (row as f64 - (column.len() - 1) as f64 / 2.0) * ROW));
        }
    }
    let visible = graph.arrows.iter().filter_map(|arrow| Some((places[arrow.from]?, places[arrow.to]?, arrow)));
    let bundles = grouped(visible.map(|(start, end, arrow)| ((arrow.from, arrow.to), (start, end, arrow))));
    // Long labels collide once arrows cross.
    let has_long_label = graph.arrows.iter().any(|arrow| arrow.label().chars().count() > LONGEST_LABEL / 2);
    let brief = has_long_label && bundles.iter().filter(|((from, to), _)| from != to).count() > shown.len();
    let mut canvas = Canvas { brief, ..Canvas::default() };
    for ((from, to), bundle) in &bundles {
        let two_way = bundles.iter().any(|(ends, _)| *ends == (*to, *from));
        canvas.arrows(bundle[0].0, bundle[0].1, two_way, bundle.iter().map(|(_, _, arrow)| *arrow).collect());
    }
    for (state, place) in places.iter().enumerate().filter_map(|(state, place)| Some((state, (*place)?))) {
        canvas.vertex(place, &graph.vertices[state], graph.initial == Some(state));
    }
    let mut figure = canvas.finish(graph.title.clone());
    for (role, name) in [(Role::Skeleton, "skeleton"), (Role::Pumped, "pumped cycles")] {
        if graph.arrows.iter().any(|arrow| arrow.role == role) {
            let mark = format!("<path class=\"edge {}\" d=\"M-11 0h22\"/>", class(role));
            figure.keys.push(Key { mark, name: name.to_owned() });
        }
    }
    if brief {
        figure.notes.push("Point at a label for all of it.".to_owned());
    }
    if shown.len() < order.len() {
        figure.notes.push(format!(
            "These are the first {} of {} states; --dot writes them all.",
            shown.len(),
            order.len()
        ));
    }
    figure
}

/// The reachable states with their distances from the start, nearest first.
fn breadth_first(graph: &Graph) -> Vec<(usize, usize)> {
    let mut successors = vec![Vec::new(); graph.vertices.len()];
    graph.arrows.iter().for_each(|arrow| successors[arrow.from].push(arrow.to));
    let (mut order, mut seen) = (Vec::new(), vec![false; graph.vertices.len()]);
    let mut open = VecDeque::from_iter(graph.initial.map(|initial| (initial, 0)));
    while let Some((state, depth)) = open.pop_front() {
        if !std::mem::replace(&mut seen[state], true) {
            order.push((state, depth));
            open.extend(successors[state].iter().map(|&next| (next, depth + 1)));
        }
    }
    order
}

fn class(role: Role) -> &'static str {
    match role {
        Role::Plain => "plain",
        Role::Skeleton => "skeleton",
        Role::Pumped => "pumped",
    }
}

/// The point at `distance` from `from` on the way to `to`.
fn towards(from: Point, to: Point, distance: f64) -> Point {
    let share = distance / (to.0 - from.0).hypot(to.1 - from.1);
    (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
}

/// Shapes, the text above them, and the corners of the box that holds both.
#[derive(Default)]
struct Canvas {
    /// Arrows show their letters alone.
    brief: bool,
    shapes: String,
    text: String,
    least: Point,
    most: Point,
}

impl Canvas {
    fn cover(&mut self, (x, y): Point, (width, height): Point) {
        self.least = (self.least.0.min(x - width), self.least.1.min(y - height));
        self.most = (self.most.0.max(x + width), self.most.1.max(y + height));
    }

    fn write(&mut self, (x, y): Point, short: &str, whole: &str, class: &str) {
        self.cover((x, y), (short.chars().count() as f64 * ADVANCE / 2.0, LINE));
        let (short, whole) = (escaped(short), escaped(whole));
        self.text += &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{short}<title>{whole}</title></text>");
    }

    fn vertex(&mut self, (x, y): Point, Vertex { name, target }: &Vertex, initial: bool) {
        self.cover((x, y), (RADIUS + 34.0, RADIUS));
        for radius in [RADIUS].into_iter().chain(target.as_ref().map(|_| RADIUS - 4.0)) {
            self.shapes += &format!("<circle class=\"state\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>");
        }
        if initial {
            self.shapes += &format!("<path class=\"edge plain\" d=\"M{} {y}h28\"/>", x - RADIUS - 30.0);
            self.shapes += &arrowhead((x - COLUMN, y), (x - RADIUS, y), "plain");
        }
        self.write((x, y), &shortened(name, 5), name, "name");
        if let Some(target) = target.as_ref().filter(|target| !target.is_empty()) {
            self.write((x, y + RADIUS + LINE), &shortened(target, LONGEST_LABEL), target, "label name");
        }
    }

    /// One curve for all the arrows between two states, with a line of text for each.
    fn arrows(&mut self, start: Point, end: Point, two_way: bool, mut arrows: Vec<&Arrow>) {
        arrows.sort_by_key(|arrow| std::cmp::Reverse(arrow.role));
        let label = |arrow: &&Arrow| {
            let whole = arrow.label();
            (shortened(if self.brief { &arrow.letters } else { &whole }, LONGEST_LABEL), whole, arrow.role)
        };
        let mut labels = Vec::from_iter(arrows.iter().take(MOST_LABELS).map(label));
        if arrows.len() > MOST_LABELS {
            let rest = Vec::from_iter(arrows[MOST_LABELS - 1..].iter().map(|arrow| arrow.label()));
            labels[MOST_LABELS - 1] = (format!("and {} more", rest.len()), rest.join("; "), Role::Plain);
        }
        let stroke = class(arrows[0].role);
        let ((x, y), bulge) = if start == end {
            (self.self_loop(start, stroke), Bulge::Up)
        } else {
            self.curve(start, end, two_way, stroke)
        };
        let longest = labels.iter().map(|(short, ..)| short.chars().count()).max().unwrap_or(0);
        let (aside, height) = (longest as f64 * ADVANCE / 2.0 + 6.0, LINE * labels.len() as f64);
        let (x, top) = match bulge {
            Bulge::Up => (x, y - height + 4.0),
            Bulge::Down => (x, y + LINE - 3.0),
            Bulge::Left => (x - aside, y - (height - LINE) / 2.0),
            Bulge::Right => (x + aside, y - (height - LINE) / 2.0),
        };
        for (line, (short, whole, role)) in labels.iter().enumerate() {
            self.write((x, top + LINE * line as f64), short, whole, &format!("label {}", class(*role)));
        }
    }

    /// Returns the top of the loop.
    fn self_loop(&mut self, (x, y): Point, stroke: &str) -> Point {
        let foot = y - RADIUS + 2.0;
        self.shapes += &format!("<path class=\"edge {stroke}\" d=\"M{} {foot}c-22 -48 42 -48 21 -3\"/>", x - 10.0);
        self.shapes += &arrowhead((x + 22.0, foot - 40.0), (x + 10.0, foot), stroke);
        (x, foot - 38.0)
    }

    /// Returns the middle of the curve, and the side that it bends to.
    fn curve(&mut self, start: Point, end: Point, two_way: bool, stroke: &str) -> (Point, Bulge) {
        let (across, down) = (end.0 - start.0, end.1 - start.1);
        // Only an arrow to the next column is sure to pass no other state.
        let bend = if across == COLUMN && !two_way {
            0.0
        } else if across == 0.0 {
            0.55
        } else {
            0.2
        };
        let control = (start.0 + across / 2.0 + down * bend, start.1 + down / 2.0 - across * bend);
        let (tail, tip) = (towards(start, control, RADIUS), towards(end, control, RADIUS));
        let neck = towards(end, control, RADIUS + 4.0);
        let path =
            format!("M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}", tail.0, tail.1, control.0, control.1, neck.0, neck.1);
        self.shapes += &format!("<path class=\"edge {stroke}\" d=\"{path}\"/>{}", arrowhead(control, tip, stroke));
        let bulge = match (across == 0.0, across < 0.0, down < 0.0) {
            (true, _, true) => Bulge::Left,
            (true, _, false) => Bulge::Right,
            (false, true, _) => Bulge::Down,
            (false, false, _) => Bulge::Up,
        };
        (((tail.0 + tip.0) / 4.0 + control.0 / 2.0, (tail.1 + tip.1) / 4.0 + control.1 / 2.0), bulge)
    }

    fn finish(self, title: String) -> Figure {
        let Canvas { shapes, text, least, most, .. } = self;
        let corner = (least.0 - 4.0, least.1 - 4.0);
        let size = (most.0 - least.0 + 8.0, most.1 - least.1 + 8.0);
        Figure { title, keys: Vec::new(), drawing: shapes + &text, corner, size, notes: Vec::new() }
    }
}
