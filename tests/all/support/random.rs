//! Seeded random theories and formulas, for the tests and the benchmarks.

use super::brute::{Signature, Symbol};
use fastrand::Rng;

/// `R` stands for either relation; `S` is then the other.
const RELATIONAL: &[&str] = &[
    "forall x. R(x, x)",
    "forall x. ~R(x, x)",
    "forall x y. R(x, y) -> R(y, x)",
    "forall x y. R(x, y) -> ~R(y, x)",
    "forall x y. R(x, y) & R(y, x) -> x = y",
    "forall x y z. R(x, y) & R(y, z) -> R(x, z)",
    "forall x y z. R(x, y) & R(y, z) -> R(x, z)",
    "forall x y. R(x, y) | x = y | R(y, x)",
    "forall x y. R(x, y) | R(y, x)",
    "forall x y z. R(x, y) & R(x, z) -> y = z",
    "forall x y z. R(x, z) & R(y, z) -> x = y",
    "forall x y z. R(x, y) & R(x, z) -> R(y, z)",
    "forall x y z. R(y, x) & R(z, x) -> R(y, z) | y = z | R(z, y)",
    "forall x y z. ~(R(x, y) & R(y, z) & R(z, x))",
    "forall x y z. ~(R(x, y) & R(y, z))",
    "forall x y z. R(x, y) & R(y, z) -> ~R(x, z)",
    "forall x y z w. R(x, y) & R(x, z) & R(x, w) -> ~distinct(y, z, w)",
    "forall x y z w. R(y, x) & R(z, x) & R(w, x) -> ~distinct(y, z, w)",
    "forall x y z. distinct(x, y, z) -> R(x, y) | R(y, x) | R(x, z) | R(z, x) | R(y, z) | R(z, y)",
    "exists t. forall x. R(x, t) | x = t",
    "exists t. forall x. R(t, x) | x = t",
    "exists t. forall x. ~R(t, x)",
    "exists x y. R(x, y) & x != y",
    "forall x. exists y. R(x, y)",
    "forall x. exists y. R(y, x) & x != y",
    "forall x y. exists z. R(x, z) & R(y, z)",
    "forall x. R(x, c) | x = c",
    "forall x. R(d, x) | x = d",
    "forall x. ~R(c, x)",
    "R(c, d)",
    "c != d",
    "P(c)",
    "~P(d)",
    "exists x. P(x)",
    "forall x y. P(x) & P(y) -> x = y",
    "forall x y. P(x) & R(x, y) -> P(y)",
    "forall x y. R(x, y) -> (P(x) <-> ~P(y))",
    "forall x y. P(x) & ~P(y) -> R(x, y)",
    "forall x y. P(x) & P(y) & x != y -> R(x, y)",
    "forall x. P(x) -> exists y. R(x, y)",
    "forall x y. R(x, y) -> S(x, y)",
    "forall x y. ~(R(x, y) & S(x, y))",
    "forall x y. R(x, y) <-> S(y, x)",
    "forall x y z. R(x, y) & S(y, z) -> S(x, z)",
    "forall x y z. R(x, y) -> ~(S(x, z) & S(z, y))",
];

const EQUATIONAL: &[&str] = &[
    "forall x y z. (x * y) * z = x * (y * z)",
    "forall x y z. (x * y) * z = x * (y * z)",
    "forall x y. x * y = y * x",
    "forall x. x * x = x",
    "forall x. c * x = x",
    "forall x. x * c = x",
    "forall x. d * x = d",
    "forall x. x * d = d",
    "forall x. x * x = c",
    "forall x. f(x) * x = c",
    "forall x. x * f(x) = d",
    "forall x y. x * (x * y) = y",
    "forall x y. x * (x * y) = x * y",
    "forall x y. (x * y) * x = x",
    "forall x y. (x * y) * x = x * (y * x)",
    "forall x y. (x * y) * y = x * y",
    "forall x y z. x * (y * z) = (x * y) * (x * z)",
    "forall x y z. x * (y * z) = y * (x * z)",
    "forall x y z w. (x * y) * (z * w) = (x * z) * (y * w)",
    "forall x. f(f(x)) = x",
    "forall x. f(f(x)) = f(x)",
    "forall x. f(f(f(x))) = x",
    "forall x y. f(x * y) = f(x) * f(y)",
    "forall x y. f(x * y) = f(y) * f(x)",
    "forall x y. f(x * y) = f(x) * y",
    "forall x. x * f(x) = x",
    "forall x. (x * f(x)) * x = x",
    "forall x. f(x) = x * x",
    "f(c) = c",
    "f(c) = d",
    "c != d",
];

pub struct Theory {
    pub signature: Signature,
    pub axioms: Vec<String>,
}

fn symbol(name: &str, domain: &[usize], range: Option<usize>) -> Symbol {
    (name.into(), domain.into(), range)
}

fn mentions(text: &str, name: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '*').any(|word| word == name)
}

impl Theory {
    fn of(sorts: &[&'static str], symbols: &[Symbol], axioms: Vec<String>) -> Theory {
        let symbols = symbols
            .iter()
            .filter(|(name, ..)| axioms.iter().any(|axiom| mentions(axiom, name)))
            .cloned()
            .collect();
        Theory { signature: Signature { sorts: sorts.into(), symbols }, axioms }
    }

    /// Three to six everyday axioms about one or two relations, a predicate and constants.
    pub fn relational(rng: &mut Rng) -> Theory {
        let two = rng.bool();
        let pool: Vec<&str> =
            RELATIONAL.iter().copied().filter(|axiom| two || !axiom.contains("S(")).collect();
        let count = rng.usize(3..=6);
        let mut axioms: Vec<String> =
            rng.choose_multiple(pool, count).into_iter().map(String::from).collect();
        for axiom in axioms.iter_mut().filter(|_| two && rng.u8(..3) == 0) {
            *axiom = axiom.replace("R(", "#").replace("S(", "R(").replace('#', "S(");
        }
        let symbols = [
            symbol("R", &[0, 0], None),
            symbol("S", &[0, 0], None),
            symbol("P", &[0], None),
            symbol("c", &[], Some(0)),
            symbol("d", &[], Some(0)),
        ];
        Theory::of(&["U"], &symbols, axioms)
    }

    /// Two to five laws on a binary and a unary function with constants.
    pub fn equational(rng: &mut Rng) -> Theory {
        let count = rng.usize(2..=5);
        let axioms =
            rng.choose_multiple(EQUATIONAL, count).into_iter().map(|axiom| axiom.to_string()).collect();
        Theory::of(
            &["U"],
            &[
                symbol("*", &[0, 0], Some(0)),
                symbol("f", &[0], Some(0)),
                symbol("c", &[], Some(0)),
                symbol("d", &[], Some(0)),
            ],
            axioms,
        )
    }

    /// Arbitrary sentences over a small signature of one or two sorts.
    pub fn arbitrary(rng: &mut Rng, sorts: usize) -> Theory {
        let mut symbols = Vec::new();
        for (name, arity, is_predicate) in [
            ("R", 2, true),
            ("P", 1, true),
            ("on", 0, true),
            ("f", 1, false),
            ("g", 2, false),
            ("c", 0, false),
            ("d", 0, false),
        ] {
            let domain: Vec<usize> = (0..arity).map(|_| rng.usize(..sorts)).collect();
            if rng.u8(..if name == "g" { 5 } else { 2 }) == 0 || name == "c" {
                symbols.push(symbol(name, &domain, (!is_predicate).then(|| rng.usize(..sorts))));
            }
        }
        let signature = Signature { sorts: if sorts == 1 { vec!["U"] } else { vec!["A", "B"] }, symbols };
        let axioms = (0..rng.usize(1..=3)).map(|_| signature.sentence(rng, &mut Vec::new())).collect();
        Theory { signature, axioms }
    }

    pub fn declaration(&self, name: &str) -> String {
        format!(
            "theory {name} {{ {}{}}}\n",
            self.signature.declarations(&[]),
            self.axioms.iter().map(|axiom| format!("axiom {axiom}; ")).collect::<String>()
        )
    }

    pub fn conjunction(&self) -> String {
        self.axioms.iter().map(|axiom| format!("({axiom})")).collect::<Vec<_>>().join(" & ")
    }
}

impl Signature {
    pub fn sentence(&self, rng: &mut Rng, bound: &mut Vec<(String, usize)>) -> String {
        if bound.len() >= 3 || (bound.len() >= self.sorts.len() && rng.u8(..3) == 0) {
            let card = format!(
                "card({}) {} {}",
                self.sorts[rng.usize(..self.sorts.len())],
                ["<=", ">=", "!="][rng.usize(..3)],
                rng.usize(1..=3)
            );
            return if rng.u8(..8) == 0 {
                format!("({card} | {})", self.formula(rng, bound, 1))
            } else {
                self.formula(rng, bound, 2)
            };
        }
        let (name, sort) = (
            format!("x{}", "'".repeat(bound.len())),
            if bound.len() < self.sorts.len() { bound.len() } else { rng.usize(..self.sorts.len()) },
        );
        bound.push((name.clone(), sort));
        format!(
            "({} {name} : {}. {})",
            if rng.u8(..4) == 0 { "exists" } else { "forall" },
            self.sorts[sort],
            self.sentence(rng, bound)
        )
    }

    /// A quantifier-free formula; `variables` must have one of each sort.
    pub fn formula(&self, rng: &mut Rng, variables: &[(String, usize)], depth: usize) -> String {
        if depth > 0 && rng.u8(..5) > 0 {
            let sign = ["|", "|", "&", "->", "<->"][rng.usize(..5)];
            return format!(
                "({} {sign} {})",
                self.formula(rng, variables, depth - 1),
                self.formula(rng, variables, depth - 1)
            );
        }
        let predicate = rng
            .choice(self.symbols.iter().filter(|symbol| symbol.2.is_none()).collect::<Vec<_>>())
            .filter(|_| rng.bool());
        let sort = rng.usize(..self.sorts.len());
        match predicate {
            Some(predicate) => {
                format!("{}{}", if rng.bool() { "~" } else { "" }, self.call(rng, predicate, variables, 1))
            }
            None => format!(
                "{} {} {}",
                self.term(rng, sort, variables, 2),
                if rng.bool() { "=" } else { "!=" },
                self.term(rng, sort, variables, 1)
            ),
        }
    }

    fn call(
        &self,
        rng: &mut Rng,
        (name, domain, _): &Symbol,
        variables: &[(String, usize)],
        depth: usize,
    ) -> String {
        let args: Vec<String> = domain.iter().map(|&sort| self.term(rng, sort, variables, depth)).collect();
        match &args[..] {
            [] => name.clone(),
            [a, b] if name == "*" => format!("({a} * {b})"),
            _ => format!("{name}({})", args.join(", ")),
        }
    }

    fn term(&self, rng: &mut Rng, sort: usize, variables: &[(String, usize)], depth: usize) -> String {
        match rng
            .choice(self.symbols.iter().filter(|symbol| symbol.2 == Some(sort)).collect::<Vec<_>>())
            .filter(|_| depth > 0 && rng.u8(..5) < 2)
        {
            Some(function) => self.call(rng, function, variables, depth - 1),
            None => rng
                .choice(variables.iter().filter(|variable| variable.1 == sort).collect::<Vec<_>>())
                .unwrap()
                .0
                .clone(),
        }
    }
}

/// Unions for mixed formulas, with the terms and atoms that each theory brings. `#` is a term of the shared sort.
pub const MIXTURES: &[(&str, &[&str], &[&str])] = &[
    ("Reals + F", &["f(#)", "(# + #)", "(# - #)", "(2 * #)", "1", "0"], &["# < #", "# <= #", "P(#)"]),
    ("Ints + F", &["f(#)", "(# + #)", "(# - 1)", "(3 * #)", "1", "2"], &["# < #", "# <= #", "P(#)"]),
    ("Reals + Monotone", &["f(#)", "(# + 1)", "(# - #)", "0"], &["# < #", "# <= #"]),
    ("F + Small", &["f(#)", "g(#)"], &["P(#)", "# != #"]),
    ("TotalOrder + F + Gap", &["f(#)"], &["# < #", "P(#)", "Q(#)"]),
    ("PartialOrder + Equivalence + Small", &["g(#)"], &["# < #", "E(#, #)"]),
    ("Graph + DenseOrder + F", &["f(#)"], &["# < #", "E(#, #)"]),
    ("Graph + Ints", &["(# + 1)", "0"], &["# < #", "E(#, #)"]),
    ("AtLeast3 + Small + F", &["f(#)"], &["P(#)"]),
    (
        "Memory + Small",
        &["select(m, #)", "select(store(m, #, #), #)", "select(n, #)", "g(#)"],
        &["store(m, #, #) = n", "store(n, #, #) = store(m, #, #)"],
    ),
    (
        "Memory + Ints",
        &["select(m, #)", "select(store(n, #, #), #)", "(# + 1)", "0"],
        &["store(m, #, #) = n", "# <= #", "store(n, #, #) = store(m, #, #)"],
    ),
    (
        "Stack + Small",
        &["head(l)", "head(tail(k))", "head(cons(#, l))", "g(#)"],
        &["cons(#, l) = k", "cons(#, tail(k)) = l", "tail(l) = nil", "cons(#, nil) = cons(#, k)"],
    ),
    (
        "Stack + Ints",
        &["head(l)", "head(tail(l))", "(# + 1)", "0"],
        &["cons(#, l) = k", "cons(#, tail(k)) = l", "# <= #", "cons(#, nil) = cons(#, nil)"],
    ),
];

pub const INGREDIENTS: &str = "theory F { func f/1; pred P/1; }
theory Small { func g/1; axiom card(U) <= 2; }
theory Gap { pred Q/1; axiom card(U) = 1 | card(U) = 3; }
theory AtLeast3 { axiom exists x y z. distinct(x, y, z); }
theory Memory = Arrays[Index := U, Elem := U];
theory Stack = Lists[Elem := U];
";

/// A conjunction of literals and short clauses that mixes the theories of one of [`MIXTURES`].
pub fn mixed_formula(rng: &mut Rng, terms: &[&str], atoms: &[&str]) -> String {
    fn fill(rng: &mut Rng, shape: &str, terms: &[&str], depth: usize) -> String {
        let hole = |rng: &mut Rng| match rng.choice(terms).filter(|_| depth > 0 && rng.bool()) {
            Some(term) => fill(rng, term, terms, depth - 1),
            None => ["x", "y", "z"][rng.usize(..3)].into(),
        };
        shape.split('#').map(String::from).reduce(|text, rest| text + &hole(rng) + &rest).unwrap()
    }
    let literal = |rng: &mut Rng| {
        let atom = if rng.u8(..3) == 0 { "# = #" } else { atoms[rng.usize(..atoms.len())] };
        format!("{}({})", if rng.u8(..5) < 2 { "~" } else { "" }, fill(rng, atom, terms, 2))
    };
    let clause = |rng: &mut Rng| {
        if rng.u8(..4) == 0 { format!("({} | {})", literal(rng), literal(rng)) } else { literal(rng) }
    };
    (0..rng.usize(3..10)).map(|_| clause(rng)).collect::<Vec<_>>().join(" & ")
}
