//! What every executable promises: its form, its limits, and how it meets the system.

use crate::sandbox::Sandbox;

const ANSWER: &str = "(module 42)";
const DEEP_RECURSION: &str =
    "(module (define (f n) (if (eq? n 0) empty (cons n (f (- n 1))))) (f 100000000))";
const LONG_LIST: &str =
    "(module (define (f n l) (if (eq? n 0) l (f (- n 1) (cons n l)))) (f 100000000 empty))";
/// Prints two megabytes, more than a pipe holds.
const LONG_OUTPUT: &str = "(module (make-vector 1000000))";

fn built(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("main.exprs", program);
    sandbox.exprsc("build").output();
    sandbox
}

/// The type and flags of each segment of a 64-bit ELF file.
fn segments(file: &[u8]) -> Vec<(usize, usize)> {
    let number = |at: usize, size: usize| {
        file[at..at + size].iter().rfold(0, |n, &byte| n << 8 | usize::from(byte))
    };
    let (table, entry_size, count) = (number(32, 8), number(54, 2), number(56, 2));
    let entries = (0..count).map(|index| table + index * entry_size);
    entries.map(|entry| (number(entry, 4), number(entry + 4, 4))).collect()
}

#[test]
fn it_is_small_and_static_and_nothing_writable_is_executable() {
    const DYNAMIC: usize = 2;
    const INTERPRETER: usize = 3;
    const STACK: usize = 0x6474_e551;
    const READ_WRITE: usize = 0b110;
    const WRITE_EXECUTE: usize = 0b011;
    let file = built(ANSWER).read("a.out");
    assert!(file.len() < 64_000, "{} bytes", file.len());
    let segments = segments(&file);
    assert!(segments.contains(&(STACK, READ_WRITE)));
    for (kind, flags) in segments {
        assert!(kind != DYNAMIC && kind != INTERPRETER && flags & WRITE_EXECUTE != WRITE_EXECUTE);
    }
}

#[test]
fn running_out_of_stack_names_the_limit() {
    let outcome = built(DEEP_RECURSION).shell("EXPRSC_STACK=1M exec ./a.out");
    outcome.fails(70, "out of stack: the limit is 1M; raise it with, for example, EXPRSC_STACK=2M");
}

#[test]
fn running_out_of_heap_names_the_limit_and_keeps_to_it() {
    let outcome = built(LONG_LIST).shell("EXPRSC_HEAP=32M exec ./a.out");
    outcome.fails(70, "memory: the limit is 32M; raise it with, for example, EXPRSC_HEAP=64M");
    assert!(outcome.peak_megabytes <= 40, "{outcome:?}");
}

#[test]
fn an_impossible_vector_is_out_of_heap() {
    for length in ["1152921504606846975", "1000000000000"] {
        let sandbox = built(&format!("(module (make-vector {length}))"));
        sandbox.execute("a.out").fails(70, "EXPRSC_HEAP");
    }
}

#[test]
fn the_limits_shrink_to_fit_the_address_space() {
    let run = |program| built(program).shell("ulimit -v 102400; exec ./a.out");
    assert_eq!(run(ANSWER).output(), "42\n");
    run(DEEP_RECURSION).fails(70, "out of stack: the limit is 25M");
    run(LONG_LIST).fails(70, "memory: the limit is 50M");
}

#[test]
fn a_limit_that_the_system_cannot_meet_is_reported() {
    let sandbox = built(LONG_LIST);
    for setting in ["EXPRSC_STACK=1G", "EXPRSC_HEAP=1G"] {
        let outcome = sandbox.shell(&format!("ulimit -v 102400; {setting} exec ./a.out"));
        outcome.fails(70, &format!("the system gives less memory than {setting} allows"));
    }
}

#[test]
fn a_bad_size_is_refused() {
    let sandbox = built(ANSWER);
    sandbox
        .shell("EXPRSC_HEAP=lots ./a.out")
        .fails(64, "EXPRSC_HEAP is `lots`, but must be a size");
    assert_eq!(
        sandbox.shell("EXPRSC_HEAPS=x EXPRSC_HEAP=1m EXPRSC_STACK=64K ./a.out").output(),
        "42\n"
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let outcome = built(LONG_OUTPUT).shell("(./a.out; echo $? >status) | head -c 5; cat status");
    assert_eq!(outcome.output(), "#(0 00\n");
}

#[test]
fn a_failed_write_is_reported() {
    let sandbox = built(LONG_OUTPUT);
    sandbox.shell("./a.out >/dev/full").fails(74, "standard output: no space left on device");
    sandbox.shell("./a.out >&-").fails(74, "standard output: it is not open for that");
    sandbox.shell("ulimit -f 1; ./a.out >file").fails(74, "standard output: file too large");
}

#[test]
fn a_linker_that_writes_nothing_is_reported() {
    let sandbox = Sandbox::with("main.exprs", ANSWER);
    sandbox.exprsc("build --linker true").fails(1, "the linker `true` wrote no executable");
    sandbox.exprsc("build --linker ./main.exprs").fails(1, "cannot run the linker");
    assert_eq!(sandbox.names(), ["main.exprs"]);
}

#[test]
fn an_interpreter_with_an_eval_of_its_own_does_not_get_the_built_in_one() {
    let program = "(define (eval-first form) (eval (car form)))
        (define rules (list eval-first))
        (define (eval form) (if (pair? form) ((car rules) form) form))
        (display (eval '((\"own\"))))";
    let sandbox = Sandbox::with("main.scm", program);
    assert!(!sandbox.exprsc("dump ssa").output().contains("ask-expander"));
    assert_eq!(sandbox.exprsc("run -O0").output(), "own");
}
