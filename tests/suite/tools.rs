//! The examples that are command-line tools, and how a Scheme program behaves in a pipeline.

use std::fs;

use crate::sandbox::{Sandbox, repository};

pub fn built(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("tool.scm", program);
    sandbox.exprsc("build tool.scm -o tool").output();
    sandbox
}

pub fn example(name: &str) -> Sandbox {
    built(&fs::read_to_string(repository(&format!("examples/{name}.scm"))).unwrap())
}

#[test]
fn word_frequency() {
    let sandbox = example("word-frequency");
    sandbox.write("text", "The cat's été; the 'ÉTÉ',\nthe end");
    let all = "      3 the\n      2 été\n      1 cat's\n      1 end\n";
    assert_eq!(sandbox.shell("./tool < text").output(), all);
    assert_eq!(sandbox.shell("./tool -n 1 text text").output(), "      6 the\n");
    sandbox.write("typed", "\u{feff}Cafe\u{301} caf\u{ad}é it’s\r\nit's हिन्दी");
    let merged = "      2 café\n      2 it's\n      1 हिन्दी\n";
    assert_eq!(sandbox.shell("./tool typed").output(), merged);
    sandbox.write("wide", b"\xfe\xff\0\xe9\0t\0\xe9");
    assert_eq!(sandbox.shell("./tool < wide").output(), "      1 été\n");
    sandbox.write("legacy", b"tea\ncaf\xe9 noir");
    sandbox.shell("./tool legacy").fails(1, "legacy:2: cannot read: the text is not UTF-8");
    sandbox.shell(r"printf 'a\0b\0' | ./tool").fails(1, "UTF-16 with no byte-order mark");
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
    for saved in [&b"\xef\xbb\xbf\"\xc3\xa9\"\r\n"[..], b"\xff\xfe\"\0\xe9\0\"\0"] {
        sandbox.write("saved", saved);
        assert_eq!(sandbox.shell("./tool < saved").output(), "\"é\"\n");
    }
    sandbox.write("legacy", b"[\"\xef\xbf\xbd\",\n\"caf\xe9\"]");
    sandbox.shell("./tool < legacy").fails(1, "2:5: cannot read: the text is not UTF-8");
    for (text, message) in [
        ("[1,\n ]", "2:2: JSON allows no comma before ]"),
        ("[1,\n :", "2:2: expected a value, but found :"),
        ("// note\n1", "JSON has no comments"),
        ("[\u{a0}]", "U+00a0"),
        ("1\0", "UTF-16"),
        (" \n", "the input is empty"),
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
