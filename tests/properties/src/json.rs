//! SRFI 180 accepts the texts that `serde_json` does and finds the same values in them, which it
//! writes as JSON again. It refuses any other at a position up to which the text is sound.
//!
//! The reader is Scheme, so it is compiled once and kept running. A fuzzer sees only the coverage
//! of the generator and of `serde_json`, whose cases are much the same.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex};

use exprsc::{Compilation, Options};
use serde_json::Value;

use crate::choices::Choices;

static READER: LazyLock<Mutex<Child>> = LazyLock::new(|| {
    let source = include_str!("json.scm").into();
    let mut compilation = Compilation::new("json.scm", source, Options::default()).unwrap();
    let (object, folder) = (compilation.object().unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("json");
    compilation.link(&object, None, &path).unwrap();
    Command::new(path).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap().into()
});

/// Tries `bytes` as a text, and then the text that they choose. Tells whether that was valid.
pub fn check(bytes: &[u8]) -> bool {
    agree(&String::from_utf8_lossy(bytes));
    agree(&generate(bytes))
}

fn agree(text: &str) -> bool {
    let (expected, answer) = (serde_json::from_str::<Value>(text), ask(text));
    match (&expected, answer.strip_prefix('!')) {
        (Ok(value), None) => {
            let written = serde_json::from_str(&answer);
            assert!(written.is_ok_and(|it| same(value, &it)), "{text:?} became {answer}");
        }
        // Integers have no limit in Scheme.
        (Err(error), _) if error.to_string().starts_with("number out of range") => {}
        (Err(_), Some("not one text")) => {}
        (Err(_), Some(reason)) => {
            let sound = before(text, reason).unwrap_or_else(|| panic!("{text:?}: {reason}"));
            let fault = serde_json::from_str::<Value>(sound).err().filter(|it| !it.is_eof());
            assert!(fault.is_none(), "{text:?}: {reason}, but earlier {fault:?}");
        }
        _ => panic!("{text:?} is {expected:?}, but gave {answer}"),
    }
    expected.is_ok()
}

fn ask(text: &str) -> String {
    let (mut reader, mut answer) = (READER.lock().unwrap(), String::new());
    let question = format!("{}\n{text}", text.chars().count());
    reader.stdin.as_mut().unwrap().write_all(question.as_bytes()).unwrap();
    BufReader::new(reader.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer.pop(), Some('\n'), "the reader ended at {text:?}");
    answer
}

/// The part of `text` before the position that `reason` gives.
fn before<'a>(text: &'a str, reason: &str) -> Option<&'a str> {
    let (line, rest) = reason.strip_prefix("json-read: line ")?.split_once(", column ")?;
    let (line, column): (usize, usize) =
        (line.parse().ok()?, rest.split(':').next()?.parse().ok()?);
    let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
    let last = text[start..].split('\n').next()?;
    let mut offsets = last.char_indices().map(|(at, _)| at).chain([last.len()]);
    Some(&text[..start + offsets.nth(column - 1)?])
}

/// `serde_json` may miss the nearest double by a little.
fn same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| same(a, b))
        }
        _ => match (a.as_f64(), b.as_f64()) {
            (Some(a), Some(b)) => (a - b).abs() <= a.abs() * 1e-14 + f64::MIN_POSITIVE,
            _ => a == b,
        },
    }
}

/// A valid text, with a few of its pieces perhaps dropped, repeated or replaced.
fn generate(bytes: &[u8]) -> String {
    const STRAYS: &[&str] = &[
        ",", ":", "[", "]", "{", "}", "\"", "\\", "0", "-", "+", ".", "e", "\n", "\0", "\u{a0}",
        "\\ud800", "\\udc00", "\\u12", "tru", "NaN", "'", "/**/",
    ];
    let (mut choices, mut pieces) = (Choices::new(bytes), Vec::new());
    let faults = choices.below(3);
    value(&mut choices, 4, &mut pieces);
    for _ in 0..faults {
        let place = choices.below(pieces.len());
        match choices.below(4) {
            0 => pieces[place] = "",
            1 => pieces.insert(place, pieces[place]),
            2 => pieces.insert(place, *choices.pick(STRAYS)),
            _ => pieces[place] = *choices.pick(STRAYS),
        }
    }
    pieces.concat()
}

fn value(choices: &mut Choices<'_>, depth: usize, pieces: &mut Vec<&'static str>) {
    const SPACES: &[&str] = &["", "", " ", "\r\n", "\t"];
    const NUMBER: [&[&str]; 4] = [
        &["", "-"],
        &["0", "7", "1024", "123456789012345678901234567890"],
        &["", ".0", ".125", ".000000000000000000001"],
        &["", "", "e5", "E-07", "e+200", "e-400"],
    ];
    pieces.push(*choices.pick(SPACES));
    match choices.below(if depth == 0 { 3 } else { 7 }) {
        0 => pieces.push(*choices.pick(&["null", "true", "false"])),
        1 => pieces.extend(NUMBER.map(|options| *choices.pick(options))),
        2 => string(choices, pieces),
        kind => {
            let is_object = kind > 4;
            pieces.push(if is_object { "{" } else { "[" });
            for index in 0..choices.below(4) {
                pieces.extend((index > 0).then_some(","));
                if is_object {
                    string(choices, pieces);
                    pieces.extend([*choices.pick(SPACES), ":"]);
                }
                value(choices, depth - 1, pieces);
            }
            pieces.push(if is_object { "}" } else { "]" });
        }
    }
    pieces.push(*choices.pick(SPACES));
}

fn string(choices: &mut Choices<'_>, pieces: &mut Vec<&'static str>) {
    const PARTS: &[&str] = &[
        "a",
        "é",
        "😀",
        "\u{7f}",
        "\\n",
        "\\\"",
        "\\\\",
        "\\/",
        "\\b\\f\\r\\t",
        "\\u0000",
        "\\uFffF",
        "\\ud83d\\uDE00",
    ];
    pieces.push("\"");
    pieces.extend((0..choices.below(4)).map(|_| *choices.pick(PARTS)));
    pieces.push("\"");
}
