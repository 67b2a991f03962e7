//! Models as `get-model` and `get-value` print them.

use super::environment::{boolean, real, sort_name, truth_constant};
use super::write::{number, quoted};
use crate::logic::builtin::Domain;
use crate::logic::{Model, Sort, Symbol, Valuation, Value};
use crate::util::join;

/// A finite model in the form that also holds built-in values.
pub fn from_model(model: &Model) -> Valuation {
    let value = |sort: Sort, element: usize| {
        if sort.is_bool() { Value::Truth(element == 1) } else { Value::Element(element) }
    };
    let table = |symbol: Symbol| {
        model
            .rows(symbol)
            .map(|(args, result)| {
                (args.into_iter().map(Value::Element).collect(), value(symbol.range, result))
            })
            .collect()
    };
    Valuation {
        sizes: model.sizes.clone(),
        tables: model.tables.keys().map(|&symbol| (symbol, table(symbol))).collect(),
        ..Valuation::default()
    }
}

pub fn value(valuation: &Valuation, shown: &Value, sort: Sort) -> String {
    match (shown, valuation.builtins.domain(sort)) {
        (Value::Truth(truth), _) => truth.to_string(),
        (Value::Number(n), _) => number(n, sort == real()),
        (Value::Array(entries), Some(Domain::Arrays { index, element })) => {
            let constant = format!(
                "((as const {}) {})",
                sort_name(sort),
                value(valuation, &valuation.default_of(element), element)
            );
            let writes = entries.iter().map(|(at, entry)| {
                format!(" {} {})", value(valuation, at, index), value(valuation, entry, element))
            });
            format!("{}{constant}{}", "(store ".repeat(entries.len()), join(writes, ""))
        }
        _ if sort == boolean() => truth_constant(true)
            .symbol()
            .is_some_and(|truth| valuation.apply(truth, &[]) == *shown)
            .to_string(),
        (Value::Element(element), _) => format!(
            "(as {} {})",
            quoted(&format!("@{}_{element}", sort.name().replace('|', ""))),
            sort_name(sort)
        ),
        _ => valuation.show(shown, sort),
    }
}

pub fn definition(valuation: &Valuation, symbol: Symbol) -> String {
    let parameters =
        join(symbol.domain.iter().enumerate().map(|(i, &sort)| format!("(x!{i} {})", sort_name(sort))), " ");
    let default = valuation.default_of(symbol.range);
    let (mut body, mut open) = (String::new(), 0);
    for (args, result) in valuation
        .tables
        .get(&symbol)
        .into_iter()
        .flatten()
        .filter(|(args, result)| !args.is_empty() && **result != default)
    {
        let tests = args
            .iter()
            .zip(&symbol.domain)
            .enumerate()
            .map(|(i, (arg, &sort))| format!("(= x!{i} {})", value(valuation, arg, sort)));
        let test = if args.len() == 1 { join(tests, "") } else { format!("(and {})", join(tests, " ")) };
        body += &format!("(ite {test} {} ", value(valuation, result, symbol.range));
        open += 1;
    }
    let last = if symbol.arity() == 0 { valuation.apply(symbol, &[]) } else { default };
    format!(
        "(define-fun {} ({parameters}) {} {body}{}{})",
        quoted(symbol.name()),
        sort_name(symbol.range),
        value(valuation, &last, symbol.range),
        ")".repeat(open)
    )
}
