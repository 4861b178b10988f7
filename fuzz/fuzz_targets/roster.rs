//! Reads a class list, in CSV or as a workbook.

#![no_main]

use ardoise_fuzz::{content::import::invariants::Scratch, inputs, roster_invariants};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| drop(roster_invariants::read(&inputs::archive(&Scratch::default(), input))));
