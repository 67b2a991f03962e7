//! The standard's options. Models, cores and assignments can be had whether or not they were asked for.

use super::sexp::{Item, Sexp};
use crate::syntax::Error;
use crate::util::Map;

const FLAGS: [&str; 9] = [
    ":print-success",
    ":global-declarations",
    ":interactive-mode",
    ":produce-assertions",
    ":produce-assignments",
    ":produce-models",
    ":produce-proofs",
    ":produce-unsat-assumptions",
    ":produce-unsat-cores",
];
const NUMBERS: [&str; 3] = [":random-seed", ":reproducible-resource-limit", ":verbosity"];
const CHANNELS: [(&str, &str); 2] =
    [(":regular-output-channel", "\"stdout\""), (":diagnostic-output-channel", "\"stderr\"")];

pub struct Options(Map<&'static str, String>);

impl Default for Options {
    fn default() -> Options {
        let all =
            FLAGS.map(|own| (own, "false")).into_iter().chain(NUMBERS.map(|own| (own, "0"))).chain(CHANNELS);
        Options(all.map(|(name, value)| (name, value.into())).collect())
    }
}

impl Options {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.get(name) == Some("true")
    }

    /// Whether the setting is supported.
    pub fn set(&mut self, key: &Sexp, value: Option<&Sexp>) -> Result<bool, Error> {
        let name = key
            .word()
            .filter(|own| own.starts_with(':'))
            .ok_or_else(|| key.error("expected an option, such as `:produce-models`"))?;
        let name = if name == ":global-decls" { FLAGS[1] } else { name };
        let Some(current) = self.0.get_mut(name) else { return Ok(false) };
        let wrong = |wanted: &str| Err(value.unwrap_or(key).error(format!("`{name}` takes {wanted}")));
        match value.map(|own| &own.item) {
            Some(Item::Word(word @ ("true" | "false"))) if FLAGS.contains(&name) => {
                *current = word.to_string()
            }
            _ if FLAGS.contains(&name) => return wrong("`true` or `false`"),
            Some(Item::Word(word))
                if NUMBERS.contains(&name) && word.bytes().all(|own| own.is_ascii_digit()) =>
            {
                *current = word.to_string()
            }
            _ if NUMBERS.contains(&name) => return wrong("a numeral"),
            Some(Item::Text(text)) => return Ok(current.trim_matches('"') == *text),
            _ => return wrong("a string"),
        }
        Ok(true)
    }
}
