//! A theory as TPTP: fof if it has one sort, else tff.

use crate::formats::Names;
use crate::logic::term::terms_of;
use crate::logic::{Op, Sort, Symbol, Term, Theory};
use crate::util::{HashMap, join, pairs};

const LARGEST_BOUND: usize = 200;

struct Writer {
    typed: bool,
    names: Names,
    symbols: HashMap<Symbol, String>,
    sorts: HashMap<Sort, String>,
}

/// A word for `name` that differs from all that `names` has given out.
fn word(names: &mut Names, name: &str) -> String {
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
    let mut writer = Writer {
        typed: theory.sorts() != [Sort::u()],
        names: Names::default(),
        symbols: HashMap::default(),
        sorts: [(Sort::bool(), "$o".into()), (Sort::u(), "$i".into())].into_iter().collect(),
    };
    let (mut text, mut labels) = (format!("% {}\n", theory.name.replace('\n', " ")), Names::default());
    if writer.typed {
        for sort in problem.sorts.iter().filter(|&&sort| sort != Sort::u()) {
            let name = word(&mut writer.names, sort.name());
            text += &format!("tff({}, type, {name}: $tType).\n", labels.unique("sort"));
            writer.sorts.insert(*sort, name);
        }
        for &symbol in &problem.symbols {
            let domain = join(symbol.domain.iter().map(|sort| &writer.sorts[sort]), " * ");
            let domain = [String::new(), format!("{domain} > "), format!("({domain}) > ")]
                [symbol.arity().min(2)]
            .clone();
            text += &format!(
                "tff({}, type, {}: {domain}{}).\n",
                labels.unique("symbol"),
                writer.name(symbol),
                writer.sorts[&symbol.range]
            );
        }
    }
    for (index, sentence) in problem.sentences.iter().enumerate() {
        let label = word(
            &mut labels,
            theory.axioms.get(index).and_then(|axiom| axiom.name.as_deref()).unwrap_or("axiom"),
        );
        text += &format!(
            "{}({}, axiom, {}).\n",
            if writer.typed { "tff" } else { "fof" },
            label,
            writer.term(sentence)?
        );
    }
    Ok(text)
}

impl Writer {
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
            Op::Ite | Op::Num(..) | Op::AtLeast(..) => {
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
