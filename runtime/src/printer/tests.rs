//! The text of values, and the search for an error among them.

use alloc::string::String;
use alloc::vec::Vec;

use super::*;
use crate::layout::*;
use crate::value::object;

fn make(words: Vec<u64>, tag: u64) -> u64 {
    words.leak().as_mut_ptr() as u64 | tag
}

fn pair(car: u64, cdr: u64) -> u64 {
    make(vec![car, cdr], PAIR_TAG)
}

fn vector(elements: &[u64]) -> u64 {
    make([&[fixnum(elements.len() as i64)], elements].concat(), VECTOR_TAG)
}

fn set(reference: u64, word: usize, value: u64) {
    // SAFETY: the tests name words of objects that they have leaked.
    unsafe { *object(reference).add(word) = value };
}

fn written(value: u64) -> Result<String, Failure> {
    let mut text = String::new();
    // SAFETY: the tests' objects are leaked, and not written while they are printed.
    unsafe { Printer::new(value)? }.write(&mut text).unwrap();
    Ok(text)
}

#[track_caller]
fn check(value: u64, expected: &str) {
    assert_eq!(written(value).as_deref(), Ok(expected));
}

#[test]
fn atoms() {
    let atoms = [fixnum(FIXNUM_MIN), TRUE, FALSE, EMPTY, VOID, make(vec![0], PROCEDURE_TAG)];
    check(vector(&atoms), "#(-1152921504606846976 #t #f () #<void> #<procedure>)");
}

#[test]
fn characters() {
    let characters = ['a', '(', ' ', '\n', '\0', '\x01', '\x7f'].map(character);
    check(vector(&characters), r"#(#\a #\( #\space #\newline #\null #\x1 #\delete)");
}

#[test]
fn lists_and_vectors() {
    check(pair(fixnum(1), pair(fixnum(2), fixnum(3))), "(1 2 . 3)");
    check(pair(pair(vector(&[]), EMPTY), pair(EMPTY, vector(&[0]))), "((#()) () . #(0))");
}

#[test]
fn sharing_gets_no_label() {
    let tail = pair(fixnum(2), pair(vector(&[0]), EMPTY));
    check(vector(&[pair(fixnum(1), tail), tail]), "#((1 2 #(0)) (2 #(0)))");
    check(pair(tail, tail), "((2 #(0)) 2 #(0))");
}

#[test]
fn a_cycle_is_labelled_where_it_is_entered() {
    let inner = vector(&[0]);
    let tail = pair(inner, EMPTY);
    set(inner, ELEMENTS, tail);
    check(inner, "#0=#((#0#))");
    check(tail, "#0=(#(#0#))");
    check(pair(fixnum(1), tail), "(1 . #0=(#(#0#)))");
}

#[test]
fn labels_count_up_in_print_order() {
    let (inner, outer) = (vector(&[0]), vector(&[0, 0, 0]));
    set(inner, ELEMENTS, inner);
    [inner, inner, outer]
        .into_iter()
        .zip(ELEMENTS..)
        .for_each(|(value, word)| set(outer, word, value));
    check(outer, "#0=#(#1=#(#1#) #1# #0#)");
}

#[test]
fn a_circular_list_ends() {
    let last = pair(fixnum(2), EMPTY);
    let first = pair(fixnum(1), last);
    set(last, CDR, first);
    check(first, "#0=(1 2 . #0#)");
}

#[test]
fn the_first_error_in_print_order_is_found() {
    let value = pair(pair(0, vector(&[0, error(9, 70_000), error(4, 1)])), error(3, 2));
    assert_eq!(written(value), Err(Failure { code: 9, message: 70_000 }));
}

#[test]
fn depth_takes_no_stack() {
    let depth = 100_000;
    let nested = (0..depth).fold(EMPTY, |inner, _| pair(inner, EMPTY));
    check(nested, &("(".repeat(depth + 1) + &")".repeat(depth + 1)));
}
