//! The JSON reader of Scheme's library agrees with `serde_json`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exprsc_properties::json::check(bytes);
});
