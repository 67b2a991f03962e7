//! Exact rationals: machine words while they fit, big numbers after.

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use dashu_ratio::RBig;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Always in lowest terms, and `Big` only when `Small` cannot hold it, so derived equality is right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rational {
    Small(i64, i64),
    Big(Box<RBig>),
}
use Rational::{Big, Small};

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl Rational {
    pub const ZERO: Rational = Small(0, 1);
    pub const ONE: Rational = Small(1, 1);

    /// Reads `3`, `0.5` or `1/3`.
    pub fn parse(text: &str) -> Option<Rational> {
        if let Some((top, bottom)) = text.split_once('/') {
            let bottom = Rational::parse(bottom).filter(|n| !n.is_zero())?;
            return Some(&Rational::parse(top)? / &bottom);
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits: IBig = format!("{whole}{fraction}").parse().ok()?;
        Some(Rational::shrink(RBig::from_parts_signed(digits, IBig::from(10).pow(fraction.len()))))
    }

    #[inline]
    fn ratio(top: i128, bottom: i128) -> Rational {
        match (i64::try_from(top), i64::try_from(bottom)) {
            (Ok(top), Ok(1)) if top != i64::MIN => Small(top, 1),
            (Ok(top), Ok(bottom)) if top != i64::MIN => {
                let common = gcd(top.unsigned_abs(), bottom as u64) as i64;
                Small(top / common, bottom / common)
            }
            _ => Rational::shrink(RBig::from_parts_signed(top.into(), bottom.into())),
        }
    }

    fn shrink(big: RBig) -> Rational {
        match (i64::try_from(big.numerator()), i64::try_from(big.denominator())) {
            (Ok(top), Ok(bottom)) if top != i64::MIN => Small(top, bottom),
            _ => Big(Box::new(big)),
        }
    }

    fn big(&self) -> std::borrow::Cow<'_, RBig> {
        match self {
            Small(top, bottom) => {
                std::borrow::Cow::Owned(RBig::from_parts((*top).into(), (*bottom as u64).into()))
            }
            Big(big) => std::borrow::Cow::Borrowed(big),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Small(top, _) => *top < 0,
            Big(big) => **big < RBig::ZERO,
        }
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Small(_, bottom) => *bottom == 1,
            Big(big) => big.denominator().is_one(),
        }
    }

    /// Roughly the ticks that arithmetic on it takes.
    pub fn cost(&self) -> u64 {
        use dashu_int::ops::BitTest;
        match self {
            Small(..) => 2,
            Big(big) => 30 + (big.numerator().bit_len() + big.denominator().bit_len()) as u64 / 2,
        }
    }

    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Rational {
        match self {
            Small(top, bottom) => Small(top.div_euclid(*bottom), 1),
            Big(big) => Rational::shrink(big.floor().into()),
        }
    }

    pub fn ceil(&self) -> Rational {
        -&(-self).floor()
    }

    pub fn round(&self) -> Rational {
        (self + &Small(1, 2)).floor()
    }

    /// The greatest rational of which both are whole multiples.
    pub fn gcd(&self, other: &Rational) -> Rational {
        match (self, other) {
            (Small(a, 1), Small(b, 1)) => Small(gcd(a.unsigned_abs(), b.unsigned_abs()) as i64, 1),
            _ if self.is_zero() => other.abs(),
            _ => {
                let (a, b) = (self.big(), other.big());
                let top = (a.numerator() * b.denominator()).gcd(b.numerator() * a.denominator());
                Rational::shrink(RBig::from_parts(top.into(), a.denominator() * b.denominator()))
            }
        }
    }

    /// The quotient of SMT-LIB's `div`, which leaves a remainder that is never negative.
    pub fn div_euclid(&self, divisor: &Rational) -> Rational {
        let exact = self / divisor;
        if divisor.is_negative() { exact.ceil() } else { exact.floor() }
    }
}

impl From<i64> for Rational {
    fn from(n: i64) -> Rational {
        Rational::ratio(n.into(), 1)
    }
}

impl Default for Rational {
    fn default() -> Rational {
        Rational::ZERO
    }
}

macro_rules! arithmetic {
    ($trait:ident, $method:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $small:expr) => {
        impl $trait for &Rational {
            type Output = Rational;
            #[inline]
            fn $method(self, other: &Rational) -> Rational {
                if let (Small($a, $b), Small($c, $d)) = (self, other) {
                    let [$a, $b, $c, $d] = [$a, $b, $c, $d].map(|&n| i128::from(n));
                    let (top, bottom) = $small;
                    return Rational::ratio(top, bottom);
                }
                Rational::shrink((&*self.big()).$method(&*other.big()))
            }
        }
    };
}
arithmetic!(Add, add, |a, b, c, d| if b == d { (a + c, b) } else { (a * d + c * b, b * d) });
arithmetic!(Sub, sub, |a, b, c, d| if b == d { (a - c, b) } else { (a * d - c * b, b * d) });
arithmetic!(Mul, mul, |a, b, c, d| (a * c, b * d));
arithmetic!(Div, div, |a, b, c, d| (a * d * c.signum(), b * c.abs()));

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        match self {
            Small(top, bottom) => Small(-top, *bottom),
            Big(big) => Rational::shrink(-&**big),
        }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Rational) -> Ordering {
        match (self, other) {
            (Small(a, b), Small(c, d)) => {
                (i128::from(*a) * i128::from(*d)).cmp(&(i128::from(*c) * i128::from(*b)))
            }
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Display for Rational {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.big().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_arithmetic_agrees_with_big_numbers_at_the_edge_of_overflow() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = [1, 2, 3, 1 << 31, 1 << 62, i64::MAX - 1, i64::MAX];
        let mut pick = || {
            let top = edges[rng.usize(..7)] * if rng.bool() { 1 } else { -1 };
            &Rational::from(top) / &Rational::from(edges[rng.usize(..7)])
        };
        for _ in 0..2000 {
            let (a, b) = (pick(), pick());
            assert_eq!(*(&a + &b).big(), &*a.big() + &*b.big());
            assert_eq!(*(&a * &b).big(), &*a.big() * &*b.big());
            assert_eq!(&(&a - &b) + &b, a);
            assert_eq!(&(&a / &b) * &b, a);
            assert_eq!(a.cmp(&b), a.big().cmp(&b.big()));
            assert!((&a / &a.gcd(&b)).is_integer());
        }
    }
}
