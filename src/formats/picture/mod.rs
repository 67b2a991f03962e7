//! Pictures: panels of graphs and tables side by side, as SVG, TikZ or DOT.

mod dot;
mod graph;
mod layout;
mod scene;
mod svg;
mod table;
mod tikz;

use super::portrait::Portrait;
use crate::logic::{Model, Sort, Symbol, Valuation};
use crate::report::Passage;
use graph::Graph;
use table::Table;

pub const MOST_ELEMENTS: usize = 300;
const MOST_CAPTION_LINES: usize = 24;
const MOST_TABLES: usize = 8;

const COLOURS: [&str; 6] = ["#333333", "#1f6fd0", "#c8401e", "#1c8a4a", "#8a3fb8", "#a87400"];
const FAILURE: &str = "#d01020";
const FRESH: &str = "#ffe28a";

/// What is to stand out in a model.
#[derive(Default)]
pub struct Marks {
    /// The elements that a recipe has added; or the one that a stuck model has no place for.
    pub new: Vec<(Sort, usize)>,
    /// For a stuck model, whose new cells have no values: those that cannot be filled.
    pub failing: Option<Vec<(Symbol, Vec<usize>)>>,
}

impl Marks {
    fn is_new(&self, sort: Sort, element: usize) -> bool {
        self.new.contains(&(sort, element))
    }

    fn touches(&self, symbol: Symbol, args: &[usize]) -> bool {
        symbol.domain.iter().zip(args).any(|(&sort, &element)| self.is_new(sort, element))
    }

    fn is_open(&self, symbol: Symbol, args: &[usize]) -> bool {
        self.failing.is_some() && self.touches(symbol, args)
    }

    fn fails(&self, symbol: Symbol, args: &[usize]) -> bool {
        self.failing.iter().flatten().any(|(own, at)| *own == symbol && at == args)
    }
}

enum Panel {
    Graph(Graph),
    Table(Table),
}

/// Rows of panels, each with its title.
#[derive(Default)]
pub struct Picture {
    rows: Vec<(String, Vec<Panel>)>,
    /// Whatever cannot be drawn.
    caption: Vec<String>,
}

impl Picture {
    pub fn of_model(model: &Model) -> Picture {
        Picture::default().with_model("", model, &Marks::default())
    }

    /// Adds a row. A stuck model comes with its new element.
    pub fn with_model(mut self, title: &str, model: &Model, marks: &Marks) -> Picture {
        let portrait = Portrait::new(model);
        let tables = model
            .tables
            .keys()
            .filter_map(|&symbol| Some((symbol, Table::of_symbol(&portrait, symbol, marks)?)));
        let (tabled, tables): (Vec<Symbol>, Vec<Table>) = tables.take(MOST_TABLES).unzip();
        let mut caption = Vec::new();
        let graph = Graph::of_model(&portrait, marks, &tabled, &mut caption);
        let is_idle = graph.edges.is_empty() && graph.nodes.iter().all(|node| node.lines.len() == 1);
        if is_idle && !tables.is_empty() && model.sizes.0.len() == 1 {
            caption.extend(
                graph.nodes.iter().map(|node| node.lines[0].clone()).filter(|line| line.contains(" = ")),
            );
            self.rows.push((title.into(), tables.into_iter().map(Panel::Table).collect()));
        } else {
            let panels = [Panel::Graph(graph)].into_iter().chain(tables.into_iter().map(Panel::Table));
            self.rows.push((title.into(), panels.collect()));
        }
        // Of a model before and after, the later has all that there is to say.
        self.caption.clear();
        self.captioned(caption)
    }

    /// Arrays and lists as rows of cells; the other `entries` as text.
    pub fn of_values(valuation: &Valuation, entries: impl Iterator<Item = String>) -> Picture {
        let constants = valuation.tables.keys().filter(|own| {
            own.is_constant()
                && valuation.builtins.meaning(**own).is_none()
                && own.kind != crate::logic::Kind::Internal
        });
        let tables: Vec<Table> =
            constants.filter_map(|&own| Table::of_value(valuation, own)).take(3 * MOST_TABLES).collect();
        let is_drawn =
            |entry: &String| tables.iter().any(|table| entry.starts_with(&format!("{} = ", table.title)));
        let caption: Vec<String> = entries.filter(|entry| !is_drawn(entry)).collect();
        let rows = tables.into_iter().map(|table| (String::new(), vec![Panel::Table(table)])).collect();
        Picture { rows, caption: Vec::new() }.captioned(caption)
    }

    /// `root` is a `branch` step.
    pub fn of_tableau(root: &Passage) -> Picture {
        Picture {
            rows: vec![(String::new(), vec![Panel::Graph(Graph::of_tableau(root))])],
            caption: Vec::new(),
        }
    }

    pub fn captioned(mut self, lines: impl IntoIterator<Item = String>) -> Picture {
        self.caption.extend(lines.into_iter().map(|line| crate::util::clipped(line, 110)));
        if self.caption.len() > MOST_CAPTION_LINES {
            self.caption.splice(MOST_CAPTION_LINES.., ["(:model has the rest)".to_string()]);
        }
        self
    }

    /// Whether it shows more than a table of the model would.
    pub fn has_graph(&self) -> bool {
        let has_edges = |panel: &Panel| matches!(panel, Panel::Graph(graph) if !graph.edges.is_empty());
        self.rows.iter().any(|(title, panels)| !title.is_empty() || panels.iter().any(has_edges))
    }
}

/// A light colour for each of `count` things, far from its neighbours'.
fn tint(index: usize, count: usize) -> String {
    let hue = 0.58 + index as f64 / count.max(3) as f64;
    let channel = |shift: f64| {
        (218.0 + 37.0 * (std::f64::consts::TAU * (hue - shift)).cos()) as u8
            - 14 * (index % 2 * usize::from(count > 6)) as u8
    };
    format!("#{:02x}{:02x}{:02x}", channel(0.0), channel(1.0 / 3.0), channel(2.0 / 3.0))
}
