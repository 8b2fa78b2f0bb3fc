//! The passes that shorten lives, and where the others hold back from lengthening them.

use super::super::{shorten_lives, static_cells};
use super::{Outcome, after};

/// `@grow` allocates, and `@idle` does not.
const CALLEES: &str = "
    function @grow() { p = allocate pair(1, 2) store global $kept(p) return 0 }
    function @idle() { return 0 } global $kept";

fn shortened(text: &str) -> Outcome {
    let text = format!("function @main() {{ return 0 }} {text} {CALLEES}");
    after(&text, |passes| shorten_lives(passes.program))
}

impl Outcome {
    /// Asserts whether the last line with `part` comes before the first with `other`.
    fn has_before(&self, part: &str, other: &str, expected: bool) {
        let text = crate::text::print(&self.0);
        assert_eq!(text.rfind(part).unwrap() < text.find(other).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_closure_is_opened_only_before_a_pause_that_would_keep_too_much() {
    for (callee, after, opened) in [
        ("@grow", "", true),
        ("@idle", "", false),
        ("@grow", "again = load capture @code 0(self) store global $kept(again)", false),
        ("@grow", "store global $kept(self)", false),
    ] {
        shortened(&format!(
            "function @code(self) procedure 0 2 {{
            a = load capture @code 0(self) store global $kept(a)
            r = call {callee}() {after} b = load capture @code 1(self) return b }}"
        ))
        .has_before("load capture @code 1", &format!("call {callee}"), opened);
    }
}

#[test]
fn a_path_around_the_pause_opens_the_closure_too() {
    shortened(
        "function @code(n, self) procedure 1 2 { if less(n, 0) then long else end
        long: r = call @grow() jump end
        end: b = load capture @code 1(self) return b }",
    )
    .has("code", 2, "load capture");
}

#[test]
fn a_loop_that_allocates_is_a_pause() {
    shortened(
        "function @code(n, self) procedure 1 2 { jump round(n, 0)
        round(i, p): if less(i, 0) then end else more
        more: q = allocate pair(i, p) j = add(i, -1) jump round(j, q)
        end: b = load capture @code 1(self) return b }",
    )
    .has_before("load capture", "jump", true);
}

#[test]
fn what_only_the_first_return_needs_stays_out_of_a_captured_frame() {
    shortened(
        "function @f(first, both) { k = call service capture()
        if is continuation(k) then now else later
        now: p = allocate pair(first, both) return p
        later: return both }",
    )
    .has("f", 1, "load global")
    .has("f", 2, "store global");
}

#[test]
fn a_test_is_not_made_again_after_a_call() {
    for (between, selections) in [("", 0), ("r = call @grow()", 1)] {
        let text = format!(
            "function @main() {{ r = call @f(0) return r }}
            function @f(x) {{ t = select is pair(x, #t, #f) {between}
            if equal(t, #f) then no else yes  no: tail @grow()  yes: return 2 }} {CALLEES}"
        );
        after(&text, |passes| _ = passes.on_functions("test", |_, _, _| true))
            .has("f", selections, "select");
    }
}

/// `@outer` makes a cell that starts as `content`, hands it to `@count`, and ends by `end`.
fn with_cell(content: &str, end: &str) -> Outcome {
    let text = format!(
        "function @main() {{ tail @outer(9) }}
        function @outer(n) {{ p = allocate pair(n, n) c = allocate cell({content}) {end} }}
        function @count(n, c) {{ if less(n, 0) then end else more  end: return 0
        more: m = add(n, -1) r = call @count(m, c)
        x = load content(c) store content(c, m) return x }}"
    );
    after(&text, |passes| passes.on_some("test", static_cells::make_cells_static))
}

#[test]
fn a_static_cell_keeps_no_structure_after_its_life() {
    let (used, handed_over) =
        ("r = call @count(n, c) x = load content(c) return x", "tail @count(n, c)");
    with_cell("p", used).has("outer", 0, "allocate cell").has("outer", 1, "#undefined");
    with_cell("p", handed_over).has("outer", 1, "allocate cell");
    with_cell("n", handed_over).has("outer", 0, "allocate cell");
}
