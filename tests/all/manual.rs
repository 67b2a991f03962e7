//! The manual is true: its transcripts are typed at a real prompt. `UPDATE_EXPECT=1` refreshes them.

use crate::support::{ask, ask_all, files_in, session};
use crate::terminal::{CONTINUATION, PROMPT, prompt};
use combo_repl::ReplyKind;
use expect_test::expect_file;
use std::path::Path;

/// The page, with what each `console` block prints today. A page is one session.
fn retyped(page: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (mut terminal, mut text, mut inside) = (prompt(folder.path(), "dumb"), String::new(), false);
    for line in page.lines() {
        inside = line == "```console" || (inside && line != "```");
        let typed = line.strip_prefix(PROMPT).or(line.strip_prefix(CONTINUATION)).filter(|_| inside);
        if typed.is_some() || !inside || line == "```console" {
            text += &format!("{line}\n");
        }
        if let Some(typed) = typed {
            terminal.send_line(typed).unwrap();
            let (printed, _) = terminal.exp_regex(&format!("{PROMPT}|{CONTINUATION}")).unwrap();
            // The terminal's bytes arrive one to a character.
            let printed = String::from_utf8(printed.chars().map(|byte| byte as u8).collect()).unwrap();
            text.extend(printed.lines().map(|line| format!("{}\n", line.trim_end())));
        }
    }
    text
}

#[test]
fn transcripts_are_true() {
    let readme = Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md");
    let pages = files_in("docs", "md").into_iter().chain([readme]);
    let mut checked = 0;
    for path in pages {
        let page = std::fs::read_to_string(&path).unwrap();
        if page.contains("```console") {
            expect_file![path].assert_eq(&retyped(&page));
            checked += 1;
        }
    }
    assert!(checked >= 2);
}

#[test]
fn the_table_of_standard_theories_is_the_tools_own() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/theories.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let (before, _) = page.split_once("\n|").unwrap();
    expect_file![path]
        .assert_eq(&format!("{before}\n{}\n", ask(&mut session(), ":sheet")["text"].as_str().unwrap()));
}

#[test]
fn every_command_has_an_example_that_runs_and_is_in_the_manual() {
    let (mut session, folder) = (session(), tempfile::tempdir().unwrap());
    let manual = include_str!("../../docs/commands.md");
    let list = session.run(":help")[0].text().to_string();
    let commands: Vec<&str> =
        list.lines().filter_map(|line| line.strip_prefix(':')?.split(' ').next()).collect();
    let mut script = String::new();
    for command in &commands {
        assert!(manual.contains(&format!("`:{command}")), "docs/commands.md lacks :{command}");
        let help = session.run(&format!(":help {command}"));
        let example = help[0].text().split_once("Example: ").unwrap().1;
        let before = match *command {
            "explain" | "draw" | "export" => ":sat a < b in TotalOrder\n",
            "undo" => "const c;\n",
            _ => "",
        };
        script += &format!("{before}{example}\n").replace(" \"", &format!(" \"{}/", folder.path().display()));
    }
    let replies = session.run(&script);
    let bad = replies.iter().find(|reply| reply.kind() != ReplyKind::Output);
    assert!(bad.is_none() && commands.len() > 30, "{bad:?}");
}

#[test]
fn the_glossary_is_true_and_is_what_help_prints() {
    for entry in include_str!("../../docs/glossary.md").split("\n## ").skip(1) {
        let (word, example) = (
            entry.lines().next().unwrap(),
            entry.split_once("```thy\n").unwrap().1.trim_end().trim_end_matches('`'),
        );
        assert!(!ask_all(&mut session(), example).is_empty());
        let help = session().run(&format!(":help {word}"))[0].text().to_string();
        assert!(example.lines().all(|line| help.contains(line)), "{help}");
    }
}
