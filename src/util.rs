//! Collections and wording that every layer uses.

use std::fmt::Display;

pub use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};

/// Whatever is iterated over keeps insertion order, so that answers are reproducible.
pub type Map<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub type Set<K> = indexmap::IndexSet<K, rustc_hash::FxBuildHasher>;

/// All tuples whose `i`th entry is below `sizes[i]`, the last entry changing fastest.
pub fn tuples(sizes: &[usize]) -> impl Iterator<Item = Vec<usize>> + use<> {
    let sizes = sizes.to_vec();
    let first = (!sizes.contains(&0)).then(|| vec![0; sizes.len()]);
    std::iter::successors(first, move |tuple| {
        let mut next = tuple.clone();
        advance(&mut next, &sizes).then_some(next)
    })
}

/// Steps to the next tuple in place; after the last, wraps round and returns `false`.
pub fn advance(tuple: &mut [usize], sizes: &[usize]) -> bool {
    for (entry, &size) in tuple.iter_mut().zip(sizes).rev() {
        *entry += 1;
        if *entry < size {
            return true;
        }
        *entry = 0;
    }
    false
}

/// Every way to pick one item from each list.
pub fn choices<T: Clone>(lists: &[Vec<T>]) -> impl Iterator<Item = Vec<T>> + use<'_, T> {
    tuples(&lists.iter().map(Vec::len).collect::<Vec<_>>())
        .map(move |picks| picks.iter().zip(lists).map(|(&i, list)| list[i].clone()).collect())
}

/// The pairs `(i, j)` with `i < j < n`.
pub fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |i| (i + 1..n).map(move |j| (i, j)))
}

pub fn product(sizes: impl IntoIterator<Item = usize>) -> usize {
    sizes.into_iter().fold(1, usize::saturating_mul)
}

/// `None` if it overflows.
pub fn lcm(a: usize, b: usize) -> Option<usize> {
    let (mut divisor, mut rest) = (a, b);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (a / divisor).checked_mul(b)
}

pub fn join<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// `a, b and c`.
pub fn prose_list<T: Display>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// `1 element`, `2 elements`.
pub fn counted(n: usize, noun: &str) -> String {
    let ending = match n {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{n} {noun}{ending}")
}

/// The start of `text`, so that no message echoes a huge input.
pub fn clipped(text: impl Display, most: usize) -> String {
    let text = text.to_string();
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// The known name that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > 80 {
        return None;
    }
    let lower = name.to_lowercase();
    known
        .into_iter()
        .filter(|&other| other != name)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= (length + 1) / 3 && distance < length)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

pub struct UnionFind(Vec<usize>);

impl UnionFind {
    pub fn new(n: usize) -> UnionFind {
        UnionFind((0..n).collect())
    }

    pub fn add(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// Joins two classes; the smaller root stays the root.
    pub fn union(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
