//! The symbols that are written between their arguments, besides `< <= > >= + - *`.

/// Each with its name in LaTeX, by which the prompt completes it. They bind as `<`, then as `+`, then as `*`.
pub const NAMES: &[(&str, &str)] = &[
    ("⊑", "sqsubseteq"),
    ("⊒", "sqsupseteq"),
    ("⊏", "sqsubset"),
    ("⊐", "sqsupset"),
    ("⊆", "subseteq"),
    ("⊇", "supseteq"),
    ("⊂", "subset"),
    ("⊃", "supset"),
    ("≺", "prec"),
    ("≻", "succ"),
    ("≼", "preccurlyeq"),
    ("≽", "succcurlyeq"),
    ("⪯", "preceq"),
    ("⪰", "succeq"),
    ("∈", "in"),
    ("∋", "ni"),
    ("∼", "sim"),
    ("≃", "simeq"),
    ("≅", "cong"),
    ("≡", "equiv"),
    ("≪", "ll"),
    ("≫", "gg"),
    ("∣", "mid"),
    ("∥", "parallel"),
    ("⊲", "vartriangleleft"),
    ("⊴", "trianglelefteq"),
    ("⊕", "oplus"),
    ("⊖", "ominus"),
    ("⊔", "sqcup"),
    ("∪", "cup"),
    ("⊎", "uplus"),
    ("∖", "setminus"),
    ("∘", "circ"),
    ("·", "cdot"),
    ("⊗", "otimes"),
    ("⊙", "odot"),
    ("⊓", "sqcap"),
    ("∩", "cap"),
    ("◇", "Diamond"),
    ("⋄", "diamond"),
    ("×", "times"),
    ("⋆", "star"),
    ("∙", "bullet"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Relation,
    Sum,
    Product,
}

pub fn level(sign: &str) -> Option<Level> {
    let position = |wanted: &str| NAMES.iter().position(|(own, _)| *own == wanted);
    Some(match (sign, position(sign)) {
        ("<" | "<=" | ">" | ">=", _) => Level::Relation,
        ("+" | "-", _) => Level::Sum,
        ("*", _) => Level::Product,
        (_, None) => return None,
        (_, own) if own < position("⊕") => Level::Relation,
        (_, own) if own < position("∘") => Level::Sum,
        _ => Level::Product,
    })
}
