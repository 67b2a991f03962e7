//! Sorts, symbols and formulas in Coq's syntax. Names of our own have a prime, which no user's name keeps.

use crate::formats::Names;
use crate::logic::{Op, Sort, Symbol, Term};
use crate::util::{HashMap, Map, join, pairs};

/// Coq's keywords, and the library's names that the proofs use.
const RESERVED: &str = "as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then using \
    where with Prop SProp Set Type Axiom Admitted CoFixpoint Definition Fixpoint Hypothesis Parameter Theorem Variable \
    True False I O S Some None option true false bool nat list nil cons pair left right inl inr tt Eq Lt Gt conj eq eq_refl \
    eq_sym not_eq_sym proj1 proj2 NNPP classic epsilon epsilon_spec inhabits inhabited at_least ite Rules Finite not and or ex \
    excluded_middle_informative";

pub struct Syntax {
    names: Names,
    sorts: HashMap<Sort, String>,
    symbols: HashMap<Symbol, String>,
    /// The variables in scope.
    scope: Map<Symbol, String>,
}

/// Text that cannot end a comment or start a string.
pub fn comment(text: &str) -> String {
    format!("(* {} *)", text.replace('"', "'").replace("(*", "( *").replace("*)", "* )").replace("*)", "* )"))
}

fn identifier(name: &str) -> String {
    const OPERATORS: &[(&str, &str)] = &[
        ("<", "lt"),
        ("<=", "le"),
        (">", "gt"),
        (">=", "ge"),
        ("+", "add"),
        ("-", "minus"),
        ("*", "mul"),
        ("0", "zero"),
        ("1", "one"),
    ];
    let known = OPERATORS
        .iter()
        .chain(crate::syntax::infix::NAMES)
        .find(|(sign, _)| *sign == name)
        .map_or(name, |(_, word)| word);
    let plain: String =
        known.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(60).collect();
    if plain.starts_with(|c: char| c.is_ascii_alphabetic()) { plain } else { format!("x{plain}") }
}

impl Syntax {
    pub fn new() -> Syntax {
        Syntax {
            names: Names::reserving(RESERVED),
            sorts: HashMap::default(),
            symbols: HashMap::default(),
            scope: Map::default(),
        }
    }

    pub fn unique(&mut self, name: &str) -> String {
        self.names.unique(&identifier(name))
    }

    pub fn sort(&mut self, sort: Sort) -> String {
        if sort.is_bool() {
            return "Prop".into();
        }
        self.sorts.entry(sort).or_insert_with(|| self.names.unique(&identifier(sort.name()))).clone()
    }

    /// Some element of the sort.
    pub fn any(&mut self, sort: Sort) -> String {
        if sort.is_bool() { "True".into() } else { format!("any'{}", identifier(&self.sort(sort))) }
    }

    pub fn symbol(&mut self, symbol: Symbol) -> String {
        self.symbols.entry(symbol).or_insert_with(|| self.names.unique(&identifier(symbol.name()))).clone()
    }

    pub fn spell_sort(&mut self, sort: Sort, text: String) {
        self.sorts.insert(sort, text);
    }

    pub fn spell(&mut self, symbol: Symbol, text: String) {
        self.symbols.insert(symbol, text);
    }

    pub fn type_of(&mut self, symbol: Symbol) -> String {
        join(symbol.domain.iter().chain([&symbol.range]).map(|&sort| self.sort(sort)), " -> ")
    }

    /// Runs `work` with these variables in scope; it gets their names, and the same with their types.
    pub fn with<T>(
        &mut self,
        variables: &[Symbol],
        work: impl FnOnce(&mut Syntax, &[String], &str) -> T,
    ) -> T {
        let (outer, names) = self.enter(variables);
        let typed = join(
            variables.iter().zip(&names).map(|(own, name)| format!("({name} : {})", self.sort(own.range))),
            " ",
        );
        let result = work(self, &names, &typed);
        self.leave(outer, &names);
        result
    }

    /// Brings variables into scope, and returns the scope before and their names.
    pub fn enter(&mut self, variables: &[Symbol]) -> (Map<Symbol, String>, Vec<String>) {
        let (outer, names): (_, Vec<String>) =
            (self.scope.clone(), variables.iter().map(|own| self.unique(own.name())).collect());
        self.scope.extend(variables.iter().copied().zip(names.clone()));
        (outer, names)
    }

    pub fn leave(&mut self, outer: Map<Symbol, String>, names: &[String]) {
        for name in names {
            self.names.0.remove(name);
        }
        self.scope = outer;
    }

    /// With its free variables quantified.
    pub fn closed(&mut self, formula: &Term) -> String {
        if formula.unbound.is_empty() {
            self.bare(formula)
        } else {
            self.quantified("forall", &formula.unbound, formula)
        }
    }

    fn quantified(&mut self, word: &str, variables: &[Symbol], body: &Term) -> String {
        self.with(variables, |syntax, _, typed| format!("{word} {typed}, {}", syntax.bare(body)))
    }

    /// In brackets, unless it is one word.
    pub fn term(&mut self, term: &Term) -> String {
        let text = self.bare(term);
        if text.contains(' ') { format!("({text})") } else { text }
    }

    pub fn bare(&mut self, term: &Term) -> String {
        let is_tight = |own: &Term| {
            matches!(own.op, Op::App(_) | Op::AtLeast(..) | Op::Eq)
                && term.sort.is_bool()
                && !matches!(term.op, Op::App(_))
        };
        if let Some((universal, variables)) = term.binder() {
            return self.quantified(if universal { "forall" } else { "exists" }, variables, &term.args[0]);
        }
        let args: Vec<String> =
            term.args.iter().map(|arg| if is_tight(arg) { self.bare(arg) } else { self.term(arg) }).collect();
        match &term.op {
            Op::Var(variable) => {
                self.scope.get(variable).cloned().unwrap_or_else(|| self.any(variable.range))
            }
            Op::App(symbol) => join([self.symbol(*symbol)].into_iter().chain(args), " "),
            Op::AtLeast(sort, n) => format!("at_least {} {n}", self.sort(*sort)),
            Op::Eq => args.join(" = "),
            Op::Distinct => connective(
                &term.op,
                &pairs(args.len()).map(|(i, j)| format!("{} = {}", args[i], args[j])).collect::<Vec<_>>(),
            ),
            Op::Ite if !term.sort.is_bool() => format!("ite {}", args.join(" ")),
            op => connective(op, &args),
        }
    }
}

/// For `distinct`, the parts are its equations.
pub fn connective(op: &Op, parts: &[String]) -> String {
    match op {
        Op::Truth(false) => "False".into(),
        _ if parts.is_empty() => "True".into(),
        Op::Not | Op::Distinct => join(parts.iter().map(|part| format!("~ {part}")), " /\\ "),
        Op::And => parts.join(" /\\ "),
        Op::Or => parts.join(" \\/ "),
        Op::Implies => parts.join(" -> "),
        Op::Iff => parts.join(" <-> "),
        _ => format!("({0} -> {1}) /\\ (~ {0} -> {2})", parts[0], parts[1], parts[2]),
    }
}
