//! The `combo-repl` program.

fn main() -> std::process::ExitCode {
    combo_repl::cli()
}
