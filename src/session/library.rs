//! Theory declarations, and the standard library, which is read only as far as it is used.

use crate::logic::Theory;
use crate::logic::declare::{check_operator, check_written, extend};
use crate::syntax::ast::{Declaration, Statement, TheoryRef};
use crate::syntax::{Error, Span, parse_statement, statements};
use crate::util::Map;

macro_rules! embed {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../stdlib-theories/", $name, ".thy")))),*] };
}

pub const STANDARD: &[(&str, &str)] = embed![
    "Eq",
    "PartialOrder",
    "TotalOrder",
    "DenseOrder",
    "Monotone",
    "Reals",
    "Ints",
    "Arrays",
    "Lists",
    "Sets",
    "Equivalence",
    "Graph",
    "Semigroup",
    "Monoid",
    "Group",
    "Lattice",
    "BooleanAlgebra",
    "Trees",
    "Trivial",
    "TwoOrFive",
    "Infinite",
    "Even",
    "ThreeOrInfinite",
    "T23",
    "OneAndInfinite",
    "OneAndOdd",
    "Diagonal",
    "Acyclic"
];

/// A standard theory is built on standard ones, whatever the user has defined under their names.
pub fn standard(name: &str) -> Option<Theory> {
    let (_, text) = STANDARD.iter().find(|(own, _)| *own == name)?;
    parsed(text).ok()
}

/// The one theory of a text that builds on nothing but standard ones.
pub fn parsed(text: &str) -> Result<Theory, Error> {
    let tokens = statements(text).next().ok_or_else(|| Error::new(Span::default(), "expected a theory"))?;
    build(&parse_statement(text, &tokens)?, &Theory::default(), &|parent| {
        let theory = standard(&parent.name.text);
        renamed(theory.ok_or_else(|| Error::new(parent.name.span, "not a standard theory"))?, parent)
    })
}

type Resolve<'a> = &'a dyn Fn(&TheoryRef) -> Result<Theory, Error>;

/// The theory that a `theory` or `signature` statement declares.
pub fn build(statement: &Statement, free: &Theory, resolve: Resolve) -> Result<Theory, Error> {
    match statement {
        Statement::Union { name, parts } => Ok(Theory { name: name.text.clone(), ..union(parts, resolve)? }),
        Statement::Theory { name, parents, body, is_signature } => {
            let mut theory = Theory::new(&name.text);
            for parent in parents {
                theory.include(&resolve(parent)?).map_err(|message| Error::new(parent.name.span, message))?;
            }
            let axiom = body.iter().find_map(|declaration| {
                if let Declaration::Axiom { formula, .. } = declaration { Some(formula.span) } else { None }
            });
            if let Some(span) = axiom.filter(|_| *is_signature) {
                return Err(
                    Error::new(span, "a signature has no axioms").help("write `theory` for `signature`")
                );
            }
            extend(&mut theory, body, free).map(|()| theory)
        }
        _ => Err(Error::new(Span::default(), "expected a theory")),
    }
}

pub fn union(parts: &[TheoryRef], resolve: Resolve) -> Result<Theory, Error> {
    let span = parts[0].name.span.to(parts[parts.len() - 1].name.span);
    Theory::union(parts.iter().map(resolve).collect::<Result<_, _>>()?)
        .map_err(|message| Error::new(span, message))
}

/// Applies the `[old := new]` of a reference.
pub fn renamed(theory: Theory, reference: &TheoryRef) -> Result<Theory, Error> {
    let known = || {
        theory
            .symbols
            .iter()
            .chain(theory.abbreviations.iter().map(|own| &own.symbol))
            .map(|symbol| symbol.name())
            .chain(theory.sorts().into_iter().map(|sort| sort.name()))
    };
    let mut names = Map::default();
    for (old, new) in &reference.renaming {
        if !known().any(|name| name == old.text) {
            return Err(Error::new(
                old.span,
                format!("{} has no symbol or sort `{}`", theory.name, old.text),
            )
            .suggest(&old.text, known()));
        }
        if names.insert(old.text.clone(), new.text.clone()).is_some() {
            return Err(Error::new(old.span, format!("`{}` is renamed twice", old.text)));
        }
    }
    let Some((first, _)) = reference.renaming.first() else { return Ok(theory) };
    let span = first.span.to(reference.renaming[reference.renaming.len() - 1].1.span);
    let renamed = theory.renamed(&names).map_err(|message| Error::new(span, message))?;
    renamed
        .symbols
        .iter()
        .try_for_each(|&symbol| check_operator(symbol))
        .map_err(|message| Error::new(span, message))?;
    for (_, new) in &reference.renaming {
        let all = renamed.symbols.iter().chain(renamed.abbreviations.iter().map(|own| &own.symbol));
        all.filter(|symbol| symbol.name == new.text).try_for_each(|&symbol| check_written(new, symbol))?;
    }
    Ok(renamed)
}
