//! Theories: a signature, axioms and built-in meanings, with union and renaming.

use super::builtin::Domain;
use super::notation::{Abbreviation, Spellings};
use super::schema::{Hole, Schema};
use super::term::subterms;
use super::{Builtin, Op, Problem, Sort, Symbol, Term};
use crate::syntax::ast::Def;
use crate::util::{HashMap, Map, Set, join};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::enum_variant_names, reason = "the literature's name for it")]
pub enum Property {
    Consistent,
    Smooth,
    StablyInfinite,
    FiniteModelProperty,
    StablyFinite,
    ComputableMincard,
    FinitelyWitnessable,
    StronglyFinitelyWitnessable,
    Shiny,
    Polite,
    StronglyPolite,
    Convex,
    Gentle,
}

impl Property {
    pub const ALL: [Property; 13] = {
        use Property::*;
        [
            Consistent,
            Smooth,
            StablyInfinite,
            FiniteModelProperty,
            StablyFinite,
            ComputableMincard,
            FinitelyWitnessable,
            StronglyFinitelyWitnessable,
            Shiny,
            Polite,
            StronglyPolite,
            Convex,
            Gentle,
        ]
    };

    /// Whether a theory with this property has the other, with respect to the same `sorts` many sorts.
    pub fn implies(self, other: Property, sorts: usize) -> bool {
        use Property::*;
        let next: &[Property] = match (self, sorts) {
            (Shiny, 1) => &[StronglyPolite, ComputableMincard, Gentle],
            (Shiny, _) => &[StronglyPolite, ComputableMincard],
            (StronglyPolite, _) => &[Polite, StronglyFinitelyWitnessable],
            (Polite, _) => &[Smooth, FinitelyWitnessable],
            (Smooth, _) => &[StablyInfinite],
            (StronglyFinitelyWitnessable, _) => &[FinitelyWitnessable, StablyFinite],
            (FinitelyWitnessable | StablyFinite, _) | (Gentle, 1) => &[FiniteModelProperty],
            (FiniteModelProperty, 1) => return other == StablyFinite,
            _ => &[],
        };
        next.iter().any(|&own| own == other || own.implies(other, sorts))
    }

    /// "is smooth", "lacks the finite model property"; `None` is neither.
    pub fn predicate(self, holds: Option<bool>) -> String {
        let verbs = match self {
            Property::FiniteModelProperty => ["has the", "lacks the", "may or may not have the"],
            Property::ComputableMincard => ["has", "has no", "may or may not have"],
            _ => ["is", "is not", "may or may not be"],
        };
        format!("{} {self}", verbs[holds.map_or(2, |holds| usize::from(!holds))])
    }

    /// As in commands and `assume`.
    pub fn keyword(self) -> &'static str {
        match self {
            Property::Consistent => "consistent",
            Property::Smooth => "smooth",
            Property::StablyInfinite => "stably-infinite",
            Property::StablyFinite => "stably-finite",
            Property::ComputableMincard => "computable-mincard",
            Property::Shiny => "shiny",
            Property::Polite => "polite",
            Property::StronglyPolite => "strongly-polite",
            Property::Convex => "convex",
            Property::FiniteModelProperty => "finite-model-property",
            Property::FinitelyWitnessable => "finitely-witnessable",
            Property::StronglyFinitelyWitnessable => "strongly-finitely-witnessable",
            Property::Gentle => "gentle",
        }
    }

    pub fn named(keyword: &str) -> Option<Property> {
        Property::ALL.into_iter().find(|property| property.keyword() == keyword.replace('_', "-"))
    }
}

impl std::fmt::Display for Property {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.keyword().replace('-', " "))
    }
}

#[derive(Clone, Debug)]
pub struct Axiom {
    pub name: Option<String>,
    pub formula: Term,
}

/// A user's witness function: flatten, then conjoin `formula` with fresh `variables`.
#[derive(Clone, Debug)]
pub struct DeclaredWitness {
    pub strong: bool,
    pub variables: Vec<Symbol>,
    pub formula: Term,
}

impl DeclaredWitness {
    /// The formula with `values` for its variables. It is proved and used in this one form, in which
    /// `t = t` keeps each variable and term that simplifying would lose.
    pub fn instance(&self, values: &[Term]) -> Term {
        let body = self.formula.substitute(&self.variables, values);
        let (kept, written) = (subterms([&body]), subterms([&self.formula]));
        let terms = written.iter().filter(|term| !term.sort.is_bool());
        let terms = values.iter().cloned().chain(terms.map(|term| term.substitute(&self.variables, values)));
        Term::and(
            [body].into_iter().chain(terms.filter(|term| !kept.contains(term)).map(|term| term.mention())),
        )
    }
}

#[derive(Clone, Debug)]
pub struct Assumption {
    pub property: Property,
    /// Empty for every sort.
    pub wrt: Vec<Sort>,
}

#[derive(Clone, Debug, Default)]
pub struct Theory {
    pub name: String,
    /// The sorts that it names or uses; see [`Theory::sorts`].
    pub named_sorts: Set<Sort>,
    pub symbols: Set<Symbol>,
    pub axioms: Vec<Axiom>,
    pub schemas: Vec<Schema>,
    pub builtins: Vec<Builtin>,
    /// Each after those that it uses.
    pub abbreviations: Vec<Abbreviation>,
    pub spellings: Spellings,
    /// Among the free symbols only: the `def`s outside any theory, whose meaning depends on the theory in use.
    pub defs: Vec<Arc<Def>>,
    /// The witness and the assumptions speak of this theory alone: more axioms could falsify them.
    pub witness: Option<DeclaredWitness>,
    pub assumptions: Vec<Assumption>,
    /// The summands, if it was written as a union.
    pub parts: Vec<Theory>,
}

/// Unary and binary minus are different symbols; any other name has one type.
pub fn slot(symbol: Symbol) -> (&'static str, usize) {
    (symbol.name(), if symbol.name == "-" { symbol.arity() } else { 0 })
}

impl Theory {
    pub fn new(name: &str) -> Theory {
        Theory { name: name.into(), ..Theory::default() }
    }

    /// `U` is the sort of a theory that names none.
    pub fn sorts(&self) -> Vec<Sort> {
        if self.named_sorts.is_empty() { vec![Sort::u()] } else { self.named_sorts.iter().copied().collect() }
    }

    pub fn components(&self) -> &[Theory] {
        if self.parts.is_empty() { std::slice::from_ref(self) } else { &self.parts }
    }

    pub fn formulas(&self) -> Vec<Term> {
        self.axioms.iter().map(|axiom| axiom.formula.clone()).collect()
    }

    pub fn problem(&self) -> Problem {
        Problem {
            sorts: self.sorts().into_iter().collect(),
            symbols: self.symbols.clone(),
            sentences: self.formulas(),
            builtins: self.builtins.clone(),
            schemas: self.schemas.clone(),
        }
    }

    /// Adds the symbols, or says which of them clashes.
    pub fn declare(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> Result<(), (usize, String)> {
        let mut slots: HashMap<_, Symbol> = self.symbols.iter().map(|&known| (slot(known), known)).collect();
        for (index, symbol) in symbols.into_iter().enumerate() {
            let known = *slots.entry(slot(symbol)).or_insert(symbol);
            if known != symbol {
                let [first, second] = [known, symbol].map(super::print::declaration);
                return Err((index, format!("`{symbol}` has two types: `{first}` and `{second}`")));
            }
            if self.abbreviations.iter().any(|own| slot(own.symbol) == slot(symbol)) {
                return Err((index, format!("`{symbol}` is both a symbol and a `def`")));
            }
            self.named_sorts.extend(symbol.sorts());
            self.symbols.insert(symbol);
        }
        Ok(())
    }

    pub fn abbreviate(&mut self, new: &Abbreviation) -> Result<(), String> {
        let name = new.symbol;
        match self.abbreviations.iter().find(|own| slot(own.symbol) == slot(name)) {
            Some(known) if known.is_variant_of(new) => {}
            Some(_) => return Err(format!("`{name}` has two different `def`s")),
            None if self.symbols.iter().any(|&own| slot(own) == slot(name)) => {
                return Err(format!("`{name}` is both a symbol and a `def`"));
            }
            None => self.abbreviations.push(new.clone()),
        }
        Ok(())
    }

    pub fn add_builtin(&mut self, builtin: &Builtin) -> Result<(), String> {
        if self.builtins.iter().any(|own| own.is_like(builtin)) {
            return Ok(());
        }
        if let Some(known) = self.builtins.iter().find(|known| known.sort == builtin.sort) {
            return Err(format!(
                "sort `{}` cannot hold both {} and another copy of {}; rename it in one, as in `[{0} := Other]`",
                builtin.sort,
                known.keyword(),
                builtin.keyword()
            ));
        }
        // Datatypes may refer to each other, but no array may lie on such a cycle.
        let all: Vec<&Builtin> = self.builtins.iter().chain([builtin]).collect();
        let is_cyclic = |own: &Builtin| super::datatype::within(&all, own).contains(&own.sort);
        if let Some(own) = all.iter().find(|own| !own.is_datatype() && is_cyclic(own)) {
            return Err(format!("the {} of sort `{}` would contain themselves", own.keyword(), own.sort));
        }
        if let Some(empty) = super::datatype::without_values(&all) {
            return Err(format!("the {} of sort `{}` would contain themselves", empty.keyword(), empty.sort));
        }
        let taken = |symbol| self.builtins.iter().flat_map(|b| &b.symbols).any(|&(_, known)| known == symbol);
        let symbols: Set<Symbol> = builtin.symbols.iter().map(|&(_, symbol)| symbol).collect();
        if symbols.len() < builtin.symbols.len() || symbols.iter().any(|&symbol| taken(symbol)) {
            return Err(format!("a symbol of the {} would have two built-in meanings", builtin.keyword()));
        }
        self.builtins.push(builtin.clone());
        super::datatype::mark_recursive(&mut self.builtins);
        Ok(())
    }

    /// Takes over the signature and axioms of `other`.
    pub fn include(&mut self, other: &Theory) -> Result<(), String> {
        self.named_sorts.extend(&other.named_sorts);
        if self.symbols.is_empty() && self.abbreviations.is_empty() {
            self.symbols.clone_from(&other.symbols);
        } else {
            self.declare(other.symbols.iter().copied()).map_err(|(_, message)| message)?;
        }
        other.builtins.iter().try_for_each(|builtin| self.add_builtin(builtin))?;
        other.abbreviations.iter().try_for_each(|own| self.abbreviate(own))?;
        self.spellings.extend(&other.spellings);
        let new: Vec<Schema> =
            other.schemas.iter().filter(|own| !self.schemas.contains(own)).cloned().collect();
        self.schemas.extend(new);
        let known: Set<Term> = self.formulas().into_iter().collect();
        self.axioms.extend(other.axioms.iter().filter(|axiom| !known.contains(&axiom.formula)).cloned());
        Ok(())
    }

    pub fn union(mut parts: Vec<Theory>) -> Result<Theory, String> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let mut union = Theory::new(&join(parts.iter().map(|part| &part.name), " + "));
        for part in &parts {
            union.include(part)?;
            union.parts.extend_from_slice(part.components());
        }
        Ok(union)
    }

    /// Renames sorts and symbols, all at once.
    pub fn renamed(&self, names: &Map<String, String>) -> Result<Theory, String> {
        let name = |old: &'static str| names.get(old).map_or(old, String::as_str);
        let sort = |old: Sort| if old.is_bool() { old } else { Sort::named(name(old.name())) };
        let symbol = |old: Symbol| {
            let domain: Vec<Sort> = old.domain.iter().map(|&s| sort(s)).collect();
            let is_bound = old.kind == super::Kind::Reserved && old.arity() == 0;
            let counted = |own: &Sort| Some((*own, old.name.strip_prefix(&super::notation::card(*own))?));
            if let Some((own, rest)) = self.sorts().iter().find_map(counted).filter(|_| is_bound) {
                return Symbol::reserved(&(super::notation::card(sort(own)) + rest), &[], Sort::bool());
            }
            match old.name.rsplit_once('^').filter(|_| old.kind == super::Kind::Reserved) {
                Some((base, power)) => {
                    let base = base.trim_matches('`');
                    let base = Symbol::declared(
                        names.get(base).map_or(base, String::as_str),
                        &domain,
                        sort(old.range),
                    );
                    super::notation::iterate(base, power)
                }
                None => Symbol::declared(name(old.name()), &domain, sort(old.range)),
            }
        };
        let mut translation = Translation::new(&sort, &symbol);
        let changes = join(names.iter().map(|(old, new)| format!("{old} := {new}")), ", ");
        let mut theory = Theory::new(&format!("{}[{changes}]", self.name));
        if !self.named_sorts.is_empty() || names.contains_key("U") {
            theory.named_sorts = self.sorts().into_iter().map(sort).collect();
        }
        theory.declare(self.symbols.iter().map(|&old| symbol(old))).map_err(|(_, message)| message)?;
        for axiom in &self.axioms {
            theory.axioms.push(Axiom { name: axiom.name.clone(), formula: translation.term(&axiom.formula) });
        }
        for schema in &self.schemas {
            let hole = |(&own, hole): (&Symbol, &Hole)| match hole {
                Hole::AtLeast(counted, bound) => (symbol(own), Hole::AtLeast(sort(*counted), bound.clone())),
                Hole::Iterate(f, times) => (symbol(own), Hole::Iterate(symbol(*f), times.clone())),
            };
            let holes = schema.holes.iter().map(hole).collect();
            theory.schemas.push(Schema { body: translation.term(&schema.body), holes, ..schema.clone() });
        }
        for Abbreviation { symbol: own, parameters, body } in &self.abbreviations {
            let parameters = parameters.iter().map(|&v| translation.variable(v)).collect();
            theory.abbreviate(&Abbreviation {
                symbol: symbol(*own),
                parameters,
                body: translation.term(body),
            })?;
        }
        for (expanded, written) in &self.spellings.0 {
            theory.spellings.note(&translation.term(expanded), translation.term(written));
        }
        for builtin in &self.builtins {
            let domain = match builtin.domain {
                Domain::Arrays { index, element } => {
                    Domain::Arrays { index: sort(index), element: sort(element) }
                }

                other => other,
            };
            let symbols = builtin.symbols.iter().map(|&(meaning, old)| (meaning, symbol(old))).collect();
            theory.add_builtin(&Builtin { sort: sort(builtin.sort), domain, symbols })?;
        }
        theory.witness = self.witness.as_ref().map(|witness| DeclaredWitness {
            strong: witness.strong,
            variables: witness.variables.iter().map(|&v| translation.variable(v)).collect(),
            formula: translation.term(&witness.formula),
        });
        // Merging two sorts or symbols makes a different theory, of which nothing was assumed.
        if theory.symbols.len() == self.symbols.len() && theory.sorts().len() == self.sorts().len() {
            let renamed = |a: &Assumption| Assumption { wrt: a.wrt.iter().map(|&s| sort(s)).collect(), ..*a };
            theory.assumptions = self.assumptions.iter().map(renamed).collect();
        }
        theory.parts = self.parts.iter().map(|part| part.renamed(names)).collect::<Result<_, _>>()?;
        Ok(theory)
    }
}

/// Carries terms over to other sorts and symbols.
pub struct Translation<'a> {
    sort: &'a dyn Fn(Sort) -> Sort,
    symbol: &'a dyn Fn(Symbol) -> Symbol,
    variables: Map<Symbol, Symbol>,
}

impl<'a> Translation<'a> {
    pub fn new(sort: &'a dyn Fn(Sort) -> Sort, symbol: &'a dyn Fn(Symbol) -> Symbol) -> Translation<'a> {
        Translation { sort, symbol, variables: Map::default() }
    }

    fn variable(&mut self, old: Symbol) -> Symbol {
        let sort = (self.sort)(old.range);
        *self
            .variables
            .entry(old)
            .or_insert_with(|| if sort == old.range { old } else { Symbol::bound(old.name(), sort) })
    }

    pub fn term(&mut self, term: &Term) -> Term {
        term.transform(&mut |old, args| {
            let op = match &old.op {
                Op::App(symbol) => Op::App((self.symbol)(*symbol)),
                Op::Var(variable) => Op::Var(self.variable(*variable)),
                Op::Num(value, sort) => Op::Num(value.clone(), (self.sort)(*sort)),
                Op::AtLeast(sort, n) => Op::AtLeast((self.sort)(*sort), *n),
                Op::Forall(variables) => Op::Forall(variables.iter().map(|&v| self.variable(v)).collect()),
                Op::Exists(variables) => Op::Exists(variables.iter().map(|&v| self.variable(v)).collect()),
                other => other.clone(),
            };
            Term::new(op, args)
        })
    }
}
