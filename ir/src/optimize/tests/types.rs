//! The passes that infer types and act on them.

use super::super::narrow_function;
use super::{Outcome, after, optimized};

/// A fixnum that the optimiser cannot know.
pub(super) const UNKNOWN: &str = "call service monotonic-nanoseconds()";

const DOUBLE: &str = "function @double(x) { if is fixnum(x) then ok else bad
    ok: y = add(x, x) return y  bad cold: e = fail !e(x) return e }";

fn narrowed(text: &str) -> Outcome {
    after(text, |passes| _ = passes.on_types("test", narrow_function))
}

#[test]
fn a_check_goes_if_every_caller_passes_it() {
    let main = |second| {
        format!(
            "function @main() {{ n = {UNKNOWN} a = call @double(n) tail @double({second}) }} {DOUBLE}"
        )
    };
    narrowed(&main("a")).has("double", 0, "is fixnum");
    narrowed(&main("#t")).has("double", 1, "is fixnum").has("double", 1, "return !");
}

#[test]
fn a_failure_that_only_follows_from_itself_never_happens() {
    let text = format!(
        "function @main() {{ n = {UNKNOWN} tail @sum(n) }}
        function @sum(n) {{ if equal(n, 0) then zero else more  zero: return 0
        more: m = add(n, -1) s = call @sum(m) if is fixnum(s) then ok else bad
        ok: t = add(s, n) return t  bad cold: e = fail !e(s) return e }}"
    );
    narrowed(&text).has("sum", 0, "is fixnum");
}

#[test]
fn types_outlast_a_long_sequence_of_calls() {
    let calls: String = (0..200).map(|n| format!("v{} = call @f{n}(v{n}) ", n + 1)).collect();
    let callees: String = (0..200).map(|n| format!("function @f{n}(x) {{ return x }} ")).collect();
    let text = format!(
        "function @main() {{ v0 = {UNKNOWN} {calls} tail @double(v200) }} {callees} {DOUBLE}"
    );
    narrowed(&text).has("double", 0, "is fixnum");
}

#[test]
fn types_outlast_a_loop_that_takes_many_turns_to_settle() {
    let list = |each: &dyn Fn(usize) -> String| (0..100).map(each).collect::<Vec<_>>().join(", ");
    let starts = list(&|n| if n == 0 { "n".into() } else { "0".into() });
    let (names, steps) = (list(&|n| format!("v{n}")), list(&|n| format!("v{}", (n + 1) % 100)));
    let text = format!(
        "function @main() {{ n = {UNKNOWN} jump loop({starts})
        loop({names}): m = {UNKNOWN} if less(m, n) then loop({steps}) else done
        done: tail @double(v1) }} {DOUBLE}"
    );
    narrowed(&text).has("double", 0, "is fixnum").has("double", 1, "add");
}

#[test]
fn types_go_through_the_heap_by_allocation_site() {
    let main = |stored| {
        format!(
            "function @main() {{ n = {UNKNOWN} a = allocate vector(n) b = allocate vector(#t) r = call @put(a)
            x = load element(a, 0) tail @double(x) }}
            function @put(v) {{ store element(v, 0, {stored}) return 0 }} {DOUBLE}"
        )
    };
    narrowed(&main("7")).has("double", 0, "is fixnum");
    narrowed(&main("#empty")).has("double", 1, "is fixnum");
}

#[test]
fn a_store_through_an_unknown_vector_reaches_every_vector() {
    let vectors: String =
        (0..12).map(|n| format!("v{n} = allocate vector(n) r{n} = call @put(v{n}) ")).collect();
    let text = format!(
        "function @main() {{ n = {UNKNOWN} {vectors} x = load element(v3, 0) tail @double(x) }}
        function @put(v) {{ store element(v, 0, #f) return 0 }} {DOUBLE}"
    );
    narrowed(&text).has("double", 1, "is fixnum");
}

#[test]
fn a_call_becomes_direct_if_it_has_one_target() {
    let main = |second| {
        format!(
            "function @main() {{ a = call @use(@one) tail @use({second}) }} function @use(k) {{ tail closure(k) }}
            function @one() procedure 0 0 {{ return 1 }} function @two() procedure 0 0 {{ return 2 }}"
        )
    };
    narrowed(&main("@one")).has("use", 1, "tail @one");
    narrowed(&main("@two")).has("use", 1, "tail closure");
}

#[test]
fn a_listed_call_is_hot_only_where_a_listed_procedure_is_seen() {
    let program = |other| {
        format!(
            "function @main() {{ a = call @use(@one) tail @use({other}) }}
             function @one(x) procedure 1 0 {{ return x }}
             function @none() procedure 0 0 {{ return 0 }}
             function @any(x, more) procedure listed after 1 0 {{ return more }}
             function @use(p) {{ if accepts 1(p) then fits else misfit
               fits: tail closure(1, p)
               misfit cold: if accepts {}(p) then listed else wrong
               listed: tail listed(1, #empty, p)
               wrong cold: return !e }}",
            crate::Procedure::listed(1)
        )
    };
    narrowed(&program("@any")).has_hot("use", 1, "tail @any(1, #empty)");
    narrowed(&program("@none")).has("use", 0, "listed").has_hot("use", 0, "return !");
}

#[test]
fn an_error_value_is_still_passed_on() {
    let text = format!(
        "function @main() {{ a = call @double(!first) tail @double(#t) }} {DOUBLE} failure !first = 9"
    );
    narrowed(&text).has("double", 1, "fail");
}

#[test]
fn endless_recursion_stays_a_call() {
    let text =
        "function @main() { tail @f(0) } function @f(n) { r = call @f(n) s = add(r, 1) return s }";
    optimized(text).has("f", 1, "call @f");
}

#[test]
fn only_what_never_refers_to_the_heap_is_marked_immediate() {
    let text = format!("function @main() {{ n = {UNKNOWN} p = allocate pair(n, n) return p }}");
    optimized(&text).has("main", 1, ": immediate = call").has("main", 0, "immediate = allocate");
}
