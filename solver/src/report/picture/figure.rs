//! A drawing with its caption, before it is put on a page or into a file.

use super::markup::Point;

/// The elements are SVG, and all the rest is plain text.
pub struct Figure {
    pub title: String,
    pub keys: Vec<Key>,
    /// The elements of the drawing.
    pub drawing: String,
    /// The top left corner of the box that holds them, and its width and height.
    pub corner: Point,
    pub size: Point,
    /// Sentences to go below it.
    pub notes: Vec<String>,
}

/// What one kind of mark stands for.
pub struct Key {
    /// An element that lies within 12 of the origin.
    pub mark: String,
    pub name: String,
}
