//! The examples that are command-line tools, and how a Scheme program behaves in a pipeline.

use std::fs;

use crate::sandbox::{Sandbox, repository};

fn built(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("tool.scm", program);
    sandbox.exprsc("build tool.scm -o tool").output();
    sandbox
}

fn example(name: &str) -> Sandbox {
    built(&fs::read_to_string(repository(&format!("examples/{name}.scm"))).unwrap())
}

#[test]
fn word_frequency() {
    let sandbox = example("word-frequency");
    sandbox.write("text", "The cat's été; the 'ÉTÉ',\nthe end");
    let all = "      3 the\n      2 été\n      1 cat's\n      1 end\n";
    assert_eq!(sandbox.shell("./tool < text").output(), all);
    assert_eq!(sandbox.shell("./tool -n 1 text text").output(), "      6 the\n");
    sandbox.shell("./tool absent").fails(1, "absent");
    sandbox.shell("./tool -n few").fails(2, "usage");
}

#[test]
fn json_format() {
    let sandbox = example("json-format");
    sandbox.write("good", r#" {"a":[1.50e+3, "\u00e9\""] ,"b":{ },"c":null}"#);
    let formatted = r#"{
  "a": [
    1.50e+3,
    "\u00e9\""
  ],
  "b": {},
  "c": null
}
"#;
    assert_eq!(sandbox.shell("./tool < good").output(), formatted);
    for (text, message) in [
        ("[1,\n ]", "2:2: expected a value"),
        ("[01]", "1:3: expected a comma or ]"),
        ("\"open", "expected the end of the string"),
        ("1 2", "expected the end of the input"),
    ] {
        sandbox.write("bad", text);
        sandbox.shell("./tool < bad").fails(1, message);
    }
}

#[test]
fn pi_digits() {
    let sandbox = example("pi-digits");
    assert_eq!(sandbox.shell("./tool 20").output(), "3.14159265358979323846\n");
    assert!(sandbox.shell("./tool 1000").output().ends_with("2164201989\n"));
    sandbox.shell("./tool -1").fails(2, "usage");
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let sandbox = built(r#"(do () (#f) (display "yes\n"))"#);
    let script = "{ ./tool; echo $? > status; } | head -n 1; cat status";
    assert_eq!(sandbox.shell(script).output(), "yes\n0\n");
}

#[test]
fn input_that_is_not_utf8_is_replaced() {
    let sandbox = built("(write-string (read-string 10))");
    sandbox.write("input", b"a\xffb\xe2\x82");
    assert_eq!(sandbox.shell("./tool < input").output(), "a\u{fffd}b\u{fffd}");
}

#[test]
fn a_greeting_is_small() {
    let size = built(r#"(display "Hello, world!")"#).read("tool").len();
    assert!(size < 150_000, "{size}");
}

#[test]
fn a_program_that_prints_only_strings_does_not_carry_the_printer() {
    let has_printer = |program| {
        let executable = built(program).read("tool");
        executable.windows(b"flonum_to_string".len()).any(|name| name == b"flonum_to_string")
    };
    assert!(!has_printer(r#"(display "Hello, world!") (newline)"#));
    assert!(has_printer("(display 1.5) (newline)"));
}
