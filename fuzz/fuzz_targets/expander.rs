//! Any shuffling of Scheme's forms gives verified SSA or a diagnostic.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exprsc_properties::expander::check(bytes);
});
