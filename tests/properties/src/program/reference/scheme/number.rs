//! Real numbers: exact ones of any size, and floats.

use std::cmp::Ordering;
use std::rc::Rc;

use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

/// Squaring in a loop would soon fill the memory.
const MOST_BITS: u64 = 2000;

#[derive(Clone)]
pub(super) enum Number {
    Exact(Rc<BigRational>),
    Inexact(f64),
}

use Number::{Exact, Inexact};

impl Number {
    pub(super) fn read(text: &str) -> Option<Number> {
        match text {
            "+inf.0" | "-inf.0" | "+nan.0" => text[..4].parse().ok().map(Inexact),
            _ if text.contains('.') => text.parse().ok().map(Inexact),
            _ => text.parse().ok().map(|exact| Exact(Rc::new(exact))),
        }
    }

    /// Its numeral, unless it is a float that could be written in several ways.
    pub(super) fn text(&self) -> Option<String> {
        match *self {
            Exact(ref exact) => Some(exact.to_string()),
            Inexact(float) if float.is_nan() => Some("+nan.0".into()),
            Inexact(float) if float.is_infinite() => Some(format!("{float:+}.0")),
            Inexact(float) => {
                (float % 0.125 == 0.0 && float.abs() < 1e9).then(|| format!("{float:?}"))
            }
        }
    }

    pub(super) fn count(count: usize) -> Number {
        Exact(Rc::new(BigRational::from_integer(count.into())))
    }

    pub(super) fn power_of_two(exponent: usize) -> Number {
        let one = BigRational::one().to_integer();
        Exact(Rc::new((one << exponent.min(MOST_BITS as usize)).into()))
    }

    pub(super) fn index(&self) -> Option<usize> {
        match self {
            Exact(exact) if exact.is_integer() => exact.numer().to_usize(),
            _ => None,
        }
    }

    pub(super) fn is_fixnum(&self) -> bool {
        matches!(self, Exact(exact) if exact.is_integer() && exact.numer().bits() <= 60)
    }

    pub(super) fn float(&self) -> f64 {
        match self {
            Exact(exact) => exact.to_f64().unwrap_or(f64::NAN),
            Inexact(float) => *float,
        }
    }

    /// Its exact value, if it is finite.
    pub(super) fn exact(&self) -> Option<Rc<BigRational>> {
        match self {
            Exact(exact) => Some(exact.clone()),
            Inexact(float) => BigRational::from_float(*float).map(Rc::new),
        }
    }

    pub(super) fn is_too_large(&self) -> bool {
        matches!(self, Exact(exact) if exact.numer().bits() + exact.denom().bits() > MOST_BITS)
    }

    pub(super) fn compare(&self, other: &Number) -> Option<Ordering> {
        let infinity = |number: &Number| number.exact().map_or(number.float(), |_| 0.0);
        match (self.exact(), other.exact()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => infinity(self).partial_cmp(&infinity(other)),
        }
    }

    /// A bitwise operation, if both are exact integers.
    pub(super) fn combine_bits(&self, operator: &str, other: &Number) -> Option<Number> {
        let (Exact(a), Exact(b)) = (self, other) else { return None };
        let bits = match operator {
            "bitwise-and" => a.numer() & b.numer(),
            "bitwise-ior" => a.numer() | b.numer(),
            _ => a.numer() ^ b.numer(),
        };
        (a.is_integer() && b.is_integer()).then(|| Exact(Rc::new(bits.into())))
    }

    /// One of the four operations, unless it is an exact division by zero.
    pub(super) fn combine(&self, operator: &str, other: &Number) -> Option<Number> {
        match (self, other) {
            (Exact(_), Exact(b)) if operator == "/" && b.is_zero() => None,
            (Exact(a), Exact(b)) => {
                Some(Exact(Rc::new(operate(operator, (**a).clone(), (**b).clone()))))
            }
            _ => Some(Inexact(operate(operator, self.float(), other.float()))),
        }
    }
}

fn operate<T: num_traits::NumOps>(operator: &str, a: T, b: T) -> T {
    match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        _ => a / b,
    }
}

/// `eqv?`: the two zeros differ, and all NaNs are alike.
impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        match (self, other) {
            (Exact(a), Exact(b)) => a == b,
            (Inexact(a), Inexact(b)) => a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan(),
            _ => false,
        }
    }
}
