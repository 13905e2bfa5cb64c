#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bigstep_fuzz::compare("tiny", bytes));
