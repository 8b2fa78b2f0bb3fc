//! Any source text gives an object file or a diagnostic.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::front_end::check(bytes));
