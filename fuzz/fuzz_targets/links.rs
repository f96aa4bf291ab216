#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hitcurve::fuzzing::links(bytes));
