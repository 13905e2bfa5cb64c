#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bigstep_fuzz::read::<bigstep_llang::Llang>(bytes));
