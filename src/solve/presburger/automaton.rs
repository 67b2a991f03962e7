//! Sets of tuples of natural numbers as minimal automata (Büchi). A word lists the lowest bit of each
//! variable in turn, then the next bit of each, and so on; zeros at the end change nothing.

use crate::budget::{Budget, Limited, Stop};
use crate::util::{HashMap, Set};
use std::hash::Hash;

const MOST_STATES: usize = 400_000;

/// It starts in state 0.
#[derive(Clone)]
pub struct Automaton {
    next: Vec<[u32; 2]>,
    /// The variable whose bit each state reads. Only where that is the first can it accept.
    phases: Vec<usize>,
    accepts: Vec<bool>,
}

/// Makes the automata over a fixed number of variables.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub variables: usize,
    pub budget: &'a Budget,
}

impl Automaton {
    pub fn is_empty(&self) -> bool {
        !self.accepts.contains(&true)
    }

    pub fn not(&self) -> Automaton {
        Automaton {
            accepts: self.accepts.iter().zip(&self.phases).map(|(own, phase)| !own && *phase == 0).collect(),
            ..self.clone()
        }
    }
}

impl Space<'_> {
    fn explore<S: Hash + Eq + Clone>(
        self,
        start: S,
        step: impl Fn(&S, usize, usize) -> S,
        accepts: impl Fn(&S) -> bool,
    ) -> Limited<Automaton> {
        let (mut states, mut next) = (Set::from_iter([(start, 0)]), Vec::new());
        while let Some((state, phase)) = states.get_index(next.len()).cloned() {
            self.budget.spend(12)?;
            next.push([0, 1].map(|bit| {
                states.insert_full((step(&state, phase, bit), (phase + 1) % self.variables)).0 as u32
            }));
            if states.len() > MOST_STATES {
                return Err(Stop::Memory);
            }
        }
        let accepts = states.iter().map(|(state, phase)| *phase == 0 && accepts(state)).collect();
        self.minimised(Automaton { next, phases: states.iter().map(|(_, phase)| *phase).collect(), accepts })
    }

    /// Moore's refinement. Going through the phases backwards settles a whole digit in each pass.
    fn minimised(self, whole: Automaton) -> Limited<Automaton> {
        let Automaton { next, phases, accepts } = &whole;
        let mut layers = vec![Vec::new(); self.variables];
        phases.iter().enumerate().for_each(|(state, &phase)| layers[phase].push(state));
        let (mut classes, mut count): (Vec<u32>, _) =
            (accepts.iter().map(|&own| u32::from(own)).collect(), 0);
        loop {
            self.budget.spend(3 * next.len() as u64)?;
            let mut total = 0;
            for layer in layers.iter().rev() {
                let mut known = HashMap::default();
                let signatures: Vec<_> = layer
                    .iter()
                    .map(|&state| (classes[state], next[state].map(|own| classes[own as usize])))
                    .collect();
                for (&state, signature) in layer.iter().zip(signatures) {
                    let fresh = known.len() as u32;
                    classes[state] = *known.entry(signature).or_insert(fresh);
                }
                total += known.len();
            }
            if std::mem::replace(&mut count, total) == total {
                break;
            }
        }
        let (mut numbers, mut kept) = (Set::default(), Vec::new());
        kept.extend((0..next.len()).filter(|&state| numbers.insert((phases[state], classes[state]))));
        let number = |state: u32| {
            numbers
                .get_index_of(&(phases[state as usize], classes[state as usize]))
                .expect("each class is numbered") as u32
        };
        Ok(Automaton {
            next: kept.iter().map(|&state| next[state].map(number)).collect(),
            phases: kept.iter().map(|&state| phases[state]).collect(),
            accepts: kept.iter().map(|&state| accepts[state]).collect(),
        })
    }

    pub fn constant(self, holds: bool) -> Limited<Automaton> {
        self.explore((), |_, _, _| (), |_| holds)
    }

    /// The sum of these multiples of variables is at most `bound`. The state is what the higher bits may still add up to.
    pub fn at_most(self, summands: &[(usize, i64)], bound: i64) -> Limited<Automaton> {
        let step = |&rest: &i64, phase: usize, bit: usize| {
            let rest = rest
                - summands
                    .iter()
                    .filter(|(own, _)| *own == phase)
                    .map(|(_, factor)| factor * bit as i64)
                    .sum::<i64>();
            if phase + 1 == self.variables { rest.div_euclid(2) } else { rest }
        };
        self.explore(bound, step, |&rest| rest >= 0)
    }

    pub fn combine(
        self,
        a: &Automaton,
        b: &Automaton,
        connective: fn(bool, bool) -> bool,
    ) -> Limited<Automaton> {
        let step = |&(x, y): &(u32, u32), _, bit: usize| (a.next[x as usize][bit], b.next[y as usize][bit]);
        self.explore((0, 0), step, |&(x, y)| connective(a.accepts[x as usize], b.accepts[y as usize]))
    }

    pub fn and(self, a: &Automaton, b: &Automaton) -> Limited<Automaton> {
        self.combine(a, b, |a, b| a && b)
    }

    pub fn or(self, a: &Automaton, b: &Automaton) -> Limited<Automaton> {
        self.combine(a, b, |a, b| a || b)
    }

    pub fn all(self, parts: impl IntoIterator<Item = Limited<Automaton>>) -> Limited<Automaton> {
        parts.into_iter().try_fold(self.constant(true)?, |all, part| self.and(&all, &part?))
    }

    pub fn exists(self, variables: impl IntoIterator<Item = usize>, body: Automaton) -> Limited<Automaton> {
        variables.into_iter().try_fold(body, |body, variable| self.project(variable, &body))
    }

    fn project(self, variable: usize, body: &Automaton) -> Limited<Automaton> {
        let successors = |state: u32, bit: usize| match body.next[state as usize] {
            both if body.phases[state as usize] == variable => both,
            both => [both[bit]; 2],
        };
        // The value may have more bits than the others, which are then all 0.
        let mut accepts = body.accepts.clone();
        while (0..accepts.len()).rev().fold(false, |changed, state| {
            let reaches =
                !accepts[state] && successors(state as u32, 0).iter().any(|&own| accepts[own as usize]);
            accepts[state] |= reaches;
            changed || reaches
        }) {
            self.budget.spend(accepts.len() as u64)?;
        }
        let step = |states: &Vec<u32>, _, bit: usize| {
            let mut next: Vec<u32> = states.iter().flat_map(|&own| successors(own, bit)).collect();
            let _ = self.budget.spend(next.len() as u64);
            next.sort_unstable();
            next.dedup();
            next
        };
        self.explore(vec![0], step, |states| states.iter().any(|&own| accepts[own as usize]))
    }

    /// `from <= variable <= to`.
    pub fn between(self, variable: usize, from: usize, to: usize) -> Limited<Automaton> {
        self.and(
            &self.at_most(&[(variable, -1)], -(from as i64))?,
            &self.at_most(&[(variable, 1)], to as i64)?,
        )
    }

    /// The least value from `from` on that the variable takes.
    pub fn least(self, set: &Automaton, variable: usize, from: usize) -> Limited<Option<usize>> {
        let set = self.and(set, &self.at_most(&[(variable, -1)], -(from as i64))?)?;
        let reaches =
            |bound: usize| Ok(!self.and(&set, &self.at_most(&[(variable, 1)], bound as i64)?)?.is_empty());
        if set.is_empty() {
            return Ok(None);
        }
        let (mut low, mut high) = (from, from);
        while !reaches(high)? {
            (low, high) =
                (high + 1, Some(2 * high - from + 1).filter(|&own| own < 1 << 60).ok_or(Stop::Memory)?);
        }
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if reaches(middle)? { (low, middle) } else { (middle + 1, high) };
        }
        Ok(Some(low))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantified_inequalities_agree_with_brute_force() {
        let (mut rng, space) =
            (fastrand::Rng::with_seed(3), Space { variables: 3, budget: &Budget::unlimited() });
        for _ in 0..150 {
            let rows: [([i64; 3], i64); 3] =
                std::array::from_fn(|_| (std::array::from_fn(|_| rng.i64(-3..4)), rng.i64(-9..10)));
            let row = |(factors, bound): &([i64; 3], i64)| {
                space.at_most(&[(0, factors[0]), (1, factors[1]), (2, factors[2])], *bound).unwrap()
            };
            let body =
                space.and(&space.or(&row(&rows[0]), &row(&rows[1])).unwrap(), &row(&rows[2]).not()).unwrap();
            let bounded = space.and(&body, &space.between(2, 0, 12).unwrap()).unwrap();
            let set = space
                .exists(
                    [1],
                    space
                        .and(&space.exists([2], bounded).unwrap().not(), &space.between(1, 3, 9).unwrap())
                        .unwrap(),
                )
                .unwrap();
            let holds = |index: usize, point: [i64; 3]| {
                rows[index].0.iter().zip(point).map(|(a, b)| a * b).sum::<i64>() <= rows[index].1
            };
            let expected = (2..300).find(|&x| {
                (3..=9).any(|y| {
                    !(0..=12).any(|z| (holds(0, [x, y, z]) || holds(1, [x, y, z])) && !holds(2, [x, y, z]))
                })
            });
            assert_eq!(space.least(&set, 0, 2).unwrap(), expected.map(|own| own as usize), "{rows:?}");
        }
    }
}
