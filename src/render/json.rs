//! One JSON object for each event that has one.

use crate::logic::{Model, Symbol, Valuation, print};
use crate::report::{Answer, Event, Grounds, Passage, Row};
use serde_json::{Map, Value, json};

pub fn render(event: &Event) -> Option<String> {
    let mut value = match event {
        Event::Answer(answer) => self::answer(answer),
        Event::Model(grounds) => {
            json!({"command": "model", "model": grounds.model.as_ref().map(model), "values": values(grounds)})
        }
        Event::Explanation { steps, latex, .. } => {
            json!({"command": "explain", "steps": steps.iter().map(step).collect::<Value>(), "latex": latex})
        }
        Event::Sheet(rows) => {
            let mut lines: Vec<String> = rows.iter().map(|row| format!("| {} |", row.join(" | "))).collect();
            lines.insert(1, format!("|{}", "---|".repeat(rows[0].len())));
            json!({"command": "sheet", "text": lines.join("\n")})
        }
        Event::Error(error) => {
            let place = error.source.as_ref().map(|source| {
                let before = &source.text[..source.text.floor_char_boundary(error.span.start)];
                let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
                (&source.name, source.line(error.span.start), column)
            });
            let (file, line, column) =
                (place.map(|own| own.0), place.map(|own| own.1), place.map(|own| own.2));
            json!({"error": error.message, "file": file, "line": line, "column": column, "help": error.help})
        }
        Event::Text { command, text } => json!({"command": command, "text": text}),
        Event::Line { fields, .. } => fields.clone(),
        Event::Found(..) | Event::Note(_) | Event::Warning(_) | Event::Unexpected(_) => {
            return None;
        }
    };
    value.as_object_mut()?.retain(|_, field| !field.is_null());
    Some(value.to_string())
}

fn answer(answer: &Answer) -> Value {
    let grounds = &answer.grounds;
    let many_sorted = grounds.model.as_ref().is_some_and(|model| model.sizes.0.len() > 1);
    let row = |row: &Row| {
        let Grounds { reason, assumes, trusts, .. } = &row.grounds;
        let mut fields = json!({
            "answer": row.answer,
            "reason": reason,
            "assumes": (!assumes.is_empty()).then_some(assumes),
            "checked": trusts.as_ref().map(Vec::is_empty),
            "trusts": trusts.as_ref().filter(|own| !own.is_empty()),
        });
        fields.as_object_mut().into_iter().for_each(|own| own.retain(|_, field| !field.is_null()));
        (row.name.replace(' ', "-"), fields)
    };
    json!({
        "command": answer.command,
        "line": answer.line,
        "answer": answer.answer,
        "theory": answer.theory,
        "fragment": grounds.linear_only.then_some("formulas without products of variables"),
        "ms": (answer.milliseconds * 100.0).round() / 100.0,
        "method": answer.method,
        "unchecked": answer.unchecked.then_some(true),
        "reason": grounds.reason,
    "checked": grounds.trusts.as_ref().map(Vec::is_empty),
    "trusts": grounds.trusts.as_ref().filter(|own| !own.is_empty()),
        "assumes": (!grounds.assumes.is_empty()).then_some(&grounds.assumes),
        "formula": grounds.formula.as_ref().map(|formula| print::with_sorts(formula, many_sorted)),
        "model": grounds.model.as_ref().map(model),
        "values": values(grounds),
        "models": (answer.command == "models").then(|| answer.models.iter().map(model).collect::<Value>()),
                "repairs": (answer.command == "repair").then(|| answer.repairs.iter().map(repair).collect::<Value>()),
    "properties": (!answer.rows.is_empty()).then(|| answer.rows.iter().map(row).collect::<Map<_, _>>()),
    })
}

fn repair(repair: &crate::repair::Repair) -> Value {
    let theory = &repair.theory;
    let printed = |axioms: &[crate::logic::theory::Axiom]| -> Vec<String> {
        axioms
            .iter()
            .map(|own| print::with_sorts(&theory.spellings.fold(&own.formula), theory.sorts().len() > 1))
            .collect()
    };
    let reason = super::Voice { theory }.grounds(&repair.judged).reason;
    json!({"drop": printed(&repair.drop), "add": printed(&repair.add), "theory": print::theory(theory), "reason": reason})
}

fn model(model: &Model) -> Value {
    let has_both_minuses = model.tables.keys().filter(|symbol| symbol.name == "-").count() > 1;
    let section = |wanted: fn(Symbol) -> bool, entry: &dyn Fn(Symbol) -> Value| {
        let key = |symbol: Symbol| {
            if has_both_minuses && symbol.name == "-" && symbol.arity() == 1 {
                "-/1".into()
            } else {
                symbol.name.clone()
            }
        };
        model
            .tables
            .keys()
            .filter(|&&symbol| wanted(symbol))
            .map(|&symbol| (key(symbol), entry(symbol)))
            .collect::<Map<_, _>>()
    };
    json!({
        "sizes": model.sizes.0.iter().map(|(sort, &size)| (sort.to_string(), json!(size))).collect::<Map<_, _>>(),
        "values": section(Symbol::is_constant, &|constant| json!(model.get(constant, &[]))),
        "funcs": section(Symbol::is_function, &|f| model.rows(f).map(|(args, value)| json!([args, vec![value]].concat())).collect()),
        "preds": section(Symbol::is_predicate, &|p| model.rows(p).filter(|(_, value)| *value == 1).map(|(args, _)| json!(args)).collect()),
    })
}

/// In an infinite model, the value of each variable and application.
fn values(grounds: &Grounds) -> Option<Map<String, Value>> {
    let entries = |valuation: &Valuation| {
        super::model::entries(valuation).map(|(term, value)| (term, json!(value))).collect()
    };
    grounds.valuation.as_ref().map(entries)
}

fn step(step: &Passage) -> Value {
    let formulas: Vec<String> = step.formulas.iter().map(ToString::to_string).collect();
    json!({"kind": step.kind, "text": step.text, "formulas": formulas, "steps": step.steps.iter().map(self::step).collect::<Value>()})
}
