//! Other tools' formats, and files as people save them.

use crate::support::{PROGRAM, answer, execute, files_in, run_with, seeds, session};
use expect_test::expect_file;
use fastrand::Rng;

/// The files of `tests/formats`, whose output is recorded beside them.
pub fn samples() -> Vec<(String, String)> {
    let files = ["smt2", "p", "col", "g6", "thy"].into_iter().flat_map(|own| files_in("tests/formats", own));
    files
        .map(|path| {
            (path.file_name().unwrap().to_str().unwrap().into(), std::fs::read_to_string(path).unwrap())
        })
        .collect()
}

fn output(name: &str, bytes: &[u8]) -> (i32, String) {
    let axioms = include_bytes!("../formats/group.ax");
    let objects = include_bytes!("../formats/include-selected-objects.ax");
    let flags: &[&str] = if name.to_lowercase().ends_with(".g6") { &["--colors", "3"] } else { &[] };
    let run = run_with(
        &[(name, bytes), ("group.ax", axioms), ("include-selected-objects.ax", objects)],
        &[flags, &["--timeout", "120", name]].concat(),
    );
    (run.status, run.stdout)
}

#[test]
fn samples_give_the_recorded_answers() {
    for (name, text) in samples() {
        let (status, printed) = output(&name, text.as_bytes());
        assert_eq!(status, 0, "{name}");
        expect_file![format!("{}/tests/formats/{name}.out", env!("CARGO_MANIFEST_DIR"))].assert_eq(&printed);
    }
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    for (name, text) in samples() {
        let utf16 =
            |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
        let variants: [Vec<u8>; 9] = [
            format!("\u{feff}{text}").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', "\t").into(),
            text.replace(' ', "\u{a0}").into(),
            text.trim_end().into(),
        ];
        let clean = output(&name, text.as_bytes());
        for (index, bytes) in variants.iter().enumerate() {
            assert_eq!(output(&name, bytes), clean, "{name}, variant {index}");
        }
        let (stem, extension) = name.split_once('.').unwrap();
        assert_eq!(output(&format!("{stem}.{}", extension.to_uppercase()), text.as_bytes()), clean, "{name}");
    }
}

#[test]
fn unsupported_features_are_named() {
    for (name, text, feature) in [
        ("a.smt2", "(declare-const b (_ BitVec 8))", "BitVec"),
        ("a.smt2", "(declare-codatatypes ((L 0)) (((nil))))", "declare-codatatypes"),
        ("a.in", "set(integer_ring).", "integer_ring"),
        ("a.smt2", "(declare-fun not (Bool) Bool)", "not"),
        ("a.p", "thf(a, axiom, $true).", "thf"),
        ("a.p", "include('nowhere.ax').", "nowhere.ax"),
        ("a.col", "p edge 2 1\ne 1 3", "3"),
    ] {
        let run = run_with(&[(name, text.as_bytes())], &[name]);
        assert!(run.status == 2 && (run.stdout + &run.stderr).contains(feature), "{text}");
    }
}

#[test]
fn theories_read_back_as_they_were_written() {
    let folder = tempfile::tempdir().unwrap();
    for file in files_in("stdlib-theories", "thy") {
        let (name, mut session) = (file.file_stem().unwrap().to_str().unwrap(), session());
        let shown = session.run(&format!(":show {name}"))[0].text().to_string();
        assert_eq!(session.run(&format!("{shown}\n:show {name}"))[0].text(), shown);
        if shown.contains("builtin")
            || shown.contains(" for n")
            || shown.contains("sort ")
            || !shown.contains("axiom")
        {
            continue;
        }
        let count = answer(&mut session, &format!(":count 4 in {name}"));
        for extension in ["smt2", "ax", "thy"] {
            let path = folder.path().join(format!("{name}.{extension}")).display().to_string();
            let copy = if extension == "thy" {
                format!(";\n:count 4 in {name}")
            } else {
                " as Copy;\n:count 4 in Copy".into()
            };
            assert_eq!(
                answer(&mut session, &format!(":write \"{path}\" {name}\nimport \"{path}\"{copy}")),
                count
            );
        }
    }
}

#[test]
fn the_index_of_partitions_agrees_with_search_and_brute_force() {
    let (mut batch, mut expected) = (Vec::new(), Vec::new());
    for seed in seeds(1500) {
        let mut rng = Rng::with_seed(seed);
        let n = rng.usize(1..8);
        let pairs: Vec<(u32, u32)> = (0..n as u32).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
        let bits: Vec<bool> = pairs.iter().map(|_| rng.u8(..5) < 3).collect();
        let six = |chunk: &[bool]| {
            63 + chunk.iter().zip((0..6).rev()).map(|(&bit, at)| u8::from(bit) << at).sum::<u8>()
        };
        batch.extend([63 + n as u8].into_iter().chain(bits.chunks(6).map(six)).chain([b'\n']));
        let proper = |code: u32| {
            let colour = |vertex| code / 3u32.pow(vertex) % 3;
            pairs.iter().zip(&bits).all(|(&(i, j), &edge)| !edge || colour(i) != colour(j))
        };
        expected.push(if (0..3u32.pow(n as u32)).any(proper) { "yes" } else { "no" });
    }
    for flags in [&["--colors", "3"][..], &["--colors", "3", "--no-index"]] {
        let run = execute(PROGRAM, std::path::Path::new("."), flags, &batch);
        assert_eq!(run.stdout.lines().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn names_that_look_alike_stay_apart_when_written() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["ax", "smt2"] {
        let path = folder.path().join(format!("t.{extension}")).display().to_string();
        let script = format!(
            "theory T {{ const é, u00e9, `1`, `'1'`, `a b`, a_b; axiom distinct(é, u00e9, `1`, `'1'`, `a b`, a_b); }}
            :write \"{path}\" T\nimport \"{path}\" as Copy;\n:mincard in Copy"
        );
        assert_eq!(answer(&mut session(), &script), "6", "{extension}");
    }
}

#[test]
fn a_large_card_bound_is_written_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let script = "theory T { axiom card(U) >= 123456; }\n:write \"t.smt2\" T";
    assert_eq!(execute(PROGRAM, folder.path(), &["-e", script], b"").status, 0);
    // The elements are numbered from 0.
    assert!(std::fs::read_to_string(folder.path().join("t.smt2")).unwrap().contains("(<= 0 i 123455)"));
}

#[test]
fn an_import_keeps_a_negated_conjecture() {
    let problem = b"fof(a, axiom, p).\ncnf(b, negated_conjecture, ~p).";
    let run = run_with(&[("a.p", problem)], &["-e", "import \"a.p\" as T;\n:consistent T expect no"]);
    assert!(run.status == 0 && run.stderr.contains("conjecture"), "{}", run.stderr);
}
