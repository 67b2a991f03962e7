//! A structure with unary and binary relations, as bit sets.

/// How a new vertex relates to itself and to each old one. Its marks come first, then a bit for each old vertex and layer.
pub type Extension = u128;

pub fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// A symmetric relation has one layer of arcs, and any other has one for each direction. A loop, or a unary relation, is a mark.
#[derive(Clone, Default)]
pub struct Digraph {
    /// For each layer, the one with the same arcs reversed.
    pub mirror: Vec<usize>,
    pub mark_bits: usize,
    /// By vertex, then layer.
    arcs: Vec<u64>,
    pub marks: Vec<u64>,
}

impl Digraph {
    pub fn size(&self) -> usize {
        self.marks.len()
    }

    pub fn vertices(&self) -> u64 {
        (1 << self.size()) - 1
    }

    pub fn layers(&self) -> usize {
        self.mirror.len()
    }

    #[inline]
    pub fn arcs(&self, vertex: usize) -> &[u64] {
        &self.arcs[vertex * self.layers()..][..self.layers()]
    }

    /// Where the bits of an old vertex start in an extension.
    #[inline]
    pub fn offset(&self, vertex: usize) -> usize {
        self.mark_bits + vertex * self.layers()
    }

    #[inline]
    pub fn part(&self, extension: Extension, vertex: usize) -> usize {
        (extension >> self.offset(vertex)) as usize & ((1 << self.layers()) - 1)
    }

    pub fn marks_of(&self, extension: Extension) -> u64 {
        extension as u64 & ((1 << self.mark_bits) - 1)
    }

    /// Degrees are compared layer by layer, and then by the marks.
    #[inline]
    pub fn weight(&self, layer: usize) -> u64 {
        1 << (6 * (self.layers() - layer))
    }

    #[inline]
    pub fn degree(&self, vertex: usize, within: u64) -> u64 {
        let arcs = self.arcs(vertex).iter();
        arcs.fold(0, |sum, arcs| (sum + u64::from((arcs & within).count_ones())) << 6) + self.marks[vertex]
    }

    pub fn push(&mut self, extension: Extension) {
        let (new, layers) = (self.size(), self.layers());
        self.arcs.resize((new + 1) * layers, 0);
        for old in 0..new {
            for layer in members(self.part(extension, old) as u64) {
                self.arcs[new * layers + layer] |= 1 << old;
                self.arcs[old * layers + self.mirror[layer]] |= 1 << new;
            }
        }
        self.marks.push(self.marks_of(extension));
    }

    pub fn pop(&mut self) {
        self.marks.pop();
        let left = self.vertices();
        self.arcs.truncate(self.size() * self.layers());
        self.arcs.iter_mut().for_each(|arcs| *arcs &= left);
    }

    /// Whether swapping the two is an automorphism.
    pub fn are_twins(&self, a: usize, b: usize) -> bool {
        let others = !(1 << a | 1 << b);
        let alike = |(x, y): (&u64, &u64)| (x ^ y) & others == 0 && x >> b & 1 == y >> a & 1;
        self.marks[a] == self.marks[b] && self.arcs(a).iter().zip(self.arcs(b)).all(alike)
    }
}
