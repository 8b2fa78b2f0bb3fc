//! Deep and long programs are accepted up to the stated limits, and refused clearly past them.

use std::fs::File;

use exprsc::{MAX_NESTING, MAX_SOURCE_BYTES};

use crate::sandbox::Sandbox;

const DEPTH: usize = 100_000;

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    for (language, body) in [
        ("exprs", nested("(let ([x 1]) ", "x", ")", DEPTH)),
        ("exprs", nested("(lambda () ", "1", ")", DEPTH)),
        ("exprs", nested("#(", "1", ")", DEPTH)),
        ("values", nested("(if (true) 1 ", "2", ")", DEPTH)),
    ] {
        let sandbox = Sandbox::with("f", format!("(module {body})"));
        assert_eq!(sandbox.exprsc(&format!("check f --lang {language}")).output(), "");
    }
}

/// Any of these would outlast the sandbox's patience if it took quadratic time.
#[test]
fn deep_and_long_scheme_expands() {
    let macros = "(define-syntax any (syntax-rules () ((_) #f) ((_ a b ...) (if a #t (any b ...)))))
        (define-syntax flip (syntax-rules () ((_ () r ...) '(r ...)) ((_ (a . b) r ...) (flip b a r ...))))";
    let (deep, long) = (nested("(", "1", ")", DEPTH), "1 ".repeat(DEPTH));
    for program in [
        nested("(let ((car 1)) (any ", "car", "))", DEPTH / 2),
        format!("(any {long}) (flip ({long}))"),
        format!("(define-syntax m (syntax-rules () ((_ {deep}) `{deep}))) (m {deep})"),
    ] {
        assert_eq!(
            Sandbox::with("f", format!("{macros} {program}")).exprsc("check f").output(),
            ""
        );
    }
}

#[test]
fn a_deep_datum_is_printed_back() {
    let datum = nested("(", "1", ")", DEPTH);
    let sandbox = Sandbox::with("f", format!("(module '{datum})"));
    assert!(sandbox.exprsc("run f").output() == datum + "\n");
}

/// Were all its ratios live at once, the stack maps alone would take two megabytes.
#[test]
fn a_table_of_ratios_takes_room_in_proportion_to_its_length() {
    let ratios: String = (0..4000).map(|n| format!("{}/7 ", 7 * n + 1)).collect();
    for open in ["(", "#("] {
        let sandbox = Sandbox::with("f", format!("(write '{open}{ratios}))"));
        assert_eq!(sandbox.exprsc("build f -O0 -o out").output(), "");
        assert!(sandbox.shell("./out").output() == format!("{open}{})", ratios.trim_end()));
        assert!(sandbox.read("out").len() < 2_000_000);
    }
}

#[test]
fn bytecode_may_be_larger_than_a_source() {
    let sandbox = Sandbox::new();
    sandbox.write("f.xbc", exprsc_bytecode::format::seal(&vec![0; MAX_SOURCE_BYTES]));
    sandbox.exprsc("run f.xbc").fails(1, "something follows its last table");
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let sandbox = Sandbox::with("f", "(".repeat(MAX_NESTING + 1));
    sandbox.exprsc("check f").fails(1, "deeper than the limit of 1000000 levels");
}

#[test]
fn a_source_past_the_limit_is_refused() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("f")).unwrap().set_len(MAX_SOURCE_BYTES as u64 * 100).unwrap();
    sandbox.exprsc("check f").fails(1, "larger than the limit of 128 MB");
}
