//! A picture as SVG, with no outside program.

use super::layout::Place;
use super::scene::{Scene, Shape};
use super::{COLOURS, Picture};
use crate::util::join;

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(char::is_control, " ")
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Box { place: Place { x, y, across, down }, corner, fill, stroke, is_dashed } => format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{corner}\" fill=\"{fill}\" stroke=\"{stroke}\"{}/>",
            x - across,
            y - down,
            2.0 * across,
            2.0 * down,
            if *is_dashed { " stroke-dasharray=\"4 3\"" } else { "" }
        ),
        Shape::Text { at: (x, y), text, colour, is_centred } => format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" fill=\"{colour}\" {}>{}</text>",
            y + 4.5,
            if *is_centred { "text-anchor=\"middle\"" } else { "xml:space=\"preserve\"" },
            escaped(text)
        ),
        Shape::Curve { points, colour, has_arrow } => {
            let [start, rest @ ..] = points.map(|(x, y)| format!("{x:.1} {y:.1}"));
            let head = if *has_arrow {
                format!(" marker-end=\"url(#arrow{})\"", &colour[1..])
            } else {
                String::new()
            };
            format!(
                "<path d=\"M{start}C{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.4\"{head}/>",
                rest.join(" ")
            )
        }
    }
}

impl Picture {
    pub fn svg(&self) -> String {
        let Scene { shapes, width, height } = self.scene();
        let is_used = |own: &&&str| {
            shapes
                .iter()
                .any(|shape| matches!(shape, Shape::Curve { colour, has_arrow: true, .. } if colour == *own))
        };
        let markers = COLOURS.iter().filter(is_used).map(|colour| {
            format!(
                "<marker id=\"arrow{}\" viewBox=\"0 0 10 10\" refX=\"9\" refY=\"5\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\"><path d=\"M0 0L10 5L0 10z\" fill=\"{colour}\"/></marker>",
                &colour[1..]
            )
        });
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"monospace\" font-size=\"14\">\n<rect width=\"{width:.0}\" height=\"{height:.0}\" fill=\"white\"/>\n{}\n</svg>\n",
            join(markers.chain(shapes.iter().map(element)), "\n")
        )
    }
}
