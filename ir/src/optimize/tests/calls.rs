//! The passes that inline, specialise and reshape calls.

use super::super::{closure_copies, dispatch, early_exits, rare, refine, signatures, unroll};
use super::types::UNKNOWN;
use super::{Outcome, Passes, after, after_each, simplified};
use crate::Origin;

fn copied(text: &str, mut budget: usize) -> Outcome {
    after(text, |passes| refine(passes, &mut budget, 4))
}

/// A loop that calls `callee` twice, and a function `@g` of `size` stores.
fn calling_twice(size: usize) -> String {
    format!(
        "function @main() {{ v = allocate vector(0) jump head head: n = {UNKNOWN} a = call @g(v, n) b = call @g(v, a)
        if less(b, 0) then head else done done: return v }}
        function @g(v, n) {{ {} return n }}",
        "store element(v, 0, n) ".repeat(size)
    )
}

#[test]
fn a_small_function_is_inlined_while_the_budget_lasts() {
    copied(&calling_twice(10), 1000).has_copies("g", 0).has("main", 20, "store");
    copied(&calling_twice(10), 0).has("main", 2, "call @g");
    copied(&calling_twice(200), 1000).has("main", 2, "call @g");
}

#[test]
fn a_function_with_one_caller_moves_there_and_keeps_its_tail_calls() {
    let text = format!(
        "function @main() {{ n = {UNKNOWN} tail @g(n) }} function @g(n) {{ {} tail @h(n) }}
        function @h(n) {{ if less(n, 0) then a else b a: return 0 b: m = add(n, -1) r = call @h(m) p = allocate pair(r, r) return p }}",
        "store global $x(n) ".repeat(200)
    );
    copied(&format!("{text} global $x"), 0).has_copies("g", 0).has("main", 1, "tail @h");
}

#[test]
fn inlined_code_remembers_the_calls_that_brought_it() {
    let text = format!(
        "function @main() {{ n = {UNKNOWN} r = call @f(n) p = allocate pair(r, r) return p }}
        function @f(n) {{ tail @hidden(n) }}
        function @hidden(n) library {{ r = call @g(n) p = allocate pair(r, r) return p }}
        function @g(n) {{ store global $x(n) return n }} global $x"
    );
    let main = &copied(&text, 0).0.functions[0];
    let store = main.instructions().find(|instruction| instruction.result.is_none()).unwrap();
    let describe = |Origin { span, nesting }| {
        let name = nesting.inlined().map_or(&main.name, |id| &main.inlined[id].name);
        (&**name, &text[span.start as usize..span.end as usize], nesting.is_tail())
    };
    assert_eq!(
        main.origins(store.origin()).map(describe).collect::<Vec<_>>(),
        [
            ("g", "store global $x(n)", false),
            ("f", "tail @hidden(n)", true),
            ("main", "r = call @f(n)", false)
        ]
    );
}

const MAP: &str = "function @map(k, n) { if less(n, 0) then end else more end: return #empty
    more: x = call closure(n, k) m = add(n, -1) r = call @map(k, m) p = allocate pair(x, r) return p }
    function @double(x) procedure 1 0 { y = add(x, x) return y }
    function @square(x) procedure 1 0 { y = multiply(x, x) return y }";

#[test]
fn a_recursive_function_is_copied_for_each_procedure_it_is_given() {
    let text = format!(
        "function @main() {{ a = call @map(@double, 9) b = call @map(@square, 8) p = allocate pair(a, b) return p }} {MAP}"
    );
    copied(&text, 1000).has_copies("map", 2).has("map", 0, "closure").has("map", 1, "multiply");
    copied(&text, 0).has_copies("map", 1).has("map", 1, "call closure");
}

#[test]
fn a_call_of_one_of_a_few_small_procedures_tests_for_them() {
    let text = |other| {
        format!(
            "function @main() {{ n = {UNKNOWN} c = allocate closure @adder(n) k = select less(n, 0, @double, {other}) tail closure(n, k) }}
            function @adder(x, self) procedure 1 1 {{ n = load capture @adder 0(self) y = add(x, n) return y }} {MAP}"
        )
    };
    after(&text("@square"), |passes| _ = dispatch(passes))
        .has("main", 0, "tail closure")
        .has("main", 2, "tail @");
    after(&text("c"), |passes| _ = dispatch(passes)).has("main", 1, "tail closure").has(
        "main",
        1,
        "tail @double",
    );
}

#[test]
fn an_unused_parameter_goes_unless_the_function_is_a_procedure() {
    let text = |mark, kept| {
        format!(
            "function @main() {{ n = {UNKNOWN} r = call @g(n) return {kept} }} function @g(n) {mark} {{ x = {UNKNOWN} return x }}"
        )
    };
    let remove = |passes: &mut Passes| _ = signatures::remove_unused_parameters(passes.program);
    after(&text("", "r"), remove).has("main", 0, "@g(v");
    after(&text("procedure 1 0", "@g"), remove).has("main", 1, "@g(v0)");
}

const TREE: &str = "function @f(n) { if less(n, 1) then leaf else node leaf: return #empty
    node: m = add(n, -1) a = call @f(m) b = call @f(m) p = allocate pair(a, b) return p }";

#[test]
fn only_small_recursion_is_unrolled() {
    after_each(TREE, unroll::unroll_recursion).has("f", 15, "allocate");
    let large = TREE.replace("node:", &format!("node: {}", "store content(n, 0) ".repeat(60)));
    after_each(&large, unroll::unroll_recursion).has("f", 2, "call @f");
}

#[test]
fn a_base_case_is_tested_before_the_call_unless_an_effect_precedes_it() {
    let exits = |text: &str| {
        after(&format!("function @main() {{ return 0 }} {text}"), |passes| {
            let openings = early_exits::Openings::new(passes.program);
            passes.on_functions("test", |_, id, function| openings.inline(id, function));
        })
    };
    exits(TREE).has("f", 3, "if less");
    exits(&TREE.replacen("if less", "store content(n, 0) if less", 1)).has("f", 1, "if less");
}

#[test]
fn a_continuation_that_only_escapes_becomes_a_jump() {
    let f = |also| {
        format!(
            "function @f(n) {{ k = call service capture() if is continuation(k) then body else out
            body: {also} if less(n, 0) then leave else stay
            leave: t = call service throw(k, 7) unreachable  stay: return n  out: return k }} global $saved"
        )
    };
    simplified(&f("")).has("f", 0, "service").has("f", 1, "return 7");
    simplified(&f("store global $saved(k)")).has("f", 2, "service");
}

#[test]
fn only_library_code_behind_cold_blocks_is_rare() {
    let text = "function @main() { if less(1, 2) then a else b a: tail @common() b cold: x = call @own() tail @report() }
        function @common() library { return 1 } function @own() { return 2 } function @report() library { return 3 }";
    let outcome = after(text, |passes| rare::mark_rare_functions(passes.program));
    outcome
        .has_hot("common", 1, "return")
        .has_hot("own", 1, "return")
        .has_hot("report", 0, "return");
}

#[test]
fn a_closure_over_a_known_procedure_gets_its_own_code_unless_its_code_is_counted_on() {
    let copied = |also: &str| {
        let text = format!(
            "function @main() {{ a = allocate closure @twice(@double) b = allocate closure @twice(@square)
            {also} p = allocate pair(a, b) return p }}
            function @twice(x, self) procedure 1 1 {{ f = load capture @twice 0(self) y = call closure(x, f) tail closure(y, f) }} {MAP}"
        );
        after(&text, |passes| {
            passes.on_some("test", |program| {
                closure_copies::copy_closure_code(&mut program.functions, &mut 1000)
            })
        })
    };
    copied("").has_copies("twice", 2).has("twice", 0, "closure").has("twice", 2, "@square");
    copied("r = call @twice(1, a)").has_copies("twice", 1);
}

#[test]
fn library_code_is_copied_into_only_if_the_program_keeps_calling_it() {
    let library = "function @both(p) library { a = call @step(p) b = call @step(a)
        if is pair(b) then more else done  done: return a  more: c = load car(b) r = call @both(c) return a }
        function @step(p) library { if is pair(p) then more else done  done: return p
        more: a = load car(p) b = load cdr(p) q = allocate pair(b, a) store car(p, q)
        store cdr(p, a) store cdr(q, p) return q }";
    let start = "function @main() { p = allocate pair(1, 2)";
    let once = format!("{start} a = call @both(p) tail @both(a) }} {library}");
    super::optimized(&once).has("both", 2, "call @step");
    let often =
        format!("{start} jump again(p) again(q): a = call @both(q) jump again(a) }} {library}");
    super::optimized(&often).has("both", 0, "call @step");
}
