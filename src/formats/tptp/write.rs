//! A theory as TPTP: fof if it has one sort, else tff.

use crate::formats::Names;
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::term::terms_of;
use crate::logic::{Meaning, Op, Problem, Sort, Symbol, Term, Theory};
use crate::util::{HashMap, join, pairs};

const LARGEST_BOUND: usize = 200;

pub(super) struct Writer {
    builtins: Builtins,
    typed: bool,
    labels: Names,
    names: Names,
    symbols: HashMap<Symbol, String>,
    sorts: HashMap<Sort, String>,
}

/// A word for `name` that differs from all that `names` has given out.
pub(super) fn word(names: &mut Names, name: &str) -> String {
    // TPTP is printable ASCII.
    let ascii = |c: char| if matches!(c, ' '..='~') { c.to_string() } else { format!("u{:04x}", c as u32) };
    let name = names.unique(&join(name.chars().map(ascii), ""));
    if name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    {
        return name;
    }
    format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
}

pub fn theory(theory: &Theory) -> Result<String, String> {
    let problem = theory
        .problem()
        .axiomatised()
        .ok_or("numbers and lists cannot be written as TPTP; write SMT-LIB instead")?;
    let ((mut writer, declarations), mut labels) = (Writer::declaring(&problem), Names::default());
    let mut text = format!("% {}\n{declarations}", theory.name.replace('\n', " "));
    labels.0.clone_from(&writer.labels.0);
    for (index, sentence) in problem.sentences.iter().enumerate() {
        let label = word(
            &mut labels,
            theory.axioms.get(index).and_then(|axiom| axiom.name.as_deref()).unwrap_or("axiom"),
        );
        text += &writer.annotated(&label, "axiom", sentence, "")?;
    }
    Ok(text)
}

impl Writer {
    /// With the type declarations that the problem needs.
    pub(super) fn declaring(problem: &Problem) -> (Writer, String) {
        let is_choice = |own: &Term| own.op == Op::Ite && !own.sort.is_bool();
        let mut writer = Writer {
            builtins: Builtins::new(&problem.builtins),
            typed: problem.sorts.iter().any(|&own| own != Sort::u())
                || crate::logic::term::subterms(&problem.sentences).iter().any(is_choice),
            names: Names::default(),
            labels: Names::default(),
            symbols: HashMap::default(),
            sorts: [(Sort::bool(), "$o".into()), (Sort::u(), "$i".into())].into_iter().collect(),
        };
        let mut text = String::new();
        for &sort in problem.sorts.iter().filter(|&&sort| sort != Sort::u()) {
            let name = match writer.builtins.domain(sort) {
                Some(domain) => if domain == Domain::Ints { "$int" } else { "$real" }.into(),
                None => word(&mut writer.names, sort.name()),
            };
            if !name.starts_with('$') {
                text += &format!("tff({}, type, {name}: $tType).\n", writer.labels.unique("sort"));
            }
            writer.sorts.insert(sort, name);
        }
        for &symbol in &problem.symbols {
            if writer.typed && writer.builtins.meaning(symbol).is_none() {
                let domain = join(symbol.domain.iter().map(|sort| &writer.sorts[sort]), " * ");
                let domain = [String::new(), format!("{domain} > "), format!("({domain}) > ")]
                    [symbol.arity().min(2)]
                .clone();
                let (label, name) = (writer.labels.unique("symbol"), writer.name(symbol));
                text += &format!("tff({label}, type, {name}: {domain}{}).\n", writer.sorts[&symbol.range]);
            } else {
                writer.name(symbol);
            }
        }
        (writer, text)
    }

    pub(super) fn annotated(
        &mut self,
        name: &str,
        role: &str,
        formula: &Term,
        source: &str,
    ) -> Result<String, String> {
        Ok(format!(
            "{}({name}, {role}, {}{source}).\n",
            if self.typed { "tff" } else { "fof" },
            self.term(formula)?
        ))
    }

    fn name(&mut self, symbol: Symbol) -> String {
        let letters: String = symbol.name.chars().filter(char::is_ascii_alphanumeric).collect();
        let variable = letters
            .strip_prefix(|c: char| c.is_ascii_alphabetic())
            .map_or(format!("X{letters}"), |rest| letters[..1].to_uppercase() + rest);
        let bound = symbol.kind == crate::logic::Kind::Bound;
        self.symbols
            .entry(symbol)
            .or_insert_with(|| {
                if bound { self.names.unique(&variable) } else { word(&mut self.names, symbol.name()) }
            })
            .clone()
    }

    fn term(&mut self, term: &Term) -> Result<String, String> {
        let args = &term.args;
        let infix = |writer: &mut Writer, sign: &str| {
            Ok::<_, String>(format!(
                "({})",
                args.iter().map(|arg| writer.term(arg)).collect::<Result<Vec<_>, _>>()?.join(sign)
            ))
        };
        let text = match &term.op {
            Op::Truth(value) => format!("${value}"),
            Op::Not => format!("~ {}", self.term(&args[0])?),
            Op::And => infix(self, " & ")?,
            Op::Or => infix(self, " | ")?,
            Op::Implies => infix(self, " => ")?,
            Op::Iff => infix(self, " <=> ")?,
            Op::Eq => infix(self, " = ")?,
            Op::Distinct => {
                self.term(&Term::and(pairs(args.len()).map(|(i, j)| args[i].differs(&args[j]))))?
            }
            Op::Ite if term.sort.is_bool() => self.term(&Term::and([
                args[0].implies(&args[1]),
                Term::or([args[0].clone(), args[2].clone()]),
            ]))?,
            Op::AtLeast(sort, n) if *n <= LARGEST_BOUND => {
                let variables: Vec<Symbol> = (0..*n).map(|_| Symbol::bound("E", *sort)).collect();
                self.term(&Term::exists(&variables, Term::distinct(terms_of(&variables))))?
            }
            Op::Ite => format!("$ite{}", infix(self, ", ")?),
            Op::Num(value, sort) => match value.to_string().split_once('/') {
                Some((top, bottom)) => format!("$quotient({top}.0, {bottom}.0)"),
                None => format!("{value}{}", if self.sorts[sort] == "$int" { "" } else { ".0" }),
            },
            Op::App(symbol) if let Some(meaning) = self.builtins.meaning(*symbol) => {
                let name = match meaning {
                    Meaning::Less => "$less",
                    Meaning::Add => "$sum",
                    Meaning::Subtract => "$difference",
                    Meaning::Negate => "$uminus",
                    Meaning::Divide => "$quotient_e",
                    Meaning::ToReal => "$to_real",
                    Meaning::Floor => "$to_int",
                    _ => "$product",
                };
                name.to_string() + &infix(self, ", ")?
            }
            Op::AtLeast(..) => {
                return Err(format!(
                    "`{}` cannot be written as TPTP; write SMT-LIB instead",
                    crate::logic::print::brief(term)
                ));
            }
            Op::App(symbol) | Op::Var(symbol) if args.is_empty() => self.name(*symbol),
            Op::App(symbol) | Op::Var(symbol) => self.name(*symbol) + &infix(self, ", ")?,
            Op::Forall(variables) | Op::Exists(variables) => {
                let typed = self.typed;
                let declared = join(
                    variables.iter().map(|&v| {
                        self.name(v)
                            + &if typed { format!(": {}", self.sorts[&v.range]) } else { String::new() }
                    }),
                    ", ",
                );
                format!(
                    "({} [{declared}] : {})",
                    if matches!(term.op, Op::Forall(_)) { "!" } else { "?" },
                    self.term(&args[0])?
                )
            }
        };
        if text.len() > crate::logic::print::MOST_CHARACTERS {
            Err("an axiom is too long to write out without sharing".into())
        } else {
            Ok(text)
        }
    }
}
