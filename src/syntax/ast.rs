//! The syntax tree. Terms and formulas are one type until their sorts are checked.

use super::{Error, MAX_DEPTH, Span, too_deep};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Statement {
    Theory { name: Name, parents: Vec<TheoryRef>, body: Vec<Declaration>, is_signature: bool },
    Union { name: Name, parts: Vec<TheoryRef> },
    Free(Symbols),
    Def(Def),
    Assert(Expr),
    Import { path: Name, alias: Option<Name> },
    Command(Name, Box<Arguments>),
}

#[derive(Clone, Debug)]
pub struct TheoryRef {
    pub name: Name,
    pub renaming: Vec<(Name, Name)>,
}

#[derive(Debug)]
pub enum Declaration {
    Symbols(Symbols),
    Def(Def),
    /// With parameters, each from its least value on, it is a schema.
    Axiom {
        name: Option<Name>,
        parameters: Vec<(Name, Option<Name>)>,
        formula: Expr,
    },
    /// Each constructor has its selectors, with their sorts.
    Datatype {
        name: Name,
        constructors: Vec<(Name, Vec<(Name, Name)>)>,
    },
    Witness {
        strong: bool,
        variables: Vec<Binder>,
        formula: Expr,
    },
    Assume {
        property: Name,
        wrt: Vec<Name>,
    },
    Builtin {
        kind: Name,
        symbols: Vec<Name>,
    },
}

#[derive(Clone, Debug)]
pub struct Def {
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub body: Expr,
}

impl Name {
    /// Whether it stood in no backquotes.
    pub fn is_bare(&self) -> bool {
        self.span.end - self.span.start != self.text.len() + 2
    }
}

#[derive(Debug)]
pub enum Symbols {
    Sorts(Vec<Name>),
    Constants(Vec<Name>, Option<Name>),
    Functions(Vec<(Name, Type)>),
    Predicates(Vec<(Name, Type)>),
}

#[derive(Clone, Debug)]
pub enum Type {
    /// `/n`.
    Arity(Name),
    Sorts(Vec<Name>, Option<Name>),
}

#[derive(Debug, Default)]
pub struct Arguments {
    pub sizes: Vec<(Option<Name>, Name)>,
    pub formula: Option<Expr>,
    pub theory: Vec<TheoryRef>,
    pub wrt: Vec<Name>,
    pub via: Option<Name>,
    pub unchecked: Option<Span>,
    pub expect: Option<Name>,
    pub words: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub sort: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub head: Head,
    pub args: Vec<Expr>,
    pub span: Span,
    depth: u32,
}

#[derive(Clone, Debug)]
pub enum Head {
    Truth(bool),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Equal,
    Unequal,
    Forall(Vec<Binder>),
    Exists(Vec<Binder>),
    ExistsOne(Vec<Binder>),
    /// `f^n(t)`, whose arguments are `n` and `t`.
    Iterate(Name),
    /// A name or an operator, with or without arguments.
    Apply(Name),
    Number(String),
    Sorted(Name),
}

impl Expr {
    pub fn leaf(head: Head, span: Span) -> Expr {
        Expr { head, args: Vec::new(), span, depth: 0 }
    }

    /// Refuses deep nesting here, before anything recurses over it.
    pub fn new(head: Head, args: Vec<Expr>, span: Span) -> Result<Expr, Error> {
        let depth = args.iter().map(|arg| arg.depth + 1).max().unwrap_or(0);
        if depth > MAX_DEPTH { Err(too_deep(span)) } else { Ok(Expr { head, args, span, depth }) }
    }

    /// `left & right` or `left | right`, extending `left` if it is such a list already.
    pub fn chain(head: Head, mut left: Expr, right: Expr) -> Result<Expr, Error> {
        let span = left.span.to(right.span);
        if std::mem::discriminant(&head) != std::mem::discriminant(&left.head) || right.depth >= MAX_DEPTH {
            return Expr::new(head, vec![left, right], span);
        }
        left.depth = left.depth.max(right.depth + 1);
        left.args.push(right);
        Ok(Expr { span, ..left })
    }
}
