//! Models as `get-model` and `get-value` print them.

use super::environment::{boolean, real, sort_name, truth_constant};
use super::write::{Writer, number, quoted};
use crate::logic::builtin::Domain;
use crate::logic::valuation::Definition;
use crate::logic::{Model, Problem, Sort, Symbol, Valuation, Value};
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
        (Value::Tree(tree), _) if let Some(constructor) = valuation.constructor(tree, sort) => {
            // Only the sort tells which instance of a parametric datatype is meant.
            let name = quoted(constructor.name());
            let head =
                if sort.name().starts_with('(') { format!("(as {name} {})", sort_name(sort)) } else { name };
            let fields =
                tree.fields.iter().zip(&constructor.domain).map(|(own, &sort)| value(valuation, own, sort));
            if tree.fields.is_empty() { head } else { format!("({head} {})", join(fields, " ")) }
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

/// A definition's body, over the parameters `x!0`, `x!1`, ...; `None` if it names more than numbers.
fn defining_term(valuation: &Valuation, Definition { parameters, body }: &Definition) -> Option<String> {
    let named =
        parameters.iter().enumerate().map(|(i, own)| Symbol::bound(&format!("x!{i}"), own.range).term());
    let body = valuation.with_values(&body.substitute(parameters, &named.collect::<Vec<_>>()))?;
    let builtins: Vec<_> = valuation.builtins.all().cloned().collect();
    Some(Writer::declaring(&Problem::over(&builtins)).term(&body))
}

/// `None` if the symbol's value cannot be written down.
pub fn definition(valuation: &Valuation, symbol: Symbol) -> Option<String> {
    let defined = valuation.definitions.get(&symbol);
    let parameters =
        join(symbol.domain.iter().enumerate().map(|(i, &sort)| format!("(x!{i} {})", sort_name(sort))), " ");
    let default = valuation.default_of(symbol.range);
    let (mut body, mut open) = (String::new(), 0);
    for (args, result) in valuation
        .tables
        .get(&symbol)
        .into_iter()
        .flatten()
        .filter(|(args, result)| !args.is_empty() && (**result != default || defined.is_some()))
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
    let last = match defined {
        Some(definition) => defining_term(valuation, definition)?,
        None => value(valuation, &last, symbol.range),
    };
    let (name, range) = (quoted(symbol.name()), sort_name(symbol.range));
    Some(format!("(define-fun {name} ({parameters}) {range} {body}{last}{})", ")".repeat(open)))
}
