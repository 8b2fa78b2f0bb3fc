//! Arbitrary SSA functions are allocated as the independent checker demands.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exprsc_properties::allocator::check(bytes));
