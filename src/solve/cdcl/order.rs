//! VSIDS: a heap of variables by how often recent conflicts involved them.

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Order {
    activity: Vec<f64>,
    heap: Vec<u32>,
    position: Vec<u32>,
    /// Grows instead of every activity decaying; one less than the real step, so that it can start at 0.
    extra: f64,
}

impl Order {
    pub fn grow(&mut self) {
        self.activity.push(0.0);
        self.position.push(ABSENT);
        self.insert(self.activity.len() - 1);
    }

    #[inline]
    pub fn insert(&mut self, variable: usize) {
        if self.position[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.rise(self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, variable: usize) {
        self.activity[variable] += 1.0 + self.extra;
        if self.position[variable] != ABSENT {
            self.rise(self.position[variable] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.extra = (1.0 + self.extra) / 0.95 - 1.0;
        if self.extra > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity *= 1e-100);
            self.extra *= 1e-100;
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let last = self.heap.pop()?;
        let top = self.heap.first().copied().unwrap_or(last);
        if top != last {
            let mut at = 0;
            loop {
                let mut child = 2 * at + 1;
                if child + 1 < self.heap.len() && self.before(self.heap[child + 1], self.heap[child]) {
                    child += 1;
                }
                if child >= self.heap.len() || !self.before(self.heap[child], last) {
                    break;
                }
                self.place(self.heap[child], at);
                at = child;
            }
            self.place(last, at);
        }
        self.position[top as usize] = ABSENT;
        Some(top as usize)
    }

    fn before(&self, a: u32, b: u32) -> bool {
        let (x, y) = (self.activity[a as usize], self.activity[b as usize]);
        x > y || (x == y && a < b)
    }

    fn place(&mut self, variable: u32, at: usize) {
        self.heap[at] = variable;
        self.position[variable as usize] = at as u32;
    }

    fn rise(&mut self, mut at: usize) {
        let variable = self.heap[at];
        while at > 0 && self.before(variable, self.heap[(at - 1) / 2]) {
            self.place(self.heap[(at - 1) / 2], at);
            at = (at - 1) / 2;
        }
        self.place(variable, at);
    }
}
