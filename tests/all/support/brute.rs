//! A second opinion that shares no code with the product: its own parser, and search by trying every table.

use serde_json::Value;

/// A symbol's name, argument sorts, and result sort; `None` for a predicate.
pub type Symbol = (String, Vec<usize>, Option<usize>);

#[derive(Clone)]
pub struct Signature {
    pub sorts: Vec<&'static str>,
    pub symbols: Vec<Symbol>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Structure {
    pub sizes: Vec<usize>,
    pub tables: Vec<Vec<usize>>,
}

pub enum Expr {
    Variable(usize),
    Apply(usize, Vec<Expr>),
    Operator(&'static str, Vec<Expr>),
    Quantifier(bool, usize, Box<Expr>),
    Size(usize),
    Number(usize),
}

pub fn tuples(sizes: &[usize]) -> Vec<Vec<usize>> {
    sizes.iter().fold(vec![vec![]], |all, &size| {
        all.iter().flat_map(|head| (0..size).map(move |last| [&head[..], &[last]].concat())).collect()
    })
}

impl Signature {
    pub fn declarations(&self, except: &[&str]) -> String {
        let line = |(name, domain, range): &Symbol| {
            let domain = domain.iter().map(|&sort| self.sorts[sort]).collect::<Vec<_>>().join(", ");
            match range {
                None if domain.is_empty() => format!("pred {name}; "),
                None => format!("pred {name} : {domain}; "),
                Some(sort) if domain.is_empty() => format!("const {name} : {}; ", self.sorts[*sort]),
                Some(sort) => format!("func {name} : {domain} -> {}; ", self.sorts[*sort]),
            }
        };
        format!(
            "sort {}; {}",
            self.sorts.join(", "),
            self.symbols.iter().filter(|symbol| !except.contains(&&*symbol.0)).map(line).collect::<String>()
        )
    }

    pub fn parse(&self, text: &str) -> Expr {
        let spaced = ["(", ")", ",", ".", "~"]
            .iter()
            .fold(text.to_string(), |text, sign| text.replace(sign, &format!(" {sign} ")));
        let mut parser =
            Parser { signature: self, words: spaced.split_whitespace().rev().collect(), bound: Vec::new() };
        let expr = parser.level(0);
        assert!(parser.words.is_empty(), "cannot parse {text}");
        expr
    }

    fn cells(&self, sizes: &[usize], symbol: usize) -> Vec<Vec<usize>> {
        tuples(&self.symbols[symbol].1.iter().map(|&sort| sizes[sort]).collect::<Vec<_>>())
    }

    fn index(&self, sizes: &[usize], symbol: usize, args: &[usize]) -> usize {
        self.symbols[symbol].1.iter().zip(args).fold(0, |index, (&sort, arg)| index * sizes[sort] + arg)
    }

    /// The structures of these sizes that extend `base`; `None` if there are more than `most`.
    pub fn structures(
        &self,
        sizes: &[usize],
        base: Option<&Structure>,
        most: usize,
    ) -> Option<impl Iterator<Item = Structure> + use<>> {
        let (mut first, mut open) = (Structure { sizes: sizes.into(), tables: Vec::new() }, Vec::new());
        for (symbol, (_, domain, range)) in self.symbols.iter().enumerate() {
            let entry = |(cell, args): (usize, Vec<usize>)| match base
                .filter(|base| domain.iter().zip(&args).all(|(&sort, &arg)| arg < base.sizes[sort]))
            {
                Some(base) => base.tables[symbol][self.index(&base.sizes, symbol, &args)],
                None => {
                    open.push((symbol, cell, range.map_or(2, |sort| sizes[sort])));
                    0
                }
            };
            first.tables.push(self.cells(sizes, symbol).into_iter().enumerate().map(entry).collect());
        }
        let count = open
            .iter()
            .try_fold(1usize, |count, cell| count.checked_mul(cell.2))
            .filter(|&count| count <= most)?;
        Some((0..count).map(move |mut code| {
            let mut structure = first.clone();
            for &(symbol, cell, values) in &open {
                (structure.tables[symbol][cell], code) = (code % values, code / values);
            }
            structure
        }))
    }

    /// The least copy of a structure, by trying every permutation.
    pub fn canonical(&self, structure: &Structure) -> Structure {
        let sizes = &structure.sizes;
        let permutations = |&size: &usize| {
            tuples(&vec![size; size])
                .into_iter()
                .filter(|image| (0..size).all(|e| image.contains(&e)))
                .collect::<Vec<_>>()
        };
        let permutations: Vec<_> = sizes.iter().map(permutations).collect();
        let copy = |picks: Vec<usize>| {
            let (image, mut copy) =
                (|sort: usize, element: usize| permutations[sort][picks[sort]][element], structure.clone());
            for (symbol, (_, domain, range)) in self.symbols.iter().enumerate() {
                for (args, &value) in self.cells(sizes, symbol).iter().zip(&structure.tables[symbol]) {
                    let args: Vec<usize> =
                        domain.iter().zip(args).map(|(&sort, &arg)| image(sort, arg)).collect();
                    copy.tables[symbol][self.index(sizes, symbol, &args)] =
                        range.map_or(value, |sort| image(sort, value));
                }
            }
            copy
        };
        tuples(&permutations.iter().map(Vec::len).collect::<Vec<_>>()).into_iter().map(copy).min().unwrap()
    }

    /// A model from `--json`, over this signature with the model's other variables added.
    pub fn read(&self, model: &Value, sort_of_variables: usize) -> (Signature, Structure) {
        let mut signature = self.clone();
        let unknown = model["values"]
            .as_object()
            .unwrap()
            .keys()
            .filter(|name| self.symbols.iter().all(|symbol| symbol.0 != **name));
        signature.symbols.extend(unknown.map(|name| (name.clone(), vec![], Some(sort_of_variables))));
        let sizes: Vec<usize> =
            self.sorts.iter().map(|sort| model["sizes"][sort].as_u64().unwrap() as usize).collect();
        let rows = |section: &str, name: &str| {
            serde_json::from_value::<Vec<Vec<usize>>>(model[section][name].clone()).unwrap()
        };
        let table = |(symbol, (name, domain, range)): (usize, &Symbol)| match range {
            None => signature
                .cells(&sizes, symbol)
                .iter()
                .map(|args| usize::from(rows("preds", name).contains(args)))
                .collect(),
            Some(_) if domain.is_empty() => vec![model["values"][name].as_u64().unwrap_or(0) as usize],
            Some(_) => rows("funcs", name).iter().map(|row| row[domain.len()]).collect(),
        };
        let tables = signature.symbols.iter().enumerate().map(table).collect();
        (signature, Structure { sizes, tables })
    }

    pub fn holds(&self, expr: &Expr, structure: &Structure) -> bool {
        self.value(expr, structure, &mut Vec::new()) == 1
    }

    fn value(&self, expr: &Expr, structure: &Structure, bound: &mut Vec<usize>) -> usize {
        match expr {
            Expr::Variable(level) => bound[*level],
            Expr::Size(sort) => structure.sizes[*sort],
            Expr::Number(n) => *n,
            Expr::Apply(symbol, args) => {
                let domain = &self.symbols[*symbol].1;
                structure.tables[*symbol][domain.iter().zip(args).fold(0, |index, (&sort, arg)| {
                    index * structure.sizes[sort] + self.value(arg, structure, bound)
                })]
            }
            Expr::Quantifier(universal, sort, body) => {
                let decides = |element| {
                    bound.push(element);
                    let value = self.value(body, structure, bound);
                    bound.pop();
                    (value == 1) != *universal
                };
                usize::from((0..structure.sizes[*sort]).any(decides) != *universal)
            }
            Expr::Operator(sign, args) => {
                let mut arg = |index: usize| self.value(&args[index], structure, bound);
                usize::from(match *sign {
                    "~" => arg(0) == 0,
                    "&" => arg(0) == 1 && arg(1) == 1,
                    "|" => arg(0) == 1 || arg(1) == 1,
                    "->" => arg(0) == 0 || arg(1) == 1,
                    "=" | "<->" => arg(0) == arg(1),
                    "!=" => arg(0) != arg(1),
                    "<=" => arg(0) <= arg(1),
                    ">=" => arg(0) >= arg(1),
                    _ => (0..args.len()).all(|i| (0..i).all(|j| arg(i) != arg(j))),
                })
            }
        }
    }
}

struct Parser<'a> {
    signature: &'a Signature,
    /// Last first.
    words: Vec<&'a str>,
    bound: Vec<&'a str>,
}

const LEVELS: [&[&str]; 6] = [&["<->"], &["->"], &["|"], &["&"], &["=", "!=", "<=", ">="], &["*"]];

impl Parser<'_> {
    fn take(&mut self, word: &str) -> bool {
        self.words.pop_if(|last| *last == word).is_some()
    }

    fn sort(&mut self) -> usize {
        let name = self.words.pop().unwrap();
        self.signature.sorts.iter().position(|sort| *sort == name).unwrap()
    }

    fn apply(&self, name: &str, args: Vec<Expr>) -> Expr {
        Expr::Apply(
            self.signature
                .symbols
                .iter()
                .position(|symbol| symbol.0 == name)
                .unwrap_or_else(|| panic!("unknown {name}")),
            args,
        )
    }

    fn level(&mut self, level: usize) -> Expr {
        if level == 4 && self.take("~") {
            return Expr::Operator("~", vec![self.level(4)]);
        }
        let Some(signs) = LEVELS.get(level) else { return self.atom() };
        let mut left = self.level(level + 1);
        while let Some(&sign) = signs.iter().find(|sign| self.take(sign)) {
            let args = vec![left, self.level(if sign == "->" { level } else { level + 1 })];
            left = if sign == "*" { self.apply(sign, args) } else { Expr::Operator(sign, args) };
        }
        left
    }

    fn atom(&mut self) -> Expr {
        let word = self.words.pop().unwrap();
        match word {
            "(" => (self.level(0), self.take(")")).0,
            "true" | "false" => Expr::Number(usize::from(word == "true")),
            "card" => Expr::Size((self.take("("), self.sort(), self.take(")")).1),
            "forall" | "exists" => {
                let outer = self.bound.len();
                while let Some(name) = self.words.pop_if(|last| !matches!(*last, "." | ":")) {
                    self.bound.push(name);
                }
                let sort = if self.take(":") { self.sort() } else { 0 };
                self.take(".");
                let body = self.level(0);
                self.bound
                    .drain(outer..)
                    .fold(body, |body, _| Expr::Quantifier(word == "forall", sort, Box::new(body)))
            }
            _ => {
                let mut args = Vec::new();
                if self.take("(") {
                    while !self.take(")") {
                        args.push((self.level(0), self.take(",")).0);
                    }
                }
                match (self.bound.iter().rposition(|name| *name == word), word.parse()) {
                    (Some(level), _) => Expr::Variable(level),
                    (_, Ok(number)) => Expr::Number(number),
                    _ if word == "distinct" => Expr::Operator("distinct", args),
                    _ => self.apply(word, args),
                }
            }
        }
    }
}
