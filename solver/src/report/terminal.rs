//! Fits lines into the width of a terminal.

use sepcert_formats::source::terminal::{page, printable};

/// The most characters of a line, unless it has no place to be broken.
pub const WIDTH: usize = 100;

/// The lines, each printable, wrapped and ended. What continues an indented line is indented more.
pub fn fitted(lines: &[String]) -> String {
    let fit = |line: &String| {
        let indent = line.len() - line.trim_start_matches(' ').len();
        wrapped(line, if indent > 0 { indent + 2 } else { 0 })
    };
    page(lines.iter().flat_map(fit))
}

/// The printable form of `line`, broken at spaces. All pieces but the first start with `indent` spaces.
pub fn wrapped(line: &str, indent: usize) -> Vec<String> {
    let line = printable(line);
    let words = words(&line);
    let mut rest = &words[..];
    let mut lines = Vec::new();
    while !rest.is_empty() {
        let (taken, later) =
            rest.split_at(fitting(rest, if lines.is_empty() { WIDTH } else { WIDTH + 1 - indent.min(WIDTH) }));
        let text = taken.concat();
        lines.push(if lines.is_empty() { text } else { " ".repeat(indent) + text.trim_start_matches(' ') });
        rest = later;
    }
    lines
}

/// How many of `words` go into `room`: at least one. A formula is broken between its parts, if that wastes little.
fn fitting(words: &[&str], room: usize) -> usize {
    let mut length = 0;
    let mut between_parts = None;
    for (count, word) in words.iter().enumerate() {
        let starts_part = [" &&", " ||", " (and", " (or"].contains(word);
        if starts_part && length > room / 2 {
            between_parts = Some(count);
        }
        length += word.chars().count();
        if length > room {
            return between_parts.unwrap_or(count.max(1));
        }
    }
    words.len()
}

/// `line`, cut before each run of spaces that is outside every quoted name, string and class.
fn words(line: &str) -> Vec<&str> {
    let mut starts = vec![0];
    let mut closer = None;
    let mut previous = ' ';
    for (position, character) in line.char_indices() {
        match (closer, character) {
            _ if previous == '\\' => {}
            (None, ' ') if previous != ' ' => starts.push(position),
            (None, '"' | '`' | '|') => closer = Some(character),
            (None, '[') => closer = Some(']'),
            // A bar by itself is the joint.
            (Some('|'), ' ') if previous == '|' => closer = None,
            (Some(awaited), _) if awaited == character => closer = None,
            _ => {}
        }
        // A backslash that is escaped escapes nothing.
        previous = if previous == '\\' { '_' } else { character };
    }
    starts.push(line.len());
    starts.windows(2).map(|pair| &line[pair[0]..pair[1]]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_broken_outside_its_quotes() {
        assert_eq!(
            words(r#"  a  `b c` || |d e| [ \]] "\" \\" f"#),
            ["  a", "  `b c`", " ||", " |d e|", r" [ \]]", r#" "\" \\""#, " f"]
        );
        let line = format!("  {}", ["x <= 1"; 40].join(" && "));
        let text = fitted(std::slice::from_ref(&line));
        assert!(text.lines().all(|line| line.len() <= WIDTH));
        assert_eq!(text.trim_end().replace("\n    ", " "), line);
    }
}
