//! A picture as boxes, curves and text at fixed places, which SVG and TikZ only have to spell.

use super::graph::{Arrangement, Edge, Graph};
use super::layout::{CHARACTER, LINE, Place, bounds};
use super::table::Table;
use super::{COLOURS, FAILURE, Panel, Picture};

const MARGIN: f64 = 18.0;
const LOOP: f64 = 34.0;

pub type Point = (f64, f64);

pub enum Shape {
    Box {
        place: Place,
        corner: f64,
        fill: String,
        stroke: &'static str,
        is_dashed: bool,
    },
    /// `at` is in the middle of the text, or else at its left end.
    Text {
        at: Point,
        text: String,
        colour: &'static str,
        is_centred: bool,
    },
    /// A cubic Bézier curve.
    Curve {
        points: [Point; 4],
        colour: &'static str,
        has_arrow: bool,
    },
}

/// Its top left corner is the origin, and y grows downward.
#[derive(Default)]
pub struct Scene {
    pub shapes: Vec<Shape>,
    pub width: f64,
    pub height: f64,
}

impl Scene {
    fn add(&mut self, other: Scene, (dx, dy): Point) {
        let shift = |(x, y): &mut Point| (*x, *y) = (*x + dx, *y + dy);
        for mut shape in other.shapes {
            match &mut shape {
                Shape::Box { place, .. } => (place.x, place.y) = (place.x + dx, place.y + dy),
                Shape::Text { at, .. } => shift(at),
                Shape::Curve { points, .. } => points.iter_mut().for_each(shift),
            }
            self.shapes.push(shape);
        }
        (self.width, self.height) = (self.width.max(dx + other.width), self.height.max(dy + other.height));
    }

    /// A line of text below all that is there.
    fn line(&mut self, text: String, colour: &'static str) {
        self.width = self.width.max(text.chars().count() as f64 * CHARACTER + 2.0 * MARGIN);
        self.shapes.push(Shape::Text {
            at: (MARGIN, self.height + LINE / 2.0),
            text,
            colour,
            is_centred: false,
        });
        self.height += LINE;
    }

    fn label(&mut self, at: Point, text: &str, colour: &'static str) {
        self.shapes.push(Shape::Text { at, text: text.into(), colour, is_centred: true });
    }
}

impl Picture {
    pub(super) fn scene(&self) -> Scene {
        let mut scene = Scene { height: MARGIN / 2.0, ..Scene::default() };
        for (title, panels) in &self.rows {
            if !title.is_empty() {
                scene.line(title.clone(), COLOURS[0]);
            }
            let (top, mut left) = (scene.height, 0.0);
            for panel in panels {
                let own = match panel {
                    Panel::Graph(graph) => graph.scene(),
                    Panel::Table(table) => table.scene(),
                };
                let width = own.width;
                scene.add(own, (left, top));
                left += width;
            }
        }
        self.caption.iter().for_each(|line| scene.line(line.clone(), COLOURS[0]));
        Scene { height: scene.height + MARGIN / 2.0, ..scene }
    }
}

impl Table {
    fn scene(&self) -> Scene {
        let widest = self.rows.iter().flatten().map(|cell| cell.text.chars().count()).max().unwrap_or(0);
        let (across, down) = ((widest as f64 * CHARACTER / 2.0 + 5.0).max(14.0), 14.0);
        let mut scene = Scene {
            shapes: Vec::new(),
            width: 2.0 * (across * self.rows[0].len() as f64 + MARGIN),
            height: 2.0 * down * self.rows.len() as f64 + MARGIN,
        };
        let at = |row: usize, column: usize| Place {
            x: MARGIN + across * (2 * column + 1) as f64,
            y: MARGIN / 2.0 + down * (2 * row + 1) as f64,
            across,
            down,
        };
        let rows = self.rows.iter().enumerate();
        let mut cells: Vec<_> = rows
            .flat_map(|(row, own)| own.iter().enumerate().map(move |(column, cell)| (at(row, column), cell)))
            .collect();
        // A later frame covers an earlier one.
        cells.sort_by_key(|(_, cell)| (cell.fails, !cell.is_heading));
        for (place, cell) in cells {
            let stroke = if cell.fails {
                FAILURE
            } else if cell.is_heading {
                "#ffffff"
            } else {
                "#888888"
            };
            let fill = if cell.fails { "#ffd6d6".into() } else { cell.fill.clone() };
            scene.shapes.push(Shape::Box { place, corner: 0.0, fill, stroke, is_dashed: false });
            scene.label((place.x, place.y), &cell.text, if cell.fails { FAILURE } else { COLOURS[0] });
        }
        scene
    }
}

/// Where the ray from a node's centre to a point leaves its box.
fn border(place: Place, (x, y): Point) -> Point {
    let (dx, dy) = (x - place.x, y - place.y);
    let reach = (((dx / place.across).abs().powi(3) + (dy / place.down).abs().powi(3)).cbrt()).max(1e-9);
    (place.x + dx / reach, place.y + dy / reach)
}

impl Graph {
    fn scene(&self) -> Scene {
        let (places, mut inner) = (self.layout(), Scene::default());
        let is_curved = |edge: &Edge| {
            edge.from == edge.to || (edge.series > 0 && self.arrangement(edge.from) == Arrangement::Hasse)
        };
        let room = MARGIN
            + if self.edges.iter().any(is_curved) { LOOP + 6.0 * self.series.len() as f64 } else { 0.0 };
        let heading = if self.groups.len() > 1 { LINE + 14.0 } else { 0.0 };
        for group in self.groups.iter().filter(|group| !group.name.is_empty()) {
            let [left, top, right, bottom] = bounds(&places[group.nodes.clone()]);
            let place = Place {
                x: (left + right) / 2.0,
                y: (top + bottom) / 2.0,
                across: (right - left) / 2.0 + 10.0,
                down: (bottom - top) / 2.0 + 10.0,
            };
            inner.shapes.push(Shape::Box {
                place,
                corner: 12.0,
                fill: "#fafafa".into(),
                stroke: "#bbbbbb",
                is_dashed: false,
            });
            inner.label((place.x, top - 10.0 - LINE * 0.7), &group.name, COLOURS[0]);
        }
        for edge in &self.edges {
            let colour = COLOURS[edge.series % COLOURS.len()];
            inner.shapes.push(Shape::Curve {
                points: self.path(edge, &places),
                colour,
                has_arrow: edge.directed,
            });
        }
        for (index, (node, &place)) in self.nodes.iter().zip(&places).enumerate() {
            inner.shapes.push(Shape::Box {
                place,
                corner: if self.arrangement(index) == Arrangement::Tree { 5.0 } else { 15.0 },
                fill: node.fill.clone(),
                stroke: if node.is_missing { FAILURE } else { COLOURS[0] },
                is_dashed: node.is_missing,
            });
            for (row, line) in node.lines.iter().enumerate() {
                inner.label(
                    (place.x, place.y - place.down + LINE * (row as f64 + 0.5) + 6.5),
                    line,
                    COLOURS[0],
                );
            }
        }
        let [left, top, right, bottom] = bounds(&places);
        let mut scene = Scene::default();
        scene.add(inner, (room - left, room + heading - top));
        (scene.width, scene.height) = (right - left + 2.0 * room, bottom - top + 2.0 * room + heading);
        for (series, name) in self.series.iter().enumerate() {
            scene.line(format!("— {name}"), COLOURS[series % COLOURS.len()]);
        }
        Scene { height: scene.height + MARGIN / 2.0, ..scene }
    }

    fn path(&self, edge: &Edge, places: &[Place]) -> [Point; 4] {
        let (from, to, arrangement) = (places[edge.from], places[edge.to], self.arrangement(edge.from));
        if edge.from == edge.to {
            // Away from the middle of a ring, and otherwise to the side.
            let group = self
                .groups
                .iter()
                .find(|group| group.nodes.contains(&edge.from) && arrangement == Arrangement::Ring);
            let outward = group.map_or(0.0, |group| {
                let [left, top, right, bottom] = bounds(&places[group.nodes.clone()]);
                (from.y - (top + bottom) / 2.0 - 1e-3).atan2(from.x - (left + right) / 2.0)
            });
            let reach = LOOP + 8.0 * edge.series as f64;
            let [(a, c), (b, d)] = [-0.5, 0.5].map(|turn: f64| {
                let (sin, cos) = (outward + turn).sin_cos();
                let start = border(from, (from.x + cos, from.y + sin));
                (start, (start.0 + reach * cos, start.1 + reach * sin))
            });
            return [a, c, d, b];
        }
        // Edges between the same two nodes must not hide each other, nor one run through a chain.
        let is_parallel =
            |other: &&Edge| [[other.from, other.to], [other.to, other.from]].contains(&[edge.from, edge.to]);
        let crowded = self.edges.len() < 2000 && self.edges.iter().filter(is_parallel).count() > 1;
        let (dx, dy) = (to.x - from.x, to.y - from.y);
        let in_the_way = |place: &Place| {
            let along = ((place.x - from.x) * dx + (place.y - from.y) * dy) / (dx * dx + dy * dy);
            (0.05..0.95).contains(&along)
                && (from.x + along * dx - place.x).abs() < place.across
                && (from.y + along * dy - place.y).abs() < place.down
        };
        let bend = if (arrangement == Arrangement::Hasse || self.groups.len() > 1)
            && places.iter().any(in_the_way)
        {
            56.0 + 8.0 * edge.series as f64
        } else if crowded && (edge.directed || edge.series > 0) {
            14.0 + 14.0 * edge.series as f64
        } else {
            0.0
        } / dx.hypot(dy);
        let middle = ((from.x + to.x) / 2.0 + dy * bend, (from.y + to.y) / 2.0 - dx * bend);
        let towards = |(x, y): Point| ((x + 2.0 * middle.0) / 3.0, (y + 2.0 * middle.1) / 3.0);
        let (start, end) = (border(from, middle), border(to, middle));
        [start, towards(start), towards(end), end]
    }
}
