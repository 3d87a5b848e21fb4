//! The pieces of HTML and SVG that the page, the plots and the diagrams have in common.

use sepcert_formats::source::terminal::printable;

/// A place in a picture, from its left and from its top.
pub type Point = (f64, f64);

/// `text` as the content of an element or of a quoted attribute.
pub fn escaped(text: &str) -> String {
    // XML has no way to write these two.
    let text = printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// An arrowhead with its tip at `tip`, coming from `from`.
pub fn arrowhead(from: Point, tip: Point, class: &str) -> String {
    let angle = (tip.1 - from.1).atan2(tip.0 - from.0).to_degrees();
    let place = format!("translate({:.1} {:.1}) rotate({angle:.1})", tip.0, tip.1);
    format!("<path class=\"head {class}\" d=\"M1 0l-11 -5v10z\" transform=\"{place}\"/>")
}
