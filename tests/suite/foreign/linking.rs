//! What a program that calls C is linked with, and how it lives beside libc.

use crate::sandbox::Sandbox;

const IMPORTS: &str = "(import (scheme base) (scheme write) (exprsc foreign))\n";
const ANSWER: &str = r#"(define absolute (foreign-procedure "abs" (int) int))
(define answer (foreign-procedure "answer" () int))
(write (absolute (answer)))"#;

fn program(text: &str) -> Sandbox {
    Sandbox::with("main.scm", format!("{IMPORTS}{text}"))
}

fn with_answer() -> Sandbox {
    let sandbox = program(ANSWER);
    sandbox.write("own.c", "int answer(void) { return ANSWER; }");
    sandbox
}

/// Asserts that a build fails with one error, which is at `place`.
#[track_caller]
fn refused(sandbox: &Sandbox, script: &str, place: &str, message: &str) {
    let outcome = sandbox.shell(script);
    outcome.fails(1, message);
    let is_one = outcome.stderr.matches("error").count() == 1;
    assert!(is_one && outcome.stderr.contains(&format!("main.scm:{place}")), "{outcome:?}");
}

#[test]
fn only_a_program_that_reaches_a_call_needs_cc() {
    let sandbox = with_answer();
    sandbox.shell("mkdir bin && ln -s $(command -v ld) bin").output();
    for command in ["build", "run"] {
        refused(&sandbox, &format!("PATH=bin $EXPRSC {command}"), "2:18", "cannot find `cc`");
    }
    let unused = ANSWER.replace("(absolute (answer))", "(foreign-sizeof 'long)");
    sandbox.write("main.scm", format!("{IMPORTS}{unused}"));
    for flags in ["", "-O0 -l absent", "--target bytecode"] {
        assert_eq!(sandbox.shell(&format!("PATH=bin $EXPRSC run {flags}")).output(), "8");
    }
}

#[test]
fn checking_for_bytecode_refuses_a_call() {
    refused(&with_answer(), "$EXPRSC check --target bytecode", "2:18", "bytecode");
}

#[test]
#[ignore = "needs cc"]
fn what_is_missing_is_said_at_the_form() {
    let sandbox = with_answer();
    refused(&sandbox, "$EXPRSC build", "3:16", "cannot find the C function `answer`");
    refused(&sandbox, "$EXPRSC run -l absent", "3:16", "cannot find the C library `absent`");
    refused(&sandbox, "$EXPRSC build --link absent.o", "2:18", "cannot read `absent.o`");
    refused(&sandbox, "$EXPRSC build --cc absent", "2:18", "cannot find `absent`");
    sandbox.shell("$EXPRSC build --link own.c").fails(1, "ANSWER");
    sandbox.shell("$EXPRSC build --link own.c -o own.c").fails(1, "cannot write `own.c`");
    assert_eq!(sandbox.names(), ["main.scm", "own.c"]);
}

#[test]
#[ignore = "needs cc"]
fn every_kind_of_library_is_found() {
    let sandbox = with_answer();
    let libraries =
        "mkdir static shared && cc -DANSWER=1 -c own.c && ar rc static/libown.a own.o &&
        cc -DANSWER=2 -shared -fPIC -Wl,-soname,libown.so own.c -o shared/libown.so";
    sandbox.shell(libraries).output();
    for (flags, answer) in [
        ("-L static -l own --static", "1"),
        ("--link static/libown.a --linker ld", "1"),
        ("-Lshared -lown", "2"),
        ("--link shared/libown.so -g", "2"),
    ] {
        let script = format!(
            "$EXPRSC build {flags} && $EXPRSC build {flags} -o again &&
            cmp a.out again && cd static && ../a.out"
        );
        assert_eq!(sandbox.shell(&script).output(), answer, "{flags}");
        let is_dynamic = sandbox.shell("readelf -l a.out").output().contains("INTERP");
        assert_eq!(is_dynamic, !flags.contains("--static"));
    }
    let defined = sandbox.shell("nm --defined-only --extern-only a.out").output();
    assert!(!defined.contains(" mem") && !defined.contains(" strlen"), "{defined}");
    assert!(!sandbox.shell("readelf -d a.out").output().contains("libgcc"));
}

#[test]
#[ignore = "needs cc"]
fn the_cache_follows_what_is_linked() {
    let sandbox = with_answer();
    sandbox.write("counted", "#!/bin/sh\necho >>links; exec cc \"$@\"");
    let run = |first: &str, flags: &str, answer: &str, links: usize| {
        let script =
            format!("{first}; : >links; HOME=$PWD $EXPRSC --cc ./counted {flags} main.scm");
        assert_eq!(sandbox.shell(&script).output(), answer, "{script}");
        assert_eq!(sandbox.read("links").len(), links, "{script}");
    };
    let archive = |answer, folder| {
        format!("cc -DANSWER={answer} -c own.c; mkdir -p {folder}; ar rc {folder}/libown.a own.o")
    };
    run(&format!("chmod +x counted; {}", archive(1, "b")), "-La -Lb -lown", "1", 1);
    run(":", "-La -Lb -lown", "1", 0);
    run(&archive(2, "b"), "-La -Lb -lown", "2", 1);
    run(&archive(3, "a"), "-La -Lb -lown", "3", 1);
    sandbox.write("whole.c", "#include \"answer.h\"\n#include \"own.c\"");
    run("echo '#define ANSWER 4' >answer.h", "--link whole.c", "4", 1);
    run("echo '#define ANSWER 5' >answer.h", "--link whole.c", "5", 1);
}

#[test]
#[ignore = "needs cc"]
fn a_crash_in_c_is_called_one() {
    let sandbox = program(
        r#"(import (scheme process-context))
        (write 'before)
        ((foreign-procedure "crash" (string) void) (cadr (command-line)))"#,
    );
    sandbox.write(
        "own.c",
        "#include <stdlib.h>
         int deep(volatile char *last) { volatile char own[999]; return deep(own) + *last; }
         void crash(char *how) { if (*how == 'a') abort(); *how == 'd' ? deep(how) : *(volatile int *)8; }",
    );
    sandbox.exprsc("build --link own.c").output();
    for (how, signal, what) in [
        ("abort", 6, "aborted"),
        ("deep", 11, "segmentation fault"),
        ("wild", 11, "segmentation fault"),
    ] {
        let outcome =
            sandbox.shell(&format!("ulimit -c 0; ulimit -s 8192; ./a.out {how}; exit $?"));
        assert_eq!((outcome.status, &*outcome.stdout), (Some(128 + signal), "before"));
        assert!(outcome.stderr.starts_with("crashed in C") && outcome.stderr.contains(what));
    }
}

#[test]
#[ignore = "needs cc and gdb"]
fn a_debugger_sees_the_frames_of_both_languages() {
    let sandbox = program(
        r#"(define (inner) (+ 1 ((foreign-procedure "strlen" (void*) size_t) 8)))
        (write (inner))"#,
    );
    let script = "$EXPRSC build -O0 -g && gdb -batch -ex run -ex backtrace a.out 2>&1";
    let frames = sandbox.shell(script).output();
    assert!(frames.contains("inner () at main.scm:2") && frames.contains("main.scm:3"), "{frames}");
}

#[test]
#[ignore = "needs cc"]
fn output_fails_as_it_does_without_c() {
    let sandbox = program(
        r#"(define puts (foreign-procedure "puts" (string) int))
        (puts "first")
        (when (char? (read-char)) (do () (#f) (puts "C") (display "Scheme\n")))"#,
    );
    sandbox.exprsc("build").output();
    assert_eq!(sandbox.shell("echo | ./a.out | head -n 3").output(), "first\nC\nScheme\n");
    sandbox.shell("./a.out >/dev/full").fails(70, "cannot write to standard output");
}

#[test]
#[ignore = "needs cc"]
fn a_child_of_either_side_has_the_environment_and_no_ignored_signal() {
    let sandbox = program(
        r#"(import (srfi 170) (exprsc process))
        (define script "echo $A $B; grep SigIgn /proc/self/status")
        (set-environment-variable! "A" "a")
        ((foreign-procedure "setenv" (string string boolean) int) "B" "b" #t)
        (display "C: ")
        ((foreign-procedure "system" (string) int) script)
        ((foreign-procedure "printf" (string) int) "Scheme: ")
        (process-wait (start-process (list "sh" "-c" script) 'output 'inherit))"#,
    );
    sandbox.exprsc("build").output();
    let output = sandbox.shell("env --default-signal ./a.out").output();
    let lines: Vec<&str> = output.lines().collect();
    assert_eq!([lines[0], lines[2]], ["C: a b", "Scheme: a b"]);
    // glibc's own two signals, 32 and 33, may be ignored.
    assert!(lines[1].ends_with("0000000") && lines[3].ends_with("0000000"), "{output}");
}

#[test]
#[ignore = "needs cc"]
fn ir_text_keeps_the_calls() {
    let sandbox = with_answer();
    sandbox.shell("cc -DANSWER=-7 -c own.c && $EXPRSC dump optimized -o main.ir").output();
    assert!(
        String::from_utf8(sandbox.read("main.ir")).unwrap().contains("foreign ~abs(s32) -> s32")
    );
    assert_eq!(sandbox.exprsc("run main.ir --link own.o").output(), "7");
}
