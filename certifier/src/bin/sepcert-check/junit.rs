//! The report in JUnit's XML, which CI services display: one test case for each result.

use sepcert_formats::source::terminal::is_printable;

/// One result, with its verdict or with the reason to reject it.
pub struct Case {
    pub name: String,
    pub outcome: Result<String, String>,
}

/// `suite` names the group of the cases.
pub fn document(suite: &str, cases: &[Case]) -> String {
    let suite = escaped(suite);
    let failures = cases.iter().filter(|case| case.outcome.is_err()).count();
    let counts = format!(r#"tests="{}" failures="{failures}" errors="0""#, cases.len());
    let element = |Case { name, outcome }: &Case| {
        let content = match outcome {
            Ok(verdict) => format!("<system-out>{}</system-out>", escaped(verdict)),
            Err(reason) => format!(r#"<failure message="{0}">{0}</failure>"#, escaped(reason)),
        };
        format!(r#"    <testcase classname="{suite}" name="{}">{content}</testcase>"#, escaped(name))
    };
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!("<testsuites {counts}>"),
        format!(r#"  <testsuite name="{suite}" {counts}>"#),
    ];
    lines.extend(cases.iter().map(element));
    lines.join("\n") + "\n  </testsuite>\n</testsuites>\n"
}

/// `text` for an attribute or an element. XML cannot hold most control characters, so they are spelt out.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        _ if !is_printable(c) || matches!(c, '\u{FFFE}' | '\u{FFFF}') => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
