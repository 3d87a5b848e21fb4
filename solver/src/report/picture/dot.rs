//! Graphs in the language of Graphviz.

use sepcert_formats::source::terminal::printable;

use super::graphs::{Arrow, Graph, Role, Vertex};
use crate::report::wording::{LONGEST_LINE, shortened};

/// One `digraph`, with a cluster for each graph.
pub fn write(graphs: &[Graph]) -> String {
    let mut lines = vec!["digraph result {".to_owned(), "  rankdir=LR;".to_owned()];
    for (id, Graph { title, vertices, initial, arrows }) in graphs.iter().enumerate() {
        lines.push(format!("  subgraph cluster_{id} {{\n    label=\"{}\";", escaped(title)));
        for (state, Vertex { name, target }) in vertices.iter().enumerate() {
            let border = if target.is_some() { 2 } else { 1 };
            let target =
                target.iter().filter(|target| !target.is_empty()).map(|target| format!("\\n{}", escaped(target)));
            let label = escaped(name) + &String::from_iter(target);
            lines.push(format!("    g{id}_{state} [label=\"{label}\", peripheries={border}];"));
        }
        if let Some(initial) = initial {
            lines.push(format!("    g{id}_start [shape=point];\n    g{id}_start -> g{id}_{initial};"));
        }
        for arrow @ Arrow { from, to, role, .. } in arrows {
            let style = match role {
                Role::Plain => "",
                Role::Skeleton => ", color=blue, penwidth=2, tooltip=\"skeleton\"",
                Role::Pumped => ", color=orangered, penwidth=3, tooltip=\"pumped cycle\"",
            };
            lines.push(format!("    g{id}_{from} -> g{id}_{to} [label=\"{}\"{style}];", escaped(&arrow.label())));
        }
        lines.push("  }".to_owned());
    }
    lines.join("\n") + "\n}\n"
}

/// In a quoted label, Graphviz reads both backslash escapes and HTML entities.
fn escaped(text: &str) -> String {
    printable(&shortened(text, LONGEST_LINE)).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
