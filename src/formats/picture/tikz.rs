//! A picture for LaTeX. It needs TikZ, and none of its libraries.

use super::Picture;
use super::layout::Place;
use super::scene::Shape;
use crate::util::join;

/// The room on a page, in points.
const PAGE: (f64, f64) = (340.0, 480.0);

fn colour(hex: &str) -> String {
    let channel = |at: usize| u8::from_str_radix(&hex[at..at + 2], 16).expect("our colours are #rrggbb");
    format!("{{rgb,255:red,{};green,{};blue,{}}}", channel(1), channel(3), channel(5))
}

impl Picture {
    /// `typeset` turns a name, or else a line of text, into LaTeX.
    pub fn tikz(&self, typeset: &dyn Fn(&str, bool) -> String) -> String {
        let scene = self.scene();
        // The text is 14 units high in the scene, and 10 points on the page.
        let scale = (PAGE.0 / scene.width).min(PAGE.1 / scene.height).min(0.62);
        let point = |(x, y): (f64, f64)| format!("({:.1},{:.1})", x * scale, -y * scale);
        let command = |shape: &Shape| match shape {
            Shape::Box { place: Place { x, y, across, down }, corner, fill, stroke, is_dashed } => format!(
                "\\filldraw[fill={}, draw={}, rounded corners={:.1}pt{}] {} rectangle {};",
                colour(fill),
                colour(stroke),
                corner * scale,
                if *is_dashed { ", dashed" } else { "" },
                point((x - across, y - down)),
                point((x + across, y + down))
            ),
            Shape::Text { at, text, colour: own, is_centred } => format!(
                "\\node[text={}{}] at {} {{{}}};",
                colour(own),
                if *is_centred { "" } else { ", right" },
                point(*at),
                typeset(text, *is_centred)
            ),
            Shape::Curve { points, colour: own, has_arrow } => {
                let [a, b, c, d] = points.map(point);
                format!(
                    "\\draw[draw={}{}] {a} .. controls {b} and {c} .. {d};",
                    colour(own),
                    if *has_arrow { ", ->" } else { "" }
                )
            }
        };
        format!(
            "\\begin{{tikzpicture}}[x=1pt, y=1pt, >=stealth, every node/.style={{inner sep=0, scale={:.2}}}]\n{}\n\\end{{tikzpicture}}",
            1.4 * scale,
            join(scene.shapes.iter().map(command), "\n")
        )
    }
}
