//! The passes that make and improve loops.

use super::super::{accumulate, bounds, cold_copy, peel};
use super::{Outcome, after_each, simplified};

#[test]
fn only_a_tail_call_of_itself_becomes_a_loop() {
    simplified("function @f(n) { store content(n, 0) m = add(n, 1) tail @f(m) }")
        .has("f", 0, "@f")
        .has_in_loop("f", 1, "add");
    simplified("function @f(n) { r = call @f(n) s = add(r, 1) return s }").has("f", 1, "call @f");
}

#[test]
fn the_hot_path_keeps_what_a_check_has_shown() {
    let f = "function @f(p, k) { if is pair(p) then a else bad
        a: x = load car(p) jump join(x)  bad cold: e = fail !e(p) jump join(e)
        join(v): r = call closure(v, k) if is pair(p) then b else worse
        b: y = load cdr(p) return y  worse cold: w = fail !e(p) return w }";
    simplified(f).has_hot("f", 2, "is pair");
    after_each(f, |context, _, function| {
        cold_copy::separate_cold_paths(context, function, &Default::default())
    })
    .has_hot("f", 1, "is pair")
    // The effect that follows a failure still happens.
    .has("f", 2, "call closure");
}

fn summing(body: &str) -> Outcome {
    let f = format!(
        "function @f(v, w, n) {{ jump head(0, 0) head(i, sum): if less(i, n) then check else done
        check: if is vector(v) then body else bad
        body: x = load element(v, 0) {body} s = add(sum, x) j = add(i, 1) jump head(j, s)
        bad cold: return !e  done: return sum }}"
    );
    after_each(&f, |context, _, function| peel::peel_loops(context, function))
}

#[test]
fn invariant_checks_and_loads_leave_a_loop_unless_it_may_change_them() {
    summing("").has_in_loop("f", 0, "is vector").has_in_loop("f", 0, "load");
    summing("store element(w, 0, i)").has_in_loop("f", 0, "is vector").has_in_loop("f", 1, "load");
}

/// Whether the check `check` goes from a loop of `i` over `v`, whose length is `n`.
fn is_removed(first: &str, test: &str, step: &str, check: &str) -> bool {
    let f = format!(
        "function @f(v, any) {{ n = load length(v) last = add(n, -1) jump head({first})
        head(i): if {test}  check: before = add(i, -1) if {check}
        ok: store element(v, i, 0) j = add(i, {step}) jump head(j)
        bad cold: return !e  done: return 0 }}"
    );
    let outcome = after_each(&f, |_, _, function| bounds::remove_bounds_checks(function));
    outcome.count_where("f", "return !", |_, _| true) == 0
}

const UP: &str = "less(i, n) then check else done";
const BOUNDS: &str = "below(i, n) then ok else bad";

#[test]
fn a_loop_within_its_vector_needs_no_bounds_check() {
    assert!(is_removed("0", UP, "1", BOUNDS));
    assert!(is_removed("0", UP, "7", BOUNDS));
    assert!(is_removed("0", "equal(i, n) then done else check", "1", BOUNDS));
    assert!(is_removed("last", "less(i, 0) then done else check", "-1", BOUNDS));
}

#[test]
fn a_loop_that_may_stray_keeps_its_bounds_check() {
    assert!(!is_removed("any", UP, "1", BOUNDS));
    assert!(!is_removed("0", UP, "-1", BOUNDS));
    assert!(!is_removed("0", UP, "1", "below(before, n) then ok else bad"));
    assert!(!is_removed("0", "less(n, i) then done else check", "1", BOUNDS));
    assert!(!is_removed("0", "equal(i, n) then done else check", "2", BOUNDS));
    assert!(!is_removed("n", "less(i, 0) then done else check", "-1", BOUNDS));
}

#[test]
fn a_step_that_may_wrap_keeps_its_bounds_check() {
    assert!(!is_removed("1", UP, "1152921504606846975", BOUNDS));
    assert!(!is_removed("0", UP, "any", BOUNDS));
}

#[test]
fn a_counter_under_a_limit_cannot_overflow() {
    let overflows = |step| format!("overflows add(i, {step}) then bad else ok");
    assert!(is_removed("0", "less(i, any) then check else done", "1", &overflows(1)));
    assert!(!is_removed("0", "less(i, any) then check else done", "2", &overflows(2)));
    assert!(!is_removed("0", "less(any, i) then done else check", "1", &overflows(1)));
}

fn accumulated(recursion: &str) -> Outcome {
    let f = format!(
        "function @f(n) {{ if less(n, 2) then leaf else node leaf: return 1 node: m = add(n, -1) {recursion} }}"
    );
    after_each(&f, accumulate::accumulate)
}

#[test]
fn the_last_call_of_a_sum_over_a_tree_becomes_a_jump() {
    accumulated("k = add(n, -2) a = call @f(m) b = call @f(k) s = add(a, b) return s")
        .has("f", 1, "call @f");
    accumulated("rest = load cdr(n) a = call @f(rest) s = add(a, 1) return s")
        .has("f", 0, "call @f");
}

#[test]
fn recursion_stays_if_order_matters_or_it_may_never_end() {
    accumulated("k = add(n, -2) a = call @f(m) b = call @f(k) s = subtract(a, b) return s")
        .has("f", 2, "call @f");
    accumulated(
        "k = add(n, -2) a = call @f(m) b = call @f(k) store content(n, 0) s = add(a, b) return s",
    )
    .has("f", 2, "call @f");
    accumulated("store cdr(m, m) rest = load cdr(n) a = call @f(rest) s = add(a, 1) return s")
        .has("f", 1, "call @f");
    accumulated("a = call @f(m) s = multiply(a, n) return s").has("f", 1, "call @f");
}
