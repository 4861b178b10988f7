//! Evaluates a formula, and typesets it.

#![no_main]

use ardoise_fuzz::engine;
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let formula = String::from_utf8_lossy(input);
    engine::value(&formula);
    engine::formula(&formula);
});
