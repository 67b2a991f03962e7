//! Terms and theories as `.thy` text that reads back the same.

use super::notation::{Abbreviation, exists_one};
use super::term::symbols_of;
use super::{Kind, Op, Sort, Symbol, Term, Theory};
use crate::syntax::infix::{Level, level};
use crate::syntax::lexer::{Token, is_plain_name, tokens};
use crate::util::{HashMap, HashSet, join};
use std::fmt::Write;

const QUANTIFIER: u8 = 0;
const IFF: u8 = 1;
const IMPLIES: u8 = 2;
const OR: u8 = 3;
const AND: u8 = 4;
const NOT: u8 = 5;
const COMPARISON: u8 = 6;
const SUM: u8 = 7;
const PRODUCT: u8 = 8;
const NEGATIVE: u8 = 9;
const ATOM: u8 = 10;

/// Sharing can make a term exponentially longer as text, so printing stops here.
pub const MOST_CHARACTERS: usize = 16 << 20;

/// How tightly `symbol` binds, if it is written between its arguments.
fn infix(symbol: Symbol) -> Option<u8> {
    match (level(symbol.name()).filter(|_| symbol.arity() == 2)?, symbol.is_predicate()) {
        (Level::Relation, true) => Some(COMPARISON),
        (Level::Sum, false) => Some(SUM),
        (Level::Product, false) => Some(PRODUCT),
        _ => None,
    }
}

pub fn is_numeral(name: &str) -> bool {
    matches!(tokens(name).next(), Some((Token::Number(found), _)) if found == name)
}

pub fn is_infix(symbol: Symbol) -> bool {
    infix(symbol).is_some()
}

pub fn quoted(name: &str) -> String {
    if is_plain_name(name) { name.into() } else { format!("`{}`", name.replace(['`', '\n'], "'")) }
}

fn symbol_name(symbol: Symbol) -> String {
    if is_infix(symbol) || symbol.name() == "-" { symbol.name().into() } else { quoted(symbol.name()) }
}

/// A formula cut to fit in a sentence.
pub fn brief(term: &Term) -> String {
    crate::util::clipped(Printer::new(term, false, 400).text, 100)
}

/// A formula that can be typed back in: where sorts cannot be inferred, they are stated.
pub fn with_sorts(term: &Term, many_sorted: bool) -> String {
    Printer::new(term, many_sorted, MOST_CHARACTERS).text
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&with_sorts(self, false))
    }
}

struct Printer {
    text: String,
    limit: usize,
    state_sorts: bool,
    /// Names that a bound variable must not take: the symbols, and the variables in scope.
    taken: HashSet<String>,
    bound: HashMap<Symbol, String>,
    /// Free variables whose sort follows from what is printed.
    sorted: HashSet<Symbol>,
    /// `x < y | x = y` is not `x <= y` where `<=` is a symbol of its own.
    sugar: bool,
    /// A constant called `0` then needs its backquotes.
    has_numbers: bool,
}

impl Printer {
    fn new(term: &Term, state_sorts: bool, limit: usize) -> Printer {
        let mut printer = Printer::blank(state_sorts, limit, symbols_of([term]));
        printer.has_numbers = printer.taken.iter().any(|name| is_numeral(name))
            && super::term::subterms([term]).iter().any(|own| matches!(own.op, Op::Num(..)));
        if state_sorts {
            let applications = super::term::subterms([term]).into_iter().filter(|t| t.symbol().is_some());
            printer.sorted = applications
                .flat_map(|t| t.args.iter().filter_map(Term::symbol).collect::<Vec<_>>())
                .collect();
        }
        printer.term(term, QUANTIFIER);
        printer
    }

    fn blank(state_sorts: bool, limit: usize, symbols: impl IntoIterator<Item = Symbol>) -> Printer {
        let taken: HashSet<String> = symbols.into_iter().map(|symbol| symbol.name.clone()).collect();
        let sugar = !state_sorts && !taken.contains("<=");
        Printer {
            text: String::new(),
            limit,
            state_sorts,
            taken,
            bound: HashMap::default(),
            sorted: HashSet::default(),
            sugar,
            has_numbers: false,
        }
    }

    fn term(&mut self, term: &Term, context: u8) {
        if self.text.len() > self.limit {
            return;
        }
        let args = &term.args;
        match &term.op {
            Op::Truth(value) => self.text += if *value { "true" } else { "false" },
            Op::AtLeast(sort, n) => self.cardinality(*sort, ">=", *n),
            Op::Not => match &args[0].op {
                Op::Eq => self.chain(&args[0].args, "!=", COMPARISON, context),
                Op::AtLeast(sort, n) => self.cardinality(*sort, "<=", n - 1),
                _ => self.bracket(NOT < context, |p| {
                    p.text.push('~');
                    p.term(&args[0], ATOM);
                }),
            },
            Op::And => match (&args[0].op, args.get(1).map(|arg| arg.not().op.clone())) {
                (Op::AtLeast(sort, n), Some(other))
                    if args.len() == 2 && other == Op::AtLeast(*sort, n + 1) =>
                {
                    self.cardinality(*sort, "=", *n);
                }
                _ => self.chain(args, "&", AND, context),
            },
            Op::Or => match weak_inequality(term).filter(|_| self.sugar) {
                Some(sides) => self.chain(sides, "<=", COMPARISON, context),
                None => self.chain(args, "|", OR, context),
            },
            Op::Implies => self.chain(args, "->", IMPLIES, context),
            Op::Iff => self.chain(args, "<->", IFF, context),
            Op::Eq => self.chain(args, "=", COMPARISON, context),
            Op::Distinct => self.call("distinct", args),
            Op::Ite => self.call("ite", args),
            Op::Num(value, sort) if self.state_sorts => {
                self.text += &format!("({value} : {})", quoted(sort.name()));
            }
            Op::Num(value, _) => {
                self.bracket(value.is_negative() && context > NEGATIVE, |p| p.text += &value.to_string())
            }
            Op::Var(variable) => self.text += self.bound.get(variable).unwrap_or(&variable.name),
            Op::App(symbol) => self.application(*symbol, args, context),
            Op::Forall(variables) | Op::Exists(variables) => self.bracket(context > QUANTIFIER, |p| {
                p.text += if matches!(term.op, Op::Forall(_)) { "forall " } else { "exists " };
                p.binding(variables, &args[0]);
            }),
        }
    }

    fn application(&mut self, symbol: Symbol, args: &[Term], context: u8) {
        if let Some(level) = infix(symbol) {
            self.chain(args, symbol.name(), level, context);
        } else if symbol == exists_one() {
            self.bracket(context > QUANTIFIER, |p| {
                p.text += "exists! ";
                p.binding(args[0].binder().map_or(&[], |(_, variables)| variables), &args[0].args[0]);
            });
        } else if symbol.is_constant()
            && is_numeral(symbol.name())
            && symbol.kind != Kind::Free
            && !self.has_numbers
        {
            self.text += symbol.name();
        } else if symbol.kind == Kind::Reserved
            && (symbol.name.contains('^') || symbol.name.starts_with("card("))
        {
            // An iterate or a schema's bound, whose name is how it is written.
            self.bracket(args.is_empty() && context > COMPARISON, |p| p.call(symbol.name(), args));
        } else if symbol.name() == "-" && args.len() == 1 {
            self.text.push('-');
            self.term(&args[0], ATOM);
        } else if self.state_sorts
            && symbol.kind == Kind::Free
            && !symbol.is_predicate()
            && self.sorted.insert(symbol)
        {
            let _ = write!(self.text, "({} : {})", quoted(symbol.name()), quoted(symbol.range.name()));
        } else {
            self.call(&quoted(symbol.name()), args);
        }
    }

    fn cardinality(&mut self, sort: Sort, relation: &str, n: usize) {
        let _ = write!(self.text, "card({}) {relation} {n}", quoted(sort.name()));
    }

    /// `x y : A, z. body`
    fn binding(&mut self, variables: &[Symbol], body: &Term) {
        let show_sorts = self.state_sorts || variables.iter().any(|v| v.range != Sort::u());
        self.within(variables, body, |names| {
            let mut named = variables.iter().zip(names).peekable();
            let mut text = String::new();
            while let Some((variable, name)) = named.next() {
                let next = named.peek().map(|(next, _)| next.range);
                text += name;
                if show_sorts && next != Some(variable.range) {
                    text += &format!(
                        " : {}{}",
                        quoted(variable.range.name()),
                        if next.is_some() { "," } else { "" }
                    );
                }
                text += if next.is_some() { " " } else { ". " };
            }
            text
        });
    }

    /// `def f(x, y) := body`
    fn abbreviation(&mut self, Abbreviation { symbol, parameters, .. }: &Abbreviation, body: &Term) {
        let (show_sorts, has_numbers) = (self.state_sorts, self.has_numbers);
        self.within(parameters, body, |names| {
            let typed = |(name, own): (&String, &Symbol)| match show_sorts || own.range != Sort::u() {
                true => format!("{name} : {}", quoted(own.range.name())),
                false => name.clone(),
            };
            let typed: Vec<String> = names.iter().zip(parameters).map(typed).collect();
            let operand =
                |i: usize| if typed[i] == names[i] { typed[i].clone() } else { format!("({})", typed[i]) };
            let head = match typed.len() {
                0 if is_numeral(symbol.name()) && !has_numbers => symbol.name.clone(),
                0 => quoted(symbol.name()),
                1 if symbol.name == "-" => format!("-{}", operand(0)),
                _ if is_infix(*symbol) => format!("{} {symbol} {}", operand(0), operand(1)),
                _ => format!("{}({})", quoted(symbol.name()), typed.join(", ")),
            };
            format!("def {head} := ")
        });
    }

    /// Prints `head` of the variables' names, which clash with no other, and then the body.
    fn within(&mut self, variables: &[Symbol], body: &Term, head: impl FnOnce(&[String]) -> String) {
        let mut shadowed = Vec::new();
        for &variable in variables {
            let stem =
                if variable.name.is_empty() { "x".into() } else { variable.name.replace(['`', '\n'], "'") };
            let (mut name, mut suffix) = (stem.clone(), self.bound.len());
            while !self.taken.insert(name.clone()) {
                suffix += 1;
                name = format!("{stem}{suffix}");
            }
            shadowed.push((variable, name.clone(), self.bound.insert(variable, quoted(&name))));
        }
        self.text += &head(&shadowed.iter().map(|(_, name, _)| quoted(name)).collect::<Vec<_>>());
        self.term(body, QUANTIFIER);
        for (variable, name, before) in shadowed.into_iter().rev() {
            self.taken.remove(&name);
            match before {
                Some(name) => self.bound.insert(variable, name),
                None => self.bound.remove(&variable),
            };
        }
    }

    fn bracket(&mut self, needed: bool, inside: impl FnOnce(&mut Printer)) {
        self.text += if needed { "(" } else { "" };
        inside(self);
        self.text += if needed { ")" } else { "" };
    }

    fn chain(&mut self, args: &[Term], operator: &str, level: u8, context: u8) {
        self.bracket(level < context, |p| {
            for (i, arg) in args.iter().enumerate() {
                if i > 0 {
                    let _ = write!(p.text, " {operator} ");
                }
                // Products keep their brackets: `*` is often not associative.
                let loose = matches!((level, i), (AND | OR, _) | (IMPLIES, 1))
                    || ((level, i) == (SUM, 0)
                        && matches!(operator, "+" | "-")
                        && arg.symbol().is_none_or(|own| own.name.is_ascii()));
                p.term(arg, if loose { level } else { level + 1 });
            }
        });
    }

    fn call(&mut self, name: &str, args: &[Term]) {
        self.text += name;
        self.bracket(!args.is_empty(), |p| {
            for (i, arg) in args.iter().enumerate() {
                p.text += if i > 0 { ", " } else { "" };
                p.term(arg, QUANTIFIER);
            }
        });
    }
}

/// The two sides of `x < y | x = y`.
pub fn weak_inequality(term: &Term) -> Option<&[Term]> {
    match &*term.args {
        [less, equal] if term.op == Op::Or && equal.op == Op::Eq && less.args == equal.args => {
            less.symbol().filter(|symbol| symbol.name() == "<").map(|_| &*less.args)
        }
        _ => None,
    }
}

/// `func f : A -> B`, without the semicolon.
pub fn declaration(symbol: Symbol) -> String {
    let (name, range) = (symbol_name(symbol), quoted(symbol.range.name()));
    let domain = join(symbol.domain.iter().map(|sort| quoted(sort.name())), ", ");
    match (symbol.is_predicate(), symbol.arity()) {
        (true, 0) => format!("pred {name}"),
        (true, _) => format!("pred {name} : {domain}"),
        (false, 0) => format!("const {name} : {range}"),
        (false, _) => format!("func {name} : {domain} -> {range}"),
    }
}

/// `def f(x) := ...`, with nothing folded.
pub fn abbreviation(own: &Abbreviation) -> String {
    let mut printer = Printer::blank(false, 2000, symbols_of([&own.body]));
    printer.abbreviation(own, &own.body);
    printer.text
}

/// A theory as one declaration, whatever it was built from.
pub fn theory(theory: &Theory) -> String {
    let lines = declarations(theory);
    format!(
        "theory {} {{\n{}}}",
        quoted(&theory.name),
        join(lines.iter().map(|line| format!("  {line};\n")), "")
    )
}

/// What stands inside it, without the semicolons.
pub fn declarations(theory: &Theory) -> Vec<String> {
    let names = |sorts: &[Sort]| join(sorts.iter().map(|sort| quoted(sort.name())), ", ");
    let symbols = theory.symbols.iter().copied().chain(theory.abbreviations.iter().map(|own| own.symbol));
    let mut printer = Printer::blank(theory.sorts().len() > 1, MOST_CHARACTERS, symbols);
    printer.has_numbers = theory.builtins.iter().any(|builtin| builtin.is_numeric());
    let mut lines = Vec::new();
    if theory.sorts() != [Sort::u()] {
        lines.push(format!("sort {}", names(&theory.sorts())));
    }
    let (datatypes, others): (Vec<_>, Vec<_>) = theory.builtins.iter().partition(|own| own.is_datatype());
    let mut declared = HashSet::default();
    for datatype in datatypes {
        let constructor = |own: Symbol| {
            let fields = datatype
                .selectors(own)
                .map(|field| format!("{}: {}", quoted(field.name()), quoted(field.range.name())));
            if own.arity() == 0 {
                quoted(own.name())
            } else {
                format!("{}({})", quoted(own.name()), join(fields, ", "))
            }
        };
        lines.push(format!(
            "datatype {} = {}",
            quoted(datatype.sort.name()),
            join(datatype.constructors().map(constructor), " | ")
        ));
        declared.extend(datatype.symbols.iter().map(|&(_, own)| own));
    }
    lines.extend(theory.symbols.iter().filter(|own| !declared.contains(own)).map(|&symbol| {
        match symbol.is_constant() && is_numeral(symbol.name()) && !printer.has_numbers {
            true => declaration(symbol).replacen('`', "", 2),
            false => declaration(symbol),
        }
    }));
    for builtin in others {
        let symbols = join(builtin.symbols.iter().map(|&(_, symbol)| symbol_name(symbol)), ", ");
        lines.push(format!("builtin {}({symbols})", builtin.keyword()));
    }
    let mut defined = HashSet::from_iter([exists_one()]);
    let scope = super::elaborate::Scope::of_theory(theory, &Theory::default());
    let is_own = |symbol: &Symbol| theory.abbreviations.iter().any(|own| own.symbol == *symbol);
    // The testers need no `def`.
    defined.extend(
        scope.names().filter(|(symbol, def)| def.is_some() && !is_own(symbol)).map(|(symbol, _)| symbol),
    );
    let fold = |term: &Term, defined: &HashSet<Symbol>| {
        theory.spellings.fold_with(term, &|symbol| symbol.kind == Kind::Reserved || defined.contains(&symbol))
    };
    for own in &theory.abbreviations {
        printer.abbreviation(own, &fold(&own.body, &defined));
        defined.insert(own.symbol);
        lines.push(std::mem::take(&mut printer.text));
    }
    for axiom in &theory.axioms {
        printer.term(&fold(&axiom.formula, &defined), QUANTIFIER);
        let name = axiom.name.as_ref().map_or(String::new(), |name| format!("{}: ", quoted(name)));
        lines.push(format!("axiom {name}{}", std::mem::take(&mut printer.text)));
    }
    for schema in &theory.schemas {
        let names: Vec<String> = schema
            .parameters
            .iter()
            .map(|(own, _)| own.clone())
            .filter(|own| printer.taken.insert(own.clone()))
            .collect();
        printer.term(&fold(&schema.body, &defined), QUANTIFIER);
        for own in &names {
            printer.taken.remove(own);
        }
        let name = schema.name.as_ref().map_or(String::new(), |name| format!("{} ", quoted(name)));
        let parameters =
            join(schema.parameters.iter().map(|(own, least)| format!("{} >= {least}", quoted(own))), ", ");
        lines.push(format!("axiom {name}for {parameters}: {}", std::mem::take(&mut printer.text)));
    }
    if let Some(witness) = &theory.witness {
        printer.binding(&witness.variables, &fold(&witness.formula, &defined));
        lines.push(format!("{}witness {}", if witness.strong { "strong " } else { "" }, printer.text));
    }
    for assumption in &theory.assumptions {
        let wrt = if assumption.wrt.is_empty() {
            String::new()
        } else {
            format!(" wrt {}", names(&assumption.wrt))
        };
        lines.push(format!("assume {}{wrt}", assumption.property.keyword()));
    }
    lines
}
