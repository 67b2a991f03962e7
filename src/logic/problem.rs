//! What every solver takes: sentences over a signature, some of it built in.

use super::schema::Schema;
use super::term::{sorts_of, subterms, symbols_of};
use super::{Builtin, Op, Sort, Symbol, Term};
use crate::budget::{Budget, Limited, Stop};
use crate::util::{Map, Set};

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub sorts: Set<Sort>,
    /// What a model must interpret: at least every symbol of the sentences.
    pub symbols: Set<Symbol>,
    pub sentences: Vec<Term>,
    pub builtins: Vec<Builtin>,
    /// Like the built-in theories, they stay with the signature. An engine that cannot heed them must decline.
    pub schemas: Vec<Schema>,
}

impl Problem {
    /// The built-in theories, with nothing else said.
    pub fn over(builtins: &[Builtin]) -> Problem {
        let sorts = builtins.iter().flat_map(|own| own.parameters().into_iter().chain([own.sort])).collect();
        let symbols = builtins.iter().flat_map(|own| &own.symbols).map(|&(_, symbol)| symbol).collect();
        Problem { sorts, symbols, builtins: builtins.to_vec(), ..Problem::default() }
    }

    /// This problem with more sentences, and with whatever sorts and symbols they bring.
    pub fn with(&self, sentences: impl IntoIterator<Item = Term>) -> Problem {
        let mut problem = self.clone();
        problem.sentences.extend(sentences);
        let added = &problem.sentences[self.sentences.len()..];
        problem.symbols.extend(symbols_of(added));
        problem.sorts.extend(sorts_of(added));
        problem
    }

    /// The same signature with no sentences.
    pub fn signature(&self) -> Problem {
        Problem { sentences: Vec::new(), ..self.clone() }
    }

    pub fn is_ground(&self) -> bool {
        self.schemas.is_empty() && self.sentences.iter().all(Term::is_ground)
    }

    /// Whether the sentences say all that there is to say.
    pub fn is_plain(&self) -> bool {
        self.builtins.is_empty() && self.schemas.is_empty()
    }

    /// For an engine that knows no schemas.
    pub fn needs_finite_axioms(&self) -> Limited<()> {
        if self.schemas.is_empty() { Ok(()) } else { Err(Stop::Effort) }
    }

    pub fn without_schemas(&self) -> Problem {
        Problem { schemas: Vec::new(), ..self.clone() }
    }

    /// With some instances in place of the schemas: of each, the schema's number and the values.
    pub fn instantiated(&self, instances: &[(usize, Vec<usize>)]) -> Option<Problem> {
        let all = instances.iter().map(|(schema, values)| self.schemas.get(*schema)?.instance(values));
        Some(self.without_schemas().with(all.collect::<Option<Vec<_>>>()?))
    }

    /// The sorts whose size a schema compares with a parameter.
    pub fn counted(&self) -> Set<Sort> {
        self.schemas.iter().flat_map(Schema::counted).collect()
    }

    /// Finitely many sentences whose models are this problem's, where the counted sorts have the given
    /// sizes. That those with `None` are infinite is not said. See [`Schema::unfolded`].
    pub fn unfolded(
        &self,
        sizes: &Map<Sort, Option<usize>>,
        exact: bool,
        budget: &Budget,
    ) -> Limited<Option<Problem>> {
        if !self.counted().iter().all(|sort| sizes.contains_key(sort)) {
            return Ok(None);
        }
        let mut sentences: Set<Term> =
            sizes.iter().filter_map(|(&sort, size)| Some(Term::exactly(sort, (*size)?))).collect();
        for schema in &self.schemas {
            for own in schema.at_sizes(sizes, budget)? {
                let Some(unfolded) = own.unfolded(exact) else { return Ok(None) };
                sentences.extend(unfolded);
            }
        }
        let is_new = symbols_of(&sentences)
            .iter()
            .all(|own| own.kind != super::Kind::Reserved || !self.symbols.contains(own));
        Ok(is_new.then(|| self.without_schemas().with(sentences)))
    }

    /// The symbols that some sentence mentions.
    pub fn constrained(&self) -> Vec<Symbol> {
        let mut used = symbols_of(&self.sentences);
        used.extend(self.schemas.iter().flat_map(Schema::symbols));
        self.symbols.iter().copied().filter(|symbol| used.contains(symbol)).collect()
    }

    /// The `n` of every `card(sort) >= n`, ascending.
    pub fn thresholds(&self, sort: Sort) -> Vec<usize> {
        let threshold = |term: &Term| {
            let term = term.as_card().map_or_else(|| term.clone(), |bound| bound.literal().0.clone());
            if let Op::AtLeast(s, n) = term.op
                && s == sort
            {
                Some(n)
            } else {
                None
            }
        };
        let mut thresholds: Vec<usize> = subterms(&self.sentences).iter().filter_map(threshold).collect();
        thresholds.sort_unstable();
        thresholds
    }

    /// The built-in theory that makes `sort` infinite in every model.
    pub fn infinite_by(&self, sort: Sort) -> Option<&Builtin> {
        self.builtins.iter().find(|builtin| builtin.sort == sort && builtin.is_infinite())
    }

    /// The same finite models with axioms in place of built-in theories; `None` if it has no finite model for that reason.
    pub fn axiomatised(&self) -> Option<Problem> {
        let axioms: Option<Vec<Vec<Term>>> = self.builtins.iter().map(Builtin::axioms).collect();
        Some(Problem { builtins: Vec::new(), ..self.with(axioms?.concat()) })
    }
}
