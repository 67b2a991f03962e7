//! Seeded random schemas against their definitions, worked out size by size and table by table.

use crate::support::brute::tuples;
use crate::support::{answer, ask, seeds, session, transcript};
use fastrand::Rng;

const INFINITE: usize = 1 << 30;

/// `card(sort) relation factor * n + constant`.
type Bound = (usize, &'static str, usize, usize);

/// For each n from the first number on, one of the bounds holds.
struct Schema(usize, Vec<Bound>);

impl Schema {
    fn draw(rng: &mut Rng, sorts: usize) -> Schema {
        let bound = |rng: &mut Rng| {
            (
                rng.usize(..sorts),
                ["=", "!=", "!=", ">=", "<="][rng.usize(..5)],
                rng.usize(..3),
                rng.usize(..4),
            )
        };
        Schema(rng.usize(..3), (0..rng.usize(1..=sorts + 1)).map(|_| bound(rng)).collect())
    }

    fn text(&self) -> String {
        let bound = |&(sort, relation, factor, constant): &Bound| {
            format!("card({}) {relation} {factor}*n + {constant}", ["A", "B"][sort])
        };
        format!("axiom for n >= {}: {};", self.0, self.1.iter().map(bound).collect::<Vec<_>>().join(" | "))
    }

    fn holds(&self, sizes: &[usize]) -> bool {
        let holds = |n: usize, &(sort, relation, factor, constant): &Bound| match (
            relation,
            sizes[sort].cmp(&(factor * n + constant)),
        ) {
            ("=", order) => order.is_eq(),
            ("!=", order) => order.is_ne(),
            (">=", order) => order.is_ge(),
            (_, order) => order.is_le(),
        };
        (self.0..70).all(|n| self.1.iter().any(|bound| holds(n, bound)))
    }
}

/// The vectors up to `most`, with or without infinite entries.
fn vectors(sorts: usize, most: usize, infinite: bool) -> Vec<Vec<usize>> {
    let size = |offset: usize| if offset == most { INFINITE } else { offset + 1 };
    tuples(&vec![most + usize::from(infinite); sorts])
        .iter()
        .map(|own| own.iter().copied().map(size).collect())
        .collect()
}

/// The constants are so small that each quantifier needs to look only a little further than the one before.
fn expected(property: &str, models: &[Vec<usize>], wrt: &[usize]) -> bool {
    let (sorts, below) = (models[0].len(), |a: &[usize], b: &[usize]| a.iter().zip(b).all(|(a, b)| a <= b));
    let is_near = |own: &&&Vec<usize>| own.iter().all(|&size| size <= 20 || size == INFINITE);
    vectors(sorts, 9, false).iter().all(|bound| {
        let above: Vec<&Vec<usize>> = models.iter().filter(|own| below(bound, own)).collect();
        let some = |wanted: &dyn Fn(&[usize], usize) -> bool| {
            above.iter().any(|own| wrt.iter().all(|&sort| wanted(own, sort)))
        };
        above.is_empty()
            || match property {
                "stably-infinite" => some(&|own, sort| own[sort] == INFINITE),
                "finite-model-property" => some(&|own, sort| own[sort] < INFINITE),
                "convex" => {
                    some(&|own, sort| own[sort] == INFINITE || above.iter().all(|other| other[sort] == 1))
                }
                "stably-finite" => above
                    .iter()
                    .filter(is_near)
                    .all(|model| some(&|own, sort| own[sort] < INFINITE && own[sort] <= model[sort])),
                _ => above.iter().filter(is_near).all(|model| {
                    let steps = wrt
                        .iter()
                        .flat_map(|&sort| [(sort, (model[sort] + 1).min(INFINITE)), (sort, INFINITE)]);
                    steps.into_iter().all(|(grown, size)| {
                        some(&|own, sort| own[sort] == if sort == grown { size } else { model[sort] })
                    })
                }),
            }
    })
}

#[test]
fn theories_with_no_symbols_are_decided() {
    let mut verdicts = [0; 2];
    for seed in seeds(120) {
        let (mut rng, sorts, mut session) = (Rng::with_seed(seed), 1 + seed as usize % 2, session());
        let schemas: Vec<Schema> = (0..rng.usize(1..3)).map(|_| Schema::draw(&mut rng, sorts)).collect();
        let text = format!(
            "theory T {{ sort {}; {} }}",
            ["A", "A, B"][sorts - 1],
            schemas.iter().map(Schema::text).collect::<String>()
        );
        let models: Vec<Vec<usize>> = vectors(sorts, 48, true)
            .into_iter()
            .filter(|own| schemas.iter().all(|schema| schema.holds(own)))
            .collect();
        assert_eq!(
            answer(&mut session, &format!("{text}\n:consistent")) == "yes",
            !models.is_empty(),
            "{text}"
        );
        if models.is_empty() {
            continue;
        }
        let (wrt, phrase) = if sorts == 2 && rng.bool() { (vec![0, 1], "") } else { (vec![0], " wrt A") };
        for property in ["smooth", "stably-infinite", "stably-finite", "finite-model-property", "convex"] {
            let holds = expected(property, &models, &wrt);
            assert_eq!(
                answer(&mut session, &format!(":{property} T{phrase}")),
                if holds { "yes" } else { "no" },
                "{property}{phrase}: {text}"
            );
            verdicts[usize::from(holds)] += 1;
        }
        let rows = ask(&mut session, &format!(":check T{phrase}"))["properties"].clone();
        assert!(rows.as_object().unwrap().values().all(|row| row["answer"] != "unknown"), "{text}\n{rows}");
        let is = |name: &str| rows[name]["answer"] == "yes";
        assert!(
            is("shiny") == is("strongly-polite")
                && (is("stably-finite") || !is("strongly-finitely-witnessable")),
            "{text}"
        );
        let least = models
            .iter()
            .filter(|own| own[0] >= 3)
            .map(|own| wrt.iter().map(|&sort| own[sort]).max().unwrap())
            .min();
        let least =
            least.map_or(
                "unsat".into(),
                |size| if size == INFINITE { "infinite".into() } else { size.to_string() },
            );
        assert_eq!(
            answer(&mut session, &format!(":mincard distinct((x : A), y, z) in T{phrase}")),
            least,
            "{text}"
        );
        let spectrum = answer(&mut session, ":spectrum in T wrt A");
        let ranges: Vec<(usize, usize)> = spectrum
            .split(", ")
            .filter_map(|own| {
                let (from, to) = own.split_once("..").unwrap_or((own, own));
                Some((from.parse().ok()?, to.parse().unwrap_or(INFINITE)))
            })
            .collect();
        for size in 1..if spectrum.contains("period") { ranges[ranges.len() - 1].1.min(20) } else { 20 } {
            assert_eq!(
                ranges.iter().any(|own| (own.0..=own.1).contains(&size)),
                models.iter().any(|own| own[0] == size),
                "{spectrum}: {text}"
            );
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 60), "{verdicts:?}");
}

type Law = (&'static str, fn(&dyn Fn(usize, usize) -> usize, usize, usize, usize, usize) -> bool);

/// Each as text, and as a test of the iterate, the size, n, x and y.
const LAWS: [Law; 7] = [
    ("s^n(x) = x -> s(x) = x", |s, _, n, x, _| s(n, x) != x || s(1, x) == x),
    ("s^n(x) = x -> card(U) <= n", |s, size, n, x, _| s(n, x) != x || size <= n),
    ("s^(2*n + 1)(x) != x", |s, _, n, x, _| s(2 * n + 1, x) != x),
    ("s^n(x) = s^n(y) -> s(x) = s(y)", |s, _, n, x, y| s(n, x) != s(n, y) || s(1, x) == s(1, y)),
    ("s^(3*n)(x) = x -> s^n(x) = x", |s, _, n, x, _| s(3 * n, x) != x || s(n, x) == x),
    ("card(U) = n -> s^n(x) = x", |s, size, n, x, _| size != n || s(n, x) == x),
    ("s^n(x) = y & s^n(y) = x -> x = y", |s, _, n, x, y| s(n, x) != y || s(n, y) != x || x == y),
];

#[test]
fn iterates_are_decided_in_finite_models() {
    for seed in seeds(24) {
        let (mut rng, mut session) = (Rng::with_seed(seed), session());
        let laws: Vec<(Law, usize)> =
            (0..rng.usize(1..3)).map(|_| (LAWS[rng.usize(..LAWS.len())], rng.usize(1..4))).collect();
        let axioms: String = laws
            .iter()
            .map(|((text, _), least)| format!("axiom for n >= {least}: forall x y. {text};"))
            .collect();
        let (text, apart) = (format!("theory T {{ func s/1; {axioms} }}"), rng.usize(1..4));
        session.run(&text);
        for size in 1..=5 {
            let is_model = |table: &Vec<usize>| {
                let s = |times: usize, x: usize| (0..times).fold(x, |x, _| table[x]);
                let holds = |&((_, law), least): &(Law, usize)| {
                    (least..24)
                        .all(|n| tuples(&[size, size]).iter().all(|own| law(&s, size, n, own[0], own[1])))
                };
                (0..size).any(|x| s(apart, x) != s(apart - 1, x)) && laws.iter().all(holds)
            };
            let (exists, formula) = (
                tuples(&vec![size; size]).iter().any(is_model),
                format!("s^{apart}(a) != s^{}(a)", apart - 1),
            );
            assert_eq!(
                answer(&mut session, &format!(":sat {formula} & card(U) = {size}")),
                if exists { "sat" } else { "unsat" },
                "{size}: {text}"
            );
            assert_eq!(
                answer(&mut session, &format!(":count {size} {formula}")) != "0",
                exists,
                "{size}: {text}"
            );
        }
    }
}

#[test]
fn a_late_instance_is_not_missed() {
    let script = "theory T { func s/1; axiom for n >= 40: forall x. s^(2*n)(x) != x | card(U) != 7; }
        :sat s^7(a) = a & s(a) != a & card(U) = 7 expect unsat
        theory Far { axiom for n >= 500: card(U) != 2*n + 1; }
        :smooth Far expect no
        :spectrum in Far";
    assert_eq!(answer(&mut session(), script), "1..1000, 1002, 1004, ... with period 2, infinite");
}

#[test]
fn schemas_read_back_and_are_renamed() {
    let shown = transcript(
        "theory T { func s/1; axiom a for n >= 1, m >= 0: forall x. s^(n + 2*m)(x) = s^3(x) -> card(U) != 2*n - 1; }\n:show T[s := f, U := A]",
    );
    assert!(
        shown.contains(
            "axiom a for n >= 1, m >= 0: forall x : A. f^(n + 2*m)(x) = f^3(x) -> card(A) != 2*n - 1;"
        ),
        "{shown}"
    );
    assert_eq!(transcript(&format!("{shown}:show")), shown);
}
