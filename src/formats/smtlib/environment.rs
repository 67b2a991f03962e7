//! What an SMT-LIB script has declared and asserted, by scope.
//!
//! `Bool` as an argument, an index or an element is an ordinary sort with two constants, so that no
//! solver has to know of formulas inside terms.

use super::sexp::{Item, Sexp};
use crate::logic::builtin::Domain;
use crate::logic::term::{sorts_of, symbols_of};
use crate::logic::theory::Axiom;
use crate::logic::{Builtin, Meaning, Problem, Sort, Symbol, Term, Theory};
use crate::syntax::Error;
use crate::util::{Map, join};

pub enum Function {
    Declared(Symbol),
    Defined(Vec<Symbol>, Term),
    /// By `:named`.
    Named(Term),
    /// A constructor or selector of the datatype of this name.
    Datatype(String, Meaning),
}

/// A sort expression in which parameters may occur.
#[derive(Clone)]
pub enum Template {
    Sort(Sort),
    Parameter(usize),
    Apply(String, Vec<Template>),
}

pub enum Constructor {
    Declared(usize),
    Defined(usize, Template),
    Datatype(usize, Vec<super::datatypes::Variant>),
}

#[derive(Default)]
pub struct Environment {
    pub functions: Map<String, Function>,
    pub sorts: Map<String, Constructor>,
    pub assertions: Vec<Axiom>,
    pub builtins: Map<Sort, Builtin>,
    /// Whether `1` is a real, as in the logics that have no integers.
    pub real_numerals: bool,
    pub derived: Map<super::derived::Derived, Symbol>,
    /// What each sort with parameters, and each datatype, was made from.
    pub shapes: Map<Sort, (String, Vec<Sort>)>,
}

pub fn int() -> Sort {
    Sort::named("Int")
}

pub fn real() -> Sort {
    Sort::named("Real")
}

pub fn boolean() -> Sort {
    Sort::named("Bool")
}

pub fn truth_constant(value: bool) -> Term {
    Symbol::declared(if value { "Bool.true" } else { "Bool.false" }, &[], boolean()).term()
}

/// The sort under which a value of `sort` is an argument.
pub fn as_argument(sort: Sort) -> Sort {
    if sort.is_bool() { boolean() } else { sort }
}

pub fn sort_name(sort: Sort) -> &'static str {
    as_argument(sort).name()
}

impl Environment {
    pub fn operation(&mut self, sort: Sort, meaning: Meaning) -> Symbol {
        self.numbers(sort);
        self.builtins[&sort].symbol(meaning)
    }

    fn numbers(&mut self, sort: Sort) -> Sort {
        if (sort == int() || sort == real()) && !self.builtins.contains_key(&sort) {
            let mut numbers =
                Builtin::arithmetic(sort, if sort == int() { Domain::Ints } else { Domain::Reals });
            numbers.symbols.extend(match sort == int() {
                true => [
                    (Meaning::Divide, Symbol::declared("div", &[sort, sort], sort)),
                    (Meaning::Floor, Symbol::declared("to_int", &[real()], sort)),
                ]
                .to_vec(),
                false => [(Meaning::ToReal, Symbol::declared("to_real", &[int()], sort))].to_vec(),
            });
            self.builtins.insert(sort, numbers);
        }
        sort
    }

    pub fn sort(&mut self, written: &Sexp) -> Result<Sort, Error> {
        let template = self.template(written, &[])?;
        self.complete(&template, &[]).map_err(|message| written.error(message))
    }

    pub fn template(&mut self, written: &Sexp, parameters: &[&str]) -> Result<Template, Error> {
        let (head, args) = match &written.item {
            Item::List(items) if items.len() > 1 => (&items[0], &items[1..]),
            _ => (written, &[][..]),
        };
        let name = head.symbol()?;
        let arity = match (name, self.sorts.get(name)) {
            _ if args.is_empty() && parameters.contains(&name) => {
                return Ok(Template::Parameter(
                    parameters.iter().position(|own| *own == name).expect("the guard found it"),
                ));
            }
            (
                _,
                Some(
                    Constructor::Declared(arity)
                    | Constructor::Defined(arity, _)
                    | Constructor::Datatype(arity, _),
                ),
            ) => *arity,
            ("Bool", _) if args.is_empty() => return Ok(Template::Sort(Sort::bool())),
            ("Int" | "Real", _) if args.is_empty() => {
                return Ok(Template::Sort(self.numbers(Sort::named(name))));
            }
            ("Array", _) => 2,
            (
                "_" | "String" | "RegLan" | "RoundingMode" | "Float16" | "Float32" | "Float64" | "Float128"
                | "Seq" | "Set" | "List",
                _,
            ) => {
                let named = args.first().and_then(Sexp::word).filter(|_| name == "_").unwrap_or(name);
                return Err(written
                    .error(format!("unsupported: the sort `{named}`"))
                    .help("the supported sorts are Bool, Int, Real, arrays, datatypes and declared ones"));
            }
            _ => {
                return Err(head
                    .error(format!("unknown sort `{name}`"))
                    .suggest(name, self.sorts.keys().map(String::as_str).chain(["Bool", "Int", "Real"])));
            }
        };
        if args.len() != arity {
            return Err(written
                .error(format!("the sort `{name}` takes {}", crate::util::counted(arity, "parameter"))));
        }
        Ok(Template::Apply(
            name.into(),
            args.iter().map(|arg| self.template(arg, parameters)).collect::<Result<_, _>>()?,
        ))
    }

    pub(super) fn instantiate(&mut self, template: &Template, actual: &[Sort]) -> Result<Sort, String> {
        let (name, args) = match template {
            Template::Sort(sort) => return Ok(*sort),
            Template::Parameter(index) => return Ok(actual[*index]),
            Template::Apply(name, args) => {
                (name, args.iter().map(|arg| self.instantiate(arg, actual)).collect::<Result<Vec<_>, _>>()?)
            }
        };
        if let Some(Constructor::Defined(_, body)) = self.sorts.get(name) {
            return self.instantiate(&body.clone(), &args);
        }
        let own = super::write::quoted(name);
        let spelled = if args.is_empty() {
            own
        } else {
            format!("({own} {})", join(args.iter().map(|&arg| sort_name(arg)), " "))
        };
        if spelled.len() > 2000 {
            return Err("this sort is nested too deeply".into());
        }
        // A sort that the script calls `Int` or `Bool` is not the built-in one.
        let sort = Sort::named(&if matches!(&*spelled, "Int" | "Real" | "Bool") {
            format!("|{spelled}|")
        } else {
            spelled
        });
        if self.shapes.insert(sort, (name.clone(), args.clone())).is_none() {
            match self.sorts.get(name) {
                None => drop(
                    self.builtins
                        .insert(sort, Builtin::arrays(sort, as_argument(args[0]), as_argument(args[1]))),
                ),
                Some(Constructor::Datatype(_, variants)) => {
                    self.build_datatype(sort, &variants.clone(), &args)?
                }
                Some(_) => {}
            }
        }
        Ok(sort)
    }

    pub fn add_function(&mut self, name: &Sexp, function: Function) -> Result<(), Error> {
        let text = name.symbol()?;
        if self.functions.contains_key(text) || super::terms::CORE.contains(&text) {
            return Err(name.error(format!("`{text}` is already declared")));
        }
        self.functions.insert(text.into(), function);
        Ok(())
    }

    pub fn add_sort(&mut self, name: &Sexp, constructor: Constructor) -> Result<(), Error> {
        let text = name.symbol()?;
        if self.sorts.contains_key(text) || text == "Bool" || self.uses_sort(text) {
            return Err(name.error(format!("the sort `{text}` is already declared")));
        }
        self.sorts.insert(text.into(), constructor);
        Ok(())
    }

    /// Whether `name` has been used as a sort of a built-in theory.
    pub fn uses_sort(&self, name: &str) -> bool {
        self.builtins
            .values()
            .filter(|builtin| !builtin.is_datatype())
            .any(|builtin| name == if builtin.is_numeric() { builtin.sort.name() } else { "Array" })
    }

    pub fn declared(&self) -> impl Iterator<Item = Symbol> {
        self.functions.values().filter_map(|function| {
            if let Function::Declared(symbol) = function { Some(*symbol) } else { None }
        })
    }

    /// The sentences, followed by the facts on derived functions and what makes `Bool` two-valued, with the built-in theories that they need.
    pub fn problem(&self, sentences: Vec<Term>) -> Problem {
        let mut sentences: Vec<Term> =
            sentences.iter().map(|own| self.without_constant_arrays(own)).collect();
        sentences.extend(self.facts(&sentences));
        let mut problem = Problem {
            schemas: Vec::new(),
            symbols: symbols_of(&sentences),
            sorts: sorts_of(&sentences),
            sentences,
            builtins: Vec::new(),
        };
        let mut next = 0;
        while let Some(builtin) = problem.sorts.get_index(next).map(|sort| self.builtins.get(sort)) {
            problem.sorts.extend(builtin.iter().flat_map(|builtin| builtin.parameters()));
            problem.builtins.extend(builtin.cloned());
            next += 1;
        }
        if problem.sorts.contains(&boolean()) {
            problem = problem.with([Term::and([
                truth_constant(true).differs(&truth_constant(false)),
                Term::at_most(boolean(), 2),
            ])]);
        }
        problem.sorts.extend(problem.sorts.is_empty().then(Sort::u));
        problem
    }

    /// The declarations and assertions as a theory.
    pub fn theory(&self, name: &str) -> Result<Theory, String> {
        let calls = self
            .declared()
            .map(|symbol| Term::app(symbol, crate::logic::term::terms_of(&symbol.parameters())));
        let sorts = self
            .sorts
            .iter()
            .filter(|(_, own)| matches!(own, Constructor::Declared(0)))
            .map(|(name, _)| Sort::named(&super::write::quoted(name)));
        let formulas: Vec<Term> = self.assertions.iter().map(|axiom| axiom.formula.clone()).collect();
        let everything = self.problem(calls.chain(formulas.clone()).collect());
        let named =
            |own: &Axiom| Axiom { formula: self.without_constant_arrays(&own.formula), ..own.clone() };
        let mut axioms: Vec<Axiom> = self.assertions.iter().map(named).collect();
        let facts = self.facts(&axioms.iter().map(|own| own.formula.clone()).collect::<Vec<_>>());
        axioms.extend(facts.into_iter().map(|formula| Axiom { name: None, formula }));
        let mut theory = Theory {
            axioms,
            symbols: everything.symbols.clone(),
            builtins: everything.builtins.clone(),
            ..Theory::new(name)
        };
        let extra = everything.sentences.last().filter(|_| everything.sorts.contains(&boolean()));
        theory.axioms.extend(
            extra.map(|formula| Axiom { name: Some("two_truth_values".into()), formula: formula.clone() }),
        );
        theory.named_sorts = sorts
            .chain(theory.symbols.iter().flat_map(|symbol| symbol.sorts()))
            .chain(sorts_of(&formulas))
            .collect();
        for builtin in &mut theory.builtins {
            for (_, symbol) in builtin.symbols.extract_if(.., |(meaning, _)| {
                matches!(meaning, Meaning::Divide | Meaning::Floor | Meaning::ToReal)
            }) {
                if theory.symbols.contains(&symbol) {
                    return Err(format!(
                        "unsupported in a theory: `{symbol}` and the operations built on it"
                    ));
                }
            }
            theory.symbols.extend(builtin.symbols.iter().map(|&(_, symbol)| symbol));
            theory.named_sorts.extend(builtin.parameters());
        }
        Ok(crate::formats::with_thy_names(&theory))
    }
}
