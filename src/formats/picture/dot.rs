//! A picture for Graphviz, which does its own layout.

use super::{Arrangement, COLOURS, Picture};
use crate::util::join;

fn quoted(lines: &[String]) -> String {
    format!(
        "\"{}\"",
        join(
            lines.iter().map(|line| line
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
                .replace(char::is_control, " ")),
            "\\n"
        )
    )
}

impl Picture {
    pub fn dot(&self) -> String {
        let mut lines =
            vec![format!("rankdir={}", if self.arrangement == Arrangement::Hasse { "BT" } else { "TB" })];
        lines.push(format!(
            "node [shape={}]",
            if self.arrangement == Arrangement::Tree { "box" } else { "ellipse" }
        ));
        lines.extend((!self.caption.is_empty()).then(|| format!("label={}", quoted(&self.caption))));
        lines.extend(
            self.nodes.iter().enumerate().map(|(node, label)| format!("n{node} [label={}]", quoted(label))),
        );
        for edge in &self.edges {
            let mut attributes = vec![format!("color=\"{}\"", COLOURS[edge.series % COLOURS.len()])];
            let is_cover = self.arrangement == Arrangement::Hasse && edge.series == 0;
            attributes.extend((!edge.directed).then(|| "dir=none".into()));
            attributes.extend(
                (self.arrangement == Arrangement::Hasse && !is_cover).then(|| "constraint=false".into()),
            );
            attributes.extend(
                (self.series.len() > 1 && !is_cover)
                    .then(|| format!("label={}", quoted(&self.series[edge.series..=edge.series]))),
            );
            lines.push(format!("n{} -> n{} [{}]", edge.from, edge.to, attributes.join(", ")));
        }
        format!("digraph {{\n{}}}\n", join(lines.iter().map(|line| format!("  {line};\n")), ""))
    }
}
