//! The passes that do away with objects.

use super::super::{closures, static_cells};
use super::{Outcome, after};

/// `@walk` recurs with a closure, and does `also` with it.
fn walking(also: &str) -> Outcome {
    let text = format!(
        "function @main() {{ c = allocate closure @code(7) r = call @walk(9, c) p = allocate pair(r, r) return p }}
        function @walk(n, c) {{ {also} if less(n, 0) then end else more  end: tail @code(c)
        more: m = add(n, -1) r = call @walk(m, c) s = add(r, 1) return s }}
        function @code(self) procedure 0 1 {{ x = load capture @code 0(self) return x }} global $kept"
    );
    after(&text, |passes| {
        passes.on_some("test", |program| closures::pass_captures(&mut program.functions))
    })
}

#[test]
fn a_closure_that_is_only_handed_down_is_never_made() {
    walking("")
        .has("main", 0, "closure")
        .has("walk", 0, "closure")
        .has("code", 0, "load")
        .has_copies("code", 1);
    walking("store global $kept(c)").has("main", 1, "allocate closure");
}

/// `@count` recurs with a cell that `@outer` makes, and does `also`.
fn counting(also: &str) -> Outcome {
    let text = format!(
        "function @main() {{ tail @outer(9) }}
        function @outer(n) {{ c = allocate cell(0) r = call @count(n, c) x = load content(c) return x }}
        function @count(n, c) {{ if less(n, 0) then end else more  end: return 0
        more: m = add(n, -1) {also} r = call @count(m, c) x = load content(c) y = add(x, 1) store content(c, y) return 0 }}
        global $kept"
    );
    after(&text, |passes| passes.on_some("test", static_cells::make_cells_static))
}

#[test]
fn a_cell_with_one_instance_at_a_time_becomes_a_global() {
    counting("").has("outer", 0, "allocate").has("count", 0, "content");
}

#[test]
fn a_cell_stays_if_two_instances_may_be_in_use() {
    for also in [
        "inner = call @outer(m)",
        "k = call service capture() store global $kept(k)",
        "store global $kept(c)",
    ] {
        counting(also).has("outer", 1, "allocate cell");
    }
}
