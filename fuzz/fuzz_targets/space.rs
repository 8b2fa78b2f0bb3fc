//! Compiled programs free what the reference interpreter can no longer reach.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::space::check(bytes));
