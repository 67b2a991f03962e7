//! Datatypes. A parametric one becomes a datatype of its own at each sort where it is used.

use super::environment::{Constructor, Environment, Function, Template, as_argument, int, real, sort_name};
use super::sexp::{Item, Sexp};
use super::terms::{Reader, as_formula};
use crate::logic::datatype::{mark_recursive, within, without_values};
use crate::logic::{Builtin, Meaning, Sort, Symbol, Term};
use crate::syntax::Error;
use crate::util::counted;

const MOST_INSTANCES: usize = 2_000;

/// A constructor's name, and those and the sorts of its fields.
pub type Variant = (String, Vec<(String, Template)>);

/// A datatype as it is written: its name, its parameters and its constructors.
type Written<'s, 'a> = (&'s Sexp<'a>, Vec<&'a str>, &'s [Sexp<'a>]);

fn symbols<'a>(list: &Sexp<'a>) -> Result<Vec<&'a str>, Error> {
    list.list()?.iter().map(Sexp::symbol).collect()
}

fn written<'s, 'a>(name: &'s Sexp<'a>, body: &'s Sexp<'a>) -> Result<Written<'s, 'a>, Error> {
    match body.list()? {
        [par, parameters, variants] if par.word() == Some("par") => {
            Ok((name, symbols(parameters)?, variants.list()?))
        }
        variants => Ok((name, Vec::new(), variants)),
    }
}

impl Environment {
    /// The arguments of `declare-datatype`, or with `several` those of `declare-datatypes`, also as before version 2.6.
    pub fn declare_datatypes(&mut self, several: bool, heads: &Sexp, bodies: &Sexp) -> Result<(), Error> {
        let mut all = Vec::new();
        let is_old = several && heads.list()?.iter().all(|own| !matches!(own.item, Item::List(_)));
        if !several {
            all.push(written(heads, bodies)?);
        } else if !is_old && heads.list()?.len() != bodies.list()?.len() {
            return Err(bodies.error("each datatype needs one list of constructors"));
        }
        for (index, body) in bodies.list()?.iter().enumerate().filter(|_| several) {
            if is_old {
                let (name, variants) =
                    body.list()?.split_first().ok_or_else(|| body.error("expected a datatype"))?;
                all.push((name, symbols(heads)?, variants));
                continue;
            }
            let head = &heads.list()?[index];
            let [name, arity] = head.list()? else { return Err(head.error("expected `(Name arity)`")) };
            let own = written(name, body)?;
            if arity.word() != Some(&own.1.len().to_string()) {
                return Err(arity.error(format!("this datatype has {}", counted(own.1.len(), "parameter"))));
            }
            all.push(own);
        }
        for (name, parameters, _) in &all {
            self.add_sort(name, Constructor::Datatype(parameters.len(), Vec::new()))?;
        }
        for (name, parameters, variants) in &all {
            let (datatype, mut read) = (name.symbol()?, Vec::new());
            for (index, variant) in variants.iter().enumerate() {
                let (constructor, fields) =
                    variant.list().ok().and_then(<[_]>::split_first).unwrap_or((variant, &[]));
                self.add_function(
                    constructor,
                    Function::Datatype(datatype.into(), Meaning::Constructor(index)),
                )?;
                let mut own = Vec::new();
                for (at, field) in fields.iter().enumerate() {
                    let [selector, sort] = field.list()? else {
                        return Err(field.error("expected `(selector Sort)`"));
                    };
                    self.add_function(
                        selector,
                        Function::Datatype(datatype.into(), Meaning::Selector(index, at)),
                    )?;
                    let sibling = all.iter().find(|other| is_old && other.0.symbol().ok() == sort.word());
                    own.push((
                        selector.symbol()?.into(),
                        match sibling {
                            Some(other) => Template::Apply(
                                other.0.symbol()?.into(),
                                (0..parameters.len()).map(Template::Parameter).collect(),
                            ),
                            None => self.template(sort, parameters)?,
                        },
                    ));
                }
                read.push((constructor.symbol()?.into(), own));
            }
            self.sorts[datatype] = Constructor::Datatype(parameters.len(), read);
        }
        all.iter().filter(|own| own.1.is_empty()).try_for_each(|own| self.sort(own.0).map(drop))
    }

    pub(super) fn build_datatype(
        &mut self,
        sort: Sort,
        variants: &[Variant],
        actual: &[Sort],
    ) -> Result<(), String> {
        if self.shapes.len() > MOST_INSTANCES {
            return Err(format!("this needs more than the limit of {MOST_INSTANCES} sorts"));
        }
        let mut constructors = Vec::new();
        for (name, fields) in variants {
            let domain = fields
                .iter()
                .map(|(_, own)| self.instantiate(own, actual).map(as_argument))
                .collect::<Result<Vec<_>, _>>()?;
            let selectors =
                fields.iter().zip(&domain).map(|((name, _), &own)| Symbol::declared(name, &[sort], own));
            constructors.push((Symbol::declared(name, &domain, sort), selectors.collect()));
        }
        self.builtins.insert(sort, Builtin::datatype(sort, &constructors));
        Ok(())
    }

    /// A sort, once whatever datatypes it has brought are known to make sense.
    pub(super) fn complete(&mut self, template: &Template, actual: &[Sort]) -> Result<Sort, String> {
        let before = self.builtins.len();
        let sort = self.instantiate(template, actual)?;
        if self.builtins.values().skip(before).any(Builtin::is_datatype) {
            let all: Vec<&Builtin> = self.builtins.values().collect();
            if let Some(empty) = without_values(&all) {
                return Err(format!("the datatype `{}` has no finite value", empty.sort.name()));
            }
            if all[before..].iter().any(|own| !own.is_datatype() && within(&all, own).contains(&own.sort)) {
                return Err("unsupported: a datatype that lies inside itself through an array".into());
            }
            let mut all: Vec<Builtin> = self.builtins.values().cloned().collect();
            mark_recursive(&mut all);
            self.builtins = all.into_iter().map(|own| (own.sort, own)).collect();
        }
        Ok(sort)
    }

    /// Reads the parameters off a sort that `template` is to become.
    fn infer(&self, template: &Template, sort: Sort, actual: &mut [Option<Sort>]) {
        match (template, self.shapes.get(&sort)) {
            (Template::Parameter(index), _)
                if actual[*index].is_none_or(|known| known == int() && sort == real()) =>
            {
                actual[*index] = Some(as_argument(sort))
            }
            (Template::Apply(name, args), Some((own, sorts))) if name == own => {
                args.iter().zip(sorts).for_each(|(arg, &sort)| self.infer(arg, sort, actual))
            }
            _ => {}
        }
    }

    /// The symbol of a datatype at the sort `sort`.
    fn member(&self, datatype: &str, meaning: Meaning, sort: Sort) -> Result<Symbol, String> {
        match self.shapes.get(&sort).zip(self.builtins.get(&sort)) {
            Some(((name, _), own)) if name == datatype => Ok(own.symbol(meaning)),
            _ => Err(format!("wrong sort: expected the datatype `{datatype}`, found `{}`", sort_name(sort))),
        }
    }
}

impl<'a> Reader<'_, 'a> {
    /// A constructor or a selector on its arguments. `range` is from an `as`.
    pub(super) fn member(
        &mut self,
        datatype: &str,
        meaning: Meaning,
        args: Vec<Term>,
        range: Option<Sort>,
    ) -> Result<Term, String> {
        let sort = match (meaning, range, self.environment.sorts.get(datatype)) {
            (Meaning::Constructor(_), Some(range), _) => range,
            (Meaning::Constructor(index), _, Some(Constructor::Datatype(arity, variants))) => {
                let mut actual = vec![None; *arity];
                variants[index]
                    .1
                    .iter()
                    .zip(&args)
                    .for_each(|((_, own), arg)| self.environment.infer(own, arg.sort, &mut actual));
                let name = &variants[index].0;
                let actual: Vec<Sort> = actual
                    .into_iter()
                    .collect::<Option<_>>()
                    .ok_or_else(|| format!("the sort of `{name}` is open; write `(as {name} Sort)`"))?;
                self.environment.complete(
                    &Template::Apply(datatype.into(), (0..actual.len()).map(Template::Parameter).collect()),
                    &actual,
                )?
            }
            _ => args.first().ok_or("a selector takes one argument")?.sort,
        };
        let symbol = self.environment.member(datatype, meaning, sort)?;
        if symbol.arity() != args.len() {
            return Err(format!(
                "`{}` takes {}, not {}",
                symbol.name(),
                counted(symbol.arity(), "argument"),
                args.len()
            ));
        }
        let args = args
            .into_iter()
            .zip(&symbol.domain)
            .map(|(arg, &sort)| self.convert(arg, sort))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(as_formula(Term::app(symbol, args)))
    }

    /// If `name` is a constructor: that constructor on the fields of `value`.
    pub(super) fn rebuilt(&self, name: &str, value: &Term) -> Option<Result<Term, String>> {
        let Some(Function::Datatype(datatype, meaning @ Meaning::Constructor(_))) =
            self.environment.functions.get(name)
        else {
            return None;
        };
        Some(
            self.environment
                .member(datatype, *meaning, value.sort)
                .map(|own| self.environment.builtins[&value.sort].rebuilt(own, value)),
        )
    }

    pub(super) fn cases(&mut self, written: &Sexp<'a>, cases: &Sexp<'a>) -> Result<Term, Error> {
        let (value, mut arms, mut tests) = (self.term(written)?, Vec::new(), Vec::new());
        let count = self
            .environment
            .builtins
            .get(&value.sort)
            .filter(|own| own.is_datatype())
            .ok_or_else(|| written.error("`match` needs a datatype"))?
            .constructors()
            .count();
        for case in cases.list()? {
            let [pattern, body] = case.list()? else { return Err(case.error("expected `(pattern term)`")) };
            let (head, fields) = pattern.list().ok().and_then(<[_]>::split_first).unwrap_or((pattern, &[]));
            let (test, bindings) = match self.rebuilt(head.symbol()?, &value) {
                Some(Ok(own)) if own.args.len() == fields.len() => {
                    let bindings = fields
                        .iter()
                        .zip(&own.args)
                        .map(|(name, field)| Ok((name.symbol()?, as_formula(field.clone()))));
                    (value.equals(&own), bindings.collect::<Result<_, Error>>()?)
                }
                Some(Ok(own)) => {
                    return Err(
                        pattern.error(format!("this constructor has {}", counted(own.args.len(), "field")))
                    );
                }
                _ if fields.is_empty() => (Term::truth(true), vec![(head.symbol()?, value.clone())]),
                _ => return Err(head.error(format!("this is no constructor of `{}`", sort_name(value.sort)))),
            };
            arms.push(self.with(bindings, |reader| reader.term(body))?);
            tests.push(test);
        }
        if !tests.iter().any(Term::is_true) && crate::util::Set::from_iter(&tests).len() < count {
            return Err(cases.error("these cases leave out a constructor"));
        }
        let mut arms = self.alike(arms).map_err(|message| cases.error(message))?;
        let last = arms.remove(arms.len() - 1);
        Ok(tests.iter().zip(&arms).rev().fold(last, |rest, (test, arm)| test.ite(arm, &rest)))
    }
}
