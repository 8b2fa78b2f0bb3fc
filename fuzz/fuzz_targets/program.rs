//! Compiled programs agree with the reference interpreter.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::program::check(bytes));
