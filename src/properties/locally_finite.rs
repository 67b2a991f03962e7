//! Recognises classes of algebras in which a finite partial table always fits in a finite algebra.

use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::term::variables;
use crate::logic::{Problem, Symbol, Term};
use crate::proof::theorems::classes::Class;
use crate::solve::entails;
use crate::util::pairs;

const MOST_WORDS: usize = 12;

/// The laws that have been tried on a theory.
pub struct Laws<'a> {
    theory: &'a Problem,
    tried: Vec<(Term, bool)>,
    budget: &'a Budget,
}

impl<'a> Laws<'a> {
    pub fn new(theory: &'a Problem, budget: &'a Budget) -> Laws<'a> {
        Laws { theory, tried: Vec::new(), budget }
    }

    pub fn hold(&mut self, laws: &[Term]) -> Limited<bool> {
        for law in laws {
            let holds = match self.tried.iter().find(|(known, _)| known.is_variant_of(law)) {
                Some(&(_, holds)) => holds,
                None => entails(self.theory, law, effort::LAW, self.budget)?,
            };
            self.tried.push((law.clone(), holds));
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `laws` say all that the theory does.
    pub fn are_all(&self, laws: &[Term]) -> Limited<bool> {
        Laws::new(&self.theory.signature().with(laws.to_vec()), self.budget).hold(&self.theory.sentences)
    }
}

/// `theory` is in clauses over one sort, and `functions` are all that it applies to variables.
pub fn finitely_embeddable(
    theory: &Problem,
    functions: &[Symbol],
    budget: &Budget,
) -> Limited<Option<Class>> {
    let mut laws = Laws::new(theory, budget);
    let periodic = pairs(6).map(|(low, high)| Class::Periodic(high + 1, low + 1));
    let flat = crate::util::tuples(&[12, 12]).map(|picks| Class::Flat(picks[0], picks[1]));
    let lattices = [
        Class::Distributive(false),
        Class::Distributive(true),
        Class::Lattices,
        Class::Boolean(false),
        Class::Boolean(true),
    ];
    for class in [Class::Injections, Class::Bands].into_iter().chain(periodic).chain(flat).chain(lattices) {
        if let Some(own) = class.laws(functions)
            && laws.hold(&own)?
            && (!class.is_exact() || laws.are_all(&own)?)
        {
            return Ok(Some(class));
        }
    }
    if functions.iter().all(|f| f.arity() == 1) { words(&mut laws, functions) } else { Ok(None) }
}

/// Closes a variable under unary functions, up to provable equality.
fn words(laws: &mut Laws, functions: &[Symbol]) -> Limited<Option<Class>> {
    let [x] = variables(functions[0].range);
    let constants =
        laws.theory.constrained().into_iter().filter(|c| c.is_constant()).take(2).map(Symbol::term);
    let (mut words, mut images, mut next): (Vec<Term>, _, _) =
        ([x].into_iter().chain(constants).collect(), Vec::new(), 0);
    while let Some(word) = words.get(next).cloned().filter(|_| words.len() <= MOST_WORDS) {
        next += 1;
        // Words on the constants reduce as those on `x` do.
        for longer in functions.iter().map(|f| f.of([&word])).filter(|longer| !longer.is_ground()) {
            let mut image = 0;
            while image < words.len() && !laws.hold(&[longer.equals(&words[image]).closed()])? {
                image += 1;
            }
            words.extend((image == words.len()).then_some(longer));
            images.push(image);
        }
    }
    Ok((words.len() <= MOST_WORDS).then_some(Class::Words(words, images)))
}
