//! Where each node goes.

use super::graph::{Arrangement, Edge, Graph, Node};

pub const LINE: f64 = 17.0;
pub const CHARACTER: f64 = 8.5;
const GAP: f64 = 34.0;

/// A node's centre and half its width and height.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    pub across: f64,
    pub down: f64,
}

impl Graph {
    /// The groups stand side by side, each around the same horizontal line.
    pub(super) fn layout(&self) -> Vec<Place> {
        let (mut all, mut left) = (Vec::new(), 0.0);
        for group in &self.groups {
            let start = group.nodes.start;
            let inner = self
                .edges
                .iter()
                .filter(|edge| [edge.from, edge.to].iter().all(|end| group.nodes.contains(end)));
            let alone = Graph {
                nodes: self.nodes[group.nodes.clone()].to_vec(),
                edges: inner
                    .map(|edge| Edge { from: edge.from - start, to: edge.to - start, ..*edge })
                    .collect(),
                ..Graph::default()
            };
            let places = alone.arranged(group.arrangement);
            let [from, top, to, bottom] = bounds(&places);
            all.extend(places.iter().map(|own| Place {
                x: own.x - from + left,
                y: own.y - (top + bottom) / 2.0,
                ..*own
            }));
            left += to - from + 4.0 * GAP;
        }
        all
    }

    fn arranged(&self, arrangement: Arrangement) -> Vec<Place> {
        let size = |Node { lines, .. }: &Node| Place {
            across: (lines.iter().map(|line| line.chars().count()).max().unwrap_or(0) as f64 * CHARACTER
                / 2.0
                + 9.0)
                .max(15.0),
            down: lines.len() as f64 * LINE / 2.0 + 6.5,
            ..Place::default()
        };
        let mut places: Vec<Place> = self.nodes.iter().map(size).collect();
        let pitch = 2.0 * places.iter().map(|place| place.across.max(place.down)).fold(0.0, f64::max) + GAP;
        match arrangement {
            Arrangement::Column => {
                let rise = 2.0 * places.iter().map(|place| place.down).fold(0.0, f64::max) + GAP / 2.0;
                places.iter_mut().enumerate().for_each(|(index, place)| place.y = index as f64 * rise);
            }
            Arrangement::Ring => {
                let count = places.len() as f64;
                let radius = if count > 1.0 {
                    (pitch * 1.3 / 2.0 / (std::f64::consts::PI / count).sin()).max(55.0)
                } else {
                    0.0
                };
                for (index, place) in places.iter_mut().enumerate() {
                    let angle = std::f64::consts::TAU * index as f64 / count
                        + if count == 2.0 { -std::f64::consts::FRAC_PI_2 } else { 0.0 };
                    (place.x, place.y) = (radius * angle.sin(), -radius * angle.cos());
                }
            }
            Arrangement::Hasse => self.layer(&mut places, pitch),
            Arrangement::Tree => drop(self.hang(&mut places, 0, 0.0, 0.0)),
        }
        places
    }

    /// Height is the longest chain below; within a level, nodes follow the mean of their neighbours.
    fn layer(&self, places: &mut [Place], pitch: f64) {
        let covers = || self.edges.iter().filter(|edge| edge.series == 0);
        let mut heights = vec![0; places.len()];
        for _ in 0..places.len() {
            covers().for_each(|edge| heights[edge.to] = heights[edge.to].max(heights[edge.from] + 1));
        }
        let rise = 2.0 * places.iter().map(|place| place.down).fold(0.0, f64::max) + GAP + 6.0;
        let top = heights.iter().copied().max().unwrap_or(0);
        for (pass, height) in (0..4).flat_map(|pass| (0..=top).map(move |height| (pass, height))) {
            let pull = |node: usize| {
                let near = covers().filter_map(|edge| {
                    if pass % 2 == 0 {
                        (edge.to == node).then_some(edge.from)
                    } else {
                        (edge.from == node).then_some(edge.to)
                    }
                });
                let near: Vec<f64> = near.map(|other| places[other].x).collect();
                if near.is_empty() { places[node].x } else { near.iter().sum::<f64>() / near.len() as f64 }
            };
            let own = (0..places.len()).filter(|&node| heights[node] == height);
            // An edge that passes this level keeps a gap in it.
            let passing = covers().filter(|edge| heights[edge.from] < height && height < heights[edge.to]);
            let gaps = passing.map(|edge| ((places[edge.from].x + places[edge.to].x) / 2.0, None));
            let mut level: Vec<(f64, Option<usize>)> =
                own.map(|node| (pull(node), Some(node))).chain(gaps).collect();
            level.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (rank, &(_, node)) in level.iter().enumerate() {
                let Some(node) = node else { continue };
                (places[node].x, places[node].y) =
                    ((rank as f64 - (level.len() - 1) as f64 / 2.0) * pitch, -(height as f64) * rise);
            }
        }
    }

    /// Places a subtree with its top left corner here, and returns its width.
    fn hang(&self, places: &mut [Place], node: usize, left: f64, top: f64) -> f64 {
        let (first, mut width, own) = (node + 1, 0.0, 2.0 * places[node].across + GAP / 2.0);
        let mut last = node;
        for edge in self.edges.iter().filter(|edge| edge.from == node) {
            width += self.hang(places, edge.to, left + width, top + 2.0 * places[node].down + GAP);
            last = edge.to;
        }
        // Nodes are numbered in preorder, so the subtree is a range.
        while let Some(edge) = self.edges.iter().rfind(|edge| edge.from == last && last != node) {
            last = edge.to;
        }
        places[first..last + 1].iter_mut().for_each(|place| place.x += (own - width).max(0.0) / 2.0);
        (places[node].x, places[node].y) = (left + width.max(own) / 2.0, top + places[node].down);
        width.max(own)
    }
}

/// Left, top, right and bottom.
pub fn bounds(places: &[Place]) -> [f64; 4] {
    let extreme = |side: fn(&Place) -> f64| places.iter().map(side).fold(f64::MIN, f64::max);
    [
        -extreme(|p| p.across - p.x),
        -extreme(|p| p.down - p.y),
        extreme(|p| p.x + p.across),
        extreme(|p| p.y + p.down),
    ]
}
