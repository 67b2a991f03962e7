//! Declarations become theories.

use super::builtin::Domain;
use super::elaborate::Scope;
use super::print::is_numeral;
use super::term::sorts_of;
use super::theory::{Assumption, Axiom, DeclaredWitness};
use super::{Builtin, Property, Sort, Symbol, Theory};
use crate::syntax::Error;
use crate::syntax::ast::{Declaration, Def, Name, Symbols, Type};
use crate::syntax::infix::{Level, level};
use crate::util::join;

const MOST_ARGUMENTS: usize = 1000;

/// Adds `body` to `theory`. Symbols may be declared after the axioms that use them.
/// `outer` holds the sorts declared outside any theory.
pub fn extend(theory: &mut Theory, body: &[Declaration], outer: &Theory) -> Result<(), Error> {
    let outer =
        Theory { named_sorts: outer.named_sorts.clone(), defs: outer.defs.clone(), ..Theory::default() };
    let signature = body.iter().filter_map(|declaration| match declaration {
        Declaration::Symbols(symbols) => Some(symbols),
        _ => None,
    });
    for symbols in signature.clone() {
        if let Symbols::Sorts(names) = symbols {
            theory.named_sorts.extend(names.iter().map(|name| Sort::named(&name.text)));
        }
    }
    let datatypes = body.iter().filter_map(|own| match own {
        Declaration::Datatype { name, constructors } => Some((name, constructors)),
        _ => None,
    });
    theory.named_sorts.extend(datatypes.clone().map(|(name, _)| Sort::named(&name.text)));
    let scope = Scope::of_sorts(theory.named_sorts.union(&outer.named_sorts).copied().collect());
    let declared = signature.map(|symbols| symbols_declared(symbols, &scope));
    let declared = declared.collect::<Result<Vec<_>, _>>()?.concat();
    theory
        .declare(declared.iter().map(|&(_, symbol)| symbol))
        .map_err(|(index, message)| Error::new(declared[index].0.span, message))?;
    let datatypes =
        datatypes.map(|(name, constructors)| Ok((name, datatype(theory, name, constructors, &scope)?)));
    let datatypes = datatypes.collect::<Result<Vec<_>, Error>>()?;
    let all: Vec<&Builtin> = theory.builtins.iter().chain(datatypes.iter().map(|(_, own)| own)).collect();
    let empty = super::datatype::without_values(&all);
    if let Some((name, _)) = datatypes.iter().find(|(_, own)| Some(own) == empty) {
        return Err(Error::new(name.span, format!("datatype `{}` has no finite value", name.text))
            .help("give it a constructor whose fields do not lead back to it"));
    }
    for (name, own) in &datatypes {
        theory.add_builtin(own).map_err(|message| Error::new(name.span, message))?;
    }
    for declaration in body {
        if let Declaration::Builtin { kind, symbols } = declaration {
            let builtin = builtin(theory, kind, symbols)?;
            theory.add_builtin(&builtin).map_err(|message| Error::new(kind.span, message))?;
        }
    }
    let numerals =
        declared.iter().map(|(name, _)| *name).filter(|name| name.is_bare() && is_numeral(&name.text));
    let defs: Vec<&Def> = body
        .iter()
        .filter_map(|own| if let Declaration::Def(def) = own { Some(def) } else { None })
        .collect();
    let mut numerals = numerals.chain(defs.iter().map(|def| &def.name).filter(|name| is_numeral(&name.text)));
    if let Some(name) = numerals.next().filter(|_| theory.builtins.iter().any(Builtin::is_numeric)) {
        return Err(Error::new(name.span, format!("`{}` is a number in this theory", name.text))
            .help("numerals can be declared only in a theory with no arithmetic"));
    }
    let mut scope = Scope::of_theory(theory, &outer);
    for (def, abbreviation) in scope.define(&defs, &outer.defs)? {
        theory.abbreviate(&abbreviation).map_err(|message| Error::new(def.span, message))?;
    }
    for declaration in body {
        match declaration {
            Declaration::Axiom { name, parameters, formula } if !parameters.is_empty() => {
                let schema = scope.schema(name.as_ref(), parameters, formula)?;
                theory.named_sorts.extend(sorts_of([&schema.body]).into_iter().chain(schema.counted()));
                theory.schemas.push(schema);
            }
            Declaration::Axiom { name, formula, .. } => {
                let formula = scope.formula(formula)?;
                theory.named_sorts.extend(sorts_of([&formula]));
                theory.axioms.push(Axiom { name: name.as_ref().map(|name| name.text.clone()), formula });
            }
            Declaration::Witness { strong, variables, formula: written } => {
                let (variables, formula) = scope.formula_over(variables, written)?;
                if theory.witness.is_some() {
                    return Err(Error::new(written.span, "a theory has at most one witness"));
                }
                if super::term::subterms([&formula])
                    .iter()
                    .any(|t| t.has_quantifier || matches!(t.op, super::Op::AtLeast(..)))
                {
                    return Err(Error::new(
                        written.span,
                        "a witness must be quantifier-free, and without `card`",
                    ));
                }
                theory.named_sorts.extend(variables.iter().map(|variable| variable.range));
                theory.witness = Some(DeclaredWitness { strong: *strong, variables, formula });
            }
            Declaration::Assume { property, wrt } => {
                let keywords = Property::ALL.map(Property::keyword);
                let property = Property::named(&property.text).ok_or_else(|| {
                    Error::new(property.span, format!("unknown property `{}`", property.text))
                        .help(format!("the properties are {}", join(keywords, ", ")))
                        .suggest(&property.text, keywords)
                })?;
                let wrt = wrt.iter().map(|name| scope.sort(name)).collect::<Result<_, _>>()?;
                theory.assumptions.push(Assumption { property, wrt });
            }
            Declaration::Symbols(_)
            | Declaration::Def(_)
            | Declaration::Builtin { .. }
            | Declaration::Datatype { .. } => {}
        }
    }
    // A `def` from outside becomes the theory's own once it is used, so that the theory stands alone.
    let own = std::mem::take(&mut theory.abbreviations);
    theory.abbreviations = scope.abbreviations_among(&own);
    theory.named_sorts.extend(sorts_of(theory.abbreviations.iter().map(|own| &own.body)));
    theory.spellings.extend(&scope.spellings);
    Ok(())
}

/// Declares the constructors and selectors of a datatype.
fn datatype(
    theory: &mut Theory,
    name: &Name,
    constructors: &[(Name, Vec<(Name, Name)>)],
    scope: &Scope,
) -> Result<Builtin, Error> {
    let (sort, mut all, mut named) = (Sort::named(&name.text), Vec::new(), Vec::new());
    if constructors.len().max(constructors.iter().map(|(_, fields)| fields.len()).sum()) > MOST_ARGUMENTS {
        return Err(Error::new(
            name.span,
            format!("a datatype has at most {MOST_ARGUMENTS} constructors and as many fields"),
        ));
    }
    for (own, fields) in constructors {
        let domain: Vec<Sort> = fields.iter().map(|(_, sort)| scope.sort(sort)).collect::<Result<_, _>>()?;
        let selectors: Vec<Symbol> = fields
            .iter()
            .zip(&domain)
            .map(|((own, _), &field)| Symbol::declared(&own.text, &[sort], field))
            .collect();
        let constructor = Symbol::declared(&own.text, &domain, sort);
        named.extend(
            [(own, constructor)].into_iter().chain(fields.iter().map(|(own, _)| own).zip(selectors.clone())),
        );
        all.push((constructor, selectors));
    }
    if let Some((_, (twice, _))) = named
        .iter()
        .enumerate()
        .find(|(at, (own, _))| named[..*at].iter().any(|(other, _)| other.text == own.text))
    {
        return Err(Error::new(twice.span, format!("`{}` is declared twice in this datatype", twice.text))
            .help("each constructor and each selector needs a name of its own"));
    }
    theory
        .declare(named.iter().map(|&(_, own)| own))
        .map_err(|(index, message)| Error::new(named[index].0.span, message))?;
    Ok(Builtin::datatype(sort, &all))
}

/// The constants, functions or predicates of one declaration.
pub fn symbols_declared<'a>(symbols: &'a Symbols, scope: &Scope) -> Result<Vec<(&'a Name, Symbol)>, Error> {
    let typed = |(name, written): &'a (Name, Type), predicate: bool| {
        let (domain, range) = match written {
            Type::Arity(n) => match n.text.parse::<usize>() {
                Ok(arity) if arity <= MOST_ARGUMENTS => (vec![Sort::u(); arity], Sort::u()),
                _ => {
                    return Err(Error::new(
                        n.span,
                        format!("an arity is a whole number up to {MOST_ARGUMENTS}"),
                    ));
                }
            },
            Type::Sorts(_, Some(range)) if predicate => {
                return Err(Error::new(range.span, "a predicate has no result sort")
                    .help("use `func` for a function"));
            }
            Type::Sorts(_, None) if !predicate => {
                return Err(Error::new(name.span, "a function needs an arity or a result sort")
                    .help(format!("write `func {0}/1;` or `func {0} : A -> B;`", name.text)));
            }
            Type::Sorts(domain, range) => (
                domain.iter().map(|sort| scope.sort(sort)).collect::<Result<_, _>>()?,
                range.as_ref().map_or(Ok(Sort::u()), |sort| scope.sort(sort))?,
            ),
        };
        let symbol = Symbol::declared(&name.text, &domain, if predicate { Sort::bool() } else { range });
        check_written(name, symbol)?;
        Ok((name, symbol))
    };
    match symbols {
        Symbols::Sorts(_) => Ok(Vec::new()),
        Symbols::Constants(names, sort) => {
            let sort = sort.as_ref().map_or(Ok(Sort::u()), |name| scope.sort(name))?;
            Ok(names.iter().map(|name| (name, Symbol::declared(&name.text, &[], sort))).collect())
        }
        Symbols::Functions(items) => items.iter().map(|item| typed(item, false)).collect(),
        Symbols::Predicates(items) => items.iter().map(|item| typed(item, true)).collect(),
    }
}

/// An operator must have a type with which it can be written.
pub fn check_operator(symbol: Symbol) -> Result<(), String> {
    let wanted = match symbol.name() {
        _ if super::print::is_infix(symbol) => return Ok(()),
        "-" if symbol.arity() == 1 && !symbol.is_predicate() => return Ok(()),
        "<" | "<=" | ">" | ">=" => "a predicate of two arguments",
        "+" | "*" => "a function of two arguments",
        "-" => "a function of one or two arguments",
        _ => return Ok(()),
    };
    Err(format!("`{symbol}` can only be {wanted}"))
}

/// In backquotes, `⊑` and its like are names for any type.
pub fn check_written(name: &Name, symbol: Symbol) -> Result<(), Error> {
    check_operator(symbol).map_err(|message| Error::new(name.span, message))?;
    let wanted = match level(&name.text).filter(|_| name.is_bare() && !super::print::is_infix(symbol)) {
        Some(Level::Relation) => "a predicate",
        Some(_) if name.text != "-" => "a function",
        _ => return Ok(()),
    };
    Err(Error::new(name.span, format!("`{symbol}` can only be {wanted} of two arguments")))
}

/// `builtin arrays(select, store);` gives declared symbols their meanings, in a fixed order.
fn builtin(theory: &Theory, kind: &Name, names: &[Name]) -> Result<Builtin, Error> {
    let named =
        |name: &Name| theory.symbols.iter().copied().filter(|s| s.name == name.text).collect::<Vec<_>>();
    let sorts = |index: usize| -> Vec<Sort> {
        names.get(index).and_then(|name| named(name).first().map(|s| s.sorts().collect())).unwrap_or_default()
    };
    let (template, usage) = match (kind.text.as_str(), &sorts(0)[..], &sorts(1)[..]) {
        ("reals", &[sort, _], _) => (Some(Builtin::arithmetic(sort, Domain::Reals)), "reals(<, +, -, -, *)"),
        ("ints", &[sort, _], _) => (Some(Builtin::arithmetic(sort, Domain::Ints)), "ints(<, +, -, -, *)"),
        ("arrays", &[sort, index, element], _) => {
            (Some(Builtin::arrays(sort, index, element)), "arrays(select, store)")
        }
        ("lists", &[sort], &[element, ..]) => {
            (Some(Builtin::lists(sort, element)), "lists(nil, cons, head, tail)")
        }
        _ => (None, "reals(...)`, `builtin ints(...)`, `builtin arrays(...)` or `builtin lists(...)"),
    };
    let matched =
        template.filter(|template| template.symbols.len() == names.len()).and_then(|mut builtin| {
            for ((_, symbol), name) in builtin.symbols.iter_mut().zip(names) {
                *symbol = named(name)
                    .into_iter()
                    .find(|own| own.domain == symbol.domain && own.range == symbol.range)?;
            }
            Some(builtin)
        });
    matched.ok_or_else(|| {
        Error::new(kind.span, "these are not the symbols of a built-in theory")
            .help(format!("declare symbols of the right types, then write `builtin {usage}`"))
    })
}
