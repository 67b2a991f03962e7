//! Extends the finite table of a local extension to a total function that obeys its axioms.

use super::Local;
use crate::logic::valuation::Definition;
use crate::logic::{Meaning, Rational, Term, Valuation, Value};

use crate::trace::Shape;

/// Defines the function wherever `valuation` has no row for it.
pub fn extend(local: &Local, valuation: &mut Valuation) {
    let (f, parameters) = (local.function, local.applications[0].clone());
    let body = match &local.shape {
        Shape::Pointwise(fitting) => fitting.clone(),
        _ => interpolated(local, &parameters[0].term(), valuation),
    };
    valuation.definitions.insert(f, Definition { parameters, body });
}

fn interpolated(local: &Local, x: &Term, valuation: &mut Valuation) -> Term {
    let (from, to) = (x.sort, local.function.range);
    let point = |(args, value): (&Vec<Value>, &Value)| match (&args[0], value) {
        (Value::Number(argument), Value::Number(value)) => Some((argument.clone(), value.clone())),
        _ => None,
    };
    let mut points: Vec<_> =
        valuation.tables.get(&local.function).into_iter().flatten().filter_map(point).collect();
    points.sort();
    points.extend(points.is_empty().then(Default::default));
    let less = valuation.builtins.on(from).expect("a numeric sort").symbol(Meaning::Less);
    let below = |bound: &Rational| less.of([x, &Term::num(bound.clone(), from)]);
    let number = |value: &Rational| Term::num(value.clone(), to);
    // The line with this slope through this point.
    let mut line = |slope: &Rational, (a, b): &(Rational, Rational)| {
        if slope.is_zero() {
            return number(b);
        }
        let mut operation = |meaning, domain: &[_]| valuation.builtins.operation(meaning, domain, to);
        let x = if from == to { x.clone() } else { operation(Meaning::ToReal, &[from]).of([x]) };
        let scaled = if *slope == Rational::ONE {
            x
        } else {
            operation(Meaning::Multiply, &[to, to]).of([&number(slope), &x])
        };
        operation(Meaning::Add, &[to, to]).of([&scaled, &number(&(b - &(slope * a)))])
    };
    let outer = Rational::from(match local.shape {
        Shape::StrictlyIncreasing => 1,
        Shape::StrictlyDecreasing => -1,
        Shape::Injective => {
            // Everything else moves out past the values in the table.
            let gap =
                points.iter().fold(Rational::ONE, |gap, (_, value)| gap.max(&value.abs() + &Rational::ONE));
            let [down, up] = [-&gap, gap].map(|shift| line(&Rational::ONE, &(Rational::ZERO, shift)));
            return below(&Rational::ZERO).ite(&down, &up);
        }
        _ => 0,
    });
    let mut body = line(&outer, &points[points.len() - 1]);
    for pair in points.windows(2).rev() {
        let ((a, fa), (b, fb)) = (&pair[0], &pair[1]);
        let slope = if outer.is_zero() { Rational::ZERO } else { &(fb - fa) / &(b - a) };
        body = below(b).ite(&line(&slope, &pair[0]), &body);
    }
    below(&points[0].0).ite(&line(&outer, &points[0]), &body)
}
