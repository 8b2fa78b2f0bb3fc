//! Any IR text is refused, or prints, parses back and compiles.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::ir_text::check(bytes));
