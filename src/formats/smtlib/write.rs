//! Problems as plain SMT-LIB that any solver reads. Users' names stay what they are, in bars if need be.

use crate::formats::Names;
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::term::{sorts_of, subterms, symbols_of};
use crate::logic::{Meaning, Op, Problem, Rational, Sort, Symbol, Term};
use crate::util::{HashMap, Set, join};
use std::fmt::Write;

/// Words that some solver gives a meaning, with or without bars.
const RESERVED: &str = "! _ as let forall exists match par lambda true false not and or xor => = distinct ite implies iff if \
    + - * / < <= > >= ^ div mod rem abs to_real to_int is_int divisible select store const map default \
    Bool Int Real Array List Set Seq String RegLan RegEx BitVec Char Unicode Tuple Table Relation Bag bool bv Proof \
    nil cons head tail insert union intersection complement subset member setminus concat is tuple exp sin cos tan sqrt pi euler \
    sec csc cot arcsin arccos arctan asin acos atan sinh cosh tanh fp sep emp pto wand bag min max iand int2bv bv2nat \
    assert push pop exit echo reset include simplify NUMERAL DECIMAL STRING BINARY HEXADECIMAL";

/// A smaller `card` bound is written with a variable for each element.
const MOST_LISTED: usize = 200;

pub fn quoted(name: &str) -> String {
    let simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    if name.chars().all(simple) && name.starts_with(|c: char| !c.is_ascii_digit()) {
        name.into()
    } else {
        format!("|{name}|")
    }
}

pub fn number(value: &Rational, real: bool) -> String {
    let text = value.abs().to_string();
    let magnitude = match text.split_once('/') {
        Some((top, bottom)) => format!("(/ {top}.0 {bottom}.0)"),
        None => text + if real { ".0" } else { "" },
    };
    if value.is_negative() { format!("(- {magnitude})") } else { magnitude }
}

pub struct Writer {
    pub text: String,
    builtins: Builtins,
    names: Names,
    sort_names: Names,
    sorts: HashMap<Sort, String>,
    symbols: HashMap<Symbol, String>,
    /// Closed subterms that have a `define-fun`, because they occur more than once.
    shared: HashMap<Term, String>,
}

impl Writer {
    /// Writes the declarations of `problem`.
    pub fn declaring(problem: &Problem) -> Writer {
        let (names, sort_names) = (Names::reserving(RESERVED), Names::reserving(RESERVED));
        let mut writer = Writer {
            text: String::new(),
            builtins: Builtins::new(&problem.builtins),
            names,
            sort_names,
            sorts: HashMap::default(),
            symbols: HashMap::default(),
            shared: HashMap::default(),
        };
        let symbols: Set<Symbol> =
            problem.symbols.iter().copied().chain(symbols_of(&problem.sentences)).collect();
        for sort in problem
            .sorts
            .iter()
            .copied()
            .chain(sorts_of(&problem.sentences))
            .chain(symbols.iter().flat_map(|symbol| symbol.sorts()))
        {
            writer.declare_sort(sort);
        }
        for symbol in symbols {
            if writer.builtins.meaning(symbol).is_none() {
                let (name, domain) =
                    (writer.name(symbol), join(symbol.domain.iter().map(|&sort| writer.sort(sort)), " "));
                let range = writer.sort(symbol.range).to_string();
                let _ = writeln!(writer.text, "(declare-fun {name} ({domain}) {range})");
            }
        }
        let (terms, mut uses) = (subterms(&problem.sentences), HashMap::<&Term, usize>::default());
        terms.iter().flat_map(|term| &term.args).for_each(|arg| *uses.entry(arg).or_default() += 1);
        terms.iter().for_each(|term| writer.define_large_bound(term));
        for term in terms.iter().filter(|term| {
            term.unbound.is_empty() && term.depth > 3 && uses.get(term).is_some_and(|&count| count > 1)
        }) {
            let (name, body) = (writer.names.unique("shared"), writer.term(term));
            let sort = writer.sort(term.sort).to_string();
            let _ = writeln!(writer.text, "(define-fun {name} () {sort} {body})");
            writer.shared.insert(term.clone(), name);
        }
        writer
    }

    /// Names a large `card(S) >= n`: either `0..n` injects into the sort, or the sort into `0..n - 1`.
    fn define_large_bound(&mut self, term: &Term) {
        let Op::AtLeast(sort, n @ MOST_LISTED..) = term.op else { return };
        let [bound, number, element, i, x] =
            ["large", "number", "element", "i", "x"].map(|name| self.names.unique(name));
        let (sort, fewer) = (self.sort(sort).to_string(), n - 1);
        let _ = writeln!(
            self.text,
            "(declare-fun {bound} () Bool)\n(declare-fun {number} ({sort}) Int)\n(declare-fun {element} (Int) {sort})\n\
         (assert (ite {bound} (forall (({i} Int)) (=> (<= 0 {i} {fewer}) (= ({number} ({element} {i})) {i}))) \
         (forall (({x} {sort})) (and (<= 1 ({number} {x}) {fewer}) (= ({element} ({number} {x})) {x})))))"
        );
        self.shared.insert(term.clone(), bound);
    }

    fn declare_sort(&mut self, sort: Sort) {
        if self.sorts.contains_key(&sort) {
            return;
        }
        let builtin = self.builtins.on(sort).cloned();
        if builtin.as_ref().is_some_and(|own| own.is_datatype()) {
            return self.declare_datatypes(sort);
        }
        builtin.iter().flat_map(|builtin| builtin.parameters()).for_each(|part| self.declare_sort(part));
        let name = match builtin.as_ref().map(|builtin| builtin.domain) {
            Some(Domain::Reals | Domain::Rationals) => "Real".into(),
            Some(Domain::Ints) => "Int".into(),
            Some(Domain::Arrays { index, element }) => {
                format!("(Array {} {})", self.sort(index), self.sort(element))
            }
            _ => quoted(&self.sort_names.unique(&legal(sort.name()))),
        };
        if builtin.is_none() {
            self.text += &format!("(declare-sort {name} 0)\n");
        }
        self.sorts.insert(sort, name);
    }

    /// Declares a datatype together with those that refer to it and to which it refers.
    fn declare_datatypes(&mut self, sort: Sort) {
        let builtins = self.builtins.clone();
        let all: Vec<_> = builtins.all().collect();
        let inside = |own: Sort| {
            builtins.on(own).map(|own| crate::logic::datatype::within(&all, own)).unwrap_or_default()
        };
        let group: Vec<_> = all
            .iter()
            .filter(|own| {
                own.sort == sort || (inside(sort).contains(&own.sort) && inside(own.sort).contains(&sort))
            })
            .collect();
        for own in &group {
            self.sorts.insert(own.sort, quoted(&self.sort_names.unique(&legal(own.sort.name()))));
        }
        group.iter().flat_map(|own| own.parameters()).for_each(|part| self.declare_sort(part));
        let heads = join(group.iter().map(|own| format!("({} 0)", self.sort(own.sort))), " ");
        let mut constructor = |datatype: &crate::logic::Builtin, own: Symbol| {
            let fields = join(
                datatype
                    .selectors(own)
                    .map(|field| format!(" ({} {})", self.name(field), self.sort(field.range))),
                "",
            );
            format!("({}{fields})", self.name(own))
        };
        let bodies = join(
            group
                .iter()
                .map(|own| format!("({})", join(own.constructors().map(|c| constructor(own, c)), " "))),
            " ",
        );
        self.text += &format!("(declare-datatypes ({heads}) ({bodies}))\n");
    }

    fn sort(&self, sort: Sort) -> &str {
        self.sorts.get(&sort).map_or("Bool", String::as_str)
    }

    fn name(&mut self, symbol: Symbol) -> String {
        self.symbols
            .entry(symbol)
            .or_insert_with(|| quoted(&self.names.unique(&legal(symbol.name()))))
            .clone()
    }

    pub fn term(&mut self, term: &Term) -> String {
        let mut text = String::new();
        self.write(term, &mut text);
        text
    }

    fn write(&mut self, term: &Term, out: &mut String) {
        if out.len() > crate::logic::print::MOST_CHARACTERS {
            return;
        }
        let head = match &term.op {
            _ if self.shared.contains_key(term) => return *out += &self.shared[term],
            Op::And | Op::Or if term.args.len() == 1 => return self.write(&term.args[0], out),
            Op::Distinct if term.args.len() == 1 => return *out += "true",
            Op::Truth(value) => value.to_string(),
            Op::Num(value, sort) => number(value, self.sort(*sort) == "Real"),
            Op::AtLeast(sort, n) => {
                let variables: Vec<Symbol> = (0..*n).map(|_| Symbol::bound("e", *sort)).collect();
                let differ = Term::distinct(crate::logic::term::terms_of(&variables));
                return self.write(&Term::new(Op::Exists(variables.into()), vec![differ]), out);
            }
            Op::Forall(variables) | Op::Exists(variables) => {
                let declarations: Vec<String> =
                    variables.iter().map(|&v| format!("({} {})", self.name(v), self.sort(v.range))).collect();
                format!(
                    "{} ({})",
                    if matches!(term.op, Op::Forall(_)) { "forall" } else { "exists" },
                    declarations.join(" ")
                )
            }
            Op::App(symbol) | Op::Var(symbol) => self
                .builtins
                .meaning(*symbol)
                .and_then(operator)
                .map_or_else(|| self.name(*symbol), String::from),
            Op::Not => "not".into(),
            Op::And => "and".into(),
            Op::Or => "or".into(),
            Op::Implies => "=>".into(),
            Op::Iff | Op::Eq => "=".into(),
            Op::Distinct => "distinct".into(),
            Op::Ite => "ite".into(),
        };
        if term.args.is_empty() {
            return *out += &head;
        }
        let _ = write!(out, "({head}");
        for arg in &term.args {
            out.push(' ');
            self.write(arg, out);
        }
        out.push(')');
    }

    pub fn assert(&mut self, formula: &Term, name: Option<&str>) -> Option<String> {
        let (formula, name) = (self.term(formula), name.map(|name| quoted(&self.names.unique(&legal(name)))));
        let _ = match &name {
            Some(name) => writeln!(self.text, "(assert (! {formula} :named {name}))"),
            None => writeln!(self.text, "(assert {formula})"),
        };
        name
    }
}

/// No symbol may hold a bar or a backslash, or start like a solver's own.
fn legal(name: &str) -> String {
    let name: String = name.chars().filter(|&c| c != '|' && c != '\\').collect();
    if name.is_empty() || name.starts_with(['@', '.']) || name.starts_with("bv") {
        format!("_{name}_")
    } else {
        name
    }
}

fn operator(meaning: Meaning) -> Option<&'static str> {
    Some(match meaning {
        Meaning::Less => "<",
        Meaning::Add => "+",
        Meaning::Subtract | Meaning::Negate => "-",
        Meaning::Multiply => "*",
        Meaning::Divide => "div",
        Meaning::ToReal => "to_real",
        Meaning::Floor => "to_int",
        Meaning::Select => "select",
        Meaning::Store => "store",
        Meaning::Constructor(_) | Meaning::Selector(..) => return None,
    })
}

pub fn comment(text: &str) -> String {
    join(text.split(['\n', '\r']).map(|line| format!("; {line}\n")), "")
}

pub fn theory(theory: &crate::logic::Theory) -> String {
    let mut writer = Writer::declaring(&theory.problem());
    theory.axioms.iter().for_each(|axiom| drop(writer.assert(&axiom.formula, axiom.name.as_deref())));
    format!("{}(set-logic ALL)\n{}(check-sat)\n", comment(&theory.name), writer.text)
}

/// Each obligation as a `check-sat` of its own, with the status that it should get.
pub fn obligations(obligations: &[(String, Problem, bool)]) -> String {
    let one = |(index, (claim, problem, satisfiable)): (usize, &(String, Problem, bool))| {
        let mut writer = Writer::declaring(problem);
        problem.sentences.iter().for_each(|sentence| drop(writer.assert(sentence, None)));
        let (title, status) =
            (comment(&format!("{}. {claim}", index + 1)), if *satisfiable { "sat" } else { "unsat" });
        format!("\n{title}(set-logic ALL)\n{}(set-info :status {status})\n(check-sat)\n", writer.text)
    };
    join(obligations.iter().enumerate().map(one), "(reset)\n")
}
