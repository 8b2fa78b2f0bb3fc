//! The passes that expand arithmetic and unbox flonums.

use super::optimized;
use super::types::UNKNOWN;

/// Stand-ins for the general routines, of which the optimiser reads only the mark.
const ROUTINES: &str = "
    function @add(a, b) numeric add library { x = call service epoch-seconds() y = convert any-number(x) return y }
    function @less(a, b) numeric less library { x = call service file-ready?(a) return x }
    data &one = flonum 1.0f";

/// A loop that adds `step` to `first` until the sum reaches `limit`. `n` is a fixnum, `x` a flonum
/// and `any` a number.
fn counting(first: &str, step: &str, limit: &str) -> String {
    format!(
        "function @main() {{ n = {UNKNOWN} x = call service epoch-seconds() any = convert any-number(n) jump head({first})
        head(sum): more = call @less(sum, {limit}) if equal(more, #f) then done else again
        again: next = call @add(sum, {step}) jump head(next)  done: return sum }} {ROUTINES}"
    )
}

#[test]
fn a_fixnum_loop_is_native_and_keeps_its_way_to_bignums() {
    optimized(&counting("0", "n", "any"))
        .has_in_loop("main", 0, "call")
        .has_in_loop("main", 0, "is fixnum")
        .has_in_loop("main", 1, "overflows")
        .has("main", 1, "call @add");
}

#[test]
fn a_flonum_loop_allocates_only_its_result() {
    optimized(&counting("x", "&one", "x"))
        .has("main", 0, "call @")
        .has_in_loop("main", 0, "allocate")
        .has_in_loop("main", 1, "float add");
}

#[test]
fn a_fixnum_is_converted_to_add_but_not_to_compare() {
    optimized(&counting("x", "n", "x"))
        .has("main", 0, "call @add")
        .has_in_loop("main", 0, "to-float");
    optimized(&counting("x", "x", "n")).has("main", 0, "to-float").has("main", 0, "float less");
}

#[test]
fn flonums_go_through_known_calls_as_floats_but_not_through_procedures() {
    let text = |mark, kept| {
        format!(
            "function @main() {{ x = call service epoch-seconds() y = call @grow(x) p = allocate pair(y, {kept}) return p }}
            function @grow(x) {mark} {{ more = call @less(x, &one) if equal(more, #f) then done else again
            again: y = call @add(x, x) z = call @grow(y) w = call @add(z, x) return w  done: return x }} {ROUTINES}"
        )
    };
    optimized(&text("", "0")).has("grow", 0, "flonum");
    let boxed = optimized(&text("procedure 1 0", "@grow"));
    assert!(boxed.count_where("grow", "allocate flonum", |_, _| true) > 0);
}

/// Stand-ins for the routines that a hash calls.
const HASHING: &str = "
    function @multiply(a, b) numeric multiply library { x = call service integer-multiply(a, b) return x }
    function @shift(a, b) numeric shift library { x = call service integer-shift(a, b) return x }
    function @xor(a, b) numeric xor library { x = call service integer-xor(a, b) return x }
    function @and(a, b) numeric and library { x = call service integer-and(a, b) return x }";

/// A program that goes on with `rest` from `square`, the square of a fixnum `n`.
fn squaring(rest: &str) -> String {
    format!("function @main() {{ n = {UNKNOWN} square = call @multiply(n, n) {rest} }} {HASHING}")
}

#[test]
fn bitwise_operations_on_fixnums_need_no_routine() {
    let body = "half = call @shift(n, -1) x = call @xor(half, n) y = call @and(x, n) return y";
    optimized(&format!("function @main() {{ n = {UNKNOWN} {body} }} {HASHING}"))
        .has("main", 0, "call @")
        .has("main", 1, "shift-right");
}

#[test]
fn what_leads_only_to_a_mask_may_wrap() {
    let rest = "up = call @shift(square, 9) x = call @xor(up, n) tail @and(x, 4294967295)";
    optimized(&squaring(rest)).has("main", 0, "overflows").has("main", 0, "call @");
}

#[test]
fn what_is_used_whole_keeps_its_test_for_overflow() {
    for rest in [
        "tail @and(square, -256)",
        "moved = call @shift(square, n) tail @and(moved, 255)",
        "low = call @and(square, 255) both = allocate pair(low, square) return both",
    ] {
        optimized(&squaring(rest)).has("main", 1, "overflows");
    }
}
