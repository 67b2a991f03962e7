//! McKay's graph6: one graph to a line, six bits of the upper triangle to a character.

/// Puts the edges of one graph in `edges`, smaller end first, and returns its number of vertices.
pub fn read(line: &str, edges: &mut Vec<(usize, usize)>) -> Result<usize, String> {
    let bytes = line.as_bytes();
    if let Some(bad) = line.chars().find(|c| !('?'..='~').contains(c)) {
        return Err(match bad {
            ':' | '&' | ';' if line.starts_with(bad) => {
                "this is sparse6 or digraph6; convert it with `nauty-copyg -g`".into()
            }
            _ => format!("{bad:?} is not a graph6 character"),
        });
    }
    let (digits, body) = match bytes {
        [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
        [b'~', rest @ ..] => rest.split_at_checked(3),
        _ => bytes.split_at_checked(1),
    }
    .ok_or("the number of vertices is cut short")?;
    let vertices = digits.iter().fold(0, |count, digit| count << 6 | u128::from(digit - 63));
    let needed = (vertices * vertices.saturating_sub(1) / 2).div_ceil(6);
    if body.len() as u128 != needed {
        return Err(format!(
            "a graph on {vertices} vertices takes {needed} characters after its size, not {}",
            body.len()
        ));
    }
    let pairs = (1..vertices as usize).flat_map(|b| (0..b).map(move |a| (a, b)));
    edges.clear();
    edges.extend(
        pairs
            .enumerate()
            .filter(|(bit, _)| (body[bit / 6] - 63) >> (5 - bit % 6) & 1 == 1)
            .map(|(_, edge)| edge),
    );
    Ok(vertices as usize)
}
