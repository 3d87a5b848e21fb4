//! Lines of code: lists that are filled into them, and their indentation.

use std::fmt::Display;

/// The most characters of a line of a list, before it is indented.
const WIDTH: usize = 88;

/// `items` with commas, between `open` and `close`. If that is too long for a line, they get lines of their own.
pub fn filled(open: &str, items: impl IntoIterator<Item = impl Display>, close: &str) -> Vec<String> {
    let mut rows = Vec::<String>::new();
    for item in items {
        let item = item.to_string();
        match rows.last_mut() {
            Some(row) if row.len() + item.len() + 2 < WIDTH => row.extend([", ", &item]),
            Some(row) => {
                row.push(',');
                rows.push(item);
            }
            None => rows.push(item),
        }
    }
    if rows.len() <= 1 && open.len() + rows.concat().len() + close.len() <= WIDTH {
        return vec![format!("{open}{}{close}", rows.concat())];
    }
    [vec![open.trim_end().to_owned()], indented(rows), vec![close.to_owned()]].concat()
}

pub fn indented(lines: impl IntoIterator<Item = impl Display>) -> Vec<String> {
    lines.into_iter().map(|line| format!("    {line}")).collect()
}

/// The lines of a fixed piece of code.
pub fn lines(text: &str) -> Vec<String> {
    text.lines().map(str::to_owned).collect()
}
