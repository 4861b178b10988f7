//! Unpacks and reads an archive of modules.

#![no_main]

use ardoise_fuzz::{content::import::invariants::Scratch, inputs};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let scratch = Scratch::default();
    let _ = scratch.files(&inputs::archive(&scratch, input));
});
