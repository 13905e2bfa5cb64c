#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bigstep_fuzz::read::<bigstep_lang24::Lang24>(bytes));
