//! Unpacks and reads an archive of modules.

#![no_main]

use ardoise_fuzz::{content::import::invariants::Scene, inputs};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let scene = Scene::default();
    let _ = scene.files(&inputs::archive(&scene, input));
});
