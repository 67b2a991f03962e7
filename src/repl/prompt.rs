//! The interactive loop.

use super::editor::Assistant;
use super::output::Output;
use crate::session::Session;
use crate::syntax::{Source, is_unfinished};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

const PROMPT: &str = "combo-repl> ";
const CONTINUATION: &str = "       ...> ";

pub fn run(session: &mut Session, output: &mut Output) -> u8 {
    let colour = if output.style.colour { ColorMode::Forced } else { ColorMode::Disabled };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(colour)
        .max_history_size(2000)
        .map(|config| config.build());
    let mut editor: Editor<Assistant, FileHistory> = match config.and_then(Editor::with_config) {
        Ok(editor) => editor,
        Err(error) => {
            output.remark(&format!("error: cannot use this terminal: {error}"));
            return 2;
        }
    };
    let folder = dirs::data_dir()
        .map(|data| data.join("combo-repl"))
        .filter(|folder| std::fs::create_dir_all(folder).is_ok());
    let history = folder.map(|folder| folder.join("history"));
    // The prompt works without a history, so its errors are not the user's concern.
    history.iter().for_each(|path| drop(editor.load_history(path)));
    output.at_prompt = true;
    output.remark(concat!(
        "combo-repl ",
        env!("CARGO_PKG_VERSION"),
        ". Try `:check TotalOrder`, or `:help`."
    ));
    let mut pending = String::new();
    while !session.finished {
        if pending.is_empty() {
            editor.set_helper(Some(Assistant::new(session.names(), output.style)));
        }
        let line = match editor.readline(if pending.is_empty() { PROMPT } else { CONTINUATION }) {
            Ok(line) => line,
            // What was typed so far stays one arrow key away.
            Err(ReadlineError::Interrupted) => {
                let _ = editor.add_history_entry(std::mem::take(&mut pending).trim_end());
                continue;
            }
            Err(ReadlineError::Eof) if !pending.is_empty() => String::new(),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                output.remark("error: that input was not UTF-8");
                continue;
            }
            Err(_) => break,
        };
        // A blank line inside a theory is layout; three, or one elsewhere, ask what is missing.
        let insists = line.trim().is_empty() && (!pending.contains('{') || pending.ends_with("\n\n\n"));
        pending += &format!("{line}\n");
        if insists || !is_unfinished(&pending) {
            let text = std::mem::take(&mut pending);
            let _ = editor.add_history_entry(text.trim_end());
            history.iter().for_each(|path| drop(editor.append_history(path)));
            session.run(&Source::new("input", &text, 1), &mut |event| output.show(&event));
        }
    }
    0
}
