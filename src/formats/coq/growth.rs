//! A recipe as a Coq construction: the grown model is defined, and proved to satisfy each axiom.
//!
//! That proof is searched for anew, from the defining equations of the grown model, so Coq need
//! not believe the checker's translation of the recipe.

use super::{Export, File, Unsupported};
use crate::logic::term::{subterms, terms_of, variables};
use crate::logic::theory::Translation;
use crate::logic::{Op, Problem, Sort, Symbol, Term};
use crate::proof::Growth;
use crate::proof::recipe::{Entry, Place, Recipe, has_term, places};
use crate::util::{Map, choices, join};

/// The signature of the grown model, as first-order sorts and symbols.
struct Grown<'a> {
    recipe: &'a Recipe,
    sorts: Map<Sort, Sort>,
    /// The constructor for each place of each sort that grows.
    constructors: Map<(Sort, Place), Symbol>,
    symbols: Map<Symbol, Symbol>,
}

impl Grown<'_> {
    fn element(&self, sort: Sort, place: Place, term: Option<Term>) -> Term {
        match self.constructors.get(&(sort, place)) {
            Some(&constructor) => Term::app(constructor, term),
            None => term.expect("an old element or a truth value"),
        }
    }

    /// For each choice of places: variables, the arguments that they make, and the symbol's value there.
    fn rows(&self, symbol: Symbol) -> Vec<(Vec<Term>, Term)> {
        let layers = &self.recipe.layers;
        let row = |own: Vec<Place>| {
            let rule = self.recipe.rules.iter().find(|rule| rule.symbol == symbol && rule.places == own);
            let variables =
                terms_of(&rule.map_or_else(|| symbol.parameters(), |rule| rule.variables.clone()));
            let value = |entry: &Entry| self.element(symbol.range, entry.place, entry.term.clone());
            let value = match rule {
                Some(rule) if symbol.is_predicate() => rule.formula(),
                Some(rule) => {
                    rule.cases.iter().rev().fold(value(&rule.otherwise), |rest, (condition, entry)| {
                        condition.ite(&value(entry), &rest)
                    })
                }
                None => value(&Entry::old(Term::app(symbol, variables.clone()))),
            };
            (
                variables
                    .into_iter()
                    .zip(own)
                    .map(|(x, place)| self.element(x.sort, place, has_term(layers, place).then_some(x)))
                    .collect(),
                value,
            )
        };
        choices(&symbol.domain.iter().map(|&sort| places(layers, sort)).collect::<Vec<_>>())
            .map(row)
            .collect()
    }

    fn translated(&self, sentence: &Term) -> Term {
        Translation::new(&|sort| self.sorts.get(&sort).copied().unwrap_or(sort), &|symbol| {
            self.symbols[&symbol]
        })
        .term(sentence)
    }
}

impl File<'_> {
    /// Within the theory's section: the theorem that every model has an extension with one more element of `sort`.
    pub(super) fn growth(
        &mut self,
        theory: &Problem,
        proofs: &[String],
        growth: &Growth,
        sort: Sort,
    ) -> Export {
        let (mut premises, mut proofs) = self.facts(theory, proofs, &growth.facts, sort)?;
        let mut goals =
            growth.goals(theory, self.budget).map_err(|_| Unsupported("a recipe of this size"))?;
        let (choice, base) =
            (goals.pop().unwrap_or_else(|| Term::truth(true)), (premises.clone(), proofs.clone()));
        for goal in
            goals.into_iter().filter(|goal| !theory.sentences.iter().any(|own| own.is_variant_of(goal)))
        {
            proofs.push(self.entailment(&base.0, &base.1, &goal)?);
            premises = premises.with([goal]);
        }
        let chosen = self.entailment(&base.0, &base.1, &choice)?;
        let layers = &growth.recipes[0].0.layers;
        let mut grown = Grown {
            recipe: &growth.recipes[0].0,
            sorts: Map::default(),
            constructors: Map::default(),
            symbols: Map::default(),
        };
        if growth.from > 1 || growth.recipes.iter().any(|(recipe, _)| recipe.layers != *layers) {
            return Err(Unsupported("a recipe that leaves small models to a search"));
        }
        let shape = self.grown_sorts(&mut grown, theory)?;
        let twin = |own: Sort| grown.sorts.get(&own).copied().unwrap_or(own);
        let copy = |own: Symbol| {
            (
                own,
                Symbol::fresh(
                    own.name(),
                    &own.domain.iter().map(|&sort| twin(sort)).collect::<Vec<_>>(),
                    twin(own.range),
                ),
            )
        };
        grown.symbols = theory.constrained().into_iter().map(copy).collect();
        // The claim: symbols on the grown sorts that satisfy the axioms and agree with the old ones on old elements.
        let mut binders = String::new();
        for (&old, &new) in &grown.symbols {
            let name = format!("{}'", self.syntax.symbol(old));
            binders += &format!(" ({name} : {})", self.syntax.type_of(new));
            self.syntax.spell(new, name);
        }
        let agree = |(&old, &new): (&Symbol, &Symbol)| equation(new, grown.rows(old).swap_remove(0));
        let parts: Vec<Term> = theory
            .sentences
            .iter()
            .map(|own| grown.translated(own))
            .chain(grown.symbols.iter().map(agree))
            .collect();
        let body = if parts.is_empty() {
            " True".into()
        } else {
            join(parts.iter().map(|part| format!("\n  {}", self.syntax.term(part))), " /\\")
        };
        let claim = if binders.is_empty() { body } else { format!(" exists{binders},{body}") };
        let mut cases = Vec::new();
        for (recipe, positions) in &growth.recipes {
            let conjuncts = recipe
                .claim(theory, self.budget)
                .map_err(|_| Unsupported("a recipe of this size"))?
                .conjuncts();
            let fits = Term::and(positions.iter().map(|&position| conjuncts[position].clone()));
            grown.recipe = recipe;
            cases.push(self.recipe(&grown, (&premises, &proofs), &shape, &fits, &parts, &claim)?);
        }
        let (name, alternatives) = (self.syntax.unique("grows"), join(cases, " | "));
        self.line("\n(* Every model sits, by its old elements, in one with the new elements; with one sort, that is `Some` and `None`. *)");
        self.line(format!("Theorem {name} :{claim}.\nProof.\n  pose proof {chosen} as choice'."));
        self.line(format!("  repeat (first [{alternatives}] || destruct choice' as [choice' | choice'] || destruct choice' as [? choice']).\nQed."));
        Ok(())
    }

    /// Defines the grown sorts, and returns what is true of their constructors, each with its proof.
    fn grown_sorts(&mut self, grown: &mut Grown, theory: &Problem) -> Export<Vec<(Term, String)>> {
        let (layers, mut facts) = (&grown.recipe.layers, Vec::new());
        for &sort in theory.sorts.iter().filter(|&&sort| layers.iter().any(|layer| layer.sort == sort)) {
            let (twin, old, own) = (Sort::fresh(sort.name()), self.syntax.sort(sort), places(layers, sort));
            let is_option = own.len() == 2 && !has_term(layers, own[1]);
            let name =
                if is_option { format!("(option {old})") } else { format!("{old}'grown'{}", self.number()) };
            let constructor = |place: Place| match (is_option, place) {
                (true, _) => format!("(@{} {old})", if place.is_none() { "Some" } else { "None" }),
                (_, None) => format!("{name}'old"),
                (_, Some(layer)) => format!("{name}'new{layer}"),
            };
            if !is_option {
                let case = |&place: &Place| {
                    constructor(place)
                        + &if has_term(layers, place) { format!(" (_ : {old})") } else { String::new() }
                };
                self.line(format!("Inductive {name} : Type := {}.", join(own.iter().map(case), " | ")));
            }
            self.syntax.spell_sort(twin, name.clone());
            let any = self.syntax.any(twin);
            let some = format!("{} {}", constructor(None), self.syntax.any(sort));
            self.line(format!("Let {any} : {name} := {some}."));
            grown.sorts.insert(sort, twin);
            for &place in &own {
                let symbol = Symbol::fresh("place", &vec![sort; usize::from(has_term(layers, place))], twin);
                self.syntax.spell(symbol, constructor(place));
                grown.constructors.insert((sort, place), symbol);
            }
            let ([x, y], [z]) = (variables(sort), variables(twin));
            let at = |place: Place, x: &Term| {
                grown.element(sort, place, has_term(layers, place).then(|| x.clone()))
            };
            let cases = Term::or(own.iter().map(|&place| Term::exists(&x.unbound, z.equals(&at(place, &x)))));
            facts.push((cases.closed(), "ltac:(intros []; eauto 20)".to_string()));
            for (&a, &b) in
                own.iter().enumerate().flat_map(|(index, a)| own[index..].iter().map(move |b| (a, b)))
            {
                let fact = at(a, &x).equals(&at(b, &y)).implies(&if a == b {
                    x.equals(&y)
                } else {
                    Term::truth(false)
                });
                facts.extend(
                    (a != b || has_term(layers, a))
                        .then(|| (fact.closed(), "ltac:(intros; congruence)".into())),
                );
            }
            for n in theory
                .thresholds(sort)
                .into_iter()
                .filter(|&n| subterms(&theory.sentences).contains(&Term::at_least(sort, n)))
            {
                let proof = match (is_option, n) {
                    (false, _) => {
                        return Err(Unsupported("a recipe that adds several elements under a `card` bound"));
                    }
                    (_, 2) => {
                        format!("(proj2 (Rules.one_more 1) (Rules.at_least_one {}))", self.syntax.any(sort))
                    }
                    _ => format!("(Rules.one_more {})", n - 1),
                };
                facts.push((Term::at_least(twin, n).equals(&Term::at_least(sort, n - 1)), proof));
            }
        }
        Ok(facts)
    }

    /// A section for one recipe, and the tactic that proves the claim from its part of the choice.
    fn recipe(
        &mut self,
        grown: &Grown,
        (premises, proofs): (&Problem, &[String]),
        shape: &[(Term, String)],
        fits: &Term,
        parts: &[Term],
        claim: &str,
    ) -> Export<String> {
        let (number, mut known) = (self.number(), shape.to_vec());
        self.line(format!("\nSection Recipe'{number}."));
        let parameters = &grown.recipe.used_parameters();
        let constants: Vec<Term> =
            parameters.iter().map(|own| Symbol::fresh(own.name(), &[], own.range).term()).collect();
        for constant in constants.iter().filter_map(Term::symbol) {
            let (name, sort) = (self.syntax.symbol(constant), self.syntax.sort(constant.range));
            self.line(format!("Variable {name} : {sort}."));
        }
        let fixed = fits.instantiate(parameters, &constants);
        let statement = self.syntax.bare(&fixed);
        self.line(format!("Hypothesis fits' : {statement}."));
        known.push((fixed, "fits'".into()));
        let mut witnesses = Vec::new();
        for (&old, &new) in &grown.symbols {
            let rows: Vec<_> = grown
                .rows(old)
                .into_iter()
                .map(|(args, value)| (args, value.instantiate(parameters, &constants)))
                .collect();
            let (name, of) = (format!("{}'{number}", self.syntax.symbol(old)), self.syntax.type_of(new));
            let arguments = join((0..old.arity()).map(|position| format!("x'{position}")), ", ");
            let case = |(args, value): &(Vec<Term>, Term)| {
                self.syntax.with(&Term::app(new, args.clone()).unbound, |syntax, _, _| {
                    let pattern = join(args.iter().map(|arg| as_pattern(syntax.bare(arg))), ", ");
                    if args.is_empty() {
                        syntax.bare(value)
                    } else {
                        format!("\n  | {pattern} => {}", syntax.bare(value))
                    }
                })
            };
            let cases = join(rows.iter().map(case), "");
            let body = if old.arity() == 0 {
                cases
            } else {
                format!("fun {} => match {arguments} with{cases}\n  end", arguments.replace(',', ""))
            };
            self.line(format!("Definition {name} : {of} := {body}."));
            self.syntax.spell(new, name.clone());
            witnesses.push(name);
            known.extend(
                rows.into_iter().map(|row| (equation(new, row), "ltac:(intros; reflexivity)".into())),
            );
        }
        let mut proofs = proofs.to_vec();
        for (fact, proof) in &known {
            let (name, statement) = (format!("fact'{}", self.number()), self.syntax.bare(fact));
            self.line(format!("Lemma {name} : {statement}.\nProof. exact {proof}. Qed."));
            proofs.push(name);
        }
        let premises = premises.with(known.into_iter().map(|(fact, _)| fact));
        let proved =
            parts.iter().map(|part| self.entailment(&premises, &proofs, part)).collect::<Export<Vec<_>>>()?;
        let proof =
            proved.into_iter().rev().reduce(|rest, own| format!("(conj {own} {rest})")).unwrap_or("I".into());
        let opening =
            if witnesses.is_empty() { String::new() } else { format!(" exists {}.", witnesses.join(", ")) };
        self.line(format!(
            "Lemma works'{number} :{claim}.\nProof.{opening} exact {proof}. Qed.\nEnd Recipe'{number}."
        ));
        let value = |own: &Symbol| {
            if fits.unbound.contains(own) { " _".into() } else { format!(" {}", self.syntax.any(own.range)) }
        };
        Ok(format!(
            "exact (works'{number}{} {})",
            join(parameters.iter().map(value), ""),
            if fits.is_true() { "I" } else { "choice'" }
        ))
    }
}

/// `(@Some U) x` as a pattern is `Some x`.
fn as_pattern(text: String) -> String {
    text.strip_prefix("(@")
        .and_then(|rest| Some(format!("{}{}", &rest[..4], rest.split_once(')')?.1)))
        .unwrap_or(text)
}

fn equation(symbol: Symbol, (args, value): (Vec<Term>, Term)) -> Term {
    Term::new(if symbol.is_predicate() { Op::Iff } else { Op::Eq }, vec![Term::app(symbol, args), value])
        .closed()
}
