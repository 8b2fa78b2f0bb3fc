//! `exprsc repl`, from a pipe and at a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::Once;
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use crate::sandbox::{EXPRSC, Outcome, PATIENCE, Sandbox, finish, terminal};

#[derive(Clone, Copy)]
enum Evaluator {
    Native,
    /// What a machine without a linker gets.
    Bytecode,
}

/// The command, with a cache that all these tests share and that already has the evaluator.
fn repl(sandbox: &Sandbox, evaluator: Evaluator) -> Command {
    static BUILT: [Once; 2] = [const { Once::new() }; 2];
    let command = || {
        let mut command = sandbox.command(EXPRSC);
        command.args(["repl", "-O0"]).envs([("EXPRSC_STACK", "16M"), ("EXPRSC_HEAP", "64M")]);
        command.env("EXPRSC_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("repl-cache"));
        if let Evaluator::Bytecode = evaluator {
            command.env("PATH", "/nowhere");
        }
        command
    };
    BUILT[evaluator as usize].call_once(|| assert_eq!(finish(&mut command()).status, Some(0)));
    command()
}

fn piped(sandbox: &Sandbox, arguments: &[&str], input: &str) -> Outcome {
    sandbox.write("input", input);
    let input = File::open(sandbox.path("input")).unwrap();
    finish(repl(sandbox, Evaluator::Native).args(arguments).stdin(input))
}

#[test]
fn piped_forms_print_their_values_and_no_prompts() {
    let input = r#"(define (twice x)
                     (* 2 x))
                   (define (four) (twice 2)) (four)
                   (define (twice x) (list x x)) (four)
                   (values 'a "b") (values) (if #f #f)
                   (fold + 0 (iota 5)) (list-sort < '(2 1))
                   (define k #f) (+ 1 (call/cc (lambda (here) (set! k here) 1))) (k 5)
                   (read-line)
some data
                   'end"#;
    let output = "4\n(2 2)\na\n\"b\"\n10\n(1 2)\n2\n6\n\"some data\"\nend\n";
    assert_eq!(piped(&Sandbox::new(), &[], input).output(), output);
}

#[test]
fn a_failure_is_reported_and_the_definitions_are_kept() {
    let failures = [
        ("(error \"bad\" 1 \"two\")", "error: bad: 1 \"two\""),
        ("(cdr 1)", "error: cdr: the argument is not a pair: 1"),
        ("(raise 'up)", "uncaught exception: up"),
        ("run-repl", "error: unbound variable: run-repl"),
        (") 'skipped", "error: read: unexpected: \")\""),
        ("(let deeper () (+ 1 (deeper)))", "error: out of stack"),
        ("(guard (any (#t 0)) (let more ((all '())) (more (cons all all))))", "error: out of heap"),
        (
            "(dynamic-wind list (lambda () (raise 1)) (lambda () (set! kept 2)))",
            "uncaught exception: 1",
        ),
    ];
    let input = format!("(define kept 1)\n{}\nkept (", failures.map(|it| it.0).join("\n"));
    let outcome = piped(&Sandbox::new(), &[], &input);
    let errors =
        failures.map(|it| it.1).join("\n") + "\nerror: read: the input ends inside a datum\n";
    assert_eq!((outcome.status, &*outcome.stdout, outcome.stderr), (Some(0), "2\n", errors));
}

#[test]
fn it_loads_a_file_and_imports_any_library() {
    let library = |name: &str| {
        format!(
            "(define-library ({name}) (export {name}) (import (scheme base))
               (begin (define {name} '{name})))"
        )
    };
    let sandbox = Sandbox::with("app/start.scm", "(import (beside)) (define loaded beside)");
    for (folder, name) in [("app", "beside"), ("lib", "far"), (".", "near")] {
        sandbox.write(&format!("{folder}/{name}.sld"), library(name));
    }
    let input = "(import (far) (near) (prefix (scheme list) l:)) (l:xcons (list far near) loaded)";
    let outcome = piped(&sandbox, &["app/start.scm", "-I", "lib"], input);
    assert_eq!(outcome.output(), "(beside far near)\n");
    piped(&sandbox, &["absent.scm"], "").fails(1, "cannot read `absent.scm`");
}

#[test]
fn exit_gives_the_status() {
    let outcome = piped(&Sandbox::new(), &[], "1 (exit 7) 2");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(7), "1\n"));
}

/// A session at a pseudo-terminal.
struct Session {
    child: Child,
    keyboard: File,
    screen: Receiver<u8>,
}

impl Session {
    /// It has shown its first prompt.
    fn start(sandbox: &Sandbox, evaluator: Evaluator) -> Session {
        let ((keyboard, line), mut command) = (terminal(), repl(sandbox, evaluator));
        command.env("TERM", "xterm").env("EXPRSC_HISTORY", sandbox.path("history"));
        command.stdin(line.try_clone().unwrap()).stdout(line.try_clone().unwrap()).stderr(line);
        // SAFETY: these are only system calls. They make Ctrl-C on this terminal signal the child.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            })
        };
        let ((sender, screen), mut display) = (channel(), keyboard.try_clone().unwrap());
        thread::spawn(move || {
            let mut byte = [0];
            while display.read_exact(&mut byte).is_ok() && sender.send(byte[0]).is_ok() {}
        });
        let mut session = Session { child: command.spawn().unwrap(), keyboard, screen };
        session.press("", "> ");
        session
    }

    /// Types `keys`, and waits until `wanted` is shown.
    #[track_caller]
    fn press(&mut self, keys: &str, wanted: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        let mut shown = Vec::new();
        while !shown.ends_with(wanted.as_bytes()) {
            let Ok(byte) = self.screen.recv_timeout(PATIENCE) else {
                panic!("wanted {wanted:?} after {keys:?}: {:?}", String::from_utf8_lossy(&shown));
            };
            shown.push(byte);
        }
    }

    /// The same, and then waits for the prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str, wanted: &str) {
        self.press(keys, wanted);
        self.press("", "> ");
    }

    fn leave(mut self, keys: &str) -> Option<i32> {
        self.press(keys, "\n");
        self.child.wait().unwrap().code()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

#[test]
fn a_terminal_has_editing_completion_and_history() {
    let sandbox = Sandbox::new();
    let mut session = Session::start(&sandbox, Evaluator::Native);
    session.enter("(define (λ-cube x) ; )\r(* x x x)) 'done\r", "done\r\n");
    session.enter("(λ-c\t 11)\r", "1331\r\n");
    session.enter("(exact-integer-sq\t 1234321)\r", "1111\r\n0\r\n");
    session.enter("(* 6 7\x01(- \x05))\r", "-42\r\n");
    session.press("(string-length (begin (display (* 5 111)) (read-line)))\r", "555");
    session.enter("twelve chars\n", "12\r\n");
    session.enter("(* 1001\r 9)\r", "9009\r\n");
    assert_eq!(session.leave("\x04"), Some(0));

    let mut session = Session::start(&sandbox, Evaluator::Native);
    session.enter("\x1b[A\r", "9009\r\n");
    assert_eq!(session.leave("(exit 3)\r"), Some(3));
}

#[test]
fn ctrl_c_and_endless_recursion_return_to_the_prompt() {
    for evaluator in [Evaluator::Native, Evaluator::Bytecode] {
        let sandbox = Sandbox::new();
        let mut session = Session::start(&sandbox, evaluator);
        session.enter("(define (begun) (display (* 3 259)) (newline)) (begun)\r", "777\r\n");
        for endless in ["(do () (#f))", "(guard (any (#t 0)) (let on () (on)))", "(read-line)"] {
            session.press(&format!("(begun) {endless}\r"), "777\r\n");
            session.enter("\x03", "interrupted\r\n");
        }
        session.enter("(let deeper () (+ 1 (deeper)))\r", "error: out of stack\r\n");
        session.press("(unfinished", "unfinished");
        session.enter("\x03", "\n");
        session.enter("(begun)\r", "777\r\n");
        assert_eq!(session.leave("\x04"), Some(0));
    }
}
