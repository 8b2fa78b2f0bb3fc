//! The passes that keep wide integers in words, and numbers raw in objects.

use super::optimized;
use super::types::UNKNOWN;

/// Stand-ins for the general routines, of which the optimiser reads only the mark.
const ROUTINES: &str = "
    function @add(a, b) numeric add library { x = call service integer-add(a, b) return x }
    function @multiply(a, b) numeric multiply library { x = call service integer-multiply(a, b) return x }
    function @modulo(a, b) numeric modulo library { x = call service integer-remainder(a, b) return x }
    function @power(a, b) numeric power library { x = call service integer-power(a, b) return x }
    function @shift(a, b) numeric shift library { x = call service integer-shift(a, b) return x }
    function @or(a, b) numeric or library { x = call service integer-or(a, b) return x }
    function @and(a, b) numeric and library { x = call service integer-and(a, b) return x }
    data &mask = bignum 18446744073709551615  data &wider = bignum 36893488147419103231
    data &one = flonum 1.0f  data &text = string \"a\"  global $state";

/// A program with two unknown fixnums, `n` and `m`.
fn program(body: &str) -> String {
    format!("function @main() {{ n = {UNKNOWN} m = {UNKNOWN} {body} }} {ROUTINES}")
}

/// A loop in which `step` makes `next` from `x`.
fn iterating(step: &str) -> String {
    program(&format!(
        "jump head(1) head(x): more = {UNKNOWN} if equal(more, 0) then done else again
        again: {step} jump head(next)  done: return x"
    ))
}

#[test]
fn a_masked_loop_stays_in_a_word() {
    for step in [
        "p = call @multiply(x, n) next = call @and(p, &mask)",
        "p = call @multiply(x, n) size = call @power(2, 64) next = call @modulo(p, size)",
    ] {
        optimized(&iterating(step)).has("main", 0, "call @").has_in_loop("main", 0, "allocate");
    }
}

#[test]
fn a_mask_of_65_bits_needs_the_whole_product() {
    let step = "p = call @multiply(x, n) next = call @and(p, &wider)";
    optimized(&iterating(step)).has("main", 1, "call @multiply");
}

#[test]
fn a_modulus_absorbs_a_product_that_has_no_other_use() {
    optimized(&program("p = call @multiply(n, n) tail @modulo(p, m)"))
        .has_hot("main", 1, "product-remainder")
        .has_hot("main", 0, "call @");
    let kept =
        "p = call @multiply(n, n) r = call @modulo(p, m) both = allocate pair(p, r) return both";
    optimized(&program(kept)).has("main", 0, "product-remainder");
}

#[test]
fn a_shift_takes_the_upper_word_of_a_product() {
    let body = "x = call @and(n, &mask) p = call @multiply(x, x) tail @shift(p, -64)";
    optimized(&program(body)).has("main", 1, "multiply-high").has("main", 0, "call @");
}

#[test]
fn two_shifts_that_fill_a_width_are_a_rotation() {
    for (mask, up, operation, count) in [
        ("&mask", 57, "rotate(", 1),
        ("&mask", 56, "rotate(", 0),
        ("4294967295", 25, "rotate-half", 1),
        ("4294967295", 24, "rotate-half", 0),
        ("8589934591", 25, "rotate-half", 0),
    ] {
        let body = format!(
            "x = call @and(n, {mask}) a = call @shift(x, -7) b = call @shift(x, {up})
            c = call @or(a, b) tail @and(c, {mask})"
        );
        optimized(&program(&body)).has("main", count, operation);
    }
}

/// A program that adds to one of a vector's flonums, and then goes on with `rest`.
fn summing(rest: &str) -> String {
    program(&format!(
        "v = call service make-filled-vector(n, &one) x = load element(v, m)
        y = call @add(x, x) store element(v, 0, y) {rest}"
    ))
}

#[test]
fn a_vector_of_flonums_is_raw() {
    optimized(&summing("z = load element(v, n) return z")).has("main", 0, "element");
}

#[test]
fn a_vector_that_escapes_or_holds_anything_else_is_not() {
    for rest in [
        "return v",
        "p = allocate pair(v, 0) return p",
        "h = call service identity-hash(v) return h",
        "store element(v, n, &text) return 0",
        "store element(v, n, 0) return 0",
        "w = allocate vector(1) u = select equal(n, m, v, w) z = load element(u, 0) return z",
    ] {
        optimized(&summing(rest)).has("main", 0, "uniform");
    }
}

#[test]
fn a_store_to_one_raw_element_keeps_only_its_neighbours_known() {
    for (index, loads) in [("1", 1), ("m", 2)] {
        let body = format!(
            "v = call service make-filled-vector(n, &one) x = load element(v, 0) y = call @add(x, x)
            store element(v, {index}, y) z = load element(v, 0) return z"
        );
        optimized(&program(&body)).has("main", loads, "load uniform");
    }
}

#[test]
fn only_a_power_of_two_is_divided_by_as_a_product() {
    for (divisor, divisions) in [("-0.25f", 0), ("3.0f", 1), ("0.0f", 1), ("5e-324f", 1)] {
        let body = format!(
            "x: float = convert to-float(n) q: float = float divide(x, {divisor})
            r = allocate flonum(q) return r"
        );
        optimized(&program(&body)).has("main", divisions, "float divide");
    }
}

#[test]
fn a_global_is_raw_unless_it_may_get_a_negative_number() {
    for (first, allocations) in [("1", 0), ("-1", 1)] {
        let body = format!(
            "store global $state({first}) jump head head: x = load global $state
            p = call @multiply(x, n) y = call @and(p, &mask) store global $state(y)
            more = {UNKNOWN} if equal(more, 0) then done else head  done: return 0"
        );
        optimized(&program(&body)).has_in_loop("main", allocations, "allocate");
    }
}
