//! A picture for Graphviz, which does its own layout.

use super::graph::{Arrangement, Graph};
use super::svg::escaped;
use super::table::{Cell, Table};
use super::{COLOURS, FAILURE, Panel, Picture};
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
        let panels = || self.rows.iter().flat_map(|(_, panels)| panels);
        let is_hasse = |panel: &Panel| matches!(panel, Panel::Graph(graph) if graph.groups.iter().any(|own| own.arrangement == Arrangement::Hasse));
        let mut lines = vec![format!("rankdir={}", if panels().any(is_hasse) { "BT" } else { "TB" })];
        lines.extend((!self.caption.is_empty()).then(|| format!("label={}", quoted(&self.caption))));
        let mut count = 0;
        for (row, (title, panels)) in self.rows.iter().enumerate() {
            let mut own = Vec::new();
            for panel in panels {
                let prefix = if count == 0 { "n".into() } else { format!("p{count}n") };
                match panel {
                    Panel::Graph(graph) => own.extend(graph.dot(&prefix)),
                    Panel::Table(table) => {
                        own.push(format!("{prefix} [shape=plain, label=<{}>]", table.html()))
                    }
                }
                count += 1;
            }
            lines.extend(cluster(&format!("row{row}"), title, own));
        }
        format!("digraph {{\n{}}}\n", join(lines.iter().map(|line| format!("  {line};\n")), ""))
    }
}

/// The statements in a frame, if it has a title.
fn cluster(id: &str, title: &str, statements: Vec<String>) -> Vec<String> {
    match title {
        "" => statements,
        _ => vec![format!(
            "subgraph cluster_{id} {{ label={}; {} }}",
            quoted(&[title.into()]),
            statements.join(";\n    ")
        )],
    }
}

impl Graph {
    fn dot(&self, prefix: &str) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let shape = if group.arrangement == Arrangement::Tree { "box" } else { "ellipse" };
            let node = |node: usize| {
                let own = &self.nodes[node];
                let style = if own.is_missing {
                    format!("\"filled,dashed\", color=\"{FAILURE}\"")
                } else {
                    "filled".into()
                };
                format!(
                    "{prefix}{node} [label={}, shape={shape}, fillcolor=\"{}\", style={style}]",
                    quoted(&own.lines),
                    own.fill
                )
            };
            lines.extend(cluster(
                &format!("{prefix}{index}"),
                &group.name,
                group.nodes.clone().map(node).collect(),
            ));
        }
        let is_hasse = self.groups.iter().any(|group| group.arrangement == Arrangement::Hasse);
        for edge in &self.edges {
            let mut attributes = vec![format!("color=\"{}\"", COLOURS[edge.series % COLOURS.len()])];
            let is_cover = is_hasse && edge.series == 0;
            attributes.extend((!edge.directed).then(|| "dir=none".into()));
            attributes.extend((is_hasse && !is_cover).then(|| "constraint=false".into()));
            attributes.extend(
                (self.series.len() > 1 && !is_cover)
                    .then(|| format!("label={}", quoted(&self.series[edge.series..=edge.series]))),
            );
            lines.push(format!("{prefix}{} -> {prefix}{} [{}]", edge.from, edge.to, attributes.join(", ")));
        }
        lines
    }
}

impl Table {
    fn html(&self) -> String {
        let cell = |cell: &Cell| {
            let fill = if cell.fails { "#ffd6d6" } else { &cell.fill };
            format!(
                "<td bgcolor=\"{fill}\" border=\"{}\">{}</td>",
                u8::from(!cell.is_heading),
                escaped(&cell.text)
            )
        };
        let rows = self.rows.iter().map(|row| format!("<tr>{}</tr>", join(row.iter().map(cell), "")));
        format!("<table border=\"0\" cellspacing=\"0\">{}</table>", join(rows, ""))
    }
}
