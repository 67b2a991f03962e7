//! A picture as SVG, with no outside program.

use super::layout::{CHARACTER, LINE, Place};
use super::{Arrangement, COLOURS, Edge, Picture};
use std::fmt::Write;

const MARGIN: f64 = 18.0;
const LOOP: f64 = 34.0;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(char::is_control, " ")
}

/// Where the ray from a node's centre to a point leaves its box.
fn border(place: Place, (x, y): (f64, f64)) -> (f64, f64) {
    let (dx, dy) = (x - place.x, y - place.y);
    let reach = (((dx / place.across).abs().powi(3) + (dy / place.down).abs().powi(3)).cbrt()).max(1e-9);
    (place.x + dx / reach, place.y + dy / reach)
}

impl Picture {
    pub fn svg(&self) -> String {
        let places = self.layout();
        let curved = self
            .edges
            .iter()
            .any(|edge| edge.from == edge.to || (edge.series > 0 && self.arrangement == Arrangement::Hasse));
        let room = MARGIN + if curved { LOOP + 6.0 * self.series.len() as f64 } else { 0.0 };
        let extreme = |side: fn(&Place) -> f64| places.iter().map(side).fold(f64::MIN, f64::max) + room;
        let (mut left, right, top, bottom) = (
            -extreme(|p| p.across - p.x),
            extreme(|p| p.x + p.across),
            -extreme(|p| p.down - p.y),
            extreme(|p| p.y + p.down),
        );
        let legend: Vec<(&str, String)> = (self
            .series
            .iter()
            .enumerate()
            .map(|(series, name)| (COLOURS[series % COLOURS.len()], format!("— {name}"))))
        .chain(self.caption.iter().map(|line| (COLOURS[0], line.clone())))
        .collect();
        let width = legend
            .iter()
            .map(|(_, line)| line.chars().count() as f64 * CHARACTER + 2.0 * MARGIN)
            .fold(right - left, f64::max);
        left -= (width - (right - left)) / 2.0;
        let height = bottom - top + legend.len() as f64 * LINE + MARGIN / 2.0;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"{left:.0} {top:.0} {width:.0} {height:.0}\" \
             font-family=\"monospace\" font-size=\"14\">\n<rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" fill=\"white\"/>\n"
        );
        for (series, colour) in COLOURS.iter().enumerate().filter(|&(series, _)| {
            self.edges.iter().any(|edge| edge.directed && edge.series % COLOURS.len() == series)
        }) {
            let _ = writeln!(
                svg,
                "<marker id=\"arrow{series}\" viewBox=\"0 0 10 10\" refX=\"9\" refY=\"5\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\"><path d=\"M0 0L10 5L0 10z\" fill=\"{colour}\"/></marker>"
            );
        }
        for edge in &self.edges {
            let colour = edge.series % COLOURS.len();
            let head =
                if edge.directed { format!(" marker-end=\"url(#arrow{colour})\"") } else { String::new() };
            let _ = writeln!(
                svg,
                "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.4\"{head}/>",
                self.path(edge, &places),
                COLOURS[colour]
            );
        }
        for (lines, &Place { x, y, across, down }) in self.nodes.iter().zip(&places) {
            let corner = if self.arrangement == Arrangement::Tree { 5 } else { 15 };
            let _ = writeln!(
                svg,
                "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{corner}\" fill=\"#f3f6fb\" stroke=\"#333333\"/>",
                x - across,
                y - down,
                2.0 * across,
                2.0 * down
            );
            for (row, line) in lines.iter().enumerate() {
                let _ = writeln!(
                    svg,
                    "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"middle\">{}</text>",
                    y - down + LINE * (row as f64 + 1.0) + 2.5,
                    escaped(line)
                );
            }
        }
        for (row, (colour, line)) in legend.iter().enumerate() {
            let _ = writeln!(
                svg,
                "<text x=\"{:.0}\" y=\"{:.0}\" fill=\"{colour}\" xml:space=\"preserve\">{}</text>",
                left + MARGIN,
                bottom + LINE * (row as f64 + 0.6),
                escaped(line)
            );
        }
        svg + "</svg>\n"
    }

    fn path(&self, edge: &Edge, places: &[Place]) -> String {
        let (from, to) = (places[edge.from], places[edge.to]);
        if edge.from == edge.to {
            // Away from the middle of a ring, and to the side in a Hasse diagram.
            let outward =
                if self.arrangement == Arrangement::Ring { (from.y - 1e-3).atan2(from.x) } else { 0.0 };
            let reach = LOOP + 8.0 * edge.series as f64;
            let [(a, c), (b, d)] = [-0.5, 0.5].map(|turn: f64| {
                let (sin, cos) = (outward + turn).sin_cos();
                let start = border(from, (from.x + cos, from.y + sin));
                (start, (start.0 + reach * cos, start.1 + reach * sin))
            });
            return format!(
                "M{:.1} {:.1}C{:.1} {:.1} {:.1} {:.1} {:.1} {:.1}",
                a.0, a.1, c.0, c.1, d.0, d.1, b.0, b.1
            );
        }
        // Edges between the same two nodes must not hide each other, nor one run through a chain.
        let crowded = self.edges.len() < 2000
            && self
                .edges
                .iter()
                .filter(|other| {
                    [other.from, other.to] == [edge.from, edge.to]
                        || [other.to, other.from] == [edge.from, edge.to]
                })
                .count()
                > 1;
        let (dx, dy) = (to.x - from.x, to.y - from.y);
        let in_the_way = |place: &Place| {
            let along = ((place.x - from.x) * dx + (place.y - from.y) * dy) / (dx * dx + dy * dy);
            (0.05..0.95).contains(&along)
                && (from.x + along * dx - place.x).abs() < place.across
                && (from.y + along * dy - place.y).abs() < place.down
        };
        let blocked = self.arrangement == Arrangement::Hasse && places.iter().any(in_the_way);
        let bend = if blocked {
            56.0 + 8.0 * edge.series as f64
        } else if crowded && (edge.directed || edge.series > 0) {
            14.0 + 14.0 * edge.series as f64
        } else {
            0.0
        } / dx.hypot(dy);
        let middle = ((from.x + to.x) / 2.0 + dy * bend, (from.y + to.y) / 2.0 - dx * bend);
        let (start, end) = (border(from, middle), border(to, middle));
        format!("M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}", start.0, start.1, middle.0, middle.1, end.0, end.1)
    }
}
