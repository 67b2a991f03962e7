//! Asks for the smallest non-commutative model of three theories: `cargo run --example library`.

use combo_repl::Session;

fn main() {
    let mut session = Session::new();
    for theory in ["Semigroup", "Monoid", "Group"] {
        for reply in session.run(&format!(":mincard a * b != b * a in {theory}")) {
            println!("{theory}: {}", reply.answer().unwrap_or(reply.text()));
        }
    }
}
