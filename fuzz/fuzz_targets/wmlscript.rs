//! Parses and runs a WMLScript page.

#![no_main]

use ardoise_fuzz::engine;
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| drop(engine::script("main.wmls", &String::from_utf8_lossy(input))));
