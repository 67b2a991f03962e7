//! Models as a mathematician writes them: operation tables, covering chains, classes.

use crate::formats::portrait::{Portrait, Relation};
use crate::logic::{Kind, Model, Symbol, Valuation};
use crate::util::join;

const WIDTH: usize = 100;
/// How much is shown beside an answer; `:model` shows everything.
const MOST_ITEMS: usize = 120;
const WIDEST_TABLE: usize = 24;
const REST: &str = "... (:model shows all)";

/// Items after a label, wrapped.
fn listing(label: &str, items: impl Iterator<Item = String>, whole: bool) -> Vec<String> {
    let mut items: Vec<String> = items.take(if whole { usize::MAX } else { MOST_ITEMS + 1 }).collect();
    if !whole && items.len() > MOST_ITEMS {
        items[MOST_ITEMS] = REST.into();
    }
    let (mut lines, count) = (vec![label.to_string()], items.len());
    for (index, item) in items.into_iter().enumerate() {
        let last = lines.len() - 1;
        if index > 0 && lines[last].len() + item.len() > WIDTH {
            lines.push("  ".into());
        } else if index > 0 {
            lines[last].push(' ');
        }
        lines
            .last_mut()
            .into_iter()
            .for_each(|line| *line += &format!("{item}{}", if index + 1 < count { "," } else { "" }));
    }
    lines
}

fn set(label: &str, items: impl Iterator<Item = String>, whole: bool) -> Vec<String> {
    let mut lines = listing(&format!("{label} = {{"), items, whole);
    lines.last_mut().into_iter().for_each(|line| line.push('}'));
    lines
}

pub fn tables(model: &Model, whole: bool) -> Vec<String> {
    let portrait = Portrait::new(model);
    let elements = |(&sort, &size): (&_, &usize)| {
        set(
            crate::logic::Sort::name(sort),
            (0..size).map(|element| portrait.name(sort, element).to_string()),
            whole,
        )
    };
    let mut lines: Vec<String> = model.sizes.0.iter().flat_map(elements).collect();
    let aliases = portrait
        .aliases
        .iter()
        .map(|&alias| format!("{alias} = {}", portrait.name(alias.range, model.get(alias, &[]))));
    lines.extend(listing("", aliases, whole).into_iter().filter(|line| !line.is_empty()));
    for (index, &symbol) in model.tables.keys().filter(|symbol| !symbol.is_constant()).enumerate() {
        if !whole && index == MOST_ITEMS / 4 {
            lines.push(REST.into());
            break;
        }
        lines.extend(if symbol.is_predicate() {
            predicate(&portrait, symbol, whole)
        } else {
            function(&portrait, symbol, whole)
        });
    }
    lines
}

fn names(portrait: &Portrait, symbol: Symbol, args: &[usize]) -> String {
    join(symbol.domain.iter().zip(args).map(|(&sort, &element)| portrait.name(sort, element)), ", ")
}

fn function(portrait: &Portrait, symbol: Symbol, whole: bool) -> Vec<String> {
    let (model, result) = (portrait.model, |value| portrait.name(symbol.range, value));
    let &[rows, columns] = &model.sizes.domain(symbol)[..] else {
        return listing(
            "",
            model.rows(symbol).map(|(args, value)| {
                format!("{symbol}({}) = {}", names(portrait, symbol, &args), result(value))
            }),
            whole,
        );
    };
    if !whole && rows.max(columns) > WIDEST_TABLE {
        return vec![format!("{symbol}: a table of {rows} by {columns} {REST}")];
    }
    let widest = |sort| {
        (0..model.sizes.of(sort))
            .map(|element| portrait.name(sort, element).chars().count())
            .max()
            .unwrap_or(0)
    };
    let (margin, width) = (
        widest(symbol.domain[0]).max(symbol.name.chars().count()),
        widest(symbol.domain[1]).max(widest(symbol.range)),
    );
    let line = |head: &str, cell: &dyn Fn(usize) -> String| {
        format!(
            "{head:>margin$} | {}",
            join((0..columns).map(|column| format!("{:>width$}", cell(column))), " ")
        )
    };
    let header = [
        line(symbol.name(), &|column| portrait.name(symbol.domain[1], column).into()),
        format!("{}+{}", "-".repeat(margin + 1), "-".repeat(columns * (width + 1))),
    ];
    header
        .into_iter()
        .chain((0..rows).map(|row| {
            line(portrait.name(symbol.domain[0], row), &|column| {
                result(model.get(symbol, &[row, column])).into()
            })
        }))
        .collect()
}

fn predicate(portrait: &Portrait, symbol: Symbol, whole: bool) -> Vec<String> {
    let model = portrait.model;
    let name = |element: &usize| portrait.name(symbol.domain[0], *element);
    match portrait.relation(symbol) {
        _ if symbol.arity() == 0 => vec![format!("{symbol} is {}", model.get(symbol, &[]) == 1)],
        _ if !model.tables[&symbol].contains(&1) => vec![format!("{symbol} never holds")],
        Relation::Order(covers) => {
            let kind = if model.get(symbol, &[0, 0]) == 1 { "a reflexive" } else { "a strict" };
            let chains =
                chains(covers).into_iter().map(|chain| join(chain.iter().map(name), &format!(" {symbol} ")));
            listing(&format!("{symbol} is {kind} order with covers "), chains, whole)
        }
        Relation::Equivalence(classes) => listing(
            &format!("{symbol} is an equivalence with classes "),
            classes.iter().map(|class| format!("{{{}}}", join(class.iter().map(name), ", "))),
            whole,
        ),
        Relation::Symmetric(edges) => listing(
            &format!("{symbol} is symmetric with edges "),
            edges.iter().map(|(a, b)| format!("{} -- {}", name(a), name(b))),
            whole,
        ),
        Relation::Other => {
            let tuple = |args: Vec<usize>| {
                if args.len() == 1 {
                    names(portrait, symbol, &args)
                } else {
                    format!("({})", names(portrait, symbol, &args))
                }
            };
            set(
                symbol.name(),
                model.rows(symbol).filter(|(_, value)| *value == 1).map(|(args, _)| tuple(args)),
                whole,
            )
        }
    }
}

/// Strings covering pairs together, each pair once.
fn chains(mut covers: Vec<(usize, usize)>) -> Vec<Vec<usize>> {
    let mut chains = Vec::new();
    while let Some(&(start, _)) = covers.iter().find(|(low, _)| covers.iter().all(|(_, high)| high != low)) {
        let mut chain = vec![start];
        while let Some(index) = covers.iter().position(|(low, _)| Some(low) == chain.last()) {
            chain.push(covers.remove(index).1);
        }
        chains.push(chain);
    }
    chains
}

/// The user's variables and applications in a model that may be infinite, each with its value.
pub fn entries(valuation: &Valuation) -> impl Iterator<Item = (String, String)> {
    let own = valuation.tables.iter().filter(|(symbol, _)| {
        symbol.kind != Kind::Internal && valuation.builtins.meaning(**symbol).is_none()
    });
    let mut own: Vec<_> = own.collect();
    own.sort_by_key(|(symbol, _)| symbol.arity() > 0);
    own.into_iter().flat_map(move |(symbol, rows)| {
        rows.iter().map(move |(args, value)| {
            let args =
                join(args.iter().zip(&symbol.domain).map(|(arg, &sort)| valuation.show(arg, sort)), ", ");
            (
                if args.is_empty() { symbol.to_string() } else { format!("{symbol}({args})") },
                valuation.show(value, symbol.range),
            )
        })
    })
}

pub fn values(valuation: &Valuation, whole: bool) -> Vec<String> {
    let entry = |(term, value): (String, String)| {
        crate::util::clipped(format!("{term} = {value}"), if whole { usize::MAX } else { 300 })
    };
    listing("", entries(valuation).map(entry), whole).into_iter().filter(|line| !line.is_empty()).collect()
}
