//! The IR operations on unsigned words, and the boxes of raw numbers, against what Rust computes.

use exprsc_runtime::layout::FIXNUM_MAX;

use crate::scheme_operations::{Checks, float, pairs};

const WORDS: [u64; 6] = [1, 0xffff_ffff, 1 << 32, (1 << 63) + 0xffff_ffff, u64::MAX - 58, u64::MAX];

fn word(n: u64) -> String {
    format!("{}w", n.cast_signed())
}

pub fn unsigned_words(checks: &mut Checks) {
    for ((a, b), count) in pairs(&WORDS).step_by(2).zip([0, 1, 31, 32, 63].into_iter().cycle()) {
        let upper = (u128::from(a) * u128::from(b)) >> u64::BITS;
        for (operator, second, result) in [
            ("multiply-high", b, upper as u64),
            ("quotient", b, a / b),
            ("remainder", b, a % b),
            ("shift-right", count, a >> count),
            ("rotate", count, a.rotate_right(count as u32)),
            ("rotate-half", count % 32, (a as u32).rotate_right(count as u32).into()),
        ] {
            checks.yields(&format!("unsigned {operator}"), &[a, second].map(word), word(result));
        }
    }
    // These take every correction that a long division may need.
    for (modulus, b) in pairs(&WORDS) {
        for a in [modulus - 1, modulus / 3] {
            let rest = (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64;
            checks.yields("unsigned product-remainder", &[a, b, modulus].map(word), word(rest));
        }
    }
}

pub fn boxes(checks: &mut Checks) {
    let greatest = FIXNUM_MAX.cast_unsigned();
    for n in [0, greatest, greatest + 1, u64::MAX] {
        let kept =
            "x = allocate unsigned($0) p = allocate pair(x, x) z = call @churn() y = load cdr(p)";
        checks.add(&format!("{kept} r: word = load unsigned(y) return r"), &[word(n)], word(n));
        let kind =
            format!("{kept} s = select is bignum(y, 1, 0) r = select unsigned(y, s, 2) return r");
        checks.add(&kind, &[word(n)], u8::from(n > greatest));
    }
    for (value, holds) in [("0", true), ("&unsigned", true), ("-1", false), ("&pair", false)] {
        checks.holds("unsigned", &[value.into()], holds);
    }
    for value in ["&negative", "&long", "&flonum"] {
        checks.holds("unsigned", &[value.into()], false);
    }
    let edges = [-959, -63, 65, 961].map(|exponent| 2_f64.powi(exponent));
    for x in edges.into_iter().flat_map(|edge| [edge, -edge.next_down()]) {
        let body =
            "p = allocate pair(0, 0) y = call @churn() x = allocate flonum($0) store car(p, x)
            z = call @churn() w = load car(p) if is flonum(w) then open else wrong
            open: r: float = load float(w) return r  wrong: return 0.0f";
        checks.add(body, &[float(x)], float(x));
    }
}
