//! The methods that only large problems reach, each against the general one, and the memory limit.

use crate::support::{PROGRAM, answer, ask, execute, run_with, seeds, session};
use fastrand::Rng;

fn all(count: usize, separator: &str, item: impl FnMut(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn difference_logic_agrees_with_the_simplex() {
    let (mut session, mut unsat) = (session(), 0);
    let range = seeds(60);
    for seed in range.clone() {
        let (mut rng, numbers) = (Rng::with_seed(seed), ["Ints", "Reals", "Ints + F"][seed as usize % 3]);
        let mut atom = |_| {
            let [x, y] = [0; 2].map(|_| match rng.usize(..9) {
                0 => "0".into(),
                1 if numbers.contains('F') => format!("f(x{})", rng.usize(..8)),
                _ => format!("x{}", rng.usize(..8)),
            });
            format!("{x} {} {y} + {}", ["<", "<=", ">", ">", "=", "!="][rng.usize(..6)], rng.usize(..5))
        };
        let clauses = all(24 + seed as usize % 20, " & ", |_| format!("({})", all(2, " | ", &mut atom)));
        let mut asked = |more| {
            ask(
                &mut session,
                &format!("theory F {{ func f/1; }}\n:sat {more}{clauses} in {numbers} via union"),
            )
        };
        let (own, general) = (asked(""), asked("u + v < w & "));
        assert!(own["answer"] == general["answer"] && own["checked"] == true, "{clauses}\n{own}");
        unsat += u64::from(own["answer"] == "unsat");
    }
    assert!(unsat > 5 && unsat + 5 < range.end - range.start, "{unsat}");
}

#[test]
fn forty_queens_fit_and_not_on_a_narrower_board() {
    let queens = |count: usize, columns: usize| {
        let apart = |i: usize| {
            all(i, "", |j| format!(" & q{i} != q{j} & q{i} != q{j} + {0} & q{j} != q{i} + {0}", i - j))
        };
        format!(":sat {} in Ints", all(count, " & ", |i| format!("0 <= q{i} & q{i} < {columns}{}", apart(i))))
    };
    assert_eq!([queens(40, 40), queens(7, 6)].map(|own| answer(&mut session(), &own)), ["sat", "unsat"]);
}

#[test]
fn a_chain_of_diamonds_has_a_checked_proof() {
    let links =
        all(100, " & ", |i| format!("(x{i} = y{i} & y{i} = x{0} | x{i} = z{i} & z{i} = x{0})", i + 1));
    let reply = ask(&mut session(), &format!(":sat {links} & x0 != x100"));
    assert!(reply["answer"] == "unsat" && reply["checked"] == true);
    assert_eq!(answer(&mut session(), &format!(":sat {links} & x0 != y99")), "sat");
}

#[test]
fn hundreds_of_shared_variables() {
    let links = all(299, " & ", |i| format!("x{i} <= x{0} & f(x{i}) != f(x{0})", i + 1));
    for (span, expected) in [(298, "unsat"), (299, "sat")] {
        let reply = ask(
            &mut session(),
            &format!("theory F {{ func f/1; }}\n:sat {links} & x299 <= x0 + {span} in Ints + F"),
        );
        assert!(reply["answer"] == expected && reply["checked"] == true);
    }
}

/// A clause that only mentions `c0` hides the symmetry, and changes no answer.
#[test]
fn breaking_the_symmetry_of_constants_loses_no_model() {
    let (folder, mut unsat) = (tempfile::tempdir().unwrap(), 0);
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let term = |i: usize| if i < 4 { format!("(f c{i})") } else { format!("t{i}") };
        let mut text = format!(
            "(declare-sort U 0) (declare-fun f (U) U) (declare-const p Bool) {}",
            all(4, "", |i| format!("(declare-const c{i} U)"))
        );
        text += &all(8, "", |i| format!("(declare-const t{} U)", i + 4));
        text +=
            &all(12, "", |i| format!("(assert (or {}))", all(4, " ", |c| format!("(= {} c{c})", term(i)))));
        text += "(assert (distinct c0 c1 c2 c3))";
        // Every third problem is not symmetric, and must not be taken for it.
        text += if seed % 3 == 0 { "(assert (= t4 c3)) (assert (= t5 c2))" } else { "" };
        for _ in 0..30 {
            let (a, step) = (rng.usize(..8), rng.usize(1..8));
            let sides = [a, (a + step) % 8]
                .map(|own| if rng.usize(..4) == 0 { format!("(f t{})", own + 4) } else { term(own + 4) });
            text += &format!(
                "(assert ({} {} {}))",
                if rng.usize(..20) == 0 { "=" } else { "distinct" },
                sides[0],
                sides[1]
            );
        }
        let [own, hidden] = ["", "(assert (or p (= c0 t4)))"].map(|more| {
            std::fs::write(folder.path().join("a.smt2"), format!("{text}{more}(check-sat)")).unwrap();
            session().run_file(folder.path().join("a.smt2"))[0].text().to_string()
        });
        assert!(own == hidden && own.ends_with("sat"), "{own}\n{text}");
        unsat += usize::from(own == "unsat");
    }
    assert!(unsat > 3, "{unsat}");
}

#[test]
fn thousands_of_ground_literals_keep_their_smallest_model() {
    let fences = all(6000, " & ", |i| format!("x{i} < y{i} & x{} < y{i}", i + 1));
    for (more, size) in [("", "2"), (" & y77 < y4000", "3"), (" & y77 < y4000 & y4000 < y5", "4")] {
        assert_eq!(answer(&mut session(), &format!(":mincard {fences}{more} in PartialOrder")), size);
    }
}

#[test]
fn a_model_is_found_past_sizes_that_are_hard_to_refute() {
    let script = "theory T { func * : U, U -> U; axiom forall x y. y * (x * ((y * (y * x)) * y)) = x; axiom card(U) <= 40; }";
    let reply = ask(&mut session(), &format!("{script}\n:sat a * b != b * a in T"));
    assert!(reply["answer"] == "sat" && reply["model"].is_object());
}

/// Bit i + 1 can be set once bit i is, but for a gap. Each bit can also be cleared with all later ones.
#[test]
fn a_state_machine_with_thirty_bits() {
    let state = |bit: &dyn Fn(usize) -> Option<&'static str>| {
        format!("S({})", all(30, ", ", |i| bit(i).map_or(format!("x{i}"), String::from)))
    };
    let machine = |gap: usize, goal: usize| {
        let steps = all(29, " ", |at| {
            let before = state(&|i| (i == at).then_some("on"));
            let (set, cleared) = (
                state(&|i| (i == at || i == at + 1 && at != gap).then_some("on")),
                state(&|i| (i >= at).then_some("off")),
            );
            format!("axiom forall {}. {before} -> {set} & {cleared};", all(30, " ", |i| format!("x{i}")))
        });
        let start = state(&|i| Some(if i == 0 { "on" } else { "off" }));
        format!(
            "theory T {{ const on, off; pred S/30; axiom on != off & {start}; {steps} }}\n:sat {} in T",
            {
                format!(
                    "forall {}. ~{}",
                    all(30, " ", |i| format!("x{i}")),
                    state(&|i| (i == goal).then_some("on"))
                )
            }
        )
    };
    for (goal, expected) in [(21, "sat"), (6, "unsat")] {
        let reply = ask(&mut session(), &machine(20, goal));
        assert!(reply["answer"] == expected && reply["checked"] == true, "{}", reply["reason"]);
    }
}

const HUNGRY: &str = ":sat card(U) >= 60 & a * b != b * a in Group\n:sat a < b in TotalOrder expect sat";

#[test]
fn past_the_memory_limit_the_answer_is_unknown_and_the_script_goes_on() {
    let run = run_with(&[], &["--memory", "30", "--timeout", "100", "-e", HUNGRY]);
    assert!(
        run.status == 0 && run.stdout.starts_with("unknown") && run.stdout.contains("`--memory`"),
        "{}",
        run.stdout
    );
    for bad in ["lots", "-1", "3T", ""] {
        let run = run_with(&[], &[&format!("--memory={bad}"), "-e", ""]);
        assert!(run.status == 2 && run.stderr.contains("megabytes"), "{bad}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_address_space_is_no_abort() {
    let script = "ulimit -v 450000; exec \"$0\" --timeout 100 -e \"$1\"";
    let run = execute("sh", std::path::Path::new("."), &["-c", script, PROGRAM, HUNGRY], b"");
    assert!(run.status == 0 && run.stdout.contains("\nsat:"), "{}{}", run.stdout, run.stderr);
    let long =
        format!(":sat {} in PartialOrder\n:sat a != b", all(100_000, " & ", |i| format!("x{i} < y{i}")));
    let run = execute(
        "sh",
        std::path::Path::new("."),
        &["-c", "ulimit -v 200000; exec \"$0\"", PROGRAM],
        long.as_bytes(),
    );
    assert!(
        run.status == 2 && run.stderr.contains("too long to read") && run.stdout.starts_with("sat"),
        "{}",
        run.stdout
    );
}
