//! Source files as editors save them.

use crate::sandbox::Sandbox;

/// Its result names a line and a column, so every variant must count them alike.
const CLEAN: &str = "; café\n(module #| é |#\n  (define (f x) ; é\n    (car x))\n  (f 1))\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_variant_means_what_the_clean_file_does() {
    let marked = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let variants: [(&str, Vec<u8>); _] = [
        ("clean", CLEAN.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace(' ', "\t").into()),
        ("non-breaking spaces", CLEAN.replace(' ', "\u{a0}").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("Latin-1", CLEAN.chars().map(|character| character as u8).collect()),
    ];
    for (name, bytes) in variants {
        let outcome = Sandbox::with("f", bytes).exprsc("run f");
        assert!(outcome.stderr.starts_with("f:4:5: car"), "{name}: {outcome:?}");
    }
}

#[test]
fn text_that_cannot_be_decoded_is_not_guessed() {
    let check = |bytes: &[u8]| Sandbox::with("f", bytes).exprsc("check f");
    check(b"(module (let ([caf\xe9 1]) 2))").fails(1, "not valid UTF-8");
    check(b"(module #\\\xe9)").fails(1, "not valid UTF-8");
    check(&utf16(CLEAN, u16::to_le_bytes)).fails(1, "UTF-16 with no byte-order mark");
    check("(module (+\u{200b} 1 2))".as_bytes()).fails(1, "U+200B is an invisible character");
    check(b"").fails(1, "this file is empty");
    check(b"\xef\xbb\xbf").fails(1, "this file is empty");
}
