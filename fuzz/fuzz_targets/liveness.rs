//! Liveness agrees with its naive definition.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::liveness::check(bytes));
