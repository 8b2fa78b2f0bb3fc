//! What a debugger makes of `-g`.

use crate::sandbox::{Sandbox, finish};

const PROGRAM: &str = "(module
  (define (leaf n)
    (if (< n 1)
        (make-vector 3)
        (cons n
              (leaf (- n 1)))))
  (define (caller n)
    (let ([rest (leaf n)])
      (cons n rest)))
  (cons (caller 2)
        (caller 40)))
";

/// The library has a `report` too.
const FAILING: &str = "(import (scheme base) (scheme write))
(define (first-field row) (car row))
(define (report rows)
  (display (length rows))
  (display (first-field rows))
  'done)
(report '(1))
(report '())
";

fn debug(flags: &str, script: &str) -> String {
    debug_source(PROGRAM, flags, script)
}

fn debug_source(source: &str, flags: &str, script: &str) -> String {
    let sandbox = Sandbox::with("prog.exprs", source);
    sandbox.exprsc(&format!("build prog.exprs -g {flags}")).output();
    sandbox.write("script", script);
    let session = finish(sandbox.command("gdb").args(["-nx", "-batch", "-x", "script", "a.out"]));
    assert_eq!(session.status, Some(0), "{session:?}");
    assert!(!format!("{session:?}").contains("Backtrace stopped"), "{session:?}");
    session.stdout
}

/// The frames of the program in each backtrace, as `name:line`.
fn backtraces(session: &str) -> Vec<Vec<String>> {
    let frame = |line: &str| {
        let (call, line) = line.split_once(") at prog.exprs:")?;
        Some(format!("{}:{line}", call.split_once(" (")?.0.rsplit(' ').next()?))
    };
    let frames = |text: &str| {
        let lines =
            text.lines().enumerate().take_while(|(n, line)| *n == 0 || line.starts_with('#'));
        lines.filter_map(|(_, line)| frame(line)).collect()
    };
    session.split("\n#0").skip(1).map(frames).collect()
}

#[test]
#[ignore = "needs gdb"]
fn a_breakpoint_on_a_line_stops_there_and_shows_the_callers() {
    let session = debug("-O0", "break prog.exprs:4\nrun\nbacktrace\n");
    assert_eq!(backtraces(&session), [["leaf:4", "leaf:6", "leaf:6", "caller:8", "module:10"]]);
}

#[test]
#[ignore = "needs gdb"]
fn a_breakpoint_on_a_procedure_is_hit_by_every_call() {
    let session = debug("-O0", "break leaf\nignore 1 100\nrun\ninfo breakpoints\n");
    assert!(session.contains("already hit 44 times"), "{session}");
}

#[test]
#[ignore = "needs gdb"]
fn the_stack_unwinds_from_every_instruction() {
    // Stepping over the calls keeps to the program's own code: into a frame, and out of it again.
    let script = "break leaf\nrun\ndelete\nset $outer = $sp\n\
        while $sp <= $outer\nbacktrace\nnexti\nend\n";
    for level in ["-O0", "-O1"] {
        let traces = backtraces(&debug(level, script));
        assert!(traces.len() > 8 && traces[0].len() > 1, "{traces:?}");
        // Frames of inlined calls come and go above these.
        assert!(traces.iter().all(|trace| trace.ends_with(&traces[0][1..])), "{traces:?}");
    }
}

#[test]
#[ignore = "needs gdb"]
fn an_uncaught_error_stops_with_a_frame_for_each_call_inlined_or_not() {
    for level in ["-O0", "-O1"] {
        let session = debug_source(FAILING, level, "break exprsc_uncaught_error\nrun\nbacktrace\n");
        assert_eq!(backtraces(&session), [["first-field:2", "report:5", "module:8"]]);
    }
}

#[test]
#[ignore = "needs gdb"]
fn a_name_means_the_users_procedure_and_steps_keep_to_the_users_file() {
    for level in ["-O0", "-O1"] {
        let script = "break report\nrun\nbacktrace\nstep\nbacktrace\ncontinue\nbacktrace\n";
        let session = debug_source(FAILING, level, script);
        let traces = backtraces(&session);
        let callers: Vec<_> = traces.iter().map(|trace| &trace[1..]).collect();
        assert_eq!(callers, [["module:7"], ["module:7"], ["module:8"]], "{session}");
        assert!(!session.contains(".sld"), "{session}");
    }
}

/// `perf` finds callers through this index, and does not read `.debug_frame`.
#[test]
fn the_unwind_tables_are_indexed() {
    let sandbox = Sandbox::with("f", PROGRAM);
    sandbox.exprsc("build f -g").output();
    let index = b".eh_frame_hdr\0";
    assert!(sandbox.read("a.out").windows(index.len()).any(|name| name == index));
}

#[test]
#[ignore = "needs valgrind"]
fn a_program_that_reads_the_clock_runs_under_valgrind() {
    let sandbox = Sandbox::with("f", "(write (list (< 0 (current-second)) (< 0 (current-jiffy))))");
    sandbox.exprsc("build f -o out").output();
    assert_eq!(sandbox.shell("valgrind --quiet --tool=none ./out").output(), "(#t #t)");
}
