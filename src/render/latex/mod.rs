//! An answer as a lemma with its proof. What stands between the two marks can be pasted into a
//! paper: it defines no command. Users' names are only ever text.

mod typeset;

use super::Voice;
use crate::formats::picture::Picture;
use crate::formats::portrait::Portrait;
use crate::logic::{Model, Symbol, Theory, print};
use crate::proof::Claim;
use crate::report::{Answer, Passage};
use crate::util::{clipped, join};
use typeset::{math, prose};

const MOST_LINES: usize = 3000;
const MOST_AXIOMS: usize = 200;
const WIDEST_TABLE: usize = 20;

pub fn document(answer: &Answer, steps: &[Passage], picture: Option<&Picture>) -> String {
    let mut body = vec![theory(&answer.subject)];
    let is_settled = answer.grounds.trusts.is_some();
    let (environment, reasoning) = if is_settled { ("lemma", "proof") } else { ("quote", "quote") };
    body.push(format!(
        "\n\\begin{{{environment}}}\n{}.\n\\end{{{environment}}}",
        prose(&clipped(statement(answer), 2000))
    ));
    body.push(format!("\\begin{{{reasoning}}}\\raggedright"));
    if let Some(model) = answer.grounds.model.as_ref().filter(|_| answer.rows.is_empty()) {
        body.push(format!("Consider this structure.\n{}", tables(model)));
    } else if let Some(valuation) = &answer.grounds.valuation {
        let entries = super::model::entries(valuation)
            .take(100)
            .map(|(term, value)| math(&clipped(format!("{term} = {value}"), 300)));
        body.push(format!("Take {}.", join(entries, ", ")));
    }
    let tikz = |own: &Picture| {
        own.tikz(&|text, is_name| if is_name && !text.contains(' ') { math(text) } else { prose(text) })
    };
    body.extend(
        picture
            .filter(|own| own.has_graph() || answer.grounds.valuation.is_some())
            .map(|own| format!("\\begin{{center}}\n{}\n\\end{{center}}", tikz(own))),
    );
    // The last step only repeats the answer.
    let (mut lines, steps) = (Vec::new(), &steps[..steps.len() - usize::from(steps.len() > 1 && is_settled)]);
    steps.iter().for_each(|step| add(step, 0, &mut lines));
    if lines.len() > MOST_LINES {
        lines.splice(
            MOST_LINES..,
            [format!("\\par The remaining {} lines are left out.", lines.len() - MOST_LINES)],
        );
    }
    body.extend(lines);
    let trusts =
        answer.grounds.trusts.iter().flatten().map(|own| format!("\\par This relies on {}.", prose(own)));
    body.extend(trusts.chain([format!("\\end{{{reasoning}}}")]));
    format!(
        "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb,amsthm,tikz}}\n\\newtheorem{{lemma}}{{Lemma}}\n\
         \\begin{{document}}\n% Paste from here\n{}\n% to here.\n\\end{{document}}",
        body.join("\n")
    )
}

fn statement(answer: &Answer) -> String {
    let (theory, voice) = (&answer.subject, Voice { theory: &answer.subject });
    let case = answer.sources.first().and_then(|(_, own)| own.finding.case.as_ref().ok());
    let asked = case.map(|case| {
        let own = case.problem.sentences.iter().skip(theory.axioms.len()).filter(|own| !own.is_true());
        voice.quote(&crate::logic::Term::and(own.cloned()))
    });
    match (&*answer.command, case.map(|case| &case.claim), &answer.lemma) {
        (_, None, _) => format!("Not settled: {}", answer.claim),
        (_, Some(Claim::Satisfiable(false)), Some(lemma)) => {
            format!("In every model of {}, {}", theory.name, voice.quote(lemma))
        }
        (.., Some(lemma)) => format!("{} fails in some model of {}", voice.quote(lemma), theory.name),
        ("sat", ..) => format!(
            "{} is {}",
            asked.unwrap_or_default(),
            answer.claim.split(", via").next().unwrap_or_default()
        ),
        ("repair", ..) if !answer.repairs.is_empty() => format!("{} is smooth", theory.name),
        (_, Some(Claim::Has(..)), _) | ("consistent", ..) => answer.claim.clone(),
        _ => {
            let formula = answer.formula.as_ref().filter(|own| !own.is_true());
            let given = formula.map_or("We have".into(), |own| format!("For {} we have", voice.quote(own)));
            format!("{given} {}: `{}`", answer.claim, answer.answer)
        }
    }
}

fn theory(theory: &Theory) -> String {
    let symbol = |own: &Symbol| {
        let sorts = join(own.domain.iter().map(|sort| print::quoted(sort.name())), " × ");
        let (name, range) = (
            if own.name.contains(['`', ' ']) { print::quoted(own.name()) } else { own.name.clone() },
            print::quoted(own.range.name()),
        );
        math(
            &match (own.is_predicate(), own.arity()) {
                (true, 0) => name,
                (true, _) => format!("({name}) ⊆ {sorts}"),
                (false, 0) => format!("{name} : {range}"),
                (false, _) => format!("({name}) : {sorts} -> {range}"),
            }
            .replacen(
                &format!("({})", own.name),
                &if print::is_infix(*own) { format!("({})", own.name) } else { own.name.clone() },
                1,
            ),
        )
    };
    let sorts = theory.sorts().iter().map(|sort| math(&print::quoted(sort.name()))).collect::<Vec<_>>();
    let mut text = format!(
        "\\noindent Let {} be the theory with the sort{} {}",
        prose(&theory.name),
        if sorts.len() > 1 { "s" } else { "" },
        sorts.join(", ")
    );
    if !theory.symbols.is_empty() {
        text +=
            &format!(", the signature {}", join(theory.symbols.iter().take(MOST_AXIOMS).map(symbol), ", "));
    }
    let item = |line: &String| {
        let (keyword, rest) = line.split_once(' ')?;
        let named = theory
            .axioms
            .iter()
            .filter_map(|own| own.name.as_ref())
            .find_map(|name| Some((name, rest.strip_prefix(&format!("{}: ", print::quoted(name)))?)));
        Some(match (keyword, named) {
            ("axiom", Some((name, formula))) => {
                format!("\\item {} \\hfill ({})", math(&clipped(formula, 1500)), prose(name))
            }
            ("axiom", None) => format!("\\item {}", math(&clipped(rest, 1500))),
            ("def", _) => format!("\\item we write {}", math(&clipped(rest, 1500))),
            ("builtin" | "datatype", _) => format!("\\item {keyword} {}", math(&clipped(rest, 1500))),
            _ => return None,
        })
    };
    match &print::declarations(theory).iter().filter_map(item).take(MOST_AXIOMS).collect::<Vec<_>>()[..] {
        [] => text + ", and no axioms.",
        items => format!(
            "{text}, and these axioms:\n\\begin{{itemize}}\\raggedright\n{}\n\\end{{itemize}}",
            items.join("\n")
        ),
    }
}

/// Symbols of one or two arguments get a table; the rest are listed.
fn tables(model: &Model) -> String {
    let (portrait, mut rest, mut tables) = (Portrait::new(model), model.clone(), Vec::new());
    for &symbol in model.tables.keys().filter(|own| matches!(own.arity(), 1 | 2)).take(12) {
        let (sizes, last) = (model.sizes.domain(symbol), symbol.arity() - 1);
        if sizes.iter().any(|&size| size > WIDEST_TABLE) {
            continue;
        }
        let value = |args: &[usize]| match model.get(symbol, args) {
            value if symbol.is_predicate() => ["$-$", "$\\checkmark$"][value].into(),
            value => math(portrait.name(symbol.range, value)),
        };
        let line = |head: &str, cell: &dyn Fn(usize) -> String| {
            format!("{} & {} \\\\", math(head), join((0..sizes[last]).map(cell), " & "))
        };
        let heading = line(if last == 0 { "" } else { symbol.name() }, &|column| {
            math(portrait.name(symbol.domain[last], column))
        });
        let rows = match last {
            0 => line(symbol.name(), &|column| value(&[column])),
            _ => join(
                (0..sizes[0])
                    .map(|row| line(portrait.name(symbol.domain[0], row), &|column| value(&[row, column]))),
                "\n",
            ),
        };
        tables.push(format!(
            "\\begin{{tabular}}[t]{{c|{}}}\n{heading} \\hline\n{rows}\n\\end{{tabular}}",
            "c".repeat(sizes[last])
        ));
        rest.tables.shift_remove(&symbol);
    }
    let listed = join(super::model::tables(&rest, false).iter().map(|line| math(line.trim())), "; ");
    format!("\\begin{{center}}\n{listed}\\par\\medskip\n{}\n\\end{{center}}", tables.join("\\qquad\n"))
}

fn add(step: &Passage, depth: usize, lines: &mut Vec<String>) {
    let formulas = join(step.formulas.iter().take(60).map(|formula| math(&clipped(formula, 1500))), ", ");
    let colon = if step.text.is_empty() || formulas.is_empty() { "" } else { ": " };
    let mut text = clipped(&step.text, 2000);
    if let Some(first) = text.get_mut(..1).filter(|_| depth == 0) {
        first.make_ascii_uppercase();
    }
    let stop = if step.steps.is_empty() && !text.ends_with([':', ')']) { "." } else { "" };
    lines.push(format!(
        "\\par{{\\leftskip={}em\\hangindent=1.5em\\noindent {}{colon}{formulas}{stop}\\par}}",
        depth.min(15),
        prose(&text)
    ));
    if step.steps.first().is_none_or(|first| first.kind != "chain")
        || step.steps.iter().any(|own| own.text.len() > 150)
    {
        return step.steps.iter().for_each(|below| add(below, depth + 1, lines));
    }
    // Each link is "= `term`, reason".
    let link = |own: &Passage| {
        let (term, reason) = own
            .text
            .trim_start_matches(['=', ' '])
            .split_once("`, ")
            .unwrap_or((own.text.trim_start_matches(['=', ' ']), ""));
        (math(term.trim_matches('`')).trim_matches('$').to_string(), prose(reason))
    };
    let links =
        step.steps[1..].iter().map(link).map(|(term, reason)| format!("&= {term} && \\text{{{reason}}}"));
    lines.push(format!(
        "{{\\allowdisplaybreaks\\begin{{align*}}\n{} {}\n\\end{{align*}}}}",
        link(&step.steps[0]).0,
        join(links, " \\\\\n")
    ));
}
