//! Satisfiability: a finite table, values over the built-in theories, terms modulo rewrite rules,
//! definitions by recursion, or the Nelson–Oppen theorem.

use super::{axiomatised, is_about, with_query};
use crate::logic::builtin::{Builtins, Domain, dense_order_axioms};
use crate::logic::term::{subterms, symbols_of};
use crate::logic::valuation::Definition;
use crate::logic::{
    Builtin, Meaning, Model, Op, Problem, Property, Sort, Symbol, Term, Valuation, Value, eval, recursion,
    rewrite,
};
use crate::proof::{Checker, Checking, Claim, Component, Evidence, Obligation, Purpose, require};
use crate::util::{Map, Set, pairs};

impl Checker<'_, '_> {
    pub(super) fn satisfied(&mut self, problem: &Problem, model: Option<&Model>) -> Checking {
        let evidence = Evidence::Satisfied(model.cloned());
        self.checked.obligations.push(Obligation {
            purpose: Purpose::Satisfiable,
            problem: problem.clone(),
            evidence,
        });
        Ok(())
    }

    pub(super) fn finite_model(&mut self, problem: &Problem, model: &Model) -> Checking {
        let plain = axiomatised(problem)?;
        let has_size = |sort: Sort| model.sizes.0.get(&sort).is_some_and(|&size| size > 0);
        let has_table = |symbol: &Symbol| {
            symbol.sorts().all(has_size)
                && model.tables.get(symbol).is_some_and(|table| {
                    table.len() == model.sizes.cells(*symbol)
                        && table.iter().all(|&value| (value as usize) < model.sizes.of(symbol.range))
                })
        };
        require(
            plain.sorts.iter().all(|&sort| has_size(sort)) && plain.constrained().iter().all(has_table),
            "the tables are no structure",
        )?;
        require(eval::is_model(model, &plain, self.budget)?, "the structure breaks an axiom or the formula")?;
        self.satisfied(problem, Some(model))
    }

    /// A sentence that the evaluator cannot settle is proved, with each symbol replaced by its definition.
    pub(super) fn values(&mut self, problem: &Problem, valuation: &Valuation) -> Checking {
        require(is_structure(valuation, problem), "the values are no structure")?;
        let (mut evaluator, builtins) = (valuation.evaluator(self.budget), &valuation.builtins);
        for sentence in problem.sentences.iter().flat_map(Term::conjuncts) {
            if let Some(value) = evaluator.value(&sentence)? {
                require(value == Value::Truth(true), "the values break an axiom or the formula")?;
                continue;
            }
            let symbols = symbols_of([&sentence]);
            let free = symbols.iter().filter(|&&symbol| builtins.meaning(symbol).is_none());
            let definitions =
                free.filter_map(|&symbol| Some((symbol, valuation.spelled_out(symbol)?))).collect();
            let goal = sentence.transform(&mut |term, args| unfolded(term, args, &definitions));
            let is_dense = |less: Symbol| {
                builtins.meaning(less) == Some(Meaning::Less)
                    && builtins.domain(less.domain[0]) != Some(Domain::Ints)
            };
            let has_numeral = subterms([&goal]).iter().any(|term| matches!(term.op, Op::Num(..)));
            let premises = match symbols.first() {
                Some(&less) if symbols.len() == 1 && is_dense(less) && !has_numeral => {
                    Problem::default().with(dense_order_axioms(less))
                }
                _ => Problem::over(&builtins.all().cloned().collect::<Vec<_>>()),
            };
            self.entail(Purpose::Axiom, &premises, &goal)?;
        }
        self.satisfied(problem, None)
    }

    pub(super) fn rewriting(&mut self, problem: &Problem, rules: &[rewrite::Rule]) -> Checking {
        require(rewrite::is_confluent(rules, self.budget)?, "the rules are not known to be confluent")?;
        for clause in super::clauses(problem).ok_or(super::MISMATCH)? {
            require(
                rewrite::satisfies(rules, &clause, self.budget)?,
                "the normal forms break an axiom or the formula",
            )?;
        }
        self.satisfied(problem, None)
    }

    pub(super) fn recursion(&mut self, problem: &Problem, valuation: &Valuation) -> Checking {
        let found = recursion::definitions(problem, self.budget)?;
        let (equations, ground) =
            found.ok_or(crate::proof::Rejection::Condition("the axioms are no definitions by recursion"))?;
        require(is_structure(valuation, problem), "the values are no structure")?;
        let mut evaluator = valuation.evaluator(self.budget);
        evaluator.equations = &equations;
        for sentence in &ground {
            require(
                evaluator.value(sentence)? == Some(Value::Truth(true)),
                "the values break an axiom or the formula",
            )?;
        }
        self.satisfied(problem, None)
    }

    /// Each component has a countable model that is infinite on the shared sorts, so the models can be laid over each other.
    pub(super) fn nelson_oppen(
        &mut self,
        problem: &Problem,
        components: &[Component],
        classes: &[Vec<Term>],
    ) -> Checking {
        require(
            fits_nelson_oppen(problem, components, classes),
            "the components share more than the arranged variables and infinite sorts",
        )?;
        for Component { theory, literals, model, sorts, infinite } in components {
            let asked = with_query(
                theory,
                &Term::and(literals.iter().cloned().chain(arrangement(classes, &theory.sorts))),
            )?;
            self.establish(&asked, &Claim::Satisfiable(true), model)?;
            if !sorts.is_empty() {
                self.has(theory, Property::StablyInfinite, sorts, infinite)?;
            }
        }
        let all = components.iter().flat_map(|own| own.theory.sentences.iter().chain(&own.literals)).cloned();
        let together = problem.without_schemas().signature().with(all);
        problem.sentences.iter().try_for_each(|sentence| self.entail(Purpose::Converse, &together, sentence))
    }
}

fn unfolded(term: &Term, args: Vec<Term>, definitions: &Map<Symbol, Definition>) -> Term {
    match term.symbol().and_then(|symbol| definitions.get(&symbol)) {
        Some(Definition { parameters, body }) => body.substitute(parameters, &args),
        None => term.rebuilt(args),
    }
}

/// The literals that say that the variables of these sorts fall into exactly these classes.
pub fn arrangement(classes: &[Vec<Term>], sorts: &Set<Sort>) -> Vec<Term> {
    let classes: Vec<&Vec<Term>> = classes.iter().filter(|class| sorts.contains(&class[0].sort)).collect();
    let equalities = classes.iter().flat_map(|class| class[1..].iter().map(|member| class[0].equals(member)));
    let heads = pairs(classes.len()).map(|(i, j)| (&classes[i][0], &classes[j][0]));
    equalities.chain(heads.filter(|(a, b)| a.sort == b.sort).map(|(a, b)| a.differs(b))).collect()
}

/// The side conditions of the Nelson–Oppen theorem.
pub fn fits_nelson_oppen(problem: &Problem, components: &[Component], classes: &[Vec<Term>]) -> bool {
    let is_class = |class: &Vec<Term>| {
        !class.is_empty()
            && class
                .iter()
                .all(|own| own.is_free_variable() && own.sort == class[0].sort && !own.sort.is_bool())
    };
    let arranged = symbols_of(classes.iter().flatten());
    let used = |own: &Component| {
        let mut symbols = symbols_of(own.theory.sentences.iter().chain(&own.literals));
        symbols.extend(Problem::over(&own.theory.builtins).symbols);
        symbols.extend(own.theory.schemas.iter().flat_map(|schema| schema.symbols()));
        symbols
    };
    let is_sound = |own: &Component| {
        let Problem { sentences, builtins, sorts, schemas, .. } = &own.theory;
        let is_own = |schema: &crate::logic::schema::Schema| {
            let mut used = crate::logic::term::sorts_of([&schema.body]).into_iter().chain(schema.counted());
            problem.schemas.iter().any(|given| given.is_variant_of(schema))
                && schema.symbols().is_subset(&own.theory.symbols)
                && used.all(|sort| sorts.contains(&sort))
        };
        is_about(&own.theory, sentences)
            && schemas.iter().all(is_own)
            && sentences.iter().all(|sentence| sentence.sort.is_bool() && sentence.unbound.is_empty())
            && builtins.iter().all(|builtin| {
                problem
                    .builtins
                    .iter()
                    .any(|given| given.is_like(builtin) && (given.is_infinite() || !builtin.is_infinite()))
            })
            && Problem::over(builtins).sorts.is_subset(sorts)
    };
    let are_apart = |(a, b): (&Component, &Component)| {
        used(a).intersection(&used(b)).all(|symbol| arranged.contains(symbol))
            && a.theory
                .sorts
                .intersection(&b.theory.sorts)
                .all(|sort| a.sorts.contains(sort) && b.sorts.contains(sort))
    };
    classes.iter().all(is_class)
        && components.iter().all(is_sound)
        && pairs(components.len()).all(|(i, j)| are_apart((&components[i], &components[j])))
        && problem.builtins.iter().all(|builtin| {
            components.iter().flat_map(|own| &own.theory.builtins).any(|own| own.is_like(builtin))
        })
        && problem.schemas.iter().all(|schema| {
            components.iter().flat_map(|own| &own.theory.schemas).any(|own| own.is_variant_of(schema))
        })
}

/// Whether each value is one of its sort, and the built-in theories are the problem's, or a free
/// relation read as the order of the rationals.
fn is_structure(valuation: &Valuation, problem: &Problem) -> bool {
    let builtins = &valuation.builtins;
    let is_extra = |&(meaning, symbol): &(Meaning, Symbol), sort: Sort| match meaning {
        Meaning::Less => symbol.is_relation_on(sort) && builtins.domain(sort) == Some(Domain::Rationals),
        _ if problem.symbols.contains(&symbol) || symbol.range != sort || !builtins.is_numeric(sort) => false,
        Meaning::Add | Meaning::Multiply => symbol.is_operation(2),
        Meaning::ToReal => {
            symbol.arity() == 1
                && builtins.is_numeric(symbol.domain[0])
                && builtins.domain(sort) != Some(Domain::Ints)
        }
        _ => false,
    };
    let is_allowed = |own: &Builtin| {
        let given = problem.builtins.iter().find(|given| given.sort == own.sort);
        own.domain == given.map_or(Domain::Rationals, |given| given.domain)
            && !own.sort.is_bool()
            && own.symbols.iter().all(|entry| {
                builtins.meaning(entry.1) == Some(entry.0)
                    && (given.is_some_and(|given| given.symbols.contains(entry)) || is_extra(entry, own.sort))
            })
    };
    let is_kept = |given: &Builtin| {
        builtins
            .on(given.sort)
            .is_some_and(|own| given.symbols.iter().all(|entry| own.symbols.contains(entry)))
    };
    let has_rows = |(symbol, rows): (&Symbol, &Map<Vec<Value>, Value>)| {
        rows.iter().all(|(args, value)| {
            args.len() == symbol.arity()
                && args
                    .iter()
                    .zip(&symbol.domain)
                    .chain([(value, &symbol.range)])
                    .all(|(own, &sort)| is_value(valuation, own, sort))
        })
    };
    let arithmetic = Problem::over(&builtins.all().cloned().collect::<Vec<_>>());
    let is_defined = |(symbol, own): (&Symbol, &Definition)| {
        own.defines(&symbol.domain, symbol.range)
            && !own.body.has_quantifier
            && builtins.meaning(*symbol).is_none()
            && is_about(&arithmetic, std::slice::from_ref(&own.body))
    };
    builtins.all().all(is_allowed)
        && problem.builtins.iter().all(is_kept)
        && valuation.sizes.0.values().all(|&size| size > 0)
        && valuation.tables.iter().all(has_rows)
        && valuation.definitions.iter().all(is_defined)
}

fn is_value(valuation: &Valuation, value: &Value, sort: Sort) -> bool {
    let builtins: &Builtins = &valuation.builtins;
    match (value, builtins.domain(sort)) {
        (Value::Truth(_), _) => sort.is_bool(),
        (Value::Element(element), None) => !sort.is_bool() && *element < valuation.size(sort),
        (Value::Number(number), Some(domain)) => {
            builtins.is_numeric(sort) && (domain != Domain::Ints || number.is_integer())
        }
        (Value::Tree(_), Some(Domain::Datatype { .. })) => {
            // Shared subtrees are looked at once.
            let (mut seen, mut pending) = (Set::default(), vec![(value, sort)]);
            while let Some((value, sort)) = pending.pop() {
                match value {
                    _ if !seen.insert((value, sort)) => {}
                    Value::Tree(tree) => {
                        match valuation.constructor(tree, sort).filter(|own| own.arity() == tree.fields.len())
                        {
                            Some(own) => pending.extend(tree.fields.iter().zip(own.domain.iter().copied())),
                            None => return false,
                        }
                    }
                    _ if !is_value(valuation, value, sort) => return false,
                    _ => {}
                }
            }
            true
        }
        // An entry that repeated the default would make two arrays of one.
        (Value::Array(entries), Some(Domain::Arrays { index, element })) => {
            entries.iter().all(|(at, entry)| {
                is_value(valuation, at, index)
                    && is_value(valuation, entry, element)
                    && *entry != valuation.default_of(element)
            })
        }
        _ => false,
    }
}
