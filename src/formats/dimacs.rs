//! DIMACS `.col` graphs, as they are found: edges listed twice or miscounted, `p col` or `p edge`.

use crate::solve::finite::graph::Graph;
use crate::syntax::{Error, Span};

const MOST_VERTICES: usize = 1_000_000;

/// The graph, and warnings about what was ignored.
pub fn read(text: &str) -> Result<(Graph, Vec<Error>), Error> {
    let (mut vertices, mut edges, mut warnings, mut start) = (None, Vec::new(), Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let span = Span::new(start, start + line.trim_end().len());
        start += line.len();
        let words: Vec<&str> = line.split_whitespace().take(4).collect();
        let fail = |message: &str| Error::new(span, message);
        match (words.first().map(|word| word.to_ascii_lowercase()).as_deref(), vertices) {
            // Vertex weights and the like do not bear on colouring.
            (None | Some("n" | "d" | "v" | "x"), _) => {}
            (Some(word), _) if word.starts_with(['c', '#', '%']) => {}
            (Some("p"), Some(_)) => return Err(fail("a second `p` line")),
            (Some("p"), None) => {
                let kind = words
                    .get(1)
                    .is_some_and(|kind| ["edge", "edges", "col"].contains(&&*kind.to_ascii_lowercase()));
                let count = words.get(2).and_then(|count| count.parse::<usize>().ok()).filter(|_| kind);
                vertices = Some(count.ok_or_else(|| fail("expected `p edge VERTICES EDGES`"))?);
                if vertices > Some(MOST_VERTICES) {
                    return Err(fail(&format!("more than the limit of {MOST_VERTICES} vertices")));
                }
            }
            (Some("e"), None) => return Err(fail("an edge before the `p edge VERTICES EDGES` line")),
            (Some("e"), Some(count)) => {
                let end = |index: usize| {
                    words
                        .get(index)
                        .and_then(|word| word.parse::<usize>().ok())
                        .filter(|vertex| (1..=count).contains(vertex))
                };
                let (a, b) = end(1)
                    .zip(end(2))
                    .ok_or_else(|| fail(&format!("expected `e A B`, with vertices from 1 to {count}")))?;
                if a == b && warnings.is_empty() {
                    warnings.push(fail(&format!("vertex {a} has a self-loop; self-loops are ignored")));
                }
                edges.push((a - 1, b - 1));
            }
            _ => return Err(fail("expected a line that starts with `c`, `p` or `e`")),
        }
    }
    let vertices =
        vertices.ok_or_else(|| Error::new(Span::default(), "there is no `p edge VERTICES EDGES` line"))?;
    Ok((Graph::new(vertices, edges), warnings))
}
