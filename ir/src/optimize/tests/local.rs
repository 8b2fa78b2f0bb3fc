//! The passes that work within one function.

use super::super::{search, select, sink};
use super::{after_each, simplified};

#[test]
fn constants_fold_and_wrap() {
    simplified("function @f() { a = add(1152921504606846975, 1) return a }").has(
        "f",
        1,
        "return -1152921504606846976",
    );
    simplified("function @f(x) { a = subtract(x, 1) b = add(3, a) return b }").has(
        "f",
        1,
        "add(v0, 2)",
    );
}

#[test]
fn a_sum_may_wrap_below_its_operand() {
    let f = "function @f(x) { y = add(x, 1) if less(x, y) then a else b a: return 1 b: return 2 }";
    simplified(f).has("f", 1, "if less");
}

#[test]
fn what_has_no_result_is_not_folded() {
    simplified("function @f() { a = quotient(1, 0) return a }").has("f", 1, "quotient");
}

#[test]
fn a_test_of_a_boolean_becomes_the_test_that_made_it() {
    let f = "function @f(x) { t = select less(x, 3, #t, #f) if equal(t, #f) then a else b a: return 1 b: return 2 }";
    simplified(f).has("f", 0, "select").has("f", 1, "if less(v0, 3)");
}

#[test]
fn repeated_work_and_repeated_tests_go() {
    let f = "function @f(p) { if is pair(p) then a else no
        a: x = load car(p) if is pair(p) then b else no
        b: y = load car(p) z = add(x, y) return z  no: return 0 }";
    simplified(f).has("f", 1, "load car").has("f", 1, "if is pair");
}

#[test]
fn a_load_reads_back_a_store_unless_another_may_alias_it() {
    let f = |between| {
        format!(
            "function @f(a, b, k) {{ store element(a, 0, 1) {between} x = load element(a, 0) return x }}"
        )
    };
    simplified(&f("store content(b, 2)")).has("f", 1, "return 1");
    simplified(&f("store element(b, 0, 2)")).has("f", 1, "load element");
    simplified(&f("r = call closure(k)")).has("f", 1, "load element");
}

#[test]
fn a_store_late_in_a_loop_is_seen_by_the_load_before_it() {
    let f = "function @f(v, n) { first = load element(v, 0) jump head(first)
        head(i): x = load element(v, 0) if less(x, n) then inner(x) else done
        inner(j): if less(j, n) then write else head(j)
        write: k = add(j, 1) store element(v, 0, k) jump inner(k)  done: return i }";
    simplified(f).has("f", 2, "load element");
}

#[test]
fn only_calls_without_effects_are_shared() {
    let f = |g| {
        format!(
            "function @f(x) {{ a = call @g(x) b = call @g(x) c = allocate pair(a, b) return c }} function @g(x) {{ {g} }}"
        )
    };
    simplified(&f("y = add(x, 1) return y")).has("f", 1, "call @g");
    simplified(&f("y = allocate pair(x, x) return y")).has("f", 2, "call @g");
    simplified(&f("store content(x, 1) return 0")).has("f", 2, "call @g");
}

#[test]
fn dead_values_go_but_calls_stay() {
    let f = "function @f(x) { p = allocate pair(x, x) r = call @f(x) jump head(0)
        head(dead): next = add(dead, 1) if less(x, 0) then head(next) else done  done: return 0 }";
    simplified(f).has("f", 0, "allocate").has("f", 0, "add").has("f", 1, "call @f");
}

#[test]
fn a_store_to_a_global_goes_if_nothing_can_read_it_before_the_next() {
    for (between, stores) in
        [("store global $h(0)", 1), ("x = load global $g", 2), ("x = call @main()", 2)]
    {
        let text = format!(
            "function @main() {{ store global $g(1) {between} store global $g(2) return 0 }}
            global $g global $h"
        );
        super::after(&text, |passes| {
            _ = super::super::dead_stores::remove_dead_stores(passes.program)
        })
        .has("main", stores, "store global $g")
        .has("main", 1, "$g(2)");
    }
}

#[test]
fn a_parameter_that_only_goes_round_is_removed() {
    let f = "function @f(x, n) { jump head(x, 0) head(same, i): j = add(i, 1) if less(j, n) then head(same, j) else done done: return same }";
    simplified(f).has("f", 1, "return v0");
}

#[test]
fn a_failure_is_threaded_past_the_next_check_and_passed_on() {
    let f = "function @f(p) { if is pair(p) then ok else bad
        ok: x = load car(p) jump join(x)  bad cold: e = fail !e(p) jump join(e)
        join(v): if is fixnum(v) then sum else worse
        sum: s = add(v, 1) return s  worse cold: w = fail !e(v) return w }";
    simplified(f).has("f", 1, "if is fixnum(v1)").has("f", 2, "fail");
}

#[test]
fn an_object_that_stays_inside_is_never_made() {
    let cell = "function @f(n) { c = allocate cell(0) jump head
        head: x = load content(c) if less(x, n) then step else done
        step: y = add(x, 1) store content(c, y) jump head  done: return x }";
    simplified(cell).has("f", 0, "allocate").has("f", 0, "content");
    let merged = "function @f(n) { if less(n, 0) then a else b
        a: p = allocate pair(1, n) jump join(p)  b: q = allocate pair(n, 2) jump join(q)
        join(r): x = load car(r) y = load cdr(r) z = add(x, y) return z }";
    simplified(merged).has("f", 0, "allocate");
}

#[test]
fn an_object_that_escapes_or_is_aliased_stays() {
    simplified("function @f(k) { c = allocate cell(0) r = call closure(c, k) x = load content(c) store content(k, 1) return x }")
        .has("f", 1, "allocate")
        .has("f", 1, "load content");
    let aliased = "function @f(n) { a = allocate cell(1) b = allocate cell(2) if less(n, 0) then join(a) else join(b)
        join(either): store content(either, 9) x = load content(a) return x }";
    simplified(aliased).has("f", 2, "allocate");
}

#[test]
fn a_cell_stays_where_a_continuation_may_come_back() {
    let f = "function @f() { c = allocate cell(0) k = call service capture() store global $k(k)
        x = load content(c) y = add(x, 1) store content(c, y) return y } global $k";
    simplified(f).has("f", 1, "allocate cell");
}

#[test]
fn a_cell_stays_where_a_continuation_may_come_back_to_a_failure() {
    let f = "function @f(n) { c = allocate cell(0) if less(n, 0) then fail else fine fine: return n
        fail cold: k = call service capture() store global $k(k) x = load content(c) y = add(x, 1)
        store content(c, y) z = call service exit(y) unreachable } global $k";
    simplified(f).has("f", 1, "allocate cell");
}

#[test]
fn a_cheap_choice_becomes_a_selection_but_a_load_is_never_risked() {
    let f = |work| {
        format!(
            "function @f(x) {{ if less(x, 9) then join(x) else other other: y = {work} jump join(y) join(z): p = allocate pair(z, z) return p }}"
        )
    };
    let convert =
        |text: &str| after_each(text, |_, _, function| select::convert_to_selections(function));
    convert(&f("add(x, -9)")).has("f", 1, "select less").has("f", 0, "if ");
    convert(&f("load car(x)")).has("f", 0, "select");
    convert(&f("quotient(9, x)")).has("f", 0, "select");
}

#[test]
fn an_allocation_sinks_to_its_arm_but_not_into_a_loop() {
    let sunk = |text: &str| {
        after_each(text, |_, _, function| {
            sink::sink(function);
            false
        })
    };
    sunk("function @f(x) { p = allocate pair(x, x) if less(x, 0) then a else b a cold: return p b: return 0 }").has_hot("f", 0, "allocate");
    let looping = "function @f(x, v) { p = allocate pair(x, x) jump head head: store content(v, p) if less(x, 0) then head else done done: return 0 }";
    sunk(looping).has_in_loop("f", 0, "allocate");
}

#[test]
fn only_a_long_chain_of_cases_becomes_a_search() {
    let chain = |length: usize| {
        let tests: String = (0..length)
            .map(|n| format!("t{n}: if equal(x, {n}) then r{n} else t{} r{n}: return {n} ", n + 1))
            .collect();
        after_each(
            &format!("function @f(x) {{ jump t0 {tests} t{length}: return #f }}"),
            |_, _, function| search::search_cases(function),
        )
    };
    chain(12).has("f", 3, "if less").has("f", 12, "if equal");
    chain(4).has("f", 0, "if less");
}

#[test]
fn a_store_on_a_second_way_into_a_cycle_is_seen() {
    let f = |first, second| {
        format!(
            "function @f(v, n) {{ x = load content(v) if less(n, 0) then {first} else {second}
            side: store content(v, 9) jump later
            head: y = load content(v) if less(y, n) then later else done
            later: if less(n, x) then head else out  done: return y  out: return 0 }}"
        )
    };
    simplified(&f("side", "head")).has("f", 2, "load content");
    simplified(&f("head", "side")).has("f", 2, "load content");
}
