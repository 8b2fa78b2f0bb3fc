//! Any bytes are refused as a bytecode file, or load.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::loader::check(bytes));
