//! TPTP files: annotated formulas and includes.

use super::formulas::{Parser, Signature};
use super::lexer::{Token, Tokens};
use crate::formats::smtlib::environment::{Environment, Function, boolean};
use crate::logic::theory::Axiom;
use crate::logic::{Term, Theory};
use crate::syntax::{Error, Source};
use crate::util::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

const MOST_INCLUDES: usize = 10_000;

#[derive(Default)]
pub struct Input {
    /// The axioms, over every symbol of the problem.
    pub theory: Theory,
    pub conjectures: Vec<Term>,
    /// The formulas whose role is `negated_conjecture`.
    pub negated: Vec<Axiom>,
    pub environment: Environment,
    pub has_rationals: bool,
}

#[derive(Default)]
struct Reader {
    input: Input,
    signature: Signature,
    open: Vec<PathBuf>,
    includes: usize,
}

/// An error comes with its SZS status.
pub fn read(source: &Arc<Source>) -> Result<Input, (Error, &'static str)> {
    let mut reader = Reader::default();
    reader.file(source, None).map_err(|error| (error, reader.signature.failure.unwrap_or("SyntaxError")))?;
    let Reader { mut input, signature, .. } = reader;
    // Formulas that an include left out bring no objects.
    let stated = input.theory.axioms.iter().chain(&input.negated).map(|axiom| &axiom.formula);
    let mentioned = crate::logic::term::symbols_of(stated.chain(&input.conjectures));
    let objects: Vec<_> = signature.objects.into_values().filter(|own| mentioned.contains(own)).collect();
    if objects.len() > 1 {
        input.theory.axioms.push(Axiom {
            name: Some("distinct_objects".into()),
            formula: Term::distinct(crate::logic::term::terms_of(&objects)),
        });
    }
    input.theory.symbols = signature.symbols.into_values().chain(objects).collect();
    let used = crate::logic::term::sorts_of(&input.theory.formulas());
    input.theory.named_sorts = signature
        .sorts
        .into_values()
        .chain(input.theory.symbols.iter().flat_map(|symbol| symbol.sorts()))
        .chain(used)
        .collect();
    Ok(Input { environment: signature.environment, has_rationals: signature.numbers[0], ..input })
}

/// What a file asserts, as a theory, and a remark on its goals if it has any.
pub fn theory(source: &Arc<Source>, name: &str) -> Result<(Theory, Option<&'static str>), Error> {
    let Input { mut theory, conjectures, negated, mut environment, .. } =
        read(source).map_err(|(error, _)| error)?;
    let remark = match (negated.is_empty(), conjectures.is_empty()) {
        (true, true) => None,
        (true, false) => Some("the file's `conjecture` is a question, and is left out of the theory"),
        (false, true) => Some("the file's `negated_conjecture` is asserted, so it is an axiom of the theory"),
        (false, false) => Some(
            "the file's `negated_conjecture` is an axiom of the theory, and its `conjecture` is left out",
        ),
    };
    theory.named_sorts.extend(crate::logic::term::sorts_of(negated.iter().map(|axiom| &axiom.formula)));
    theory.axioms.extend(negated);
    if !environment.builtins.is_empty() || theory.named_sorts.contains(&boolean()) {
        environment.functions = theory
            .symbols
            .iter()
            .enumerate()
            .map(|(at, &own)| (at.to_string(), Function::Declared(own)))
            .collect();
        environment.assertions = theory.axioms;
        return Ok((
            environment.theory(name).map_err(|message| Error::new(Default::default(), message))?,
            remark,
        ));
    }
    Ok((crate::formats::with_thy_names(&Theory { name: name.into(), ..theory }), remark))
}

impl Reader {
    fn file(&mut self, source: &Arc<Source>, selection: Option<&HashSet<String>>) -> Result<(), Error> {
        self.open.push(source.path.as_ref().and_then(|path| path.canonicalize().ok()).unwrap_or_default());
        let mut tokens = Tokens::new(&source.text);
        while tokens.token != Token::End {
            tokens = self.entry(source, tokens, selection).map_err(|error| error.within(source))?;
        }
        self.open.pop();
        Ok(())
    }

    fn entry<'a>(
        &mut self,
        source: &Source,
        mut tokens: Tokens<'a>,
        selection: Option<&HashSet<String>>,
    ) -> Result<Tokens<'a>, Error> {
        let language = match tokens.text {
            "cnf" | "fof" | "tff" | "tcf" | "include" => tokens.advance(),
            "thf" | "tpi" => {
                self.signature.failure = Some("Inappropriate");
                return Err(Error::new(tokens.span, format!("unsupported: `{}`", tokens.text))
                    .help("cnf, fof and monomorphic tff are read"));
            }
            _ => return Err(tokens.unexpected("`cnf`, `fof`, `tff` or `include`")),
        };
        tokens.expect("(")?;
        let (span, name) = (
            tokens.span,
            if tokens.token == Token::Upper { tokens.advance().into() } else { tokens.name()? },
        );
        if language == "include" {
            let own = self.selection(&mut tokens)?;
            let included = self
                .find(source, &name)
                .map_err(|message| Error::new(span, message))
                .inspect_err(|_| self.signature.failure = Some("InputError"))?;
            let both = own.as_ref().zip(selection).map(|(a, b)| a.intersection(b).cloned().collect());
            self.file(&included, both.as_ref().or(own.as_ref()).or(selection))?;
        } else {
            tokens.expect(",")?;
            let (role_span, role) = (tokens.span, tokens.name()?);
            // A subrole says nothing about the meaning.
            if tokens.take("-") {
                skip_term(&mut tokens, ",")?;
            }
            tokens.expect(",")?;
            let mut parser = Parser {
                tokens,
                signature: &mut self.signature,
                clausal: language == "cnf",
                typed: language.starts_with('t'),
                bound: HashMap::default(),
                depth: 0,
                local: Vec::new(),
                is_right_side: false,
            };
            let formula = if role == "type" {
                parser.declaration().map(|()| None)?
            } else {
                Some(parser.formula()?.closed())
            };
            tokens = parser.tokens;
            match (formula.filter(|_| selection.is_none_or(|names| names.contains(&name))), role.as_str()) {
                (None, _) => {}
                (Some(formula), "conjecture" | "question") => self.input.conjectures.push(formula),
                (Some(formula), "negated_conjecture") => {
                    self.input.negated.push(Axiom { name: Some(name), formula })
                }
                (
                    Some(formula),
                    "axiom" | "hypothesis" | "definition" | "assumption" | "lemma" | "theorem" | "corollary"
                    | "plain",
                ) => {
                    self.input.theory.axioms.push(Axiom { name: Some(name), formula });
                }
                _ => {
                    return Err(Error::new(role_span, format!("unknown or unsupported role `{role}`"))
                        .suggest(&role, ["axiom", "hypothesis", "conjecture", "negated_conjecture"]));
                }
            }
            // Nor do the source and the useful information.
            if tokens.take(",") {
                skip_term(&mut tokens, ")")?;
            }
        }
        tokens.expect(")")?;
        tokens.expect(".").map(|()| tokens)
    }

    fn selection(&self, tokens: &mut Tokens) -> Result<Option<HashSet<String>>, Error> {
        if !tokens.take(",") || tokens.take("*") {
            return Ok(None);
        }
        let mut names = HashSet::default();
        tokens.expect("[")?;
        while !tokens.take("]") {
            names.insert(tokens.name()?);
            tokens.take(",");
        }
        Ok(Some(names))
    }

    /// Looks beside the including file, then beside the first one, then under `$TPTP`.
    fn find(&mut self, source: &Source, name: &str) -> Result<Arc<Source>, String> {
        let roots = [self.open[0].parent().map(PathBuf::from), std::env::var_os("TPTP").map(PathBuf::from)];
        let path = [source.resolve(name)]
            .into_iter()
            .chain(roots.into_iter().flatten().map(|root| root.join(name)))
            .find(|path| path.is_file());
        let path = path.ok_or_else(|| format!("cannot find `{name}` beside this file or under $TPTP"))?;
        self.includes += 1;
        if path.canonicalize().is_ok_and(|path| self.open.contains(&path)) {
            return Err(format!("an include cycle: `{name}` is being read already"));
        }
        if self.includes > MOST_INCLUDES {
            return Err(format!("more than the limit of {MOST_INCLUDES} includes"));
        }
        Source::read(&path)
    }
}

fn skip_term(tokens: &mut Tokens, end: &str) -> Result<(), Error> {
    let mut depth = 0;
    while depth > 0 || tokens.text != end {
        if tokens.token == Token::End {
            return Err(tokens.unexpected(&format!("`{end}`")));
        }
        depth += i64::from(tokens.text == "(") - i64::from(tokens.text == ")");
        tokens.advance();
    }
    Ok(())
}
