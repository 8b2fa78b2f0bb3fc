//! A sequence of moves does what the parallel move means.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::moves::check(bytes));
