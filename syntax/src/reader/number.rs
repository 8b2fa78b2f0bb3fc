//! Recognises Scheme's numbers, by the grammar of R7RS, section 7.1.1.
//!
//! Small integers and decimals get their value here. Any other number is only checked, and keeps
//! its text for the library to parse, so that the numeric tower exists in one place. The exponent
//! markers of R5RS are accepted as well.

use super::atom;
use super::syntax::{Shape, Syntax};

/// The meaning of `text` if it is written as a number, which may be a reason why it is none.
pub(crate) fn parse(text: &str, syntax: &mut Syntax) -> Option<Result<Shape, &'static str>> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-' | '.' | '#')) {
        return None;
    }
    if let Some(shape @ Shape::Integer(_)) = atom::integer(text, syntax) {
        return Some(Ok(shape));
    }
    let text = text.to_ascii_lowercase();
    let (radix, exact, digits) = prefixes(&text)?;
    let mut scanner = Scanner { rest: digits, radix, exact: exact == Some(true), fault: None };
    scanner.complex()?;
    if let Some(fault) = scanner.fault {
        return Some(Err(fault));
    }
    let is_integer =
        digits[1..].bytes().all(|byte| byte.is_ascii_digit()) && !digits.starts_with('.');
    let is_real = radix == 10 && exact.map_or(!is_integer, |exact| !exact);
    Some(Ok(match real(digits).filter(|_| is_real) {
        Some(value) => Shape::Real(syntax.reals.push(value)),
        None => Shape::Number(syntax.texts.push(text.into())),
    }))
}

/// The radix, the exactness if it is stated, and what follows them.
fn prefixes(mut text: &str) -> Option<(u32, Option<bool>, &str)> {
    let (mut radix, mut exact) = (None, None);
    while let [b'#', letter, ..] = *text.as_bytes() {
        match (letter, radix, exact) {
            (b'b', None, _) => radix = Some(2),
            (b'o', None, _) => radix = Some(8),
            (b'd', None, _) => radix = Some(10),
            (b'x', None, _) => radix = Some(16),
            (b'e' | b'i', _, None) => exact = Some(letter == b'e'),
            _ => return None,
        }
        text = &text[2..];
    }
    Some((radix.unwrap_or(10), exact, text))
}

fn real(text: &str) -> Option<f64> {
    match text {
        "+inf.0" => Some(f64::INFINITY),
        "-inf.0" => Some(f64::NEG_INFINITY),
        "+nan.0" | "-nan.0" => Some(f64::NAN),
        _ => text.replace(EXPONENT_MARKERS, "e").parse().ok(),
    }
}

const EXPONENT_MARKERS: [char; 5] = ['e', 's', 'f', 'd', 'l'];
const SIGNS: [char; 2] = ['+', '-'];

struct Scanner<'a> {
    rest: &'a str,
    radix: u32,
    exact: bool,
    /// Why a number that is well formed has no value.
    fault: Option<&'static str>,
}

impl<'a> Scanner<'a> {
    /// Succeeds if all that is left is one number.
    fn complex(&mut self) -> Option<()> {
        if matches!(self.rest, "+i" | "-i") {
            return Some(());
        }
        let is_signed = self.rest.starts_with(SIGNS);
        self.real()?;
        let ending = match self.rest {
            "" | "+i" | "-i" => return Some(()),
            "i" => return is_signed.then_some(()),
            _ if self.rest.starts_with(SIGNS) => "i",
            _ => self.take(&['@']).then_some("")?,
        };
        self.real()?;
        (self.rest == ending).then_some(())
    }

    fn real(&mut self) -> Option<()> {
        if self.take(&SIGNS)
            && let Some(rest) = self.rest.strip_prefix("inf.0").or(self.rest.strip_prefix("nan.0"))
        {
            self.rest = rest;
            self.fault = self.fault.or(self.exact.then_some("has no exact value"));
            return Some(());
        }
        let whole = self.digits();
        if whole.is_some() && self.take(&['/']) {
            if self.digits()?.bytes().all(|digit| digit == b'0') {
                self.fault = Some("divides by zero");
            }
            return Some(());
        }
        let fraction = if self.radix == 10 && self.take(&['.']) { self.digits() } else { None };
        whole.or(fraction)?;
        if self.radix == 10 && self.take(&EXPONENT_MARKERS) {
            self.take(&SIGNS);
            self.digits()?;
        }
        Some(())
    }

    fn digits(&mut self) -> Option<&'a str> {
        let length = self.rest.find(|c: char| !c.is_digit(self.radix)).unwrap_or(self.rest.len());
        let digits;
        (digits, self.rest) = self.rest.split_at(length);
        (length > 0).then_some(digits)
    }

    fn take(&mut self, choices: &[char]) -> bool {
        self.rest.strip_prefix(choices).map(|rest| self.rest = rest).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prelude::*;

    fn kinds(texts: &str) -> Vec<&'static str> {
        let kind = |text| match parse(text, &mut Syntax::default()) {
            Some(Ok(Shape::Integer(_))) => "integer",
            Some(Ok(Shape::Real(_))) => "real",
            Some(Ok(_)) => "other",
            Some(Err(_)) => "fault",
            None => "name",
        };
        let mut kinds: Vec<_> = texts.split(' ').map(kind).collect();
        kinds.dedup();
        kinds
    }

    #[test]
    fn numbers_are_told_from_names() {
        assert_eq!(kinds("0 +7 -7 #xfF #b-101 #o17 #D9"), ["integer"]);
        assert_eq!(kinds("1. .5 -.5e-3 1E2 1d2 1f2 #i3 #i#d3 +inf.0 -INF.0 +nan.0"), ["real"]);
        assert_eq!(kinds("1/2 #e1.5 #x#e1 #i#x1 #i1/2 123456789012345678901234567890"), ["other"]);
        assert_eq!(kinds("+i -i +2i 1+i 1.5-2e3i 1@2 +inf.0+nan.0i -inf.0i #x1e+fi"), ["other"]);
        assert_eq!(kinds("1/0 #e+inf.0 1+2/00i"), ["fault"]);
        assert_eq!(
            kinds("+ - ... 1+ -1+ -> 2i 1e 1/ /2 1/2/3 1.2.3 +inf 1@ #x1.5 #e #e#e1 #λ"),
            ["name"]
        );
    }
}
