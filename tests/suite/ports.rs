//! Ports on what is not a plain file: terminals, pipes, odd names, and a file system that fails.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::sandbox::{Sandbox, finish, terminal};

/// The commands that run what [`built`] builds.
const RUNNERS: [&str; 2] = ["./native", "$EXPRSC run bytecode"];

fn built(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("main.scm", program);
    sandbox.exprsc("build -O0 -o native").output();
    sandbox.exprsc("build -O0 --target bytecode -o bytecode").output();
    sandbox
}

/// Each `^` is a Ctrl-D. A procedure that took two of them for one end would shift all that follow.
#[test]
fn one_ctrl_d_is_one_end_of_file() {
    let steps = [
        ("^", "(peek-char) (peek-char) (char-ready?) (read-char)", "#<eof> #<eof> #t #<eof>"),
        ("^", "(peek-u8) (u8-ready?) (read-u8)", "#<eof> #t #<eof>"),
        ("ab^^", "(read-line) (read-line)", "ab #<eof>"),
        ("cd^^", "(read-string 9) (read-string 9)", "cd #<eof>"),
        ("e^^", "(read-bytevector 9) (read-bytevector 9)", "#u8(101) #<eof>"),
        ("12^^", "(read) (read)", "12 #<eof>"),
        (";^^", "(read)", "#<eof>"),
        ("last\n", "(read-line) (char-ready?)", "last #f"),
    ];
    let sandbox = built(&format!(
        r#"(define-syntax show
             (syntax-rules () ((_ e ...) (begin (begin (display e) (display " ")) ...))))
           (show {})"#,
        steps.map(|(_, calls, _)| calls).join(" ")
    ));
    for runner in RUNNERS {
        let (mut keyboard, line) = terminal();
        let keys = steps.map(|(keys, ..)| keys).concat().replace('^', "\x04");
        keyboard.write_all(keys.as_bytes()).unwrap();
        let output = finish(sandbox.script(&format!("exec {runner}")).stdin(line)).output();
        assert_eq!(output.trim_end(), steps.map(|(.., results)| results).join(" "));
    }
}

#[test]
fn half_a_character_is_not_ready() {
    let sandbox = built(
        "(define (show . results) (write results) (newline) (flush-output-port))
         (let* ((first (read-char)) (text? (char-ready?))) (show first text? (u8-ready?)))
         (do () ((char-ready?)))
         (show (read-char))",
    );
    for runner in RUNNERS {
        let mut command = sandbox.script(&format!("exec {runner}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        for (bytes, answer) in [(&b"a\xe2\x82"[..], r"(#\a #f #t)"), (b"\xac", r"(#\€)")] {
            input.write_all(bytes).unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_name_that_is_not_utf8_opens_from_the_command_line_and_the_environment() {
    let sandbox = built(
        r#"(define (copy name)
             (let ((line (call-with-input-file name read-line)))
               (call-with-output-file (string-append name ".out")
                 (lambda (to) (write-string line to)))
               (delete-file name)))
           (for-each copy (cons (get-environment-variable "NAME") (cdr (command-line))))"#,
    );
    for runner in RUNNERS {
        let script = format!(
            r#"a=$(printf 'caf\351') b=$(printf 'caf\350') c=$(printf '\377')
               echo 1 >$a; echo 2 >$b; echo 3 >$c
               NAME=$c {runner} $a $b && test ! -e $a && cat $a.out $b.out $c.out && rm *.out"#
        );
        assert_eq!(sandbox.shell(&script).output(), "123");
    }
}

/// A network file system may fail only at the close, which `strace` stands in for.
#[test]
#[ignore = "needs strace"]
fn a_failure_to_close_is_raised() {
    let sandbox = built(
        r#"(define (attempt port)
             (guard (e ((file-error? e) (display (error-object-message e) (current-error-port))))
               (close-port port))
             (close-port port)
             (newline (current-error-port)))
           (attempt (open-output-file "remote"))
           (attempt (open-input-file "remote"))
           (attempt (current-output-port))"#,
    );
    let failing = "strace -o /dev/null -P $(pwd -P)/remote -e inject=close:error=EIO";
    let messages = ["a file", "a file", "standard output"]
        .map(|name| format!("cannot close {name}: input/output error\n"));
    for runner in RUNNERS {
        sandbox.shell(&format!("{failing} {runner} >remote")).fails(0, &messages.concat());
    }
}
