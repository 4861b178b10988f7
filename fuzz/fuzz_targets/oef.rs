//! Compiles, draws and marks an OEF exercise. Answers follow the source, each after a NUL.

#![no_main]

use ardoise_fuzz::engine;
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    let parts = Vec::from_iter(text.split('\0'));
    engine::exercise(parts[0], &parts[1..]);
});
