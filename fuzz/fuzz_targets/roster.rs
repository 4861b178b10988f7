//! Reads a class list, in CSV or as a workbook.

#![no_main]

use ardoise_fuzz::{import::promises::Scene, inputs, roster_promises};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| drop(roster_promises::read(&inputs::archive(&Scene::default(), input))));
