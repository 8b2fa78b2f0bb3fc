//! What gdb shows of a program's variables.

use crate::sandbox::{Sandbox, finish};

/// What gdb prints after `run`, with a breakpoint on each line of `program` that says `; stop`,
/// and wherever it fails.
fn session(program: &str, flags: &str, commands: &[&str]) -> String {
    let sandbox = Sandbox::with("p.scm", program);
    sandbox.exprsc(&format!("build p.scm -g {flags}")).output();
    let stops = program.lines().zip(1..).filter(|(line, _)| line.ends_with("; stop"));
    let breakpoints: String = stops.map(|(_, line)| format!("break p.scm:{line}\n")).collect();
    sandbox.write("script", format!("break-failures\n{breakpoints}run\n{}\n", commands.join("\n")));
    let arguments = ["-nx", "-batch", "-iex", "add-auto-load-safe-path .", "-x", "script", "a.out"];
    let outcome = finish(sandbox.command("gdb").env("LC_ALL", "C.UTF-8").args(arguments));
    assert!(outcome.status == Some(0) && !outcome.stderr.contains("Python"), "{outcome:?}");
    outcome.stdout
}

/// Asserts that lines with these ends come in this order.
fn shows(session: &str, ends: &[&str]) {
    let mut lines = session.lines();
    for end in ends {
        assert!(lines.any(|line| line.ends_with(end)), "`{end}` is not in its place in\n{session}");
    }
}

const KINDS: &str = "(define limit 10)
(define seen (list 'start))
(define (make-counter step)
  (let ((total 0))
    (lambda (my-list)
      (set! total (+ total step))
      (set! seen (cons total seen))
      (let ((size (length my-list)) (same my-list) (unit 2.5))
        (let ((step (* size step)))
          (write (list step same size unit limit)) ; stop
          (+ total step))))))
(define count! (make-counter (length (list 1 2 3))))
(define (twice items)
  (let ((first (count! items)))
    (list first items (count! (cdr items)))))
(twice (list \"a\" #\\b))
";

#[test]
#[ignore = "needs gdb"]
fn every_kind_of_variable_is_shown() {
    let commands =
        ["info args", "info locals", "print seen", "print limit", "print 'my-list'", "print step"];
    let again = ["continue", "print total", "up", "info args", "info locals"];
    let session = session(KINDS, "-O0", &[&commands[..], &again].concat());
    let list = r#"("a" #\b)"#;
    shows(&session, &[&format!("my-list = {list}"), "step = 6", "size = 2", "step = 3"]);
    shows(&session, &[&format!("same = {list}"), "unit = 2.5", "total = 3"]);
    shows(&session, &["$1 = (3 start)", "$2 = 10", &format!("$3 = {list}"), "$4 = 6", "$5 = 6"]);
    shows(&session, &["$5 = 6", &format!("items = {list}"), "first = 9"]);
}

#[test]
#[ignore = "needs gdb"]
fn values_read_as_they_are_written() {
    let program = r#"(define-record-type point (point x y) point? (x point-x) (y point-y))
(define (show plain others ring)
  (write plain) ; stop
  (newline)
  (list others ring))
(define ring (list 1 2))
(set-cdr! (cdr ring) ring)
(show (list -7 (expt -7 41) 0.1 1e-5 1e100 -0.0 (/ 1. 0) 2/3 1-2i #t #f '() #\space #\λ "a\n\"é" 'b
            '|c d| (string->symbol "made") '(1 . 2) (vector 1 (vector)) (bytevector 1 255))
      (list (point 1 "y") show)
      ring)
"#;
    let commands =
        ["print plain", "print others", "set print elements 5", "print ring", "continue"];
    let session = session(program, "-O0", &commands);
    let written = session.lines().find(|line| line.starts_with("(-7 ")).unwrap();
    let others = r#"$2 = (#<point 1 "y"> #<procedure show>)"#;
    shows(&session, &[&format!("$1 = {written}"), others, "$3 = (1 2 1 2 1 ...)"]);
}

#[test]
#[ignore = "needs gdb"]
fn optimised_code_has_its_floats_and_its_inlined_frames() {
    let program = "(define (damp speed factor)
  (* speed factor)) ; stop
(define (glide turns)
  (let loop ((turn 0) (velocity 8.0))
    (if (= turn turns)
        velocity
        (loop (+ turn 1) (damp velocity 0.5)))))
(write (glide (length (command-line))))
(write (glide (+ 4 (length (command-line)))))
";
    let commands = ["backtrace", "print $number(speed) * 3", "continue", "backtrace"];
    let session = session(program, "-O1", &commands);
    let frames =
        ["damp (speed=8.0, factor=0.5) at p.scm:2", "loop (turn=0, velocity=8.0) at p.scm:7"];
    shows(&session, &[frames[0], frames[1], "glide (turns=1) at p.scm:4", "$1 = 24"]);
    shows(&session, &["$1 = 24", frames[0], frames[1], "glide (turns=5) at p.scm:4"]);
}

#[test]
#[ignore = "needs gdb"]
fn numbers_that_are_stored_raw_are_shown_as_any_others() {
    let program = "(define sum 0.5)
(define (accumulator start)
  (let ((level (* 1.5 start)))
    (lambda ()
      (set! level (* level 2.0))
      (set! sum (+ sum level))
      (newline) ; stop
      (set! sum (+ sum 1.0))
      level)))
(define all (map accumulator (list 1.0 2.0)))
(write (list (map (lambda (next) (next)) all) sum))
";
    for level in ["-O0", "-O1"] {
        shows(&session(program, level, &["print level", "print sum"]), &["$1 = 3.0", "$2 = 3.5"]);
    }
}

#[test]
#[ignore = "needs gdb"]
fn a_procedure_that_is_about_to_fail_still_has_its_variables() {
    let program = "(define (price item rate)
  (let ((tax (number->string rate)))
    (list (cdr item) tax rate)))
(write (map (lambda (item) (price item (length (command-line)))) '((tea . 3) milk)))
";
    let stop = "price (item=milk, rate=1) at p.scm:3";
    shows(&session(program, "-O0", &["info locals"]), &[stop, r#"tax = "1""#]);
    shows(&session(program, "-O1", &[]), &[stop]);
}

/// A frame that waits must not show a register, nor a slot that the collector has not kept true.
#[test]
#[ignore = "needs gdb"]
fn waiting_frames_are_right_after_a_collection() {
    let program = "(define (descend n mine)
  (if (= n 0)
      (begin (do ((i 0 (+ i 1))) ((= i 2000)) (set! junk (make-vector 5000 i)))
             (write n)) ; stop
      (begin (descend (- n 1) (list n))
             (write mine))))
(define junk #f)
(descend (+ 2 (length (command-line))) '())
";
    let session = session(program, "-O0", &["backtrace"]);
    let calls: Vec<_> = session.lines().filter(|line| line.starts_with('#')).collect();
    for (call, mine) in calls[1..].iter().zip(["(2)", "(3)", "()"]) {
        assert!(call.contains(&format!("descend (n=<optimized out>, mine={mine})")), "{session}");
    }
    assert!(calls.len() > 3, "{session}");
}

#[test]
#[ignore = "needs objcopy"]
fn describing_variables_changes_no_code_and_no_data() {
    let sandbox = Sandbox::with("p.scm", KINDS);
    for level in ["-O0", "-O1"] {
        let [plain, described] = ["", "-g"].map(|flag| {
            sandbox.exprsc(&format!("build p.scm -c -o p.o {level} {flag}")).output();
            [".text", ".rodata", ".data"].map(|section| {
                sandbox.shell(&format!("objcopy -O binary -j {section} p.o section")).output();
                sandbox.read("section")
            })
        });
        assert!(!plain[0].is_empty() && plain == described, "-g changes the program at {level}");
    }
}
