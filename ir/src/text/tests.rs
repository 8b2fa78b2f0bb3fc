//! Texts, and what they parse and print as.

use super::*;
use crate::{Function, verify};

/// Every spelling of version 1. Later releases must go on reading it.
const VERSION_1: &str = include_str!("version-1.ir");

fn slice(text: &str, span: Span) -> &str {
    &text[span.start as usize..span.end as usize]
}

#[test]
fn every_spelling_survives_parsing_and_printing() {
    let program = parse(VERSION_1).unwrap();
    assert_eq!(verify(&program), Ok(()));
    assert_eq!(print(&program), VERSION_1.replacen("exprsc-ir 1", "exprsc-ir 2", 1));
    assert_eq!(&*program.functions[2].name, "a\"b é\n");
    assert_eq!(&*program.functions[4].name, "loop");
}

#[test]
fn no_word_is_reserved_and_printing_renumbers_blocks() {
    let text = "function @f(if) { jump last ; a comment
        first: return return  last: return: immediate = add(if, 1) jump first }";
    let expected = "function @f(if) {\n  jump b2\nb1:\n  return return\nb2:\n  \
        return: immediate = add(if, 1)\n  jump b1\n}\n";
    assert_eq!(print_function(&parse(text).unwrap(), Program::ENTRY), expected);
}

#[test]
fn values_keep_any_name_and_namesakes_are_numbered() {
    let text = r"function @f(row.7, v9, row, v1.1, x.2.5, *n*, |a \| b|, |1+|.3, |1+|, |λ|) {
        v4 = add(row, 1)  jump next(v4, v9)  next(count, v2): return count }";
    let printed = print(&parse(text).unwrap());
    for line in [
        r"function @f(row, v0, row.2, v1.1, x.2.1, *n*, |a \| b|, |1+|, |1+|.2, λ) {",
        "count = add(row.2, 1)",
        "b1(count.2, v1):",
    ] {
        assert!(printed.contains(line), "{line} is not in {printed}");
    }
    assert_eq!(print(&parse(&printed).unwrap()), printed);
}

#[test]
fn library_functions_come_last_and_yield_their_names() {
    let text = "function @main() { tail @f() }
        function @f() library { tail @f#2() } function @f#2() { return 1 }";
    let printed = print(&parse(text).unwrap());
    assert!(printed.ends_with("function @f#2() library {\n  tail @f()\n}\n"), "{printed}");
    assert_eq!(print(&parse(&printed).unwrap()), printed);
}

#[test]
fn lines_have_the_spans_of_their_text() {
    let text = "failure !no = 3 function @f() { x = fail !no( 1 ) ; why\n return x }";
    let program = parse(text).unwrap();
    let listing = Printer::new(&program).listing(Program::ENTRY);
    let lines = &listing.blocks[Function::ENTRY][1..];
    let sources: Vec<_> = lines.iter().map(|line| slice(text, line.span)).collect();
    assert_eq!(sources, ["x = fail !no( 1 )", "return x"]);
}

#[test]
fn mistakes_are_located_and_explained() {
    for (text, culprit, message) in [
        ("exprsc-ir 3 novelty %", "3", "unknown format version 3"),
        ("(module 1)", "(", "expected `function`"),
        ("function @f() { return x }", "x", "`x` is not defined"),
        ("function @f() { jump out }", "out", "`out` is not defined"),
        ("function @f() { tail @g() }", "@g", "`@g` is not defined"),
        ("function @f(x, x) { return x }", "x", "`x` is defined twice"),
        ("global $g global $g", "$g", "`$g` is defined twice"),
        ("function @f() { x = divide(1, 2) }", "divide", "expected an operation"),
        ("function @f() { x = add(1, 2) }", "}", "expected a terminator"),
        ("function @f() { return 1", "", "but the text ends"),
        ("data &0 = pair(1)", "pair(1)", "two fields"),
        ("data &0 = vector(99999999999999999999)", "99999999999999999999", "a constant"),
        ("failure !0 = 256", "256", "from 0 to 255"),
        ("global $\"open", "$\"open", "closing quote"),
        ("data &0 = vector('\\u{d800}')", "'\\u{d800", "unknown escape"),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!(slice(text, error.span), culprit, "{text}: {error}");
        assert!(error.message.contains(message), "{text}: {error}");
    }
}

#[test]
fn the_format_is_recognised_by_its_first_word() {
    assert!(is_ir("; saved\nexprsc-ir 7"));
    assert!(!is_ir("(module exprsc-ir)"));
}

#[test]
fn every_service_can_be_named() {
    for service in exprsc_runtime::service::Service::ALL {
        let text = format!("function @f() {{ x = call service {}() return x }}", service.name());
        assert!(print(&parse(&text).unwrap()).contains(service.name()));
    }
}
